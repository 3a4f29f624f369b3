/* Goes through the players, in parallel, within a budget that depends on the game's size alone. */
#include "runtime/certificate/certify.h"

#include "runtime/base/threads.h"
#include "runtime/certificate/rays.h"

/* For the whole game: evaluations of a term; descents on a term; interval operations. Each is a second or a
 * few, and only a game of some size uses it up. */
static const double SAMPLING_BUDGET = 2e7, DESCENT_BUDGET = 2e5, SUBDIVISION_BUDGET = 5e7;
/* For one player, in interval operations: about a twentieth of a second. */
static const double MOST_SUBDIVISION = 2e6;
/* How much more is spent on subdivision when only a proof will do. */
static const double INSISTENCE = 50;
/* Of solving equations again, in evaluations of them. */
static const double COST_OF_SOLVING = 50;
enum {
  LEAST_POINTS = 6,
  THOROUGH_POINTS = 100,
  MOST_POINTS = 1200,
  MOST_DESCENTS = 10,
  MOST_PIECES = 255,
  BLOCK = 256
};

typedef struct {
  int points, descents, pieces;
  int stride; /* only every stride-th player gets descents */
  double subdivision;
} effort;

static effort effort_for(const gnep_game *game, const gnep_control *control) {
  double cost = gnep_game_anticipates(game) ? COST_OF_SOLVING : 1;
  double terms = (game->terms + 1.0) * cost;
  double subdivision = gnep_min(SUBDIVISION_BUDGET / game->players, MOST_SUBDIVISION) / cost;
  return (effort){(int)gnep_clip(SAMPLING_BUDGET / terms, LEAST_POINTS, MOST_POINTS),
                  (int)gnep_clip(DESCENT_BUDGET / 10 / terms, 1, MOST_DESCENTS),
                  (int)gnep_min(DESCENT_BUDGET / 10 / terms, MOST_PIECES), (int)ceil(terms / DESCENT_BUDGET),
                  control->certify == GNEP_CERTIFY_PROOF ? INSISTENCE * subdivision : subdivision};
}

/* Whether the best choice is reached by going downhill all the way from the present one. */
static bool gains_by_small_steps(gnep_examiner *examiner) {
  enum { HALVINGS = 40, VISIBLE = 5 }; /* the move, halved that often, must already gain */
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  double last = examiner->cost;
  /* A rise that is slight beside the payoff, and beside the gain, is rounding or the slope that was left. */
  const double of_payoff = 1e-9;
  const double of_gain = 1e-6;
  double rounding =
      gnep_min(of_payoff * (examiner->magnitude + fabs(examiner->cost)), of_gain * examiner->gain);
  for (int k = -HALVINGS; k < 0; k++) {
    for (int j = 0; j < examiner->count; j++)
      y[j] = examiner->x[j] + ldexp(examiner->best[j] - examiner->x[j], k);
    double cost = gnep_examiner_try(examiner, y);
    if (!(cost <= last + rounding) || (k == -VISIBLE && !(cost < examiner->cost)))
      return false;
    last = cost;
  }
  return true;
}

typedef struct {
  gnep_end end;
  bool convex, subdivided, searched;
  int receding; /* of the player's variables, or -1 */
} verdict;

/* Multipliers grow without bound where constraints such as x * y == 0 leave none that fit. Then the
 * conditions say nothing, unless the player's own problem has better ones. */
static bool lacks_multipliers(gnep_examiner *examiner) {
  if (!gnep_has_vast_multipliers(examiner))
    return false;
  double *z;
  gnep_system *own = gnep_examiner_own(examiner, &z);
  if (gnep_descend(examiner->pool, examiner->control, own, z) != GNEP_END_STATIONARY)
    return true;
  const gnep_judgement *again = gnep_judge(examiner->pool, own, z, examiner->judgement->tolerance);
  gnep_examiner *alone = gnep_examiner_new(examiner->pool, again, examiner->control);
  gnep_examine(alone, 0);
  return gnep_has_vast_multipliers(alone);
}

static void look_afar(gnep_examiner *examiner, effort budget, verdict *result) {
  int descents = examiner->player % budget.stride ? 0 : budget.descents;
  gnep_search(examiner, budget.points, 0);
  gnep_try_ties(examiner);
  result->subdivided = !gnep_examiner_refuted(examiner) && !gnep_has_vast_multipliers(examiner) &&
                       gnep_prove_by_subdivision(examiner, 0, budget.subdivision);
  if (!result->subdivided && descents) {
    if (!gnep_examiner_refuted(examiner))
      gnep_try_vertices(examiner, budget.points * budget.descents / MOST_DESCENTS);
    if (!gnep_examiner_refuted(examiner))
      gnep_search(examiner, budget.points, descents);
    if (!gnep_examiner_refuted(examiner))
      gnep_try_pieces(examiner, budget.pieces);
  }
  result->searched =
      !result->subdivided && (examiner->choices == 1 ? budget.points >= THOROUGH_POINTS : descents > 0);
  if (gnep_examiner_refuted(examiner))
    result->end = gains_by_small_steps(examiner) ? GNEP_END_NOT_EQUILIBRIUM : GNEP_END_LOCAL_EQUILIBRIUM;
}

static bool is_sharp(const gnep_examiner *examiner) {
  const bool *sharp = examiner->judgement->sharp;
  return sharp && memchr(sharp + examiner->view->first, true, (size_t)examiner->count);
}

/* Without slopes there are no conditions for a search to add to, so only subdivision can accept the choice.
 */
static verdict judge_sharp_player(gnep_examiner *examiner, effort budget) {
  verdict result = {.end = GNEP_END_EQUILIBRIUM};
  examiner->bending = GNEP_WALLED;
  look_afar(examiner, budget, &result);
  if (result.end == GNEP_END_EQUILIBRIUM && !result.subdivided)
    result.end = GNEP_END_UNDEFINED;
  return result;
}

static verdict judge_player(gnep_examiner *examiner, int player, effort budget) {
  gnep_examine(examiner, player);
  if (is_sharp(examiner))
    return judge_sharp_player(examiner, budget);
  verdict result = {.end = GNEP_END_EQUILIBRIUM, .convex = gnep_prove_convex(examiner)};
  if (!gnep_is_stationary(examiner))
    gnep_try_downhill(examiner);
  if (!result.convex && !gnep_examiner_refuted(examiner))
    gnep_try_kinks(examiner);
  if (!result.convex && !gnep_examiner_refuted(examiner))
    gnep_try_curvature(examiner);
  result.receding = gnep_find_receding(examiner);
  if (gnep_examiner_refuted(examiner))
    result.end = GNEP_END_NOT_EQUILIBRIUM;
  else if (result.receding >= 0)
    result.end = GNEP_END_UNBOUNDED;
  else if (!result.convex)
    look_afar(examiner, budget, &result);
  if (result.end == GNEP_END_EQUILIBRIUM && lacks_multipliers(examiner))
    result.end = GNEP_END_INACCURATE;
  return result;
}

typedef struct {
  const gnep_judgement *judgement;
  gnep_control *control;
  effort budget;
  int workers;
  gnep_pool *pools[GNEP_MOST_THREADS];
  gnep_findings found[GNEP_MOST_THREADS];
  double *block_gain; /* summed by block, so that the total does not depend on the threads */
} job;

/* A refutation by a small move outranks one by a large move, and any refutation a mere doubt. */
static int rank_of(gnep_end end) {
  return end == GNEP_END_INACCURATE || end == GNEP_END_UNDEFINED ? 1 : 2 * (int)end;
}

static bool outranks(const gnep_findings *a, const gnep_findings *b) {
  if (a->end != b->end)
    return rank_of(a->end) > rank_of(b->end);
  return a->gain != b->gain ? a->gain > b->gain : a->player < b->player;
}

static void merge(gnep_findings *into, const gnep_findings *more) {
  into->proved += more->proved;
  into->subdivided += more->subdivided;
  into->searched += more->searched;
  into->points += more->points;
  into->max_gain = gnep_max(into->max_gain, more->max_gain);
  if (more->player >= 0 && outranks(more, into)) {
    into->end = more->end;
    into->player = more->player;
    into->gain = more->gain;
  }
}

static void judge_share(void *context, int worker) {
  job *all = context;
  const gnep_game *game = all->judgement->system->game;
  gnep_examiner *examiner = gnep_examiner_new(all->pools[worker], all->judgement, all->control);
  gnep_findings found = {.player = -1};
  for (int block = worker; (long)block * BLOCK < game->players; block += all->workers)
    for (int p = block * BLOCK; p < game->players && p - block * BLOCK < BLOCK; p++) {
      if ((p % 16 == 0 || examiner->term_count > 100) ? gnep_halted(all->control) : all->control->halt)
        break;
      verdict result = judge_player(examiner, p, all->budget);
      merge(&found, &(gnep_findings){.end = result.end,
                                     .proved = result.convex || result.subdivided,
                                     .subdivided = result.subdivided,
                                     .searched = result.searched,
                                     .points = examiner->points,
                                     .max_gain = examiner->relative,
                                     .player = result.end == GNEP_END_EQUILIBRIUM ? -1 : p,
                                     .gain = examiner->gain});
      all->block_gain[block] += examiner->gain;
    }
  all->found[worker] = found;
}

/* Descends from y, and says whether that ran off along a ray on which the cost has no bound. */
static bool descends_for_ever(gnep_examiner *examiner, const double *y) {
  double *far = GNEP_COPY(examiner->pool, y, examiner->count);
  return gnep_examiner_descend(examiner, far) == GNEP_END_UNBOUNDED &&
         gnep_follow_ray(examiner, far, gnep_ray_toward(examiner->pool, examiner, far)) == GNEP_RAY_ENDLESS;
}

/* Repeats the refuting player's examination, and improves their deviation to a best response. */
static void describe_refutation(gnep_pool *pool, const job *all, gnep_findings *findings) {
  const double fair_share = 1e-3; /* of the payoff; a smaller gain says little about existence */
  gnep_examiner *examiner = gnep_examiner_new(all->pools[0], all->judgement, all->control);
  verdict result = judge_player(examiner, findings->player, all->budget);
  if (result.end > GNEP_END_NOT_EQUILIBRIUM) {
    *findings = (gnep_findings){.end = result.end,
                                .player = findings->player,
                                .vast_multipliers = result.end == GNEP_END_INACCURATE,
                                .recedes = result.end == GNEP_END_UNBOUNDED,
                                .variable = examiner->whole_view->first + result.receding};
    return;
  }
  findings->unbounded = descends_for_ever(examiner, examiner->best);
  findings->total_gain += examiner->gain - findings->gain;
  findings->gain = examiner->gain;
  findings->max_gain = gnep_max(findings->max_gain, examiner->relative);
  findings->deviation = GNEP_COPY(pool, examiner->best, examiner->choices);
  findings->large =
      !result.convex && examiner->gain > fair_share * examiner->magnitude && gnep_is_stationary(examiner);
}

gnep_findings gnep_certify_players(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control) {
  const gnep_game *game = judgement->system->game;
  gnep_pool *scratch = gnep_pool_new(pool);
  int blocks = game->players / BLOCK + 1;
  job *all = GNEP_NEW(scratch, job, 1);
  *all = (job){.judgement = judgement,
               .control = control,
               .budget = effort_for(game, control),
               .workers = gnep_workers(control->threads, game->players, 4L * BLOCK),
               .block_gain = GNEP_NEW(scratch, double, blocks)};
  for (int w = 0; w < all->workers; w++)
    all->pools[w] = gnep_pool_new(scratch);
  control->stage = "certificate";
  gnep_parallel(all->workers, judge_share, all);

  gnep_findings findings = {.made = true, .error = judgement->error, .player = -1};
  for (int w = 0; w < all->workers; w++)
    merge(&findings, &all->found[w]);
  for (int block = 0; block < blocks; block++)
    findings.total_gain += all->block_gain[block];
  if (findings.player >= 0 && !control->halt)
    describe_refutation(pool, all, &findings);
  if (findings.end == GNEP_END_EQUILIBRIUM && !gnep_conditions_hold(judgement))
    findings.end = GNEP_END_INACCURATE;
  if (control->halt)
    findings = (gnep_findings){.end = (gnep_end)control->halt, .player = -1};
  gnep_pool_free(scratch);
  return findings;
}

gnep_findings gnep_certify(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control) {
  return judgement->system->links->circles ? gnep_certify_anticipating(pool, judgement, control)
                                           : gnep_certify_players(pool, judgement, control);
}

void gnep_deviate(const gnep_game *game, const gnep_findings *findings, double *z) {
  const int *first = game->first_variable.at + findings->player;
  gnep_copy(z + first[0], findings->deviation, first[1] - first[0]);
}

static void store_best(const gnep_examiner *examiner, double *x) {
  const gnep_view *view = examiner->whole_view;
  gnep_copy(x + view->first, examiner->best, view->count);
  for (int c = 0; c < view->conditions.count; c++)
    x[view->game->conditions.at[view->conditions.at[c]].variable] = examiner->best[view->count + c];
}

static gnep_end respond(gnep_examiner *examiner) {
  bool unbounded = examiner->count && descends_for_ever(examiner, examiner->x);
  if (!unbounded && !gnep_prove_convex(examiner)) {
    double before = examiner->gain;
    gnep_search(examiner, effort_for(examiner->system->game, examiner->control).points / 4 + LEAST_POINTS, 2);
    gnep_try_ties(examiner);
    unbounded = examiner->gain > before && descends_for_ever(examiner, examiner->best);
  }
  if (unbounded)
    return GNEP_END_UNBOUNDED;
  return isinf(examiner->cost) ? GNEP_END_INFEASIBLE : GNEP_END_STATIONARY;
}

gnep_end gnep_respond(gnep_pool *pool, gnep_system *system, gnep_control *control, int player,
                      double *response) {
  gnep_pool *scratch = gnep_pool_new(pool);
  const gnep_judgement *judgement = gnep_judge(scratch, system, system->z, control->tolerance);
  gnep_end end = GNEP_END_UNDEFINED;
  if (system->defined) {
    gnep_examiner *examiner = gnep_examiner_new(scratch, judgement, control);
    gnep_examine(examiner, player);
    end = respond(examiner);
    if (end == GNEP_END_STATIONARY)
      store_best(examiner, response);
  }
  gnep_pool_free(scratch);
  return end;
}

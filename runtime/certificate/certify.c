/* Goes through the players, in parallel, within a budget that depends on the game's size alone. */
#include "runtime/certificate/certify.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/certificate/examiner.h"

/* In evaluations of a term, and in descents on a term. */
enum { SAMPLING_BUDGET = 1000000, DESCENT_BUDGET = 10000 };
enum { LEAST_POINTS = 6, THOROUGH_POINTS = 100, MOST_POINTS = 1200, MOST_DESCENTS = 10, BLOCK = 256 };

typedef struct {
  int points, descents;
  int stride; /* only every stride-th player gets descents */
} effort;

static effort effort_for(const gnep_game *game) {
  double terms = game->terms + 1.0;
  return (effort){(int)gnep_clip(SAMPLING_BUDGET / terms, LEAST_POINTS, MOST_POINTS),
                  (int)gnep_clip(DESCENT_BUDGET / terms, 1, MOST_DESCENTS),
                  (int)ceil(terms / DESCENT_BUDGET)};
}

/* Whether the best choice is reached by going downhill all the way from the present one. */
static bool gains_by_small_steps(gnep_examiner *examiner) {
  double *y = GNEP_NEW(examiner->pool, double, examiner->count), last = examiner->present.cost;
  for (int k = -10; k < 0; k++) {
    for (int j = 0; j < examiner->count; j++)
      y[j] = examiner->x[j] + ldexp(examiner->best[j] - examiner->x[j], k);
    double cost = gnep_examiner_try(examiner, y).cost;
    if (!(cost <= last) || (k == -5 && !(cost < examiner->present.cost)))
      return false;
    last = cost;
  }
  return true;
}

typedef struct {
  gnep_end end;
  bool proved, searched;
  double relative;
  int receding; /* of the player's variables, or -1 */
} verdict;

static verdict judge_player(gnep_examiner *examiner, int player, effort budget, bool descend) {
  gnep_examine(examiner, player);
  verdict result = {.end = GNEP_END_EQUILIBRIUM, .proved = gnep_prove_convex(examiner)};
  if (descend && examiner->count)
    gnep_examiner_descend(examiner, examiner->x);
  double predicted = gnep_examiner_refuted(examiner) ? 0 : gnep_try_small_moves(examiner, result.proved);
  result.receding = gnep_find_receding(examiner);
  if (gnep_examiner_refuted(examiner)) {
    result.end = GNEP_END_NOT_EQUILIBRIUM;
  } else if (result.receding >= 0) {
    result.end = GNEP_END_UNBOUNDED;
  } else if (!result.proved) {
    int descents = player % budget.stride ? 0 : budget.descents;
    gnep_search(examiner, budget.points, descents);
    result.searched = examiner->count == 1 ? budget.points >= THOROUGH_POINTS : descents > 0;
    if (gnep_examiner_refuted(examiner))
      result.end = gains_by_small_steps(examiner) ? GNEP_END_NOT_EQUILIBRIUM : GNEP_END_LOCAL_EQUILIBRIUM;
  }
  result.relative = result.end == GNEP_END_EQUILIBRIUM && predicted <= examiner->control->gain_tolerance
                        ? gnep_max(predicted, examiner->relative)
                        : examiner->relative;
  return result;
}

typedef struct {
  const gnep_system *system;
  gnep_control *control;
  bool descend;
  int workers;
  gnep_pool *pools[GNEP_MOST_THREADS];
  gnep_findings found[GNEP_MOST_THREADS];
  double *block_gain; /* summed by block, so that the total does not depend on the threads */
} job;

/* A refutation by a small move outranks one by a large move; then the larger gain, then the earlier player.
 */
static void merge(gnep_findings *into, const gnep_findings *more) {
  into->proved += more->proved, into->searched += more->searched, into->points += more->points;
  into->max_gain = gnep_max(into->max_gain, more->max_gain);
  if (more->player >= 0 && (more->end != into->end     ? more->end > into->end
                            : more->gain != into->gain ? more->gain > into->gain
                                                       : more->player < into->player))
    into->end = more->end, into->player = more->player, into->gain = more->gain;
}

static void judge_share(void *context, int worker) {
  job *all = context;
  const gnep_game *game = all->system->game;
  gnep_examiner *examiner = gnep_examiner_new(all->pools[worker], all->system, all->control);
  gnep_findings found = {.player = -1};
  effort budget = effort_for(game);
  for (int block = worker; (long)block * BLOCK < game->players; block += all->workers)
    for (int p = block * BLOCK; p < game->players && p - block * BLOCK < BLOCK; p++) {
      if ((p % 16 == 0 || examiner->term_count > 100) ? gnep_halted(all->control) : all->control->halt)
        break;
      verdict result = judge_player(examiner, p, budget, all->descend);
      merge(&found, &(gnep_findings){.end = result.end,
                                     .proved = result.proved,
                                     .searched = result.searched,
                                     .points = examiner->points,
                                     .max_gain = result.relative,
                                     .player = result.end == GNEP_END_EQUILIBRIUM ? -1 : p,
                                     .gain = examiner->gain});
      all->block_gain[block] += examiner->gain;
    }
  all->found[worker] = found;
}

/* Repeats the refuting player's examination, and improves their deviation to a best response. */
static void describe_refutation(gnep_pool *pool, const job *all, gnep_findings *findings) {
  gnep_examiner *examiner = gnep_examiner_new(all->pools[0], all->system, all->control);
  verdict result = judge_player(examiner, findings->player, effort_for(all->system->game), all->descend);
  if (result.end == GNEP_END_UNBOUNDED) {
    *findings = (gnep_findings){.end = result.end,
                                .player = findings->player,
                                .recedes = true,
                                .variable = examiner->view->first + result.receding};
    return;
  }
  double *found = GNEP_COPY(examiner->pool, examiner->best, examiner->count);
  findings->unbounded = gnep_examiner_descend(examiner, found) == GNEP_END_UNBOUNDED;
  findings->total_gain += examiner->gain - findings->gain;
  findings->gain = examiner->gain;
  findings->max_gain = gnep_max(findings->max_gain, examiner->relative);
  findings->deviation = GNEP_COPY(pool, examiner->best, examiner->count);
}

gnep_findings gnep_certify(gnep_pool *pool, const gnep_system *system, gnep_control *control, bool descend) {
  gnep_pool *scratch = gnep_pool_new(pool);
  int blocks = system->game->players / BLOCK + 1;
  job *all = GNEP_NEW(scratch, job, 1);
  all->system = system, all->control = control, all->descend = descend;
  all->workers = gnep_workers(control->threads, system->game->players, 4L * BLOCK);
  all->block_gain = GNEP_NEW(scratch, double, blocks);
  for (int w = 0; w < all->workers; w++)
    all->pools[w] = gnep_pool_new(scratch);
  control->stage = "certificate";
  gnep_parallel(all->workers, judge_share, all);

  gnep_findings findings = {.made = true, .player = -1};
  for (int w = 0; w < all->workers; w++)
    merge(&findings, &all->found[w]);
  for (int block = 0; block < blocks; block++)
    findings.total_gain += all->block_gain[block];
  if (findings.player >= 0 && !control->halt)
    describe_refutation(pool, all, &findings);
  if (control->halt)
    findings = (gnep_findings){.end = (gnep_end)control->halt, .player = -1};
  gnep_pool_free(scratch);
  return findings;
}

gnep_end gnep_respond(gnep_pool *pool, const gnep_system *system, gnep_control *control, int player,
                      double *z) {
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_examiner *examiner = gnep_examiner_new(scratch, system, control);
  gnep_examine(examiner, player);
  bool unbounded = examiner->count && gnep_examiner_descend(examiner, examiner->x) == GNEP_END_UNBOUNDED;
  if (!unbounded && !gnep_prove_convex(examiner)) {
    double before = examiner->gain;
    gnep_search(examiner, effort_for(system->game).points / 4 + LEAST_POINTS, 2);
    double *found = GNEP_COPY(examiner->pool, examiner->best, examiner->count);
    unbounded = examiner->gain > before && gnep_examiner_descend(examiner, found) == GNEP_END_UNBOUNDED;
  }
  gnep_end end = unbounded                       ? GNEP_END_UNBOUNDED
                 : isinf(examiner->present.cost) ? GNEP_END_INFEASIBLE
                                                 : GNEP_END_STATIONARY;
  if (end == GNEP_END_STATIONARY)
    gnep_copy(z + examiner->view->first, examiner->best, examiner->count);
  gnep_pool_free(scratch);
  return end;
}

/* Only a player whose own conditions fail can be unbounded. */
int gnep_find_unbounded(gnep_pool *pool, const gnep_system *system, gnep_control *control) {
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_examiner *examiner = gnep_examiner_new(scratch, system, control);
  int found = -1, last = -1, tried = 0;
  for (int j = 0; j < system->variables && found < 0 && tried < 50 && !gnep_halted(control); j++) {
    int player = system->game->owner.at[j];
    if (player == last || fabs(gnep_system_error(system, j)) <= control->tolerance)
      continue;
    gnep_examine(examiner, last = player);
    tried++;
    if (gnep_examiner_descend(examiner, examiner->x) == GNEP_END_UNBOUNDED)
      found = player;
  }
  gnep_pool_free(scratch);
  return found;
}

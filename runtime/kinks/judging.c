/* Judging a point on a kink: by slopes between those of its two sides, or against the wall of a jump.
 *
 * The lifted game only supplies those slopes. Payoffs and deviations are valued in the game as written, and
 * the certificate is told which terms were bent, so that it proves nothing from a slope that is not theirs.
 */
#include "runtime/kinks/lifting.h"

#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

/* Whether a blend changes the value of the term whose kinks begin at k, by more than its leaves are in doubt.
 */
static bool jumps(const gnep_lifting *lifting, const gnep_judgement *plain, int k) {
  const gnep_system *written = lifting->written;
  const gnep_lifted_kink *kinks = lifting->lifted.kinks.at + k;
  gnep_term term = gnep_game_term(written->game, kinks->term);
  const gnep_pattern *blended = term.pattern->kinks->blended;
  int order[GNEP_MOST_LEAVES];
  double leaves[GNEP_MOST_LEAVES];
  double slopes[GNEP_MOST_LEAVES];
  double value;
  for (int l = 0; l < blended->leaves; l++) {
    const gnep_lifted_kink *kink = kinks + l - term.pattern->leaves;
    order[l] = l;
    if (l < term.pattern->leaves)
      leaves[l] = written->values.node[term.leaf[l]];
    else
      leaves[l] = kink->weight >= 0 ? lifting->z[kink->weight] : kink->truth;
  }
  blended->first_order(1, order, term.constant, leaves, &value, slopes);
  double doubt = GNEP_TERM_ROUNDING * fabs(value);
  for (int l = 0; l < term.pattern->leaves; l++) {
    int unknown = written->inner->unknown_of[term.leaf[l]];
    double error = GNEP_TERM_ROUNDING * fabs(leaves[l]);
    if (unknown >= written->size)
      error += gnep_allowance(plain, unknown);
    else if (unknown >= 0)
      error += plain->tolerance * plain->size[unknown];
    doubt += 4 * (fabs(slopes[l]) + fabs(written->values.gradient[term.slot + l])) * error;
  }
  return !(fabs(value - written->values.term[kinks->term]) <= doubt);
}

static bool is_priced(const gnep_lifting *lifting, int constraint) {
  const gnep_system *system = lifting->system;
  for (int m = system->first_multiplier[constraint]; m < system->first_multiplier[constraint + 1]; m++)
    if (lifting->z[system->variables + m] != 0)
      return true;
  return false;
}

/* By written term: how its slopes in the lifted point differ from its own. NULL if a blend hides a jump, or a
 * player leans on a wall that they cannot reach: under x > 5 the next number above 5 is no best choice. */
static gnep_bending *find_bendings(gnep_pool *pool, const gnep_lifting *lifting,
                                   const gnep_judgement *plain) {
  const double *branch = gnep_present_branches(pool, lifting);
  gnep_bending *bendings = GNEP_NEW(pool, gnep_bending, lifting->written->game->terms);
  for (int k = 0; k < lifting->lifted.kinks.count; k++) {
    gnep_lifted_kink kink = lifting->lifted.kinks.at[k];
    gnep_bending bending = GNEP_AS_WRITTEN;
    if (branch[k] != (kink.weight >= 0 ? lifting->z[kink.weight] : kink.truth)) {
      bool compares = gnep_is_comparison(
          gnep_kink_op(gnep_game_term(lifting->written->game, kink.term).pattern, kink.kink));
      if (compares && jumps(lifting, plain, k - kink.kink))
        return NULL;
      bending = compares ? GNEP_SWITCHED : GNEP_BENT;
    }
    if (kink.wall >= 0 && is_priced(lifting, kink.wall)) {
      if (!gnep_includes_wall(lifting, k))
        return NULL;
      bending = GNEP_WALLED;
    }
    bendings[kink.term] = bending > bendings[kink.term] ? bending : bendings[kink.term];
  }
  return bendings;
}

/* NULL unless the conditions of the weights and walls hold, so that what is left to judge is the written
 * ones'. */
static gnep_judgement *project(gnep_pool *pool, const gnep_lifting *lifting, const gnep_judgement *lifted,
                               const gnep_judgement *plain) {
  const gnep_system *written = lifting->written;
  const gnep_system *system = lifting->system;
  if (!lifted || !system->defined || lifted->adrift)
    return NULL;
  bool *shown = GNEP_NEW(pool, bool, system->size);
  for (int i = 0; i < written->size; i++)
    shown[lifting->place[i]] = true;
  for (int i = 0; i < system->size; i++)
    if (!shown[i] && gnep_judged_error(lifted, i) > lifted->tolerance)
      return NULL;
  gnep_judgement *result = GNEP_COPY(pool, plain, 1);
  result->bendings = find_bendings(pool, lifting, plain);
  if (!result->bendings)
    return NULL;
  result->error = lifted->error;
  result->adrift = false;
  result->terms = GNEP_COPY(pool, plain->terms, written->inner->unknowns);
  result->scale = GNEP_COPY(pool, plain->scale, written->inner->unknowns);
  result->rounding = GNEP_COPY(pool, plain->rounding, written->inner->unknowns);
  result->lost = lifted->lost ? GNEP_NEW(pool, bool, written->size) : NULL;
  result->illusory = lifted->illusory ? GNEP_NEW(pool, bool, written->size) : NULL;
  for (int i = 0; i < written->size; i++) {
    int place = lifting->place[i];
    result->terms[i] = gnep_max(lifted->terms[place], plain->terms[i]);
    result->scale[i] = lifted->scale[place];
    result->rounding[i] = lifted->rounding[place];
    if (result->lost)
      result->lost[i] = lifted->lost[place];
    if (result->illusory)
      result->illusory[i] = lifted->illusory[place];
  }
  return result;
}

typedef struct {
  gnep_lifting *lifting;
  gnep_judgement *judgement;
} reading;

/* Blended, and then on the point's piece: whichever holds first, or else does best. */
static reading read_kinks(gnep_pool *pool, gnep_judgement *plain, bool multipliers) {
  gnep_system *written = plain->system;
  const double *z = GNEP_COPY(pool, written->z, written->size);
  reading best = {NULL, plain};
  for (int walled = 0;
       walled <= gnep_may_jump(written->game) && !(best.lifting && gnep_conditions_hold(best.judgement));
       walled++) {
    gnep_lifting *lifting =
        walled ? gnep_lifting_new(pool, written, GNEP_PRESENT_PIECE) : gnep_lifting_of(written);
    const gnep_judgement *lifted = gnep_raise_fitted(pool, lifting, z, plain->tolerance, multipliers);
    gnep_judgement *projected = project(pool, lifting, lifted, plain);
    if (projected && (gnep_conditions_hold(projected) || (!walled && projected->error < plain->error)))
      best = (reading){lifting, projected};
  }
  return best;
}

gnep_judgement *gnep_judge_on_kinks(gnep_pool *pool, gnep_judgement *plain) {
  reading best = read_kinks(pool, plain, false);
  for (int i = 0; best.lifting && i < plain->system->size; i++)
    plain->system->F[i] = best.lifting->system->F[best.lifting->place[i]];
  return best.judgement;
}

gnep_lifting *gnep_lifting_that_holds(gnep_pool *pool, gnep_system *written, const double *z,
                                      double tolerance, bool multipliers) {
  gnep_system_forget(written);
  gnep_judgement *plain = gnep_measure_conditions(pool, written, z, tolerance);
  if (!written->defined)
    return NULL;
  reading best = read_kinks(pool, plain, multipliers);
  return gnep_conditions_hold(best.judgement) ? best.lifting : NULL;
}

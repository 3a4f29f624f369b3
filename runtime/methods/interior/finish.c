/* From the interior to the exact solution. The unknowns whose gap shrinks faster than their multiplier are
 * put on their bounds, and Newton's method solves F = 0 for the others. A slight proximal term picks the
 * nearest solution where there are many. Wrong guesses show as a crossed bound or a wrong sign of F, and are
 * mended for a few rounds. */
#include "runtime/base/numeric.h"
#include "runtime/methods/interior/interior.h"

#include <limits.h>

enum { MOST_ROUNDS = 5, MOST_STEPS = 4 };
/* The proximal term. It grows as a gap is small, so that the nearest solution keeps inside the bounds. */
static const double SHIFT = 1e-9;
/* Scaled values below the first are rounding errors, and below the second they count as solved. Above the
 * third, the guess was too wrong to mend. */
static const double NOISE = 1e-13;
static const double SOLVED = 1e-11;
static const double WILD = 1e-2;
/* Steps go on until the error is this share of the noise. */
static const double AIM = 1e-2;

typedef struct {
  gnep_interior *state;
  signed char *held; /* by unknown: the sign of the barrier that holds it, or 0 */
  double *z;
  double error; /* the largest scaled F of a free unknown */
} finisher;

static double bound_of(const gnep_system *system, int i, int sign) {
  return sign > 0 ? system->lower[i] : system->upper[i];
}

static void hold(finisher *finish, int i, int sign) {
  finish->held[i] = (signed char)sign;
  finish->z[i] = bound_of(finish->state->system, i, sign);
}

static bool factor(finisher *finish) {
  gnep_interior *state = finish->state;
  gnep_interior_shift(state, SHIFT);
  GNEP_EACH_BARRIER(state, b) {
    int i = b->index;
    state->d1[i] = finish->held[i] ? 1 / state->scale.unit[i] : gnep_max(state->d1[i], SHIFT / b->gap);
    state->d2[i] = finish->held[i] ? 0 : state->d2[i];
  }
  gnep_system_linearize(state->system);
  return gnep_system_factor_in(state->system, state->scale, state->d1, state->d2);
}

/* Leaves the scaled -F of the free unknowns in `direction`, and returns its largest entry. */
static double measure_free(finisher *finish) {
  gnep_interior *state = finish->state;
  double largest = 0;
  if (!gnep_system_evaluate(state->system, finish->z))
    return INFINITY;
  for (int i = 0; i < state->system->size; i++) {
    state->direction[i] = -state->system->F[i] * state->d2[i];
    largest = gnep_max(largest, fabs(state->direction[i]));
  }
  return largest;
}

/* Holds those that have reached or crossed a bound. Returns how many crossed by more than rounding. */
static int hold_crossed(finisher *finish) {
  const gnep_interior *state = finish->state;
  int crossed = 0;
  GNEP_EACH_BARRIER(state, b) {
    int i = b->index;
    double gap = b->sign * (finish->z[i] - bound_of(state->system, i, (int)b->sign)) / state->scale.unit[i];
    if (finish->held[i] || gap > NOISE)
      continue;
    hold(finish, i, (int)b->sign);
    crossed += gap < -NOISE;
  }
  return crossed;
}

/* Frees those that F pulls away from their bound. Returns how many. */
static int release_pulled(finisher *finish) {
  const gnep_interior *state = finish->state;
  int pulled = 0;
  for (int i = 0; i < state->system->size; i++)
    if (finish->held[i] * state->system->F[i] < -NOISE * state->scale.norm[i]) {
      finish->held[i] = 0;
      pulled++;
    }
  return pulled;
}

/* A value that should be 0, as the flow into a dead end, has no size to measure its error by. */
static double without_noise(const gnep_interior *state, int i, double value) {
  return fabs(value) < NOISE * state->scale.unit[i] ? 0 : value;
}

/* Steps with one factorisation while they pay. Returns how many guesses it changed, or -1 on failure. */
static int settle(finisher *finish) {
  const double accuracy = 1e-6; /* each step refines the one before */
  gnep_interior *state = finish->state;
  gnep_system *system = state->system;
  if (!gnep_system_evaluate(system, finish->z) || !factor(finish))
    return -1;
  int crossed = 0;
  double error = measure_free(finish);
  for (int step = 0; step < MOST_STEPS && !crossed && error > AIM * NOISE; step++) {
    if (!gnep_system_solve_to(system, accuracy, state->direction))
      return -1;
    for (int i = 0; i < system->size; i++)
      if (!finish->held[i] && !gnep_is_fixed(system, i))
        finish->z[i] = without_noise(state, i, finish->z[i] + state->direction[i]);
    crossed = hold_crossed(finish);
    double before = error;
    error = measure_free(finish);
    if (!(error < before / 2))
      break;
  }
  finish->error = error;
  return isinf(error) ? -1 : crossed + release_pulled(finish);
}

bool gnep_interior_finish(gnep_interior *state) {
  gnep_system *system = state->system;
  gnep_pool *scratch = gnep_pool_new(state->run->pool);
  finisher finish = {state, GNEP_NEW(scratch, signed char, system->size), state->next, 0};
  gnep_copy(finish.z, state->z, system->size);
  GNEP_EACH_BARRIER(state, b) {
    if (b->sign * state->direction[b->index] / b->gap < b->dw / b->w)
      hold(&finish, b->index, (int)b->sign);
  }
  int changed = INT_MAX;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    int before = changed;
    changed = settle(&finish);
    if (changed < 0 || changed >= before || finish.error > WILD || (changed == 0 && finish.error <= SOLVED))
      break;
  }
  gnep_pool_free(scratch);
  return changed == 0 && finish.error <= SOLVED;
}

/* The start, after Mehrotra. One heavily damped Newton step that ignores the bounds meets the linear
 * equations and shows how large the unknowns will be. Each is then put that far inside its bounds. */
#include "runtime/base/numeric.h"
#include "runtime/methods/interior/interior.h"
#include "runtime/system/equilibrate.h"

enum { MOST_RETREATS = 12, MOST_ROUNDS = 3 };
/* A step of this many units shows that slopes at the start misled the scaling, which is then done again. */
static const double WILD_REACH = 100;
/* How much of a move is kept each time that it leaves the domain. */
static const double RETREAT = 0.25;
/* Only so that dependent equations can be solved. */
static const double SLIGHT_SHIFT = 1e-8;
/* A unit changes by no less than this, even if the start is the solution. */
static const double LEAST_REACH = 0.1;
/* Two margins of this share of a box leave its middle half. */
static const double BOX_MARGIN = 0.25;

/* The multipliers have no part in the domain, so only the variables take a `share` of their margins. */
static void place_inside(const gnep_interior *state, double share, double *z) {
  const gnep_system *system = state->system;
  for (int i = 0; i < system->size; i++) {
    double room =
        gnep_min(state->width * state->first_unit[i], (system->upper[i] - system->lower[i]) * BOX_MARGIN);
    room *= i < system->variables ? share : 1;
    z[i] = gnep_clip(z[i], system->lower[i] + room, system->upper[i] - room);
  }
}

/* Solves for the rows in [from, to) alone. */
static bool solve_rows(gnep_interior *state, int from, int to, double *step) {
  const double rough = 1e-4; /* only the sizes of the step matter */
  gnep_fill(step, 0, state->system->size);
  for (int i = from; i < to; i++)
    step[i] = -state->system->F[i] * state->d2[i];
  return gnep_system_solve_to(state->system, rough, step);
}

/* The least change in the variables that meets the equalities, and the multipliers that best explain the
 * slopes. The multipliers that go with that change only price the damping, so they are dropped. */
static void find_damped_step(gnep_interior *state) {
  gnep_system *system = state->system;
  gnep_interior_shift(state, SLIGHT_SHIFT);
  for (int i = 0; i < system->size; i++)
    if (i < system->variables || isfinite(system->lower[i]))
      state->d1[i] = 1 / state->scale.unit[i];
  if (!gnep_system_factor_in(system, state->scale, state->d1, state->d2) ||
      !solve_rows(state, 0, system->variables, state->direction) ||
      !solve_rows(state, system->variables, system->size, state->next)) {
    gnep_fill(state->direction, 0, system->size);
    return;
  }
  gnep_advance(state->direction, state->direction, 1, state->next, system->variables);
}

/* Multiplies the units of the unknowns in [from, to) by the mean length of their step, and returns that. */
static double fit_units(gnep_interior *state, int from, int to) {
  double sum = 0;
  int count = 0;
  for (int i = from; i < to; i++) {
    sum += fabs(state->direction[i]) / state->scale.unit[i];
    count += !gnep_is_fixed(state->system, i);
  }
  double reach = count ? gnep_max(sum / count, LEAST_REACH) : 1;
  for (int i = from; i < to; i++)
    state->first_unit[i] = state->scale.unit[i] * reach;
  return reach;
}

static void move_inside(gnep_interior *state) {
  gnep_system *system = state->system;
  for (int attempt = 0; attempt < MOST_RETREATS; attempt++) {
    double share = pow(RETREAT, attempt);
    gnep_advance(state->next, state->z, share, state->direction, system->size);
    place_inside(state, share, state->next);
    gnep_clip_to_bounds(system, state->next);
    if (gnep_system_evaluate(system, state->next))
      break;
  }
  gnep_copy(state->z, state->next, system->size);
}

/* Each multiplier is large enough to outweigh its F, and no product is below the mean of those. */
static void raise_barriers(gnep_interior *state) {
  gnep_system *system = state->system;
  double sum = 0;
  gnep_interior_rescale(state);
  state->history = (gnep_history){0};
  state->bend = 0;
  state->error = INFINITY;
  state->barriers.count = 0;
  GNEP_RESERVE(state->run->pool, state->barriers, 1);
  for (int i = 0; i < system->size; i++)
    for (int sign = 1; sign >= -1 && !gnep_is_fixed(system, i); sign -= 2) {
      double bound = sign > 0 ? system->lower[i] : system->upper[i];
      if (isinf(bound))
        continue;
      double gap = gnep_max(sign * (state->z[i] - bound), DBL_EPSILON * fabs(bound));
      double w = state->scale.norm[i] * gnep_min(1, state->scale.unit[i] / gap);
      sum += gap * w;
      GNEP_PUSH(state->run->pool, state->barriers,
                (gnep_barrier){.index = i, .sign = sign, .gap = gap, .w = w});
    }
  state->first_mu = state->barriers.count ? sum / state->barriers.count : 1;
  GNEP_EACH_BARRIER(state, b) {
    b->w = gnep_max(b->w, state->first_mu / b->gap);
  }
}

/* False, and no move, if it would leave the domain. */
static bool take_whole_step(gnep_interior *state) {
  gnep_advance(state->next, state->z, 1, state->direction, state->system->size);
  gnep_clip_to_bounds(state->system, state->next);
  if (!gnep_system_evaluate(state->system, state->next))
    return false;
  gnep_copy(state->z, state->next, state->system->size);
  return true;
}

void gnep_interior_start(gnep_interior *state) {
  gnep_system *system = state->system;
  gnep_clip_to_bounds(system, state->z);
  if (!gnep_system_evaluate(system, state->z))
    gnep_enter_interior(system, state->z, state->next);
  state->first_unit = gnep_run_vector(state->run);
  state->width = 1;
  for (int round = 1;; round++) {
    gnep_system_linearize(system);
    state->scale = gnep_equilibrate(state->run->pool, system);
    find_damped_step(state);
    double reach = fit_units(state, 0, system->variables);
    fit_units(state, system->variables, system->size);
    if (reach < WILD_REACH || round == MOST_ROUNDS || !take_whole_step(state))
      break;
  }
  move_inside(state);
  raise_barriers(state);
}

/* Raises the first units to the length of Newton's step without the bounds. That carries sizes across a whole
 * network, as a damped step cannot. False if it raises none much, or if the step's length is set by the shift
 * alone, as in a linear game. */
static bool take_units_from_newton(gnep_interior *state, double much) {
  const double faint_shift = 1e-13; /* just above rounding */
  const double shift_share = 1e-3;  /* of F, which the shift may account for */
  gnep_system *system = state->system;
  gnep_interior_rescale(state);
  gnep_interior_shift(state, faint_shift);
  if (!gnep_system_factor_in(system, state->scale, state->d1, state->d2) ||
      !solve_rows(state, 0, system->size, state->direction))
    return false;
  double shifted = 0;
  double whole = 0;
  double growth = 0;
  for (int i = 0; i < system->size; i++) {
    shifted += fabs(state->d1[i] * state->direction[i]);
    whole += fabs(state->d2[i] * system->F[i]);
    growth = gnep_max(growth, fabs(state->direction[i]) / state->first_unit[i]);
  }
  if (!(shifted < shift_share * whole && growth > much * state->width))
    return false;
  for (int i = 0; i < system->size; i++)
    state->first_unit[i] = gnep_max(state->first_unit[i], fabs(state->z[i]) + fabs(state->direction[i]));
  return true;
}

void gnep_interior_widen(gnep_interior *state, double factor) {
  if (!take_units_from_newton(state, factor))
    state->width *= factor;
  gnep_fill(state->direction, 0, state->system->size);
  move_inside(state);
  raise_barriers(state);
}

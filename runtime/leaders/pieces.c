/* The pieces of a leader's problem: which one a point is in, its solution, and the ways out of it. */
#include "runtime/base/numeric.h"
#include "runtime/kinks/lift.h"
#include "runtime/leaders/mpec.h"
#include "runtime/solve/finish.h"
#include "runtime/solve/task.h"

/* In units: a distance or a slope that is the error of a solution. */
static const double NOISE = 1e-9;
/* Subproblems are solved to this, so that a gain of one tolerance stands out. */
static const double SHARP = 1e-12;
enum { NEWTON_STEPS = 25, INTERIOR_STEPS = 80 };

void gnep_mpec_raise(const gnep_mpec *mpec, const double *z, double *u) {
  gnep_system *written = mpec->written;
  const gnep_game *game = mpec->game;
  gnep_pool *scratch = gnep_pool_new(mpec->pool);
  gnep_fill(u, 0, mpec->system ? mpec->system->size : game->variables);
  gnep_copy(u, z, written->size);
  if (mpec->has_kinks) {
    gnep_system_evaluate(written, z);
    gnep_system_read(written);
  }
  gnep_doubles trace = {0};
  for (const gnep_mpec_pair *pair = mpec->pairs.at; pair < GNEP_PAST(mpec->pairs); pair++)
    if (pair->kink == 0) {
      gnep_term term = gnep_game_term(written->game, pair->term);
      gnep_find_branches(scratch, &trace, &term, written->values.node, u + pair->unknown);
    }
  gnep_values values = gnep_values_new(scratch, game);
  gnep_values_compute(&values, game, u);
  for (const gnep_mpec_pair *pair = mpec->pairs.at; pair < GNEP_PAST(mpec->pairs); pair++)
    if (pair->slack >= 0 && isfinite(values.node[pair->row]))
      u[pair->slack] = values.node[pair->row];
  gnep_pool_free(scratch);
}

static void set_bounds(gnep_game *game, int j, double lower, double upper) {
  game->lower.at[j] = lower;
  game->upper.at[j] = upper;
  game->start.at[j] = gnep_clip(game->start.at[j], lower, upper);
}

void gnep_mpec_hold(gnep_mpec *mpec, const double *z, int first, int count) {
  const gnep_game *source = mpec->written->game;
  for (int j = 0; j < gnep_game_led(source); j++) {
    bool is_free = j >= first && j < first + count;
    mpec->game->start.at[j] = source->start.at[j];
    set_bounds(mpec->game, j, is_free ? source->lower.at[j] : z[j], is_free ? source->upper.at[j] : z[j]);
  }
}

static void confine_pair(gnep_mpec *mpec, const gnep_mpec_pair *pair, gnep_side side) {
  const gnep_game *source = mpec->written->game;
  bool may_rise = side == GNEP_SIDE_LOWER || (side == GNEP_SIDE_OPEN && isfinite(pair->lower));
  bool may_fall = side == GNEP_SIDE_UPPER || (side == GNEP_SIDE_OPEN && isfinite(pair->upper));
  mpec->game->start.at[pair->unknown] =
      pair->unknown < source->variables ? source->start.at[pair->unknown] : 0;
  set_bounds(mpec->game, pair->unknown, side == GNEP_SIDE_UPPER ? pair->upper : pair->lower,
             side == GNEP_SIDE_LOWER ? pair->lower : pair->upper);
  set_bounds(mpec->game, pair->slack, may_fall ? -INFINITY : 0, may_rise ? INFINITY : 0);
}

void gnep_mpec_confine(gnep_mpec *mpec, const gnep_side *sides, double *u) {
  for (int k = 0; k < mpec->pairs.count; k++)
    if (mpec->pairs.at[k].slack >= 0)
      confine_pair(mpec, &mpec->pairs.at[k], sides ? sides[k] : GNEP_SIDE_OPEN);
  for (int j = 0; j < mpec->game->variables; j++)
    u[j] = gnep_clip(u[j], mpec->game->lower.at[j], mpec->game->upper.at[j]);
  if (mpec->system)
    gnep_system_refresh(mpec->system, mpec->game);
}

gnep_side gnep_nearest_side(const gnep_mpec *mpec, const gnep_mpec_pair *pair, double *distance) {
  const gnep_system *system = mpec->system;
  *distance = 0;
  if (pair->slack < 0)
    return GNEP_SIDE_INSIDE;
  double slack = system->z[pair->slack] / system->unit[pair->slack];
  double bound = slack > 0 ? pair->lower : pair->upper;
  double room = fabs(system->z[pair->unknown] - bound) / system->unit[pair->unknown];
  *distance = gnep_min(room, fabs(slack));
  if (!(fabs(slack) > room + NOISE))
    return GNEP_SIDE_INSIDE;
  return slack > 0 ? GNEP_SIDE_LOWER : GNEP_SIDE_UPPER;
}

void gnep_find_piece(gnep_mpec *mpec, double *u, gnep_side *sides) {
  gnep_mpec_confine(mpec, NULL, u);
  gnep_system_measure(mpec->system, u);
  for (int k = 0; k < mpec->pairs.count; k++)
    sides[k] = gnep_nearest_side(mpec, &mpec->pairs.at[k], &(double){0});
}

static bool is_near(const gnep_system *system, int j, double value) {
  return fabs(system->z[j] - value) <= NOISE * system->unit[j];
}

/* Whether the cost falls as variable j moves in this direction, which is 1 or -1. */
static bool pays(const gnep_system *system, int j, double direction) {
  return direction * system->F[j] < -NOISE * system->norm[j];
}

gnep_side gnep_better_side(const gnep_mpec *mpec, const gnep_mpec_pair *pair, gnep_side side) {
  const gnep_system *system = mpec->system;
  if (pair->slack < 0 || !is_near(system, pair->slack, 0))
    return side;
  if (side != GNEP_SIDE_INSIDE)
    return pays(system, pair->unknown, side == GNEP_SIDE_LOWER ? 1 : -1) ? GNEP_SIDE_INSIDE : side;
  if (is_near(system, pair->unknown, pair->lower) && pays(system, pair->slack, 1))
    return GNEP_SIDE_LOWER;
  if (is_near(system, pair->unknown, pair->upper) && pays(system, pair->slack, -1))
    return GNEP_SIDE_UPPER;
  return side;
}

/* Whether the judge accepts u, once it is finished. */
static bool is_solution(gnep_mpec *mpec, gnep_pool *scratch, gnep_control *control, double *u) {
  gnep_run run = {.pool = scratch,
                  .system = mpec->system,
                  .control = control,
                  .tolerance = control->tolerance,
                  .end = GNEP_END_STATIONARY};
  run.z = u;
  if (!(gnep_system_measure(mpec->system, u) <= control->tolerance))
    return false;
  gnep_finish_run(&run);
  return run.end == GNEP_END_STATIONARY;
}

/* Replaces u by the solution that a method reaches, unless that costs more than `ceiling`. */
static bool solve_by(gnep_mpec *mpec, gnep_pool *scratch, gnep_control *control, bool interior,
                     double ceiling, double *u) {
  gnep_system *system = mpec->system;
  double *trial = GNEP_COPY(scratch, u, system->size);
  gnep_run_inner(scratch, control, system, interior ? gnep_interior_point : gnep_projected_newton, SHARP,
                 interior ? INTERIOR_STEPS : NEWTON_STEPS, trial);
  if (!is_solution(mpec, scratch, control, trial))
    return false;
  double error = 0;
  for (int j = 0; j < system->variables; j++)
    error += SHARP * system->magnitude[j] * fabs(trial[j]);
  if (!(gnep_mpec_cost(mpec) <= ceiling + SHARP * fabs(ceiling) + error))
    return false;
  gnep_copy(u, trial, system->size);
  return true;
}

static gnep_end minimise(gnep_mpec *mpec, gnep_pool *scratch, gnep_control *control, gnep_approach approach,
                         double *u) {
  if (!gnep_repair(scratch, mpec->system, control, u) || !gnep_system_evaluate(mpec->system, u))
    return GNEP_END_STALLED;
  double ceiling = approach == GNEP_ANY_SOLUTION ? INFINITY : gnep_mpec_cost(mpec);
  if (approach != GNEP_BY_DESCENT && (solve_by(mpec, scratch, control, false, ceiling, u) ||
                                      solve_by(mpec, scratch, control, true, ceiling, u)))
    return GNEP_END_STATIONARY;
  if (approach == GNEP_ANY_SOLUTION)
    return GNEP_END_STALLED;
  gnep_end end = gnep_descend(scratch, control, mpec->system, u);
  if (end == GNEP_END_UNBOUNDED)
    return end;
  gnep_system_evaluate(mpec->system, u);
  bool is_feasible = end != GNEP_END_INFEASIBLE;
  double reached = gnep_mpec_cost(mpec);
  ceiling = is_feasible ? reached + control->tolerance * fabs(reached) : INFINITY;
  if ((is_feasible && solve_by(mpec, scratch, control, false, ceiling, u)) ||
      (is_feasible && is_solution(mpec, scratch, control, u)) ||
      solve_by(mpec, scratch, control, true, ceiling, u))
    return GNEP_END_STATIONARY;
  return is_feasible ? GNEP_END_STALLED : end;
}

gnep_end gnep_mpec_minimise(gnep_mpec *mpec, gnep_control *control, gnep_approach approach, double *u) {
  gnep_pool *scratch = gnep_pool_new(mpec->pool);
  gnep_end end = minimise(mpec, scratch, control, approach, u);
  gnep_system_measure(mpec->system, u);
  gnep_pool_free(scratch);
  return end;
}

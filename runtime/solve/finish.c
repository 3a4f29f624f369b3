#include "runtime/solve/finish.h"

#include "runtime/base/numeric.h"

enum { MOST_TIDYINGS = 4, MOST_STEPS = 8 };
/* A run that stalls this close, in the solver's measure, is still worth finishing. */
static const double CLOSE = 1e-6;

/* Where each unknown would be if it were only noise; itself if it is not negligibly close to anything. */
static double *find_rests(gnep_pool *pool, const gnep_judgement *judgement, double most) {
  const gnep_system *system = judgement->system;
  double *rest = GNEP_COPY(pool, system->z, system->size);
  for (int i = 0; i < system->size; i++) {
    double z = system->z[i];
    double lower = system->lower[i];
    double upper = system->upper[i];
    double negligible = 10 * judgement->tolerance * gnep_min(system->unit[i], upper - lower);
    if (i < system->variables)
      negligible = gnep_min(negligible, most);
    double anchor = z - lower < upper - z ? lower : upper;
    if (lower < 0 && upper > 0 && fabs(z) < fabs(z - anchor))
      anchor = 0;
    if (fabs(z - anchor) <= negligible)
      rest[i] = anchor;
  }
  return rest;
}

/* Rests the unknowns of the conditions that fail. Returns whether any moved. */
static bool rest_culprits(gnep_pool *pool, const gnep_judgement *judgement, const double *rest, double *z) {
  gnep_system *system = judgement->system;
  double *failing = GNEP_NEW(pool, double, system->size);
  double *involved = GNEP_NEW(pool, double, system->size);
  gnep_random random = gnep_random_stream(0, 0); /* weights that cannot cancel */
  for (int i = 0; i < system->size; i++)
    if (gnep_judged_error(judgement, i) > judgement->tolerance)
      failing[i] = gnep_uniform(&random, 1, 2);
  gnep_system_multiply_transposed(system, failing, involved);
  bool moved = false;
  for (int i = 0; i < system->size; i++)
    if ((failing[i] != 0 || involved[i] != 0) && z[i] != rest[i]) {
      z[i] = rest[i];
      moved = true;
    }
  return moved;
}

/* A value may be tiny and right, so as few are cleared as will do: first those in the failing conditions,
 * then their neighbours, and at last all. */
bool gnep_tidy(gnep_pool *pool, const gnep_judgement *judgement, double most, double *z) {
  gnep_system *system = judgement->system;
  double tolerance = judgement->tolerance;
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_pool *round_pool = gnep_pool_new(scratch);
  const double *rest = find_rests(scratch, judgement, most);
  double *trial = GNEP_COPY(scratch, z, system->size);
  bool holds = false;
  for (int round = 0; round <= MOST_TIDYINGS && !holds && system->defined; round++) {
    if (round == MOST_TIDYINGS)
      gnep_copy(trial, rest, system->size);
    else if (!rest_culprits(round_pool, judgement, rest, trial))
      break;
    gnep_pool_clear(round_pool);
    judgement = gnep_judge(round_pool, system, trial, tolerance);
    holds = gnep_conditions_hold(judgement);
  }
  if (holds)
    gnep_copy(z, trial, system->size);
  gnep_pool_free(scratch);
  return holds;
}

double gnep_judged_residual(const gnep_judgement *judgement) {
  double residual = gnep_system_residual(judgement->system);
  return (residual <= judgement->tolerance) == gnep_conditions_hold(judgement) ? residual : judgement->error;
}

/* Newton steps past the solver's own tolerance, each followed by tidying. */
static void sharpen(gnep_run *run, gnep_pool *scratch) {
  gnep_system *system = run->system;
  double *z = GNEP_COPY(scratch, run->z, system->size);
  double *d1 = GNEP_NEW(scratch, double, system->size);
  double *d2 = GNEP_NEW(scratch, double, system->size);
  gnep_pool *step_pool = gnep_pool_new(scratch);
  for (int step = 0; step <= MOST_STEPS && !gnep_halted(run->control); step++) {
    gnep_pool_clear(step_pool);
    const gnep_judgement *judgement = gnep_judge(step_pool, system, z, run->tolerance);
    if (judgement->adrift || !system->defined)
      return;
    if (gnep_conditions_hold(judgement) || gnep_tidy(step_pool, judgement, INFINITY, z)) {
      gnep_copy(run->z, z, system->size);
      run->polish_iterations += step;
      return;
    }
    gnep_system_measure(system, z);
    if (step == MOST_STEPS || !gnep_active_set_step(system, GNEP_LEAST_SHIFT, d1, d2, z))
      return;
    gnep_clip_to_bounds(system, z);
  }
}

/* A method that follows its paper's own rule ends where that says. */
static bool is_close(const gnep_run *run) {
  if (run->end == GNEP_END_STATIONARY || run->own_rule)
    return run->end == GNEP_END_STATIONARY;
  return run->end == GNEP_END_INACCURATE || (run->end == GNEP_END_STALLED && run->residual <= CLOSE);
}

void gnep_finish_run(gnep_run *run) {
  gnep_pool *scratch = gnep_pool_new(run->pool);
  const gnep_judgement *judgement = gnep_judge(scratch, run->system, run->z, run->tolerance);
  if (is_close(run) && !gnep_conditions_hold(judgement)) {
    gnep_pool_clear(scratch);
    sharpen(run, scratch);
    judgement = gnep_judge(scratch, run->system, run->z, run->tolerance);
  }
  run->residual = gnep_judged_residual(judgement);
  if (gnep_conditions_hold(judgement))
    run->end = GNEP_END_STATIONARY;
  else if (run->end == GNEP_END_STATIONARY)
    run->end = judgement->adrift ? GNEP_END_DIVERGED : GNEP_END_STALLED;
  gnep_pool_free(scratch);
}

#include "runtime/kit/published.h"

/* The share of the record that a residual must fall below, so that creeping is no progress. */
static const double CLEARLY_BETTER = 0.95;

bool gnep_run_meets_rule(gnep_run *run, double measure, double epsilon) {
  bool met = run->own_rule && measure <= epsilon;
  if (met)
    gnep_run_stop(run, GNEP_END_INACCURATE);
  return met;
}

bool gnep_run_report(gnep_run *run, const double *z) {
  gnep_system *system = run->system;
  long evaluations = system->evaluations;
  gnep_pool *scratch = NULL;
  double *pinned = NULL;
  for (int j = 0; j < system->variables; j++)
    if (system->lower[j] == system->upper[j] && z[j] != system->lower[j]) {
      if (!pinned) {
        scratch = gnep_pool_new(run->pool);
        pinned = GNEP_COPY(scratch, z, system->size);
      }
      pinned[j] = system->lower[j];
    }
  bool more = gnep_run_continue(run, pinned ? pinned : z);
  if (pinned)
    gnep_pool_free(scratch);
  system->evaluations = evaluations;
  return more;
}

void gnep_run_charge(gnep_run *run, gnep_system *derived) {
  run->system->evaluations += derived->evaluations;
  run->system->linearizations += derived->linearizations;
  derived->evaluations = derived->linearizations = 0;
}

/* The bound that F pushes unknown i onto from z; otherwise z. */
static double land(const gnep_system *system, int i, double z) {
  double pushed = z - system->unit[i] * system->F[i] / system->norm[i];
  if (gnep_min(z, pushed) <= system->lower[i])
    return system->lower[i];
  return gnep_max(z, pushed) >= system->upper[i] ? system->upper[i] : z;
}

void gnep_run_land(gnep_run *run) {
  gnep_system *system = run->system;
  if (run->end != GNEP_END_STATIONARY || !(gnep_system_measure(system, run->best) <= run->tolerance))
    return;
  double *landed = gnep_run_vector(run);
  for (int i = 0; i < system->size; i++)
    landed[i] = land(system, i, run->best[i]);
  if (gnep_system_measure(system, landed) <= run->tolerance)
    gnep_copy(run->best, landed, system->size);
  if (gnep_system_measure(system, run->best) > GNEP_POLISHED * run->tolerance)
    gnep_run_polish(run, GNEP_POLISH_STEPS);
}

bool gnep_run_stalls(gnep_run *run, gnep_record *record, int patience) {
  if (run->iterations == 0 || run->residual < CLEARLY_BETTER * record->residual)
    *record = (gnep_record){run->residual, run->iterations};
  bool stalled = !run->own_rule && run->iterations - record->iteration > patience;
  if (stalled)
    gnep_run_stop(run, GNEP_END_STALLED);
  return stalled;
}

double gnep_free_gradient_length(const gnep_system *system) {
  double sum = 0;
  for (int i = 0; i < system->size; i++) {
    bool held = system->z[i] == (system->F[i] > 0 ? system->lower : system->upper)[i];
    sum += held ? 0 : system->F[i] * system->F[i];
  }
  return sqrt(sum);
}

/* A constraint is left out by fixing its multiplier at 0. */
#include "runtime/solve/apart.h"

#include "runtime/base/numeric.h"

enum { PLANNING_ITERATIONS = 100 };
static const double ROUGH_PLAN = 1e-5; /* a residual; the plans are about to be shaken */
static const double SHAKE = 1e-2;      /* of the variables' mean size, since one at 0 has none of its own */

static bool is_shared(const gnep_system *system, int multiplier) {
  return system->game->constraints.at[system->constraint_of[multiplier]].player == GNEP_SHARED;
}

bool gnep_plan_apart(gnep_task *task, double *z) {
  gnep_system *system = task->system;
  int shared = 0;
  for (int m = 0; m < system->multipliers; m++)
    if (is_shared(system, m)) {
      system->lower[system->variables + m] = 0;
      system->upper[system->variables + m] = 0;
      shared++;
    }
  gnep_system_forget(system);
  void (*const methods[])(gnep_run *) = {gnep_interior_point, gnep_proximal_point};
  bool planned = shared == 0;
  for (int m = 0; m < GNEP_LENGTH(methods) && !planned; m++)
    planned = gnep_run_inner(task->pool, task->control, system, methods[m], ROUGH_PLAN, PLANNING_ITERATIONS,
                             z) == GNEP_END_STATIONARY;
  gnep_system_refresh(system, system->game);
  return shared > 0;
}

void gnep_shake(const gnep_system *system, uint64_t seed, int number, double *z) {
  gnep_random random = gnep_random_stream(seed + 3, (uint64_t)number);
  double typical = 0;
  for (int j = 0; j < system->variables; j++)
    typical += fabs(z[j]) / system->variables;
  for (int j = 0; j < system->variables; j++)
    z[j] += gnep_min(typical, system->upper[j] - system->lower[j]) * gnep_uniform(&random, -SHAKE, SHAKE);
  gnep_clip_to_bounds(system, z);
}

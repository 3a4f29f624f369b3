/* A constraint is left out by fixing its multiplier at 0. */
#include "runtime/solve/apart.h"

#include "runtime/base/numeric.h"

enum { PLANNING_ITERATIONS = 100, MOST_PLANS = 16 };
static const double ROUGH_PLAN = 1e-5; /* a residual; the plans are about to be shaken */
/* Of the variables' mean size, since one at 0 has none of its own. */
static const double SHAKE = 0.05;

/* Returns whether there are any. */
static bool leave_out_shared_constraints(gnep_system *system) {
  bool any = false;
  for (int m = 0; m < system->multipliers; m++)
    if (system->game->constraints.at[system->constraint_of[m]].player == GNEP_SHARED) {
      system->lower[system->variables + m] = 0;
      system->upper[system->variables + m] = 0;
      any = true;
    }
  gnep_system_forget(system);
  return any;
}

static double mean_size(const gnep_system *system, const double *z) {
  double sum = 0;
  for (int j = 0; j < system->variables; j++)
    sum += fabs(z[j]);
  return sum / system->variables;
}

static void shake_by(const gnep_system *system, gnep_random random, double size, double *z) {
  for (int j = 0; j < system->variables; j++)
    z[j] += gnep_min(size, system->upper[j] - system->lower[j]) * gnep_uniform(&random, -SHAKE, SHAKE);
  gnep_clip_to_bounds(system, z);
}

void gnep_shake(const gnep_system *system, uint64_t seed, int number, double *z) {
  shake_by(system, gnep_random_stream(seed + 3, (uint64_t)number), mean_size(system, z), z);
}

/* Each player takes their part of the trial if it costs them less than any before. */
static void keep_better_plans(gnep_system *system, const double *trial, double *least_cost, double *z) {
  const gnep_game *game = system->game;
  gnep_system_evaluate(system, trial);
  for (int i = 0; i < system->size; i++) {
    int p = i < system->variables ? game->owner.at[i] : system->player_of[i - system->variables];
    if (p < 0 || system->values.node[game->objective.at[p]] < least_cost[p])
      z[i] = trial[i];
  }
  for (int p = 0; p < game->players; p++)
    least_cost[p] = gnep_min(system->values.node[game->objective.at[p]], least_cost[p]);
}

bool gnep_plan_apart(gnep_task *task, int tries, double *z) {
  gnep_system *system = task->system;
  if (!leave_out_shared_constraints(system))
    return false;
  const double *start = GNEP_COPY(task->pool, z, system->size);
  double *trial = GNEP_COPY(task->pool, z, system->size);
  double *least_cost = GNEP_NEW(task->pool, double, system->game->players);
  gnep_fill(least_cost, INFINITY, system->game->players);
  bool planned = false;
  for (int k = 0; k < tries && k < MOST_PLANS && !gnep_halted(task->control); k++) {
    gnep_copy(trial, start, system->size);
    shake_by(system, gnep_random_stream(task->control->seed + 4, k), k ? mean_size(system, z) : 0, trial);
    if (gnep_run_inner(task->pool, task->control, system, gnep_interior_point, ROUGH_PLAN,
                       PLANNING_ITERATIONS, trial) == GNEP_END_STATIONARY) {
      keep_better_plans(system, trial, least_cost, z);
      planned = true;
    } else if (!planned) {
      gnep_copy(z, trial, system->size);
    }
  }
  gnep_system_refresh(system, system->game);
  return true;
}

/* From a point near some equilibria to the one whose variables are nearest.
 *
 * Least squares alone would keep the multipliers that the point came with, and so the same constraints
 * active: it would never get round a corner of a continuum. So the multipliers are first fitted to the
 * variables, and if the variables are still pulled away, the slackest constraints are let go. */
#include "runtime/study/finding.h"

#include "runtime/study/deflation.h"
#include "runtime/study/tangent.h"

enum { MOST_FITS = 4, MOST_RELEASES = 2 };

/* The fit's damping, in units, of an unknown that is to stay and of one that is to move. */
static const double HEAVY = 10;
static const double LIGHT = 1e-3;
/* A scaled error from which Newton's method can be left to finish. */
static const double NEAR = 1e-3;
/* The residual of a settled point, and the iterations that it may take. */
static const double SETTLED = 1e-10;
enum { MOST_ITERATIONS = 40 };
/* Constraints with this share of the largest slack are let go together. */
static const double SLACKEST = 0.7;

/* Of an inequality's multiplier; otherwise 0. */
static double slack_of(const gnep_system *system, int i) {
  return i >= system->variables && system->lower[i] == 0 ? system->F[i] / system->norm[i] : 0;
}

/* Least squares on the variables' conditions, again whenever a multiplier or a bound's slope turns negative.
 */
static void fit_multipliers(gnep_pool *pool, gnep_system *system, double *z) {
  int size = system->size, variables = system->variables;
  double *d1 = GNEP_NEW(pool, double, size), *d2 = GNEP_NEW(pool, double, size);
  double *damping = GNEP_NEW(pool, double, size), *step = GNEP_NEW(pool, double, size);
  bool *frozen = GNEP_NEW(pool, bool, size);
  for (int fit = 0; fit < MOST_FITS && isfinite(gnep_system_measure(system, z)); fit++) {
    double worst = 0;
    for (int i = 0; i < size; i++) {
      double room = gnep_min(z[i] - system->lower[i], system->upper[i] - z[i]) / system->unit[i];
      bool counts = i < variables && (room > GNEP_NEGLIGIBLE || fabs(gnep_system_error(system, i)) > room);
      frozen[i] |= i < variables || (z[i] == 0 && slack_of(system, i) > GNEP_NEGLIGIBLE);
      d2[i] = counts ? 1 / system->norm[i] : 0;
      step[i] = -d2[i] * system->F[i];
      damping[i] = (frozen[i] ? HEAVY : LIGHT) / system->unit[i];
      worst = gnep_max(worst, fabs(step[i]));
    }
    gnep_system_linearize(system);
    if (worst < NEAR || !gnep_system_least_squares(system, d1, d2, damping, step))
      return;
    for (int i = variables; i < size; i++) {
      z[i] += frozen[i] ? 0 : step[i];
      frozen[i] |= z[i] < system->lower[i];
    }
    gnep_clip_to_bounds(system, z);
  }
}

/* Takes the price off the constraints with the most slack. False if none with a price has any. */
static bool release(gnep_system *system, double *z) {
  double most = 0;
  if (isinf(gnep_system_measure(system, z)))
    return false;
  for (int i = system->variables; i < system->size; i++)
    most = z[i] > 0 ? gnep_max(most, slack_of(system, i)) : most;
  for (int i = system->variables; i < system->size; i++)
    z[i] = slack_of(system, i) > SLACKEST * most ? 0 : z[i];
  return most > GNEP_NEGLIGIBLE;
}

/* A point that is a solution already is left alone, since a Newton step may slide along the continuum. The
 * tolerance is not the user's: a lax one would let a point beside an isolated solution pass. */
static bool project(gnep_task *task, double *z) {
  gnep_run run = {.pool = task->pool,
                  .system = task->system,
                  .control = task->control,
                  .tolerance = gnep_min(SETTLED, task->control->tolerance),
                  .max_iterations = MOST_ITERATIONS,
                  .z = z};
  if (task->system->multipliers)
    fit_multipliers(task->pool, task->system, z);
  run.residual = gnep_system_measure(task->system, z);
  if (run.residual > run.tolerance)
    gnep_run_method(&run, gnep_levenberg_marquardt);
  if (run.residual > run.tolerance && run.residual <= NEAR)
    gnep_sharpen(task->pool, task->control, task->system, z);
  task->iterations += run.iterations;
  return gnep_system_measure(task->system, z) <= run.tolerance;
}

/* Takes each weight off its kink, to the side that the variables are on. False if all are there already. */
static bool leave_kinks(gnep_system *system, double *z) {
  bool moved = false;
  gnep_system_evaluate(system, z);
  for (int j = gnep_game_shown(system->game); j < system->variables; j++) {
    double side = system->F[j] < 0;
    if (system->F[j] != 0 && z[j] != side) {
      z[j] = side;
      moved = true;
    }
  }
  return moved;
}

/* Leaves the best of the projections in task->z, and returns whether there is one. */
static bool project_nearest(gnep_task *task) {
  gnep_system *system = task->system;
  double *aim = GNEP_COPY(task->pool, task->z, system->size), *z = GNEP_NEW(task->pool, double, system->size);
  gnep_clip_to_bounds(system, aim);
  gnep_system_measure(system, aim);
  gnep_landmark origin = {aim, GNEP_COPY(task->pool, system->unit, system->variables)};
  double least = INFINITY;
  for (int releases = 0; !gnep_halted(task->control); releases++) {
    gnep_copy(z, aim, system->size);
    double distance =
        project(task, z) ? gnep_landmark_distance(&origin, z, gnep_game_shown(system->game)) : INFINITY;
    if (distance < least) {
      least = distance;
      gnep_copy(task->z, z, system->size);
    }
    if (least < GNEP_AT_LANDMARK || releases == MOST_RELEASES ||
        !(leave_kinks(system, aim) || release(system, aim)))
      break;
  }
  task->residual = gnep_system_measure(system, task->z);
  return least < INFINITY;
}

gnep_finding *gnep_settle(const gnep_task *base, const double *z) {
  double began = gnep_seconds();
  gnep_task task = *base;
  task.pool = gnep_pool_new(base->pool);
  task.z = GNEP_COPY(task.pool, z, base->system->size);
  task.end = project_nearest(&task) ? GNEP_END_STATIONARY : GNEP_END_STALLED;
  gnep_judge_task(&task);
  gnep_finding *finding =
      gnep_is_accepted(&task) ? gnep_finding_new(base->pool, &task, gnep_seconds() - began) : NULL;
  gnep_pool_free(task.pool);
  return finding;
}

/* Semismooth Newton on the scaled Kanzow-Kleinmichel equations, with bounds handled directly. Their function
 * is taken near min, which finds the active set in fewer steps than Fischer and Burmeister's.
 *
 * Iterates are projected into the bounds, and the search is nonmonotone. A proximal term, in proportion to
 * the residual, keeps the step defined where solutions or multipliers are not unique; it grows when a step
 * fails. */
#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/kit/line_search.h"
#include "runtime/methods/registry.h"

/* Iterations in which the merit must reach a new low, and the residual must halve. */
enum { PATIENCE = 12, LONG_PATIENCE = 25 };

/* The proximal term's factor: at the start, and its range between iterations. */
static const double FIRST_PROXIMAL = 1e-3;
static const double LEAST_PROXIMAL = 1e-6;
static const double MOST_PROXIMAL = 1e3;
/* A failed search raises it at once to where it matters. At HOPELESS it swamps the Jacobian, and the run
 * ends. */
static const double AFTER_FAILURE = 1e-2;
static const double HOPELESS = 1e5;
/* It grows after a failed search or a step below SHORT_STEP, and shrinks after a full step. */
static const double FAILURE_GROWTH = 30;
static const double SHORT_GROWTH = 4;
static const double FULL_SHRINKAGE = 5;
static const double SHORT_STEP = 0.1;
/* Rather than search on below this, it finds a new direction with a larger factor. */
static const double LEAST_STEP = 1e-3;

typedef struct {
  gnep_system *system;
  gnep_equations equations;
  double shift, *direction;
} newton;

static void pose_part(void *context, int from, int to) {
  const newton *step = context;
  const gnep_equations *equations = &step->equations;
  for (int i = from; i < to; i++) {
    equations->d1[i] += step->shift * equations->d2[i] * step->system->norm[i] / step->system->unit[i];
    step->direction[i] = -equations->value[i];
  }
}

static bool find_direction(newton *step) {
  gnep_system *system = step->system;
  gnep_parallel_range(system->values.threads, system->size, pose_part, step);
  gnep_system_linearize(system);
  return gnep_system_solve_once(system, step->equations.d1, step->equations.d2, step->direction);
}

/* The proximal term's factor after a step of length t, which is 0 if the search failed. */
static double adapt(double proximal, double t) {
  if (t == 0)
    return gnep_max(FAILURE_GROWTH * proximal, AFTER_FAILURE);
  if (t < SHORT_STEP)
    return SHORT_GROWTH * proximal;
  return t == 1 ? proximal / FULL_SHRINKAGE : proximal;
}

static void iterate(gnep_run *run, gnep_pool *pool) {
  gnep_system *system = run->system;
  newton step = {system, gnep_equations_new(pool, system, GNEP_PHI_NEAR_MIN, true), 0,
                 GNEP_NEW(pool, double, system->size)};
  double *z = run->z;
  gnep_projected_path path = {system, &step.equations, z, step.direction,
                              GNEP_NEW(pool, double, system->size)};
  gnep_history history = {0};
  gnep_pace pace = {0};
  double proximal = FIRST_PROXIMAL;

  gnep_clip_to_bounds(system, z);
  while (gnep_run_continue(run, z)) {
    bool stuck = gnep_pace_is_lost(&pace, run->residual, LONG_PATIENCE) || history.since_best > PATIENCE;
    bool computed = !system->rescaled; /* the last search left the equations at z */
    double merit = 0;
    for (double t = 0; t == 0; computed = false) {
      if (stuck || proximal > HOPELESS || gnep_halted(run->control)) {
        gnep_run_stop(run, GNEP_END_STALLED);
        return;
      }
      if (!computed) {
        gnep_system_evaluate(system, z);
        gnep_equations_compute(&step.equations, system);
      }
      merit = step.equations.merit;
      step.shift = proximal * gnep_min(run->residual, 1);
      gnep_line line = {gnep_projected_merit,
                        &path,
                        merit,
                        -2 * merit,
                        gnep_history_reference(&history, merit),
                        1,
                        LEAST_STEP};
      if (find_direction(&step))
        t = gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC);
      proximal = adapt(proximal, t);
    }
    proximal = gnep_clip(proximal, LEAST_PROXIMAL, MOST_PROXIMAL);
    gnep_history_add(&history, merit, step.equations.merit);
    gnep_parallel_copy(system->values.threads, z, path.to, system->size);
  }
}

void gnep_projected_newton(gnep_run *run) {
  gnep_pool *pool = gnep_pool_new(run->pool);
  iterate(run, pool);
  gnep_pool_free(pool);
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, GNEP_POLISH_STEPS);
}

const gnep_method gnep_projected_newton_method = {
    .name = "projected-newton",
    .summary = "semismooth Newton, scaled and kept inside the bounds; what auto mostly tries first",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_projected_newton};

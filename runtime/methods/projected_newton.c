/* Semismooth Newton on the scaled Kanzow-Kleinmichel equations, with bounds handled directly. Their function
 * is taken near min, which finds the active set in fewer steps than Fischer and Burmeister's.
 *
 * Iterates are projected into the bounds, and the search is nonmonotone. A proximal term, in proportion to
 * the residual, keeps the step defined where solutions or multipliers are not unique; it grows when a step
 * fails. */
#include "runtime/base/numeric.h"
#include "runtime/methods/line_search.h"
#include "runtime/methods/registry.h"

/* Iterations in which the merit must reach a new low, and the residual must halve. */
enum { PATIENCE = 12, LONG_PATIENCE = 25 };

static bool newton_direction(gnep_system *system, gnep_equations *equations, double shift,
                             double *direction) {
  for (int i = 0; i < system->size; i++) {
    equations->d1[i] += shift * equations->d2[i] * system->norm[i] / system->unit[i];
    direction[i] = -equations->value[i];
  }
  gnep_system_linearize(system);
  return gnep_system_factor(system, equations->d1, equations->d2) && gnep_system_solve(system, direction);
}

void gnep_projected_newton(gnep_run *run) {
  gnep_system *system = run->system;
  gnep_equations equations = gnep_equations_new(run->pool, system, GNEP_PHI_NEAR_MIN, true);
  double *z = run->z, *direction = gnep_run_vector(run), *next = gnep_run_vector(run);
  gnep_projected_path path = {system, &equations, z, direction, next};
  gnep_history history = {0};
  gnep_pace pace = {0};
  double proximal = 1e-3;

  gnep_clip_to_bounds(system, z);
  while (gnep_run_continue(run, z)) {
    double t = 0, merit = 0;
    bool stuck = gnep_pace_is_lost(&pace, run->residual, LONG_PATIENCE) || history.since_best > PATIENCE;
    while (t == 0) {
      if (stuck || proximal > 1e5 || gnep_halted(run->control)) {
        gnep_run_stop(run, GNEP_END_STALLED);
        return;
      }
      gnep_system_evaluate(system, z);
      merit = gnep_equations_compute(&equations, system);
      gnep_line line = {
          gnep_projected_merit, &path, merit, -2 * merit, gnep_history_reference(&history, merit), 1, 1e-3};
      if (newton_direction(system, &equations, proximal * gnep_min(run->residual, 1), direction))
        t = gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC);
      proximal = t == 0    ? gnep_max(30 * proximal, 1e-2)
                 : t < 0.1 ? 4 * proximal
                 : t == 1  ? proximal / 5
                           : proximal;
    }
    proximal = gnep_clip(proximal, 1e-6, 1e3);
    gnep_history_add(&history, merit, gnep_dot(equations.value, equations.value, system->size) / 2);
    gnep_copy(z, next, system->size);
  }
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, 3);
}

const gnep_method gnep_projected_newton_method = {
    .name = "projected-newton",
    .summary = "semismooth Newton, scaled and kept inside the bounds; the first choice of auto",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_projected_newton};

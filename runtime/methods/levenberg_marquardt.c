/* Levenberg-Marquardt on the equations Phi(z) = 0:  (M' M + mu I) d = -M' Phi, where M is their Jacobian.
 * It needs no regularity, so it suits continua of solutions. Iterates are projected into the bounds. */
#include "runtime/kit/line_search.h"
#include "runtime/kit/published.h"
#include "runtime/methods/registry.h"

enum { PHI, GLOBAL, MU, SCALE, STOP, EPSILON };
enum { ADAPTIVE, RESIDUAL };

static const gnep_setting settings[] = {
    [PHI] = {"phi", "the complementarity function", "fb", GNEP_PHI_CHOICES, 0, 0},
    [GLOBAL] = {"global", "the line search", "quadratic", GNEP_BACKTRACK_CHOICES, 0, 0},
    [MU] = {"mu", "|Phi| times a factor that adapts to the steps' success, or |Phi| itself", "adaptive",
            "adaptive|residual", 0, 0},
    [SCALE] = GNEP_SCALE_SETTING("on"),
    [STOP] = GNEP_STOP_SETTING("|Phi| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-8"),
};

/* Iterations in which the merit must reach a new low; in twice as many the residual must halve. */
enum { PATIENCE = 30 };
/* The adaptive factor of mu. At the least it is as good as none; above the most no step moves, and the run
 * ends. */
static const double FIRST_FACTOR = 1e-2;
static const double LEAST_FACTOR = 1e-10;
static const double MOST_FACTOR = 1e10;
/* It shrinks after a full step, and grows after a shortened one or a failed search. */
static const double FULL_SHRINKAGE = 5;
static const double SHORT_GROWTH = 4;
static const double FAILURE_GROWTH = 100;
/* The damping that holds an unknown on its bound, against scaled equations of size 1. */
static const double HOLDING = 1e3;
/* A search that gets this short has failed. */
static const double LEAST_STEP = 1e-8;

/* An unknown that the merit presses against its bound is held there by heavy damping, so that the projection
 * does not spoil the step. */
static void damp(const gnep_system *system, const gnep_equations *equations, const double *gradient,
                 double mu, double *damping) {
  for (int i = 0; i < system->size; i++) {
    bool held = system->z[i] == (gradient[i] > 0 ? system->lower[i] : system->upper[i]);
    double unit = equations->scaled ? system->unit[i] : 1;
    damping[i] = (held ? HOLDING * sqrt(1 + mu) : sqrt(mu)) / unit;
  }
}

/* The factor after a step of length t, which is 0 if the search failed. */
static double adapt(double factor, double t, bool improved) {
  if (t == 1 && improved)
    return gnep_max(factor / FULL_SHRINKAGE, LEAST_FACTOR);
  return factor * (t > 0 ? SHORT_GROWTH : FAILURE_GROWTH);
}

void gnep_levenberg_marquardt(gnep_run *run) {
  gnep_system *system = run->system;
  const double *setting =
      run->settings ? run->settings : gnep_method_defaults(run->pool, &gnep_levenberg_marquardt_method);
  gnep_equations equations =
      gnep_equations_new(run->pool, system, (gnep_phi_kind)setting[PHI], setting[SCALE]);
  double *z = run->z, *direction = gnep_run_vector(run), *next = gnep_run_vector(run);
  double *gradient = gnep_run_vector(run), *damping = gnep_run_vector(run);
  gnep_projected_path path = {system, &equations, z, direction, next};
  gnep_history history = {0};
  gnep_pace pace = {0};
  bool adaptive = setting[MU] == ADAPTIVE;
  double factor = adaptive ? FIRST_FACTOR : 1;

  run->own_rule = setting[STOP];
  gnep_clip_to_bounds(system, z);
  while (gnep_run_continue(run, z)) {
    double merit = gnep_equations_compute(&equations, system), t = 0;
    if (gnep_run_meets_rule(run, sqrt(2 * merit), setting[EPSILON]))
      return;
    gnep_system_linearize(system);
    gnep_equations_gradient(&equations, system, next, gradient);
    damp(system, &equations, gradient, factor * sqrt(2 * merit), damping);
    for (int i = 0; i < system->size; i++)
      direction[i] = -equations.value[i];
    if (gnep_system_least_squares(system, equations.d1, equations.d2, damping, direction)) {
      gnep_line line = {gnep_projected_merit,
                        &path,
                        merit,
                        gnep_dot(gradient, direction, system->size),
                        merit,
                        1,
                        LEAST_STEP};
      t = gnep_backtrack(&line, (gnep_backtrack_kind)setting[GLOBAL]);
    }
    double after = t > 0 ? gnep_dot(equations.value, equations.value, system->size) / 2 : merit;
    gnep_history_add(&history, merit, after);
    if (adaptive)
      factor = adapt(factor, t, after < merit);
    bool stuck = gnep_pace_is_lost(&pace, run->residual, 2 * PATIENCE) || history.since_best > PATIENCE;
    bool hopeless = factor > MOST_FACTOR || (!run->own_rule && stuck);
    if (adaptive ? hopeless : t == 0) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
    if (t > 0)
      gnep_copy(z, next, system->size);
  }
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, GNEP_POLISH_STEPS);
}

const gnep_method gnep_levenberg_marquardt_method = {
    .name = "levenberg-marquardt",
    .summary = "damped least-squares steps; needs no regular Jacobian, so it suits continua of equilibria",
    .accepts = "any smooth game",
    GNEP_SETTINGS(settings),
    .max_iterations = 500,
    .iterate = gnep_levenberg_marquardt};

/* Games whose slopes are infinite or undefined on a bound, as under roots, logarithms and CES aggregates.
 *
 * A step that lands on such a bound is lost, so an equilibrium on it or close to it is never reached. Here
 * those bounds are moved inward by a margin, and the solution is followed as the margin shrinks to a hair. */
#include "runtime/base/numeric.h"
#include "runtime/solve/task.h"
#include "runtime/system/undefined.h"

#include <float.h>

enum { MOST_STAGES = 60, STAGE_ITERATIONS = 60 };
static const double FIRST_MARGIN = 1e-3; /* of a variable's unit */
static const double FIRST_RATIO = 1e-3, SLOWEST_RATIO = 0.3, FASTEST_RATIO = 1e-24;

typedef struct {
  int variable;
  double sign, bound; /* the gap is sign * (z - bound) */
  double unit;
  double elasticity; /* of the gap with respect to the margin, as last seen */
} steep_bound;

typedef GNEP_VECTOR(steep_bound) steep_bounds;

/* By node: whether it feeds a term that is not finite, or has no finite slope, at x. */
static bool *feeds_undefined(gnep_pool *pool, const gnep_game *game, const double *x) {
  gnep_values values = gnep_values_new(pool, game);
  bool *feeds = GNEP_NEW(pool, bool, gnep_game_nodes(game));
  gnep_values_compute(&values, game, x);
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    bool undefined =
        !isfinite(values.term[t]) || !gnep_all_finite(values.gradient + term.slot, term.pattern->leaves);
    for (int k = 0; k < term.pattern->leaves; k++)
      undefined &= isfinite(values.node[term.leaf[k]]) != 0;
    for (int k = 0; k < term.pattern->leaves; k++)
      feeds[term.leaf[k]] |= undefined || feeds[term.row];
  }
  return feeds;
}

/* Tries all variables on their lower bounds, and all on their upper ones. */
static steep_bounds find_steep_bounds(gnep_pool *pool, gnep_system *system, const double *z) {
  steep_bounds found = {0};
  gnep_system_measure(system, z);
  for (int sign = 1; sign >= -1; sign -= 2) {
    gnep_pool *scratch = gnep_pool_new(pool);
    const double *bound = sign > 0 ? system->lower : system->upper;
    double *corner = GNEP_COPY(scratch, z, system->variables);
    for (int j = 0; j < system->variables; j++)
      corner[j] = isfinite(bound[j]) ? bound[j] : z[j];
    const bool *steep = feeds_undefined(scratch, system->game, corner);
    for (int j = 0; j < system->variables; j++) {
      double unit = gnep_min(system->unit[j], system->upper[j] - system->lower[j]);
      if (steep[j] && isfinite(bound[j]) && unit > 0)
        GNEP_PUSH(pool, found, (steep_bound){j, sign, bound[j], unit, 0});
    }
    gnep_pool_free(scratch);
  }
  return found;
}

static double margin_of(const steep_bound *steep, double share) {
  return gnep_max(share * steep->unit, gnep_least_margin(steep->bound));
}

static double gap_of(const steep_bound *steep, const double *z) {
  return steep->sign * (z[steep->variable] - steep->bound);
}

static double *side_of(const gnep_system *system, const steep_bound *steep) {
  return (steep->sign > 0 ? system->lower : system->upper) + steep->variable;
}

static bool solve_within(gnep_run *run, const steep_bounds *all, double share, double *z) {
  void (*const methods[])(gnep_run *) = {gnep_projected_newton, gnep_interior_point};
  gnep_system *system = run->system;
  for (const steep_bound *steep = all->at; steep < GNEP_PAST(*all); steep++)
    *side_of(system, steep) = steep->bound + steep->sign * margin_of(steep, share);
  gnep_system_forget(system);
  gnep_clip_to_bounds(system, z);
  bool solved = false;
  for (int m = 0; m < GNEP_LENGTH(methods) && !solved && run->iterations < run->max_iterations; m++) {
    int left = run->max_iterations - run->iterations;
    gnep_run stage = {.pool = run->pool,
                      .system = system,
                      .control = run->control,
                      .tolerance = run->tolerance,
                      .max_iterations = left < STAGE_ITERATIONS ? left : STAGE_ITERATIONS};
    stage.z = z;
    gnep_run_method(&stage, methods[m]);
    run->iterations += stage.iterations;
    solved = stage.end == GNEP_END_STATIONARY;
  }
  for (const steep_bound *steep = all->at; steep < GNEP_PAST(*all); steep++)
    *side_of(system, steep) = steep->bound;
  gnep_system_forget(system);
  return solved;
}

/* Takes note of how the gaps followed the margin from `before` to z. Returns whether a margin that can still
 * shrink holds a variable back. */
static bool observe(steep_bounds *all, const double *before, const double *z, double share, double ratio) {
  const double unmoved = 0.05; /* an elasticity below this is noise */
  const double on_it = 1.01;   /* of the margin, as nearly as a stage is solved */
  bool held = false;
  for (steep_bound *steep = all->at; steep < GNEP_PAST(*all); steep++) {
    double margin = margin_of(steep, share);
    bool on_margin = gap_of(steep, z) <= on_it * margin + DBL_EPSILON * fabs(steep->bound);
    double elasticity = ratio < 1 ? log(gap_of(steep, z) / gap_of(steep, before)) / log(ratio) : 0;
    steep->elasticity = on_margin ? 1 : elasticity;
    if (!(steep->elasticity > unmoved))
      steep->elasticity = 0;
    held |= on_margin && margin > gnep_least_margin(steep->bound);
  }
  return held;
}

static void predict(const steep_bounds *all, double ratio, double *z) {
  for (const steep_bound *steep = all->at; steep < GNEP_PAST(*all); steep++)
    if (steep->elasticity > 0)
      z[steep->variable] = steep->bound + steep->sign * gap_of(steep, z) * pow(ratio, steep->elasticity);
}

/* The bound itself reads better than a hair, where the game is defined on it. */
static void land_if_defined(gnep_run *run, const steep_bounds *all) {
  double *landed = GNEP_COPY(run->pool, run->z, run->system->size);
  for (const steep_bound *steep = all->at; steep < GNEP_PAST(*all); steep++)
    if (gnep_is_on_bound(landed[steep->variable], steep->bound))
      landed[steep->variable] = steep->bound;
  if (gnep_conditions_hold(gnep_judge(run->pool, run->system, landed, run->tolerance)))
    gnep_copy(run->z, landed, run->system->size);
}

static void iterate(gnep_run *run) {
  int size = run->system->size;
  steep_bounds all = find_steep_bounds(run->pool, run->system, run->z);
  double *trial = gnep_run_vector(run);
  double share = FIRST_MARGIN;
  double ratio = FIRST_RATIO;
  bool held = solve_within(run, &all, share, run->z) && observe(&all, run->z, run->z, share, 1);
  for (int stage = 0; held && stage < MOST_STAGES && ratio <= SLOWEST_RATIO; stage++) {
    gnep_copy(trial, run->z, size);
    predict(&all, ratio, trial);
    if (!solve_within(run, &all, share * ratio, trial)) {
      ratio = sqrt(ratio);
      continue;
    }
    share *= ratio;
    held = observe(&all, run->z, trial, share, ratio);
    gnep_copy(run->z, trial, size);
    ratio = gnep_max(ratio * ratio, FASTEST_RATIO);
  }
  land_if_defined(run, &all);
  if (gnep_run_continue(run, run->z))
    gnep_run_stop(run, GNEP_END_STALLED);
}

const gnep_method gnep_margins_method = {.name = "margins", .iterate = iterate};

bool gnep_has_steep_bounds(gnep_pool *pool, gnep_system *system, const double *z) {
  gnep_pool *scratch = gnep_pool_new(pool);
  bool any = find_steep_bounds(scratch, system, z).count > 0;
  gnep_pool_free(scratch);
  return any;
}

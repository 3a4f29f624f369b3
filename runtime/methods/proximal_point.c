/* Proximal steps: solve  F(z) + sigma D (z - centre)  in place of F, then move the centre there. D is the
 * system's scaling, so sigma = 1 outweighs the Jacobian and makes the subproblem monotone.
 *
 * As a method, the steps follow the players' gradients, also uphill in any merit function, which leads out of
 * its false minima. For a single player they go downhill in the objective, which makes a local minimiser. */
#include "runtime/base/numeric.h"
#include "runtime/kit/line_search.h"
#include "runtime/methods/registry.h"

/* A step that needs more iterations is tried again with a larger sigma. */
enum { STEP_ITERATIONS = 30 };
/* Steps in which the residual must halve. On the way out of a false minimum it first grows. */
enum { PATIENCE = 60 };
/* Beyond this sigma a step hardly moves. */
static const double HOPELESS = 1e4;
/* The method's sigma grows after a failed step, and shrinks after a good one until it is as good as none. */
static const double GROWTH = 6;
static const double SHRINKAGE = 2.5;
static const double LEAST_SIGMA = 1e-10;
/* A step is solved to this share of the residual; no finer than FINEST_SHARE of the tolerance, and no laxer
 * than LAXEST. */
static const double STEP_SHARE = 1e-3;
static const double FINEST_SHARE = 0.1;
static const double LAXEST = 1e-5;

typedef struct {
  gnep_pool *pool;
  gnep_control *control;
  gnep_system *system;
  double *weight, *next;
  double tolerance;
  double on_multipliers; /* their share of the proximal term: 0 or 1 */
} stepper;

static bool proximal_step(const stepper *from, const double *centre, double sigma,
                          void (*inner)(gnep_run *)) {
  gnep_system *system = from->system;
  gnep_system_measure(system, centre);
  for (int i = 0; i < system->size; i++)
    from->weight[i] =
        (i < system->variables ? 1 : from->on_multipliers) * sigma * system->norm[i] / system->unit[i];
  gnep_copy(from->next, centre, system->size);
  system->proximal = from->weight;
  system->centre = centre;
  gnep_system_forget(system);
  gnep_end end =
      gnep_run_inner(from->pool, from->control, system, inner, from->tolerance, STEP_ITERATIONS, from->next);
  system->proximal = system->centre = NULL;
  gnep_system_forget(system);
  return end == GNEP_END_STATIONARY;
}

void gnep_proximal_point(gnep_run *run) {
  stepper from = {.pool = run->pool,
                  .control = run->control,
                  .system = run->system,
                  .weight = gnep_run_vector(run),
                  .next = gnep_run_vector(run),
                  .on_multipliers = 1};
  double sigma = 1;
  gnep_pace pace = {0};
  gnep_clip_to_bounds(run->system, run->z);
  while (gnep_run_continue(run, run->z)) {
    if (gnep_pace_is_lost(&pace, run->residual, PATIENCE)) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
    from.tolerance = gnep_clip(STEP_SHARE * run->residual, FINEST_SHARE * run->tolerance, LAXEST);
    while (!proximal_step(&from, run->z, sigma, gnep_projected_newton)) {
      sigma *= GROWTH;
      if (sigma > HOPELESS || gnep_halted(run->control)) {
        gnep_run_stop(run, GNEP_END_STALLED);
        return;
      }
    }
    sigma = gnep_max(sigma / SHRINKAGE, LEAST_SIGMA);
    gnep_copy(run->z, from.next, run->system->size);
  }
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, GNEP_POLISH_STEPS);
}

const gnep_method gnep_proximal_point_method = {
    .name = "proximal-point",
    .summary = "a sequence of regularised games; leaves the false minima in which merit functions get caught",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_proximal_point};

/* The descent's sigma shrinks after a step that lowers the cost, and otherwise grows: fastest while no
 * feasible point is known. */
static const double DESCENT_FIRST_SIGMA = 0.5;
static const double DESCENT_LEAST_SIGMA = 1e-12;
static const double DESCENT_SHRINKAGE = 12;
static const double DESCENT_GROWTH = 8;
static const double INFEASIBLE_GROWTH = 100;
enum { DESCENT_STEPS = 60 };
/* Residuals: of each step; at a minimum; and at one whose cost no longer falls beyond rounding. */
static const double DESCENT_STEP_TOLERANCE = 1e-9;
static const double AT_MINIMUM = 1e-11;
static const double NEAR_MINIMUM = 1e-7;
/* A cost is unbounded if, at FAR times the start's size, a doubling still gains this share of the first
 * step's gain. */
static const double FAR = 1e12;
static const double LASTING_GAIN = 0.01;

/* The objective at z; infinite if z is undefined or breaks a constraint. */
static double feasible_cost(gnep_system *system, const double *z, double *rounding) {
  if (isinf(gnep_system_measure(system, z)) || !gnep_meets_constraints(system))
    return INFINITY;
  double cost = system->values.node[system->game->objective.at[0]];
  *rounding = GNEP_COST_ROUNDING * fabs(cost);
  for (int j = 0; j < system->variables; j++)
    *rounding += GNEP_COST_ROUNDING * system->magnitude[j] * fabs(z[j]);
  return cost;
}

/* Whether, far out, a further doubling of z would still gain about as much as the first step did: log(x)
 * does, and 1 / x does not. */
static bool slope_persists(const stepper *from, const double *z, double first_gain) {
  gnep_system *system = from->system;
  gnep_fill(from->weight, 0, system->size); /* without multipliers, F is the objective's gradient */
  gnep_copy(from->weight, z, system->variables);
  /* A vast multiplier inflates the scaling, which can hide a broken constraint. */
  bool feasible = feasible_cost(system, from->weight, &(double){0}) < INFINITY;
  double gain = -gnep_dot(system->F, z, system->variables);
  gnep_system_measure(system, z);
  return feasible && gain > LASTING_GAIN * first_gain;
}

/* Doubles the step from z to `next` while that pays, which soon shows a slope without end. Returns the cost
 * reached. */
static double extrapolate(const stepper *from, const double *z, double cost, double far, double *rounding) {
  gnep_system *system = from->system;
  double *trial = from->weight;
  while (gnep_norm(from->next, system->variables) <= far) {
    gnep_copy(trial, from->next, system->size);
    for (int j = 0; j < system->variables; j++)
      trial[j] = gnep_clip(2 * trial[j] - z[j], system->lower[j], system->upper[j]);
    double further =
        gnep_system_evaluate(system, trial) ? system->values.node[system->game->objective.at[0]] : INFINITY;
    if (!(further < cost - *rounding) || isinf(feasible_cost(system, trial, &(double){0})))
      break;
    gnep_copy(from->next, trial, system->variables);
    cost = further;
  }
  return feasible_cost(system, from->next, rounding);
}

gnep_end gnep_descend(gnep_pool *pool, gnep_control *control, gnep_system *system, double *z) {
  gnep_pool *scratch = gnep_pool_new(pool);
  stepper from = {scratch,
                  control,
                  system,
                  GNEP_NEW(scratch, double, system->size),
                  GNEP_NEW(scratch, double, system->size),
                  DESCENT_STEP_TOLERANCE,
                  0};
  gnep_clip_to_bounds(system, z);
  double rounding = 0;
  double cost = feasible_cost(system, z, &rounding);
  double sigma = DESCENT_FIRST_SIGMA;
  double first_gain = 0;
  double far = FAR * (1 + gnep_norm(z, system->variables) + gnep_norm(system->unit, system->variables));
  gnep_end end = GNEP_END_STALLED;
  bool defined = system->defined;
  for (int step = 0; defined && step < DESCENT_STEPS && sigma < HOPELESS && end == GNEP_END_STALLED &&
                     !gnep_halted(control);
       step++) {
    bool solved = proximal_step(&from, z, sigma, gnep_projected_newton) ||
                  (system->multipliers && proximal_step(&from, z, sigma, gnep_interior_point));
    double next_cost = solved ? feasible_cost(system, from.next, &rounding) : INFINITY;
    double gain = cost - next_cost;
    if (!(gain >= -rounding)) {
      sigma *= isinf(cost) ? INFEASIBLE_GROWTH : DESCENT_GROWTH;
      continue;
    }
    if (first_gain <= 0 && !isinf(gain))
      first_gain = gain;
    if (gain > rounding && gain < INFINITY)
      next_cost = extrapolate(&from, z, next_cost, far, &rounding);
    gain = cost - next_cost;
    cost = next_cost;
    gnep_copy(z, from.next, system->size);
    sigma = gnep_max(sigma / DESCENT_SHRINKAGE, DESCENT_LEAST_SIGMA);
    if (gnep_norm(z, system->variables) > far && slope_persists(&from, z, first_gain))
      end = GNEP_END_UNBOUNDED;
    else if (gnep_system_residual(system) <= AT_MINIMUM ||
             (gain <= rounding && gnep_system_residual(system) <= NEAR_MINIMUM))
      end = GNEP_END_STATIONARY;
  }
  gnep_pool_free(scratch);
  return isinf(cost) ? GNEP_END_INFEASIBLE : end;
}

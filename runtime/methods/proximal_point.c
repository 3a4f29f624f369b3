/* Proximal steps: solve  F(z) + sigma D (z - centre)  in place of F, then move the centre there. D is the
 * system's scaling, so sigma = 1 outweighs the Jacobian and makes the subproblem monotone.
 *
 * As a method, the steps follow the players' gradients, also uphill in any merit function, which leads out of
 * its false minima. For a single player they go downhill in the objective, which makes a local minimiser. */
#include "runtime/base/numeric.h"
#include "runtime/methods/registry.h"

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
  gnep_system_judge(system, centre);
  for (int i = 0; i < system->size; i++)
    from->weight[i] =
        (i < system->variables ? 1 : from->on_multipliers) * sigma * system->norm[i] / system->unit[i];
  gnep_copy(from->next, centre, system->size);
  system->proximal = from->weight, system->centre = centre;
  gnep_system_forget(system);
  gnep_end end = gnep_run_inner(from->pool, from->control, system, inner, from->tolerance, 30, from->next);
  system->proximal = system->centre = NULL;
  gnep_system_forget(system);
  return end == GNEP_END_STATIONARY;
}

void gnep_proximal_point(gnep_run *run) {
  stepper from = {run->pool, run->control, run->system, gnep_run_vector(run), gnep_run_vector(run), 1e-7, 1};
  double sigma = 1;
  gnep_clip_to_bounds(run->system, run->z);
  while (gnep_run_continue(run, run->z)) {
    from.tolerance = gnep_clip(1e-3 * run->residual, 0.1 * run->tolerance, 1e-5);
    while (!proximal_step(&from, run->z, sigma, gnep_projected_newton)) {
      sigma *= 6;
      if (sigma > 1e4 || gnep_halted(run->control)) {
        gnep_run_stop(run, GNEP_END_STALLED);
        return;
      }
    }
    sigma = gnep_max(sigma / 2.5, 1e-10);
    gnep_copy(run->z, from.next, run->system->size);
  }
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, 3);
}

const gnep_method gnep_proximal_point_method = {
    .name = "proximal-point",
    .summary = "a sequence of regularised games; leaves the false minima in which merit functions get caught",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_proximal_point};

/* The objective at z; infinite if z is undefined or breaks a constraint. */
static double feasible_cost(gnep_system *system, const double *z, double *rounding) {
  if (isinf(gnep_system_judge(system, z)))
    return INFINITY;
  for (int i = system->variables; i < system->size; i++)
    if ((isinf(system->lower[i]) ? fabs(system->F[i]) : -system->F[i]) > 1e-9 * system->norm[i])
      return INFINITY;
  double cost = system->values.node[system->game->objective.at[0]];
  *rounding = 1e-14 * fabs(cost);
  for (int j = 0; j < system->variables; j++)
    *rounding += 1e-14 * system->magnitude[j] * fabs(z[j]);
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
  gnep_system_judge(system, z);
  return feasible && gain > 0.01 * first_gain;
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
                  1e-9,
                  0};
  gnep_clip_to_bounds(system, z);
  double rounding = 0, cost = feasible_cost(system, z, &rounding), sigma = 0.5, first_gain = 0;
  double far = 1e12 * (1 + gnep_norm(z, system->variables) + gnep_norm(system->unit, system->variables));
  gnep_end end = GNEP_END_STALLED;
  bool defined = system->defined;
  for (int step = 0; defined && step < 60 && sigma < 1e4 && end == GNEP_END_STALLED && !gnep_halted(control);
       step++) {
    bool solved = proximal_step(&from, z, sigma, gnep_projected_newton) ||
                  (system->multipliers && proximal_step(&from, z, sigma, gnep_interior_point));
    double next_cost = solved ? feasible_cost(system, from.next, &rounding) : INFINITY,
           gain = cost - next_cost;
    if (!(gain >= -rounding)) {
      sigma *= isinf(cost) ? 100 : 8;
      continue;
    }
    first_gain = first_gain > 0 || isinf(gain) ? first_gain : gain;
    next_cost =
        gain > rounding && gain < INFINITY ? extrapolate(&from, z, next_cost, far, &rounding) : next_cost;
    gain = cost - next_cost, cost = next_cost;
    gnep_copy(z, from.next, system->size);
    sigma = gnep_max(sigma / 12, 1e-12);
    if (gnep_norm(z, system->variables) > far && slope_persists(&from, z, first_gain))
      end = GNEP_END_UNBOUNDED;
    else if (gnep_system_residual(system) <= 1e-11 ||
             (gain <= rounding && gnep_system_residual(system) <= 1e-7))
      end = GNEP_END_STATIONARY;
  }
  gnep_pool_free(scratch);
  return isinf(cost) ? GNEP_END_INFEASIBLE : end;
}

/* The bookkeeping of a run. */
#include "runtime/kit/run.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

/* The host is offered this often to cancel, so that a person notices no delay. */
static const double SECONDS_BETWEEN_CALLS = 0.02;
/* Iterations after which the scaling is renewed although the point has hardly moved. */
enum { RESCALE_EVERY = 16 };
/* Growth from the start that no choice of units explains, and that is still far from overflow. */
static const double DIVERGED = 1e40;
/* A subproblem's error must not show in the run's residual, but it cannot go below rounding. */
static const double INNER_SHARE = 1e-2;
static const double LEAST_INNER_TOLERANCE = 1e-13;
/* About one unit in the last place. Polishing aims no lower than this times sqrt(size + FEWEST_TERMS). */
static const double ROUNDING = 2e-16;
static const double FEWEST_TERMS = 4;
/* A polishing step's proximal term, as a share of the residual, so that convergence stays quadratic. */
static const double POLISH_SHIFT = 1e-3;
/* Within the tolerance, polishing ends at a step that leaves more than this share of the residual. */
static const double SLOW_POLISH = 0.1;

static void tell(gnep_control *control, int iteration, const double *z) {
  control->last_call = gnep_seconds();
  if (control->observe(control->context, control->stage, iteration, control->last_residual, z))
    control->halt = GNEP_END_INTERRUPTED;
}

bool gnep_halted(gnep_control *control) {
  if (control->halt || (!control->observe && isinf(control->deadline)))
    return control->halt;
  double now = gnep_seconds();
  if (now >= control->deadline)
    control->halt = GNEP_END_LIMIT;
  else if (control->observe && pthread_equal(control->caller, pthread_self()) &&
           now > control->last_call + SECONDS_BETWEEN_CALLS)
    tell(control, -1, NULL);
  return control->halt;
}

double *gnep_run_vector(const gnep_run *run) {
  return GNEP_NEW(run->pool, double, run->system->size);
}

double gnep_run_inner_tolerance(const gnep_run *run) {
  return gnep_clip(INNER_SHARE * run->tolerance, LEAST_INNER_TOLERANCE, GNEP_INNER_TOLERANCE);
}

void gnep_run_count(gnep_run *run, const char *name, double added) {
  for (gnep_counter *counter = run->counters; counter < run->counters + GNEP_MOST_COUNTERS; counter++)
    if (!counter->name || !strcmp(counter->name, name)) {
      *counter = (gnep_counter){name, counter->value + added};
      return;
    }
}

static double largest_entry(void *z, int from, int to) {
  double largest = 0;
  for (int i = from; i < to; i++)
    largest = gnep_max(largest, fabs(((const double *)z)[i]));
  return largest;
}

static double squared_move(void *context, int from, int to) {
  const gnep_run *run = context;
  double sum = 0;
  for (int i = from; i < to; i++) {
    double move = (run->system->z[i] - run->scaled_at[i]) / run->system->unit[i];
    sum += move * move;
  }
  return sum;
}

/* Whether the point has gone a fair part of a unit from where it was scaled. In a large game a few unknowns
 * always have, so it takes more of them, or a longer way. */
static bool has_moved(gnep_run *run) {
  const double fair_part = 0.3;
  const double large = 1000; /* unknowns */
  const gnep_system *system = run->system;
  if (system->size > large)
    return gnep_parallel_sum(system->values.threads, system->size, squared_move, run) >
           fair_part * fair_part * system->size;
  for (int i = 0; i < system->size; i++)
    if (fabs(system->z[i] - run->scaled_at[i]) > fair_part * system->unit[i])
      return true;
  return false;
}

/* Rescaling costs about as much as a Jacobian, so it waits until the point has moved or seems to be a
 * solution. */
static double measure(gnep_run *run, const double *z) {
  gnep_system *system = run->system;
  if (!gnep_system_evaluate(system, z))
    return INFINITY;
  bool due = run->iterations % RESCALE_EVERY == 0 || has_moved(run);
  double residual = due ? 0 : gnep_system_residual(system);
  if (residual > run->tolerance)
    return residual;
  gnep_copy(run->scaled_at, z, system->size);
  return gnep_system_measure(system, z);
}

static void announce(gnep_run *run, const char *stage, int iteration, const double *z) {
  if (!run->stage || !run->control->observe)
    return;
  run->control->stage = stage;
  run->control->last_residual = run->residual;
  tell(run->control, iteration, z);
}

bool gnep_run_continue(gnep_run *run, const double *z) {
  int size = run->system->size;
  double largest = gnep_parallel_max(run->system->values.threads, size, largest_entry, (void *)z);
  run->iterations += run->begun;
  run->residual = measure(run, z);
  if (!run->begun || run->residual < (run->own_rule ? INFINITY : run->best_residual)) {
    run->best_residual = run->residual;
    gnep_parallel_copy(run->system->values.threads, run->best, z, size);
  }
  run->start_size = run->begun ? run->start_size : 1 + largest;
  run->begun = true;
  announce(run, run->stage, run->iterations, z);

  if (run->residual <= run->tolerance && !run->own_rule)
    run->end = GNEP_END_STATIONARY;
  else if (!(largest < DIVERGED * run->start_size))
    run->end = GNEP_END_DIVERGED;
  else if (!run->system->defined)
    run->end = GNEP_END_UNDEFINED;
  else if (gnep_halted(run->control))
    run->end = (gnep_end)run->control->halt;
  else if (run->iterations >= run->max_iterations)
    run->end = GNEP_END_LIMIT;
  else
    return true;
  return false;
}

void gnep_run_stop(gnep_run *run, gnep_end end) {
  run->end = end;
}

bool gnep_active_set_step(gnep_system *system, double shift, double *d1, double *d2, double *next) {
  for (int i = 0; i < system->size; i++) {
    next[i] = -gnep_system_error(system, i);
    bool inside = next[i] == -system->F[i] / system->norm[i] && system->lower[i] < system->upper[i];
    d1[i] = (inside ? shift : 1) / system->unit[i];
    d2[i] = inside ? 1 / system->norm[i] : 0;
  }
  gnep_system_linearize(system);
  if (!gnep_system_solve_once(system, d1, d2, next))
    return false;
  for (int i = 0; i < system->size; i++) {
    bool pushed_down = system->F[i] / system->norm[i] > gnep_system_error(system, i);
    double bound = pushed_down ? system->lower[i] : system->upper[i];
    next[i] = d2[i] > 0 ? system->z[i] + next[i] : bound;
  }
  return true;
}

bool gnep_run_offer(gnep_run *run, const double *z) {
  double residual = gnep_system_measure(run->system, z);
  if (!(residual <= run->tolerance))
    return false;
  run->residual = residual;
  run->best_residual = residual;
  run->end = GNEP_END_STATIONARY;
  gnep_copy(run->best, z, run->system->size);
  announce(run, "polish", ++run->polish_iterations, z);
  return true;
}

void gnep_run_polish(gnep_run *run, int steps) {
  gnep_system *system = run->system;
  double *d1 = gnep_run_vector(run), *d2 = gnep_run_vector(run), *next = gnep_run_vector(run);
  const double rounding = ROUNDING * sqrt(system->size + FEWEST_TERMS);
  run->best_residual = gnep_system_measure(system, run->best);
  for (int step = 0; step < steps && run->best_residual > rounding && !gnep_halted(run->control); step++) {
    double before = run->best_residual;
    if (!gnep_active_set_step(system, gnep_max(POLISH_SHIFT * before, GNEP_LEAST_SHIFT), d1, d2, next))
      break;
    gnep_clip_to_bounds(system, next);
    gnep_system_evaluate(system, next);
    run->residual = gnep_system_measure(system, next);
    if (!(run->residual < before))
      break;
    run->best_residual = run->residual;
    gnep_copy(run->best, next, system->size);
    announce(run, "polish", ++run->polish_iterations, next);
    if (run->residual <= GNEP_POLISHED * run->tolerance ||
        (run->residual <= run->tolerance && run->residual > SLOW_POLISH * before))
      break;
  }
}

void gnep_run_method(gnep_run *run, void (*iterate)(gnep_run *)) {
  gnep_pool *parent = run->pool;
  int size = run->system->size;
  run->pool = gnep_pool_new(parent);
  run->best = GNEP_COPY(run->pool, run->z, size);
  run->scaled_at = gnep_run_vector(run);
  run->end = GNEP_END_STALLED;
  iterate(run);
  if (run->end == GNEP_END_UNDEFINED && run->stage)
    run->last = GNEP_COPY(parent, run->system->z, size);
  gnep_copy(run->z, run->best, size);
  gnep_pool_free(run->pool);
  run->pool = parent;
  if (run->stage)
    gnep_system_rest(run->system);
  run->residual = gnep_system_measure(run->system, run->z);
  if (run->residual <= run->tolerance)
    run->end = GNEP_END_STATIONARY;
  else if (run->end == GNEP_END_STATIONARY)
    run->end = GNEP_END_INACCURATE;
}

gnep_end gnep_run_inner(gnep_pool *pool, gnep_control *control, gnep_system *system,
                        void (*iterate)(gnep_run *), double tolerance, int max_iterations, double *z) {
  gnep_run run = {.pool = pool,
                  .system = system,
                  .control = control,
                  .tolerance = tolerance,
                  .max_iterations = max_iterations};
  run.z = z;
  gnep_run_method(&run, iterate);
  return run.end;
}

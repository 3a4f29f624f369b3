#include "runtime/solve/on_kinks.h"

#include "runtime/base/numeric.h"
#include "runtime/solve/finish.h"

/* Shows the host the written point. */
typedef struct {
  gnep_control *outer;
  const gnep_lifting *lifting;
  double *z;
} relay;

static bool relay_progress(void *context, const char *stage, int iteration, double residual,
                           const double *z) {
  const relay *self = context;
  for (int i = 0; z && i < self->lifting->written->size; i++)
    self->z[i] = z[self->lifting->place[i]];
  return self->outer->observe(self->outer->context, stage, iteration, residual, z ? self->z : NULL) ||
         self->outer->halt;
}

bool gnep_run_lifted(gnep_run *run, const gnep_method *method, int piece) {
  gnep_system *written = run->system;
  gnep_pool *scratch = gnep_pool_new(run->pool);
  gnep_system_evaluate(written, run->z);
  gnep_lifting *lifting =
      piece == GNEP_BLENDED ? gnep_lifting_of(written) : gnep_lifting_new(scratch, written, piece);
  gnep_system *system = lifting->system;
  gnep_fill(lifting->z + written->variables, 0.5, system->variables - written->variables);
  gnep_raise(scratch, lifting, run->z, run->tolerance);
  if (method->refuse && method->refuse(scratch, system, run->settings)) {
    gnep_pool_free(scratch);
    return false;
  }
  gnep_control control = *run->control;
  control.observe = run->control->observe ? relay_progress : NULL;
  control.context = &(relay){run->control, lifting, GNEP_NEW(scratch, double, written->size)};
  gnep_run lifted = *run;
  lifted.system = system;
  lifted.control = &control;
  lifted.z = GNEP_COPY(scratch, lifting->z, system->size);
  lifted.bound_multipliers[0] = lifted.bound_multipliers[1] = NULL;
  gnep_system_reset_pivots(system);
  system->evaluations = system->linearizations = 0;
  gnep_run_method(&lifted, method->iterate);
  gnep_finish_run(&lifted);
  gnep_copy(lifting->z, lifted.z, system->size);
  if (lifted.end == GNEP_END_STATIONARY && piece != GNEP_BLENDED)
    gnep_keep_to_piece(lifting, &control);
  gnep_lower(lifting, run->z);
  written->evaluations += system->evaluations;
  written->linearizations += system->linearizations;
  if (control.halt && !run->control->halt)
    run->control->halt = control.halt;
  run->end = lifted.end == GNEP_END_UNDEFINED ? GNEP_END_STALLED : lifted.end;
  run->residual = lifted.residual;
  run->iterations = lifted.iterations;
  run->polish_iterations = lifted.polish_iterations;
  memcpy(run->counters, lifted.counters, sizeof run->counters);
  gnep_pool_free(scratch);
  return true;
}

gnep_task *gnep_lift_task(const gnep_task *task) {
  gnep_task *lifted = GNEP_COPY(task->pool, task, 1);
  gnep_lifting *lifting = gnep_lifting_new(task->pool, task->system, GNEP_BLENDED);
  gnep_raise(task->pool, lifting, task->z, task->control->tolerance);
  lifted->system = lifting->system;
  lifted->z = lifting->z;
  return lifted;
}

gnep_task *gnep_lower_task(gnep_pool *pool, const gnep_task *lifted, const double *z, gnep_system *written) {
  gnep_task *task = GNEP_COPY(pool, lifted, 1);
  task->system =
      written ? written : gnep_system_new(pool, lifted->system->game->written, lifted->system->general);
  task->z = GNEP_NEW(pool, double, task->system->size);
  gnep_lifting *lifting = gnep_lifting_of(task->system);
  gnep_copy(lifting->z, z, lifting->system->size);
  gnep_lower(lifting, task->z);
  return task;
}

void gnep_solve_lifted_task(gnep_task *lifted) {
  gnep_pool *scratch = gnep_pool_new(lifted->pool);
  gnep_system *system = lifted->system;
  double *z = lifted->z;
  gnep_task *task = gnep_lower_task(scratch, lifted, z, NULL);
  gnep_task_solve(task);
  gnep_lifting *lifting = gnep_lifting_of(task->system);
  gnep_raise_fitted(scratch, lifting, task->z, task->control->tolerance, false);
  gnep_copy(z, lifting->z, system->size);
  *lifted = *task;
  lifted->system = system;
  lifted->z = z;
  gnep_pool_free(scratch);
  gnep_system_measure(system, z);
}

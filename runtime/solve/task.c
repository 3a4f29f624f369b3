#include "runtime/solve/task.h"

#include "runtime/base/numeric.h"

gnep_run gnep_task_attempt(gnep_task *task, const char *name, const gnep_method *method,
                           const double *settings, int max_iterations, double *z) {
  gnep_control *control = task->control;
  int left = control->max_iterations - task->iterations;
  gnep_run run = {.pool = task->pool,
                  .system = task->system,
                  .control = control,
                  .stage = method->name,
                  .settings = settings ? settings : gnep_method_defaults(task->pool, method),
                  .bound_multipliers = {task->bound_multipliers[0], task->bound_multipliers[1]},
                  .tolerance = control->tolerance,
                  .max_iterations =
                      control->max_iterations >= 0 && left < max_iterations ? left : max_iterations};
  run.z = z;
  gnep_run_method(&run, method->iterate);
  if (run.end != GNEP_END_STATIONARY && control->halt)
    run.end = (gnep_end)control->halt;
  task->iterations += run.iterations;
  task->polish_iterations += run.polish_iterations;
  GNEP_PUSH(task->pool, task->attempts, (gnep_attempt){name, run.end, run.iterations});
  return run;
}

gnep_findings gnep_task_certify(gnep_task *task, const double *z, bool descend) {
  double began = gnep_seconds();
  gnep_system_judge(task->system, z);
  gnep_findings findings = gnep_certify(task->pool, task->system, task->control, descend);
  task->certify_seconds += gnep_seconds() - began;
  return findings;
}

static void run_named_method(gnep_task *task) {
  const gnep_method *method = task->method;
  int limit = task->control->max_iterations >= 0 ? task->control->max_iterations : method->max_iterations;
  gnep_run run = gnep_task_attempt(task, method->name, method, task->settings, limit, task->z);
  memcpy(task->counters, run.counters, sizeof run.counters);
  task->end = run.end;
  if (run.end == GNEP_END_UNDEFINED) { /* the best point is defined, so the message is about the last one */
    gnep_system_evaluate(task->system, run.last);
    gnep_task_explain(task);
  } else if (run.end == GNEP_END_STATIONARY && task->control->certify) {
    task->findings = gnep_task_certify(task, task->z, false);
    task->end = task->findings.end;
  } else if (run.end == GNEP_END_STALLED) {
    gnep_task_is_infeasible(task, false);
  }
}

void gnep_task_solve(gnep_task *task) {
  gnep_system *system = task->system;
  task->findings = (gnep_findings){.player = -1};
  system->values.threads = task->control->threads;
  system->evaluations = system->linearizations = 0;
  gnep_system_forget(system);
  gnep_system_reset_pivots(system);
  if (!gnep_repair(task->pool, system, task->control, task->z))
    task->end = task->control->halt ? (gnep_end)task->control->halt : GNEP_END_UNDEFINED;
  else if (task->method->drive)
    task->method->drive(task);
  else
    run_named_method(task);
  task->evaluations = system->evaluations, task->linearizations = system->linearizations;
  task->residual = gnep_system_judge(system, task->z);
  gnep_task_explain(task);
}

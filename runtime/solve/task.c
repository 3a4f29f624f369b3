#include "runtime/solve/task.h"

#include "runtime/base/numeric.h"
#include "runtime/solve/equations.h"
#include "runtime/solve/finish.h"
#include "runtime/solve/on_kinks.h"
#include "runtime/solve/sharp.h"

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
  gnep_align_states(task->pool, task->system, control, z);
  bool lifts = task->piece != GNEP_BRANCH_BY_BRANCH && gnep_has_kinks(task->system->game);
  if (!lifts || !gnep_run_lifted(&run, method, task->piece))
    gnep_run_method(&run, method->iterate);
  gnep_finish_run(&run);
  if (run.end != GNEP_END_STATIONARY && control->halt)
    run.end = (gnep_end)control->halt;
  task->iterations += run.iterations;
  task->polish_iterations += run.polish_iterations;
  GNEP_PUSH(task->pool, task->attempts, (gnep_attempt){name, run.end, run.iterations});
  return run;
}

void gnep_task_rest(gnep_task *task, const double *z) {
  gnep_system *system = task->system;
  bool is_there = system->evaluated && !memcmp(z, system->z, (size_t)system->size * sizeof *z);
  if (is_there || !gnep_has_kinks(system->game)) {
    gnep_system_measure(system, z);
    return;
  }
  gnep_pool *scratch = gnep_pool_new(task->pool);
  gnep_judge(scratch, system, z, task->control->tolerance);
  gnep_pool_free(scratch);
}

static gnep_findings certify(gnep_task *task, const double *z) {
  double began = gnep_seconds();
  gnep_pool *scratch = gnep_pool_new(task->pool);
  gnep_judgement *judgement = gnep_judge(scratch, task->system, z, task->control->tolerance);
  bool may_conflict = gnep_hides_a_constant(judgement);
  gnep_findings findings = task->unheld ? gnep_certify_set_free(task, judgement)
                                        : gnep_certify(task->pool, judgement, task->control);
  gnep_pool_free(scratch);
  if (findings.recedes && task->method && !gnep_task_recedes_everywhere(task, &findings, z))
    findings = (gnep_findings){.end = GNEP_END_STALLED, .player = -1};
  if (findings.end == GNEP_END_EQUILIBRIUM && may_conflict && gnep_task_is_infeasible(task, false))
    findings = task->findings;
  gnep_task_rest(task, z);
  task->certify_seconds += gnep_seconds() - began;
  return findings;
}

gnep_findings gnep_task_certify(gnep_task *task, const double *z) {
  if (!task->system->game->written)
    return certify(task, z);
  gnep_pool *scratch = gnep_pool_new(task->pool);
  gnep_task *written = gnep_lower_task(scratch, task, z, NULL);
  gnep_findings findings = certify(written, written->z);
  task->certify_seconds = written->certify_seconds;
  gnep_pool_free(scratch);
  return findings;
}

/* A method first runs as its paper has it, branch by branch. If that fails on a game with kinks, and the
 * method takes the lifted game, it starts again on that. */
static gnep_run run_named(gnep_task *task, int limit) {
  const gnep_method *method = task->method;
  const double *start =
      GNEP_COPY(task->pool, task->z, gnep_has_kinks(task->system->game) ? task->system->size : 0);
  task->piece = GNEP_BRANCH_BY_BRANCH;
  gnep_run run = gnep_task_attempt(task, method->name, method, task->settings, limit, task->z);
  bool is_spent = task->control->halt || (task->control->max_iterations >= 0 && task->iterations >= limit);
  if (run.end == GNEP_END_STATIONARY || is_spent || !gnep_has_kinks(task->system->game) ||
      (method->refuse && method->refuse(task->pool, gnep_lifting_of(task->system)->system, task->settings)))
    return run;
  task->piece = GNEP_BLENDED;
  gnep_copy(task->z, start, task->system->size);
  return gnep_task_attempt(task, method->name, method, task->settings, limit, task->z);
}

static void run_named_method(gnep_task *task) {
  const gnep_method *method = task->method;
  int limit = task->control->max_iterations >= 0 ? task->control->max_iterations : method->max_iterations;
  gnep_run run = run_named(task, limit);
  memcpy(task->counters, run.counters, sizeof run.counters);
  task->end = run.end;
  task->residual = run.residual;
  if (run.end == GNEP_END_UNDEFINED) { /* the best point is defined, so the message is about the last one */
    gnep_system_evaluate(task->system, run.last);
    gnep_task_explain(task);
  } else if (run.end == GNEP_END_STATIONARY && task->control->certify) {
    task->findings = gnep_task_certify(task, task->z);
    task->end = task->findings.end;
  } else if (run.end == GNEP_END_STALLED) {
    gnep_task_is_infeasible(task, false);
  }
}

static bool is_halted(void *control) {
  return gnep_halted(control);
}

gnep_watch gnep_task_watch(const gnep_task *task) {
  return gnep_watch_set((gnep_watch){is_halted, task->control});
}

void gnep_task_solve(gnep_task *task) {
  if (task->system->game->written) {
    gnep_solve_lifted_task(task);
    return;
  }
  gnep_watch outer = gnep_task_watch(task);
  gnep_system *system = task->system;
  task->findings = (gnep_findings){.player = -1};
  task->piece = GNEP_BLENDED;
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
  task->evaluations = system->evaluations;
  task->linearizations = system->linearizations;
  if (task->end > GNEP_END_NOT_EQUILIBRIUM)
    task->residual = gnep_judged_residual(gnep_judge(task->pool, system, task->z, task->control->tolerance));
  gnep_task_rest(task, task->z);
  gnep_task_check_equations(task);
  gnep_task_explain(task);
  gnep_watch_set(outer);
}

#include "runtime/study/finding.h"

#include "runtime/base/numeric.h"
#include "runtime/solve/finish.h"

/* In units. Findings are sharpened, so their own errors are mostly far smaller. */
static const double SAME_POINT = 1e-6;

gnep_finding *gnep_finding_new(gnep_pool *pool, const gnep_task *task, double seconds) {
  gnep_system *system = task->system;
  pool = gnep_pool_new(pool);
  gnep_finding *finding = GNEP_NEW(pool, gnep_finding, 1);
  gnep_system_measure(system, task->z);
  *finding = (gnep_finding){pool, *task, GNEP_COPY(pool, system->unit, system->variables), seconds};
  /* Weights on kinks are no part of an equilibrium, so no difference in them is a distance. */
  int shown = gnep_game_shown(system->game);
  gnep_fill(finding->unit + shown, INFINITY, system->variables - shown);
  gnep_task *kept = &finding->task;
  kept->pool = pool;
  kept->z = GNEP_COPY(pool, task->z, system->size);
  kept->message = gnep_string_copy(pool, task->message ? task->message : "");
  kept->advice = gnep_string_copy(pool, task->advice ? task->advice : "");
  kept->attempts.at = GNEP_COPY(pool, task->attempts.at, task->attempts.count);
  if (task->leader_slopes)
    kept->leader_slopes = GNEP_COPY(pool, task->leader_slopes, gnep_game_led(system->game));
  if (task->findings.reply)
    kept->findings.reply = GNEP_COPY(pool, task->findings.reply, system->variables);
  if (task->findings.made && task->findings.player >= 0) {
    const int *first = system->game->first_variable.at + task->findings.player;
    kept->findings.deviation = GNEP_COPY(pool, task->findings.deviation, first[1] - first[0]);
  }
  return finding;
}

void gnep_judge_task(gnep_task *task) {
  task->findings = (gnep_findings){.player = -1};
  if (!gnep_end_is_solved(task->end))
    return;
  gnep_run run = {.pool = task->pool,
                  .system = task->system,
                  .control = task->control,
                  .tolerance = task->control->tolerance,
                  .z = task->z,
                  .end = GNEP_END_STATIONARY};
  gnep_finish_run(&run);
  task->end = run.end;
  task->residual = run.residual;
  if (!gnep_end_is_solved(task->end) || !task->control->certify)
    return;
  task->findings = gnep_task_certify(task, task->z);
  task->end = task->findings.end;
}

bool gnep_is_accepted(const gnep_task *task) {
  return gnep_end_is_solved(task->end);
}

double gnep_finding_distance(const gnep_finding *a, const gnep_finding *b) {
  double largest = 0;
  for (int j = 0; j < a->task.system->variables; j++)
    largest = gnep_max(largest, fabs(a->task.z[j] - b->task.z[j]) / gnep_max(a->unit[j], b->unit[j]));
  return largest;
}

bool gnep_findings_coincide(const gnep_finding *a, const gnep_finding *b) {
  return gnep_finding_distance(a, b) <= SAME_POINT;
}

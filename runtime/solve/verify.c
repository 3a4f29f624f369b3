/* Judging a point that comes from elsewhere. */
#include "runtime/base/numeric.h"
#include "runtime/solve/task.h"

/* Names the bound or constraint that the point breaks most, if it breaks one. */
static bool breaks_a_constraint(gnep_task *task) {
  const gnep_system *system = task->system;
  int worst = -1;
  double largest = task->control->tolerance, amount = 0;
  for (int i = 0; i < system->size; i++) {
    bool variable = i < system->variables;
    double excess = variable ? gnep_max(system->lower[i] - task->z[i], task->z[i] - system->upper[i])
                    : isinf(system->lower[i]) ? fabs(system->F[i])
                                              : -system->F[i];
    double relative = excess / (variable ? system->unit[i] : system->norm[i]);
    if (relative > largest)
      largest = relative, amount = excess, worst = i;
  }
  if (worst < 0)
    return false;
  gnep_text text = {.pool = task->pool};
  bool variable = worst < system->variables;
  gnep_text_print(&text, "The point breaks the %s ", variable ? "bound" : "constraint");
  gnep_task_name(task, variable ? GNEP_THING_VARIABLE : GNEP_THING_CONSTRAINT,
                 variable ? worst : system->constraint_of[worst - system->variables], &text);
  gnep_text_print(&text, "%s by %.3g.",
                  !variable                               ? ""
                  : task->z[worst] < system->lower[worst] ? ".lower"
                                                          : ".upper",
                  amount);
  if (largest < 1e-4)
    gnep_text_add(&text, " If that is only its rounding, loosen --tol.");
  task->message = gnep_text_string(&text);
  return true;
}

/* With a proximal term centred at x, the solution is x itself if x has multipliers, and they come with it. A
 * weak term finds them most accurately; a strong one also holds where the game is far from monotone. */
static void find_multipliers(gnep_task *task) {
  gnep_system *system = task->system;
  int n = system->variables;
  double *weight = GNEP_NEW(task->pool, double, system->size),
         *trial = GNEP_NEW(task->pool, double, system->size);
  for (int k = 0; k < 3 && task->residual > task->control->tolerance; k++) {
    gnep_system_judge(system, task->z);
    for (int j = 0; j < n; j++)
      weight[j] = pow(8, k) * system->norm[j] / system->unit[j];
    gnep_copy(trial, task->z, system->size);
    system->proximal = weight, system->centre = task->z;
    gnep_system_forget(system);
    gnep_solve_subproblem(task->pool, task->control, system, 1e-11, trial);
    system->proximal = system->centre = NULL;
    gnep_system_forget(system);
    gnep_copy(trial, task->z, n);
    double residual = gnep_system_judge(system, trial);
    if (residual < task->residual || k == 0) {
      task->residual = residual;
      gnep_copy(task->z, trial, system->size);
    }
  }
  task->residual = gnep_system_judge(system, task->z);
}

bool gnep_task_verify(gnep_task *task, bool last_word) {
  gnep_system *system = task->system;
  task->findings = (gnep_findings){.player = -1};
  gnep_system_reset_pivots(system);
  task->residual = gnep_system_judge(system, task->z);
  bool defined = system->defined;
  if (!defined) { /* a broken bound is the better explanation */
    gnep_fill(system->unit, 1, system->variables);
    gnep_fill(system->norm, 1, system->size);
  }
  bool feasible = !breaks_a_constraint(task);
  if (defined && feasible && system->multipliers)
    find_multipliers(task);
  bool holds = feasible && task->residual <= task->control->tolerance;
  if (!holds && !last_word)
    return false;

  if (!feasible || !defined) {
    task->end = feasible ? GNEP_END_UNDEFINED : GNEP_END_NOT_EQUILIBRIUM;
  } else if (task->control->certify) {
    task->findings = gnep_task_certify(task, task->z, !holds);
    task->end =
        task->findings.end == GNEP_END_EQUILIBRIUM && !holds ? GNEP_END_INACCURATE : task->findings.end;
  } else {
    task->end = holds ? GNEP_END_STATIONARY : GNEP_END_NOT_EQUILIBRIUM;
    task->message =
        holds ? "" : "The optimality conditions do not hold. With --certify=on, a deviation is shown.";
  }
  gnep_task_explain(task);
  return holds;
}

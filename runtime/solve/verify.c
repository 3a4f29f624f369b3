/* Judging a point that comes from elsewhere. */
#include "runtime/base/numeric.h"
#include "runtime/methods/line_search.h"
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

/* Least squares in the multipliers alone. F is linear in them, so a few Gauss-Newton steps settle it, also
 * where they are not unique. Heavy damping holds the variables, and any multiplier that is pressed against 0.
 */
static void find_multipliers(gnep_task *task) {
  gnep_system *system = task->system;
  gnep_equations equations = gnep_equations_new(task->pool, system, GNEP_PHI_FB, true);
  int n = system->variables, size = system->size;
  double *direction = GNEP_NEW(task->pool, double, size), *next = GNEP_NEW(task->pool, double, size);
  double *gradient = GNEP_NEW(task->pool, double, size), *damping = GNEP_NEW(task->pool, double, size);
  gnep_projected_path path = {system, &equations, task->z, direction, next};
  for (int step = 0;
       step < 60 && task->residual > 1e-4 * task->control->tolerance && !gnep_halted(task->control); step++) {
    double merit = gnep_equations_compute(&equations, system);
    gnep_equations_gradient(&equations, system, next, gradient);
    for (int i = 0; i < size; i++) {
      bool held = i < n || (task->z[i] <= system->lower[i] && gradient[i] > 0);
      damping[i] = (held ? 1e8 : 1e-6) / system->unit[i];
      direction[i] = -equations.value[i];
    }
    if (!gnep_system_least_squares(system, equations.d1, equations.d2, damping, direction))
      break;
    gnep_fill(direction, 0, n);
    gnep_line line = {gnep_projected_merit, &path, merit, 0, (1 - 1e-4) * merit, 1, 1e-4};
    if (gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC) == 0)
      break;
    gnep_copy(task->z + n, next + n, size - n);
    task->residual = gnep_system_judge(system, task->z);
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
  if (defined && feasible && system->multipliers && task->residual > task->control->tolerance)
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

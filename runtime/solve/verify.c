/* Judging a point that comes from elsewhere. */
#include "runtime/base/numeric.h"
#include "runtime/kinks/lifting.h"
#include "runtime/kit/fit.h"
#include "runtime/solve/equations.h"
#include "runtime/solve/finish.h"
#include "runtime/solve/sharp.h"
#include "runtime/solve/task.h"
#include "runtime/system/undefined.h"

/* A breach of less than this share may come from writing the point with few digits. */
static const double AS_IF_ROUNDED = 1e-4;
static const char rounding_advice[] = "If that is only its rounding, loosen --tol.";

/* How far unknown i's bound, or its constraint, is broken; 0 if the judge lets that pass. */
static double breach_of(const gnep_judgement *judgement, int i) {
  const gnep_system *system = judgement->system;
  double z = system->z[i];
  if (i < system->variables) {
    double inside = gnep_clip(z, system->game->lower.at[i], system->game->upper.at[i]);
    return gnep_is_on_bound(z, inside) ? 0 : fabs(z - inside);
  }
  double excess = isinf(system->lower[i]) ? fabs(system->F[i]) : -system->F[i];
  return system->defined && excess > gnep_allowance(judgement, i) ? excess : 0;
}

/* Names the bound or constraint that the point breaks most, if it breaks one. */
static bool breaks_a_constraint(gnep_task *task, const gnep_judgement *judgement) {
  const gnep_system *system = task->system;
  int worst = -1;
  double largest = 0;
  for (int i = 0; i < system->variables + system->multipliers; i++) {
    double share = breach_of(judgement, i) / (i < system->variables ? fabs(task->z[i]) : judgement->terms[i]);
    if (share > largest) {
      largest = share;
      worst = i;
    }
  }
  if (worst < 0)
    return false;
  gnep_text text = {.pool = task->pool};
  if (worst < system->variables) {
    gnep_text_add(&text, "The point breaks the bound ");
    gnep_task_name(task, GNEP_THING_VARIABLE, worst, &text);
    gnep_text_add(&text, task->z[worst] < system->game->lower.at[worst] ? ".lower" : ".upper");
  } else {
    gnep_text_add(&text, "The point breaks the constraint ");
    gnep_task_name(task, GNEP_THING_CONSTRAINT, system->constraint_of[worst - system->variables], &text);
  }
  task->advice = largest < AS_IF_ROUNDED ? rounding_advice : "";
  gnep_text_print(&text, " by %.3g.%s%s", breach_of(judgement, worst), *task->advice ? " " : "",
                  task->advice);
  task->message = gnep_text_string(&text);
  return true;
}

static bool breaks_an_equation(gnep_task *task, const gnep_judgement *judgement) {
  const gnep_system *system = task->system;
  const gnep_game *game = system->game;
  for (int c = 0; system->defined && c < game->conditions.count; c++) {
    int j = game->conditions.at[c].variable;
    if (gnep_judged_error(judgement, j) <= judgement->tolerance)
      continue;
    gnep_text text = {.pool = task->pool};
    gnep_text_add(&text, "The point misses equation ");
    gnep_task_name(task, GNEP_THING_CONSTRAINT, game->constraints.count + c, &text);
    gnep_text_print(&text, " by %.3g", fabs(system->F[j]));
    if (!game->conditions.at[c].anticipated) {
      gnep_text_add(&text, ", and ");
      gnep_task_name(task, GNEP_THING_VARIABLE, j, &text);
      gnep_text_add(&text, " is not at a bound that would allow that");
    }
    task->advice = gnep_judged_error(judgement, j) < AS_IF_ROUNDED ? rounding_advice : "";
    gnep_text_print(&text, ".%s%s", *task->advice ? " " : "", task->advice);
    task->message = gnep_text_string(&text);
    return true;
  }
  return false;
}

/* On a kink they are fitted together with the slopes there. */
static void find_multipliers(gnep_task *task) {
  gnep_system *system = task->system;
  bool *open = GNEP_NEW(task->pool, bool, system->size);
  memset(open + system->variables, true, (size_t)(system->size - system->variables));
  const gnep_lifting *lifting =
      gnep_has_kinks(system->game)
          ? gnep_lifting_that_holds(task->pool, system, task->z, task->control->tolerance, true)
          : NULL;
  if (lifting)
    gnep_lower(lifting, task->z);
  else
    gnep_fit(task->pool, system, open, task->z);
}

static const gnep_judgement *judge(gnep_task *task) {
  const gnep_judgement *judgement = gnep_judge(task->pool, task->system, task->z, task->control->tolerance);
  task->residual = gnep_judged_residual(judgement);
  return judgement;
}

/* Another solver leaves 1e-12 for 0, and stops short of bounds. If clearing that makes the conditions hold,
 * the cleared point is the one judged, and the result says so. */
static void tidy(gnep_task *task, const gnep_judgement *judgement) {
  int variables = task->system->variables;
  const double *given = GNEP_COPY(task->pool, task->z, variables);
  double largest = 0;
  for (int j = 0; j < variables; j++)
    largest = gnep_max(largest, fabs(given[j]));
  if (!gnep_tidy(task->pool, judgement, task->control->tolerance * largest, task->z))
    return;
  double moved = 0;
  for (int j = 0; j < variables; j++)
    moved = gnep_max(moved, fabs(task->z[j] - given[j]));
  if (moved > 0)
    task->advice =
        gnep_format(task->pool, "Values within %.2g of 0 or of a bound were read as lying there.", moved);
}

static bool verify(gnep_task *task, bool last_word) {
  gnep_system *system = task->system;
  task->findings = (gnep_findings){.player = -1};
  task->message = task->advice = NULL;
  gnep_system_reset_pivots(system);
  if (!gnep_conditions_hold(judge(task)) && system->defined) {
    if (system->size > system->variables)
      find_multipliers(task);
    const gnep_judgement *fitted = judge(task);
    if (!gnep_conditions_hold(fitted))
      tidy(task, fitted);
  }
  const gnep_judgement *judgement = judge(task);
  bool holds = gnep_conditions_hold(judgement);
  if (!holds && !last_word)
    return false;

  if (breaks_a_constraint(task, judgement) || breaks_an_equation(task, judgement)) {
    task->end = GNEP_END_NOT_EQUILIBRIUM;
  } else if (!system->defined) {
    task->end = GNEP_END_UNDEFINED;
  } else if (task->control->certify) {
    task->findings = gnep_task_certify(task, task->z);
    task->end = task->findings.end;
    if (task->end == GNEP_END_EQUILIBRIUM && !holds) {
      task->residual = task->findings.error;
      holds = true;
    }
  } else if (holds) {
    task->end = GNEP_END_STATIONARY;
  } else {
    task->end = GNEP_END_NOT_EQUILIBRIUM;
    task->message = "The optimality conditions do not hold. With --certify=on, a deviation is shown.";
  }
  if (task->end != GNEP_END_NOT_EQUILIBRIUM)
    gnep_task_check_equations(task);
  gnep_task_explain(task);
  return holds;
}

/* For a player who is too large to subdivide. The slopes a hair inside the bounds may accept the point,
 * unless a payoff can jump in between. They never refute it. */
static bool holds_a_hair_inside(gnep_task *task) {
  gnep_system *system = task->system;
  if (gnep_system_evaluate(system, task->z) || gnep_may_jump(system->game) ||
      !gnep_all_finite(system->values.node, gnep_game_nodes(system->game)))
    return false;
  gnep_task inside = *task;
  inside.z = GNEP_COPY(task->pool, task->z, system->size);
  if (!gnep_step_off_bounds(system, inside.z) || !verify(&inside, false) || !gnep_end_is_solved(inside.end))
    return false;
  gnep_adopt(task, &inside);
  return true;
}

static bool verify_anywhere(gnep_task *task, bool last_word) {
  gnep_task *held = gnep_hold_sharp_variables(task->pool, task, task->z);
  if (held) {
    bool holds = verify(held, last_word);
    if (!holds && !last_word)
      return false;
    if (held->end != GNEP_END_UNDEFINED) {
      gnep_adopt(task, held);
      gnep_system_evaluate(task->system, task->z);
      return holds;
    }
  }
  return holds_a_hair_inside(task) || verify(task, last_word);
}

bool gnep_task_verify(gnep_task *task, bool last_word) {
  gnep_watch outer = gnep_task_watch(task);
  bool holds = verify_anywhere(task, last_word);
  gnep_watch_set(outer);
  return holds;
}

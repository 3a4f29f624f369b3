/* The message of a result that is not an equilibrium: the cause by name, and what to try next. */
#include "runtime/base/numeric.h"
#include "runtime/solve/equations.h"

enum { MOST_CONDITIONS = 3, MOST_VARIABLES = 6 };
/* A smaller relative move would not show in seven digits. */
static const double VISIBLE = 1e-6;
/* The residual of a point that was written with three digits. */
static const double FEW_DIGITS = 1e-3;

void gnep_task_name(const gnep_task *task, gnep_thing thing, int index, gnep_text *text) {
  task->namer.write(task->namer.context, thing, index, text);
}

static void name_condition(const gnep_task *task, int i, gnep_text *text) {
  const gnep_system *system = task->system;
  int m = i - system->variables;
  if (i < gnep_game_owned(system->game)) {
    gnep_text_add(text, "the optimality of ");
    gnep_task_name(task, GNEP_THING_VARIABLE, i, text);
  } else if (m < 0) {
    gnep_text_add(text, "the equation ");
    gnep_task_name(task, GNEP_THING_CONSTRAINT,
                   system->game->constraints.count + system->links->condition_of[i], text);
  } else {
    gnep_text_add(text, m < system->multipliers ? "the constraint " : "a player's price on ");
    gnep_task_name(task, GNEP_THING_CONSTRAINT, system->constraint_of[m], text);
  }
}

static void add_worst_conditions(const gnep_task *task, gnep_text *text) {
  gnep_system *system = task->system;
  const gnep_judgement *judgement = gnep_judge(task->pool, system, task->z, task->control->tolerance);
  if (judgement->adrift)
    gnep_text_add(text, " The conditions seem to hold only because the point is so far out that the model's "
                        "constants are lost in it.");
  double ceiling = INFINITY;
  for (int listed = 0, last = -1; listed < MOST_CONDITIONS && system->defined; listed++) {
    int worst = -1;
    double largest = task->control->tolerance;
    for (int i = 0; i < system->size; i++) {
      double error = gnep_judged_error(judgement, i);
      bool repeats =
          last >= system->variables && i >= system->variables &&
          system->constraint_of[i - system->variables] == system->constraint_of[last - system->variables];
      if (!repeats && error > largest && (error < ceiling || (error == ceiling && i > last))) {
        largest = error;
        worst = i;
      }
    }
    if (worst < 0) {
      gnep_text_add(text, listed ? "." : "");
      return;
    }
    gnep_text_add(text, listed ? ", " : " Furthest from holding: ");
    name_condition(task, worst, text);
    if (judgement->lost && judgement->lost[worst])
      gnep_text_add(text, " (its slope underflows; take the payoff's logarithm, or rescale it)");
    else
      gnep_text_print(text, " (off by %.2g)", largest);
    gnep_text_add(text, listed + 1 == MOST_CONDITIONS ? "." : "");
    ceiling = largest;
    last = worst;
  }
}

static void add_refutation(const gnep_task *task, gnep_text *text) {
  const gnep_findings *findings = &task->findings;
  const int *first = task->system->game->first_variable.at + findings->player;
  gnep_text_add(text, "Player ");
  gnep_task_name(task, GNEP_THING_PLAYER, findings->player, text);
  gnep_text_print(text, " gains %.6g by choosing ", findings->gain);
  for (int j = first[0], listed = 0; j < first[1] && listed <= MOST_VARIABLES; j++) {
    if (findings->deviation[j - first[0]] == task->z[j])
      continue;
    if (listed > 0)
      gnep_text_add(text, listed < MOST_VARIABLES ? ", " : ", ...");
    if (listed++ < MOST_VARIABLES) {
      gnep_task_name(task, GNEP_THING_VARIABLE, j, text);
      double value = findings->deviation[j - first[0]];
      gnep_text_print(text, " = %.*g", fabs(value - task->z[j]) < VISIBLE * fabs(value) ? 15 : 7, value);
    }
  }
  gnep_text_add(text, findings->unbounded ? ", and their payoff has no bound." : ".");
}

/* Only a player who is not convex, and gains much by a jump, is a likely reason for there being no
 * equilibrium.
 */
static const char *refutation_advice(const gnep_task *task) {
  if (!task->method)
    return "";
  if (!task->method->drive)
    return " Try --method=auto, which goes on from there.";
  if (task->control->halt)
    return " The search for another point was cut short.";
  if (task->findings.large && task->system->game->players > 1 && gnep_may_jump(task->system->game))
    return " No other point passed either, so the game may have no equilibrium in pure strategies, or one on "
           "a "
           "jump or a tie, which is seldom found. If you know one, verify it.";
  if ((task->findings.large && task->system->game->players > 1) || task->findings.unbounded)
    return " No other point passed either, so the game may have no equilibrium in pure strategies.";
  return " No other point passed either. Try another --start or --seed.";
}

static void add_unbounded(const gnep_task *task, gnep_text *text) {
  gnep_text_add(text, "The payoff of player ");
  gnep_task_name(task, GNEP_THING_PLAYER, task->findings.player, text);
  if (task->findings.recedes) {
    gnep_text_add(text, " keeps improving, by ever less, as ");
    gnep_task_name(task, GNEP_THING_VARIABLE, task->findings.variable, text);
    gnep_text_add(text, " runs off to infinity, so they have no best choice. Bound it.");
  } else {
    gnep_text_add(text, " has no bound: with the others at this point, they can always do better. Check the "
                        "objective's sign, or bound their variables.");
  }
}

/* A point from elsewhere is often an equilibrium cut to a few digits. */
static void add_rounding_hint(const gnep_task *task, gnep_text *text) {
  if (!task->method && task->residual > task->control->tolerance && task->residual < FEW_DIGITS)
    gnep_text_print(text, " If the point is only rounded, loosen --tol to %.0e and --gain-tol to %.0e.",
                    2 * task->residual, gnep_max(200 * task->residual, task->control->gain_tolerance));
}

static void add_undefined(const gnep_task *task, gnep_text *text) {
  int term = gnep_find_undefined(task->pool, task->system);
  if (term >= 0) {
    gnep_text_add(text, isfinite(task->system->values.term[term]) ? "The slope of " : "The value of ");
    gnep_task_name(task, GNEP_THING_TERM, term, text);
    gnep_text_add(text, " is undefined");
  } else {
    gnep_text_add(text, "An objective or a constraint is not a finite number");
  }
  if (!task->method)
    gnep_text_add(text, " at this point.");
  else if (task->attempts.count)
    gnep_text_add(text, " where the method's step landed. Try --method=auto.");
  else
    gnep_text_add(text, " at the start, and no point was found at which the whole model is defined. Give a "
                        "start, or bounds that keep to its domain.");
}

static const char *advice(const gnep_task *task) {
  if (task->end == GNEP_END_INTERRUPTED)
    return "";
  if (task->end == GNEP_END_LIMIT)
    return task->control->halt ? " Raise --time-limit, or go on with --start-from."
                               : " Raise --max-iter, or go on with --start-from.";
  if (task->end == GNEP_END_INACCURATE)
    return task->method ? " Go on from here with --start-from, or loosen --tol."
                        : " Go on from here with --start-from.";
  return task->method && task->method->drive ? " Try another --start or --seed, and bounds on the variables."
                                             : " Try --method=auto, or another --start.";
}

static const char *cause(const gnep_task *task) {
  switch (task->end) {
  case GNEP_END_INACCURATE:
    return task->method ? "The method's own rule stopped it short of the tolerance."
                        : "No player was found able to gain, but the optimality conditions do not hold to "
                          "the tolerance.";
  case GNEP_END_DIVERGED: return "The variables, or the prices of constraints, ran off to infinity.";
  case GNEP_END_INTERRUPTED: return "Interrupted; this is the best point so far.";
  case GNEP_END_LIMIT: return task->control->halt ? "The time ran out." : "The iteration limit was reached.";
  default: return "No further progress could be made.";
  }
}

static void add_vast_multipliers(const gnep_task *task, gnep_text *text) {
  gnep_text_add(text, "The conditions of player ");
  gnep_task_name(task, GNEP_THING_PLAYER, task->findings.player, text);
  gnep_text_add(text, " hold only with multipliers so large that they mean nothing. That happens under "
                      "constraints such as x * y == 0, and where constraints leave no room to move.");
}

void gnep_task_explain(gnep_task *task) {
  if (task->message)
    return;
  gnep_text text = {.pool = task->pool};
  gnep_text next = {.pool = task->pool};
  if (task->end == GNEP_END_LOCAL_EQUILIBRIUM || task->end == GNEP_END_NOT_EQUILIBRIUM) {
    add_refutation(task, &text);
    gnep_text_add(&next, refutation_advice(task));
    add_rounding_hint(task, &next);
  } else if (task->end == GNEP_END_UNDEFINED) {
    add_undefined(task, &text);
  } else if (task->end == GNEP_END_UNBOUNDED && task->findings.player >= 0) {
    add_unbounded(task, &text);
  } else if (task->findings.vast_multipliers) {
    add_vast_multipliers(task, &text);
  } else if (task->end > GNEP_END_STATIONARY) {
    gnep_text_add(&text, cause(task));
    add_worst_conditions(task, &text);
    gnep_text_add(&text, task->hint ? task->hint : "");
    if (task->end >= GNEP_END_LIMIT || !gnep_advise_on_states(task, &next))
      gnep_text_add(&next, advice(task));
    add_rounding_hint(task, &next);
  }
  gnep_text_add(&text, gnep_text_string(&next));
  task->message = gnep_text_string(&text);
  if (next.bytes.count)
    task->advice = gnep_text_string(&next) + 1;
}

/* Whether a game's constraints conflict. One player who owns every variable minimises the sum of squared
 * violations. At a minimum above zero, the constraints still broken and the bounds pressed on cannot hold
 * together. */
#include "runtime/base/numeric.h"
#include "runtime/certificate/examiner.h"
#include "runtime/game/derived.h"
#include "runtime/solve/task.h"

enum { MOST_NAMED = 8 };

typedef struct {
  gnep_system *system;
  int *body;    /* by constraint: its row */
  double *norm; /* by constraint: what its violation is measured in */
} violations;

static violations violation_game(gnep_pool *pool, const gnep_system *system) {
  const gnep_game *source = system->game;
  int count = source->constraints.count;
  gnep_game *game = gnep_game_new(pool);
  game->ignores_given = true;
  gnep_game_add_player(game);
  for (int j = 0; j < source->variables; j++)
    gnep_game_add_variable(game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  bool *wanted = GNEP_NEW(pool, bool, gnep_game_nodes(source));
  for (int k = 0; k < count; k++)
    wanted[source->constraints.at[k].row] = true;
  const int *copy = gnep_game_copy_rows(game, source, wanted);
  violations result = {NULL, GNEP_NEW(pool, int, count), GNEP_NEW(pool, double, count)};
  game->objective.at[0] = gnep_game_add_row(game, 0);
  for (int k = 0; k < count; k++) {
    result.body[k] = copy[source->constraints.at[k].row];
    result.norm[k] = gnep_clip(system->norm[system->variables + system->first_multiplier[k]], 1e-100, 1e100);
    gnep_game_add_simple(game, source->constraints.at[k].equality ? &gnep_square : &gnep_hinge_square,
                         game->objective.at[0], result.body[k], 1 / (result.norm[k] * result.norm[k]));
  }
  gnep_game_finish(game);
  result.system = gnep_system_new(pool, game, false);
  return result;
}

static double violation(const gnep_task *task, const violations *least, int k) {
  double body = least->system->values.node[least->body[k]] / least->norm[k];
  return task->system->game->constraints.at[k].equality ? fabs(body) : body;
}

static void add_separator(gnep_text *text, int *named) {
  gnep_text_add(text, *named == 0            ? ""
                      : *named < MOST_NAMED  ? ", "
                      : *named == MOST_NAMED ? ", and more"
                                             : "");
  ++*named;
}

static const char *name_conflict(gnep_task *task, const violations *least, double worst, bool proved) {
  const gnep_system *system = least->system;
  gnep_text text = {.pool = task->pool};
  int named = 0;
  gnep_text_add(&text, proved ? "No point is feasible. These cannot all hold: "
                              : "No feasible point was found, though that none exists is not proved, so "
                                "another --start may find one. These were left in conflict: ");
  for (int k = 0; k < task->system->game->constraints.count; k++)
    if (violation(task, least, k) > 1e-4 * worst) {
      add_separator(&text, &named);
      if (named <= MOST_NAMED)
        gnep_task_name(task, GNEP_THING_CONSTRAINT, k, &text);
    }
  named = named > MOST_NAMED ? named : named < MOST_NAMED / 2 ? named : MOST_NAMED / 2;
  for (int j = 0; j < system->variables; j++)
    if (fabs(system->F[j]) > 1e-6 * system->norm[j]) {
      add_separator(&text, &named);
      if (named > MOST_NAMED)
        break;
      gnep_task_name(task, GNEP_THING_VARIABLE, j, &text);
      gnep_text_print(&text, " %s %.7g", system->F[j] > 0 ? ">=" : "<=", system->z[j]);
    }
  gnep_text_add(&text, ". Relax one of them.");
  return gnep_text_string(&text);
}

/* Whether the slope that is left could save next to none of the violation. Nearly parallel constraints leave
 * a faint one, and may meet far away. */
static bool is_level(const gnep_system *least) {
  double saving = 0;
  for (int j = 0; j < least->variables; j++)
    saving += fabs(gnep_system_error(least, j)) * least->norm[j] * least->unit[j];
  return saving <= 1e-6 * least->values.node[least->game->objective.at[0]];
}

static bool conflicts(gnep_task *task, gnep_pool *scratch, bool unproved) {
  gnep_system *system = task->system;
  double *z = GNEP_NEW(scratch, double, system->size), worst = 0;
  gnep_copy(z, system->game->start.at, system->variables);
  if (isinf(gnep_system_judge(system,
                              z))) { /* the model's start is the better scale: a failed run may be far out */
    gnep_copy(z, task->z, system->variables);
    gnep_system_judge(system, z);
  }
  violations least = violation_game(scratch, system);
  bool proved = false;
  for (int start = 0; start < (unproved ? 8 : 1) && !proved; start++) {
    if (start > 0)
      gnep_random_start(least.system, task->control->seed, start, z);
    gnep_end end = gnep_descend(scratch, task->control, least.system, z);
    gnep_system_judge(least.system, z);
    worst = 0;
    for (int k = 0; k < system->game->constraints.count; k++)
      worst = gnep_max(worst, violation(task, &least, k));
    if (end != GNEP_END_STATIONARY || !(worst > 10 * task->control->tolerance))
      return false;
    gnep_examiner *examiner = gnep_examiner_new(scratch, least.system, task->control);
    gnep_examine(examiner, 0);
    proved = is_level(least.system) && gnep_prove_convex(examiner);
  }
  if (!proved && !unproved)
    return false;
  task->end = GNEP_END_INFEASIBLE;
  task->message = name_conflict(task, &least, worst, proved);
  gnep_fill(task->z, 0, system->size);
  gnep_copy(task->z, z, system->variables);
  return true;
}

bool gnep_task_is_infeasible(gnep_task *task, bool unproved) {
  if (!task->system->multipliers)
    return false;
  gnep_pool *scratch = gnep_pool_new(task->pool);
  bool infeasible = conflicts(task, scratch, unproved);
  gnep_pool_free(scratch);
  return infeasible;
}

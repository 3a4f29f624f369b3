/* Whether a game's constraints conflict.
 *
 * One player who owns every variable minimises the sum of squared violations. That only proposes a conflict.
 * It is claimed on one of two certificates: the violations, as weights, combine the constraints into one
 * convex function that is positive all over the bounds; or interval subdivision bounds the violation away
 * from 0. */
#include "runtime/certificate/examiner.h"
#include "runtime/game/derived.h"
#include "runtime/solve/finish.h"
#include "runtime/solve/task.h"

enum { MOST_NAMED = 8, MOST_STARTS = 8, POLISH_STEPS = 4 };
/* Slopes of the combination count as cancelled to this share. Constraints that are less nearly parallel may
 * meet far away. */
static const double LEVEL = 1e-11;
/* The least violation is polished to rounding, so that its slopes cancel that well. */
static const double SHARP = 1e-16;
/* Its square must still be a number. */
static const double LARGEST_NORM = 1e100;
static const double SUBDIVISION_BUDGET = 2e6;

/* sign * row <= 0, or == 0. */
typedef struct {
  int row, number; /* of the constraint, with the conditions numbered on */
  int unknown;     /* whose F it is */
  double sign;
  bool equality;
  double norm;   /* what its violation is measured in */
  double excess; /* at the least violation found, in that measure */
} requirement;

typedef struct {
  gnep_task *task;
  gnep_pool *pool;
  GNEP_VECTOR(requirement) all;
  double *z; /* as long as the task's, with multipliers 0 */
} inquiry;

/* A condition whose variable is unbounded above cannot be negative, and the reverse. */
static void list_requirements(inquiry *state) {
  const gnep_system *system = state->task->system;
  const gnep_game *game = system->game;
  for (int k = 0; k < game->constraints.count; k++) {
    gnep_constraint constraint = game->constraints.at[k];
    int unknown = system->variables + system->first_multiplier[k];
    GNEP_PUSH(state->pool, state->all,
              (requirement){constraint.row, k, unknown, 1, constraint.equality, 0, 0});
  }
  for (int c = 0; c < game->conditions.count; c++) {
    int j = game->conditions.at[c].variable;
    bool below = isinf(system->lower[j]);
    bool above = isinf(system->upper[j]);
    if (below || above)
      GNEP_PUSH(state->pool, state->all,
                (requirement){game->conditions.at[c].row, game->constraints.count + c, j, below ? 1 : -1,
                              below && above, 0, 0});
  }
  for (requirement *each = state->all.at; each < GNEP_PAST(state->all); each++)
    each->norm = gnep_clip(system->norm[each->unknown], 1 / LARGEST_NORM, LARGEST_NORM);
}

/* One player's game, who minimises the squared violations or, if `combined`, the rows weighted by them. */
static gnep_system *game_of_violations(const inquiry *state, bool combined) {
  const gnep_game *source = state->task->system->game;
  gnep_game *game = gnep_game_new(state->pool);
  game->ignores_given = true;
  gnep_game_add_player(game);
  for (int j = 0; j < source->variables; j++)
    gnep_game_add_variable(game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  bool *wanted = GNEP_NEW(state->pool, bool, gnep_game_nodes(source));
  for (int k = 0; k < state->all.count; k++)
    wanted[state->all.at[k].row] = !combined || state->all.at[k].excess != 0;
  const int *copy = gnep_game_copy_rows(game, source, wanted);
  int *scaled = GNEP_NEW(state->pool, int, state->all.count);
  for (int k = 0; k < state->all.count; k++) {
    const requirement *each = &state->all.at[k];
    scaled[k] = wanted[each->row] ? gnep_game_add_row(game, 0) : -1;
    if (scaled[k] >= 0)
      gnep_game_add_simple(game, &gnep_linear, scaled[k], copy[each->row], each->sign / each->norm);
  }
  int objective = game->objective.at[0] = gnep_game_add_row(game, 0);
  for (int k = 0; k < state->all.count; k++) {
    const requirement *each = &state->all.at[k];
    if (!combined)
      gnep_game_add_simple(game, each->equality ? &gnep_square : &gnep_hinge_square, objective, scaled[k], 1);
    else if (scaled[k] >= 0)
      gnep_game_add_simple(game, &gnep_linear, objective, scaled[k], each->excess);
  }
  gnep_game_finish(game);
  return gnep_system_new(state->pool, game, false);
}

/* Sets each excess at state->z. Returns whether together they are well beyond what the judge would allow. */
static bool measure_excesses(inquiry *state) {
  const double well_beyond = 10;
  gnep_system *system = state->task->system;
  const gnep_judgement *judgement =
      gnep_judge(state->pool, system, state->z, state->task->control->tolerance);
  double violation = 0;
  double allowed = 0;
  for (requirement *each = state->all.at; each < GNEP_PAST(state->all); each++) {
    double body = each->sign * system->values.node[each->row];
    double allowance = gnep_allowance(judgement, each->unknown);
    bool broken = (each->equality ? fabs(body) : body) > judgement->rounding[each->unknown];
    each->excess = broken ? body / each->norm : 0;
    violation += each->excess * each->excess;
    allowed += fabs(each->excess) * allowance / each->norm;
  }
  return violation > well_beyond * allowed && isfinite(violation);
}

static gnep_examiner *examine_at(const inquiry *state, gnep_system *system, double tolerance) {
  const gnep_judgement *judgement = gnep_judge(state->pool, system, state->z, tolerance);
  if (!system->defined)
    return NULL;
  gnep_examiner *examiner = gnep_examiner_new(state->pool, judgement, state->task->control);
  gnep_examine(examiner, 0);
  return examiner;
}

/* A convex function lies above its tangent, and that is lowest at a corner of the bounds. */
static bool is_combination_positive(const inquiry *state) {
  gnep_system *combined = game_of_violations(state, true);
  gnep_examiner *examiner = examine_at(state, combined, LEVEL);
  if (!examiner)
    return false;
  double fall = 0;
  for (int j = 0; j < combined->variables; j++)
    if (gnep_judged_error(examiner->judgement, j) > LEVEL)
      fall += combined->F[j] * (state->z[j] - (combined->F[j] > 0 ? combined->lower[j] : combined->upper[j]));
  return fall < combined->values.node[combined->game->objective.at[0]] / 2 && !examiner->judgement->lost &&
         gnep_prove_convex(examiner);
}

/* Any weights may serve. A constraint that has no part in the conflict is left broken by the error of the
 * descent, and nothing cancels its slopes. Returns whether there was one. */
static bool drop_slight_excesses(const inquiry *state) {
  const double slight = 1e-7; /* of the worst */
  double worst = 0;
  bool dropped = false;
  for (int k = 0; k < state->all.count; k++)
    worst = gnep_max(worst, fabs(state->all.at[k].excess));
  for (requirement *each = state->all.at; each < GNEP_PAST(state->all); each++)
    if (each->excess != 0 && fabs(each->excess) < slight * worst) {
      each->excess = 0;
      dropped = true;
    }
  return dropped;
}

/* A smaller violation that the subdivision meets is left in state->z. */
static bool is_violation_bounded(const inquiry *state, gnep_system *least, bool *improved) {
  gnep_examiner *examiner = examine_at(state, least, state->task->control->tolerance);
  if (!examiner)
    return false;
  double half = least->values.node[least->game->objective.at[0]] / 2;
  bool proved = gnep_prove_by_subdivision(examiner, half, SUBDIVISION_BUDGET) && examiner->gain < half / 4;
  *improved = gnep_examiner_refuted(examiner);
  if (*improved)
    gnep_copy(state->z, examiner->best, examiner->count);
  return proved;
}

static void add_separator(gnep_text *text, int *named) {
  if (*named > 0 && *named <= MOST_NAMED)
    gnep_text_add(text, *named < MOST_NAMED ? ", " : ", and more");
  ++*named;
}

/* The requirements still broken, and the bounds pressed on. */
static const char *name_conflict(const inquiry *state, gnep_system *least) {
  const double negligible = 1e-4; /* of the worst */
  gnep_text text = {.pool = state->task->pool};
  double worst = 0;
  int named = 0;
  for (int k = 0; k < state->all.count; k++)
    worst = gnep_max(worst, fabs(state->all.at[k].excess));
  for (int k = 0; k < state->all.count; k++)
    if (fabs(state->all.at[k].excess) > negligible * worst) {
      add_separator(&text, &named);
      if (named <= MOST_NAMED)
        gnep_task_name(state->task, GNEP_THING_CONSTRAINT, state->all.at[k].number, &text);
    }
  if (named <= MOST_NAMED && named > MOST_NAMED / 2)
    named = MOST_NAMED / 2; /* leaves room for bounds */
  const gnep_judgement *judgement = gnep_judge(state->pool, least, state->z, negligible);
  for (int j = 0; j < least->variables && named <= MOST_NAMED; j++)
    if (gnep_is_pressed(least, j) && fabs(least->F[j]) > negligible * judgement->terms[j]) {
      add_separator(&text, &named);
      if (named > MOST_NAMED)
        break;
      gnep_task_name(state->task, GNEP_THING_VARIABLE, j, &text);
      gnep_text_print(&text, " %s %.7g", least->F[j] > 0 ? ">=" : "<=", state->z[j]);
    }
  return gnep_text_string(&text);
}

static void minimise_violation(const inquiry *state, gnep_system *least) {
  gnep_control *control = state->task->control;
  gnep_descend(state->pool, control, least, state->z);
  gnep_run_inner(state->pool, control, least, gnep_projected_newton, SHARP, POLISH_STEPS, state->z);
  gnep_run run = {
      .pool = state->pool, .system = least, .control = control, .tolerance = LEVEL, .z = state->z};
  run.end = GNEP_END_STATIONARY;
  gnep_finish_run(&run);
}

static bool conflicts(inquiry *state, bool thorough) {
  gnep_task *task = state->task;
  gnep_system *system = task->system;
  /* The model's start is the better scale: a failed run may be far out. */
  gnep_copy(state->z, system->game->start.at, system->variables);
  if (!gnep_repair(state->pool, system, task->control, state->z))
    gnep_copy(state->z, task->z, system->variables);
  gnep_system_measure(system, state->z);
  list_requirements(state);
  if (!state->all.count)
    return false;
  gnep_system *least = game_of_violations(state, false);
  const char *conflict = NULL;
  bool proved = false;
  bool improved = false;
  for (int start = 0; start < MOST_STARTS && !proved && (start == 0 || thorough || improved); start++) {
    if (start > 0 && !improved)
      gnep_random_start(least, task->control->seed, start, state->z);
    improved = false;
    minimise_violation(state, least);
    if (gnep_halted(task->control) || !measure_excesses(state))
      return false;
    conflict = name_conflict(state, least);
    proved = is_combination_positive(state) ||
             (drop_slight_excesses(state) && is_combination_positive(state)) ||
             is_violation_bounded(state, least, &improved);
  }
  if (!proved) {
    task->hint =
        gnep_format(task->pool,
                    " No feasible point was found, though that none exists is not proved, so another "
                    "--start may find one. These were left in conflict: %s.",
                    conflict);
    return false;
  }
  task->end = GNEP_END_INFEASIBLE;
  task->findings = (gnep_findings){.end = task->end, .player = -1};
  task->message = gnep_format(
      task->pool, "No point is feasible. These cannot all hold: %s. Relax one of them.", conflict);
  gnep_copy(task->z, state->z, system->size);
  return true;
}

bool gnep_task_is_infeasible(gnep_task *task, bool thorough) {
  if (!task->system->multipliers && !task->system->game->conditions.count)
    return false;
  inquiry state = {.task = task, .pool = gnep_pool_new(task->pool)};
  state.z = GNEP_NEW(state.pool, double, task->system->size);
  task->hint = NULL;
  bool infeasible = conflicts(&state, thorough);
  gnep_pool_free(state.pool);
  return infeasible;
}

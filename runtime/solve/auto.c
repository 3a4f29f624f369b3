/* The default: try the methods in turn until one reaches a point that the certificate accepts.
 *
 * Projected Newton and the interior-point method fail on different games, so they come first, in the order
 * that suits the game. Then, unless the constraints conflict: Levenberg-Marquardt from the best point so far,
 * a homotopy, proximal steps, the players' own descents, and seeded new starts. From a refuted point the
 * search goes on at the deviation. Most stop by themselves once they no longer converge. */
#include "runtime/base/numeric.h"
#include "runtime/kinks/lifting.h"
#include "runtime/solve/apart.h"
#include "runtime/solve/equations.h"
#include "runtime/solve/sharp.h"
#include "runtime/system/internals.h"

enum {
  MOST_RESTARTS = 150,
  RESTART_BUDGET = 300000,
  MOST_ESCAPES = 3,
  MOST_ROUNDS = 4,
  MOST_SHAKES = 24,
  SHAKES_FOR_PROXIMAL_STEPS = 6,
  MOST_COMPARISONS = 8, /* for which every piece is tried */
  ESCAPE_BUDGET = 24,
  RESPONSE_BUDGET = 200000,
  LARGE = 200,            /* unknowns */
  WHILE_CONVERGING = 1000 /* iterations, for a method that knows when it is not */
};
/* A start with a smaller residual is probably the solution of a nearby game, which Newton's method keeps. */
static const double WARM = 0.05;
/* A gain that is not smaller by this factor probably belongs to the same point, found again. */
static const double SMALLER = 0.999;

typedef struct {
  gnep_task *task; /* holds the best point so far and its verdict */
  const double *start;
  double *z;
  double residual; /* of the best point */
  int refutations;
  gnep_findings refuted; /* by the last attempt, if it has a deviation */
} ladder;

static bool is_over(const ladder *state) {
  const gnep_task *task = state->task;
  return task->end == GNEP_END_EQUILIBRIUM || task->end == GNEP_END_STATIONARY ||
         task->end == GNEP_END_INFEASIBLE || gnep_halted(task->control) ||
         (task->control->max_iterations >= 0 && task->iterations >= task->control->max_iterations);
}

/* An equilibrium is best; then a refuted point, by the kind and size of its gain; then a failure, by its
 * residual. */
static bool is_better(const ladder *state, gnep_end end, double residual, const gnep_findings *findings) {
  const gnep_task *task = state->task;
  if (task->end == GNEP_END_INFEASIBLE)
    return false;
  if (!gnep_end_meets_conditions(end))
    return !gnep_end_meets_conditions(task->end) && (residual < state->residual || isinf(state->residual));
  return end != task->end ? end < task->end : findings->gain < SMALLER * task->findings.gain;
}

static void consider(ladder *state, gnep_end end, double residual, gnep_findings findings) {
  gnep_task *task = state->task;
  if (is_better(state, end, residual, &findings)) {
    task->end = end;
    task->findings = findings;
    task->residual = state->residual = residual;
    gnep_copy(task->z, state->z, task->system->size);
  }
}

/* Runs a method from state->z and judges where it ends. */
static void attempt(ladder *state, const char *name, const gnep_method *method, int max_iterations) {
  gnep_task *task = state->task;
  gnep_run run = gnep_task_attempt(task, name, method, NULL, max_iterations, state->z);
  state->refuted = (gnep_findings){.end = run.end, .player = -1};
  if (run.end == GNEP_END_STATIONARY && task->control->certify)
    state->refuted = gnep_task_certify(task, state->z);
  task->attempts.at[task->attempts.count - 1].end = state->refuted.end;
  consider(state, state->refuted.end, run.residual, state->refuted);
  state->refutations += state->refuted.deviation != NULL;
}

/* The same on one piece of a game with kinks, or branch by branch. */
static void attempt_on(ladder *state, int piece, const char *name, const gnep_method *method) {
  state->task->piece = piece;
  attempt(state, name, method, WHILE_CONVERGING);
  state->task->piece = GNEP_BLENDED;
}

/* A best response may be an equilibrium as it stands, at a vertex or on a tie that Newton's method leaves. */
static void judge_unmoved(ladder *state, double *z) {
  gnep_task *task = state->task;
  gnep_task trial = *task;
  trial.z = z;
  if (!gnep_task_verify(&trial, false) || !trial.findings.made)
    return;
  gnep_copy(state->z, z, task->system->size);
  task->certify_seconds = trial.certify_seconds;
  GNEP_PUSH(task->pool, task->attempts, (gnep_attempt){"the point after the moves", trial.end, 0});
  state->refuted = trial.findings;
  consider(state, trial.end, trial.residual, trial.findings);
  state->refutations += trial.findings.deviation != NULL;
}

/* A player who has jumped has no slope to keep them there, so the piece that they are on is solved. */
static void attempt_after_moves(ladder *state, const char *name) {
  gnep_task *task = state->task;
  bool is_small = task->system->size <= LARGE;
  double *unmoved = GNEP_COPY(task->pool, state->z, is_small ? task->system->size : 0);
  attempt_on(state, gnep_may_jump(task->system->game) ? GNEP_PRESENT_PIECE : GNEP_BLENDED, name,
             &gnep_projected_newton_method);
  if (is_small && task->control->certify && !is_over(state))
    judge_unmoved(state, unmoved);
}

/* Each player in turn moves to their best response. False if one has none. */
static bool play_round(ladder *state) {
  gnep_task *task = state->task;
  for (int p = 0; p < task->system->game->players; p++)
    if (isinf(gnep_system_measure(task->system, state->z)) || gnep_halted(task->control) ||
        gnep_respond(task->pool, task->system, task->control, p, state->z) == GNEP_END_UNBOUNDED)
      return false;
  return true;
}

static bool can_play_rounds(const gnep_game *game) {
  return (double)game->players * game->terms <= RESPONSE_BUDGET;
}

/* For the methods that solve a problem for each player at each iteration. */
static void attempt_if_small(ladder *state, const char *name, const gnep_method *method) {
  const int iterations = 150;
  gnep_task *task = state->task;
  if (task->system->size <= LARGE &&
      !(method->refuse && method->refuse(task->pool, task->system, gnep_method_defaults(task->pool, method))))
    attempt(state, name, method, iterations);
}

/* From the deviation: Newton at once, then after one round of best responses, then after several. A player
 * who is alone cannot go round in circles, and goes on while the budget lasts. */
static void escape(ladder *state) {
  const gnep_game *game = state->task->system->game;
  for (int k = 0; (k < MOST_ESCAPES || game->players == 1) && state->refutations < ESCAPE_BUDGET &&
                  state->refuted.deviation && !is_over(state);
       k++) {
    gnep_deviate(game, &state->refuted, state->z);
    gnep_realign_states(state->task->pool, state->task->system, state->task->control, state->z);
    int rounds = can_play_rounds(game) ? (int)gnep_min(k * k, MOST_ROUNDS) : 0;
    for (int round = 0; round < rounds && play_round(state);)
      round++;
    attempt_after_moves(state,
                        rounds ? "best responses from the deviation" : "projected-newton from the deviation");
  }
}

static void try_from(ladder *state, const double *start, const char *name, const gnep_method *method,
                     int max_iterations) {
  if (is_over(state))
    return;
  gnep_copy(state->z, start, state->task->system->size);
  attempt(state, name, method, max_iterations);
  escape(state);
}

static void try_descents(ladder *state) {
  int size = state->task->system->size;
  if (is_over(state))
    return;
  gnep_copy(state->z, state->start, size);
  attempt_if_small(state, "descent-newton", &gnep_descent_newton_method);
  if (is_over(state) || !can_play_rounds(state->task->system->game))
    return;
  gnep_copy(state->z, state->start, size);
  for (int round = 0; round < 8 && play_round(state);)
    round++;
  attempt_after_moves(state, "best responses");
  if (is_over(state) || state->refutations)
    return;
  gnep_copy(state->z, state->start, size);
  attempt_if_small(state, "relaxation", &gnep_relaxation_method);
}

/* A blend needs both branches to be defined, and the written game only the one that is taken. */
static void try_branch_by_branch(ladder *state) {
  const gnep_method *methods[] = {&gnep_projected_newton_method, &gnep_interior_point_method};
  for (int m = 0; m < GNEP_LENGTH(methods) && !is_over(state) && gnep_has_kinks(state->task->system->game);
       m++) {
    gnep_copy(state->z, state->start, state->task->system->size);
    attempt_on(state, GNEP_BRANCH_BY_BRANCH,
               m ? "interior-point, branch by branch" : "projected-newton, branch by branch", methods[m]);
    escape(state);
  }
}

static void try_every_piece(ladder *state) {
  gnep_system *system = state->task->system;
  if (is_over(state) || !gnep_may_jump(system->game))
    return;
  int comparisons = gnep_lifting_of(system)->lifted.comparisons;
  for (int piece = 0; comparisons <= MOST_COMPARISONS && piece < 1 << comparisons && !is_over(state);
       piece++) {
    gnep_copy(state->z, state->start, system->size);
    attempt_on(state, piece, "interior-point on one piece", &gnep_interior_point_method);
  }
}

/* How many new starts the game's size allows. */
static int affordable_starts(const gnep_system *system) {
  double cost = system->size + system->inner->entries.row.count + 1.0;
  return (int)gnep_clip(RESTART_BUDGET / cost, 2, MOST_RESTARTS);
}

/* Levenberg-Marquardt is the quicker, and proximal steps shun saddle points. */
static void try_plans_made_apart(ladder *state) {
  gnep_task *task = state->task;
  int size = task->system->size;
  int tries = affordable_starts(task->system);
  double *plans = GNEP_COPY(task->pool, state->start, size);
  if (is_over(state) || !gnep_plan_apart(task, tries, plans))
    return;
  for (int k = 1; k <= tries && k <= MOST_SHAKES && !is_over(state); k++) {
    gnep_copy(state->z, plans, size);
    gnep_shake(task->system, task->control->seed, k, state->z);
    if (k % SHAKES_FOR_PROXIMAL_STEPS)
      try_from(state, state->z, "levenberg-marquardt from plans made apart", &gnep_levenberg_marquardt_method,
               WHILE_CONVERGING);
    else
      try_from(state, state->z, "proximal-point from plans made apart", &gnep_proximal_point_method,
               WHILE_CONVERGING);
  }
}

static void restart(ladder *state) {
  gnep_task *task = state->task;
  gnep_system *system = task->system;
  int restarts = affordable_starts(system);
  for (int k = 0; k < restarts && state->refutations < 4 * ESCAPE_BUDGET && !is_over(state); k++) {
    gnep_random_start(system, task->control->seed + 1, k, state->z);
    if (!gnep_repair(task->pool, system, task->control, state->z))
      continue;
    if (k % 3 == 2 && state->refutations)
      attempt_if_small(state, "descent-newton from a new start", &gnep_descent_newton_method);
    else if (k % 2)
      try_from(state, state->z, "projected-newton from a new start", &gnep_projected_newton_method,
               WHILE_CONVERGING);
    else
      try_from(state, state->z, "interior-point from a new start", &gnep_interior_point_method,
               WHILE_CONVERGING);
  }
}

static void diagnose(gnep_task *task) {
  if (task->findings.recedes || gnep_task_is_infeasible(task, true) || gnep_task_is_unbounded(task))
    return;
  if (task->end != GNEP_END_DIVERGED)
    task->end = GNEP_END_STALLED;
}

/* Whether the game is large and constrained, and most variables have no curvature of their own. Newton's
 * method then has to find the active set by trial, and the interior-point method does not. */
static bool is_nearly_linear(gnep_pool *pool, const gnep_system *system) {
  if (system->size < LARGE || system->size == gnep_game_owned(system->game))
    return false;
  const gnep_entries *entries = &system->inner->entries;
  gnep_pool *scratch = gnep_pool_new(pool);
  bool *curved = GNEP_NEW(scratch, bool, system->inner->unknowns);
  int flat = 0;
  for (int e = 0; e < entries->row.count; e++)
    curved[entries->row.at[e]] |= entries->row.at[e] == entries->column.at[e];
  for (int j = 0; j < system->variables; j++)
    flat += !curved[j];
  gnep_pool_free(scratch);
  return flat > system->variables / 3;
}

static void try_newton_methods(ladder *state) {
  gnep_task *task = state->task;
  const gnep_method *first = &gnep_projected_newton_method;
  const gnep_method *second = &gnep_interior_point_method;
  if (is_nearly_linear(task->pool, task->system) && gnep_system_measure(task->system, state->start) > WARM) {
    first = &gnep_interior_point_method;
    second = &gnep_projected_newton_method;
  }
  attempt(state, first->name, first, WHILE_CONVERGING);
  escape(state);
  try_from(state, state->start, second->name, second, WHILE_CONVERGING);
}

static void drive(gnep_task *task) {
  int size = task->system->size;
  ladder state = {
      task, GNEP_COPY(task->pool, task->z, size), GNEP_COPY(task->pool, task->z, size), INFINITY, 0, {0}};
  task->end = GNEP_END_STALLED;
  try_newton_methods(&state);
  try_branch_by_branch(&state);
  if (!is_over(&state) && gnep_has_steep_bounds(task->pool, task->system, state.start))
    try_from(&state, state.start, "margins from the bounds", &gnep_margins_method, 600);
  if (!is_over(&state) && !state.refutations && !gnep_task_is_infeasible(task, false)) {
    try_from(&state, task->z, "levenberg-marquardt", &gnep_levenberg_marquardt_method, WHILE_CONVERGING);
    try_from(&state, state.start, "homotopy", &gnep_homotopy_method, size <= 5000 ? 1000 : 300);
    try_from(&state, state.start, "proximal-point", &gnep_proximal_point_method, WHILE_CONVERGING);
    try_plans_made_apart(&state);
  }
  try_descents(&state);
  try_every_piece(&state);
  restart(&state);
  if (!is_over(&state))
    gnep_try_sharp_points(task);

  if (task->end > GNEP_END_INFEASIBLE && !is_over(&state))
    diagnose(task);
  else if (task->end > GNEP_END_INFEASIBLE)
    task->end = GNEP_END_LIMIT;
  if (task->control->halt && task->end > GNEP_END_INFEASIBLE)
    task->end = (gnep_end)task->control->halt;
}

const gnep_method gnep_auto_method = {
    .name = "auto",
    .summary = "tries the methods that follow in turn, until the certificate accepts a point (the default)",
    .accepts = "any game",
    .drive = drive};

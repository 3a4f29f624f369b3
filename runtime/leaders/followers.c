#include "runtime/leaders/followers.h"

#include "runtime/base/numeric.h"
#include "runtime/game/leaders.h"
#include "runtime/kinks/lifting.h"
#include "runtime/solve/equations.h"
#include "runtime/solve/sharp.h"
#include "runtime/study/tangent.h"

enum { BRIEFLY = 60, MOST_ESCAPES = 4 };
/* Terms of a game in which it is cheap to certify every reply. */
enum { SMALL = 300 };
/* A leader would choose to leave a follower whatever gain the tolerance lets pass, so it is tightened. */
static const double STRICTER = 1e-6;

static int follower_number(const gnep_game *written, int player) {
  return player < 0 ? player : player - written->leaders;
}

/* The leaders' variables become the first rows, so that the written rows keep their numbers. */
static void copy_terms(gnep_game *game, const gnep_game *written) {
  int led = gnep_game_led(written);
  for (int j = 0; j < led; j++)
    gnep_game_add_row(game, written->start.at[j]);
  for (int r = 0; r < written->offset.count; r++)
    gnep_game_add_row(game, written->offset.at[r]);
  game->level.at = GNEP_COPY(game->pool, written->level.at, written->level.count);
  game->level.capacity = game->level.count;
  for (int t = 0; t < written->tables.count; t++) {
    gnep_terms table = written->tables.at[t];
    table.leaf.at = GNEP_COPY(game->pool, table.leaf.at, table.leaf.count);
    for (int *leaf = table.leaf.at; leaf < GNEP_PAST(table.leaf); leaf++)
      if (*leaf < written->variables)
        *leaf += *leaf < led ? game->variables : -led;
    GNEP_PUSH(game->pool, game->tables, table);
  }
  for (int b = 0; b < written->batches.count; b++)
    GNEP_PUSH(game->pool, game->batches, written->batches.at[b]);
  game->table_of = written->table_of;
  game->terms = written->terms;
  game->slots = written->slots;
  game->curvatures = written->curvatures;
}

gnep_game *gnep_followers_game(gnep_pool *pool, const gnep_game *written) {
  gnep_game *game = gnep_game_new(pool);
  for (int p = written->leaders; p < written->players; p++) {
    gnep_game_add_player(game);
    game->objective.at[game->players - 1] = written->objective.at[p];
    for (int j = written->first_variable.at[p]; j < written->first_variable.at[p + 1]; j++)
      gnep_game_add_variable(game, written->lower.at[j], written->upper.at[j], written->start.at[j]);
  }
  for (int j = gnep_game_owned(written); j < written->variables; j++)
    gnep_game_add_unowned(game, written->lower.at[j], written->upper.at[j], written->start.at[j]);
  copy_terms(game, written);
  for (int k = 0; k < written->constraints.count; k++) {
    gnep_constraint constraint = written->constraints.at[k];
    if (!gnep_binds_leaders(written, k))
      gnep_game_add_constraint(game, constraint.row, follower_number(written, constraint.player),
                               constraint.equality);
  }
  for (int c = 0; c < written->conditions.count; c++) {
    gnep_condition condition = written->conditions.at[c];
    gnep_game_add_condition(game, condition.row, condition.variable - gnep_game_led(written),
                            condition.anticipated);
  }
  return game;
}

static bool poll_host(void *control, const char *stage, int iteration, double residual, const double *z) {
  (void)stage;
  (void)iteration;
  (void)residual;
  (void)z;
  return gnep_halted(control);
}

gnep_subgame *gnep_subgame_new(gnep_task *whole) {
  const gnep_game *written = whole->system->game;
  gnep_subgame *followers = GNEP_NEW(whole->pool, gnep_subgame, 1);
  followers->whole = whole;
  followers->control = *whole->control;
  followers->control.max_iterations = -1;
  followers->control.gain_tolerance *= STRICTER;
  followers->control.observe = whole->control->observe ? poll_host : NULL;
  followers->control.context = whole->control;
  followers->game = gnep_followers_game(whole->pool, written);
  followers->system = gnep_system_new(whole->pool, followers->game, whole->system->general);
  followers->led = gnep_game_led(written);
  followers->jumps = gnep_may_jump(written);
  for (int k = 0; k < written->constraints.count + written->conditions.count; k++)
    if (!gnep_binds_leaders(written, k))
      GNEP_PUSH(whole->pool, followers->constraints, k);
  const gnep_system *system = whole->system;
  followers->place = GNEP_NEW(whole->pool, int, followers->system->size);
  for (int i = followers->led, next = 0; i < system->size; i++)
    if (i < system->variables || !gnep_binds_leaders(written, system->constraint_of[i - system->variables]))
      followers->place[next++] = i;
  return followers;
}

static void write_name(void *context, gnep_thing thing, int index, gnep_text *text) {
  const gnep_subgame *followers = context;
  if (thing == GNEP_THING_PLAYER)
    index += followers->whole->system->game->leaders;
  else if (thing == GNEP_THING_VARIABLE)
    index += followers->led;
  else if (thing != GNEP_THING_TERM)
    index = followers->constraints.at[index];
  gnep_task_name(followers->whole, thing, index, text);
}

gnep_task *gnep_subgame_task(gnep_subgame *followers, gnep_pool *pool, const double *z) {
  gnep_system *system = followers->system;
  gnep_copy(followers->game->offset.at, z, followers->led);
  gnep_system_refresh(system, followers->game);
  gnep_task *task = GNEP_NEW(pool, gnep_task, 1);
  *task = (gnep_task){.pool = pool,
                      .system = system,
                      .control = &followers->control,
                      .namer = {write_name, followers},
                      .method = followers->whole->method ? followers->whole->method : &gnep_auto_method,
                      .settings = followers->whole->method ? followers->whole->settings : NULL,
                      .piece = GNEP_BLENDED,
                      .z = GNEP_NEW(pool, double, system->size),
                      .findings = {.player = -1}};
  for (int i = 0; i < system->size; i++)
    task->z[i] = z[followers->place[i]];
  return task;
}

void gnep_take_reply(const gnep_subgame *followers, const gnep_task *task, double *z) {
  for (int i = 0; i < task->system->size; i++)
    z[followers->place[i]] = task->z[i];
}

static bool attempt(gnep_task *task, const gnep_method *method, const double *settings, int iterations) {
  return gnep_repair(task->pool, task->system, task->control, task->z) &&
         gnep_task_attempt(task, method->name, method, settings, iterations, task->z).end ==
             GNEP_END_STATIONARY;
}

/* A leader would gain from whatever error the tolerance left, so little is left. */
static void sharpen(gnep_task *task) {
  const double nearby = 1e-3; /* in units; a point further off is another solution */
  gnep_system *system = task->system;
  if (!gnep_system_evaluate(system, task->z))
    return;
  double *sharp = GNEP_COPY(task->pool, task->z, system->size);
  gnep_sharpen(task->pool, task->control, system, sharp);
  double moved = 0;
  for (int j = 0; j < system->size; j++)
    moved = gnep_max(moved, fabs(sharp[j] - task->z[j]) / system->unit[j]);
  if (moved > 0 && moved < nearby &&
      gnep_conditions_hold(gnep_judge(task->pool, system, sharp, task->control->tolerance)))
    gnep_copy(task->z, sharp, system->size);
}

static bool solve_by_newton(gnep_task *task) {
  const gnep_system *system = task->system;
  task->piece = gnep_may_jump(system->game) ? GNEP_PRESENT_PIECE : GNEP_BLENDED;
  if (attempt(task, &gnep_projected_newton_method, NULL, BRIEFLY))
    return true;
  task->piece = GNEP_BLENDED;
  gnep_fill(task->z, 0, system->size);
  gnep_copy(task->z, system->game->start.at, system->variables);
  if (attempt(task, &gnep_interior_point_method, NULL, BRIEFLY))
    return true;
  task->end = GNEP_END_STALLED;
  if (system->game->terms <= SMALL)
    gnep_try_sharp_points(task);
  return task->end == GNEP_END_EQUILIBRIUM;
}

static bool solve_briefly(gnep_task *task) {
  const gnep_method *method = task->method;
  bool solved;
  if (method->drive) {
    solved = solve_by_newton(task);
  } else {
    bool lifts = gnep_has_kinks(task->system->game) &&
                 !(method->refuse &&
                   method->refuse(task->pool, gnep_lifting_of(task->system)->system, task->settings));
    task->piece = lifts ? GNEP_BLENDED : GNEP_BRANCH_BY_BRANCH;
    solved = attempt(task, method, task->settings, method->max_iterations);
  }
  if (solved)
    sharpen(task);
  return solved;
}

/* A point without slopes, such as the exit of a firm that makes sqrt(L), is judged as --verify does it. */
static gnep_findings judge(gnep_task *task) {
  if (gnep_system_evaluate(task->system, task->z))
    return gnep_task_certify(task, task->z);
  gnep_task_verify(task, true);
  task->findings.end = task->end;
  return task->findings;
}

static gnep_standing certify(gnep_subgame *followers, gnep_task *task) {
  if (!task->control->certify)
    return GNEP_REPLY_STANDS;
  for (int escapes = 0;
       escapes <= MOST_ESCAPES + gnep_min(followers->game->players, MOST_ESCAPES * MOST_ESCAPES); escapes++) {
    gnep_findings findings = judge(task);
    followers->wary |=
        findings.proved - findings.subdivided < followers->game->players && followers->game->terms <= SMALL;
    if (findings.end == GNEP_END_EQUILIBRIUM)
      return escapes ? GNEP_REPLY_MOVED : GNEP_REPLY_STANDS;
    if (!findings.deviation || findings.unbounded)
      break;
    followers->wary = followers->jumps = true;
    gnep_deviate(followers->game, &findings, task->z);
    gnep_realign_states(task->pool, task->system, task->control, task->z);
    if (!solve_briefly(task))
      break;
  }
  return GNEP_REPLY_FAILS;
}

gnep_standing gnep_certify_reply(gnep_subgame *followers, double *z) {
  gnep_pool *scratch = gnep_pool_new(followers->whole->pool);
  gnep_task *task = gnep_subgame_task(followers, scratch, z);
  gnep_standing standing = certify(followers, task);
  if (standing == GNEP_REPLY_MOVED)
    gnep_take_reply(followers, task, z);
  followers->whole->certify_seconds += task->certify_seconds;
  gnep_pool_free(scratch);
  return standing;
}

static bool solve_thoroughly(gnep_subgame *followers, gnep_task *task) {
  gnep_task_solve(task);
  for (int a = 0; a < task->attempts.count; a++) {
    gnep_end end = task->attempts.at[a].end;
    followers->jumps |= end == GNEP_END_LOCAL_EQUILIBRIUM || end == GNEP_END_NOT_EQUILIBRIUM;
  }
  followers->wary |= followers->jumps;
  if (task->end > GNEP_END_STATIONARY)
    return false;
  sharpen(task);
  return true;
}

static bool reply(gnep_subgame *followers, double *z, bool thoroughly) {
  gnep_pool *scratch = gnep_pool_new(followers->whole->pool);
  gnep_task *task = gnep_subgame_task(followers, scratch, z);
  bool solved =
      thoroughly ? solve_thoroughly(followers, task)
                 : solve_briefly(task) && (!followers->wary || certify(followers, task) != GNEP_REPLY_FAILS);
  if (solved)
    gnep_take_reply(followers, task, z);
  gnep_pool_free(scratch);
  return solved;
}

bool gnep_reply(gnep_subgame *followers, double *z) {
  return reply(followers, z, false);
}

bool gnep_reply_thoroughly(gnep_subgame *followers, double *z) {
  return reply(followers, z, true);
}

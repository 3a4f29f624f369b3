/* Whether a player has no best choice in the game, and not just against one unfinished point: any price-taker
 * looks unbounded while the price is wrong. So one and the same ray must pay wherever the others are put: at
 * both ends of their ranges, and at seeded points of several magnitudes. A rival whose problem involves
 * nobody else stays at its solution. */
#include "runtime/certificate/rays.h"
#include "runtime/solve/equations.h"

enum { MOST_PLAYERS = 50, PLACINGS = 16 };
/* Stands for the end of a range that has none, as a multiple of the variable's size. */
static const double FAR = 1e6;

/* Whether the player's conditions respond to each of their own variables, and to nobody else's. */
static bool is_self_contained(gnep_pool *pool, gnep_system *system, int player) {
  const int *first = system->game->first_variable.at + player;
  double *move = GNEP_NEW(pool, double, system->size);
  double *response = GNEP_NEW(pool, double, system->size);
  gnep_random random = gnep_random_stream(0, 0);
  bool contained = true;
  for (int own = 0; own < 2; own++) {
    for (int i = 0; i < system->size; i++)
      move[i] = (i >= first[0] && i < first[1]) == own ? gnep_uniform(&random, 1, 2) : 0;
    gnep_system_multiply(system, move, response);
    for (int j = first[0]; j < first[1]; j++)
      contained &= own ? response[j] != 0 || gnep_is_pressed(system, j) : response[j] == 0;
  }
  return contained;
}

static void place(const gnep_task *task, int number, const double *point, const bool *stays, double *z) {
  const gnep_game *game = task->system->game;
  gnep_random_start(task->system, task->control->seed, number, z);
  for (int j = 0; j < game->variables; j++) {
    int owner = game->owner.at[j];
    double far = FAR * (1 + fabs(game->start.at[j]));
    if (owner != GNEP_NOBODY && stays[owner])
      z[j] = point[j];
    else if (number < 2)
      z[j] = gnep_clip(number ? far : -far, game->lower.at[j], game->upper.at[j]);
    else if (number % 4 == 0)
      z[j] = gnep_clip(z[j] * (number % 8 ? sqrt(FAR) : 1 / sqrt(FAR)), game->lower.at[j], game->upper.at[j]);
  }
}

/* What a player takes as given may move with their own choice, so the ray must still pay some way out on it.
 */
static bool pays_further_out(const gnep_task *task, gnep_pool *pool, int player, const double *far,
                             const double *direction) {
  const int *first = task->system->game->first_variable.at + player;
  int count = first[1] - first[0];
  double *z = GNEP_COPY(pool, task->z, task->system->size);
  double length = sqrt(FAR) * (1 + gnep_norm(z + first[0], count));
  gnep_advance(z + first[0], z + first[0], length / gnep_norm(direction, count), direction, count);
  if (!gnep_solve_states(pool, task->system->game, task->control, z))
    return false;
  const gnep_judgement *judgement = gnep_judge(pool, task->system, z, task->control->tolerance);
  if (!task->system->defined)
    return false;
  gnep_examiner *examiner = gnep_examiner_new(pool, judgement, task->control);
  gnep_examine(examiner, player);
  return gnep_follow_ray(examiner, far, direction) == GNEP_RAY_ENDLESS;
}

static bool pays_everywhere(gnep_task *task, gnep_pool *pool, const double *point, int player,
                            const double *from, const double *direction, gnep_ray_kind at_worst) {
  gnep_system *system = task->system;
  bool *stays = GNEP_NEW(pool, bool, system->game->players);
  double *settled = GNEP_COPY(pool, point, system->size);
  for (int p = 0; p < system->game->players && p < MOST_PLAYERS; p++)
    stays[p] = p != player && isfinite(gnep_system_measure(system, point)) &&
               is_self_contained(pool, system, p) &&
               gnep_respond(pool, system, task->control, p, settled) == GNEP_END_STATIONARY;
  double *z = GNEP_NEW(pool, double, system->size);
  gnep_pool *placing = gnep_pool_new(pool);
  int defined = 0;
  for (int number = 0; number < PLACINGS; number++) {
    gnep_pool_clear(placing);
    place(task, number, settled, stays, z);
    if (!gnep_solve_states(placing, system->game, task->control, z))
      continue;
    const gnep_judgement *judgement = gnep_judge(placing, system, z, task->control->tolerance);
    if (!system->defined)
      continue;
    gnep_examiner *examiner = gnep_examiner_new(placing, judgement, task->control);
    gnep_examine(examiner, player);
    if (gnep_follow_ray(examiner, from, direction) > at_worst || gnep_halted(task->control))
      return false;
    defined++;
  }
  return defined >= PLACINGS / 4;
}

static void hint_at(gnep_task *task, int player) {
  gnep_text text = {.pool = task->pool};
  gnep_text_add(&text, " With the others at this point, player ");
  gnep_task_name(task, GNEP_THING_PLAYER, player, &text);
  gnep_text_add(
      &text,
      " has no best choice; that may be the fault of the point alone. Bounds on their variables may help.");
  task->hint = gnep_text_string(&text);
}

bool gnep_task_recedes_everywhere(gnep_task *task, const gnep_findings *findings, const double *z) {
  const int *first = task->system->game->first_variable.at + findings->player;
  gnep_pool *scratch = gnep_pool_new(task->pool);
  double *direction = GNEP_NEW(scratch, double, task->system->variables);
  direction[findings->variable - first[0]] = copysign(1, z[findings->variable]);
  bool recedes = pays_everywhere(task, scratch, z, findings->player, task->system->game->start.at + first[0],
                                 direction, GNEP_RAY_FADING);
  gnep_pool_free(scratch);
  if (!recedes)
    hint_at(task, findings->player);
  return recedes;
}

static bool runs_off(gnep_task *task, gnep_pool *pool, int player) {
  const gnep_judgement *judgement = gnep_judge(pool, task->system, task->z, task->control->tolerance);
  gnep_examiner *examiner = gnep_examiner_new(pool, judgement, task->control);
  gnep_examine(examiner, player);
  double *far = GNEP_COPY(pool, examiner->x, examiner->count);
  if (gnep_examiner_descend(examiner, far) != GNEP_END_UNBOUNDED)
    return false;
  const double *direction = gnep_ray_toward(pool, examiner, far);
  if (gnep_follow_ray(examiner, far, direction) != GNEP_RAY_ENDLESS ||
      !pays_further_out(task, pool, player, far, direction))
    return false;
  if (!task->hint)
    hint_at(task, player);
  return pays_everywhere(task, pool, task->z, player, far, direction, GNEP_RAY_ENDLESS);
}

/* Only a player whose own conditions fail can be unbounded. */
bool gnep_task_is_unbounded(gnep_task *task) {
  const gnep_game *game = task->system->game;
  gnep_pool *scratch = gnep_pool_new(task->pool);
  const gnep_judgement *judgement = gnep_judge(scratch, task->system, task->z, task->control->tolerance);
  int suspects[MOST_PLAYERS];
  int count = 0;
  for (int j = 0; task->system->defined && j < gnep_game_owned(game) && count < MOST_PLAYERS; j++)
    if (gnep_judged_error(judgement, j) > judgement->tolerance &&
        (!count || suspects[count - 1] != game->owner.at[j]))
      suspects[count++] = game->owner.at[j];
  bool unbounded = false;
  for (int k = 0; k < count && !unbounded && !gnep_halted(task->control); k++) {
    gnep_pool_clear(scratch);
    unbounded = runs_off(task, scratch, suspects[k]);
    if (unbounded) {
      task->end = GNEP_END_UNBOUNDED;
      task->findings = (gnep_findings){.end = GNEP_END_UNBOUNDED, .player = suspects[k]};
    }
  }
  gnep_pool_free(scratch);
  return unbounded;
}

#include "runtime/solve/equations.h"

#include "runtime/base/numeric.h"
#include "runtime/states/states.h"

enum { MOST_STARTS = 8, MOST_ALIGNING_STEPS = 20 };
static const double ACCURACY = 1e-12;
/* A start is only a guess, so it need not be exact. */
static const double START_ACCURACY = 1e-4;
/* An unstable state that is left to itself grows beyond any use as a start. */
static const double MOST_GROWTH = 1e9;
/* Where the equations miss by more, the point says little about their solutions. */
static const double NEARLY_HOLDING = 1e-4;

bool gnep_solve_states(gnep_pool *pool, const gnep_game *game, gnep_control *control, double *x) {
  if (!gnep_game_anticipates(game))
    return true;
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_states *states = gnep_states_new(scratch, game, game->conditions.at, game->conditions.count);
  gnep_states_load(states, x);
  bool solved = false;
  for (int start = 0; start < MOST_STARTS && !solved && !gnep_halted(control); start++) {
    if (start > 0)
      gnep_random_start(states->system, control->seed, start, states->z);
    if (!gnep_repair(scratch, states->system, control, states->z))
      break;
    solved = gnep_solve_subproblem(scratch, control, states->system, ACCURACY, states->z);
  }
  if (solved)
    gnep_states_store(states, x);
  gnep_pool_free(scratch);
  return solved;
}

static bool follows(const gnep_system *system, int i) {
  return gnep_system_is_anticipated(system, i) || i >= system->size - system->adjoints;
}

static double largest_of(const double *z, int size) {
  double largest = 1;
  for (int i = 0; i < size; i++)
    largest = gnep_max(largest, fabs(z[i]));
  return largest;
}

static void restore_bounds(void *system) {
  gnep_system_refresh(system, ((gnep_system *)system)->game);
}

static bool solve_followers(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z) {
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_pool_defer(scratch, restore_bounds, system);
  for (int i = 0; i < system->size; i++)
    if (!follows(system, i))
      system->lower[i] = system->upper[i] = z[i];
  gnep_system_forget(system);
  gnep_end end =
      gnep_run_inner(scratch, control, system, gnep_projected_newton, START_ACCURACY, MOST_ALIGNING_STEPS, z);
  gnep_pool_free(scratch);
  return end == GNEP_END_STATIONARY;
}

void gnep_align_states(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z) {
  if (!system->adjoints || gnep_norm(z + system->size - system->adjoints, system->adjoints) > 0)
    return;
  gnep_pool *scratch = gnep_pool_new(pool);
  double *aligned = GNEP_COPY(scratch, z, system->size);
  gnep_clip_to_bounds(system, aligned);
  if (solve_followers(scratch, system, control, aligned) &&
      largest_of(aligned, system->variables) <= MOST_GROWTH * largest_of(z, system->variables) &&
      gnep_system_evaluate(system, aligned))
    gnep_copy(z, aligned, system->size);
  gnep_pool_free(scratch);
}

void gnep_realign_states(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z) {
  gnep_fill(z + system->size - system->adjoints, 0, system->adjoints);
  gnep_align_states(pool, system, control, z);
}

static bool equations_hold(const gnep_system *system) {
  for (int j = gnep_game_owned(system->game); j < system->variables; j++)
    if (gnep_system_is_anticipated(system, j) && !(fabs(gnep_system_error(system, j)) <= NEARLY_HOLDING))
      return false;
  return system->defined;
}

void gnep_task_check_equations(gnep_task *task) {
  const gnep_game *game = task->system->game;
  if (!task->system->links->circles || task->control->halt || task->end == GNEP_END_INFEASIBLE ||
      task->end == GNEP_END_LIMIT || !equations_hold(task->system))
    return;
  int c = gnep_find_singular(task->pool, task->system);
  if (c < 0)
    return;
  gnep_text text = {.pool = task->pool};
  gnep_text_add(&text, "Equation ");
  gnep_task_name(task, GNEP_THING_DECLARATION, game->constraints.count + c, &text);
  gnep_text_add(&text, " is singular at this point: with the equations that go with it, it does not fix ");
  gnep_task_name(task, GNEP_THING_VARIABLE, game->conditions.at[c].variable, &text);
  gnep_text_add(&text,
                ", so no player can tell how a choice would move that. If one equation follows from the "
                "others, as by Walras's law, replace it with one that sets a unit.");
  task->end = GNEP_END_UNDEFINED;
  task->findings = (gnep_findings){.player = -1};
  task->message = gnep_text_string(&text);
  task->advice = strstr(task->message, "If one equation");
}

bool gnep_advise_on_states(const gnep_task *task, gnep_text *text) {
  const gnep_game *game = task->system->game;
  for (int j = gnep_game_owned(game); j < game->variables; j++) {
    bool is_inside = task->z[j] > game->lower.at[j] && task->z[j] < game->upper.at[j];
    if (is_inside || !gnep_system_is_anticipated(task->system, j))
      continue;
    gnep_text_add(text, " The equations push ");
    gnep_task_name(task, GNEP_THING_VARIABLE, j, text);
    gnep_text_add(text, " against a bound, which only says where to look for their solution. If players must "
                        "keep to it, write it as a 'shared' constraint.");
    return true;
  }
  return false;
}

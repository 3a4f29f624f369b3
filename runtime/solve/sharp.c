#include "runtime/solve/sharp.h"

#include "runtime/base/numeric.h"
#include "runtime/kinks/lifting.h"
#include "runtime/system/internals.h"

enum { MOST_MOVES = 12, ITERATIONS = 100 };
/* A method that makes for such a point stalls within about this share of a unit from it. */
static const double NEAR = 1e-4;

static bool lacks_only_slopes(gnep_system *system, const double *z) {
  const gnep_game *game = system->game;
  if (gnep_game_anticipates(game) || game->written || gnep_system_evaluate(system, z))
    return false;
  int owned = gnep_game_owned(game);
  return gnep_all_finite(z, system->size) && gnep_all_finite(system->F + owned, system->size - owned) &&
         !memchr(system->inner->undefined, true, (size_t)gnep_game_nodes(game));
}

gnep_task *gnep_hold_sharp_variables(gnep_pool *pool, const gnep_task *task, const double *z) {
  gnep_system *system = task->system;
  if (!task->control->certify || task->unheld || !lacks_only_slopes(system, z))
    return NULL;
  gnep_game *game = GNEP_COPY(pool, system->game, 1);
  game->lower.at = GNEP_COPY(pool, game->lower.at, game->variables);
  game->upper.at = GNEP_COPY(pool, game->upper.at, game->variables);
  for (int j = 0; j < game->variables; j++) {
    if (z[j] < game->lower.at[j] || z[j] > game->upper.at[j])
      return NULL;
    if (!isfinite(system->F[j]))
      game->lower.at[j] = game->upper.at[j] = z[j];
  }
  gnep_task *held = GNEP_COPY(pool, task, 1);
  held->unheld = system->game;
  held->system = gnep_system_new(pool, game, system->general);
  held->z = GNEP_COPY(pool, z, system->size);
  held->attempts.at = NULL;
  held->attempts.count = held->attempts.capacity = 0;
  return held;
}

static void take_bounds(gnep_system *system, const gnep_game *game) {
  system->game = game;
  gnep_copy(system->lower, game->lower.at, game->variables);
  gnep_copy(system->upper, game->upper.at, game->variables);
}

gnep_findings gnep_certify_set_free(gnep_task *held, gnep_judgement *judgement) {
  gnep_system *system = held->system;
  const gnep_game *game = system->game;
  judgement->sharp = GNEP_NEW(system->pool, bool, game->variables);
  for (int j = 0; j < game->variables; j++)
    judgement->sharp[j] =
        game->lower.at[j] != held->unheld->lower.at[j] || game->upper.at[j] != held->unheld->upper.at[j];
  take_bounds(system, held->unheld);
  gnep_findings findings = gnep_certify(held->pool, judgement, held->control);
  take_bounds(system, game);
  return findings;
}

void gnep_adopt(gnep_task *task, const gnep_task *held) {
  gnep_copy(task->z, held->z, task->system->size);
  task->end = held->end;
  task->residual = held->residual;
  task->findings = held->findings;
  task->message = held->message;
  task->advice = held->advice;
  task->certify_seconds = held->certify_seconds;
}

/* Solves for the other variables, in z. Returns the findings, if that succeeded. */
static gnep_findings attempt_at(gnep_task *task, double *z) {
  static const char name[] = "projected-newton beside variables that have no slope";
  gnep_findings findings = {.end = GNEP_END_STALLED};
  gnep_pool *scratch = gnep_pool_new(task->pool);
  gnep_task *held = gnep_hold_sharp_variables(scratch, task, z);
  if (held) {
    held->piece = gnep_may_jump(held->system->game) ? GNEP_PRESENT_PIECE : GNEP_BLENDED;
    gnep_run run = gnep_task_attempt(held, name, &gnep_projected_newton_method, NULL, ITERATIONS, held->z);
    findings = run.end == GNEP_END_STATIONARY ? gnep_task_certify(held, held->z) : findings;
    held->findings = findings;
    held->end = findings.end;
    held->residual = run.residual;
    gnep_copy(z, held->z, task->system->size);
    task->iterations = held->iterations;
    GNEP_PUSH(task->pool, task->attempts, (gnep_attempt){name, findings.end, run.iterations});
    if (findings.end == GNEP_END_EQUILIBRIUM)
      gnep_adopt(task, held);
  }
  gnep_pool_free(scratch);
  return findings;
}

static void play_from(gnep_task *task, double *z) {
  for (int move = 0; move < MOST_MOVES && task->end != GNEP_END_EQUILIBRIUM && !gnep_halted(task->control);
       move++) {
    gnep_findings findings = attempt_at(task, z);
    if (!findings.deviation)
      return;
    gnep_deviate(task->system->game, &findings, z);
  }
}

/* To 0 or a bound. */
static void snap(gnep_system *system, double *z) {
  gnep_system_measure(system, z);
  for (int j = 0; j < system->variables; j++) {
    const double places[] = {system->lower[j], system->upper[j],
                             gnep_clip(0, system->lower[j], system->upper[j])};
    for (int k = 0; k < GNEP_LENGTH(places); k++)
      if (fabs(z[j] - places[k]) <= NEAR * gnep_max(system->unit[j], 1))
        z[j] = places[k];
  }
}

void gnep_try_sharp_points(gnep_task *task) {
  gnep_system *system = task->system;
  double *z = GNEP_COPY(task->pool, task->z, system->size);
  if (task->findings.deviation)
    gnep_deviate(system->game, &task->findings, z);
  snap(system, z);
  play_from(task, z);
  gnep_fill(z, 0, system->size);
  gnep_clip_to_bounds(system, z);
  play_from(task, z);
}

/* Solving and verifying. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"
#include "runtime/kit/scope.h"
#include "runtime/leaders/lead.h"
#include "runtime/linear/lapack.h"
#include "runtime/methods/gaps/gaps.h"
#include "runtime/solve/equations.h"
#include "runtime/study/finding.h"

typedef struct {
  const gnep_options *options;
  gnep_result **result;
  gnep_result *made; /* the caller's only if the whole call succeeds */
} request;

static gnep_error serve(gnep_model *model, void (*body)(gnep_model *, void *), request asked) {
  gnep_error error = gnep_call_model(model, body, &asked);
  if (error)
    gnep_result_free(asked.made);
  if (asked.result)
    *asked.result = error ? NULL : asked.made;
  return error;
}

/* Markets are where a continuum is usually an oversight. */
static void note_freedom(gnep_model *model, const gnep_task *task, gnep_result *result) {
  const gnep_game *game = task->system->game;
  if (!gnep_is_accepted(task) || game->leaders || (!game->conditions.count && !gnep_game_has_given(game)))
    return;
  int variable = gnep_find_loose_variable(task);
  if (variable < 0)
    return;
  gnep_text note = {.pool = result->pool};
  gnep_text_add(&note, "This equilibrium is not isolated: others lie next to it, with another ");
  gnep_write_name(model->instance, GNEP_VARIABLES, variable, &note);
  gnep_text_add(&note, game->owner.at[variable] == GNEP_NOBODY
                           ? ". If only relative prices matter, fix one as the numeraire."
                           : ".");
  result->advice = gnep_text_string(&note);
}

void gnep_note_slowness(gnep_notes *notes, const gnep_result *result) {
  if (result && result->missed_lapack)
    gnep_note_add(notes, false, (gnep_span){0},
                  "this game would be solved faster with OpenBLAS, which was not found",
                  "install libopenblas.so.0: on Debian or Ubuntu, the package libopenblas0");
}

static void solve(gnep_model *model, void *context) {
  request *asked = context;
  gnep_require(model, asked->result, "result");
  const gnep_options *options = asked->options;
  gnep_trail trail = {0};
  if (gnep_options_get(options, GNEP_OPTION_KEEP_ITERATES)) {
    gnep_model_ready(model);
    options = gnep_record_iterates(model->scratch, &trail, model->instance, options);
  }
  gnep_task *task = gnep_task_new(model, model->scratch, options);
  double began = gnep_seconds();
  gnep_lapack_was_missed();
  gnep_task_start(model, task, asked->options, NULL);
  if (task->system->game->leaders)
    gnep_lead(task);
  else
    gnep_task_solve(task);
  gnep_result *result = gnep_result_new(model, model->scratch, task, gnep_seconds() - began);
  note_freedom(model, task, result);
  result->missed_lapack = gnep_lapack_was_missed();
  gnep_note_slowness(&model->notes, result);
  result->trail = trail;
  result->trail.at = GNEP_COPY(result->pool, trail.at, trail.count);
  asked->made = result;
  gnep_pool_move(asked->made->pool, NULL);
}

gnep_error gnep_solve(gnep_model *model, const gnep_options *options, gnep_result **result) {
  return serve(model, solve, (request){options, result, NULL});
}

static void require_all_variables(gnep_model *model, const bool *given) {
  int missing = 0;
  gnep_text first = {.pool = model->scratch};
  for (int j = 0; j < model->instance->variables; j++)
    if (!given[j] && !gnep_system_is_anticipated(model->system, j) && !missing++)
      gnep_write_name(model->instance, GNEP_VARIABLES, j, &first);
  if (missing)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "the point to verify has no value for %s%s",
                gnep_text_string(&first),
                missing > 1 ? gnep_format(model->scratch, " and %d more variables", missing - 1) : "");
}

/* The task's point, on the system of the other kind of equilibrium. */
static gnep_task *under_other_concept(const gnep_task *task) {
  const gnep_system *own = task->system;
  gnep_task *other = GNEP_COPY(task->pool, task, 1);
  other->system = gnep_system_new(task->pool, own->game, !own->general);
  other->z = GNEP_NEW(task->pool, double, other->system->size);
  gnep_copy(other->z, task->z, own->variables);
  for (int m = 0; m < other->system->multipliers; m++)
    other->z[own->variables + m] =
        task->z[gnep_system_multiplier(own, other->system->constraint_of[m], other->system->player_of[m])];
  return other;
}

static bool has_shared_constraint(const gnep_game *game) {
  for (int k = 0; k < game->constraints.count; k++)
    if (game->constraints.at[k].player == GNEP_SHARED)
      return true;
  return false;
}

/* A point with no common multipliers may still be an equilibrium. The task returned then has each player's
 * own. */
static gnep_task *verify_players(gnep_task *task, bool *variational) {
  bool shares = has_shared_constraint(task->system->game);
  bool general = task->system->general;
  *variational = gnep_task_verify(task, !shares || general);
  if (shares && general && *variational) {
    gnep_task *common = under_other_concept(task);
    gnep_control quiet = {.tolerance = task->control->tolerance, .deadline = task->control->deadline};
    common->control = &quiet;
    *variational = gnep_task_verify(common, false);
  } else if (shares && !general && !*variational) {
    task = under_other_concept(task);
    gnep_task_verify(task, true);
  }
  return task;
}

/* What leaders anticipate depends on the kind of equilibrium, so only the model's own is tried. */
static bool verify_leaders(gnep_task *task) {
  if (!gnep_verify_leaders(task))
    return false;
  if (!task->system->general || !has_shared_constraint(task->system->game))
    return true;
  gnep_task *common = under_other_concept(task);
  gnep_task *followers = gnep_subgame_task(gnep_subgame_new(common), task->pool, common->z);
  followers->method = NULL;
  followers->control->certify = GNEP_CERTIFY_OFF;
  return gnep_task_verify(followers, false);
}

static void verify(gnep_model *model, void *context) {
  request *asked = context;
  gnep_require(model, asked->result, "result");
  gnep_task *task = gnep_task_new(model, model->scratch, asked->options);
  const gnep_game *game = task->system->game;
  double began = gnep_seconds();
  bool *given = GNEP_NEW(model->scratch, bool, model->instance->variables);
  gnep_task_start(model, task, asked->options, given);
  require_all_variables(model, given);
  task->method = NULL;
  if (memchr(given, false, (size_t)model->instance->variables))
    gnep_solve_states(model->scratch, game, task->control, task->z);

  bool variational;
  if (game->leaders)
    variational = verify_leaders(task);
  else
    task = verify_players(task, &variational);
  gnep_result *result = gnep_result_new(model, model->scratch, task, gnep_seconds() - began);
  result->figures[GNEP_FIGURE_VARIATIONAL] = variational;
  if (task->findings.made)
    result->figures[GNEP_FIGURE_NI_GAP] = task->findings.unbounded ? INFINITY : task->findings.total_gain;
  if (task->findings.made && !game->leaders)
    result->figures[GNEP_FIGURE_VI_GAP] = gnep_vi_gap(model->scratch, task->system, task->control);
  asked->made = result;
  gnep_pool_move(result->pool, NULL);
}

gnep_error gnep_verify(gnep_model *model, const gnep_options *options, gnep_result **result) {
  return serve(model, verify, (request){options, result, NULL});
}

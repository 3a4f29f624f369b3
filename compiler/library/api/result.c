/* Results. Each holds its own numbers, and a reference to the instance that names them. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"

static void release_instance(void *result) {
  gnep_instance_release(((gnep_result *)result)->instance);
}

/* A verified point may have multipliers for each player although the model asks for common ones. It then
 * needs an instance of its own that lists them. */
void gnep_result_name(gnep_model *model, gnep_result *result, bool general) {
  gnep_pool_defer(result->pool, release_instance, result);
  if (general == model->instance->general) {
    result->instance = gnep_instance_retain(model->instance);
    return;
  }
  gnep_recipe recipe = gnep_model_recipe(model);
  gnep_instance *instance = gnep_instance_new(gnep_pool_new(model->scratch), &recipe, &model->notes);
  gnep_record_multipliers(instance, gnep_system_new(model->scratch, model->instance->game, general));
  gnep_pool_move(instance->pool, NULL);
  result->instance = instance;
}

static void copy_values(gnep_result *result, const gnep_task *task) {
  const gnep_system *system = task->system;
  gnep_system_read(task->system);
  for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++) {
    if (kind != GNEP_LOWER_BOUNDS && kind != GNEP_UPPER_BOUNDS)
      result->values[kind] = GNEP_NEW(result->pool, double, gnep_instance_count(result->instance, kind));
    if (kind == GNEP_PLAYERS || kind == GNEP_CONSTRAINTS || kind >= GNEP_REPORTS)
      gnep_instance_values(result->instance, kind, system->values.node, result->values[kind]);
  }
  for (int i = 0; i < system->size; i++)
    *(i < system->variables ? &result->values[GNEP_VARIABLES][i]
                            : &result->values[GNEP_MULTIPLIERS][i - system->variables]) = task->z[i] + 0.0;
  gnep_result_take_bounds(result, task);
}

void gnep_result_take_bounds(gnep_result *result, const gnep_task *task) {
  const gnep_system *system = task->system;
  for (gnep_kind side = GNEP_LOWER_BOUNDS; side <= GNEP_UPPER_BOUNDS; side++) {
    result->values[side] = GNEP_NEW(result->pool, double, system->variables);
    result->is_noise[side] = NULL;
  }
  int led = gnep_game_led(system->game);
  for (int j = 0; j < led; j++) {
    double slope = task->leader_slopes[j];
    if (gnep_is_on_bound(task->z[j], slope > 0 ? system->lower[j] : system->upper[j]))
      result->values[slope > 0 ? GNEP_LOWER_BOUNDS : GNEP_UPPER_BOUNDS][j] = fabs(slope);
  }
  for (int j = led; j < system->variables && system->defined; j++) {
    double slope = system->F[j];
    if (!gnep_system_is_anticipated(system, j) &&
        gnep_system_error(system, j) != slope / system->norm[j]) /* a bound takes the slope up */
      result->values[slope > 0 ? GNEP_LOWER_BOUNDS : GNEP_UPPER_BOUNDS][j] = fabs(slope);
  }
}

static void copy_findings(gnep_result *result, const gnep_task *task) {
  const gnep_findings *findings = &task->findings;
  const gnep_game *game = task->system->game;
  result->deviator = task->end == GNEP_END_UNBOUNDED || findings->made ? findings->player : -1;
  if (!findings->made)
    return;
  result->certificate =
      findings->proved == game->players ? GNEP_CERTIFICATE_PROVED : GNEP_CERTIFICATE_SEARCHED;
  result->figures[GNEP_FIGURE_MAX_GAIN] = findings->max_gain;
  result->figures[GNEP_FIGURE_PLAYERS_PROVED] = findings->proved;
  result->figures[GNEP_FIGURE_PLAYERS_SUBDIVIDED] = findings->subdivided;
  result->figures[GNEP_FIGURE_PLAYERS_SEARCHED] = findings->searched;
  result->figures[GNEP_FIGURE_POINTS_SEARCHED] = (double)findings->points;
  if (findings->player >= 0) {
    const int *first = game->first_variable.at + findings->player;
    result->figures[GNEP_FIGURE_GAIN] = findings->gain;
    result->deviation = GNEP_COPY(result->pool, findings->deviation, first[1] - first[0]);
  }
  if (findings->reply)
    result->reply = GNEP_COPY(result->pool, findings->reply, game->variables);
}

static void insist_on_proof(gnep_result *result) {
  if (result->status != GNEP_EQUILIBRIUM || result->certificate == GNEP_CERTIFICATE_PROVED)
    return;
  result->status = GNEP_UNPROVED;
  result->advice = "A player who is not convex can be proved if they have few variables, with bounds.";
  if (result->instance->game->leaders)
    result->advice =
        "A leader can be proved if the followers' conditions are linear, and few of them have bounds or "
        "inequalities, and the leader's problem is convex wherever the same ones bind.";
  result->message = gnep_format(
      result->pool, "No player was found able to gain, but a search is no proof. %s", result->advice);
}

gnep_result *gnep_result_new(gnep_model *model, gnep_pool *pool, const gnep_task *task, double seconds) {
  pool = gnep_pool_new(pool);
  gnep_result *result = GNEP_NEW(pool, gnep_result, 1);
  *result = (gnep_result){.pool = pool,
                          .references = 1,
                          .status = (gnep_status)task->end,
                          .message = gnep_string_copy(pool, task->message),
                          .advice = gnep_string_copy(pool, task->advice ? task->advice : ""),
                          .method = task->method ? task->method->name : "verify"};
  gnep_result_name(model, result, task->system->general);
  copy_values(result, task);
  gnep_fill(result->figures, NAN, GNEP_LENGTH(result->figures));
  copy_findings(result, task);
  if (task->control->certify == GNEP_CERTIFY_PROOF)
    insist_on_proof(result);
  gnep_find_noise(result, task->system, task->residual);
  result->figures[GNEP_FIGURE_RESIDUAL] = task->residual;
  result->figures[GNEP_FIGURE_ITERATIONS] = task->iterations;
  result->figures[GNEP_FIGURE_POLISH_ITERATIONS] = task->polish_iterations;
  result->figures[GNEP_FIGURE_RESIDUAL_EVALUATIONS] = (double)task->evaluations;
  result->figures[GNEP_FIGURE_JACOBIAN_EVALUATIONS] = (double)task->linearizations;
  result->figures[GNEP_FIGURE_COMPILE_SECONDS] = model->compile_seconds;
  result->figures[GNEP_FIGURE_SOLVE_SECONDS] = seconds - task->certify_seconds;
  result->figures[GNEP_FIGURE_CERTIFY_SECONDS] = task->certify_seconds;
  for (int a = 0; a < task->attempts.count; a++)
    GNEP_PUSH(pool, result->attempts, task->attempts.at[a]);
  memcpy(result->counters, task->counters, sizeof result->counters);
  return result;
}

static void release_planner(void *result) {
  gnep_result_free(((gnep_result *)result)->planner);
}

void gnep_result_adopt(gnep_result *result, gnep_result *planner) {
  gnep_pool_defer(result->pool, release_planner, result);
  gnep_pool_move(planner->pool, NULL);
  result->planner = planner;
}

const gnep_result *gnep_result_planner(const gnep_result *result) {
  return result ? result->planner : NULL;
}

gnep_result *gnep_result_keep(const gnep_result *result) {
  gnep_result *shared = (gnep_result *)result;
  if (shared)
    shared->references++;
  return shared;
}

void gnep_result_free(gnep_result *result) {
  if (result && --result->references == 0)
    gnep_pool_free(result->pool);
}

const char *gnep_status_name(gnep_status status) {
  static const char *const names[] = {
      "equilibrium", "stationary",  "local-equilibrium", "not-equilibrium", "infeasible",
      "unbounded",   "undefined",   "inaccurate",        "stalled",         "diverged",
      "limit",       "interrupted", "unproved"};
  return (unsigned)status <= GNEP_UNPROVED ? names[status] : NULL;
}

gnep_status gnep_result_status(const gnep_result *result) {
  return result ? result->status : GNEP_UNDEFINED;
}

const char *gnep_result_message(const gnep_result *result) {
  return result ? result->message : "";
}

const char *gnep_result_advice(const gnep_result *result) {
  return result ? result->advice : "";
}

const char *gnep_result_method(const gnep_result *result) {
  return result ? result->method : "";
}

const gnep_layout *gnep_result_layout(const gnep_result *result) {
  return result ? result->instance : NULL;
}

const double *gnep_result_values(const gnep_result *result, gnep_kind kind) {
  if (!result)
    return NULL;
  return (unsigned)kind <= GNEP_PARAMS ? result->values[kind] : NULL;
}

double gnep_result_value(const gnep_result *result, gnep_kind kind, const char *name) {
  int index = gnep_layout_find(gnep_result_layout(result), kind, name);
  return index < 0 ? NAN : result->values[kind][index];
}

double gnep_result_figure(const gnep_result *result, gnep_figure which) {
  if (!result)
    return NAN;
  return (unsigned)which < GNEP_LENGTH(result->figures) ? result->figures[which] : NAN;
}

int gnep_result_attempt_count(const gnep_result *result) {
  return result ? result->attempts.count : 0;
}

const char *gnep_result_attempt(const gnep_result *result, int index, gnep_status *status, int *iterations) {
  if (!result)
    return NULL;
  if (index < 0 || index >= result->attempts.count)
    return NULL;
  if (status)
    *status = (gnep_status)result->attempts.at[index].end;
  if (iterations)
    *iterations = result->attempts.at[index].iterations;
  return result->attempts.at[index].name;
}

int gnep_result_counter_count(const gnep_result *result) {
  int count = 0;
  while (result && count < GNEP_MOST_COUNTERS && result->counters[count].name)
    count++;
  return count;
}

const char *gnep_result_counter(const gnep_result *result, int index, double *value) {
  if (index < 0 || index >= gnep_result_counter_count(result))
    return NULL;
  if (value)
    *value = result->counters[index].value;
  return result->counters[index].name;
}

gnep_certificate gnep_result_certificate(const gnep_result *result) {
  return result ? result->certificate : GNEP_CERTIFICATE_NONE;
}

int gnep_result_deviator(const gnep_result *result) {
  return result ? result->deviator : -1;
}

const double *gnep_result_deviation(const gnep_result *result, int *first, int *count) {
  const double *deviation = result ? result->deviation : NULL;
  const int *range =
      deviation ? result->instance->game->first_variable.at + result->deviator : (const int[]){0, 0};
  if (first)
    *first = range[0];
  if (count)
    *count = range[1] - range[0];
  return deviation;
}

const double *gnep_result_reply(const gnep_result *result) {
  return result ? result->reply : NULL;
}

/* Sensitivities. The model is expanded once more with the param promoted to a variable, which follows the
 * model's own variables and comes before the multipliers. */
#include "compiler/library/api/internal.h"

#include "compiler/1_names/pool_allocator.h"
#include "compiler/library/api/layout.h"
#include "compiler/library/api/shaping.h"
#include "runtime/leaders/lead.h"

struct gnep_sensitivity {
  gnep_pool *pool; /* owns the sensitivity */
  double *values[GNEP_PARAMS + 1];
  const char *warning;
};

typedef struct {
  const gnep_result *result;
  const char *param;
  gnep_sensitivity **sensitivity, *made;

  gnep_program *program;
  gnep_recipe recipe;
  gnep_instance *promoted;
  gnep_system *system;
  int *place; /* in z, of each of the result's multipliers */
} request;

static bool same_params(gnep_model *model, const gnep_result *result) {
  for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++)
    if (kind != GNEP_MULTIPLIERS &&
        gnep_instance_count(model->instance, kind) != gnep_instance_count(result->instance, kind))
      return false;
  int count = gnep_instance_count(model->instance, GNEP_PARAMS);
  double *values = GNEP_NEW(model->scratch, double, count);
  gnep_instance_values(model->instance, GNEP_PARAMS, NULL, values);
  return !memcmp(values, result->values[GNEP_PARAMS], (size_t)count * sizeof *values);
}

static void check_result(gnep_model *model, const gnep_result *result) {
  if (result->status > GNEP_LOCAL_EQUILIBRIUM)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "there is no solution to differentiate: the status is %s",
                gnep_status_name(result->status));
  if (result->instance != model->instance &&
      !(gnep_game_same_shape(result->instance->game, model->instance->game) && same_params(model, result)))
    gnep_refuse(model, GNEP_ERROR_USAGE, "solve again first",
                "the result is not that of the model with its present params");
}

static void check_param(gnep_model *model, const request *asked) {
  const gnep_store *store = &asked->promoted->stores[asked->program->promoted->id];
  int element = gnep_layout_look_up(asked->promoted, GNEP_PARAMS, asked->param);
  const double *values = asked->result->values[GNEP_PARAMS] + (element < 0 ? store->first : element);
  for (int e = 0; e < (element < 0 ? store->keys->count : 1); e++)
    if (isnan(values[e]))
      gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "cannot differentiate by '%s', which is a string",
                  asked->param);
}

static void release_program(void *holder) {
  gnep_program_release(*(gnep_program **)holder);
}

/* The model's warnings have been given before, and are not repeated. */
static void promote(gnep_model *model, request *asked) {
  gnep_pool *pool = model->scratch;
  const char *family = gnep_format(pool, "%.*s", (int)strcspn(asked->param, "["), asked->param);
  gnep_notes repeated = {.memory = gnep_pool_allocator(pool)};
  gnep_pool_defer(pool, release_program, &asked->program);
  asked->program = gnep_program_new(gnep_pool_new(pool), model->main, &model->files, family, &repeated);
  gnep_pool_move(asked->program->pool, NULL);
  asked->recipe = gnep_model_recipe(model);
  asked->recipe.program = asked->program;
  asked->recipe.promoted = asked->param;
  model->error = GNEP_ERROR_USAGE;
  asked->promoted = gnep_instance_new(gnep_pool_new(pool), &asked->recipe, &model->notes);
  check_param(model, asked);
  asked->system = gnep_system_new(pool, asked->promoted->game, asked->result->instance->general);
  gnep_record_multipliers(asked->promoted, asked->system);
}

/* A coefficient that is 0 no longer vanishes once it is promoted, so a constraint may bind more players. */
static double *promoted_point(gnep_model *model, request *asked) {
  const gnep_result *result = asked->result;
  const gnep_instance *instance = result->instance;
  double *z = GNEP_NEW(model->scratch, double, asked->system->size);
  gnep_copy(z, result->values[GNEP_VARIABLES], instance->variables);
  asked->place = GNEP_NEW(model->scratch, int, instance->multipliers);
  for (int m = 0; m < instance->multipliers; m++) {
    asked->place[m] =
        gnep_system_multiplier(asked->system, instance->constraint_of[m], instance->player_of[m]);
    z[asked->place[m]] = result->values[GNEP_MULTIPLIERS][m];
  }
  return z;
}

static int *bound_nodes(gnep_pool *pool, const gnep_instance *promoted) {
  int *nodes = GNEP_NEW(pool, int, 2 * promoted->variables);
  for (int k = 0; k < 2 * promoted->variables; k++)
    nodes[k] = gnep_is(GNEP_BOX_NODE, promoted->bounds[k]) ? gnep_unbox(promoted->bounds[k]) : -1;
  return nodes;
}

static void collect(const request *asked, const gnep_derivative *found, gnep_sensitivity *made) {
  const gnep_instance *instance = asked->result->instance;
  static const gnep_kind kinds[] = {GNEP_PLAYERS, GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_REPORTS};
  for (int k = 0; k < GNEP_LENGTH(kinds); k++)
    made->values[kinds[k]] = GNEP_NEW(made->pool, double, gnep_instance_count(instance, kinds[k]));
  gnep_instance_values(asked->promoted, GNEP_PLAYERS, found->node, made->values[GNEP_PLAYERS]);
  for (int j = 0; j < instance->variables; j++)
    made->values[GNEP_VARIABLES][j] = found->z[j] + 0.0;
  for (int m = 0; m < instance->multipliers; m++)
    made->values[GNEP_MULTIPLIERS][m] = found->z[asked->place[m]] + 0.0;
  for (int r = 0; r < asked->promoted->reports.count; r++) {
    double report = asked->promoted->reports.at[r];
    if (gnep_is(GNEP_BOX_NODE, report))
      made->values[GNEP_REPORTS][r] = found->node[gnep_unbox(report)] + 0.0;
    else
      made->values[GNEP_REPORTS][r] = isnan(report) ? NAN : 0;
  }
}

static const char *unknown_name(const request *asked, gnep_pool *pool, int unknown) {
  gnep_text name = {.pool = pool};
  int first = asked->system->variables;
  gnep_write_name(asked->promoted, unknown < first ? GNEP_VARIABLES : GNEP_MULTIPLIERS,
                  unknown < first ? unknown : unknown - first, &name);
  return gnep_text_string(&name);
}

static const char *warning(const request *asked, const gnep_derivative *found, gnep_pool *pool) {
  gnep_text text = {.pool = pool};
  const char *param = asked->param, *shaping = gnep_find_shaping(asked->program);
  int variables = asked->system->variables;
  if (!found->exists)
    gnep_text_print(&text, " The solution has no derivative by %s here: it has a kink, jumps or vanishes.",
                    param);
  if (found->exists && found->kink >= 0)
    gnep_text_print(&text,
                    " The solution has a kink: %s %s. The derivatives are those for a rise in %s; for a fall "
                    "they differ.",
                    unknown_name(asked, pool, found->kink),
                    found->kink < variables ? "is only just at its bound" : "only just binds", param);
  if (found->leaves_kink >= 0) {
    gnep_text_add(&text, " The solution has a kink: it is only just on that of ");
    gnep_describe_term(&asked->recipe, asked->promoted->game, found->leaves_kink, &text);
    gnep_text_print(&text, ". The derivatives are those for a rise in %s; for a fall they differ.", param);
  }
  if (found->corner >= 0) {
    gnep_text_add(&text, " The solution has a kink, where the derivatives hold for one branch only: ");
    gnep_describe_term(&asked->recipe, asked->promoted->game, found->corner, &text);
    gnep_text_add(&text, ".");
  }
  if (found->loose >= 0)
    gnep_text_print(
        &text,
        found->loose < variables
            ? " The solution is not isolated, or is degenerate: the conditions leave %s open. What "
              "they leave open has no derivative."
            : " The multipliers are not unique, as that of %s. Those that are not have no "
              "derivative.",
        unknown_name(asked, pool, found->loose));
  if (shaping)
    gnep_text_print(&text, " %s is also used in %s; the derivatives hold that use fixed.", param, shaping);
  return gnep_text_string(&text) + (text.bytes.count > 0);
}

static void differentiate(gnep_model *model, void *context) {
  request *asked = context;
  gnep_require(model, asked->result, "result");
  gnep_require(model, asked->param, "param");
  gnep_require(model, asked->sensitivity, "sensitivity");
  gnep_model_ready(model);
  check_result(model, asked->result);
  promote(model, asked);
  double *z = promoted_point(model, asked);
  const int *bounds = bound_nodes(model->scratch, asked->promoted);
  int param = asked->promoted->variables;
  gnep_derivative found = asked->system->game->leaders
                              ? gnep_derive_leaders(model->scratch, asked->system, z, param, bounds)
                              : gnep_derive_solution(model->scratch, asked->system, z, param, bounds);
  gnep_pool *pool = gnep_pool_new(model->scratch);
  gnep_sensitivity *made = GNEP_NEW(pool, gnep_sensitivity, 1);
  made->pool = pool;
  collect(asked, &found, made);
  made->warning = warning(asked, &found, pool);
  gnep_pool_move(pool, NULL);
  asked->made = made;
}

gnep_error gnep_differentiate(gnep_model *model, const gnep_result *result, const char *param,
                              gnep_sensitivity **sensitivity) {
  request asked = {.result = result, .param = param, .sensitivity = sensitivity};
  gnep_error error = gnep_call_model(model, differentiate, &asked);
  if (error)
    gnep_sensitivity_free(asked.made);
  if (sensitivity)
    *sensitivity = error ? NULL : asked.made;
  return error;
}

void gnep_sensitivity_free(gnep_sensitivity *sensitivity) {
  gnep_pool_free(sensitivity ? sensitivity->pool : NULL);
}

const double *gnep_sensitivity_values(const gnep_sensitivity *sensitivity, gnep_kind kind) {
  if (!sensitivity)
    return NULL;
  return (unsigned)kind <= GNEP_PARAMS ? sensitivity->values[kind] : NULL;
}

const char *gnep_sensitivity_warning(const gnep_sensitivity *sensitivity) {
  return sensitivity ? sensitivity->warning : "";
}

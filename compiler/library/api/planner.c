/* The planner's benchmark: one player who makes every choice, under every constraint and equation, for the
 * sum of the payoffs or for a named welfare, and who sees through given(...).
 *
 * A price with perp is still set by its market, and the planner anticipates that, as a leader would. So every
 * equilibrium is open to them, and a loss is never negative. Their result is told in the model's own items.
 */
#include "compiler/library/api/internal.h"

#include "compiler/1_names/pool_allocator.h"
#include "lang/decode.h"
#include "runtime/base/numeric.h"
#include "runtime/game/derived.h"
#include "runtime/kit/scope.h"
#include "runtime/leaders/lead.h"

typedef struct {
  gnep_model *model;
  const gnep_options *options;
  gnep_result *equilibrium;
  const char *name; /* of the welfare, without its sign; NULL for the sum */
  bool minimises;   /* the welfare is told as a cost */
  gnep_namer namer; /* the model's */
} request;

static bool all_minimise(const gnep_instance *instance) {
  for (int p = 0; p < instance->players; p++)
    if (gnep_layout_property(instance, GNEP_PLAYERS, p, GNEP_PROPERTY_MAXIMIZES) == 1)
      return false;
  return true;
}

static _Noreturn void refuse_name(const request *asked) {
  gnep_model *model = asked->model;
  const gnep_symbols *symbols = &model->program->symbols;
  gnep_guess guess = {.word = asked->name};
  for (int s = 0; s < symbols->count; s++)
    if (symbols->at[s]->kind == GNEP_SYMBOL_LET && !symbols->at[s]->player)
      gnep_guess_offer(&guess, symbols->at[s]->name);
  const char *hint = gnep_hint_from(model->scratch, &guess);
  bool is_other = guess.best && strcmp(guess.best, asked->name) != 0;
  gnep_refuse(model, GNEP_ERROR_USAGE,
              is_other ? hint
                       : "name one number that moves with the variables, as in 'report welfare = ...;'",
              "--planner: '%s' is not a report, a let or a variable that a planner could raise", asked->name);
}

static int find_welfare(const request *asked, const gnep_instance *instance) {
  gnep_name name;
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  const gnep_symbol *symbol = gnep_parse_name(asked->model->scratch, asked->name, &name) && !name.rest
                                  ? gnep_dictionary_get(&instance->program->model.names, name.family)
                                  : NULL;
  const gnep_store *store = symbol ? &instance->stores[symbol->id] : NULL;
  int element = store && store->keys ? gnep_find_element(instance, store->keys, &name, key, 0) : -1;
  if (element >= 0 && symbol->kind == GNEP_SYMBOL_VARIABLE)
    return store->variables.at[element];
  if (element < 0 || !store->nodes || !gnep_is(GNEP_BOX_NODE, store->nodes[element]))
    refuse_name(asked);
  return gnep_unbox(store->nodes[element]);
}

/* The model's game, with given(...) as plain brackets. */
static const gnep_instance *seen_through(gnep_model *model) {
  if (!gnep_game_has_given(model->instance->game))
    return model->instance;
  gnep_recipe recipe = gnep_model_recipe(model);
  recipe.ignores_given = true;
  return gnep_instance_new(gnep_pool_new(model->scratch), &recipe, &model->notes);
}

static void add_variables(gnep_game *game, const gnep_game *source) {
  gnep_game_add_player(game);
  for (int j = 0; j < source->variables; j++)
    (j < gnep_game_owned(source) ? gnep_game_add_variable : gnep_game_add_unowned)(
        game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
}

/* Variables, constraints and conditions keep their numbers. `parts` are the nodes whose sum, times the sign,
 * is the planner's cost. */
static gnep_game *planners_game(const request *asked, const gnep_game *source, gnep_ints parts, double sign) {
  gnep_game *game = gnep_game_new(asked->model->scratch);
  add_variables(game, source);
  bool *wanted = GNEP_NEW(game->pool, bool, gnep_game_nodes(source));
  for (int p = 0; p < parts.count; p++)
    wanted[parts.at[p]] = true;
  for (int k = 0; k < source->constraints.count; k++)
    wanted[source->constraints.at[k].row] = true;
  for (int c = 0; c < source->conditions.count; c++)
    wanted[source->conditions.at[c].row] = true;
  const int *copy = gnep_game_copy_rows(game, source, wanted);
  for (int r = 0; r < source->readings.count; r++)
    if (wanted[source->readings.at[r].row])
      gnep_refuse(
          asked->model, GNEP_ERROR_USAGE, "name a welfare that is without it, or make it a price with perp",
          "--planner: the welfare or a constraint uses multiplier(...), which only an equilibrium has");
  game->objective.at[0] = gnep_game_add_row(game, 0);
  for (int p = 0; p < parts.count; p++)
    gnep_game_add_simple(game, &gnep_linear, game->objective.at[0], copy[parts.at[p]], sign);
  for (int k = 0; k < source->constraints.count; k++)
    gnep_game_add_constraint(game, copy[source->constraints.at[k].row], 0,
                             source->constraints.at[k].equality);
  for (int c = 0; c < source->conditions.count; c++) {
    gnep_condition condition = source->conditions.at[c];
    gnep_game_add_condition(game, copy[condition.row], condition.variable, condition.anticipated);
    game->leaders |= !condition.anticipated;
  }
  gnep_game_finish(game);
  return game;
}

static gnep_game *choose_game(const request *asked) {
  gnep_model *model = asked->model;
  if (!gnep_game_owned(model->instance->game))
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "--planner: no player has a choice that a planner could make");
  const gnep_instance *instance = seen_through(model);
  if (!asked->name)
    return planners_game(asked, instance->game, instance->game->objective, 1);
  int node = find_welfare(asked, instance);
  return planners_game(asked, instance->game, (gnep_ints){&node, 1, 1}, asked->minimises ? 1 : -1);
}

static void write_thing(void *context, gnep_thing thing, int index, gnep_text *text) {
  const request *asked = context;
  if (thing == GNEP_THING_PLAYER)
    gnep_text_add(text, "planner");
  else if (thing == GNEP_THING_TERM)
    gnep_text_add(text, "a term of the welfare or of a constraint");
  else
    asked->namer.write(asked->namer.context, thing, index, text);
}

/* The planner's iterates are not points of the model's game, so the host is only offered to cancel. */
static int offer_to_cancel(const gnep_progress *progress, void *context) {
  const gnep_options *host = ((const request *)context)->options;
  gnep_progress offer = {"planner", -1, progress->residual, NULL};
  return host->callback(&offer, host->context);
}

typedef struct {
  double value; /* as it is told */
  double size;  /* of its terms, against which a difference is measured; they may cancel */
} welfare;

static welfare welfare_at(const request *asked, const gnep_game *game, const double *x) {
  gnep_values values = gnep_values_new(asked->model->scratch, game);
  gnep_values_compute(&values, game, x);
  int row = game->objective.at[0];
  double size = 0;
  for (int t = 0; t < game->terms; t++)
    size += gnep_game_term(game, t).row == row ? fabs(values.term[t]) : 0;
  return (welfare){asked->minimises ? values.node[row] + 0.0 : 0 - values.node[row], size};
}

static bool is_solved(const gnep_result *result) {
  return result->status == GNEP_EQUILIBRIUM || result->status == GNEP_STATIONARY;
}

static gnep_task *solve_for_planner(request *asked) {
  gnep_model *model = asked->model;
  gnep_options *options = GNEP_COPY(model->scratch, &gnep_default_options, 1);
  memcpy(options->numbers, asked->options->numbers, sizeof options->numbers);
  if (asked->options->callback)
    gnep_options_set_callback(options, offer_to_cancel, asked);
  gnep_task *task = gnep_task_new(model, model->scratch, options);
  gnep_game *game = choose_game(asked);
  asked->namer = task->namer;
  task->namer = (gnep_namer){write_thing, asked};
  task->system = gnep_system_new(model->scratch, game, false);
  task->z = GNEP_NEW(model->scratch, double, task->system->size);
  gnep_copy(task->z,
            is_solved(asked->equilibrium) ? asked->equilibrium->values[GNEP_VARIABLES] : game->start.at,
            game->variables);
  if (asked->equilibrium->status == GNEP_INTERRUPTED)
    task->control->halt = GNEP_END_INTERRUPTED;
  if (game->leaders)
    gnep_lead(task);
  else
    gnep_task_solve(task);
  return task;
}

/* The same point and verdict on the model's system, where each multiplier is the planner's on that
 * constraint. */
static gnep_task in_models_terms(gnep_model *model, const gnep_task *planner) {
  const gnep_system *own = planner->system;
  gnep_task task = *planner;
  gnep_system *system = task.system = model->system;
  task.z = GNEP_NEW(model->scratch, double, system->size);
  gnep_copy(task.z, planner->z, own->variables);
  for (int i = system->variables; i < system->size; i++) {
    const int *first = own->first_multiplier + system->constraint_of[i - system->variables];
    task.z[i] = first[0] < first[1] ? planner->z[own->variables + first[0]] : 0;
  }
  task.leader_slopes = GNEP_NEW(model->scratch, double, system->variables);
  task.findings.player = -1;
  task.findings.reply = NULL;
  task.findings.proved = planner->findings.proved ? system->game->players : 0;
  gnep_system_measure(system, task.z);
  return task;
}

/* A proof is not overturned by a difference in rounding, but a search is by any that counts as a gain. */
static void compare_welfare(const request *asked, const gnep_game *game, gnep_result *planner) {
  welfare before = welfare_at(asked, game, asked->equilibrium->values[GNEP_VARIABLES]);
  welfare best = welfare_at(asked, game, planner->values[GNEP_VARIABLES]);
  asked->equilibrium->figures[GNEP_FIGURE_WELFARE] = before.value;
  planner->figures[GNEP_FIGURE_WELFARE] = best.value;
  if (!is_solved(asked->equilibrium) || !is_solved(planner))
    return;
  double loss = asked->minimises ? before.value - best.value : best.value - before.value;
  double size = gnep_max(before.size, best.size);
  const double *numbers = asked->options->numbers;
  if (planner->certificate != GNEP_CERTIFICATE_PROVED && loss < -numbers[GNEP_OPTION_GAIN_TOLERANCE] * size) {
    planner->status = GNEP_LOCAL_EQUILIBRIUM;
    planner->message = "The equilibrium itself is better for the planner.";
    return;
  }
  loss = loss > numbers[GNEP_OPTION_TOLERANCE] * size ? loss : 0;
  planner->figures[GNEP_FIGURE_LOSS] = loss;
  planner->figures[GNEP_FIGURE_RELATIVE_LOSS] = best.value > 0 ? loss / best.value : NAN;
}

static gnep_result *plan(request *asked) {
  gnep_model *model = asked->model;
  double began = gnep_seconds();
  gnep_task *task = solve_for_planner(asked);
  gnep_task told = in_models_terms(model, task);
  gnep_result *planner = gnep_result_new(model, model->scratch, &told, gnep_seconds() - began);
  gnep_result_take_bounds(planner, task);
  planner->figures[GNEP_FIGURE_COMPILE_SECONDS] = 0;
  if (task->findings.made)
    planner->figures[GNEP_FIGURE_PLAYERS_PROVED] = task->findings.proved;
  if (planner->status == GNEP_UNBOUNDED && task->system->game->leaders) { /* the runtime speaks of a leader */
    planner->advice = "Name a welfare in which payments cancel, and give every market an equation.";
    planner->message =
        gnep_format(planner->pool, "The welfare has no bound, as the planner's choices move the prices. %s",
                    planner->advice);
  }
  const char *sum = asked->minimises ? "total cost" : "total payoff";
  planner->welfare = gnep_string_copy(planner->pool, asked->name ? asked->name : sum);
  compare_welfare(asked, task->system->game, planner);
  return planner;
}

static void add_planner(gnep_model *model, void *context) {
  request *asked = context;
  gnep_require(model, asked->equilibrium, "result");
  gnep_model_ready(model);
  const gnep_instance *solved = asked->equilibrium->instance;
  if (asked->equilibrium->planner || asked->equilibrium->welfare ||
      solved->variables != model->instance->variables)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "the result has a planner already, or is not of this model");
  asked->minimises = asked->name ? *asked->name == '-' : all_minimise(model->instance);
  if (asked->name)
    asked->name = gnep_normalize(gnep_pool_allocator(model->scratch), asked->name + asked->minimises);
  gnep_result_adopt(asked->equilibrium, plan(asked));
}

gnep_error gnep_solve_planner(gnep_model *model, const gnep_options *options, const char *name,
                              gnep_result *result) {
  request asked = {.model = model,
                   .options = options ? options : &gnep_default_options,
                   .equilibrium = result,
                   .name = name};
  return gnep_call_model(model, add_planner, &asked);
}

/* Expands a whole program: sets and params, then every player's variables and those that nobody
 * chooses, then objectives, constraints, equations and reports. */
#include "compiler/3_expand/data.h"

#include "runtime/base/numeric.h"

static gnep_ir place_of(const gnep_symbol *symbol) {
  return (gnep_ir){.span = symbol->statement->name_span};
}

/* Computes all of a set, a param or a let. */
static void compute_all(gnep_expander *x, const void *subject) {
  const gnep_symbol *symbol = subject;
  gnep_ir place = place_of(symbol);
  const gnep_store *store = gnep_store_of(x, symbol, &place);
  gnep_turn turn = {.loop = &symbol->loop, .count = store->keys->count};
  x->turns = &turn;
  for (; symbol->kind != GNEP_SYMBOL_SET && turn.done < turn.count; turn.done++) {
    gnep_begin_turn(x, &turn);
    gnep_demand_element(x, symbol, turn.done, symbol->kind == GNEP_SYMBOL_LET && symbol->moves, &place);
  }
  x->turns = NULL;
}

/* ---- Variables ---- */

typedef struct {
  const gnep_decision *decision;
  bool is_owned;
  int next; /* while promoting bounds: the variable */
} declaration;

static double bound(gnep_expander *x, const gnep_ir *ir, double otherwise) {
  return ir ? gnep_expand_number_for(x, ir, "a bound") : otherwise;
}

static void declare_variable(gnep_expander *x, void *context) {
  const gnep_decision *decision = ((const declaration *)context)->decision;
  gnep_instance *instance = x->instance;
  gnep_store *store = &instance->stores[decision->symbol->id];
  gnep_label label = {decision->symbol->id, gnep_set_add(store->keys, x->frame + decision->loop.first)};
  double lower = bound(x, decision->lower, -INFINITY), upper = bound(x, decision->upper, INFINITY);
  double start = decision->start ? gnep_expand_number_for(x, decision->start, "a start") : 0;
  bool repeated = label.element < store->variables.count;
  bool crossed = lower > upper || lower == INFINITY || upper == -INFINITY;
  if (repeated || crossed || isinf(start)) {
    gnep_text name = {.pool = x->scratch};
    gnep_ir place = {.span = decision->statement->name_span, .indices = decision->indices};
    gnep_write_label(instance, label, &name);
    if (repeated)
      gnep_fail(x, &place,
                decision->loop.first > 0
                    ? "each player of a family needs variables of their own, such as x[i]"
                    : NULL,
                "variable %s is declared twice", gnep_text_string(&name));
    if (crossed)
      gnep_fail(x, &place, NULL, "the bounds of %s cross: no number is >= %.15g and <= %.15g",
                gnep_text_string(&name), lower, upper);
    gnep_fail(x, &place, NULL, "the start of %s is infinite", gnep_text_string(&name));
  }
  GNEP_PUSH(instance->pool, store->variables, x->game->variables);
  GNEP_PUSH(instance->pool, instance->labels, label);
  start = gnep_clip(start, lower, upper);
  if (((const declaration *)context)->is_owned)
    gnep_game_add_variable(x->game, lower, upper, start);
  else
    gnep_game_add_unowned(x->game, lower, upper, start);
  x->steps += GNEP_STEPS_TO_STORE;
}

static void declare_player(gnep_expander *x, void *context) {
  const gnep_symbol *player = context;
  bool is_owned = player != x->instance->program->nobody;
  if (is_owned)
    gnep_game_add_player(x->game);
  x->game->leaders += player->statement->leads;
  for (int d = 0; d < player->decisions.count; d++)
    gnep_expand_each(x, &player->decisions.at[d].loop, declare_variable,
                     &(declaration){&player->decisions.at[d], is_owned, 0});
}

static void declare_players(gnep_expander *x, const void *subject) {
  const gnep_symbol *player = subject;
  gnep_ir place = place_of(player);
  gnep_store_of(x, player, &place)->first = x->game->players;
  gnep_expand_each(x, &player->loop, declare_player, (void *)player);
}

/* ---- Objectives and constraints ---- */

typedef struct {
  const gnep_symbol *symbol;
  int next; /* player or variable */
} progress;

static void add_objective(gnep_expander *x, void *context) {
  progress *at = context;
  gnep_sink sink = {-1, 0};
  gnep_add_terms(x, &sink, at->symbol->value,
                 at->symbol->objective->kind == GNEP_STATEMENT_MAXIMIZE ? -1 : 1);
  if (isinf(sink.offset))
    gnep_fail(x, at->symbol->value, NULL, "this objective is infinite");
  x->game->objective.at[at->next++] = gnep_close_sink(x, &sink);
}

static void add_objectives(gnep_expander *x, const void *subject) {
  const gnep_symbol *player = subject;
  gnep_expand_each(x, &player->loop, add_objective,
                   &(progress){player, x->instance->stores[player->id].first});
}

/* small <= large. An infinite bound leaves a constraint that always holds, so that its name and number stay.
 */
static void add_relation(gnep_expander *x, const gnep_ir *small, const gnep_ir *large, bool equality,
                         int player) {
  gnep_sink sink = {-1, 0};
  gnep_add_terms(x, &sink, small, 1);
  gnep_add_terms(x, &sink, large, -1);
  bool vacuous = sink.offset == -INFINITY && !equality;
  if (isinf(sink.offset) && !vacuous)
    gnep_fail(x, small->moves ? large : small, NULL,
              "this side is infinite, so the constraint can never hold");
  if (vacuous)
    sink = (gnep_sink){-1, -1};
  gnep_game_add_constraint(x->game, gnep_close_sink(x, &sink), player, equality);
  GNEP_PUSH(x->instance->pool, x->instance->vacuous, vacuous);
}

/* A chain gives its lower half first. */
static void add_constraint(gnep_expander *x, void *context) {
  const gnep_symbol *symbol = context;
  gnep_ir *const *sides = symbol->value->args;
  gnep_comparison how = symbol->statement->value->items->next->comparison;
  const gnep_store *owners = symbol->player ? &x->instance->stores[symbol->player->id] : NULL;
  int player = owners ? owners->first + gnep_set_find(owners->keys, x->frame) : GNEP_SHARED,
      halves = gnep_halves(symbol);
  for (int half = 0; half < halves; half++)
    if (how == GNEP_AT_LEAST)
      add_relation(x, sides[halves - half], sides[halves - half - 1], false, player);
    else
      add_relation(x, sides[half], sides[half + 1], how == GNEP_EQUAL, player);
}

static void add_constraints(gnep_expander *x, const void *subject) {
  const gnep_symbol *symbol = subject;
  gnep_ir place = place_of(symbol);
  gnep_store_of(x, symbol, &place)->first = x->instance->vacuous.count;
  if (symbol->statement->kind == GNEP_STATEMENT_EQUATION)
    gnep_expand_equations(x, symbol);
  else
    gnep_expand_each(x, &symbol->loop, add_constraint, (void *)symbol);
}

static void add_reports(gnep_expander *x, const void *subject) {
  const gnep_symbol *symbol = subject;
  gnep_instance *instance = x->instance;
  gnep_store *store = &instance->stores[symbol->id];
  if (symbol->kind != GNEP_SYMBOL_VARIABLE)
    compute_all(x, symbol);
  store->first_report = instance->reports.count;
  gnep_ir place = place_of(symbol);
  for (int e = 0; e < store->keys->count; e++) {
    double value = symbol->kind == GNEP_SYMBOL_VARIABLE
                       ? gnep_box(GNEP_BOX_NODE, store->variables.at[e])
                       : gnep_demand_element(x, symbol, e, symbol->moves, &place);
    GNEP_PUSH(instance->pool, instance->reports, value);
  }
}

/* ---- While a param is promoted: how the bounds move with it ---- */

static void promote_variable_bounds(gnep_expander *x, void *context) {
  declaration *at = context;
  const gnep_ir *sides[] = {at->decision->lower, at->decision->upper};
  for (int side = 0; side < 2; side++)
    x->instance->bounds[2 * at->next + side] =
        sides[side] && isfinite(gnep_expand_number(x, sides[side])) ? gnep_expand_operand(x, sides[side]) : 0;
  at->next++;
}

static void promote_player_bounds(gnep_expander *x, void *context) {
  progress *at = context;
  declaration each = {.next = x->game->first_variable.at[at->next++]};
  for (int d = 0; d < at->symbol->decisions.count; d++) {
    each.decision = &at->symbol->decisions.at[d];
    gnep_expand_each(x, &each.decision->loop, promote_variable_bounds, &each);
  }
}

static void promote_bounds(gnep_expander *x, const void *subject) {
  const gnep_symbol *player = subject;
  gnep_expand_each(x, &player->loop, promote_player_bounds,
                   &(progress){player, x->instance->stores[player->id].first});
}

/* ---- The order ---- */

static bool for_all(gnep_expander *x, const gnep_symbols *symbols,
                    void (*work)(gnep_expander *, const void *)) {
  bool fine = true;
  for (int s = 0; s < symbols->count; s++)
    fine &= gnep_expand_guarded(x, work, symbols->at[s]);
  return fine;
}

static void compute_data(gnep_expander *x) {
  gnep_instance *instance = x->instance;
  const gnep_symbols *symbols = &instance->program->symbols;
  for (int s = 0; s < symbols->count; s++)
    if (symbols->at[s]->kind == GNEP_SYMBOL_PARAM && !symbols->at[s]->module->standard)
      GNEP_PUSH(instance->pool, instance->params, symbols->at[s]);
    else if (symbols->at[s]->kind == GNEP_SYMBOL_VARIABLE)
      instance->stores[s].keys = gnep_set_new(instance->pool, symbols->at[s]->subscripts);
  gnep_check_overrides(x);
  for (int s = 0; s < symbols->count; s++)
    if (symbols->at[s]->kind == GNEP_SYMBOL_SET)
      gnep_expand_guarded(x, gnep_supply_set, symbols->at[s]);
  for (int s = 0; s < symbols->count; s++) {
    const gnep_symbol *symbol = symbols->at[s];
    if (!gnep_symbol_is_data(symbol) || symbol->module->standard ||
        !gnep_expand_guarded(x, compute_all, symbol))
      continue;
    instance->stores[s].first = instance->param_count;
    instance->param_count += symbol->kind == GNEP_SYMBOL_PARAM ? instance->stores[s].keys->count : 0;
  }
}

/* A let that the game never mentions may still be at fault. One that it mentions only in a branch not taken
 * is not looked at, like the branch itself. */
static void check_idle_lets(gnep_expander *x) {
  const gnep_symbols *symbols = &x->instance->program->symbols;
  for (int s = 0; s < symbols->count; s++)
    if (symbols->at[s]->kind == GNEP_SYMBOL_LET && !symbols->at[s]->module->standard &&
        !symbols->at[s]->mentioned)
      gnep_expand_guarded(x, compute_all, symbols->at[s]);
}

static const char *why_no_variable(const gnep_instance *instance, const gnep_program *program) {
  if (instance->players)
    return "declare one inside a player: var x;";
  return program->players.count ? "the players' set is empty" : "its set is empty";
}

void gnep_expand_game(gnep_expander *x) {
  gnep_instance *instance = x->instance;
  const gnep_program *program = instance->program;
  compute_data(x);
  gnep_symbols owners = {0};
  for (int p = 0; p < program->players.count; p++)
    GNEP_PUSH(x->scratch, owners, program->players.at[p]);
  if (program->nobody)
    GNEP_PUSH(x->scratch, owners, program->nobody);
  if (!for_all(x, &owners, declare_players))
    return; /* every use of a variable would be a further fault */
  instance->players = x->game->players;
  instance->variables = x->game->variables;
  if (!instance->variables && !x->notes->errors && owners.count)
    gnep_note_add(x->notes, true, owners.at[0]->statement->name_span, "the game has no variable",
                  why_no_variable(instance, program));
  if (program->promoted) {
    gnep_game_add_unowned(x->game, 0, 0, 0);
    instance->bounds = GNEP_NEW(instance->pool, double, 2 * instance->variables);
    for_all(x, &owners, promote_bounds);
  }
  for_all(x, &program->players, add_objectives);
  for_all(x, &program->constraints, add_constraints);
  if (program->promoted)
    gnep_game_add_condition(x->game, gnep_game_add_row(x->game, 0), instance->variables, false);
  for_all(x, &program->reports, add_reports);
  check_idle_lets(x);
  for (int r = 0; r < x->game->readings.count; r++)
    x->game->readings.at[r].constraint += instance->stores[x->read_symbols.at[r]].first;
}

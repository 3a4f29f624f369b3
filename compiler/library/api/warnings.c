/* Parts of a model that have no effect, which is seldom what was meant. One warning for each declaration. */
#include "compiler/library/api/internal.h"

static void warn(gnep_model *model, bool *warned, gnep_kind kind, int index, const char *before,
                 const char *after, const char *hint) {
  gnep_label label = gnep_instance_label(model->instance, kind, index);
  const gnep_symbol *symbol = model->program->symbols.at[label.symbol];
  if (warned[label.symbol])
    return;
  warned[label.symbol] = true;
  gnep_text message = {.pool = model->scratch};
  gnep_text_add(&message, before);
  gnep_write_name(model->instance, kind, index, &message);
  gnep_text_add(&message, after);
  gnep_note_add(&model->notes, false,
                kind == GNEP_PLAYERS ? symbol->objective->value->span : symbol->statement->name_span,
                gnep_text_string(&message), hint);
}

static bool *nodes_in_use(gnep_pool *pool, const gnep_game *game) {
  bool *used = GNEP_NEW(pool, bool, gnep_game_nodes(game));
  for (int p = 0; p < game->players; p++)
    used[game->objective.at[p]] = true;
  for (int k = 0; k < game->constraints.count; k++)
    used[game->constraints.at[k].row] = true;
  for (int c = 0; c < game->conditions.count; c++)
    used[game->conditions.at[c].row] = used[game->conditions.at[c].variable] = true;
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      used[term.leaf[k]] |= used[term.row];
  }
  return used;
}

/* Whether all that the player's variables do for them is to stand in shared equalities. */
static bool only_holds_equations(gnep_view *view, int player) {
  gnep_view_player(view, player, true);
  for (int k = 0; k < view->constraints.count; k++) {
    gnep_constraint constraint = view->game->constraints.at[view->constraints.at[k]];
    if (constraint.player != GNEP_SHARED || !constraint.equality)
      return false;
  }
  return view->constraints.count > 0;
}

static void warn_of_idle_players(gnep_model *model, bool *warned) {
  const gnep_game *game = model->instance->game;
  gnep_view *view = NULL;
  for (int p = game->leaders; p < game->players; p++) {
    if (model->system->heeded[game->objective.at[p] - game->variables] ||
        game->first_variable.at[p] == game->first_variable.at[p + 1])
      continue;
    if (!view)
      view = gnep_view_new(model->scratch, game, model->system->links);
    if (only_holds_equations(view, p))
      warn(model, warned, GNEP_PLAYERS, p, "player ",
           " only holds variables that shared equalities fix, so the others do not see how they move them",
           "to have them anticipated, declare them outside the players and write 'equation' in place of "
           "'shared'; for a price that is taken as given, add 'perp'");
    else
      warn(model, warned, GNEP_PLAYERS, p, "none of the variables of player ", " affects their objective",
           "any feasible choice is best for them");
  }
}

static void warn_of_missing_prices(gnep_model *model, bool *warned) {
  const gnep_game *game = model->instance->game;
  for (int r = 0; r < game->readings.count; r++) {
    gnep_reading reading = game->readings.at[r];
    if (reading.player == GNEP_SHARED && gnep_system_reading(model->system, reading) < 0)
      warn(model, warned, GNEP_CONSTRAINTS, reading.constraint, "under general equilibrium ",
           " has no common multiplier, so what uses it has no value",
           "name a player's own, as in multiplier(firm[i].capacity)");
  }
}

void gnep_warn_of_idle_parts(gnep_model *model) {
  const gnep_game *game = model->instance->game;
  const bool *used = nodes_in_use(model->scratch, game), *heeded = model->system->heeded;
  bool *warned = GNEP_NEW(model->scratch, bool, model->program->symbols.count);
  for (int j = 0; j < game->variables; j++)
    if (!used[j])
      warn(model, warned, GNEP_VARIABLES, j, "variable ", " is in no objective and no constraint",
           "any value of it will do");
  warn_of_idle_players(model, warned);
  warn_of_missing_prices(model, warned);
  for (int k = 0; k < game->constraints.count; k++) {
    gnep_constraint constraint = game->constraints.at[k];
    if (constraint.player >= game->leaders && !heeded[constraint.row - game->variables] &&
        game->level.at[constraint.row] > 0)
      warn(model, warned, GNEP_CONSTRAINTS, k, "constraint ", " has none of its player's variables",
           "to bind the others, make it 'shared'");
  }
}

/* Parts of a model that have no effect, which is seldom what was meant. One warning for each declaration. */
#include "compiler/api/internal.h"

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
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      used[term.leaf[k]] |= used[term.row];
  }
  return used;
}

void gnep_warn_of_idle_parts(gnep_model *model) {
  const gnep_game *game = model->instance->game;
  const bool *used = nodes_in_use(model->scratch, game), *heeded = model->system->heeded;
  bool *warned = GNEP_NEW(model->scratch, bool, model->program->symbols.count);
  for (int j = 0; j < game->variables; j++)
    if (!used[j])
      warn(model, warned, GNEP_VARIABLES, j, "variable ", " is in no objective and no constraint",
           "any value of it will do");
  for (int p = 0; p < game->players; p++)
    if (!heeded[game->objective.at[p] - game->variables] &&
        game->first_variable.at[p] < game->first_variable.at[p + 1])
      warn(model, warned, GNEP_PLAYERS, p, "none of the variables of player ", " affects their objective",
           "any feasible choice is best for them");
  for (int k = 0; k < game->constraints.count; k++) {
    gnep_constraint constraint = game->constraints.at[k];
    if (constraint.player != GNEP_SHARED && !heeded[constraint.row - game->variables] &&
        game->level.at[constraint.row] > 0)
      warn(model, warned, GNEP_CONSTRAINTS, k, "constraint ", " has none of its player's variables",
           "to bind the others, make it 'shared'");
  }
}

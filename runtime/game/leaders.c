#include "runtime/game/leaders.h"

void gnep_game_mark_users(const gnep_game *game, bool through_given, bool *marked) {
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      marked[term.row] |= marked[term.leaf[k]] && (through_given || !(term.pattern->given >> k & 1));
  }
}

void gnep_game_sort_out_shared(gnep_game *game) {
  gnep_pool *scratch = gnep_pool_new(game->pool);
  bool *moved = GNEP_NEW(scratch, bool, gnep_game_nodes(game));
  for (int j = gnep_game_led(game); j < gnep_game_owned(game); j++)
    moved[j] = true;
  for (int c = 0; c < game->conditions.count; c++)
    moved[game->conditions.at[c].variable] =
        game->conditions.at[c].anticipated && game->players > game->leaders;
  gnep_game_mark_users(game, false, moved);
  for (gnep_constraint *each = game->constraints.at; each < GNEP_PAST(game->constraints); each++)
    each->among_leaders = each->player == GNEP_SHARED && !moved[each->row];
  gnep_pool_free(scratch);
}

int gnep_find_circular_reading(const gnep_game *game) {
  gnep_pool *scratch = gnep_pool_new(game->pool);
  bool *used = GNEP_NEW(scratch, bool, gnep_game_nodes(game));
  for (int p = 0; p < game->leaders; p++)
    used[game->objective.at[p]] = true;
  for (int k = 0; k < game->constraints.count; k++)
    used[game->constraints.at[k].row] = true;
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      used[term.leaf[k]] |= used[term.row];
  }
  int found = -1;
  for (int r = game->readings.count - 1; r >= 0; r--)
    if (used[game->readings.at[r].row] && gnep_binds_leaders(game, game->readings.at[r].constraint))
      found = r;
  gnep_pool_free(scratch);
  return found;
}

#include "runtime/game/derived.h"

#include <math.h>

void gnep_game_copy_players(gnep_game *to, const gnep_game *source) {
  for (int p = 0; p < source->players; p++) {
    gnep_game_add_player(to);
    for (int j = source->first_variable.at[p]; j < source->first_variable.at[p + 1]; j++)
      gnep_game_add_variable(to, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  }
  for (int j = gnep_game_owned(source); j < source->variables; j++)
    gnep_game_add_unowned(to, source->lower.at[j], source->upper.at[j], source->start.at[j]);
}

int *gnep_game_copy_rows(gnep_game *to, const gnep_game *source, bool *wanted) {
  GNEP_EACH_TERM_BACKWARD(source, t) {
    gnep_term term = gnep_game_term(source, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      wanted[term.leaf[k]] |= wanted[term.row];
  }
  int *copy = GNEP_NEW(to->pool, int, gnep_game_nodes(source)), leaves[GNEP_MOST_LEAVES];
  for (int j = 0; j < source->variables; j++)
    copy[j] = j;
  for (int row = source->variables; row < gnep_game_nodes(source); row++)
    copy[row] = wanted[row] ? gnep_game_add_row(to, *gnep_game_offset(source, row)) : -1;
  GNEP_EACH_TERM(source, t) {
    gnep_term term = gnep_game_term(source, t);
    if (!wanted[term.row])
      continue;
    for (int k = 0; k < term.pattern->leaves; k++)
      leaves[k] = copy[term.leaf[k]];
    gnep_game_add_term(to, gnep_game_table(to, term.pattern), copy[term.row], leaves, term.constant);
  }
  return copy;
}

/* sign * (x - bound) <= 0 */
static void add_bound(gnep_game *game, int variable, double bound, double sign, bool equality) {
  if (isinf(bound))
    return;
  int row = gnep_game_add_row(game, -sign * bound);
  gnep_game_add_simple(game, &gnep_linear, row, variable, sign);
  gnep_game_add_constraint(game, row, game->owner.at[variable], equality);
  game->constraints.at[game->constraints.count - 1].limits_price = game->owner.at[variable] == GNEP_NOBODY;
}

const int *gnep_game_copy_objectives(gnep_game *game, const gnep_game *source) {
  gnep_game_copy_players(game, source);
  bool *wanted = GNEP_NEW(game->pool, bool, gnep_game_nodes(source));
  for (int p = 0; p < source->players; p++)
    wanted[source->objective.at[p]] = true;
  for (int k = 0; k < source->constraints.count; k++)
    wanted[source->constraints.at[k].row] = true;
  for (int c = 0; c < source->conditions.count; c++)
    wanted[source->conditions.at[c].row] = true;
  const int *copy = gnep_game_copy_rows(game, source, wanted);
  for (int c = 0; c < source->conditions.count; c++) {
    gnep_condition condition = source->conditions.at[c];
    gnep_game_add_condition(game, copy[condition.row], condition.variable, condition.anticipated);
  }
  for (int p = 0; p < source->players; p++)
    game->objective.at[p] = copy[source->objective.at[p]];
  return copy;
}

gnep_game *gnep_game_with_explicit_bounds(gnep_pool *pool, const gnep_game *source) {
  gnep_game *game = gnep_game_new(pool);
  const int *copy = gnep_game_copy_objectives(game, source);
  for (int k = 0; k < source->constraints.count; k++) {
    gnep_constraint constraint = source->constraints.at[k];
    gnep_game_add_constraint(game, copy[constraint.row], constraint.player, constraint.equality);
  }
  bool *anticipated = GNEP_NEW(pool, bool, source->variables);
  for (int c = 0; c < source->conditions.count; c++)
    anticipated[source->conditions.at[c].variable] = source->conditions.at[c].anticipated;
  for (int j = 0; j < source->variables; j++) {
    if (anticipated[j])
      continue;
    bool fixed = source->lower.at[j] == source->upper.at[j];
    add_bound(game, j, source->lower.at[j], -1, fixed);
    add_bound(game, j, fixed ? INFINITY : source->upper.at[j], 1, false);
    game->lower.at[j] = -INFINITY;
    game->upper.at[j] = INFINITY;
  }
  gnep_game_finish(game);
  return game;
}

gnep_part *gnep_part_new(gnep_pool *pool) {
  gnep_part *part = GNEP_NEW(pool, gnep_part, 1);
  part->game = gnep_game_new(pool);
  return part;
}

int gnep_part_add_player(gnep_part *part, const gnep_view *view) {
  const gnep_game *source = view->game;
  gnep_game_add_player(part->game);
  for (int j = view->first; j < view->first + view->count; j++)
    gnep_game_add_variable(part->game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  for (int c = 0; c < view->conditions.count; c++) {
    int j = source->conditions.at[view->conditions.at[c]].variable;
    gnep_game_add_variable(part->game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  }
  return part->game->variables - view->count - view->conditions.count;
}

static int add_frozen_row(gnep_part *part, int source) {
  int row = gnep_game_add_row(part->game, 0);
  GNEP_PUSH(part->game->pool, part->rows, (gnep_origin){row, source});
  return row;
}

int gnep_part_add_view(gnep_part *part, const gnep_view *view, int first, int *bodies) {
  gnep_game *game = part->game;
  int source_objective = view->game->objective.at[view->player], objective = -1;
  int shift = gnep_game_nodes(game) - view->count; /* from a row's local number to its number in the part */
  for (int r = 0; r < view->rows.count; r++)
    if (view->rows.at[r] == source_objective)
      objective = gnep_game_add_row(game, 0);
    else
      add_frozen_row(part, view->rows.at[r]);
  for (int i = 0; i < view->terms.count; i++) {
    gnep_term term = gnep_game_term(view->game, view->terms.at[i]);
    int leaves[GNEP_MOST_LEAVES], row = shift + gnep_view_local(view, term.row);
    for (int k = 0; k < term.pattern->leaves; k++) {
      int local = gnep_view_leaf(view, &term, k);
      if (local < 0)
        leaves[k] = add_frozen_row(part, term.leaf[k]);
      else if (term.leaf[k] >= view->game->variables)
        leaves[k] = shift + local;
      else
        leaves[k] = first + (local < view->count ? local : local - view->rows.count);
    }
    gnep_game_add_term(game, gnep_game_table(game, term.pattern), row, leaves, term.constant);
    if (row != objective)
      GNEP_PUSH(game->pool, part->terms, (gnep_origin){row, view->terms.at[i]});
  }
  for (int k = 0; k < view->constraints.count; k++)
    bodies[k] = shift + gnep_view_local(view, view->game->constraints.at[view->constraints.at[k]].row);
  for (int c = 0; c < view->conditions.count; c++)
    bodies[view->constraints.count + c] =
        shift + gnep_view_local(view, view->game->conditions.at[view->conditions.at[c]].row);
  return objective >= 0 ? objective : gnep_game_add_row(game, 0);
}

double gnep_remainder(double total, double terms, double magnitude) {
  const double rounding = 1e-15; /* a few units in the last place */
  return fabs(total - terms) <= rounding * magnitude ? 0 : total - terms;
}

void gnep_part_freeze(gnep_part *part, const gnep_values *source) {
  for (int r = 0; r < part->rows.count; r++)
    *gnep_game_offset(part->game, part->rows.at[r].row) = source->node[part->rows.at[r].source];
  for (int i = 0; i < part->terms.count; i++) {
    double *offset = gnep_game_offset(part->game, part->terms.at[i].row),
           own = source->term[part->terms.at[i].source];
    *offset = gnep_remainder(*offset, own, fabs(own));
  }
}

gnep_part *gnep_part_of_player(gnep_pool *pool, const gnep_view *view) {
  gnep_part *part = gnep_part_new(pool);
  int *bodies = GNEP_NEW(pool, int, view->constraints.count + view->conditions.count);
  int objective = gnep_part_add_view(part, view, gnep_part_add_player(part, view), bodies);
  part->game->objective.at[0] = objective;
  for (int k = 0; k < view->constraints.count; k++)
    gnep_game_add_constraint(part->game, bodies[k], 0,
                             view->game->constraints.at[view->constraints.at[k]].equality);
  for (int c = 0; c < view->conditions.count; c++)
    gnep_game_add_constraint(part->game, bodies[view->constraints.count + c], 0, true);
  gnep_game_finish(part->game);
  return part;
}

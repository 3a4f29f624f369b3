#include "runtime/kit/penalised.h"

#include "runtime/base/text.h"
#include "runtime/kit/scope.h"

enum { MOST_VARIABLES = 500, MOST_ENTRIES = 5000000 };

const char *gnep_refuse_wide_players(gnep_pool *pool, const gnep_system *system, const double *settings) {
  if (system->game->conditions.count)
    return gnep_refuse_unowned(pool, system, settings);
  const int *first = system->game->first_variable.at;
  double entries = 0;
  for (int p = 0; p < system->game->players; p++) {
    int count = first[p + 1] - first[p];
    entries += (double)count * count;
    if (count > MOST_VARIABLES || entries > MOST_ENTRIES)
      return gnep_format(
          pool,
          "it keeps each player's Hessian as a dense matrix, and the game is too large for that: the "
          "most is %d variables for one player, and %d entries in all. Use newton or auto",
          MOST_VARIABLES, MOST_ENTRIES);
  }
  return NULL;
}

/* Each player's objective takes in the sum of all the shared constraints' terms. */
static void build_joint(gnep_penalised *penalised) {
  gnep_pool *pool = penalised->run->pool;
  const gnep_game *source = penalised->game;
  gnep_game *game = penalised->joint_game = gnep_game_new(pool);
  const int *copy = gnep_game_copy_objectives(game, source);
  int shared = gnep_game_add_row(game, 0);
  for (int k = 0; k < source->constraints.count; k++) {
    gnep_constraint constraint = source->constraints.at[k];
    int row = constraint.player == GNEP_SHARED ? shared : copy[source->objective.at[constraint.player]];
    penalised->rows[k] = gnep_add_priced(game, &penalised->prices, k, copy[constraint.row], row);
  }
  for (int p = 0; p < source->players && game->level.at[shared] > 0; p++)
    gnep_game_add_simple(game, &gnep_linear, game->objective.at[p], shared, 1);
  gnep_game_finish(game);
  penalised->joint = gnep_system_new(pool, game, false);
}

static void build_apart(gnep_penalised *penalised) {
  gnep_pool *pool = penalised->run->pool;
  const gnep_game *source = penalised->joint_game;
  gnep_part *part = penalised->part = gnep_part_new(pool);
  gnep_view *view = gnep_view_new(pool, source, penalised->joint->links);
  gnep_game_copy_players(part->game, source);
  for (int p = 0; p < source->players; p++) {
    gnep_view_player(view, p, false);
    part->game->objective.at[p] = gnep_part_add_view(part, view, view->first, NULL);
    penalised->first_entry[p + 1] = penalised->first_entry[p] + view->count * view->count;
    penalised->widest = view->count > penalised->widest ? view->count : penalised->widest;
  }
  gnep_game_finish(part->game);
  penalised->apart = gnep_system_new(pool, part->game, false);
}

gnep_penalised *gnep_penalised_new(gnep_run *run, gnep_strength strength) {
  const gnep_game *source = run->system->game;
  gnep_pool *pool = run->pool;
  gnep_clip_to_bounds(run->system, run->z);
  gnep_system_measure(run->system, run->z);
  gnep_penalised *game = GNEP_NEW(pool, gnep_penalised, 1);
  *game = (gnep_penalised){.run = run,
                           .game = source,
                           .prices = gnep_prices_new(pool, run->system, run->z, false, strength),
                           .first_entry = GNEP_NEW(pool, int, source->players + 1),
                           .gradient = gnep_run_vector(run),
                           .rows = GNEP_NEW(pool, gnep_priced_rows, source->constraints.count),
                           .probe = gnep_run_vector(run),
                           .product = gnep_run_vector(run)};
  build_joint(game);
  build_apart(game);
  game->hessian = GNEP_NEW(pool, double, game->first_entry[source->players]);
  return game;
}

bool gnep_penalised_continue(gnep_penalised *game) {
  gnep_run *run = game->run;
  if (run->begun)
    gnep_prices_write(&game->prices, run->system, run->z);
  if (gnep_run_report(run, run->z))
    return true;
  gnep_run_land(run);
  return false;
}

bool gnep_penalised_revise(gnep_penalised *game, bool stuck) {
  if (!gnep_prices_revise(&game->prices, stuck))
    return false;
  for (int k = 0; k < game->game->constraints.count; k++)
    gnep_reprice(game->joint_game, &game->prices, k, game->rows[k]);
  gnep_system_refresh(game->joint, game->joint_game);
  gnep_run_count(game->run, "price_updates", 1);
  return true;
}

bool gnep_penalised_freeze(gnep_penalised *game, const double *x) {
  bool defined = gnep_system_evaluate(game->joint, x);
  gnep_run_charge(game->run, game->joint);
  gnep_part_freeze(game->part, &game->joint->values);
  gnep_system_forget(game->apart);
  return defined;
}

void gnep_penalised_costs(gnep_penalised *game, const double *x, double *costs) {
  gnep_system_evaluate(game->apart, x);
  gnep_run_charge(game->run, game->apart);
  for (int p = 0; p < game->game->players; p++)
    costs[p] = game->apart->values.node[game->part->game->objective.at[p]];
}

/* The blocks do not overlap, so one product gives a column of each. */
static void read_column(gnep_penalised *game, int column) {
  for (int j = 0; j < game->game->variables; j++)
    game->probe[j] = j - game->game->first_variable.at[game->game->owner.at[j]] == column;
  gnep_system_multiply(game->apart, game->probe, game->product);
  for (int p = 0; p < game->game->players; p++) {
    gnep_block block = gnep_block_of(game, p);
    if (column < block.count)
      gnep_copy(game->hessian + block.entry + column * block.count, game->product + block.first, block.count);
  }
}

void gnep_penalised_model(gnep_penalised *game) {
  gnep_penalised_freeze(game, game->run->z);
  gnep_copy(game->gradient, game->joint->F, game->game->variables);
  gnep_system_evaluate(game->apart, game->run->z);
  gnep_system_linearize(game->apart);
  gnep_run_charge(game->run, game->apart);
  for (int column = 0; column < game->widest; column++)
    read_column(game, column);
}

double gnep_penalised_noise(const gnep_penalised *game, gnep_block block, double cost) {
  double size = fabs(cost);
  for (int j = block.first; j < block.first + block.count; j++)
    size += game->run->system->norm[j] * game->run->system->unit[j];
  return GNEP_COST_ROUNDING * size;
}

bool gnep_penalised_holds(const gnep_penalised *game, int j, double slope) {
  return game->run->z[j] == (slope > 0 ? game->game->lower : game->game->upper).at[j];
}

#include "runtime/kit/prices.h"

enum { MOST_STEPS_AT_ONE_PRICE = 25 };

/* The usual rule of an augmented Lagrangian: the penalties grow unless the violation fell to this share. */
static const double GOOD_FALL = 0.25;
static const double GROWTH = 4;

static int first_multiplier(const gnep_system *system, int constraint) {
  return system->variables + system->first_multiplier[constraint];
}

bool gnep_is_priced(const gnep_prices *prices, int constraint) {
  return !prices->shared_only || prices->system->game->constraints.at[constraint].player == GNEP_SHARED;
}

gnep_prices gnep_prices_new(gnep_pool *pool, const gnep_system *system, const double *z, bool shared_only,
                            gnep_strength strength) {
  int count = system->game->constraints.count;
  gnep_prices prices = {
      system, shared_only, GNEP_NEW(pool, double, count), GNEP_NEW(pool, double, count), strength, INFINITY,
      0};
  for (int k = 0; k < count; k++)
    prices.price[k] = z[first_multiplier(system, k)];
  gnep_prices_scale(&prices);
  return prices;
}

void gnep_prices_scale(gnep_prices *prices) {
  for (int k = 0; k < prices->system->game->constraints.count; k++)
    prices->penalty[k] =
        prices->strength.now / gnep_stiffness(prices->system, first_multiplier(prices->system, k));
}

double gnep_price_at(const gnep_prices *prices, int constraint, double g) {
  return gnep_max(prices->system->lower[first_multiplier(prices->system, constraint)],
                  prices->price[constraint] + prices->penalty[constraint] * g);
}

void gnep_set_multipliers(const gnep_system *system, int constraint, double value, double *z) {
  for (int i = first_multiplier(system, constraint); i < first_multiplier(system, constraint + 1); i++)
    z[i] = value;
}

void gnep_prices_write(const gnep_prices *prices, gnep_system *system, double *z) {
  const gnep_game *game = system->game;
  long evaluations = system->evaluations;
  gnep_system_evaluate(system, z);
  system->evaluations = evaluations;
  for (int k = 0; k < game->constraints.count; k++)
    if (gnep_is_priced(prices, k))
      gnep_set_multipliers(system, k,
                           gnep_price_at(prices, k, system->values.node[game->constraints.at[k].row]), z);
}

static double penalty_factor(const gnep_prices *prices, bool solved, double violation) {
  if (!solved)
    return 1 / GROWTH;
  return violation > GOOD_FALL * prices->violation ? GROWTH : 1;
}

bool gnep_prices_revise(gnep_prices *prices, bool stuck) {
  const gnep_system *system = prices->system;
  double inner = 0, violation = 0;
  for (int i = 0; i < system->size; i++) {
    int k = i < system->variables ? -1 : system->constraint_of[i - system->variables];
    if (k >= 0 && gnep_is_priced(prices, k))
      violation =
          gnep_max(violation, fabs(system->z[i] - prices->price[k]) / (prices->penalty[k] * system->norm[i]));
    else
      inner = gnep_max(inner, fabs(gnep_system_error(system, i)));
  }
  bool solved = inner <= violation;
  if (violation == 0 || !(solved || stuck || ++prices->since_revision >= MOST_STEPS_AT_ONE_PRICE))
    return false;
  gnep_strength *strength = &prices->strength;
  double factor = penalty_factor(prices, solved, violation);
  strength->now = gnep_clip(factor * strength->now, strength->least, strength->most);
  if (!solved && strength->least < 1) /* what was once too strong is not tried again */
    strength->most = strength->now;
  prices->violation = violation;
  prices->since_revision = 0;
  for (int k = 0; k < system->game->constraints.count; k++)
    prices->price[k] = system->z[first_multiplier(system, k)];
  gnep_prices_scale(prices);
  return true;
}

/* The term is bracket^2 / 2, with bracket = price / root + root g, and root^2 the penalty. */
gnep_priced_rows gnep_add_priced(gnep_game *game, const gnep_prices *prices, int constraint, int body,
                                 int row) {
  gnep_priced_rows rows;
  rows.root = gnep_game_add_row(game, 0);
  rows.bracket = gnep_game_add_row(game, 0);
  gnep_game_add_term(game, gnep_game_table(game, &gnep_product), rows.bracket, (int[]){rows.root, body},
                     (double[]){1});
  bool equality = prices->system->game->constraints.at[constraint].equality;
  gnep_game_add_simple(game, equality ? &gnep_square : &gnep_hinge_square, row, rows.bracket, 1.0 / 2);
  gnep_reprice(game, prices, constraint, rows);
  return rows;
}

void gnep_reprice(gnep_game *game, const gnep_prices *prices, int constraint, gnep_priced_rows rows) {
  double root = sqrt(prices->penalty[constraint]);
  *gnep_game_offset(game, rows.root) = root;
  *gnep_game_offset(game, rows.bracket) = prices->price[constraint] / root;
}

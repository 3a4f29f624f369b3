#include "runtime/leaders/joint.h"

#include "runtime/base/numeric.h"
#include "runtime/solve/equations.h"

/* Each leader has a multiplier on each equation; more would take longer than the rounds that they save. */
static const double MOST_MULTIPLIERS = 1e6;
static const double SHARP = 1e-12;
enum { NEWTON_STEPS = 25 };

static gnep_side side_at(const gnep_mpec_pair *pair, const double *u) {
  if (pair->slack >= 0 && u[pair->unknown] <= pair->lower && u[pair->slack] > 0)
    return GNEP_SIDE_LOWER;
  if (pair->slack >= 0 && u[pair->unknown] >= pair->upper && u[pair->slack] < 0)
    return GNEP_SIDE_UPPER;
  return GNEP_SIDE_INSIDE;
}

/* False unless each equation has a variable to fix. */
static bool declare_conditions(gnep_mpec *joint, const gnep_side *sides) {
  gnep_game *game = joint->game;
  for (int k = 0; k < joint->pairs.count; k++) {
    const gnep_mpec_pair *pair = &joint->pairs.at[k];
    gnep_game_add_condition(game, pair->row, sides[k] == GNEP_SIDE_INSIDE ? pair->unknown : pair->slack,
                            true);
  }
  bool *moves = GNEP_NEW(joint->pool, bool, game->variables);
  for (int c = 0; c < game->conditions.count; c++)
    moves[game->conditions.at[c].variable] = true;
  for (int j = gnep_game_owned(game); j < game->variables; j++)
    if (moves[j]) {
      game->lower.at[j] = -INFINITY;
      game->upper.at[j] = INFINITY;
    } else {
      gnep_game_add_condition(game, gnep_game_add_row(game, 0), j, false);
    }
  gnep_game_match(game);
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].variable < 0)
      return false;
  return true;
}

gnep_mpec *gnep_solve_jointly(gnep_pool *pool, gnep_system *written, gnep_control *control, const double *z,
                              const bool *wanted, double **solution) {
  if ((double)written->game->leaders * written->size > MOST_MULTIPLIERS)
    return NULL;
  gnep_mpec *joint = gnep_mpec_rows(pool, written, GNEP_ALL_LEADERS, wanted, false);
  double *start = GNEP_NEW(pool, double, joint->game->variables);
  gnep_side *sides = GNEP_NEW(pool, gnep_side, joint->pairs.count);
  gnep_mpec_raise(joint, z, start);
  for (int k = 0; k < joint->pairs.count; k++)
    sides[k] = side_at(&joint->pairs.at[k], start);
  gnep_mpec_confine(joint, sides, start);
  if (!declare_conditions(joint, sides))
    return NULL;
  gnep_system *system = joint->system = gnep_system_new(pool, joint->game, false);
  double *u = *solution = GNEP_NEW(pool, double, system->size);
  gnep_copy(u, start, system->variables);
  for (int k = 0; k < joint->limits.count; k++)
    u[system->variables + k] = z[gnep_price_place(written, joint->limits.at[k])];
  gnep_realign_states(pool, system, control, u);
  gnep_run_inner(pool, control, system, gnep_projected_newton, SHARP, NEWTON_STEPS, u);
  return gnep_system_measure(system, u) <= control->tolerance ? joint : NULL;
}

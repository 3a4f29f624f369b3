#include "runtime/kinks/lifting.h"

#include "runtime/base/numeric.h"
#include "runtime/kit/fit.h"
#include "runtime/system/internals.h"

gnep_lifting *gnep_lifting_new(gnep_pool *pool, gnep_system *written, int piece) {
  gnep_lifting *lifting = GNEP_NEW(pool, gnep_lifting, 1);
  gnep_lifted lifted = gnep_lift(pool, written, piece);
  gnep_system *system = gnep_system_new(pool, lifted.game, written->general);
  *lifting = (gnep_lifting){pool,
                            written,
                            system,
                            lifted,
                            GNEP_NEW(pool, int, written->size),
                            GNEP_NEW(pool, double, system->size)};
  gnep_copy(lifting->z, lifted.game->start.at, system->variables);
  int walls = lifted.game->constraints.count - written->game->constraints.count;
  for (int j = 0; j < written->variables; j++)
    lifting->place[j] = j;
  for (int m = 0; m < written->size - written->variables; m++) {
    int constraint = written->constraint_of[m] + (m < written->multipliers ? 0 : walls);
    lifting->place[written->variables + m] =
        gnep_system_multiplier(system, constraint, written->player_of[m]);
  }
  return lifting;
}

gnep_lifting *gnep_lifting_of(gnep_system *written) {
  if (!written->inner->lifting) {
    gnep_pool_free(written->inner->lifting_pool); /* left by a call that ran out of memory */
    written->inner->lifting_pool = NULL;
    written->inner->lifting_pool = gnep_pool_new(written->pool);
    written->inner->lifting = gnep_lifting_new(written->inner->lifting_pool, written, GNEP_BLENDED);
  }
  written->inner->lifting->system->values.threads = written->values.threads;
  return written->inner->lifting;
}

double *gnep_present_branches(gnep_pool *pool, const gnep_lifting *lifting) {
  double *weights = GNEP_NEW(pool, double, lifting->lifted.kinks.count);
  gnep_doubles trace = {0};
  for (int k = 0; k < lifting->lifted.kinks.count; k++)
    if (lifting->lifted.kinks.at[k].kink == 0) {
      gnep_term term = gnep_game_term(lifting->written->game, lifting->lifted.kinks.at[k].term);
      gnep_find_branches(pool, &trace, &term, lifting->written->values.node, weights + k);
    }
  return weights;
}

bool *gnep_raise(gnep_pool *pool, gnep_lifting *lifting, const double *z, double tolerance) {
  gnep_system *system = lifting->system;
  const gnep_lifted_kink *kinks = lifting->lifted.kinks.at;
  bool *open = GNEP_NEW(pool, bool, system->size);
  gnep_pool *scratch = gnep_pool_new(pool);
  double *taken = GNEP_NEW(scratch, double, system->size);
  gnep_system_evaluate(lifting->written, z);
  const double *branch = gnep_present_branches(scratch, lifting);
  for (int i = 0; i < lifting->written->size; i++)
    taken[lifting->place[i]] = z[i];
  for (int k = 0; k < lifting->lifted.kinks.count; k++)
    if (kinks[k].weight >= 0)
      taken[kinks[k].weight] = branch[k];
  const gnep_judgement *judgement = gnep_measure_conditions(scratch, system, taken, tolerance);
  bool any = false;
  for (int k = 0; k < lifting->lifted.kinks.count && system->defined; k++) {
    int from =
        kinks[k].wall >= 0 ? system->variables + system->first_multiplier[kinks[k].wall] : kinks[k].weight;
    int to = kinks[k].wall >= 0 ? system->variables + system->first_multiplier[kinks[k].wall + 1] : from + 1;
    for (int i = from; i >= 0 && i < to; i++) {
      open[i] = fabs(system->F[i]) <= gnep_allowance(judgement, i);
      taken[i] = open[i] ? lifting->z[i] : taken[i];
      any |= open[i];
    }
  }
  gnep_copy(lifting->z, taken, system->size);
  gnep_pool_free(scratch);
  return any ? open : NULL;
}

void gnep_lower(const gnep_lifting *lifting, double *z) {
  for (int i = 0; i < lifting->written->size; i++)
    z[i] = lifting->z[lifting->place[i]];
}

const gnep_judgement *gnep_raise_fitted(gnep_pool *pool, gnep_lifting *lifting, const double *z,
                                        double tolerance, bool multipliers) {
  gnep_system *system = lifting->system;
  bool *open = gnep_raise(pool, lifting, z, tolerance);
  if (!open)
    return NULL;
  const gnep_judgement *judgement = gnep_judge(pool, system, lifting->z, tolerance);
  if (gnep_conditions_hold(judgement) || !system->defined)
    return judgement;
  for (int i = lifting->written->variables; multipliers && i < lifting->written->size; i++)
    open[lifting->place[i]] = true;
  gnep_fit(pool, system, open, lifting->z);
  return gnep_judge(pool, system, lifting->z, tolerance);
}

bool gnep_includes_wall(const gnep_lifting *lifting, int k) {
  gnep_lifted_kink kink = lifting->lifted.kinks.at[k];
  gnep_op op = gnep_kink_op(gnep_game_term(lifting->written->game, kink.term).pattern, kink.kink);
  return kink.truth ? op != GNEP_OP_LESS : op == GNEP_OP_LESS;
}

/* Whether the written game takes the other branch than the piece does. No move inward meets an equality. */
static bool is_beyond_wall(const gnep_lifting *lifting, int k, const double *branch) {
  gnep_lifted_kink kink = lifting->lifted.kinks.at[k];
  return kink.wall >= 0 && !lifting->lifted.game->constraints.at[kink.wall].equality &&
         gnep_includes_wall(lifting, k) && (branch[k] != 0) != kink.truth;
}

void gnep_keep_to_piece(gnep_lifting *lifting, gnep_control *control) {
  enum { STEPS = 3 };
  gnep_system *system = lifting->system;
  gnep_game *game = lifting->lifted.game;
  gnep_pool *scratch = gnep_pool_new(lifting->pool);
  double *z = GNEP_NEW(scratch, double, lifting->written->size);
  gnep_lower(lifting, z);
  gnep_system_evaluate(lifting->written, z);
  const double *branch = gnep_present_branches(scratch, lifting);
  const gnep_judgement *judgement = gnep_measure_conditions(scratch, system, lifting->z, control->tolerance);
  bool moved = false;
  for (int k = 0; k < lifting->lifted.kinks.count; k++)
    if (is_beyond_wall(lifting, k, branch)) {
      int wall = lifting->lifted.kinks.at[k].wall;
      *gnep_game_offset(game, game->constraints.at[wall].row) +=
          judgement->rounding[system->variables + system->first_multiplier[wall]] / 4;
      moved = true;
    }
  if (moved)
    gnep_system_refresh(system, game);
  double *d1 = GNEP_NEW(scratch, double, system->size);
  double *d2 = GNEP_NEW(scratch, double, system->size);
  double *next = GNEP_NEW(scratch, double, system->size);
  for (int step = 0; moved && step < STEPS && isfinite(gnep_system_measure(system, lifting->z)) &&
                     gnep_active_set_step(system, GNEP_LEAST_SHIFT, d1, d2, next);
       step++) {
    gnep_clip_to_bounds(system, next);
    gnep_copy(lifting->z, next, system->size);
  }
  gnep_pool_free(scratch);
}

/* The Jacobi-type descent Newton method of Bueno, Haeser and Kolossoski (2023), Algorithm 1, for any number
 * of players. With H_i a positive definite stand-in for player i's own Hessian, and M_i the rest of their
 * rows of the Jacobian, it solves
 *
 *     H_i d_i + t M_i d = -g_i,
 *
 * and halves t until t d_i is a descent step for every player against the rivals' predicted choices.
 *
 * Constraints enter through an augmented Lagrangian. Bounds enter the linear system, by active sets. */
#include "runtime/kit/penalised.h"
#include "runtime/linear/dense.h"
#include "runtime/system/block_matrix.h"

enum { ALPHA, THETA, GAMMA, TAU, FLOOR, SCALE, STOP, EPSILON };
enum { MOST_HALVINGS = 40, MOST_ACTIVE_SETS = 8 };

/* A lower one would be lost in the rounding of a Hessian of size 1. */
#define LEAST_FLOOR 1e-14

static const gnep_setting settings[] = {
    [ALPHA] = {"alpha", "the share of the predicted decrease that each player must reach", "1e-6", NULL,
               GNEP_TINY, GNEP_BELOW_ONE},
    [THETA] = {"theta", "the least cosine between a player's step and their steepest descent", "0.01", NULL,
               0, GNEP_BELOW_ONE},
    [GAMMA] = {"gamma", "the least length of a player's direction, relative to their gradient", "1e-6", NULL,
               0, GNEP_VAST},
    [TAU] = {"tau", "the step length from which a stationary player stays put", "0.99", NULL, GNEP_TINY, 1},
    [FLOOR] = {"floor", "the least eigenvalue of a Hessian that had to be shifted", "1e-5", NULL, LEAST_FLOOR,
               GNEP_VAST},
    [SCALE] = GNEP_SCALE_SETTING("on"),
    [STOP] = GNEP_STOP_SETTING("|g| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-4"),
};

/* The penalty, relative to the scaling. A strong one makes the prices converge fast. */
static const gnep_strength STRENGTH = {.now = 10, .least = 10, .most = 1e5};

/* Iterations without a better residual that end a run. */
enum { PATIENCE = 200 };
/* A gradient below this share of its terms counts as 0. */
static const double ROUNDING = 1e-11;
/* Shares of the floor: an eigenvalue above the first needs no shift, and a negative one is found to within
 * the second. */
static const double DEFINITE = 1e-6;
static const double EIGEN_ACCURACY = 1e-3;
/* The floors that a step tries, each this many times the last. */
enum { FLOORS = 3 };
static const double FLOOR_GROWTH = 1e3;

typedef struct {
  gnep_penalised *game;
  const double *setting;
  const double *x;
  gnep_block_matrix matrix;
  double *metric; /* lengths are measured as |metric d| and |g / metric| */
  double *shift;  /* H_i is the own Hessian plus this diagonal */
  double *d, *next, *row, *before, *after, *work;
  int *side; /* by variable: -1 or 1 if the direction ends on its lower or upper bound */
} descent;

/* The player's own Hessian in the metric, less a multiple of the identity. */
static double *scaled_block(const descent *state, gnep_block block, double less) {
  const double *metric = state->metric + block.first, *hessian = state->game->hessian + block.entry;
  for (int a = 0; a < block.count; a++)
    for (int b = 0; b < block.count; b++)
      state->work[a * block.count + b] =
          hessian[a * block.count + b] / (metric[a] * metric[b]) - (a == b) * less;
  return state->work;
}

static bool exceeds(const descent *state, gnep_block block, double eigenvalue) {
  return gnep_dense_cholesky(scaled_block(state, block, eigenvalue), block.count);
}

/* The least eigenvalue; or 0, which is quicker to establish, if it lies above -accuracy. */
static double negative_part(const descent *state, gnep_block block, double accuracy) {
  if (exceeds(state, block, -accuracy) || gnep_halted(state->game->run->control))
    return 0;
  gnep_dense_eigen(state->game->run->pool, scaled_block(state, block, 0), block.count, state->row);
  return state->row[0];
}

/* Step 1: an own Hessian whose least eigenvalue is not above `enough` is shifted until it is `floor` or a
 * little more. */
static void choose_hessians(descent *state, double enough, double floor) {
  gnep_penalised *game = state->game;
  for (int j = 0; j < game->game->variables; j++)
    state->metric[j] = state->setting[SCALE] ? sqrt(gnep_stiffness(game->run->system, j)) : 1;
  for (int p = 0; p < game->game->players; p++) {
    gnep_block block = gnep_block_of(game, p);
    double shift =
        exceeds(state, block, enough) ? 0 : floor - negative_part(state, block, EIGEN_ACCURACY * floor);

    for (int j = block.first; j < block.first + block.count; j++)
      state->shift[j] = shift * state->metric[j] * state->metric[j];
  }
}

/* Whether a player's gradient vanishes, as far as rounding and the bounds let one tell. */
static bool is_stationary(const descent *state, gnep_block block, const double *gradient) {
  for (int j = block.first; j < block.first + block.count; j++)
    if (!(fabs(gradient[j]) <= ROUNDING * state->game->run->system->norm[j]) &&
        !gnep_penalised_holds(state->game, j, gradient[j]))
      return false;
  return true;
}

/* Step 2: what multiplies a player's M. */
static double coupling(const descent *state, gnep_block block, double t) {
  return t > state->setting[TAU] || !is_stationary(state, block, state->game->gradient) ? t : 0;
}

static double bound_on(const descent *state, int j, int side) {
  return (side < 0 ? state->game->game->lower : state->game->game->upper).at[j];
}

/* Steps 3 and 4, for the present active set. J holds the own Hessians too, so the blocks make up the rest. */
static bool solve_system(descent *state, double t) {
  gnep_penalised *game = state->game;
  for (int p = 0; p < game->game->players; p++) {
    gnep_block block = gnep_block_of(game, p);
    double weight = coupling(state, block, t);
    for (int a = 0, j = block.first, e = block.entry; a < block.count; a++, j++) {
      int side = state->side[j];
      for (int b = 0; b < block.count; b++, e++)
        state->matrix.blocks[e] =
            side ? a == b : (1 - weight) * game->hessian[e] + (a == b) * state->shift[j];
      state->matrix.weight[j] = side ? 0 : weight;
      state->d[j] = side ? bound_on(state, j, side) - state->x[j] : -game->gradient[j];
    }
  }
  return gnep_block_matrix_solve(&state->matrix, state->d);
}

/* Holds the variables that x + d takes past a bound, and frees those whose equation pulls them off theirs. */
static bool revise_active_set(descent *state, double t) {
  gnep_penalised *game = state->game;
  bool changed = false;
  gnep_system_multiply(game->joint, state->d, state->row);
  for (int p = 0; p < game->game->players; p++) {
    gnep_block block = gnep_block_of(game, p);
    double weight = coupling(state, block, t);
    for (int j = block.first; j < block.first + block.count; j++) {
      double own = gnep_dot(game->hessian + block.entry + (j - block.first) * block.count,
                            state->d + block.first, block.count);
      double slope =
          game->gradient[j] + weight * state->row[j] + (1 - weight) * own + state->shift[j] * state->d[j];
      double end = state->x[j] + state->d[j], lower = bound_on(state, j, -1), upper = bound_on(state, j, 1);
      int side = state->side[j];
      if (!side)
        side = (end > upper) - (end < lower);
      else if (side * slope > 0 && lower < upper)
        side = 0;
      changed |= side != state->side[j];
      state->side[j] = side;
    }
  }
  return changed;
}

/* Sets d and next = x + t d, inside the bounds. */
static bool find_direction(descent *state, double t) {
  for (int round = 0; round < MOST_ACTIVE_SETS; round++) {
    if (gnep_halted(state->game->run->control) || !solve_system(state, t))
      return false;
    if (!revise_active_set(state, t))
      break;
  }
  for (int j = 0; j < state->game->game->variables; j++) {
    double lower = bound_on(state, j, -1), upper = bound_on(state, j, 1);
    double end = state->side[j] ? bound_on(state, j, state->side[j])
                                : gnep_clip(state->x[j] + state->d[j], lower, upper);
    state->d[j] = end - state->x[j];
    state->next[j] = t == 1 ? end : state->x[j] + t * state->d[j];
  }
  return true;
}

/* Step 5 for one player, whose predicted gradient is g. The angle and the length concern the variables that
 * no bound stops. */
static bool descends(const descent *state, int player, double t, const double *g) {
  gnep_block block = gnep_block_of(state->game, player);
  const double *setting = state->setting;
  double slope = 0, gg = 0, dd = 0;
  bool settled = true;
  for (int j = block.first; j < block.first + block.count; j++) {
    slope += g[j] * state->d[j];
    bool on_bound = state->x[j] == bound_on(state, j, -1) || state->x[j] == bound_on(state, j, 1);
    if (state->side[j] || (on_bound && state->d[j] == 0))
      continue;
    gg += pow(g[j] / state->metric[j], 2);
    dd += pow(state->d[j] * state->metric[j], 2);
    settled &= fabs(g[j]) <= ROUNDING * state->game->run->system->norm[j];
  }
  double noise = gnep_penalised_noise(state->game, block, state->before[player]);
  if (!(state->after[player] <= state->before[player] + setting[ALPHA] * t * gnep_min(slope, 0) + noise))
    return false;
  return settled ||
         (slope <= -setting[THETA] * sqrt(gg * dd) &&
          (setting[GAMMA] * sqrt(gg) <= sqrt(dd) || is_stationary(state, block, state->game->gradient)));
}

static bool all_descend(descent *state, double t) {
  gnep_penalised *game = state->game;
  if (!gnep_penalised_freeze(game, state->next))
    return false;
  gnep_penalised_costs(game, state->next, state->after);
  gnep_penalised_costs(game, state->x, state->before);
  for (int p = 0; p < game->game->players; p++)
    if (!descends(state, p, t, game->apart->F))
      return false;
  return true;
}

static int pressed_side(const gnep_penalised *game, int j) {
  if (!gnep_penalised_holds(game, j, game->gradient[j]))
    return 0;
  return game->gradient[j] > 0 ? -1 : 1;
}

/* Steps 2 to 5. */
static bool find_step(descent *state) {
  gnep_run *run = state->game->run;
  int n = run->system->variables;
  for (int j = 0; j < n; j++)
    state->side[j] = pressed_side(state->game, j);
  for (int halvings = 0; halvings < MOST_HALVINGS && !gnep_halted(run->control); halvings++) {
    double t = ldexp(1, -halvings);
    if (find_direction(state, t) && all_descend(state, t)) {
      gnep_run_count(run, "halvings", halvings);
      return memcmp(state->next, state->x, (size_t)n * sizeof *state->x) != 0;
    }
  }
  return false;
}

/* If H is so ill-conditioned that no t passes, it is chosen again, with a higher floor. */
static bool step(descent *state) {
  gnep_penalised *game = state->game;
  gnep_penalised_model(game);
  gnep_system_linearize(game->joint);
  game->joint->linearizations = 0; /* counted with the own Hessians */
  for (int attempt = 0; attempt < FLOORS; attempt++) {
    double floor = state->setting[FLOOR] * pow(FLOOR_GROWTH, attempt);
    choose_hessians(state, attempt ? floor : DEFINITE * floor, floor);
    if (find_step(state)) {
      gnep_copy(game->run->z, state->next, game->game->variables);
      return true;
    }
  }
  return false;
}

static void iterate(gnep_run *run) {
  gnep_penalised *game = gnep_penalised_new(run, STRENGTH);
  descent state = {.game = game,
                   .setting = run->settings,
                   .x = run->z,
                   .matrix = gnep_block_matrix_new(run->pool, game->joint),
                   .before = GNEP_NEW(run->pool, double, game->game->players),
                   .after = GNEP_NEW(run->pool, double, game->game->players),
                   .work = GNEP_NEW(run->pool, double, game->widest * game->widest),
                   .side = GNEP_NEW(run->pool, int, game->game->variables)};
  double **vectors[] = {&state.metric, &state.shift, &state.d, &state.next, &state.row};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);
  gnep_record record = {0};
  bool stuck = false;

  run->own_rule = run->settings[STOP];
  while (gnep_penalised_continue(game) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, gnep_free_gradient_length(run->system), run->settings[EPSILON])) {
    bool was_stuck = stuck, revised = gnep_penalised_revise(game, stuck);
    stuck = !step(&state);
    if (stuck && was_stuck && !revised) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
  }
}

const gnep_method gnep_descent_newton_method = {
    .name = "descent-newton",
    .summary = "Newton steps that lower each player's cost against the rivals' predicted choices; for "
               "nonconvex games",
    .accepts = "any smooth game with no equation, in which no player has more than 500 variables",
    GNEP_SETTINGS(settings),
    .max_iterations = 1000,
    .refuse = gnep_refuse_wide_players,
    .iterate = iterate};

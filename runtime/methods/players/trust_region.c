/* A Jacobi-type trust-region method after Yuan (2011), a baseline of the descent Newton paper.
 *
 * Against the others' present choices, each player lowers their quadratic model within the radius
 * |g_i| / (tau + t_i), and keeps the step if their cost does fall. Every t_i grows by delta when the joint
 * residual fails to reach a new low, and a player whose step is refused halves their radius. */
#include "runtime/kit/dogleg.h"
#include "runtime/kit/penalised.h"

enum { TAU, DELTA, FIRST_T, DAMPING, SCALE, STOP, EPSILON };

static const gnep_setting settings[] = {
    [TAU] = {"tau", "a player's radius is |g| / (tau + t)", "1", NULL, GNEP_TINY, GNEP_VAST},
    [DELTA] = {"delta", "what t grows by when the joint residual fails to fall", "0.01", NULL, 0, GNEP_VAST},
    [FIRST_T] = {"t", "its first value", "1", NULL, 0, GNEP_VAST},
    [DAMPING] = {"damping", "the share of its step that each player takes", "1", NULL, GNEP_TINY, 1},
    [SCALE] = GNEP_SCALE_SETTING("on"),
    [STOP] = GNEP_STOP_SETTING("|g| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-4"),
};

/* The share of the lowest joint residual so far that counts as a new low. */
static const double NEW_LOW = 0.9999;
/* Iterations without a better residual that end a run. */
enum { PATIENCE = 300 };
/* Conjugate gradients stop at this share of the first squared residual: ten digits of the step. */
static const double SOLVED = 1e-20;
/* The penalty follows the scaling and nothing else. */
static const gnep_strength STRENGTH = {.now = 1, .least = 1, .most = 1};

typedef struct {
  gnep_penalised *game;
  double *t, *before, *after; /* by player */
  double *next, *reach;       /* a step is reach * s; the reach of a variable that a bound holds is 0 */
  double *s, *r, *p, *moved, *product; /* for one player's conjugate gradients */
} region;

static void multiply(const region *state, gnep_block block) {
  const double *reach = state->reach + block.first, *hessian = state->game->hessian + block.entry;
  for (int a = 0; a < block.count; a++)
    state->moved[a] = reach[a] * state->p[a];
  for (int a = 0; a < block.count; a++)
    state->product[a] = reach[a] * gnep_dot(hessian + a * block.count, state->moved, block.count);
}

/* Steihaug's conjugate gradients, which stop at the radius or follow negative curvature out to it. */
static void lower_model(region *state, gnep_block block, double divisor) {
  int n = block.count;
  double *s = state->s, *r = state->r, *p = state->p;
  for (int a = 0; a < n; a++)
    s[a] = 0, p[a] = r[a] = -state->reach[block.first + a] * state->game->gradient[block.first + a];
  double rr = gnep_dot(r, r, n), radius = sqrt(rr) / divisor, enough = SOLVED * rr;
  for (int k = 0; k < n && rr > enough; k++) {
    multiply(state, block);
    double curvature = gnep_dot(p, state->product, n), last = rr;
    double to_edge = gnep_distance_to_sphere(gnep_dot(s, s, n), gnep_dot(s, p, n), gnep_dot(p, p, n), radius);
    bool inside = curvature * to_edge > rr;
    gnep_advance(s, s, inside ? rr / curvature : to_edge, p, n);
    if (!inside)
      return;
    gnep_advance(r, r, -rr / curvature, state->product, n);
    rr = gnep_dot(r, r, n);
    gnep_advance(p, r, rr / last, p, n);
  }
}

static double reach_of(const gnep_penalised *game, int j) {
  if (gnep_penalised_holds(game, j, game->gradient[j]))
    return 0;
  return game->run->settings[SCALE] ? 1 / sqrt(gnep_stiffness(game->run->system, j)) : 1;
}

static void propose(region *state, int player) {
  gnep_penalised *game = state->game;
  const gnep_run *run = game->run;
  gnep_block block = gnep_block_of(game, player);
  for (int j = block.first; j < block.first + block.count; j++)
    state->reach[j] = reach_of(game, j);
  lower_model(state, block, run->settings[TAU] + state->t[player]);
  for (int j = block.first; j < block.first + block.count; j++)
    state->next[j] =
        gnep_clip(run->z[j] + run->settings[DAMPING] * state->reach[j] * state->s[j - block.first],
                  run->system->lower[j], run->system->upper[j]);
}

static void refuse_step(region *state, int player) {
  const gnep_run *run = state->game->run;
  gnep_block block = gnep_block_of(state->game, player);
  gnep_copy(state->next + block.first, run->z + block.first, block.count);
  state->t[player] += run->settings[TAU] + state->t[player];
}

static void step(region *state) {
  gnep_penalised *game = state->game;
  int players = game->game->players;
  gnep_penalised_model(game);
  gnep_penalised_costs(game, game->run->z, state->before);
  for (int p = 0; p < players; p++)
    propose(state, p);
  gnep_penalised_costs(game, state->next, state->after);
  for (int p = 0; p < players; p++)
    if (!(state->after[p] <=
          state->before[p] + gnep_penalised_noise(game, gnep_block_of(game, p), state->before[p])))
      refuse_step(state, p);
  bool defined = gnep_penalised_freeze(game, state->next);
  for (int p = 0; !defined && p < players; p++)
    refuse_step(state, p);
  gnep_copy(game->run->z, state->next, game->game->variables);
}

static void iterate(gnep_run *run) {
  const double *setting = run->settings;
  gnep_penalised *game = gnep_penalised_new(run, STRENGTH);
  int players = game->game->players;
  region state = {.game = game,
                  .t = GNEP_NEW(run->pool, double, players),
                  .before = GNEP_NEW(run->pool, double, players),
                  .after = GNEP_NEW(run->pool, double, players)};
  double **vectors[] = {&state.next, &state.reach, &state.s,      &state.r,
                        &state.p,    &state.moved, &state.product};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);
  gnep_fill(state.t, setting[FIRST_T], players);
  gnep_record record = {0};
  double lowest = INFINITY;

  run->own_rule = setting[STOP];
  while (gnep_penalised_continue(game) && !gnep_run_stalls(run, &record, PATIENCE)) {
    double error = gnep_free_gradient_length(run->system);
    if (gnep_run_meets_rule(run, error, setting[EPSILON]))
      return;
    for (int p = 0; error > NEW_LOW * lowest && p < players; p++)
      state.t[p] += setting[DELTA];
    lowest = gnep_penalised_revise(game, false) ? INFINITY : gnep_min(error, lowest);
    step(&state);
  }
}

const gnep_method gnep_jacobi_trust_region_method = {
    .name = "jacobi-trust-region",
    .summary = "all players take a trust-region step against the others' present choices",
    .accepts = "any smooth game with no equation, in which no player has more than 500 variables",
    GNEP_SETTINGS(settings),
    .max_iterations = 5000,
    .refuse = gnep_refuse_wide_players,
    .iterate = iterate};

/* Splitting methods for a leader who prices linear shared constraints A x = b, and followers who each solve
 * their own problem under the augmented Lagrangian with penalty H. The predicted price is price + H (A x -
 * b), and not below 0 for an inequality.
 *
 * - splitting, Algorithm 3.1 of Yan and Wen (2016): followers move at once; the price goes alpha of the way.
 * - splitting-he, of He (2009): followers move at once; choices and price all go a share a of the way.
 * - admm: followers move in turn; the price goes all the way.
 *
 * As printed they converge only for a small H and followers who are strongly monotone and separable. So
 * unless H is given, it follows the system's scaling, and a proximal term holds each follower near their last
 * choice. That term doubles whenever the iterates swing or stop improving. */
#include "runtime/kit/scope.h"
#include "runtime/methods/players/followers.h"

enum { PENALTY, PROXIMAL, STOP, EPSILON, ALPHA };
typedef enum { YAN_WEN, HE, ADMM } variant;

static const gnep_setting settings[] = {
    [PENALTY] = {"H", "the penalty, a multiple of the identity; auto follows each constraint's scale", "auto",
                 NULL, GNEP_TINY, GNEP_VAST},
    [PROXIMAL] =
        {"proximal",
         "the weight that holds a follower near their last choice; auto adapts it, or is 0 if H is given",
         "auto", NULL, 0, GNEP_VAST},
    [STOP] = GNEP_STOP_SETTING("no follower's A x, nor the price, moves by more than epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-6"),
    [ALPHA] = {"alpha", "the share of the way to its prediction that the price goes", "0.8", NULL, GNEP_TINY,
               2},
};

/* Iterations without a better residual that end a run. */
enum { PATIENCE = 500 };
/* The penalty and the first proximal weight, relative to the scaling. Above MOST_HOLD the followers hardly
 * move. */
static const double STRENGTH = 0.5;
static const double FIRST_HOLD = 0.05;
static const double MOST_HOLD = 50;
/* Steps swing if they turn back this sharply and keep this share of their squared length. */
static const double SWING_COSINE = -0.5;
static const double SWING_LENGTH = 0.8;
/* They spiral if they turn, and have grown to this many times the least squared length. */
static const double SPIRAL_COSINE = 0.9;
static const double SPIRAL_GROWTH = 10;
/* They circle if they are not quite straight, and so many have been no shorter than the shortest. */
static const double STRAIGHT_COSINE = 0.999;
enum { CIRCLING_STEPS = 40 };
/* With more than three followers He's share need not be positive. */
static const double LEAST_SHARE = 0.1;

typedef struct {
  gnep_run *run;
  gnep_prices prices;
  gnep_followers followers;
  double *g, *predicted; /* by constraint: its body at the iterate, and the predicted price */
  double *proximal;      /* by variable */
  double hold;           /* the proximal weight relative to the scaling; 0 if it does not adapt */
  double *last_step;
  double shortest; /* the least squared length of a step since `hold` changed */
  int since_shortest;
} game;

static double body(const gnep_system *system, int constraint) {
  return system->values.node[system->game->constraints.at[constraint].row];
}

static void choose_weights(game *state) {
  const gnep_system *system = state->run->system;
  const double *setting = state->run->settings;
  if (isnan(setting[PENALTY]))
    gnep_prices_scale(&state->prices);
  else
    gnep_fill(state->prices.penalty, setting[PENALTY], system->game->constraints.count);
  for (int j = 0; j < system->variables; j++)
    state->proximal[j] =
        isnan(setting[PROXIMAL]) ? state->hold * gnep_stiffness(system, j) : setting[PROXIMAL];
}

/* False if the proximal term is not ours to change, or can grow no more. */
static bool tighten(game *state) {
  state->shortest = INFINITY;
  if (state->hold == 0 || state->hold > MOST_HOLD)
    return false;
  state->hold *= 2;
  return true;
}

/* The followers' choices go to followers.next, and the prices that they call for to `predicted`. */
static gnep_end predict(game *state, bool in_turn) {
  gnep_system *system = state->run->system;
  int constraints = system->game->constraints.count;
  gnep_system_evaluate(system, state->run->z);
  choose_weights(state);
  for (int k = 0; k < constraints; k++)
    state->g[k] = body(system, k);
  gnep_end end = gnep_followers_respond(&state->followers, in_turn);
  if (end != GNEP_END_STATIONARY)
    return end;
  if (!gnep_system_evaluate(system, state->followers.next))
    return GNEP_END_UNDEFINED;
  for (int k = 0; k < constraints; k++)
    state->predicted[k] = gnep_is_priced(&state->prices, k)
                              ? gnep_price_at(&state->prices, k, body(system, k))
                              : state->prices.price[k];
  return end;
}

/* He's share, a = 1 + (price change)' A (choices' change) / |change|^2, in the norm of diag(A_i' H A_i, 1 /
 * H) and the proximal term. */
static double he_share(const game *state) {
  const gnep_system *system = state->run->system;
  double across = 0, squared = 0;
  for (int p = 0; p < system->game->players; p++)
    squared += state->followers.responses[p].weighted_change;
  for (int j = 0; j < system->variables; j++)
    squared += state->proximal[j] * pow(state->followers.next[j] - state->run->z[j], 2);
  for (int k = 0; k < system->game->constraints.count; k++) {
    double change = state->predicted[k] - state->prices.price[k];
    squared += change * change / state->prices.penalty[k];
    across -= change * (body(system, k) - state->g[k]);
  }
  return squared > 0 ? 1 + across / squared : 1;
}

/* Completes followers.next as the new iterate. Returns the measure of the paper's stopping rule. */
static double correct(game *state, double of_choices, double of_price) {
  gnep_system *system = state->run->system;
  double *next = state->followers.next, most = 0, price_change = 0;
  for (int p = 0; p < system->game->players; p++)
    most = gnep_max(most, of_choices * of_choices * state->followers.responses[p].change);
  for (int j = 0; of_choices != 1 && j < system->variables; j++)
    next[j] = state->run->z[j] + of_choices * (next[j] - state->run->z[j]);
  for (int k = 0; k < system->game->constraints.count; k++) {
    if (!gnep_is_priced(&state->prices, k))
      continue;
    double *price = &state->prices.price[k], before = *price;
    *price += of_price * (state->predicted[k] - before);
    *price = system->game->constraints.at[k].equality ? *price : gnep_max(*price, 0);
    price_change += pow(*price - before, 2);
    gnep_set_multipliers(system, k, *price, next);
  }
  if (!gnep_system_evaluate(system, next)) /* a share above 1 can pass a bound */
    gnep_clip_to_bounds(system, next);
  return sqrt(gnep_max(most, price_change));
}

/* Judges a step by its length and its angle to the last one, both in the system's units. */
static void adapt_hold(game *state) {

  const gnep_system *system = state->run->system;
  double squared = 0, across = 0, last = 0;
  for (int i = 0; i < system->size; i++) {
    double step = state->followers.next[i] - state->run->z[i], weight = gnep_stiffness(system, i);
    squared += weight * step * step;
    across += weight * step * state->last_step[i];
    last += weight * state->last_step[i] * state->last_step[i];
    state->last_step[i] = step;
  }
  state->since_shortest++;
  if (squared < state->shortest) {
    state->shortest = squared;
    state->since_shortest = 0;
  }
  double cosine = across / sqrt(squared * last);
  bool swings = cosine < SWING_COSINE && squared > SWING_LENGTH * last;
  bool spirals = cosine < SPIRAL_COSINE && squared > SPIRAL_GROWTH * state->shortest;
  bool circles = cosine < STRAIGHT_COSINE && state->since_shortest > CIRCLING_STEPS;
  if (swings || spirals || circles)
    tighten(state);
}

static void lead(gnep_run *run, variant kind) {
  const double *setting = run->settings;
  gnep_system *system = run->system;
  gnep_clip_to_bounds(system, run->z);
  gnep_system_measure(system, run->z);
  game state = {.run = run,
                .prices = gnep_prices_new(run->pool, system, run->z, true, (gnep_strength){.now = STRENGTH}),
                .g = gnep_run_vector(run),
                .predicted = gnep_run_vector(run),
                .proximal = gnep_run_vector(run),
                .hold = isnan(setting[PENALTY]) && isnan(setting[PROXIMAL]) ? FIRST_HOLD : 0,
                .last_step = gnep_run_vector(run),
                .shortest = INFINITY};
  state.followers = gnep_followers_new(run, &state.prices, GNEP_FOLLOW_STATIONARY);
  state.followers.proximal = state.proximal;
  gnep_record record = {0};
  double moved = INFINITY;

  run->own_rule = setting[STOP];
  while (gnep_run_continue(run, run->z) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, moved, setting[EPSILON])) {
    gnep_end end = predict(&state, kind == ADMM);
    while ((end == GNEP_END_STALLED || end == GNEP_END_UNDEFINED) && tighten(&state))
      end = predict(&state, kind == ADMM);
    if (end != GNEP_END_STATIONARY) {
      gnep_run_stop(run, end);
      return;
    }
    double share = kind == HE ? gnep_max(he_share(&state), LEAST_SHARE) : 1;
    moved = correct(&state, share, kind == YAN_WEN ? setting[ALPHA] : share);
    adapt_hold(&state);
    gnep_copy(run->z, state.followers.next, system->size);
  }
  gnep_run_land(run);
}

static void iterate_yan_wen(gnep_run *run) {
  lead(run, YAN_WEN);
}

static void iterate_he(gnep_run *run) {
  lead(run, HE);
}

static void iterate_admm(gnep_run *run) {
  lead(run, ADMM);
}

static const char *refuse(gnep_pool *pool, const gnep_system *system, const double *setting) {
  const char *reason = gnep_refuse_coupled_own(pool, system, setting);
  return reason ? reason : gnep_refuse_nonlinear_shared(pool, system);
}

static const char *refuse_admm(gnep_pool *pool, const gnep_system *system, const double *setting) {
  const char *reason = refuse(pool, system, setting);
  return reason ? reason : gnep_refuse_long_turns(pool, system, "splitting");
}

#define ACCEPTS                                                                                              \
  "games with no equation, whose shared constraints are linear, and whose own constraints use no rival's "   \
  "variable"

const gnep_method gnep_splitting_method = {
    .name = "splitting",
    .summary = "a leader prices the shared constraints, and followers respond in parallel threads",
    .accepts = ACCEPTS,
    GNEP_SETTINGS(settings),
    .max_iterations = 5000,
    .refuse = refuse,
    .iterate = iterate_yan_wen};

const gnep_method gnep_splitting_he_method = {
    .name = "splitting-he",
    .summary = "as splitting, with a correction of the followers' choices too",
    .accepts = ACCEPTS,
    .settings = settings,
    .setting_count = ALPHA,
    .max_iterations = 5000,
    .refuse = refuse,
    .iterate = iterate_he};

const gnep_method gnep_admm_method = {
    .name = "admm",
    .summary = "the alternating direction method: as splitting, with followers who respond in turn",
    .accepts = ACCEPTS "; up to a few thousand players",
    .settings = settings,
    .setting_count = ALPHA,
    .max_iterations = 5000,
    .refuse = refuse_admm,
    .iterate = iterate_admm};

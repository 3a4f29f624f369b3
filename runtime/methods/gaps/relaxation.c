/* The relaxation method for the fixed points (8) and (11) of Dutang's guide:  x <- x + t (y(x) - x).
 *
 * t is 1; or 1/2 for k0 iterations and then 1 / (2 (k - k0)); or found by backtracking on the gap, as in von
 * Heusinger and Kanzow (2009); or the step is Anderson's extrapolation from the last few. */
#include "runtime/kit/line_search.h"
#include "runtime/kit/published.h"
#include "runtime/kit/scope.h"
#include "runtime/linear/dense.h"
#include "runtime/methods/gaps/gaps.h"

enum { GAP, STEP, ALPHA, K0, STOP, EPSILON };
enum { PURE, DECREASING, SEARCH, EXTRAPOLATED };

static const gnep_setting settings[] = {
    [GAP] = {"gap", "Nikaido-Isoda, or that of the variational inequality", "ni", GNEP_GAP_CHOICES, 0, 0},
    [STEP] = {"step", "how far x moves toward y(x)", "extrapolated", "pure|decreasing|search|extrapolated", 0,
              0},
    [ALPHA] = {"alpha", "the gap's regularisation; auto follows the game's scale", "auto", NULL, GNEP_TINY,
               GNEP_VAST},
    [K0] = {"k0", "the iterations before decreasing steps begin to decrease", "100", NULL, 0, 1e9},
    [STOP] = GNEP_STOP_SETTING("|y(x) - x| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-6"),
};

/* The steps that Anderson's method mixes. */
enum { DEPTH = 8 };
/* Iterations without a better residual that end a run. */
enum { PATIENCE = 300 };
/* The guide's first decreasing step, which also damps the extrapolation. */
static const double HALF_STEP = 0.5;
/* A step that the domain cuts to less than this share has failed. */
static const double LEAST_SHARE = 1e-3;
/* The search asks the gap to fall by this share of t^2 times itself. After so many halvings that is rounding
 * error. */
static const double DECREASE = 0.1;
enum { MOST_HALVINGS = 24 };
/* Raises the diagonal by this share, so that steps which repeat each other can still be mixed. */
static const double RIDGE = 1e-10;
/* An extrapolation may lengthen |y(x) - x| by this factor. */
static const double MOST_HARM = 2;
/* alpha as a share of the game's curvature: where the costs bring their own, and where they do not. */
static const double SLIGHT_ALPHA = 0.01;
static const double STRONG_ALPHA = 0.5;

typedef struct {
  gnep_run *run;
  gnep_gap gap; /* last evaluated at `next` */
  int n;
  double *x, *d, *next;                      /* d = y(x) - x */
  double *x_change[DEPTH], *d_change[DEPTH]; /* over the last steps, for extrapolation */
  int remembered;
} relaxation;

static double gap_at(void *context, double t) {
  relaxation *state = context;
  gnep_advance(state->next, state->x, t, state->d, state->n);
  return !gnep_halted(state->run->control) && gnep_gap_evaluate(&state->gap, state->next) ? state->gap.value
                                                                                          : INFINITY;
}

/* A step of length t, shortened only where y(x) cannot be found. */
static bool move(relaxation *state, double t) {
  gnep_line line = {.merit_at = gap_at, .context = state, .first = t, .least = LEAST_SHARE * t};
  return gnep_backtrack(&line, GNEP_BACKTRACK_NONE) > 0;
}

static bool is_feasible(relaxation *state) {
  gnep_system *system = state->run->system;
  gnep_system_evaluate(system, state->x);
  return gnep_meets_constraints(system);
}

/* The gap is a merit only among feasible points, and y(x) is one. The decrease asked for is in proportion to
 * the gap, which unlike |d|^2 has the units of the costs. */
static bool search(relaxation *state) {
  double gap = state->gap.value;
  if (!is_feasible(state))
    return move(state, 1);
  for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    double t = ldexp(1, -halvings);
    if (gap_at(state, t) <= gap - DECREASE * t * t * fabs(gap))
      return true;
  }
  return false;
}

/* Anderson's method: the mixture of past steps that best cancels d, then half a step from there. */
static bool mix(relaxation *state) {
  int m = state->remembered < DEPTH ? state->remembered : DEPTH, pivots[DEPTH];
  double gram[DEPTH * DEPTH], share[DEPTH];
  for (int a = 0; a < m; a++) {
    share[a] = gnep_dot(state->d_change[a], state->d, state->n);
    for (int b = 0; b < m; b++)
      gram[a * m + b] = gnep_dot(state->d_change[a], state->d_change[b], state->n) * (a == b ? 1 + RIDGE : 1);
  }
  if (m == 0 || !gnep_dense_factor(gram, pivots, m))
    return false;
  gnep_dense_solve(gram, pivots, m, share);
  gnep_advance(state->next, state->x, HALF_STEP, state->d, state->n);
  for (int a = 0; a < m; a++) {
    gnep_advance(state->next, state->next, -share[a], state->x_change[a], state->n);
    gnep_advance(state->next, state->next, -HALF_STEP * share[a], state->d_change[a], state->n);
  }
  gnep_clip_to_bounds(state->run->system, state->next);
  return gnep_gap_evaluate(&state->gap, state->next);
}

static double next_distance(const relaxation *state) {
  double sum = 0;
  for (int j = 0; j < state->n; j++)
    sum += pow(state->gap.z[j] - state->next[j], 2);
  return sqrt(sum);
}

/* An extrapolation that does much harm is dropped, with the steps that it came from. */
static bool extrapolate(relaxation *state) {
  if (!mix(state) || !(next_distance(state) <= MOST_HARM * gnep_norm(state->d, state->n))) {
    state->remembered = 0;
    if (!move(state, HALF_STEP))
      return false;
  }
  int slot = state->remembered++ % DEPTH;
  for (int j = 0; j < state->n; j++) {
    state->x_change[slot][j] = state->next[j] - state->x[j];
    state->d_change[slot][j] = state->gap.z[j] - state->next[j] - state->d[j];
  }
  return true;
}

static bool step(relaxation *state) {
  const gnep_run *run = state->run;
  switch ((int)run->settings[STEP]) {
  case PURE: return move(state, 1);
  case DECREASING: return move(state, HALF_STEP / gnep_max(run->iterations + 1 - run->settings[K0], 1));
  case SEARCH: return search(state);
  default: return extrapolate(state);
  }
}

/* Where the costs have no curvature of their own in y, alpha must supply it. */
static double choose_alpha(gnep_run *run) {
  if (!isnan(run->settings[ALPHA]))
    return run->settings[ALPHA];
  bool curved = run->settings[GAP] == GNEP_GAP_NI && !gnep_game_has_given(run->system->game);
  return (curved ? SLIGHT_ALPHA : STRONG_ALPHA) * gnep_gap_natural_alpha(run);
}

static void iterate(gnep_run *run) {
  gnep_clip_to_bounds(run->system, run->z);
  int n = run->system->variables;
  relaxation state = {.run = run,
                      .gap = gnep_gap_new(run, (gnep_gap_kind)run->settings[GAP], choose_alpha(run)),
                      .n = n,
                      .x = run->z,
                      .d = gnep_run_vector(run),
                      .next = gnep_run_vector(run)};
  for (int a = 0; run->settings[STEP] == EXTRAPOLATED && a < DEPTH; a++) {
    state.x_change[a] = gnep_run_vector(run);
    state.d_change[a] = gnep_run_vector(run);
  }
  gnep_record record = {0};

  run->own_rule = run->settings[STOP];
  while (gnep_run_report(run, run->z) && !gnep_run_stalls(run, &record, PATIENCE)) {
    bool found = run->iterations > 0 || gnep_gap_evaluate(&state.gap, state.x);
    gnep_advance(state.d, state.gap.z, -1, state.x, n);
    if (found && run->iterations > 0 &&
        gnep_run_meets_rule(run, gnep_norm(state.d, n), run->settings[EPSILON]))
      return;
    if (!found || !step(&state)) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
    gnep_copy(run->z, state.gap.z, run->system->size);
    gnep_copy(run->z, state.next, n);
  }
  gnep_run_land(run);
}

const gnep_method gnep_relaxation_method = {
    .name = "relaxation",
    .summary = "moves toward the players' joint regularised best response, or a projected gradient step",
    .accepts = GNEP_JOINTLY_CONVEX,
    GNEP_SETTINGS(settings),
    .max_iterations = 5000,
    .refuse = gnep_refuse_coupled_own,
    .iterate = iterate};

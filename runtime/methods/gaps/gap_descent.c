/* Unconstrained minimisation of V_alpha - V_beta, (7) and (10) of Dutang's guide. For 0 < alpha < beta this
 * difference is smooth, and is zero exactly at the variational equilibria. The guide leaves the minimiser
 * open; here it is limited-memory BFGS with Armijo's rule. */
#include "runtime/kit/line_search.h"
#include "runtime/kit/published.h"
#include "runtime/kit/scope.h"
#include "runtime/methods/gaps/gaps.h"

enum { GAP, ALPHA, BETA, STOP, EPSILON };

static const gnep_setting settings[] = {
    [GAP] = {"gap", "Nikaido-Isoda, or that of the variational inequality", "ni", GNEP_GAP_CHOICES, 0, 0},
    [ALPHA] = {"alpha", "the weaker regularisation; auto follows the game's scale, or is beta / 10", "auto",
               NULL, GNEP_TINY, GNEP_VAST},
    [BETA] = {"beta", "the stronger one; auto is 10 alpha", "auto", NULL, GNEP_TINY, GNEP_VAST},
    [STOP] = GNEP_STOP_SETTING("V_alpha - V_beta <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-8"),
};

/* The steps that BFGS remembers. */
enum { DEPTH = 20 };
/* Iterations without a better residual that end a run. */
enum { PATIENCE = 300 };
/* Unless they are set, beta is about the game's own curvature, and alpha well below it. */
static const double BETA_OVER_ALPHA = 10;
static const double ALPHA_SHARE = 0.1;
/* A search that gets this short has failed. */
static const double LEAST_STEP = 1e-8;

typedef struct {
  gnep_run *run;
  gnep_gap weak, strong; /* last evaluated at `next` */
  int n;
  double *x, *gradient, *direction, *next, *next_gradient;
  double *s[DEPTH], *y[DEPTH]; /* a ring of the changes in x and in the gradient */
  int remembered;
} descent;

static double difference_at(void *context, double t) {
  descent *state = context;
  gnep_advance(state->next, state->x, t, state->direction, state->n);
  bool found = !gnep_halted(state->run->control) && gnep_gap_evaluate(&state->weak, state->next) &&
               gnep_gap_evaluate(&state->strong, state->next);
  return found ? state->weak.value - state->strong.value : INFINITY;
}

static void differentiate(descent *state, double *gradient) {
  gnep_fill(gradient, 0, state->n);
  gnep_gap_add_gradient(&state->weak, 1, gradient);
  gnep_gap_add_gradient(&state->strong, -1, gradient);
}

/* The two-loop recursion. With nothing remembered, the step would reach 0 if the difference were a parabola.
 */
static void find_direction(descent *state, double difference) {
  int n = state->n, last = state->remembered - 1, first = last < DEPTH ? 0 : last + 1 - DEPTH;
  double *d = state->direction, share[DEPTH] = {0};
  gnep_copy(d, state->gradient, n);
  for (int k = last; k >= first; k--) {
    const double *s = state->s[k % DEPTH], *y = state->y[k % DEPTH];
    share[k % DEPTH] = gnep_dot(s, d, n) / gnep_dot(s, y, n);
    gnep_advance(d, d, -share[k % DEPTH], y, n);
  }
  const double *newest = last < 0 ? d : state->y[last % DEPTH];
  double scale =
      (last < 0 ? 2 * difference : gnep_dot(state->s[last % DEPTH], newest, n)) / gnep_dot(newest, newest, n);
  for (int j = 0; j < n; j++)
    d[j] *= -scale;
  for (int k = first; k <= last; k++) {
    const double *s = state->s[k % DEPTH], *y = state->y[k % DEPTH];
    gnep_advance(d, d, -share[k % DEPTH] - gnep_dot(y, d, n) / gnep_dot(s, y, n), s, n);
  }
}

static bool find_step(descent *state, double difference) {
  find_direction(state, difference);
  double slope = gnep_dot(state->gradient, state->direction, state->n);
  gnep_line line = {difference_at, state, difference, slope, difference, 1, LEAST_STEP};
  return slope < 0 && gnep_backtrack(&line, GNEP_BACKTRACK_QUADRATIC) > 0;
}

/* A step along which the difference is not convex would spoil the matrix, which then starts afresh. */
static void remember(descent *state) {
  double *s = state->s[state->remembered % DEPTH], *y = state->y[state->remembered % DEPTH];
  differentiate(state, state->next_gradient);
  gnep_advance(s, state->next, -1, state->x, state->n);
  gnep_advance(y, state->next_gradient, -1, state->gradient, state->n);
  state->remembered = gnep_dot(s, y, state->n) > 0 ? state->remembered + 1 : 0;
  gnep_copy(state->gradient, state->next_gradient, state->n);
}

static bool step(descent *state) {
  double difference = state->weak.value - state->strong.value;
  if (!find_step(state, difference)) {
    bool was_fresh = state->remembered == 0;
    state->remembered = 0;
    if (was_fresh || !find_step(state, difference))
      return false;
  }
  remember(state);
  return true;
}

static double choose_alpha(gnep_run *run) {
  const double *setting = run->settings;
  if (!isnan(setting[ALPHA]))
    return setting[ALPHA];
  return isnan(setting[BETA]) ? ALPHA_SHARE * gnep_gap_natural_alpha(run) : setting[BETA] / BETA_OVER_ALPHA;
}

static descent begin(gnep_run *run) {
  const double *setting = run->settings;
  gnep_gap_kind kind = (gnep_gap_kind)setting[GAP];
  double alpha = choose_alpha(run);
  descent state = {
      .run = run,
      .weak = gnep_gap_new(run, kind, alpha),
      .strong = gnep_gap_new(run, kind, isnan(setting[BETA]) ? BETA_OVER_ALPHA * alpha : setting[BETA]),
      .n = run->system->variables,
      .x = run->z};
  double **vectors[] = {&state.gradient, &state.direction, &state.next, &state.next_gradient};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);
  for (int k = 0; k < DEPTH; k++) {
    state.s[k] = gnep_run_vector(run);
    state.y[k] = gnep_run_vector(run);
  }
  return state;
}

/* x has no multipliers of its own; it borrows those of y(x). */
static void iterate(gnep_run *run) {
  descent state = begin(run);
  gnep_record record = {0};
  bool found = difference_at(&state, 0) < INFINITY;
  if (found) {
    differentiate(&state, state.gradient);
    gnep_copy(run->z + state.n, state.weak.z + state.n, run->system->multipliers);
  }
  run->own_rule = run->settings[STOP];
  while (gnep_run_report(run, run->z) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, state.weak.value - state.strong.value, run->settings[EPSILON])) {
    if (!found || !step(&state)) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
    gnep_copy(run->z, state.weak.z, run->system->size);
    gnep_copy(run->z, state.next, state.n);
  }
  gnep_run_land(run);
}

static const char *refuse(gnep_pool *pool, const gnep_system *system, const double *setting) {
  return setting[ALPHA] >= setting[BETA] ? "it needs alpha < beta. Change these settings, or use relaxation"
                                         : gnep_refuse_coupled_own(pool, system, setting);
}

const gnep_method gnep_gap_descent_method = {
    .name = "gap-descent",
    .summary = "minimises the difference of two regularised gap functions, without constraints",
    .accepts = GNEP_JOINTLY_CONVEX,
    GNEP_SETTINGS(settings),
    .max_iterations = 5000,
    .refuse = refuse,
    .iterate = iterate};

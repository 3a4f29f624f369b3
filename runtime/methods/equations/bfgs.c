/* Improved BFGS on the smooth merit |Phi|^2 / 2, with phi the square of Fischer and Burmeister's function.
 *
 * Algorithm 1 takes Armijo-Goldstein steps and updates cautiously; Algorithm 2 takes modified weak
 * Wolfe-Powell steps. Both add Yuan's multiple of s to y. The inverse of the paper's B is kept, so a step
 * costs n^2.
 *
 * The merit is quartic in the complementarity error, so the paper's rule stops some digits short. A run that
 * has come close is then polished. */
#include "runtime/base/text.h"
#include "runtime/kit/form.h"
#include "runtime/kit/line_search.h"
#include "runtime/kit/secant.h"

enum { C_BAR, C, EPSILON, POLISH, BETA, C1 = BETA, C2 };

/* The search's 200 halvings bring this down to 1e-30. */
#define LONGEST_FIRST_STEP 1e30

#define SHARED_SETTINGS                                                                                      \
  [C_BAR] = {"cbar", "the first step that is tried; the paper's tables use 100",                             \
             "1",    NULL,                                                                                   \
             1,      LONGEST_FIRST_STEP},                                                                    \
  [C] = {"c",                                                                                                \
         "the share of the predicted decrease that a step must reach",                                       \
         "0.01",                                                                                             \
         NULL,                                                                                               \
         GNEP_LEAST_DECREASE,                                                                                \
         GNEP_BELOW_HALF},                                                                                   \
  [EPSILON] =                                                                                                \
      {"epsilon", "stop when the merit's gradient is shorter than this", "1e-8", NULL, 0, GNEP_VAST},        \
  [POLISH] = {"polish", "finish a run that came close with local Newton steps", "on", "off|on", 0, 0}

static const gnep_setting armijo_settings[] = {
    SHARED_SETTINGS,
    [BETA] = {"beta", "the least curvature, relative to the gradient, that updates the matrix", "1e-8", NULL,
              0, GNEP_VAST},
};

static const gnep_setting mwwp_settings[] = {
    SHARED_SETTINGS,
    [C1] = {"c1", "the limit on the modification, below c; auto is c / 3", "auto", NULL, 0, GNEP_BELOW_HALF},
    [C2] = {"c2", "the share of the slope that may remain, above c; auto is 1 - c", "auto", NULL, 0, 1},
};

/* The largest residual from which a run is polished; and the steps, which are more than usual since it starts
 * further out. */
static const double CLOSE = 0.02;
enum { POLISH_STEPS = 2 * GNEP_POLISH_STEPS };
/* The paper's exponents of |gradient| in the cautious update: where that is at least 1, and below. */
static const double FAR_EXPONENT = 0.01;
static const double NEAR_EXPONENT = 3;

typedef struct {
  gnep_form *form;
  double *inverse; /* size by size */
  double *gradient, *next_gradient, *direction, *s, *y;
  gnep_mwwp rule; /* Algorithm 1 reads only c and the slope */
} bfgs;

/* At the point evaluated last. */
static void differentiate(gnep_form *form, const gnep_equations *equations, double *gradient) {
  gnep_system_linearize(form->system);
  gnep_equations_gradient(equations, form->system, form->scratch, gradient);
}

static gnep_step_fit armijo_fit(void *context, double t) {
  bfgs *state = context;
  double decrease = state->form->merit - gnep_form_try(state->form, t, state->direction);
  return gnep_form_moves(state->form) ? gnep_goldstein(state->rule.c, t, state->rule.slope, decrease)
                                      : GNEP_STEP_FITS;
}

static gnep_step_fit mwwp_fit(void *context, double t) {
  bfgs *state = context;
  gnep_form *form = state->form;
  if (!gnep_mwwp_decreases(&state->rule, t, form->merit - gnep_form_try(form, t, state->direction)))
    return gnep_form_moves(form) ? GNEP_STEP_LONG : GNEP_STEP_FITS;
  differentiate(form, &form->tried, state->next_gradient);
  return gnep_mwwp_flattens(&state->rule, t, gnep_dot(state->next_gradient, state->direction, form->size))
             ? GNEP_STEP_FITS
             : GNEP_STEP_SHORT;
}

/* Steps 2 and 3: solves B d = -gradient and finds the step's length. False if no step moves z. */
static bool find_step(bfgs *state, bool mwwp) {
  gnep_form *form = state->form;
  int n = form->size;
  for (int i = 0; i < n; i++)
    state->direction[i] = -gnep_dot(state->inverse + (size_t)i * n, state->gradient, n);
  state->rule.slope = gnep_dot(state->gradient, state->direction, n);
  state->rule.squared_length = gnep_dot(state->direction, state->direction, n);
  if (!(state->rule.slope < 0))
    return false;
  gnep_grid_step step = gnep_search_grid(mwwp ? mwwp_fit : armijo_fit, state, form->run->settings[C_BAR]);
  if (step.t == 0 || !gnep_form_moves(form))
    return false;
  gnep_run_count(form->run, "off_grid_steps", step.off_grid);
  if (!mwwp)
    differentiate(form, &form->tried, state->next_gradient);
  return true;
}

/* Steps 4 and 5: y* = y + max(a, 0) s, with a = (6 (merit - next merit) + 3 (g + next g)' s) / |s|^2. */
static void update(bfgs *state, double least_curvature) {
  gnep_form *form = state->form;
  int n = form->size;
  gnep_advance(state->s, form->next, -1, form->z, n);
  gnep_advance(state->y, state->next_gradient, -1, state->gradient, n);
  double squared = gnep_dot(state->s, state->s, n);
  double slopes = gnep_dot(state->gradient, state->s, n) + gnep_dot(state->next_gradient, state->s, n);
  double a = (6 * (form->merit - form->tried_merit) + 3 * slopes) / squared;
  gnep_advance(state->y, state->y, gnep_max(a, 0), state->s, n);
  double curvature = gnep_dot(state->y, state->s, n) / squared;
  bool updates = curvature > 0 && curvature >= least_curvature;
  if (updates)
    gnep_bfgs_update(state->inverse, n, state->s, state->y, form->scratch);
  gnep_run_count(form->run, "skipped_updates", !updates);
}

static bfgs begin(gnep_run *run, gnep_mwwp rule) {
  gnep_form *form = gnep_form_new(run, GNEP_PHI_FB_SQUARED, false);
  size_t n = form->size;
  size_t entries = n * n;
  bfgs state = {.form = form, .inverse = GNEP_NEW(run->pool, double, entries), .rule = rule};
  double **vectors[] = {&state.gradient, &state.next_gradient, &state.direction, &state.s, &state.y};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_form_vector(form);
  for (size_t i = 0; i < n; i++)
    state.inverse[i * n + i] = 1;
  differentiate(form, &form->at, state.gradient);
  return state;
}

static void polish_if_close(gnep_run *run) {
  double *inside = GNEP_COPY(run->pool, run->best, run->system->size);
  gnep_clip_to_bounds(run->system, inside);
  if (!(gnep_system_measure(run->system, run->best) <= CLOSE) ||
      isinf(gnep_system_measure(run->system, inside)))
    return;
  gnep_copy(run->best, inside, run->system->size);
  gnep_run_polish(run, POLISH_STEPS);
}

static void minimize(gnep_run *run, gnep_mwwp rule, bool mwwp) {
  const double *setting = run->settings;
  bfgs state = begin(run, rule);
  gnep_form *form = state.form;
  run->own_rule = true;
  for (;;) {
    double length = gnep_norm(state.gradient, form->size);
    if (!gnep_form_continue(form) && !(run->end == GNEP_END_LIMIT && length < setting[EPSILON]))
      return;
    if (length < setting[EPSILON] || !find_step(&state, mwwp)) {
      gnep_form_stop(form, length < setting[EPSILON] ? GNEP_END_INACCURATE : GNEP_END_STALLED);
      if (setting[POLISH])
        polish_if_close(run);
      return;
    }
    double exponent = length >= 1 ? FAR_EXPONENT : NEAR_EXPONENT;
    update(&state, mwwp ? 0 : setting[BETA] * pow(length, exponent));
    gnep_form_accept(form);
    gnep_copy(state.gradient, state.next_gradient, form->size);
  }
}

static gnep_mwwp mwwp_rule(const double *setting) {
  return (gnep_mwwp){.c = setting[C],
                     .c1 = isnan(setting[C1]) ? setting[C] / 3 : setting[C1],
                     .c2 = isnan(setting[C2]) ? 1 - setting[C] : setting[C2]};
}

static void iterate_armijo(gnep_run *run) {
  minimize(run, (gnep_mwwp){.c = run->settings[C]}, false);
}

static void iterate_mwwp(gnep_run *run) {
  minimize(run, mwwp_rule(run->settings), true);
}

static const char *refuse_large(gnep_pool *pool, const gnep_system *system, const double *settings) {
  (void)settings;
  long size = gnep_form_size(system);
  if (size <= GNEP_MOST_DENSE)
    return NULL;
  return gnep_format(pool,
                     "it keeps a dense matrix, and the game is too large for one: %ld variables and "
                     "multipliers, where %d is the most. Use newton or auto, which are sparse",
                     size, GNEP_MOST_DENSE);
}

static const char *refuse_mwwp(gnep_pool *pool, const gnep_system *system, const double *settings) {
  gnep_mwwp rule = mwwp_rule(settings);
  return rule.c1 < rule.c && rule.c < rule.c2
             ? refuse_large(pool, system, settings)
             : "its line search needs c1 < c < c2. Change these settings, or use bfgs-armijo";
}

#define ACCEPTS "any smooth game of up to 2000 variables and multipliers, those of bounds included"

const gnep_method gnep_bfgs_armijo_method = {
    .name = "bfgs-armijo",
    .summary = "improved BFGS on a smooth merit function, with Armijo-Goldstein steps",
    .accepts = ACCEPTS,
    GNEP_SETTINGS(armijo_settings),
    .max_iterations = 5000,
    .refuse = refuse_large,
    .iterate = iterate_armijo};

const gnep_method gnep_bfgs_mwwp_method = {
    .name = "bfgs-mwwp",
    .summary = "improved BFGS on a smooth merit function, with modified weak Wolfe-Powell steps",
    .accepts = ACCEPTS,
    GNEP_SETTINGS(mwwp_settings),
    .max_iterations = 5000,
    .refuse = refuse_mwwp,
    .iterate = iterate_mwwp};

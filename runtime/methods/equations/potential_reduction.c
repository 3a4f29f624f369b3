/* The potential reduction method of Dreves, Facchinei, Kanzow and Sagratella (2011). With a slack w for each
 * of the m inequalities g <= 0, it solves
 *
 *     H(x, lambda, w) = ( gradients of the Lagrangians and equalities,  g + w,  lambda w ) = 0
 *
 * by Newton steps that aim the last 2m entries at a share of their mean. Those entries, lambda and w stay
 * positive, and Armijo's rule applies to the potential  zeta log |H|^2 - sum of their logarithms. */
#include "runtime/base/text.h"
#include "runtime/kit/form.h"
#include "runtime/kit/line_search.h"

enum { ZETA, CENTRING, STOP, EPSILON };

static const gnep_setting settings[] = {
    [ZETA] = {"zeta", "the potential's weight, above the number m of inequalities and bounds; auto is 2m",
              "auto", NULL, GNEP_TINY, GNEP_VAST},
    [CENTRING] = {"centring", "the share of their mean that slacks and products aim at", "0.1", NULL, 0,
                  GNEP_BELOW_ONE},
    [STOP] = GNEP_STOP_SETTING("|H| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-8"),
};

/* Iterations without a better residual that end a run. */
enum { PATIENCE = 300 };
/* The authors' start of lambda and w, and their least excess there. A share of a vast g is added to that,
 * which rounding would otherwise swallow. */
static const double START = 10;
static const double START_EXCESS = 5;
static const double START_SHARE = 1e-8;
/* A few units in the last place. */
static const double ROUNDING = 1e-15;
/* The share of the way to 0 that lambda and w may go. */
static const double TO_BOUNDARY = 0.99;
/* A search that gets this short has failed. It is tried once more, with a shift of about the root of a
 * double's precision. */
static const double LEAST_STEP = 1e-10;
static const double SHIFT = 1e-8;

/* Vectors are as long as the form's z; those about inequalities are 0 elsewhere. */
typedef struct {
  gnep_form *form;
  double zeta, target;
  double *w, *excess, *next_excess; /* the excess is g + w */
  double *dz, *dw;
  double squared, total, potential; /* at the last trial: |H|^2, and the sum of the 2m entries */
} reduction;

static bool is_inequality(const gnep_system *system, int i) {
  return i >= system->variables && system->lower[i] == 0;
}

static long count_inequalities(const gnep_system *system) {
  long count = gnep_form_size(system) - system->size;
  for (int i = 0; i < system->size; i++)
    count += is_inequality(system, i) - (system->lower[i] == system->upper[i]);
  return count;
}

/* The excess soon falls below the rounding error of g. It is then taken from the step, which predicts it. */
static double excess_at(const reduction *state, int i, double t, double w) {
  double computed = w - state->form->system->F[i], predicted = (1 - t) * state->excess[i] + t * state->target;
  return fabs(computed - predicted) <= ROUNDING * (w + state->form->system->norm[i]) ? predicted : computed;
}

static double potential_at(void *context, double t) {
  reduction *state = context;
  gnep_form *form = state->form;
  gnep_advance(form->next, form->z, t, state->dz, form->size);
  if (gnep_halted(form->run->control) || !gnep_system_evaluate(form->system, form->next))
    return INFINITY;
  double logarithms = 0;
  state->squared = state->total = 0;
  for (int i = 0; i < form->size; i++) {
    if (!is_inequality(form->system, i)) {
      state->squared += form->system->F[i] * form->system->F[i];
      continue;
    }
    double w = state->w[i] + t * state->dw[i], product = form->next[i] * w;
    double excess = state->next_excess[i] = excess_at(state, i, t, w);
    if (!(w > 0 && product > 0 && excess > 0))
      return INFINITY;
    state->squared += excess * excess + product * product;
    state->total += excess + product;
    logarithms += log(excess) + log(product);
  }
  return state->potential = state->zeta * log(state->squared) - logarithms;
}

/* With dw = J dz + target - excess, the row of lambda w reads  w dlambda + lambda J dz = right side. `shift`
 * regularises a singular matrix. */
static bool find_direction(reduction *state, double shift) {
  gnep_form *form = state->form;
  gnep_system *system = form->system;
  for (int i = 0; i < form->size; i++) {
    bool inequality = is_inequality(system, i);
    double lambda = form->z[i];
    form->d2[i] = inequality ? lambda : 1;
    form->d1[i] = state->w[i] + shift * form->d2[i] * gnep_stiffness(system, i);
    state->dz[i] = inequality ? state->target - lambda * (state->w[i] + state->target - state->excess[i])
                              : -system->F[i];
  }
  if (!gnep_system_factor(system, form->d1, form->d2) || !gnep_system_solve(system, state->dz))
    return false;
  gnep_system_multiply(system, state->dz, state->dw);
  for (int i = 0; i < form->size; i++) {
    double lambda = form->z[i], w = state->w[i];
    if (!is_inequality(system, i))
      state->dw[i] = 0;
    else if (w / system->norm[i] < lambda / system->unit[i]) /* the smaller of the two needs its own digits */
      state->dw[i] = (state->target - w * state->dz[i]) / lambda - w;
    else
      state->dw[i] += state->target - state->excess[i];
  }
  return true;
}

/* The potential's slope along a step that changes H by target - H. */
static double slope(const reduction *state) {
  double sum = 2 * state->zeta * (state->target * state->total / state->squared - 1);
  for (int i = 0; i < state->form->size; i++)
    if (is_inequality(state->form->system, i))
      sum += 2 - state->target / state->excess[i] - state->target / (state->form->z[i] * state->w[i]);
  return sum;
}

static double longest_step(const reduction *state) {
  double fastest = 1;
  for (int i = 0; i < state->form->size; i++)
    if (is_inequality(state->form->system, i))
      fastest = gnep_max(fastest, gnep_max(-state->dz[i] / state->form->z[i], -state->dw[i] / state->w[i]) /
                                      TO_BOUNDARY);
  return 1 / fastest;
}

static bool step(reduction *state) {
  gnep_form *form = state->form;
  gnep_line line = {potential_at, state, state->potential, slope(state), state->potential, 1, LEAST_STEP};
  gnep_system_linearize(form->system);
  gnep_system_rescale(form->system);
  for (int attempt = 0; attempt < 2; attempt++) {
    gnep_system_evaluate(form->system, form->z);
    if (!find_direction(state, attempt * SHIFT))
      continue;
    line.first = longest_step(state);
    double t = gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC);
    if (t > 0) {
      gnep_copy(form->z, form->next, form->size);
      gnep_copy(state->excess, state->next_excess, form->size);
      gnep_advance(state->w, state->w, t, state->dw, form->size);
      return true;
    }
  }
  return false;
}

/* A positive lambda that was given stays. */
static void enter(reduction *state) {
  gnep_form *form = state->form;
  for (int i = 0; i < form->size; i++)
    if (is_inequality(form->system, i)) {
      form->z[i] = form->z[i] > 0 ? form->z[i] : START;
      state->w[i] =
          gnep_max(START, START_EXCESS + form->system->F[i] + START_SHARE * fabs(form->system->F[i]));
      state->excess[i] = state->w[i] - form->system->F[i];
    }
  potential_at(state, 0);
}

static void iterate(gnep_run *run) {
  const double *setting = run->settings;
  gnep_form *form = gnep_form_new(run, GNEP_PHI_MIN, false);
  double m = (double)count_inequalities(run->system);
  reduction state = {.form = form, .zeta = isnan(setting[ZETA]) ? gnep_max(2 * m, 1) : setting[ZETA]};
  double **vectors[] = {&state.w, &state.excess, &state.next_excess, &state.dz, &state.dw};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_form_vector(form);
  gnep_record record = {0};

  enter(&state);
  run->own_rule = setting[STOP];
  while (gnep_form_continue(form) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, sqrt(state.squared), setting[EPSILON])) {
    state.target = m > 0 ? setting[CENTRING] * state.total / (2 * m) : 0;
    if (!step(&state)) {
      gnep_form_stop(form, GNEP_END_STALLED);
      return;
    }
  }
}

static const char *refuse(gnep_pool *pool, const gnep_system *system, const double *setting) {
  long m = count_inequalities(system);
  if (setting[ZETA] <= (double)m)
    return gnep_format(pool,
                       "zeta must exceed the number of inequalities and bounds, which is %ld. Raise it, or "
                       "use interior-point",
                       m);
  return NULL;
}

const gnep_method gnep_potential_reduction_method = {
    .name = "potential-reduction",
    .summary = "interior Newton steps that reduce a potential function",
    .accepts = "any smooth game",
    GNEP_SETTINGS(settings),
    .max_iterations = 1000,
    .refuse = refuse,
    .iterate = iterate};

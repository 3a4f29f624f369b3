/* The inexact Newton method on Phi(z) = 0 with phi = min: Algorithm 3 for general equilibria and Algorithm 4
 * for variational ones, which differ only in the multipliers that z holds.
 *
 * The direction has |M d + Phi| <= eta |Phi| and (M' Phi)' d <= -rho |d|^kappa. If there is none, or its
 * search fails, it is -M' Phi. Its length follows Armijo and Goldstein. Where the linear equations contradict
 * each other, no d meets the forcing term; by default the least-squares d is then tried before the gradient.
 */
#include "runtime/kit/line_search.h"
#include "runtime/kit/lsqr.h"

enum { ETA, FORCING, FALLBACK, RHO, KAPPA, C, SCALE, STOP, EPSILON };
enum { QUADRATIC, HALVING, CONSTANT };
enum { LEAST_SQUARES, GRADIENT };

static const gnep_setting settings[] = {
    [ETA] = {"eta", "the first forcing term", "1e-3", NULL, 0, GNEP_BELOW_ONE},
    [FORCING] = {"forcing", "later ones: no more than |Phi|, half the last, or the same", "quadratic",
                 "quadratic|halving|constant", 0, 0},
    [FALLBACK] = {"fallback", "the direction to try where no step meets the forcing term", "least-squares",
                  "least-squares|gradient", 0, 0},
    [RHO] = {"rho", "the factor in the test for descent", "1e-8", NULL, 0, GNEP_VAST},
    [KAPPA] = {"kappa", "the exponent in the test for descent", "2.1", NULL, 2, 100},
    [C] = {"c", "the share of the predicted decrease that a step must reach", "1e-4", NULL,
           GNEP_LEAST_DECREASE, GNEP_BELOW_HALF},
    [SCALE] = GNEP_SCALE_SETTING("off"),
    [STOP] = GNEP_STOP_SETTING("|Phi| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-8"),
};

/* Rounding keeps a Krylov method from doing better. */
static const double LEAST_FORCING = 1e-13;
/* Iterations without a better residual that end a run. */
enum { PATIENCE = 100 };

typedef struct {
  gnep_form *form;
  gnep_lsqr krylov;
  double *gradient, *direction, slope;
} inexact;

static gnep_step_fit fit(void *context, double t) {
  inexact *state = context;
  gnep_form *form = state->form;
  double decrease = form->merit - gnep_form_try(form, t, state->direction);
  return gnep_form_moves(form) ? gnep_goldstein(form->run->settings[C], t, state->slope, decrease)
                               : GNEP_STEP_FITS;
}

/* Substep 2.1, first part. */
static bool find_newton_direction(inexact *state, double eta) {
  gnep_form *form = state->form;
  const double *setting = form->run->settings;
  bool forced = gnep_lsqr_solve(&state->krylov, eta, state->direction) <= eta;
  gnep_run_count(form->run, "krylov_steps", state->krylov.steps);
  gnep_run_count(form->run, "unforced_steps", !forced);
  return (forced || setting[FALLBACK] == LEAST_SQUARES) &&
         gnep_dot(state->gradient, state->direction, form->size) <=
             -setting[RHO] * pow(gnep_norm(state->direction, form->size), setting[KAPPA]);
}

/* Substep 2.2. */
static bool find_length(inexact *state) {
  gnep_form *form = state->form;
  state->slope = gnep_dot(state->gradient, state->direction, form->size);
  gnep_grid_step step = state->slope < 0 ? gnep_search_grid(fit, state, 1) : (gnep_grid_step){0};
  gnep_run_count(form->run, "off_grid_steps", step.off_grid);
  return step.t > 0 && gnep_form_moves(form);
}

static bool find_step(inexact *state, double eta) {
  gnep_form *form = state->form;
  gnep_form_linearize(form);
  gnep_form_multiply_transposed(form, form->at.value, state->gradient);
  if (find_newton_direction(state, gnep_max(eta, LEAST_FORCING)) && find_length(state))
    return true;
  gnep_run_count(form->run, "gradient_steps", 1);
  for (int i = 0; i < form->size; i++)
    state->direction[i] = -state->gradient[i];
  return find_length(state);
}

static void iterate(gnep_run *run) {
  const double *setting = run->settings;
  gnep_form *form = gnep_form_new(run, GNEP_PHI_MIN, setting[SCALE]);
  inexact state = {form, gnep_lsqr_new(form), gnep_form_vector(form), gnep_form_vector(form), 0};
  gnep_record record = {0};
  double eta = setting[ETA];

  run->own_rule = setting[STOP];
  while (gnep_form_continue(form) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, sqrt(2 * form->merit), setting[EPSILON])) {
    if (run->iterations > 0 && setting[FORCING] != CONSTANT)
      eta = setting[FORCING] == HALVING ? eta / 2 : gnep_min(eta, sqrt(2 * form->merit));
    if (!find_step(&state, eta)) {
      gnep_form_stop(form, GNEP_END_STALLED);
      return;
    }
    gnep_form_accept(form);
  }
}

const gnep_method gnep_inexact_newton_method = {
    .name = "inexact-newton",
    .summary = "Newton on the min equations, with Krylov steps that stop at a forcing term; factors nothing",
    .accepts = "any smooth game",
    GNEP_SETTINGS(settings),
    .max_iterations = 500,
    .iterate = iterate};

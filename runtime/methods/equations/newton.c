/* Semismooth Newton and Broyden on Phi(z) = 0, as in Dutang's guide to the GNE package.
 *
 * Both step toward the root of a linear model Phi + B p. Newton's B is the Jacobian M at each iterate.
 * Broyden corrects B by secants, and goes back to M when a step fails. The line searches, the doglegs and the
 * damped step for a singular M are those of Dennis and Schnabel (1983), chapter 6. */
#include "runtime/kit/dogleg.h"
#include "runtime/kit/form.h"
#include "runtime/kit/line_search.h"
#include "runtime/kit/secant.h"

enum { PHI, GLOBAL, SCALE, STOP, EPSILON };
enum { DOGLEG = GNEP_BACKTRACK_QUADRATIC + 1, DOUBLE_DOGLEG };

static const gnep_setting settings[] = {
    [PHI] = {"phi", "the complementarity function", "fb", GNEP_PHI_CHOICES, 0, 0},
    [GLOBAL] = {"global", "the line search or trust region", "geometric",
                GNEP_BACKTRACK_CHOICES "|dogleg|double-dogleg", 0, 0},
    [SCALE] = GNEP_SCALE_SETTING("on"),
    [STOP] = GNEP_STOP_SETTING("|Phi| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-8"),
};

/* Iterations without a better residual that end a run. Broyden's are cheaper, and gain less. */
enum { PATIENCE = 100, BROYDEN_PATIENCE = 200 };
/* Where a line search or a trust region gives up. With secants it does so early, since M itself may do
 * better. */
static const double LEAST_STEP = 1e-10;
static const double LEAST_SECANT_STEP = 0.05;
enum { MOST_TRIALS = 40, MOST_SECANT_TRIALS = 3 };
/* Dennis and Schnabel's shares of the predicted decrease below which the radius halves, and above which it
 * doubles. */
static const double POOR_FIT = 0.1;
static const double GOOD_FIT = 0.75;
/* The root of mu, as a share of |M|: about the fourth root of a double's precision. */
static const double DAMPING = 1e-4;
/* Broyden keeps as many corrections as make this many entries, within these limits. Each entry takes 24
 * bytes. */
static const double SECANT_ROOM = 4e6;
enum { FEWEST_SECANTS = 4, MOST_SECANTS = 100 };

typedef struct {
  gnep_form *form;
  gnep_broyden secants; /* none in Newton's method */
  bool regular;         /* M has been factored */
  double *newton, *gradient, *step, *image;
  double radius; /* 0 before the first step */
  gnep_history history;
} model;

static void multiply(model *linear, const double *v, double *product) {
  gnep_form_multiply(linear->form, v, product);
  gnep_broyden_multiply(&linear->secants, false, v, product);
}

static void to_units(const gnep_form *form, double *step) {
  for (int i = 0; i < form->size; i++)
    step[i] /= form->unit[i];
}

/* Replaces r by B^-1 r. */
static bool solve(model *linear, double *r) {
  if (!linear->regular || !gnep_system_solve(linear->form->system, r))
    return false;
  to_units(linear->form, r);
  gnep_broyden_solve(&linear->secants, r);
  return gnep_all_finite(r, linear->form->size);
}

static void restart(model *linear) {
  gnep_form *form = linear->form;
  gnep_form_linearize(form);
  linear->secants.count = 0;
  linear->regular = gnep_system_factor(form->system, form->d1, form->d2);
}

static void negate_equations(const gnep_form *form, double *r) {
  for (int i = 0; i < form->size; i++)
    r[i] = -form->at.value[i];
}

/* (M'M + mu I) p = -M' Phi, with mu just large enough to stand out from rounding. */
static bool damped_direction(model *linear) {
  gnep_form *form = linear->form;
  double size_of_m = gnep_norm(linear->gradient, form->size) / sqrt(2 * form->merit);
  for (int i = 0; i < form->size; i++)
    linear->image[i] = DAMPING * size_of_m / form->unit[i];
  negate_equations(form, linear->newton);
  gnep_run_count(form->run, "singular_steps", 1);
  if (!gnep_system_least_squares(form->system, form->d1, form->d2, linear->image, linear->newton))
    return false;
  to_units(form, linear->newton);
  return true;
}

/* What a step must improve on. A scaled merit changes between iterations, so it is not made to fall at each.
 */
static double reference(const model *linear) {
  const gnep_form *form = linear->form;
  return form->at.scaled && !linear->secants.count ? gnep_history_reference(&linear->history, form->merit)
                                                   : form->merit;
}

static double merit_at(void *context, double t) {
  model *linear = context;
  return gnep_form_try(linear->form, t, linear->newton);
}

static bool search_line(model *linear, gnep_backtrack_kind kind) {
  gnep_form *form = linear->form;
  double slope = gnep_dot(linear->gradient, linear->newton, form->size);
  double least = linear->secants.count ? LEAST_SECANT_STEP : LEAST_STEP;
  gnep_line line = {merit_at, linear, form->merit, slope, reference(linear), 1, least};
  return (slope < 0 || kind == GNEP_BACKTRACK_NONE) && gnep_backtrack(&line, kind) > 0;
}

static double next_radius(double radius, double fit) {
  if (fit < POOR_FIT)
    return radius / 2;
  return fit > GOOD_FIT ? 2 * radius : radius;
}

/* A failed step shrinks the radius by interpolation. A good one halves or doubles it, by how well the model
 * predicted the decrease. */
static bool search_region(model *linear, bool doubled) {
  gnep_form *form = linear->form;
  int n = form->size;
  multiply(linear, linear->gradient, linear->image);
  gnep_dogleg path = {n, linear->gradient, linear->newton, gnep_dot(linear->image, linear->image, n),
                      doubled};
  double full = gnep_norm(linear->newton, n);
  double radius = linear->radius > 0 ? gnep_min(linear->radius, full) : full;
  for (int trial = 0; trial < (linear->secants.count ? MOST_SECANT_TRIALS : MOST_TRIALS); trial++) {
    gnep_dogleg_step(&path, radius, linear->step);
    double slope = gnep_dot(linear->gradient, linear->step, n);
    double change = gnep_form_try(form, 1, linear->step) - form->merit;
    if (slope < 0 && form->tried_merit <= reference(linear) + GNEP_ARMIJO * slope) {
      multiply(linear, linear->step, linear->image);
      double ratio = change / (slope + gnep_dot(linear->image, linear->image, n) / 2);
      linear->radius = next_radius(radius, ratio);
      return true;
    }
    radius *= gnep_interpolate_cut(slope, change - slope);
  }
  return false;
}

static bool globalize(model *linear) {
  int kind = (int)linear->form->run->settings[GLOBAL];
  bool by_region = kind == DOGLEG || kind == DOUBLE_DOGLEG;
  bool found = by_region ? search_region(linear, kind == DOUBLE_DOGLEG)
                         : search_line(linear, (gnep_backtrack_kind)kind);
  return found && gnep_form_moves(linear->form);
}

/* Leaves the next iterate as the form's last trial. A matrix that is singular only to rounding passes for
 * regular, and shows itself by a step that fails. */
static bool find_step(model *linear) {
  gnep_form *form = linear->form;
  gnep_form_multiply_transposed(form, form->at.value, linear->gradient);
  gnep_broyden_multiply(&linear->secants, true, form->at.value, linear->gradient);
  negate_equations(form, linear->newton);
  if (solve(linear, linear->newton) && globalize(linear))
    return true;
  if (linear->secants.count || gnep_halted(form->run->control))
    return false;
  linear->regular = false;
  return damped_direction(linear) && globalize(linear);
}

/* False if B must start again from M. */
static bool learn_secant(model *linear) {
  gnep_form *form = linear->form;
  double *s = linear->step, *y = linear->gradient, *inverse_y = linear->newton;
  gnep_advance(s, form->next, -1, form->z, form->size);
  to_units(form, s);
  gnep_advance(y, form->tried.value, -1, form->at.value, form->size);
  gnep_copy(inverse_y, y, form->size);
  multiply(linear, s, linear->image);
  return solve(linear, inverse_y) && gnep_broyden_update(&linear->secants, s, y, linear->image, inverse_y);
}

static void find_root(gnep_run *run, bool broyden) {
  const double *setting = run->settings;
  gnep_form *form = gnep_form_new(run, (gnep_phi_kind)setting[PHI], setting[SCALE]);
  model linear = {
      .form = form,
      .secants = {.pool = run->pool,
                  .size = form->size,
                  .most = (int)gnep_clip(SECANT_ROOM / (form->size + 1), FEWEST_SECANTS, MOST_SECANTS)}};
  double **vectors[] = {&linear.newton, &linear.gradient, &linear.step, &linear.image};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_form_vector(form);
  gnep_record record = {0};
  bool learnt = false;
  linear.history.recent[1] = log(GNEP_MOST_RISE); /* a start is seldom worth staying near */

  run->own_rule = setting[STOP];
  while (gnep_form_continue(form) && !gnep_run_stalls(run, &record, broyden ? BROYDEN_PATIENCE : PATIENCE)) {
    if (gnep_run_meets_rule(run, sqrt(2 * form->merit), setting[EPSILON]))
      return;
    if (!learnt || !find_step(&linear)) {
      restart(&linear);
      if (!find_step(&linear)) {
        gnep_form_stop(form, GNEP_END_STALLED);
        return;
      }
    }
    gnep_history_add(&linear.history, form->merit, form->tried_merit);
    learnt = broyden && learn_secant(&linear);
    gnep_form_accept(form);
  }
}

static void iterate_newton(gnep_run *run) {
  find_root(run, false);
}

static void iterate_broyden(gnep_run *run) {
  find_root(run, true);
}

const gnep_method gnep_newton_method = {
    .name = "newton",
    .summary = "semismooth Newton on the optimality conditions, with a multiplier for each bound",
    .accepts = "any smooth game",
    GNEP_SETTINGS(settings),
    .max_iterations = 500,
    .iterate = iterate_newton};

const gnep_method gnep_broyden_method = {.name = "broyden",
                                         .summary =
                                             "as newton, with secant updates in place of most Jacobians",
                                         .accepts = "any smooth game",
                                         GNEP_SETTINGS(settings),
                                         .max_iterations = 1000,
                                         .iterate = iterate_broyden};

/* What defines each method that solves the optimality conditions as equations. */
#include "tests/methods/trail.h"

#include <stdio.h>

/* F = (x^3 + x + y - 3, atan(y - x)); the equilibrium is (1, 1). */
static const char curved[] =
    "player one { var x start 2; minimize x^4 / 4 + x^2 / 2 + x * y - 3 * x; }\n"
    "player two { var y start -1; minimize (y - x) * atan(y - x) - log(1 + (y - x)^2) / 2; }\n";

/* Its merit, and the merit's slope along s. */
static double merit(const double *z, const double *s, double *slope) {
  double x = z[0], y = z[1], f = x * x * x + x + y - 3, g = atan(y - x);
  *slope = f * ((3 * x * x + 1) * s[0] + s[1]) + g * (s[1] - s[0]) / (1 + (y - x) * (y - x));
  return (f * f + g * g) / 2;
}

Test(bfgs, every_step_meets_both_inequalities_of_its_rule) {
  const double c = 0.3;
  for (int mwwp = 0; mwwp < 2; mwwp++) {
    const trail *path = follow(curved, mwwp ? "bfgs-mwwp" : "bfgs-armijo", "cbar=100 c=0.3 epsilon=1e-6");
    EXPECT_STATUS(path->result, GNEP_EQUILIBRIUM);
    cr_assert(path->count > 4);
    for (int k = 1; k < path->count; k++) {
      double s[] = {path->z[k][0] - path->z[k - 1][0], path->z[k][1] - path->z[k - 1][1]}, before, after;
      double decrease = merit(path->z[k - 1], s, &before) - merit(path->z[k], s, &after);
      cr_expect(before < 0 && decrease >= -(mwwp ? c - c / 3 : c) * before, "step %d is too long", k);
      cr_expect(mwwp ? after >= (1 - c) * before : decrease <= -(1 - c) * before, "step %d is too short", k);
    }
  }
}

Test(bfgs, solves_the_papers_five_problems) {
  static const struct {
    const char *path;
    double first, second;
  } problems[] = {{"facchinei", 0.75, 0.25},
                  {"harker", 5, 9},
                  {"rosen", 1, 0},
                  {"switching", 0.1875, 0.1875},
                  {"switching-priority", 0.3, 0.2054886}};
  for (int k = 0; k < 10; k++) {
    char path[80];
    snprintf(path, sizeof path, "models/papers/%s.gnep", problems[k / 2].path);
    gnep_model *model = compile_path(path);
    gnep_result *result = solve_by(model, k % 2 ? "bfgs-mwwp" : "bfgs-armijo", NULL);
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    EXPECT_POINT(gnep_result_values(result, GNEP_VARIABLES), problems[k / 2].first, problems[k / 2].second,
                 1e-6);
    gnep_result_free(result);
    gnep_model_free(model);
  }
}

Test(bfgs, is_polished_only_when_asked_and_close) {
  const char *bounded = "player one { var x >= 1; minimize x^2; }";
  const trail *path = follow(bounded, "bfgs-mwwp", "polish=off");
  EXPECT_STATUS(path->result, GNEP_INACCURATE);
  EXPECT_CLOSE(value_named(path->result, "x"), 1, 1e-2);
  int iterations = iterations_of(path->result);
  path = follow(bounded, "bfgs-mwwp", NULL);
  cr_expect(value_named(path->result, "x") == 1 && iterations_of(path->result) == iterations);

  path = follow(STABLE, "bfgs-armijo", "epsilon=1e9"); /* one Newton step would solve it */
  EXPECT_STATUS(path->result, GNEP_INACCURATE);
  cr_expect(value_named(path->result, "x") == -5);
}

/* The bound is a constraint whose multiplier is 0 too, so the run may stop on either side of it. */
Test(bfgs, is_polished_from_outside_a_bound) {
  gnep_model *model = compile_path("models/papers/rosen.gnep");
  gnep_options *options = options_for("bfgs-mwwp", NULL);
  for (int start = 0; start < 60; start++) {
    gnep_options_start_array(options, GNEP_VARIABLES, (double[]){4 * sin(start), 4 * cos(3 * start)}, 2);
    gnep_result *result = solve_with(model, options);
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    gnep_result_free(result);
  }
  gnep_options_free(options);
  gnep_model_free(model);
}

Test(newton, takes_one_step_on_a_quadratic_game) {
  const char *methods[] = {"newton", "broyden", "descent-newton"};
  for (int m = 0; m < 3; m++) {
    const trail *path = follow(STABLE, methods[m], NULL);
    cr_expect(iterations_of(path->result) == 1, "%s", methods[m]);
    EXPECT_POINT(path->z[1], 2, 1, 1e-13);
  }
}

Test(newton, needs_a_globalisation_far_from_the_solution) {
  const char *arctangent =
      "player one { var x start 3; minimize (x - 1) * atan(x - 1) - log(1 + (x - 1)^2) / 2; }";
  const trail *path = follow(arctangent, "newton", "global=none scale=off");
  EXPECT_CLOSE(path->z[1][0], 3 - 5 * atan(2), 1e-13);
  cr_expect(gnep_result_status(path->result) > GNEP_INACCURATE);
  const char *settings[] = {"global=geometric scale=off", "global=quadratic scale=off",
                            "global=dogleg scale=off", "global=double-dogleg scale=off"};
  for (int g = 0; g < 4; g++) {
    path = follow(arctangent, "newton", settings[g]);
    EXPECT_STATUS(path->result, GNEP_EQUILIBRIUM);
    double ratio = pow(atan(2 - 5 * atan(2)) / atan(2), 2); /* of the merits after and before a full step */
    EXPECT_CLOSE(path->z[1][0], 3 - 5 * atan(2) * (g == 0 ? 0.5 : 1 / (ratio + 1)), 1e-12);
  }
}

Test(newton, has_the_jacobian_counts_of_the_guides_table) {
  static const struct {
    const char *settings;
    double x, y, jacobians;
  } cells[] = {{"phi=min global=none scale=off stop=paper", 1, 0, 5},
               {"phi=fb global=none scale=off stop=paper", 2, -2, 6},
               {"phi=min global=geometric scale=off stop=paper", 1, 0, 67}};
  gnep_model *model = compile_path("models/papers/four-equilibria.gnep");
  for (int k = 0; k < 3; k++) {
    gnep_options *options = options_for("newton", cells[k].settings);
    gnep_options_start_array(options, GNEP_VARIABLES, (double[]){4, -4}, 2);
    gnep_options_start_at(options, GNEP_MULTIPLIERS, "room", 1);
    gnep_result *result = solve_with(model, options);
    EXPECT_POINT(gnep_result_values(result, GNEP_VARIABLES), cells[k].x, cells[k].y, 1e-7);
    EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_JACOBIAN_EVALUATIONS), cells[k].jacobians, 0);
    gnep_result_free(result);
    gnep_options_free(options);
  }
  gnep_model_free(model);
}

Test(newton, starts_inside_a_bound_on_which_the_slope_is_infinite) {
  const trail *path = follow("player one { var x >= 0; minimize sqrt(x) + 10000 * (x - 1)^2; }\n"
                             "player two { var y; minimize (y - 1)^2; }\n",
                             "newton", NULL);
  EXPECT_POINT(gnep_result_values(path->result, GNEP_VARIABLES), 1 - 0.5 / 20000, 1, 1e-8);
}

Test(broyden, is_the_secant_method_in_one_variable) {
  const trail *path = follow("player one { var x start 2; minimize x^3 / 3 - 2 * x; }", "broyden", NULL);
  const double expected[] = {2, 1.5, 10.0 / 7, 58.0 / 41};
  for (int k = 0; k < 4; k++)
    EXPECT_CLOSE(path->z[k][0], expected[k], 1e-13);
  cr_expect(gnep_result_figure(path->result, GNEP_FIGURE_JACOBIAN_EVALUATIONS) <= 2); /* one may polish */
}

/* (J'J + mu) d = -J'F with J = 2 and F = mu = 6. */
Test(levenberg_marquardt, damps_by_the_length_of_the_equations) {
  const trail *path = follow("player one { var x start 4; minimize (x - 1)^2; }", "levenberg-marquardt",
                             "mu=residual scale=off");
  EXPECT_CLOSE(path->z[1][0], 4 - 12.0 / 10, 1e-12);
}

static double chain_residual(const double *x) {
  double sum = 0;
  for (int i = 0; i < 12; i++)
    sum += pow((i + 1) * x[i] + (i ? x[i - 1] / 2 : 0) - 1, 2);
  return sqrt(sum);
}

/* The game is linear, so the next residual is that of the Krylov solve. */
Test(inexact_newton, stops_each_solve_at_the_forcing_term) {
  const char *chain = "player p[i in 1..12] { var x[i]; minimize i * x[i]^2 / 2 + (if i > 1 then x[i - 1] / "
                      "2 else 0) * x[i] - x[i]; }";
  for (int halving = 0; halving < 2; halving++) {
    const trail *path =
        follow(chain, "inexact-newton", halving ? "eta=0.5 forcing=halving" : "eta=0.5 forcing=constant");
    EXPECT_STATUS(path->result, GNEP_EQUILIBRIUM);
    cr_expect(path->count > 4, "the solves were exact");
    for (int k = 1; k < path->count; k++)
      cr_expect(chain_residual(path->z[k]) <=
                (halving ? ldexp(1, -k) : 0.5) * chain_residual(path->z[k - 1]));
  }
  cr_expect(iterations_of(follow(chain, "inexact-newton", "eta=0")->result) == 1);
}

/* No direction passes the test for descent, so the first step goes down the gradient J'F = (-35, 7). */
Test(inexact_newton, falls_back_on_the_gradient) {
  const trail *path = follow(STABLE, "inexact-newton", "rho=1e30");
  EXPECT_CLOSE((path->z[1][0] + 5) / (path->z[1][1] - 1), -5, 1e-12);
  cr_expect(counter_named(path->result, "gradient_steps") >= 1);
}

/* From lambda = w = 10 at x = 0, with g = x - 1: H = (2 x - 6 + lambda, g + w, lambda w) = (4, 9, 100), the
 * target is 5.45, and Newton's equations give dx = 0.635 and dlambda = -5.27. */
Test(potential_reduction, steps_toward_the_centred_target_and_stays_inside) {
  const trail *path =
      follow("player one { var x; minimize (x - 3)^2; subject to x <= 1; }", "potential-reduction", NULL);
  EXPECT_POINT(path->z[0], 0, 10, 0);
  EXPECT_POINT(path->z[1], 0.635, 4.73, 1e-12);
  for (int k = 0; k < path->count; k++)
    cr_expect(path->z[k][1] > 0);
  EXPECT_POINT(path->z[path->count - 1], 1, 4, 1e-7);
}

Test(bfgs, tests_its_last_allowed_iterate) {
  gnep_model *model = compile_text(STABLE);
  gnep_options *options = options_for("bfgs-armijo", NULL);
  gnep_result *unlimited = solve_with(model, options);
  gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, iterations_of(unlimited));
  gnep_result *limited = solve_with(model, options);
  EXPECT_STATUS(limited, GNEP_EQUILIBRIUM);
  EXPECT_POINT(gnep_result_values(limited, GNEP_VARIABLES), 2, 1, 1e-8);
  gnep_result_free(unlimited);
  gnep_result_free(limited);
  gnep_options_free(options);
  gnep_model_free(model);
}

/* x^2 + 1 has no root. */
Test(levenberg_marquardt, goes_on_to_its_limit_under_the_papers_rule) {
  const char *text = "player p { var x start 1; minimize x^3 / 3 + x; }";
  int impatient = iterations_of(follow(text, "levenberg-marquardt", "global=none")->result);
  cr_expect_gt(iterations_of(follow(text, "levenberg-marquardt", "global=none stop=paper")->result),
               impatient);
}

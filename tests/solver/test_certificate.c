/* The verdict on given points, and what is and is not proved. */
#include "runtime/base/text.h"
#include "tests/support/verdict.h"

#include <string.h>

static void expect_refuted(const char *model, const double *x, gnep_status status, int player,
                           double deviation, double gain) {
  gnep_result *result = verify_text(model, x);
  EXPECT_STATUS(result, status);
  cr_assert(gnep_result_deviator(result) == player, "%s", gnep_result_message(result));
  EXPECT_CLOSE(*gnep_result_deviation(result, NULL, NULL), deviation, 1e-5);
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_GAIN), gain, 1e-6);
  gnep_result_free(result);
}

Test(certificate, refutes_stationary_points) {
  expect_verdict("models/papers/cubic.gnep", (double[]){-1, -1}, GNEP_NOT_EQUILIBRIUM, "has no bound");
  expect_refuted("tests/models/edge/false-minimum.gnep", (double[]){-1, -1}, GNEP_LOCAL_EQUILIBRIUM, 0, 2, 3);
  expect_refuted("tests/models/edge/false-minimum.gnep", (double[]){0, 0}, GNEP_NOT_EQUILIBRIUM, 0, 2, 4);
  expect_refuted("tests/models/edge/pursuit.gnep", (double[]){0, 0}, GNEP_NOT_EQUILIBRIUM, 1, 1, 1);
  expect_refuted("player p { var x >= -1, <= 1; minimize x^3; }", (double[]){0}, GNEP_NOT_EQUILIBRIUM, 0, -1,
                 1);
}

/* With y = 0.3, x may rise to 0.7, which saves 0.8^2 - 0.3^2; with x = 0.2, y saves 0.2^2. */
Test(certificate, refutes_a_point_that_is_not_stationary) {
  expect_refuted("models/papers/facchinei.gnep", (double[]){0.2, 0.3}, GNEP_NOT_EQUILIBRIUM, 0, 0.7, 0.55);
  gnep_result *result = verify_text("models/papers/facchinei.gnep", (double[]){0.2, 0.3});
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_NI_GAP), 0.59, 1e-7);
  /* The slopes are -1.6 and -0.4, and the steps 0.5 (to the constraint) and 0.4. */
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_VI_GAP), 1.6 * 0.5 - 0.125 + 0.4 * 0.4 - 0.08, 1e-7);
  gnep_result_free(result);
}

Test(certificate, finds_multipliers_common_or_not) {
  gnep_result *common = verify_text("models/papers/facchinei.gnep", (double[]){0.75, 0.25});
  gnep_result *own = verify_text("models/papers/facchinei.gnep", (double[]){0.6, 0.4});
  EXPECT_STATUS(common, GNEP_EQUILIBRIUM);
  EXPECT_STATUS(own, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(common, "budget"), 0.5, 1e-8);
  EXPECT_CLOSE(value_named(own, "one.budget"), 0.8, 1e-8);
  EXPECT_CLOSE(value_named(own, "two.budget"), 0.2, 1e-8);
  cr_expect(gnep_result_figure(common, GNEP_FIGURE_VARIATIONAL) == 1 &&
            gnep_result_figure(own, GNEP_FIGURE_VARIATIONAL) == 0);
  gnep_result_free(common);
  gnep_result_free(own);
}

Test(certificate, names_what_a_point_breaks) {
  expect_verdict("models/papers/facchinei.gnep", (double[]){1, 0.5}, GNEP_NOT_EQUILIBRIUM,
                 "constraint budget by 0.5");
  expect_verdict("models/papers/harker.gnep", (double[]){11, 1}, GNEP_NOT_EQUILIBRIUM, "x.upper by 1");
  expect_verdict("player p { var x; minimize x - log(x); }", (double[]){-1}, GNEP_UNDEFINED,
                 "'log(x)' (test.gnep:1:32)");
  expect_verdict("models/papers/duopoly.gnep", (double[]){5.33333, 5.33333}, GNEP_INACCURATE, "loosen --tol");
}

Test(certificate, sees_a_saddle_along_a_constraint) {
  const char *circle = "player p { var x; var y; minimize x; subject to x^2 + y^2 == 1; }";
  expect_refuted(circle, (double[]){1, 0}, GNEP_NOT_EQUILIBRIUM, 0, -1, 2);
  expect_verdict(circle, (double[]){-1, 0}, GNEP_EQUILIBRIUM, "");
  const char *tangent = "player p { var x; var y; minimize x^2 - 3 * y^2; subject to x == 2 * y; }";
  expect_verdict(tangent, (double[]){0, 0}, GNEP_EQUILIBRIUM, "");
}

/* The chain's least curvature is 2 - 2 cos(pi / 201) - 0.3 < 0, but no single variable can gain. */
Test(certificate, sees_a_saddle_in_many_variables) {
  static const double origin[200];
  expect_verdict("player p { var x[1..200] >= -1, <= 1; minimize x[1]^2 + x[200]^2 + sum((x[t] - x[t - 1])^2 "
                 "for t in 2..200)"
                 " - 0.3 * sum(x[t]^2 for t in 1..200); }",
                 origin, GNEP_NOT_EQUILIBRIUM, "gains");
}

/* Beside a pole the Newton step is tiny, and so is the residual. */
Test(certificate, is_not_fooled_by_a_pole) {
  const char *pole = "player p { var x >= 5 + 1e-9, <= 7; maximize log(x - 5) - x; }";
  expect_verdict(pole, (double[]){5 + 1e-9}, GNEP_NOT_EQUILIBRIUM, "x = 6");
  gnep_result *result = solve_text(pole);
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, "x"), 6, 1e-8);
  gnep_result_free(result);
}

/* Both firms almost on one client, where the shares are 0 / 0: the second saves 2 - 1.8 by moving to the
 * client at 3. */
Test(certificate, is_not_fooled_by_a_singular_point) {
  gnep_result *result = verify_text("models/papers/facility-line.gnep", (double[]){1, 0.99999984});
  cr_expect(gnep_result_deviator(result) == 1 && gnep_result_figure(result, GNEP_FIGURE_GAIN) >= 0.2, "%s",
            gnep_result_message(result));
  gnep_result_free(result);
}

Test(certificate, is_not_fooled_by_a_vanishing_slope) {
  expect_verdict("tests/models/edge/vanishing-slope.gnep", (double[]){1e12}, GNEP_NOT_EQUILIBRIUM,
                 "no bound");
}

/* Under constant returns, a margin within the tolerance is no gain, however far the firm could expand. */
Test(certificate, allows_a_linear_player_the_tolerance) {
  const char *market = "player firm { var q >= 0; maximize (price - 2) * q; }"
                       "player city { var price; maximize price * (5 - q); }";
  expect_verdict(market, (double[]){5, 2 + 1e-8}, GNEP_EQUILIBRIUM, "");
  expect_verdict(market, (double[]){5, 2 + 1e-4}, GNEP_NOT_EQUILIBRIUM, "no bound");
}

Test(certificate, is_not_fooled_by_units) {
  expect_verdict("player p { var x >= -1, <= 2; minimize -1e-12 * x^2; }", (double[]){-1},
                 GNEP_LOCAL_EQUILIBRIUM, "x = 2");
  expect_verdict("player p { var x >= -1e-9, <= 2e-9; minimize 1e9 - x^2; }", (double[]){-1e-9},
                 GNEP_LOCAL_EQUILIBRIUM, "x = 2e-09");
  expect_verdict("player p { var x >= 0; maximize x * (6e-12 - x); }", (double[]){2e-12},
                 GNEP_NOT_EQUILIBRIUM, "x = 3e-12");
}

Test(certificate, finds_one_deviator_among_many) {
  gnep_model *model = compile_text("player p[i in 1..5000] { var x[i] >= -1, <= 2, start -1;"
                                   " minimize (if i == 4321 then -x[i]^2 else x[i] + sin(x[i]) / 2); }");
  gnep_result *result = solve_by(model, "projected-newton", NULL);
  EXPECT_STATUS(result, GNEP_LOCAL_EQUILIBRIUM);
  cr_expect(gnep_result_deviator(result) == 4320);
  gnep_result_free(result);
  gnep_model_free(model);
}

static bool is_proved_convex(const char *objective, const char *constraint) {
  gnep_pool *pool = gnep_pool_new(NULL);
  gnep_result *result = verify_text(gnep_format(pool,
                                                "let s = x + y + r; let t = x * y;\nplayer p { var x >= 0.1, "
                                                "<= 3; var y >= 0.1, <= 3; var f; minimize %s; %s }\n"
                                                "player q { var r; minimize (r - 1)^2; }",
                                                objective, constraint),
                                    (double[]){1, 1, 1, 1});
  cr_assert(gnep_result_certificate(result) != GNEP_CERTIFICATE_NONE, "%s: %s", objective,
            gnep_result_message(result));
  bool proved = gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED &&
                gnep_result_figure(result, GNEP_FIGURE_PLAYERS_SUBDIVIDED) == 0;
  gnep_result_free(result);
  gnep_pool_free(pool);
  return proved;
}

Test(certificate, proves_what_is_convex_by_structure) {
  static const char *const convex[] = {"x - 2 * y",
                                       "x^2 + t + y^2",
                                       "(x - y)^2 + f^4",
                                       "x * (s - 9) + y^2",
                                       "exp(x^2 + f) - log(s)",
                                       "-sqrt(x) - y^0.3 + 1 / s",
                                       "x * log(x) + s^1.5",
                                       "-x^0.4 * y^0.6",
                                       "r * x^3 + cosh(f)",
                                       "abs(f) + max(x, y^2)",
                                       "given(sin(t)) * x",
                                       "x^2 + sin(x) / 2",
                                       "x^2 - 2 * t + y^2 - log(y)",
                                       "2^f + 0.5^x",
                                       "-log(t)",
                                       "sqrt((x - f)^2 + y^2 + 1)",
                                       "log(1 + exp(f) + exp(x^2 - y))",
                                       "-(2 * x^0.5 + y^0.5)^2",
                                       "-(x^-2 + 3 * s^-2)^-0.5",
                                       "-x / (x + r) - y / (2 * y + 3)",
                                       "x / (4 * r - x)",
                                       "-log(1 + x / (x + r - x))",
                                       "-x * 10 / s^0.5 + 30 * (x^2 + y^2)"};
  for (int k = 0; k < GNEP_LENGTH(convex); k++)
    cr_expect(is_proved_convex(convex[k], "subject to x^2 + y^2 <= 9; subject to f == r * x;"), "%s",
              convex[k]);
}

Test(certificate, proves_nothing_that_is_not_convex) {
  static const char *const others[] = {"t",
                                       "x^2 + 2.001 * t + y^2",
                                       "f^3",
                                       "-x^2",
                                       "sqrt(x)",
                                       "log(s)",
                                       "-x^0.6 * y^0.6",
                                       "exp(-f^2)",
                                       "1 / f",
                                       "1 / f^2",
                                       "(f^2 - 1)^2",
                                       "-r * x^3",
                                       "min(x, y)",
                                       "x^2 + 3 * sin(x)",
                                       "(if x < 2 then x else 0)",
                                       "t^2",
                                       "(t - 1)^2 + x^2",
                                       "-abs(f)",
                                       "-log(f^2 + 1)",
                                       "x / y",
                                       "sqrt(f^2 + y^2 - 0.5)",
                                       "(f^2 + y^2)^0.4",
                                       "sqrt((f^2 - 2)^2 + 1)",
                                       "log(exp(f) - 1)",
                                       "log(1 + exp(-f^2))",
                                       "-(x^0.5 + y^0.5)^3",
                                       "-(x^2 + y^2)^0.5",
                                       "-(x^-2 + y^-2)^-1",
                                       "x / (x + r)",
                                       "-f / (f + r)",
                                       "x / (2 - x)",
                                       "(f^2 - 0.5)^1.5",
                                       "(r - 2) * exp(x)",
                                       "x^2 + 1e-9 * y * f"};
  for (int k = 0; k < GNEP_LENGTH(others); k++)
    cr_expect(!is_proved_convex(others[k], ""), "%s", others[k]);
  cr_expect(!is_proved_convex("x", "subject to x^2 + y^2 >= 1;"));
  cr_expect(!is_proved_convex("x", "subject to x^2 + y^2 == 2;"));
}

/* The profit (p - 1)(10 - p) peaks at 5.5, in a sliver of the range up to the present price. */
Test(certificate, looks_back_from_far_out_on_a_plateau) {
  for (int k = 0; k < 4; k++) {
    double far = 20 * pow(1000, k);
    expect_refuted("player m { var p >= 0; maximize (p - 1) * max(0, 10 - p); }", &far,
                   GNEP_LOCAL_EQUILIBRIUM, 0, 5.5, 20.25);
    expect_refuted("player m { var p; maximize (-p - 1) * max(0, 10 + p); }", (double[]){-far},
                   GNEP_LOCAL_EQUILIBRIUM, 0, -5.5, 20.25);
  }
}

Test(certificate, tells_a_best_choice_at_infinity_from_a_flat_payoff) {
  const char *phrase = "as p runs off to infinity";
  expect_verdict("player m { var p >= 0.1; maximize (p - 1) * 100 / p; }", (double[]){0x1p56}, GNEP_UNBOUNDED,
                 phrase);
  expect_verdict("player m { var y; var p; minimize y^2 - (p + 1) / p; }", (double[]){0, -0x1p56},
                 GNEP_UNBOUNDED, phrase);
  expect_verdict("player m { var p; maximize exp(p) / (1 + exp(p)); }", (double[]){40}, GNEP_UNBOUNDED,
                 phrase);
  expect_verdict("player m { var p >= 0; minimize max(0, 10 - p)^2; }", (double[]){1e9}, GNEP_EQUILIBRIUM,
                 "");
  expect_verdict("player m { var p >= 0.01; maximize 5 - max(0, 1 / p - 0.1); }", (double[]){50},
                 GNEP_EQUILIBRIUM, "");
}

Test(certificate, searches_past_a_branch_that_is_undefined_and_not_taken) {
  expect_refuted("let u = sum(log(x) / 2 for k in 1..2) + log(x)^2 * 0.25 - log(x); player p { var x >= 0, "
                 "<= 3; minimize if x > 0 then u - 1 else 0; }",
                 (double[]){0}, GNEP_LOCAL_EQUILIBRIUM, 0, 1, 1);
}

Test(certificate, refutes_a_point_beside_a_pole) {
  expect_verdict("player a { var x >= 0, <= 10; maximize x - 1 / (2 - x); }", (double[]){2.00000003},
                 GNEP_NOT_EQUILIBRIUM, "gains");
}

Test(certificate, tries_all_variables_together) {
  expect_refuted("player f { var k[1..14] >= 0, <= 1; maximize 20 * prod(k[j] for j in 1..14) - sum(k[j] for "
                 "j in 1..14); }",
                 (double[14]){0}, GNEP_LOCAL_EQUILIBRIUM, 0, 1, 6);
}

/* Derivatives of solutions, against central differences of whole solves and against closed forms. */
#include "tests/support/game.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  gnep_model *model;
  gnep_result *result;
  gnep_sensitivity *sensitivity;
} study;

static study differentiate(gnep_model *model, const char *param) {
  study made = {model, solve_with(model, NULL), NULL};
  EXPECT_STATUS(made.result, GNEP_EQUILIBRIUM);
  cr_assert_eq(gnep_differentiate(model, made.result, param, &made.sensitivity), GNEP_OK, "%s",
               gnep_model_error(model));
  return made;
}

static void finish(study done) {
  gnep_sensitivity_free(done.sensitivity);
  gnep_result_free(done.result);
  gnep_model_free(done.model);
}

static gnep_model *in_general(gnep_model *model) {
  cr_assert_eq(gnep_model_set_concept(model, GNEP_GENERAL), GNEP_OK);
  return model;
}

static gnep_model *with(gnep_model *model, const char *param, double value) {
  cr_assert_eq(gnep_model_set_param(model, param, value), GNEP_OK);
  return model;
}

static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_REPORTS, GNEP_PLAYERS};

static double slope(study done, const char *name) {
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
    int index = gnep_layout_find(gnep_result_layout(done.result), kinds[k], name);
    if (index >= 0)
      return gnep_sensitivity_values(done.sensitivity, kinds[k])[index];
  }
  cr_assert_fail("nothing is called %s", name);
  return NAN;
}

/* "" asks for no warning at all. */
static void expect_warning(study done, const char *part) {
  const char *warning = gnep_sensitivity_warning(done.sensitivity);
  cr_expect(*part ? strstr(warning, part) != NULL : !*warning, "the warning is \"%s\", not \"%s\"", warning,
            part);
}

static gnep_result *solve_near(study done, const char *param, double value) {
  gnep_options *options = options_for(NULL, NULL);
  gnep_options_start_from(options, done.result);
  gnep_options_set(options, GNEP_OPTION_TOLERANCE, 1e-12);
  gnep_options_set(options, GNEP_OPTION_CERTIFY, 0);
  gnep_result *result = solve_with(with(done.model, param, value), options);
  EXPECT_STATUS(result, GNEP_STATIONARY);
  gnep_options_free(options);
  return result;
}

/* Every derivative that is given must agree. Returns how many are not given. */
static int compare_with_differences(study done, const char *param) {
  double value = gnep_result_value(done.result, GNEP_PARAMS, param), step = 1e-5 * (value ? fabs(value) : 1);
  gnep_result *above = solve_near(done, param, value + step), *below = solve_near(done, param, value - step);
  int missing = 0;
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
    for (int i = 0; i < gnep_layout_count(gnep_result_layout(done.result), kinds[k]); i++) {
      double high = gnep_result_values(above, kinds[k])[i], low = gnep_result_values(below, kinds[k])[i];
      double exact = gnep_sensitivity_values(done.sensitivity, kinds[k])[i];
      missing += isnan(exact) != 0;
      cr_expect(isnan(exact) || is_near(exact, (high - low) / (2 * step), 1e-6 + 1e-11 * fabs(high) / step),
                "by %s, item %d of kind %d: %.10g, not %.10g", param, i, kinds[k], exact,
                (high - low) / (2 * step));
    }
  gnep_result_free(above);
  gnep_result_free(below);
  finish(done);
  return missing;
}

static void expect_smooth(gnep_model *model, const char *param) {
  study done = differentiate(model, param);
  expect_warning(done, "");
  cr_expect_eq(compare_with_differences(done, param), 0, "by %s", param);
}

Test(sensitivity, published_games_agree_with_central_differences) {
  static const char *const cases[][2] = {{"papers/duopoly", "rho"},
                                         {"papers/river-basin", "K"},
                                         {"papers/river-basin", "c2[2]"},
                                         {"papers/river-basin", "reach[3,1]"},
                                         {"papers/switching", "B"},
                                         {"papers/switching-priority", "B"},
                                         {"papers/facility-plane", "home[2,2]"},
                                         {"library/fk-a16", "cap"},
                                         {"library/fk-a16", "delta[3]"},
                                         {"library/fk-a3", "Q[4,1]"},
                                         {"library/braess", "free[3,4]"},
                                         {"library/braess", "free[1,3]"},
                                         {"scale/market", "dirt[1]"},
                                         {"scale/market", "size[3]"}};
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    char path[80];
    (void)snprintf(path, sizeof path, "models/%s.gnep", cases[c][0]);
    expect_smooth(compile_path(path), cases[c][1]);
  }
}

Test(sensitivity, a_param_is_followed_into_every_place) {
  static const char text[] =
      "param p = 2; param twice = 2 * p; param list[1..3] = [p, 1, twice^2];\n"
      "param chain[t in 1..3] = if t == 1 then p else chain[t - 1] * 1.5;\n"
      "let constant = log(p); let scaled(v) = p * v;\n"
      "let total = sum(x[j] for j in 1..30);\n"
      "player many[i in 1..30] {\n"
      "  var x[i] >= 0, start p;\n"
      "  minimize x[i]^p - x[i] * (i + twice) + x[i] * sum(x[j] / p for j in 1..30 if j != i) / 50;\n"
      "}\n"
      "player one {\n"
      "  var low >= sqrt(p); var high <= list[3]; var fixed >= p, <= p; var y; var w;\n"
      "  minimize low^2 - high + fixed^2 + (y - chain[3])^2 + y * given(scaled(total)) / 100\n"
      "           + exp(w / p) - constant * w;\n"
      "  subject to band: p <= y + low <= p^2;\n"
      "}\n"
      "shared tie: total + w == 100 * p;\n"
      "report twice, list, constant, total, chain, p;\n";
  expect_smooth(compile_text(text), "p");
  expect_smooth(compile_text(text), "twice");
  expect_smooth(compile_text(text), "list[3]");
  expect_smooth(compile_text(text), "chain[2]");
  expect_smooth(with(compile_text(text), "twice", 3), "p");
  expect_smooth(with(compile_text(text), "chain[2]", 4), "p");
}

Test(sensitivity, a_table_and_its_default_are_followed) {
  static const char text[] = "param base = 3; param a[1..2] = read(\"a.csv\", \"i\", \"a\") default base;\n"
                             "player p[i in 1..2] { var x[i]; minimize (x[i] - a[i]^2)^2; }";
  static const char *const params[] = {"a[1]", "a[2]", "base"};
  for (int k = 0; k < 3; k++) {
    gnep_model *model = gnep_model_new();
    gnep_model_add_file(model, "a.csv", "i,a\n1,5\n", 8);
    cr_assert_eq(gnep_model_compile_string(model, NULL, text, sizeof text - 1), GNEP_OK);
    study done = differentiate(model, params[k]);
    EXPECT_CLOSE(slope(done, "x[1]"), k == 0 ? 10 : 0, 1e-10);
    EXPECT_CLOSE(slope(done, "x[2]"), k == 0 ? 0 : 6, 1e-10);
    finish(done);
  }
}

/* Under Cournot competition q[i] = (a - (N + 1) c[i] + sum of all c) / (N + 1). */
Test(sensitivity, an_element_or_a_whole_family_in_a_large_market) {
  static const char text[] = "param N = 20000; param c[i in 1..N] = 1 + i / N^2;\n"
                             "let price = 100 - sum(q[j] for j in 1..N);\n"
                             "player firm[i in 1..N] { var q[i] >= 0; maximize (price - c[i]) * q[i]; }\n"
                             "report price;";
  study one = differentiate(compile_text(text), "c[7]"), all = differentiate(compile_text(text), "c");
  EXPECT_CLOSE(slope(one, "q[7]"), -20000.0 / 20001, 1e-9);
  EXPECT_CLOSE(20001 * slope(one, "q[8]"), 1, 1e-7);
  EXPECT_CLOSE(20001 * slope(all, "q[8]"), -1, 1e-7);
  EXPECT_CLOSE(slope(all, "price"), 20000.0 / 20001, 1e-9);
  expect_warning(one, "");
  finish(one);
  finish(all);
}

Test(sensitivity, units_do_not_matter) {
  static const char text[] =
      "param unit = 1; param a = 9;\n"
      "player f[i in 1..2] { var q[i] >= 0; maximize unit * q[i] * (a - q[1] - q[2]); }\n"
      "shared cap: (q[1] + 2 * q[2]) / unit <= 6 / unit;";
  for (int power = -9; power <= 9; power += 9) {
    study done = differentiate(with(compile_text(text), "unit", pow(10, power)), "a");
    EXPECT_CLOSE(slope(done, "q[1]"), 1.0 / 3, 1e-9);
    EXPECT_CLOSE(slope(done, "q[2]"), -1.0 / 6, 1e-9);
    expect_warning(done, "");
    finish(done);
  }
}

Test(sensitivity, a_general_equilibrium_that_is_isolated) {
  expect_smooth(in_general(with(compile_path("models/library/fk-a16.gnep"), "cap", 500)), "c[2]");
  static const char text[] = "param cap = 2; param share = 0;\n"
                             "player one { var x; minimize (x - 3)^2; }\n"
                             "player two { var y; minimize (y - x)^2; }\n"
                             "shared room: x + share * y <= cap;";
  study done = differentiate(in_general(compile_text(text)), "cap");
  EXPECT_CLOSE(slope(done, "y"), 1, 1e-9);
  EXPECT_CLOSE(slope(done, "one.room"), -2, 1e-9);
  finish(done);
  done = differentiate(in_general(compile_text(text)), "share"); /* any share makes a continuum */
  cr_expect(isnan(slope(done, "y")));
  expect_warning(done, "not isolated");
  finish(done);
  expect_smooth(compile_text(text), "share");
}

Test(sensitivity, on_a_continuum_only_what_is_determined_is_given) {
  study done = differentiate(in_general(compile_path("models/library/fk-a16.gnep")), "cap");
  expect_warning(done, "not isolated");
  cr_expect(isnan(slope(done, "q[5]")) && isnan(slope(done, "firm[5]")));
  EXPECT_CLOSE(slope(done, "supply"), 1, 1e-8);
  EXPECT_CLOSE(slope(done, "price"), -pow(5000.0 / 75, 1 / 1.1) / 1.1 / 75, 1e-8);
  finish(done);

  done = differentiate(compile_path("models/papers/traffic.gnep"), "demand[4]");
  expect_warning(done, "not isolated");
  cr_expect(isfinite(slope(done, "flow[3]")) && isfinite(slope(done, "trips[4]")));
  cr_expect_gt(compare_with_differences(done, "demand[4]"), 0);
}

Test(sensitivity, multipliers_that_are_not_unique_spoil_only_themselves) {
  study done =
      differentiate(compile_text("param b = 2;\n"
                                 "player one { var x; minimize (x - 2)^2; subject to own: x <= 9; }\n"
                                 "player two { var y; minimize (y - 1)^2; }\n"
                                 "shared once: x + y == b; shared twice: 2 * x + 2 * y == 2 * b;"),
                    "b");
  expect_warning(done, "multipliers are not unique");
  EXPECT_CLOSE(slope(done, "x"), 0.5, 1e-8);
  EXPECT_CLOSE(slope(done, "one"), -0.5, 1e-8);
  EXPECT_CLOSE(slope(done, "one.own"), 0, 0);
  cr_expect(isnan(slope(done, "once")) && isnan(slope(done, "twice")));
  finish(done);
}

/* At p = 0 the two constraints are one. How their price is split decides how y seems to move. */
Test(sensitivity, a_derivative_that_depends_on_the_choice_of_multipliers_is_not_given) {
  study done = differentiate(compile_text("param p = 0; player one { var x; var y; minimize y^2 - x;\n"
                                          "subject to x + p * y <= 1; subject to x - p * y <= 1; }"),
                             "p");
  cr_expect(isnan(slope(done, "y")));
  EXPECT_CLOSE(slope(done, "x"), 0, 1e-9);
  finish(done);
}

Test(sensitivity, at_a_kink_the_derivative_is_that_for_a_rise) {
  static const char text[] = "param p = 1; param other = 1; param sign = 1;\n"
                             "player one { var x >= 1; minimize (x - 1 - sign * (p - 1))^2; }\n"
                             "player two { var y; var u; minimize (y - 1)^2 + (u - other)^2;\n"
                             "             subject to cap: y <= 1 + sign * (p - 1); }";
  for (int sign = -1; sign <= 1; sign += 2) {
    study done = differentiate(with(compile_text(text), "sign", sign), "p");
    expect_warning(done, "kink: x is only just at its bound");
    EXPECT_CLOSE(slope(done, "x"), sign > 0 ? 1 : 0, 1e-8);
    EXPECT_CLOSE(slope(done, "y"), sign > 0 ? 0 : -1, 1e-8);
    EXPECT_CLOSE(slope(done, "two.cap"), sign > 0 ? 0 : 2, 1e-8);
    finish(done);
  }
  expect_smooth(compile_text(text), "other"); /* it leaves the kinks alone */
}

Test(sensitivity, a_change_of_branch_is_a_kink) {
  static const char text[] = "param p = 5; player one { var x; minimize (x - min(p, 5))^2; }";
  study done = differentiate(compile_text(text), "p");
  expect_warning(done, "one branch only");
  finish(done);
  expect_smooth(with(compile_text(text), "p", 4), "p");
  expect_smooth(with(compile_text(text), "p", 6), "p");
}

Test(sensitivity, no_number_is_given_where_there_is_no_derivative) {
  static const char *const texts[] = {
      "param p = 1; player one { var x; maximize x; subject to x <= p; subject to x <= 1; }",
      ("param p = 1; player one { var x >= 0, <= 1; maximize (p - 1) * x; } player two { var y; minimize "
       "y^2; "
       "}"),
      "param p = 0; player one { var x; minimize (x - 1 - sqrt(p))^2; }",
      "param p = 2; player one { var x start -3; minimize x^p + 2 * x; }"};
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
    study done = differentiate(compile_text(texts[k]), "p");
    expect_warning(done, "no derivative");
    cr_expect(isnan(slope(done, "x")), "%s", texts[k]);
    finish(done);
  }
}

Test(sensitivity, a_power_of_a_variable_that_is_zero) {
  expect_smooth(compile_text("param p = 1.5; player one { var x >= 0; var y >= 0, start 1;\n"
                             "minimize x^p + x + y^p - 3 * y; }"),
                "p");
}

Test(sensitivity, a_limit_that_is_infinite_has_no_effect) {
  study done =
      differentiate(compile_text("param cap = inf; player one { var x <= cap; minimize (x - 1)^2; }\n"
                                 "shared room: x <= cap;"),
                    "cap");
  EXPECT_CLOSE(slope(done, "x"), 0, 0);
  EXPECT_CLOSE(slope(done, "room"), 0, 0);
  finish(done);
}

Test(sensitivity, a_param_that_shapes_the_game_is_pointed_out) {
  static const char *const cases[][2] = {{"sum(k for k in 1..n)", "a set"},
                                         {"a[n]", "a subscript"},
                                         {"(if n > 1 then 1 else 2)", "a condition"},
                                         {"sum(1 for k in 1..5 if k < m)", "a condition"},
                                         {"floor(m)", "floor"},
                                         {"a[1]", ""}};
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    char text[200];
    (void)snprintf(text, sizeof text,
                   "param n = 2; param m = n + 1; param a[1..2] = [4, 5];\n"
                   "player one { var x; minimize (x - n - %s)^2; subject to x <= 50 * n; }",
                   cases[k][0]);
    study done = differentiate(compile_text(text), "n");
    expect_warning(done, cases[k][1]);
    EXPECT_CLOSE(slope(done, "x"), 1, 1e-10);
    finish(done);
  }
}

static void expect_refusal(study done, const char *param, const char *part) {
  gnep_sensitivity *sensitivity = done.sensitivity;
  cr_expect_eq(gnep_differentiate(done.model, done.result, param, &sensitivity), GNEP_ERROR_USAGE);
  cr_expect_null(sensitivity);
  cr_expect(strstr(gnep_model_error(done.model), part), "%s", gnep_model_error(done.model));
}

Test(sensitivity, bad_requests_are_refused_by_name) {
  study done = differentiate(compile_text("param cost[1..2] = [1, 2]; param name = \"a\"; param least = 0;\n"
                                          "player one { var x <= 5; minimize (x - cost[1])^2; }\n"
                                          "shared x >= least;"),
                             "cost[2]");
  EXPECT_CLOSE(slope(done, "x"), 0, 0);
  cr_expect_null(gnep_sensitivity_values(done.sensitivity, GNEP_PARAMS));
  expect_refusal(done, "cots", "did you mean 'cost'");
  expect_refusal(done, "cost[3]", "no element 'cost[3]'");
  expect_refusal(done, "cost[", "cost[");
  expect_refusal(done, "", "no param");
  expect_refusal(done, "x", "not a param");
  expect_refusal(done, "name", "a string");
  expect_refusal(done, NULL, "NULL");
  with(done.model, "least", 6);
  expect_refusal(done, "least", "present params");
  gnep_result_free(done.result);
  done.result = solve_with(done.model, NULL);
  expect_refusal(done, "least", "the status is infeasible");
  finish(done);
}

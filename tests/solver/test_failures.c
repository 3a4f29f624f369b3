/* Hard starts, and failures that must explain themselves. */
#include "tests/support/verdict.h"

#include <string.h>

Test(failures, conflicting_constraints_are_named) {
  expect_failure(
      "player a { var x >= 0; minimize x^2; subject to low: x + y >= 5; subject to idle: x <= 100; }"
      "player b { var y <= 1; minimize y^2; } shared cap: x <= 2;",
      GNEP_INFEASIBLE, "cannot all hold: a.low, cap, y <= 1.");
  expect_failure("player a { var x; minimize x^2; } shared never: sum(x for k in 1..0) >= 1;",
                 GNEP_INFEASIBLE, "never");
  expect_failure(
      "player a { var x; var y; minimize x; subject to disc: x^2 + y^2 <= 1; subject to far: x + y == 3; }",
      GNEP_INFEASIBLE, "a.disc, a.far");
  expect_failure("player a { var x; minimize x^2; subject to high: sin(x) >= 2; }", GNEP_INFEASIBLE,
                 "cannot all hold: a.high.");
}

Test(failures, an_unbounded_player_is_named) {
  expect_failure("player fine { var x; minimize (x - 1)^2; } player greedy[i in 1..1] { var y[i] >= 0; "
                 "maximize x * y[i]; }",
                 GNEP_UNBOUNDED, "player greedy[1] has no bound");
  expect_failure("player a { var x; var y; minimize x + y; subject to x == 2 * y; }", GNEP_UNBOUNDED,
                 "player a");
}

Test(failures, a_best_choice_that_is_never_reached_is_no_equilibrium) {
  gnep_result *result = solve_text("player a { var x >= 1; minimize 1 / x; }");
  cr_expect(gnep_result_status(result) > GNEP_STATIONARY && *gnep_result_message(result));
  gnep_result_free(result);
}

/* Far enough out, each of these holds to any relative tolerance. */
Test(failures, nothing_is_solved_at_infinity) {
  expect_failure("player a { var x; minimize x^2; subject to ahead: x >= y + 1; }"
                 "player b { var y; minimize y^2; subject to ahead: y >= x + 1; }",
                 GNEP_INFEASIBLE, "a.ahead, b.ahead");
  static const char *const games[] = {
      "player a { var x; minimize (x - y - 1)^2; } player b { var y; minimize (y - x - 1)^2; }",
      "player a { var x >= 0; maximize x * (2 + 2 * y - x); } player b { var y >= 0; maximize y * (2 + 2 * x "
      "- y); }"
      "player c { var w; minimize (w - 5)^2; }",
      "player a { var x; minimize exp(x); }"};
  for (int g = 0; g < 3; g++) {
    gnep_result *result = solve_text(games[g]);
    cr_expect(gnep_result_status(result) > GNEP_STATIONARY, "%s", games[g]);
    gnep_result_free(result);
  }
}

Test(starts, a_tiny_constant_beside_large_terms_is_no_drift) {
  expect_answer("player a { var x; minimize (x - 3e9)^2; } player b { var y; minimize (y - x - 1e-9)^2; }"
                "player c { var w; minimize w; subject to w >= y + 1e-12; }",
                "w", 3e9);
  expect_answer(
      "player a { var x; minimize (x - y - 1)^2; } player b { var y; minimize (1.0000001 * y - x)^2; }", "y",
      1e7);
}

Test(failures, an_undefined_expression_is_placed) {
  expect_failure("param a[1..3] = [0, 9, 0];\nplayer p[i in 1..3] {\n  var x[i] >= 1, <= 2;\n  minimize x[i] "
                 "- log(x[i] - a[i]);\n}",
                 GNEP_UNDEFINED, "'log(x[i] - a[i])' (test.gnep:4:19, with i = 2)");
}

Test(failures, limits_end_with_the_best_point_and_its_worst_conditions) {
  gnep_model *model = compile_path("models/library/fk-a16.gnep");
  for (int timed = 0; timed < 2; timed++) {
    gnep_options *options = gnep_options_new();
    gnep_options_set(options, timed ? GNEP_OPTION_TIME_LIMIT : GNEP_OPTION_MAX_ITERATIONS, timed ? 0 : 1);
    gnep_result *result = solve_with(model, options);
    EXPECT_STATUS(result, GNEP_LIMIT);
    cr_expect(gnep_result_figure(result, GNEP_FIGURE_ITERATIONS) == !timed);
    cr_expect(strstr(gnep_result_message(result), "the optimality of q[") &&
                  strstr(gnep_result_message(result), timed ? "--time-limit" : "--max-iter"),
              "%s", gnep_result_message(result));
    gnep_result_free(result);
    gnep_options_free(options);
  }
  gnep_model_free(model);
}

Test(starts, are_repaired) {
  expect_answer("player p { var x; maximize log(x - 1000) + log(1001 - x); }", "x", 1000.5);
  expect_answer("player p[i in 1..40] { var x[i]; maximize log(x[i] - 3 * i) + log(3 * i + 1 - x[i]); }",
                "x[40]", 120.5);
  expect_answer(
      "player p[i in 1..999] { var x[i] >= 0; maximize log(x[i]) + log(1 - sum(x[j] for j in 1..999)); }",
      "x[7]", 1e-3);
  expect_answer("player p { var x >= 0; var y >= 0; maximize log(x - y) + log(y) - x; }", "x", 2);
  expect_answer("player p { var x >= 0; minimize x * log(x); }", "x", exp(-1));
  expect_answer("player p { var x start 7; minimize acos(x)^2 + (x - cos(1))^2 - 2 * acos(x); }", "x",
                cos(1));
}

Test(starts, slopes_may_be_infinite_at_a_bound) {
  expect_answer("player p { var x >= 0, start 1; var y; minimize sqrt(x) + x + (y - x - 2)^2 / 100; }", "y",
                2);
  expect_answer("player p { var x >= 0, start 1; var y; minimize x^1.5 + x + (y - x - 2)^2; }", "y", 2);
  expect_answer(
      "param a[1..2] = [0, 1]; player p { var x[1..2] >= 0; maximize sum(a[g] * log(x[g]) for g in 1..2);"
      " subject to x[1] + x[2] <= 3; }",
      "x[2]", 3);
}

/* Five equal firms under the price (A / supply)^(1 / 1.1) and the cost c q sell A ((1 - 1 / 5.5) / c)^1.1 in
 * all. */
Test(starts, units_of_quantity_and_money_do_not_matter) {
  gnep_model *model =
      compile_text("param unit = 1; param money = 1; let supply = sum(q[j] for j in 1..5) / unit;"
                   "player firm[i in 1..5] { var q[i] >= 0;"
                   " maximize money * ((5000 / supply)^(1 / 1.1) - 10) * q[i] / unit; }");
  for (int k = 0; k < 15; k++) {
    double unit = pow(10, 6 * (k % 5 - 2));
    gnep_model_set_param(model, "unit", unit);
    gnep_model_set_param(model, "money", pow(10, 9 * (k % 3 - 1)));
    gnep_result *result = solve_with(model, NULL);
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    EXPECT_CLOSE(value_named(result, "q[1]") / unit, 1000 * pow((1 - 1 / 5.5) / 10, 1.1), 1e-7);
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

/* The stock is 0 in its last steps, so only the steps before them say how large the constraint's terms are.
 * With a price of 20 - t, the stock of 15 is sold as 5, 4, 3, 2 and 1 at a rent of 14. */
Test(starts, a_long_recursion_may_end_at_zero) {
  gnep_model *model =
      compile_text("let left[t in 0..40] = if t == 0 then 15 else left[t - 1] - x[t];"
                   "player p { var x[1..40] >= 0; maximize sum((20 - t - x[t] / 2) * x[t] for t in 1..40);"
                   " subject to rent: left[40] >= 0; }");
  gnep_result *result = solve_by(model, "interior-point", NULL);
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, "p.rent"), 14, 1e-8);
  gnep_result_free(result);
  gnep_model_free(model);
}

static int note_excursion(const gnep_progress *progress, void *outside) {
  const double *z = gnep_progress_point(progress);
  *(int *)outside += z && !(z[0] >= 0 && z[0] <= 1);
  return 0;
}

Test(starts, iterates_stay_inside_the_bounds) {
  static const char *const methods[] = {"auto", "interior-point", "levenberg-marquardt", "proximal-point"};
  gnep_model *model = compile_path("tests/models/edge/leaves-domain.gnep");
  for (int m = 0; m < 4; m++) {
    int outside = 0;
    gnep_options *options = options_for(methods[m], NULL);
    gnep_options_set_callback(options, note_excursion, &outside);
    gnep_result *result = solve_with(model, options);
    EXPECT_CLOSE(value_named(result, "x"), 0.01, 1e-8);
    cr_expect(outside == 0, "%s", methods[m]);
    gnep_result_free(result);
    gnep_options_free(options);
  }
  gnep_model_free(model);
}

Test(repeats, give_the_same_bits_with_any_threads) {
  gnep_model *model = compile_path("models/scale/market.gnep");
  gnep_model_set_param(model, "N", 45000);
  gnep_result *first = solve_with(model, NULL);
  gnep_options *options = gnep_options_new();
  gnep_options_set(options, GNEP_OPTION_THREADS, 3);
  gnep_result *second = solve_with(model, options);
  EXPECT_STATUS(second, GNEP_EQUILIBRIUM);
  int differing = 0;
  for (int j = 0; j < 45000; j++)
    differing +=
        gnep_result_values(first, GNEP_VARIABLES)[j] != gnep_result_values(second, GNEP_VARIABLES)[j];
  cr_expect(differing == 0);
  cr_expect(gnep_result_figure(first, GNEP_FIGURE_MAX_GAIN) ==
            gnep_result_figure(second, GNEP_FIGURE_MAX_GAIN));
  gnep_result_free(first);
  gnep_result_free(second);
  gnep_options_free(options);
  gnep_model_free(model);
}

/* They meet from x = 1e7 on. */
Test(failures, nearly_parallel_constraints_are_not_proved_to_conflict) {
  gnep_result *result = solve_text("player a { var x >= 0; var y >= 0; minimize x; subject to y >= 1 + x * "
                                   "(1 - 1e-7); subject to y <= x; }");
  cr_expect_null(strstr(gnep_result_message(result), "No point is feasible"));
  cr_expect(gnep_result_status(result) != GNEP_EQUILIBRIUM || fabs(value_named(result, "x") - 1e7) <= 1e4);
  gnep_result_free(result);
}

Test(failures, a_player_with_no_income_is_not_unbounded) {
  gnep_result *result =
      solve_text("param w[1..2] = [0, 1]; player c[i in 1..2] { var x[i, 1..2] >= 0;"
                 "maximize sqrt(x[i, 1]) + sqrt(x[i, 2]); subject to x[i, 1] + 2 * x[i, 2] <= w[i]; }");
  cr_expect_neq(gnep_result_status(result), GNEP_UNBOUNDED);
  gnep_result_free(result);
}

/* With equal shares and prices the budget is halved; with prices g, x[g] is in proportion to 1 / sqrt(g). */
Test(failures, an_infinite_intermediate_is_no_solution) {
  expect_answer("import economics; player c { var x >= 0; var y >= 0; maximize ces(x, y, 0.5, -1); subject "
                "to x + y <= 10; }",
                "x", 5);
  expect_answer("player c { var x[1..3] >= 0, start 1; maximize 1 / sum(1 / x[g] for g in 1..3);"
                "subject to sum(g * x[g] for g in 1..3) <= 1; }",
                "x[1]", 1 / (1 + sqrt(2) + sqrt(3)));
}

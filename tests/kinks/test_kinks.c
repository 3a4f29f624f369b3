/* Equilibria on kinks and jumps, against closed forms. */
#include "tests/support/command.h"
#include "tests/support/verdict.h"

/* With the others' outputs at Q = 10, firm i's two one-sided slopes enclose 0 for q[1] from 5 / 1.2 to 10 - 4
 * / 1.2. */
#define FIRMS_UNDER_CAP                                                                                      \
  "player firm[i in 1..2] { var q[i] >= 0; maximize P * q[i] - (4 + i) * q[i] - 0.1 * q[i]^2; }"
#define BERTRAND                                                                                             \
  "player f[i in 1..2] { var p[i] >= 0, <= 10; maximize (p[i] - 2) * (10 - p[i])"                            \
  " * (if p[i] < p[3 - i] then 1 else if p[i] == p[3 - i] then 0.5 else 0); }"

Test(kinks, those_that_bend_the_convex_way_are_proved) {
  expect_proof("player p { var q >= 0, <= 20; maximize 5 * min(q, 10) - 2 * q; }", "q", 10);
  expect_proof("player p { var x; minimize abs(x - pi) + x / 2; }", "x", M_PI);
  expect_proof("player c { var x[1..10] >= 0; maximize min(x[g] / g for g in 1..10);"
               " subject to sum(x[g] for g in 1..10) <= 110; }",
               "x[7]", 14);
  expect_proof("player p { var x; var y; minimize (x - 3)^2 + (y - 1)^2; subject to abs(x) + abs(y) <= 1; }",
               "y", 0);
  /* Chebyshev: the best line for t^2 on [0, 1] is t - 1/8. */
  expect_proof("player p { var a; var b; minimize max(abs(a + b * t / 60 - (t / 60)^2) for t in 0..60); }",
               "a", -0.125);
  expect_proof("player p { var x >= 0; var y >= 0; maximize sqrt(min(x, 2 * y)) - 0.1 * x - 0.3 * y; }", "x",
               4);
}

/* Twelve variables are too many for subdivision, so these are proofs by convexity. */
Test(kinks, a_continuous_if_is_one) {
  expect_proof(
      "player p { var x[1..12] >= 0; maximize sum(k * x[k] - (if x[k] <= 20 then 2.5 * x[k]"
      " else if x[k] <= 40 then 50 + 6.5 * (x[k] - 20) else 180 + 15 * (x[k] - 40)) for k in 1..12); }",
      "x[9]", 40);
  expect_proof(
      "player p { var q[1..12] >= 0; maximize sum(min(10, 20 - q[k]) * q[k] - q[k] for k in 1..12); }",
      "q[3]", 10);
}

Test(kinks, an_infinite_cap_and_an_undefined_branch_do_no_harm) {
  expect_proof("param cap = inf; player p { var q >= 0; maximize 5 * min(q, cap) - q^2 - 2 * abs(q - 2); }",
               "q", 2);
  expect_answer(
      "player p { var x[1..3] >= 0; maximize sum(k * x[k] - (if x[k] > 0 then x[k] * log(x[k]) else 0)"
      " for k in 1..3); subject to sum(x[k] for k in 1..3) == 1; }",
      "x[1]", 1 / (1 + M_E + M_E * M_E));
}

Test(kinks, those_that_bend_the_other_way_are_refuted) {
  expect_verdict("player p { var x >= -1, <= 1; minimize 3 * x^2 - abs(x); }", (double[]){0},
                 GNEP_NOT_EQUILIBRIUM, "gains 0.0833333");
  expect_proof("player p { var x >= 0, <= 1; minimize 3 * x^2 - abs(x); }", "x", 1.0 / 6);
  expect_answer("player p { var x[1..900] >= -1, <= 1; minimize sum(3 * x[k]^2 + (if k == 777 then -1 else "
                "1) * abs(x[k])"
                " for k in 1..900); } report size = abs(x[777]);",
                "size", 1.0 / 6);
}

Test(kinks, players_may_need_different_slopes) {
  static const char *const games[] = {"let P = min(10, 20 - q[1] - q[2]);" FIRMS_UNDER_CAP,
                                      FIRMS_UNDER_CAP "var P; equation P == min(10, 20 - q[1] - q[2]);"};
  for (int k = 0; k < 2; k++) {
    expect_verdict(games[k], (double[]){4.5, 5.5, 10}, GNEP_EQUILIBRIUM, "");
    expect_verdict(games[k], (double[]){3, 7, 10}, GNEP_NOT_EQUILIBRIUM, "q[1] = 3.636364");
  }
}

/* At x = 2.5 both branches have the same value, and slopes that a weight of a half would cancel. */
Test(kinks, a_rivals_tie_blends_nothing) {
  const char *game = "player a { var r >= 0, <= 1; maximize r; }"
                     "player b { var x; minimize if r < 1 and x < 99 then x^2 else (x - 5)^2; }";
  expect_verdict(game, (double[]){1, 2.5}, GNEP_NOT_EQUILIBRIUM, "x = 5");
  expect_answer(game, "x", 5);
}

Test(jumps, an_avoidable_cost_is_avoided) {
  expect_proof("player p { var x >= 0, <= 10, start 4; maximize 4 * x - x^2 - (if x > 0 then 5 else 0); }",
               "x", 0);
  /* The third firm would earn 25, and against the duopoly 2.8. */
  expect_answer("param c[1..3] = [10, 20, 40]; player firm[i in 1..3] { var q[i] >= 0;"
                " maximize (100 - q[1] - q[2] - q[3] - c[i]) * q[i] - (if q[i] > 0 then 300 else 0); }",
                "q[2]", 70.0 / 3);
}

Test(jumps, a_threshold_is_met_on_its_own_side) {
  expect_proof(
      "let bonus = if 3 * x >= 15.3 then 10 else 0; player p { var x >= 0; maximize bonus - x^2 / 4; }"
      "report bonus;",
      "bonus", 10);
  expect_proof("player p { var x >= 0, <= 10; maximize x / 10 + (if 1 <= x <= 2 then 3 else 0); }", "x", 2);
  expect_failure("player p { var x >= 0; maximize (if x > 5 then 10 else 0) - x^2 / 4; }",
                 GNEP_LOCAL_EQUILIBRIUM, "gains 3.75");
}

Test(jumps, a_tie_is_verified_by_its_payoffs) {
  expect_verdict(BERTRAND, (double[]){2, 2}, GNEP_EQUILIBRIUM, "");
  expect_verdict(BERTRAND, (double[]){4, 4}, GNEP_NOT_EQUILIBRIUM, "gains");
}

/* A blend of 0 and 8 would meet the demand of 4, which the game as written cannot. */
Test(jumps, no_blend_fills_a_gap_in_a_constraint) {
  gnep_result *result = solve_text(
      "player p { var x >= 0, <= 9; minimize x; subject to x / 10 + (if x > 1 then 8 else 0) == 4; }");
  cr_expect(gnep_result_status(result) > GNEP_STATIONARY);
  gnep_result_free(result);
}

static int check_point(const gnep_progress *progress, void *seen) {
  const double *z = gnep_progress_point(progress);
  if (z)
    *(double *)seen = z[1];
  return 0;
}

/* At q = 10 the slope 5 t - 2 - price is 0 only if the cap on 2 q has no price; at 6 its price is 1.5. */
Test(kinks, the_weights_stay_out_of_sight) {
  gnep_model *model =
      compile_text("player p { var q >= 0; maximize 5 * min(q, 10) - 2 * q; subject to cap: 2 * q <= 12; }");
  gnep_options *options = gnep_options_new();
  double price = NAN;
  gnep_options_set_callback(options, check_point, &price);
  gnep_result *result = solve_with(model, options);
  cr_expect_eq(gnep_layout_count(gnep_result_layout(result), GNEP_VARIABLES), 1);
  cr_expect_eq(gnep_layout_count(gnep_result_layout(result), GNEP_MULTIPLIERS), 1);
  EXPECT_CLOSE(value_named(result, "p.cap"), 1.5, 1e-9);
  EXPECT_CLOSE(price, 1.5, 1e-6);
  gnep_result_free(result);
  gnep_options_free(options);
  gnep_model_free(model);
}

Test(kinks, a_named_method_finds_them_and_there_is_no_warning) {
  static const char *const methods[] = {"--method=projected-newton", "--method=interior-point",
                                        "--method=newton"};
  for (int m = 0; m < 3; m++) {
    const gnep_run *run = GNEPC_WITH_INPUT("player p { var x; minimize (x - 1)^2 + 3 * abs(x - 2); }", "-",
                                           methods[m], "--format=json");
    EXPECT_EXIT(run, 0);
    EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 2, 1e-9);
    cr_expect_str_empty(run->err);
  }
}

static const json_t *derivatives(const char *text) {
  const gnep_run *run = GNEPC_WITH_INPUT(text, "-", "--sensitivity=k", "--format=json");
  EXPECT_EXIT(run, 0);
  return json_object_get(json_object_get(run->json, "sensitivity"), "k");
}

/* A stays on its step k, and B replies (75 - k) / 2. A's profit (52.5 - k / 2) k then rises by 52.5 - k. */
Test(kinks, sensitivities_follow_them) {
  const json_t *by_k = derivatives("param k = 25; let P = 100 - a - b; player A { var a >= 0; maximize P * a "
                                   "- 10 * a - 30 * max(a - k, 0); }"
                                   "player B { var b >= 0; maximize (P - 25) * b; } report P;");
  cr_expect_str_empty(gnep_json_text(by_k, NULL, "warning"));
  EXPECT_NEAR(gnep_json_number(by_k, "variables", "a"), 1, 1e-9);
  EXPECT_NEAR(gnep_json_number(by_k, "reports", "P"), -0.5, 1e-9);
  EXPECT_NEAR(gnep_json_number(by_k, "objectives", "A"), 27.5, 1e-8);
  by_k = derivatives(
      "param k = 15; player p { var x >= 0; maximize (if 3 * x >= k then 10 else 0) - x^2 / 4; }");
  EXPECT_NEAR(gnep_json_number(by_k, "variables", "x"), 1.0 / 3, 1e-9);
  by_k = derivatives("param k = 1; player p { var x; minimize (x - k)^2 / 2 + abs(x); }");
  EXPECT_CONTAINS(gnep_json_text(by_k, NULL, "warning"), "only just on that of 'abs(x)'");
  EXPECT_NEAR(gnep_json_number(by_k, "variables", "x"), 1, 1e-9);
}

Test(kinks, a_survey_finds_the_continuum_on_one) {
  const gnep_run *run = GNEPC_WITH_INPUT("let P = min(10, 20 - q[1] - q[2]);" FIRMS_UNDER_CAP, "-",
                                         "--starts=30", "--format=json");
  const json_t *found = json_object_get(run->json, "equilibria");
  cr_assert_eq(json_array_size(found), 1);
  EXPECT_NEAR(gnep_json_number(json_array_get(found, 0), NULL, "dimension"), 1, 0);
  const json_t *samples = json_object_get(json_array_get(found, 0), "samples");
  EXPECT_NEAR(gnep_json_number(json_array_get(samples, 0), "variables", "q[1]"), 5 / 1.2, 0.05);
  EXPECT_NEAR(gnep_json_number(json_array_get(samples, json_array_size(samples) - 1), "variables", "q[1]"),
              10 - 4 / 1.2, 0.05);
}

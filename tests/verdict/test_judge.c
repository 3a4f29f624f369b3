/* What may not change a verdict, and what may not pass for a slope of 0. */
#include "runtime/base/text.h"
#include "tests/support/verdict.h"

#include <string.h>

static void expect_no_claim(const char *text) {
  gnep_result *result = solve_text(text);
  gnep_status status = gnep_result_status(result);
  cr_expect(status > GNEP_UNDEFINED || status == GNEP_LOCAL_EQUILIBRIUM || status == GNEP_NOT_EQUILIBRIUM,
            "%s ends as %s", text, gnep_status_name(status));
  gnep_result_free(result);
}

/* The marginal revenue 10 - 2 sell meets the cost of 2 at 4. */
Test(judge, ignores_an_inactive_bound) {
  gnep_pool *pool = gnep_pool_new(NULL);
  for (int digits = 3; digits <= 30; digits += 9) {
    const char *firm = gnep_format(pool,
                                   "player firm { var make >= 0, <= 1e%d; var sell >= 0, <= 1e%d;"
                                   " maximize (10 - sell) * sell - 2 * make; subject to sell <= make; }",
                                   digits, digits);
    expect_proof(firm, "make", 4);
    expect_verdict(firm, (double[]){0, 5}, GNEP_NOT_EQUILIBRIUM, "breaks the constraint firm._1 by 5");
    expect_proof(gnep_format(pool, "player p { var x >= 0, <= 1e%d, start 5; minimize x; }", digits), "x", 0);
    expect_failure(gnep_format(pool,
                               "player p { var x >= 0, <= 1e%d; var y >= 0, <= 1e%d; maximize x + 2 * y;"
                               " subject to x >= y + 1; subject to y >= x + 1; }",
                               digits, digits),
                   GNEP_INFEASIBLE, "p._1, p._2");
  }
  gnep_pool_free(pool);
}

Test(judge, ignores_a_constant) {
  expect_proof("let profit = 1e18 + x^2; player p { var x >= -1, <= 2; maximize profit; }", "x", 2);
  expect_proof("player p { var x >= -1, <= 2; maximize log(1e7 + x^2); }", "x", 2);
}

Test(judge, ignores_the_origin) {
  expect_verdict("player p { var x; minimize (x - 1e9 - 3)^2; }", (double[]){1e9}, GNEP_NOT_EQUILIBRIUM,
                 "gains 9 by choosing x = 1000000003");
  expect_verdict(
      "player p { var x >= 5e6, <= 5e6 + 30; maximize exp(-(x - 5e6 - 3)^2) + 2 * exp(-(x - 5e6 - 20)^2); }",
      (double[]){5e6 + 3}, GNEP_LOCAL_EQUILIBRIUM, "x = 5000020");
}

Test(judge, heeds_a_small_player_beside_a_large_one) {
  expect_verdict(
      "player big { var X; minimize (X - 1e9)^2; } player small { var x >= 0; minimize (x - 5)^2; }"
      "shared x + X <= 1e9 + 2;",
      (double[]){1e9, 5}, GNEP_NOT_EQUILIBRIUM, "by 3");
  expect_proof("player p { var x >= 0; var y >= 0; maximize log(x) + log(y); subject to x + y <= 1e-10; }",
               "x", 5e-11);
}

Test(judge, accepts_a_rounded_point_and_another_solvers_noise) {
  expect_verdict("player p { var x; minimize (3 * x - 1)^2; }", (double[]){0.333333333}, GNEP_EQUILIBRIUM,
                 "");
  gnep_result *result =
      verify_text("player p { var x >= 0; var y >= 0; minimize x + (y - 3)^2; subject to y + x <= 2; }",
                  (double[]){3e-10, 2 - 1e-10});
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  cr_expect(value_named(result, "x") == 0 && strstr(gnep_result_advice(result), "within 3e-10"));
  gnep_result_free(result);
}

/* Towns 3 to 30 have no load, so their balances read 0 = 0. The plants' marginal costs g and 2 h are equal.
 */
Test(judge, accepts_balances_whose_terms_all_vanish) {
  expect_proof(
      "player grid { var angle[n in 1..30] >= if n == 1 then 0 else -inf, <= if n == 1 then 0 else inf;"
      " var flow[1..29] >= -50, <= 50; var g >= 0; var h >= 0; minimize g^2 / 2 + h^2;"
      " subject to [n in 1..29]: flow[n] == (1 + n / 7) * (angle[n] - angle[n + 1]);"
      " subject to g == flow[1]; subject to flow[1] + h == 10 + flow[2];"
      " subject to [n in 3..30]: flow[n - 1] == if n < 30 then flow[n] else 0; }",
      "h", 10.0 / 3);
}

Test(judge, takes_no_product_of_0_and_infinity_for_0) {
  expect_verdict(
      "let u = x^0.5 + y^0.5; player c { var x >= 0; var y >= 0; maximize u^2; subject to x + 2 * y <= 10; }",
      (double[]){0, 0}, GNEP_NOT_EQUILIBRIUM, "gains 15");
  expect_proof(
      "player f { var x[1..2] >= 0; minimize x[1] + x[2]; subject to prod(x[g]^0.5 for g in 1..2) >= 1000; }",
      "x[1]", 1000);
}

Test(judge, drops_what_has_a_constant_factor_of_0) {
  expect_answer(
      "param w[1..2] = [1, 0]; let index[g in 1..2] = (w[g] * x[g])^-1; player p { var x[1..2] >= 0, start 2;"
      " minimize sum(w[g] * index[g] for g in 1..2) + x[1] + (x[2] - 3)^2; }",
      "x[2]", 3);
  expect_answer("param a = 0; player c { var x >= 0; var y >= 0; maximize 1 / (a * x^-1 + y^-1); subject to "
                "x + y <= 4; }",
                "y", 4);
}

Test(judge, takes_no_underflow_for_0) {
  const char *cara = "player p { var c >= 0; maximize -exp(-0.01 * (1e5 + 10 * c - c^2)); }";
  expect_verdict(cara, (double[]){0}, GNEP_INACCURATE, "underflows");
  expect_proof("player p { var x; maximize exp(-(x - 100)^2); }", "x", 100);
}

Test(judge, is_not_fooled_by_a_curvature_that_rounding_outgrows) {
  expect_verdict("var q; equation never: sin(q) == 5 perp q;", (double[]){0x1p58}, GNEP_NOT_EQUILIBRIUM,
                 "misses equation never");
}

/* The second follower is just about to enter, where q * (...) == 0 has no multiplier. The best choice
 * is 51.5. */
Test(judge, wants_multipliers_that_mean_something) {
  const char *leader = "param c[j in 1..2] = 12 + 3 * j; let Q = L + q[1] + q[2];"
                       "player first { var L >= 0; var q[1..2] >= 0; maximize (90 - Q) * L;"
                       " subject to [j in 1..2]: Q + q[j] + c[j] >= 100;"
                       " subject to [j in 1..2]: q[j] * (Q + q[j] + c[j] - 100) == 0; }";
  expect_answer(leader, "L", 51.5);
  gnep_result *result = verify_text(leader, (double[]){79, 3, 0});
  cr_expect(gnep_result_status(result) > GNEP_STATIONARY);
  gnep_result_free(result);
}

/* x[1] and x[3] are a saddle. From 200 variables LAPACK tests the Hessian, and OpenBLAS accepts a NaN pivot.
 */
Test(judge, sees_a_saddle_behind_a_pivot_that_is_not_a_number) {
  expect_verdict(
      "player p { var x[1..250] >= -1, <= 1; minimize 1e-300 * x[1]^2 + x[2]^2 + 1e-300 * x[3]^2"
      " + 1e10 * x[1] * x[3] + sum(x[i]^2 for i in 4..250) + 0.01 * sum(x[i] * x[i + 1] for i in 4..249)"
      " + 0.01 * x[2] * x[4] + 1e-200 * x[3] * x[4]; }",
      (double[250]){0}, GNEP_NOT_EQUILIBRIUM, "gains 1e+10");
}

Test(negative_claims, infeasible_needs_a_certificate) {
  expect_failure("player p { var x >= 0, <= 1; var y >= 0, <= 1; minimize x; subject to x * y >= 2; }",
                 GNEP_INFEASIBLE, "x <= 1, y <= 1");
  /* It cannot be met, but there are too many variables to show that. */
  expect_failure(
      "player p { var x[1..12]; minimize x[1]; subject to high: sum(sin(x[k]) for k in 1..12) >= 13; }",
      GNEP_STALLED, "not proved, so another --start may find one. These were left in conflict: p.high");
  gnep_result *result =
      solve_text("player p { var x >= 0; minimize x; subject to erf((x - 1000) / 20) >= 0.9; }");
  cr_expect_neq(gnep_result_status(result), GNEP_INFEASIBLE);
  gnep_result_free(result);
}

/* One iteration leaves the price off its cost, where the firm would sell without end. */
Test(negative_claims, a_price_taker_is_not_unbounded) {
  expect_no_claim("player firm { var q >= 0; maximize (price - 2) * q; }"
                  "player city { var price >= 0, <= 9; maximize price + 0 * q; }");
  expect_no_claim(
      "player p { var x >= 0, <= 1e20; minimize -x * given(exp(-x)) + given(if x > 9 then 2 else 0) * x; }");
}

Test(negative_claims, only_a_large_jump_suggests_that_there_is_no_equilibrium) {
  expect_failure("player p[i in 1..2] { var e[i] >= 0, <= 2; maximize e[i]^3 / (e[1]^3 + e[2]^3) - e[i]; }",
                 GNEP_LOCAL_EQUILIBRIUM, "may have no equilibrium");
  gnep_result *result = solve_text("player p { var x; minimize x; subject to x^2 <= 0; }");
  cr_expect_null(strstr(gnep_result_message(result), "no equilibrium"));
  gnep_result_free(result);
}

Test(negative_claims, the_advice_stands_apart) {
  gnep_model *model = compile_path("tests/models/edge/false-minimum.gnep");
  gnep_result *result = solve_by(model, "projected-newton", NULL);
  cr_expect_str_eq(gnep_result_advice(result), "Try --method=auto, which goes on from there.");
  cr_expect(strstr(gnep_result_message(result), "gains"));
  gnep_result_free(result);
  gnep_model_free(model);
}

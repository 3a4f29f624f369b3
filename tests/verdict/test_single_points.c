/* Choices that differ from all their neighbours, and points that have values but no slopes. */
#include "tests/support/verdict.h"

/* With the rival at 7, a new price earns at most 5.75^2 - 3, and the old one 32.5. */
Test(single_points, an_old_price_that_saves_a_menu_cost_is_kept) {
  static const char duopoly[] =
      "player f[i in 1..2] { var p[i] >= 0, <= 20;"
      " maximize (p[i] - 2) * (10 - p[i] + p[3 - i] / 2) - (if p[i] != 7 then 3 else 0); }";
  expect_proof(duopoly, "p[1]", 7);
  expect_verdict(duopoly, (double[]){8, 8}, GNEP_LOCAL_EQUILIBRIUM, "gains 2 ");
  expect_proof("player p { var K >= 0; maximize 10 * log(K) - K - (if K > 8 then 3 else 0) - (if K < 8 then "
               "3 else 0); }",
               "K", 8);
}

/* No best new price is more than 0.8 from 7.3, so none gains 3. */
Test(single_points, ties_are_tried_for_a_player_too_large_to_subdivide) {
  expect_answer("player f { var p[1..20] >= 0, <= 20; maximize sum((p[i] - 2) * (14 + i / 100 - p[i])"
                " - (if p[i] != 7.3 then 3 else 0) for i in 1..20); }",
                "p[17]", 7.3);
}

Test(single_points, one_feasible_point_counts) {
  expect_proof("player p { var x >= 0, <= 10; minimize x; subject to (if x == 7 then 1 else 0) >= 1; }", "x",
               7);
  expect_verdict("player p { var x >= 0, <= 10; maximize x; subject to x * (x - 7)^2 <= 0; }", (double[]){0},
                 GNEP_LOCAL_EQUILIBRIUM, "gains 7 ");
}

/* The second cusp costs 12.9 at the root of 2, but over 22 at the numbers beside it; near 5 the cost is 21.3.
 */
Test(single_points, a_cusp_is_found_or_leaves_no_proof) {
  expect_proof("player p { var x >= 0, <= 10; minimize (x - 3)^2 + 30 * abs(x - 7)^0.02; }", "x", 7);
  gnep_result *result =
      solve_text("player p { var x >= 0, <= 10, start 5; minimize (x - 5)^2 + 20 * abs(x^2 - 2)^0.02; }");
  cr_expect_eq(gnep_result_certificate(result), GNEP_CERTIFICATE_SEARCHED);
  gnep_result_free(result);
}

/* Alone, a firm makes 2.5 and earns 12.5 before its fixed cost. An entrant would earn 7.5^2 / 8 < 12. */
Test(no_slope, a_firm_with_a_root_and_a_fixed_cost_exits) {
  static const char entry[] = "let price = 10 - sqrt(L[1]) - sqrt(L[2]); player f[i in 1..2] { var L[i] >= 0;"
                              " maximize price * sqrt(L[i]) - L[i] - (if L[i] > 0 then 8 * i - 4 else 0); }";
  expect_proof(entry, "L[1]", 6.25);
  expect_verdict(entry, (double[]){6.25, 0}, GNEP_EQUILIBRIUM, "");
  expect_verdict(entry, (double[]){0, 0}, GNEP_LOCAL_EQUILIBRIUM, "f[1] gains 8.5 ");
}

Test(no_slope, the_point_itself_is_verified_and_not_one_a_hair_away) {
  expect_verdict(
      "player a { var x >= 0; maximize (x * y)^0.1 - x; } player b { var y >= 0; maximize (x * y)^0.1 - y; }",
      (double[]){0, 0}, GNEP_EQUILIBRIUM, "");
  expect_verdict("player p { var x >= 0, <= 1; maximize (if x > 0 then 5 else 0) + sqrt(x) - 2 * x^0.4; }",
                 (double[]){0}, GNEP_LOCAL_EQUILIBRIUM, "gains");
}

/* The squares pull with a force of 1, and the norm holds with 2 but not with 0.5. */
Test(no_slope, the_tip_of_a_norm_is_proved_or_refuted) {
  expect_proof("player p { var x; var y; minimize 2 * sqrt(x^2 + y^2) + (x - 0.3)^2 + (y - 0.4)^2; }", "y",
               0);
  expect_verdict("player p { var x; var y; minimize sqrt(x^2 + y^2) / 2 + (x - 0.3)^2 + (y - 0.4)^2; }",
                 (double[]){0, 0}, GNEP_NOT_EQUILIBRIUM, "gains 0.0625 ");
}

Test(tiny_constraints, are_held_to_their_own_size) {
  static const char model[] = "player p { var x >= 0, <= 1000; maximize x; subject to exp(-x) >= 1e-100; }";
  expect_verdict(model, (double[]){1000}, GNEP_NOT_EQUILIBRIUM, "breaks the constraint");
  expect_verdict(model, (double[]){300}, GNEP_NOT_EQUILIBRIUM, "breaks the constraint");
}

/* Consumption is in proportion to the discount factor. */
Test(domains, a_cake_written_in_stocks_needs_no_start) {
  expect_proof("player h { var W[1..70] >= 0, <= 100;"
               " maximize log(100 - W[1]) + sum(0.95^t * log(W[t] - W[t + 1]) for t in 1..69); }",
               "W[1]", 100 - 5 / (1 - pow(0.95, 70)));
}

/* Games with leaders whose answers have closed forms, or come from the papers that are named. */
#include "tests/support/verdict.h"

#define DUOPOLY "let price = 100 - x - y; leader first { var x >= 0; maximize (price - 10) * x; }"

Test(leaders, the_first_mover_sells_the_monopoly_amount) {
  const char *text = DUOPOLY "player second { var y >= 0; maximize (price - 10) * y; }";
  expect_proof(text, "x", 45);
  expect_proof(text, "y", 22.5);
}

Test(leaders, an_optimum_on_the_followers_kink_is_exact) {
  expect_proof(DUOPOLY "player second { var y >= 0; maximize (price - 45) * y; }", "x", 55);
}

Test(leaders, units_do_not_matter) {
  expect_proof("let price = 1e4 - 1e-6 * (x + y); leader a { var x >= 0; maximize (price - 1000) * x; }"
               "player b { var y >= 0; maximize (price - 1000) * y; }",
               "x", 4.5e9);
}

/* The local optimum at the start is worse by 1e-3, which is 1e-9 of the variables. */
Test(leaders, nor_do_an_origin_and_a_constant) {
  gnep_result *result = solve_text("leader a { var x >= 1e6, <= 1e6 + 2.001; maximize 1e9 + y - x; }"
                                   "player b { var y >= 0; minimize (y - 2 * (x - 1e6 - 1))^2; }");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, "y"), 2.002, 1e-8);
  gnep_result_free(result);
}

/* Bialas and Karwan (1984): the start is a local optimum. */
Test(leaders, a_linear_problem_is_proved) {
  expect_proof(
      "leader top { var x >= 0; maximize y; }"
      "player bottom { var y >= 0; minimize y; subject to x + 2 * y >= 10; subject to x - 2 * y <= 6;"
      "  subject to 2 * x - y <= 21; subject to x + 2 * y <= 38; subject to 2 * y - x <= 18; }",
      "x", 16);
}

/* Bard (1988): the follower has a reply only for x from 1 to 5. */
Test(leaders, the_followers_may_have_no_reply_at_the_start) {
  expect_proof("leader top { var x >= 0; minimize (x - 5)^2 + (2 * y + 1)^2; }"
               "player bottom { var y >= 0; minimize (y - 1)^2 - 1.5 * x * y;"
               "  subject to 3 * x - y >= 3; subject to x - 0.5 * y <= 4; subject to x + y <= 7; }",
               "x", 1);
}

Test(leaders, a_plateau_is_left) {
  expect_answer("let supply = q[1] + q[2] + q[3];"
                "leader regulator { var cap >= 1, <= 100, start 80; maximize multiplier(permits) * cap; }"
                "player firm[i in 1..3] { var q[i] >= 0; maximize (90 - supply - 5 * i) * q[i]; }"
                "shared permits: supply <= cap;",
                "cap", 30);
}

Test(leaders, the_leader_gets_the_best_of_the_followers_equilibria) {
  expect_answer("leader platform { var fee >= 0, <= 3; maximize fee * (y[1] + y[2]); }"
                "player user[i in 1..2] { var y[i] >= 0, <= 1; maximize (0.5 + 2 * y[3 - i] - fee) * y[i] - "
                "y[i]^2 / 2; }",
                "fee", 1.5);
  expect_proof("leader road { var toll >= 0; maximize toll * f[1]; }"
               "player drivers { var f[k in 1..2] >= 0; minimize (2 + toll) * f[1] + 5 * f[2];"
               "  subject to f[1] + f[2] == 10; }",
               "toll", 3);
}

Test(leaders, followers_may_clear_markets_and_anticipate_equations) {
  expect_proof("var p >= 0; equation q >= 100 - p perp p;"
               "player firm { var q >= 0; maximize (p - t - 10) * q - q^2 / 2; }"
               "leader government { var t >= 0; maximize t * q; }",
               "t", 45);
  expect_proof("var P; equation P == 100 - x - y; leader a { var x >= 0; maximize (P - 10) * x; }"
               "player b { var y >= 0; maximize (P - 10) * y; }",
               "y", 22.5);
}

Test(leaders, a_leader_may_use_the_followers_objectives) {
  expect_proof("let supply = q[1] + q[2];"
               "player firm[i in 1..2] { var q[i] >= 0; maximize (90 - supply + subsidy) * q[i]; }"
               "leader state { var subsidy;"
               "  maximize supply^2 / 2 + sum(objective(firm[i]) for i in 1..2) - subsidy * supply; }",
               "subsidy", 45);
}

/* Ramsey's rule with equal elasticities: 1.5 t (100 - t) = 1000. */
Test(leaders, a_leader_may_have_an_equality) {
  expect_answer("leader state { var t[k in 1..2] >= 0; maximize sum(k * q[k]^2 / 2 for k in 1..2);"
                "  subject to sum(t[k] * q[k] for k in 1..2) == 1000; }"
                "player buyer { var q[k in 1..2] >= 0;"
                "  maximize sum((100 - t[k]) * q[k] - k * q[k]^2 / 2 for k in 1..2); }",
                "t[2]", 50 - sqrt(2500 - 2000 / 3.0));
}

Test(leaders, either_side_may_have_kinks) {
  expect_answer("leader a { var x >= -5, <= 5; minimize (y - 2)^2 + 0.1 * x; }"
                "player b { var y; minimize (y - x)^2 / 2 + abs(y); }",
                "x", 2.95);
  expect_answer(
      "param seen[1..3] = [20, 40, 47]; param size[1..3] = [70, 100, 110];"
      "leader analyst { var c >= 0; minimize sum(abs(q[m] - seen[m]) for m in 1..3); }"
      "player firm { var q[m in 1..3] >= 0; maximize sum((size[m] - q[m] - c) * q[m] for m in 1..3); }",
      "c", 20);
}

/* Dixit (1979): entry pays while (90 - x)^2 / 4 > 100. The entrant's conditions hold at y = 10 as well. */
Test(leaders, entry_at_a_fixed_cost_is_deterred) {
  expect_answer(DUOPOLY
                "player second { var y >= 0; maximize (price - 10) * y - (if y > 0 then 100 else 0); }",
                "x", 70);
}

/* Deterrence pays only for x from 80 to 84.8. */
Test(leaders, a_narrow_stretch_beyond_a_jump_is_found) {
  expect_answer("leader a { var x >= 0; maximize (99 - x - y) * x; }"
                "player b { var y >= 0; maximize (100 - x - y) * y - (if y > 0 then 100 else 0); }",
                "x", 80);
  expect_answer("leader seller { var p >= 0; maximize (p - 2) * (q + r + s); }"
                "player a { var q >= 0; maximize (29 - p) * q - q^2 - (if q > 0 then 2 else 0); }"
                "player b { var r >= 0; maximize (14 - p) * r - r^2; }"
                "player c { var s >= 0; maximize (13 - p) * s - s^2 / 4 - (if s > 0 then 30 else 0); }",
                "p", 13 - sqrt(30));
}

/* Profit is 3 t - t^2 / 2 along the edge B = t^2 / 2, on which the agent only just works. */
Test(leaders, an_edge_is_followed_in_two_variables) {
  gnep_result *result =
      solve_text("leader principal { var B >= 0; var t >= 0; maximize 3 * e - (if e >= t then B else 0); }"
                 "player agent { var e >= 0; maximize (if e >= t then B else 0) - e^2 / 2; }");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, "t"), 3, 1e-5);
  gnep_result_free(result);
}

/* Beyond the jump the leader earns (99 - x) x, which falls by 65 a unit at x = 82. Any limit on y below 10
 * leaves them at x = 80. */
Test(leaders, prices_at_a_jump_are_those_of_the_jump) {
  gnep_result *result =
      solve_text("leader a { var x >= 0; maximize (99 - x - y) * x; subject to out: y <= 0; }"
                 "player b { var y >= 0; maximize (100 - x - y) * y - (if y > 0 then 100 else 0); }");
  EXPECT_CLOSE(value_named(result, "x"), 80, 1e-8);
  EXPECT_CLOSE(value_named(result, "a.out"), 0, 1e-8);
  gnep_result_free(result);
  result = solve_text("leader a { var x >= 0; maximize (99 - x - y) * x; subject to least: x >= 82; }"
                      "player b { var y >= 0; maximize (100 - x - y) * y - (if y > 0 then 100 else 0); }");
  EXPECT_CLOSE(value_named(result, "a.least"), 65, 1e-3);
  gnep_result_free(result);
}

Test(leaders, a_follower_may_stop_where_they_have_no_slope) {
  expect_answer("leader a { var t >= 0, <= 1; minimize t; subject to l <= 0; }"
                "player b { var l >= 0; maximize (1 - t) * sqrt(l) - l; }",
                "t", 1);
}

#define REPLIER(sold) "player b { var y >= 0; maximize (10 - " sold " - y) * y; }"

/* Along the reply one leader earns 5 x - x^2 / 2, and leader i of two has the slope 5 + i - (X + x[i]) / 2.
 */
Test(leaders, a_shared_constraint_that_binds_only_leaders_has_their_price) {
  expect_proof("leader a { var x >= 0; maximize (10 - x - y) * x; } shared cap: x <= 2;" REPLIER("x"), "cap",
               3);
  const char *text = "leader a[i in 1..2] { var x[i] >= 0; maximize (10 + i - x[1] - x[2] - y) * x[i]; }"
                     "shared cap: x[1] + x[2] <= 4;" REPLIER("x[1] - x[2]");
  expect_proof(text, "x[1]", 1);
  expect_proof(text, "cap", 3.5);
  gnep_result *result = verify_text(text, (const double[]){4, 0, 3});
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_VARIATIONAL), 0, 0);
  gnep_result_free(result);
}

/* Mirrlees (1999): the optimum of the first-order approach is no reply of the follower's. */
Test(leaders, a_follower_who_is_not_convex_is_optimal) {
  const char *text = "leader a { var x >= -2, <= 3; minimize (x - 2)^2 + (y - 1)^2; }"
                     "player b { var y >= -2, <= 2; minimize -x * exp(-(y + 1)^2) - exp(-(y - 1)^2); }";
  expect_answer(text, "x", 1);
  expect_answer(text, "y", 0.95750402);
}

/* Sherali (1984), and Allaz and Vila (1993). */
Test(leaders, several_play_a_game_among_themselves) {
  expect_answer("let price = 100 - sum(x[j] for j in 1..12) - sum(q[j] for j in 1..5);"
                "leader major[i in 1..12] { var x[i] >= 0; maximize (price - 10) * x[i]; }"
                "player minor[i in 1..5] { var q[i] >= 0; maximize (price - 10) * q[i]; }",
                "x[7]", 90 / 13.0);
  expect_proof("leader a[i in 1..2] { var x[i] >= 0; maximize (90 - x[1] - x[2]) * x[i]; }", "x[1]", 30);
}

Test(leaders, many_followers_and_many_kinks_stay_sparse) {
  expect_answer(
      "param N = 3000; let price = 100 - x - sum(q[j] for j in 1..N);"
      "leader first { var x >= 0; maximize (price - 10) * x; }"
      "player firm[i in 1..N] { var q[i] >= 0; maximize (price - 10 - 10 * i / N) * q[i] - N * q[i]^2 / 2; }",
      "x", 47.5);
  gnep_result *result = solve_text(
      "param N = 300; param cost[i in 1..N] = 12 + 60 * i / N;"
      "leader incumbent { var x[k in 1..N] >= 0; maximize sum((90 - x[k] - y[k]) * x[k] for k in 1..N); }"
      "player entrant[i in 1..N] { var y[i] >= 0; maximize (100 - x[i] - y[i] - cost[i]) * y[i]; }");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  for (int i = 1; i <= 300; i++) {
    double cost = 12 + 60 * i / 300.0;
    EXPECT_CLOSE(gnep_result_values(result, GNEP_VARIABLES)[i - 1], fmax(45, fmin(100 - cost, 40 + cost / 2)),
                 1e-8);
  }
  gnep_result_free(result);
}

Test(leaders, leader_is_still_a_name) {
  expect_proof("param leader = 2; leader top { var x; minimize (x - leader)^2 + y^2; }"
               "player follower { var y; minimize (y - x)^2; }",
               "x", 1);
  expect_proof("player leader { var x; minimize (x - 3)^2; }", "x", 3);
}

/* ---- No answer ---- */

#define COPYCAT "player b { var y start 1; minimize (y - x)^2; }"

Test(leaders, a_payoff_without_bound_is_named) {
  expect_failure("leader a { var x >= 0; maximize x + y; }" COPYCAT, GNEP_UNBOUNDED, "leader a has no bound");
  expect_failure(
      "leader g { var offer >= 0, <= 100; maximize multiplier(balance) * own; }"
      "player operator { var own >= 0; var rest >= 0, <= 60; minimize 50 * rest; subject to own <= offer; }"
      "shared balance: 100 == own + rest;",
      GNEP_UNBOUNDED, "leader g has no bound");
}

Test(leaders, a_limit_that_is_never_reached_is_no_equilibrium) {
  expect_failure("leader a { var x >= 0; minimize 5 + exp(-y); }" COPYCAT, GNEP_STALLED,
                 "could not be confirmed");
  expect_failure("leader a { var x >= 1; minimize 1 / y; }" COPYCAT, GNEP_STALLED, "could not be confirmed");
  expect_failure("leader seller { var p >= 1; maximize (p - 1) * q; } player buyer { var q >= 0; maximize "
                 "log(q) - p * q; }",
                 GNEP_UNBOUNDED, "by ever less");
}

Test(leaders, a_bound_that_the_followers_do_not_heed_settles_nothing) {
  expect_failure("var P >= 0; equation P == 10 - x - y; leader a { var x >= 0, <= 20; maximize x; }"
                 "player b { var y >= 0; maximize (P + 4) * y; }",
                 GNEP_STALLED, "push P against a bound");
  expect_answer("var S >= 0; equation S == y; leader a { var t >= 0; minimize 5 * S + t; }"
                "player b { var y >= 0; maximize (4 - t - S) * y; }",
                "t", 4);
}

Test(leaders, a_leader_without_an_open_choice_is_infeasible) {
  expect_failure("leader top { var x >= 0, <= 5; maximize x; subject to low: y <= 0; }"
                 "player bottom { var y <= 2; maximize y; }",
                 GNEP_INFEASIBLE, "top.low by 2");
  expect_failure("leader p { var w >= 1, <= 2; maximize w; subject to w <= 3; }"
                 "player a { var e >= 0; maximize -e^2; subject to room: e + w <= 0; }",
                 GNEP_INFEASIBLE, "a.room, e >= 0");
}

/* Pang and Fukushima (2005). */
Test(leaders, a_cycle_of_best_replies_is_noticed) {
  expect_failure("leader one { var x[1] >= 0, <= 1; minimize x[1] / 2 + y; }"
                 "leader two { var x[2] >= 0, <= 1; minimize -x[2] / 2 - y; }"
                 "player follower { var y >= 0; minimize y * (x[1] + x[2] - 1) + y^2 / 2; }",
                 GNEP_NOT_EQUILIBRIUM, "cycle");
}

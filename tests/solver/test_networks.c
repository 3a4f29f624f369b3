/* Large sparse games under the default method. Road and power networks are generated, and their answers
 * checked by the conditions of tests/bench/answers.py. */
#include "tests/support/command.h"
#include "tests/support/verdict.h"

#include <stdlib.h>

/* Returns the iterations. */
static double expect_network(const char *game, int side, double quantity, double money) {
  const gnep_run *run =
      gnep_run_shell("python3 -B tests/bench/try_network.py %s %d %g %g", game, side, quantity, money);
  EXPECT_EXIT(run, 0);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "equilibrium", "%s", run->out);
  EXPECT_NEAR(gnep_json_number(run->json, NULL, "error"), 0, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, NULL, "attempts"), 1, 0);
  double iterations = gnep_json_number(run->json, NULL, "iterations");
  cr_assert(iterations <= 40, "%s", run->out);
  return iterations;
}

static void expect_in_any_units(const char *game, int side) {
  double iterations = expect_network(game, side, 1, 1);
  EXPECT_NEAR(expect_network(game, side, 1e6, 1e-5), iterations, 3);
  EXPECT_NEAR(expect_network(game, side, 1e-6, 1e7), iterations, 3);
}

Test(networks, roads_carry_nothing_on_longer_routes) {
  expect_in_any_units("roads", 10);
}

Test(networks, power_is_dispatched_at_the_cost_that_its_prices_prove) {
  expect_in_any_units("power", 25);
  expect_in_any_units("power-flows", 25);
}

Test(networks, a_mesh_of_angles_and_prices_needs_its_pivots_paired) {
  expect_network("power", 60, 1, 1);
}

enum { PEOPLE = 20000 };

/* The total of social.gnep, by iterating best responses. */
static double social_total(void) {
  double *x = calloc(PEOPLE + 1, sizeof *x);
  double total = 0;
  cr_assert(x);
  for (int round = 0; round < 120; round++) {
    total = 0;
    for (long i = 1; i <= PEOPLE; i++) {
      double response = (double)(7 * i % 11 - 3);
      for (long k = 1; k <= 5; k++) {
        long friend = 1 + (i * (2 * k * k + 29) + i * i % 7919 * k + 13 * k) % PEOPLE;
        response += friend == i ? 0 : 0.15 * x[friend];
      }
      x[i] = fmax(response, 0);
      total += x[i];
    }
  }
  free(x);
  return total;
}

Test(networks, a_graph_with_no_small_separators_is_solved) {
  const char *const methods[] = {"auto", "interior-point", "inexact-newton"};
  gnep_model *model = compile_path("tests/bench/games/social.gnep");
  gnep_model_set_param(model, "N", PEOPLE);
  for (size_t m = 0; m < sizeof methods / sizeof *methods; m++) {
    gnep_result *result = solve_by(model, methods[m], NULL);
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    EXPECT_CLOSE(value_named(result, "total"), social_total(), 1e-8);
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

/* Under a load of 32 the string is 16 (1/4 - t)^2 until it meets the floor. Its values have a size that no
 * one equation shows. */
Test(networks, a_long_string_finds_where_it_meets_the_floor) {
  gnep_result *result = solve_text("param N = 7999; param h = 1 / (N + 1);"
                                   "let at[i in 0..N + 1] = if i == 0 or i == N + 1 then 1 else u[i];"
                                   "player string { var u[1..N] >= 0;"
                                   "  minimize sum((at[i + 1] - at[i])^2 / (2 * h) for i in 0..N)"
                                   "    + sum(32 * h * u[i] for i in 1..N); }");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, "u[1000]"), 0.25, 1e-6);
  cr_expect(value_named(result, "u[2002]") == 0);
  cr_expect(gnep_result_figure(result, GNEP_FIGURE_ITERATIONS) <= 60);
  gnep_result_free(result);
}

/* With log utility, the share eaten in a period is its weight over all those that remain. */
Test(networks, a_stock_that_many_periods_share_needs_no_start) {
  expect_answer("param T = 300;"
                "let stock[t in 0..T] = if t == 0 then 1 else stock[t - 1] - c[t];"
                "player eater { var c[1..T] >= 0; maximize sum(log(c[t]) for t in 1..T) + log(stock[T]); }",
                "c[1]", 1.0 / 301);
  expect_answer(
      "param T = 20;"
      "let x[t in 0..T] = if t == 0 then 1 else sqrt(x[t - 1] - c[t - 1]);"
      "player fleet { var c[0..T - 1] >= 0; maximize sum(log(c[t]) for t in 0..T - 1) + log(x[T]); }",
      "c[0]", 1 / (2 - pow(0.5, 20)));
}

/* Two walkers swap places along a line, from a start at which they coincide. */
Test(networks, players_who_must_keep_apart_pass_each_other) {
  gnep_result *result =
      solve_text("param T = 6; param side[1..2] = [1, -1];"
                 "player walker[i in 1..2] { var x[i, 0..T]; var y[i, 0..T];"
                 "  minimize sum((x[i, t] - x[i, t - 1])^2 + (y[i, t] - y[i, t - 1])^2 for t in 1..T);"
                 "  subject to x[i, 0] == 3 * side[i]; subject to x[i, T] == -3 * side[i];"
                 "  subject to y[i, 0] == 0; subject to y[i, T] == 0; }"
                 "shared apart[t in 1..T - 1]: (x[1, t] - x[2, t])^2 + (y[1, t] - y[2, t])^2 >= 1;");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(hypot(value_named(result, "x[1,3]"), value_named(result, "y[1,3]")), 0.5, 1e-6);
  gnep_result_free(result);
}

/* The first player computes every `heavy`. Were each to repeat that, it would take over 2e9 steps. */
Test(networks, the_first_players_one_off_work_is_not_forecast_for_all) {
  gnep_scratch_write("shared.gnep", "player p[i in 1..500] { var x[i] >= 0;"
                                    "  minimize x[i]^2 + sum(heavy[k] * x[i] for k in 1..100); }"
                                    "let heavy[k in 1..100] = x[k] + sum(mod(j, k) for j in 1..50000);");
  EXPECT_EXIT(GNEPC("shared.gnep", "--check"), 0);
}

/* In a fixed order, the errors of a recursion's elimination grow with every period. */
Test(networks, a_long_recursion_takes_as_few_steps_as_a_short_one) {
  const gnep_run *run = GNEPC("models/scale/fishery.gnep", "--set=T=2000", "--format=json", "--show=h[1,1]");
  EXPECT_EXIT(run, 0);
  cr_expect(gnep_json_number(run->json, NULL, "iterations") <= 10, "%s", run->out);
}

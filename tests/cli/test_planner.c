/* --planner, against closed forms. */
#include "tests/cli/games.h"

static const gnep_run *plan(const char *model, const char *option) {
  return GNEPC_WITH_INPUT(model, "-", option, "--format=json");
}

static double planned(const gnep_run *run, const char *section, const char *key) {
  return gnep_json_number(json_object_get(run->json, "planner"), section, key);
}

static const char *verdict_of(const gnep_run *run, const char *section, const char *key) {
  return gnep_json_text(json_object_get(run->json, "planner"), section, key);
}

/* Cournot gives 49 + 16. The cheaper firm alone makes 9 and earns 81, and the surplus is greatest at 18. */
#define UNEQUAL_FIRMS                                                                                        \
  "param c[1..2] = [2, 5]; param cap = 100; let Q = q[1] + q[2];\n"                                          \
  "player firm[i in 1..2] { var q[i] >= 0; maximize (20 - Q - c[i]) * q[i]; }\n"                             \
  "shared pipe: Q <= cap; let surplus = 20 * Q - Q^2 / 2 - 2 * q[1] - 5 * q[2]; report Q;"

Test(cli_planner, the_sum_of_the_payoffs_or_a_named_welfare) {
  const gnep_run *run = plan(UNEQUAL_FIRMS, "--planner");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[1]"), 7, 1e-7);
  EXPECT_NEAR(planned(run, "variables", "q[1]"), 9, 1e-7);
  EXPECT_NEAR(planned(run, "objectives", "firm[1]"), 81, 1e-6);
  EXPECT_NEAR(planned(run, "multipliers", "q[2].lower"), 3, 1e-6);
  EXPECT_NEAR(planned(run, "welfare", "equilibrium"), 65, 1e-6);
  EXPECT_NEAR(planned(run, "welfare", "relative_loss"), 16.0 / 81, 1e-8);
  cr_assert_str_eq(verdict_of(run, "certificate", "kind"), "proved");
  run = GNEPC_WITH_INPUT(UNEQUAL_FIRMS, "-", "--planner=surplus", "--set=cap=15", "--format=json");
  EXPECT_NEAR(planned(run, "reports", "Q"), 15, 1e-7);
  EXPECT_NEAR(planned(run, "multipliers", "pipe"), 3, 1e-6);
  EXPECT_NEAR(planned(run, "welfare", "loss"), 157.5 - 125.5, 1e-6);
  EXPECT_NEAR(planned(plan(UNEQUAL_FIRMS, "--planner=-Q"), "welfare", "loss"), 11, 1e-6);
}

/* Pigou's roads: drivers all take the one whose time is its load, and the price of anarchy is 4/3. */
Test(cli_planner, it_sees_through_given) {
  const gnep_run *run = plan("player drivers { var x >= 0; var y >= 0; subject to x + y == 1;\n"
                             "  minimize given(x) * x + y; }",
                             "--planner");
  EXPECT_NEAR(planned(run, "variables", "x"), 0.5, 1e-7);
  EXPECT_NEAR(planned(run, "welfare", "planner"), 0.75, 1e-7);
  EXPECT_NEAR(planned(run, "welfare", "relative_loss"), 1.0 / 3, 1e-4);
  cr_assert_str_eq(verdict_of(run, "welfare", "name"), "total cost");
}

#define TWO_FIRMS "player firm[i in 1..2] { var q[i] >= 0; maximize P * q[i] - q[i]^2; }"

/* However the price is set, a cartel has the first-order condition 12 - 4q - 2q = 0. */
Test(cli_planner, prices_follow_their_equations) {
  const char *models[] = {"var P; equation q[1] + q[2] == 12 - P;" TWO_FIRMS,
                          "var P >= 0; equation q[1] + q[2] >= 12 - P perp P;" TWO_FIRMS};
  for (int i = 0; i < 2; i++) {
    const gnep_run *run = plan(models[i], "--planner");
    EXPECT_EXIT(run, 0);
    EXPECT_NEAR(planned(run, "variables", "q[2]"), 2, 1e-6);
    EXPECT_NEAR(planned(run, "variables", "P"), 8, 1e-6);
    EXPECT_NEAR(planned(run, "welfare", "planner"), 24, 1e-6);
  }
}

Test(cli_planner, a_competitive_market_loses_nothing) {
  const gnep_run *run = plan("var p >= 0; equation s >= d perp p;\n"
                             "player buyer { var d >= 0; maximize 10 * d - d^2 / 2 - p * d; }\n"
                             "player seller { var s >= 0; maximize p * s - s^2 / 2; }",
                             "--planner");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(planned(run, "variables", "d"), 5, 1e-6);
  EXPECT_NEAR(planned(run, "welfare", "loss"), 0, 0);
}

Test(cli_planner, an_optimum_on_a_kink) {
  const gnep_run *run = plan("player a { var x; minimize (x - 2)^2; }\n"
                             "player b { var y; minimize y^2 + 5 * abs(x - 1); }",
                             "--planner");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(planned(run, "variables", "x"), 1, 1e-8);
  EXPECT_NEAR(planned(run, "welfare", "loss"), 4, 1e-7);
}

Test(cli_planner, it_makes_the_leaders_choices_too_and_says_so) {
  const char *model = "leader a { var x >= 0; maximize (12 - x - y) * x; }\n"
                      "player b { var y >= 0; maximize (12 - x - y) * y; }";
  EXPECT_NEAR(planned(plan(model, "--planner"), "welfare", "loss"), 36 - 27, 1e-6);
  EXPECT_CONTAINS(GNEPC_WITH_INPUT(model, "-", "--planner")->out, "makes the leaders' choices too");
}

Test(cli_planner, it_has_its_own_verdict) {
  const char *model = "player a { var x >= 0; minimize x; } player b { var y; minimize y^2 - 2 * x; }";
  const gnep_run *run = plan(model, "--planner");
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "equilibrium");
  cr_assert_str_eq(verdict_of(run, NULL, "status"), "unbounded");
  cr_assert(isnan(planned(run, "welfare", "loss")));
}

Test(cli_planner, it_stands_beside_the_equilibrium_in_each_format) {
  gnep_scratch_write("m.gnep", UNEQUAL_FIRMS);
  const gnep_run *run = gnep_run_shell("gnepc m.gnep --planner --digits=3 --report=page.html | tr -s ' '");
  EXPECT_CONTAINS(run->out, "Planner, optimum (proved)");
  EXPECT_CONTAINS(run->out, "total payoff value\nequilibrium 65\nplanner 81\nloss 16\nloss, per cent 19.8\n");
  EXPECT_CONTAINS(run->out, "q[2] 4 0\n");
  EXPECT_CONTAINS(gnep_scratch_read("page.html"), "<td class=\"r\">19.8</td>");
  run = GNEPC("m.gnep", "--planner", "--format=csv");
  EXPECT_NEAR(number_after(run->out, "\nplanner:variable,q[1],"), 9, 1e-7);
  run = gnep_run_shell("gnepc m.gnep --planner --sweep=cap=9,100 --show=Q --format=csv | cut -d, -f11,13");
  EXPECT_CONTAINS(run->out, "welfare:loss,planner:Q\n");
  EXPECT_NEAR(number_after(run->out, "planner:Q\n"), 81 - 72, 1e-6);
}

Test(cli_planner, faults) {
  gnep_scratch_write("m.gnep", UNEQUAL_FIRMS "report rent = multiplier(pipe) * cap;");
  EXPECT_FAULT("did you mean 'surplus'?", "m.gnep", "--planner=surplu");
  EXPECT_FAULT("moves with the variables", "m.gnep", "--planner=cap", "--sweep=cap=1,2");
  EXPECT_FAULT("uses multiplier", "m.gnep", "--planner=rent");
  EXPECT_FAULT("--planner=NAME", "m.gnep", "--planner", "surplus");
  EXPECT_FAULT("cannot be combined", "m.gnep", "--planner", "--starts=3");
}

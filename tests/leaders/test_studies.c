/* What can be done with a game that has leaders, beside solving it. */
#include "tests/report/figure.h"

/* x = 40 + c / 2 up to c = 40, then 100 - c up to c = 55, and then 45. The leader is declared last. */
#define ENTRY                                                                                                \
  "param c = 20; param cap = 1000; param most = 1000; let price = 100 - x - y;\n"                            \
  "player entrant { var y >= 0, <= most; maximize (price - c) * y; }\n"                                      \
  "leader incumbent { var x >= 0; maximize (price - 10) * x; subject to plant: x <= cap; }\n"                \
  "report price, rent = multiplier(incumbent.plant);"
#define RUN(...) GNEPC_WITH_INPUT(ENTRY, "-", "--format=json", __VA_ARGS__)

/* Bard (1988): the best choice is x = 1, and x = 5 is a local optimum. */
#define BARD                                                                                                 \
  "leader top { var x >= 0; minimize (x - 5)^2 + (2 * y + 1)^2; }\n"                                         \
  "player bottom { var y >= 0; minimize (y - 1)^2 - 1.5 * x * y;\n"                                          \
  "  subject to 3 * x - y >= 3; subject to x - 0.5 * y <= 4; subject to x + y <= 7; }"

static const gnep_run *verify(const char *model, const char *variables, const char *format) {
  gnep_run_shell("echo '{\"variables\": {%s}}' >point.json", variables);
  return GNEPC_WITH_INPUT(model, "-", "--verify=point.json", format);
}

Test(leader_studies, the_text_shows_leaders_first_and_warns_of_nothing) {
  const gnep_run *run = GNEPC_WITH_INPUT(ENTRY, "-");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(strstr(run->out, "\nleader "), "\nplayer ");
  cr_expect_str_empty(run->err);
  run = GNEPC("models/environment/pigou.gnep");
  cr_expect_str_empty(run->err);
}

Test(leader_studies, a_search_says_that_the_optimum_may_be_local) {
  const char *model = "leader a { var x >= 0.01; maximize 10 * x / (x + y) - x; }"
                      "player b { var y >= 0; maximize 8 * y / (x + y) - y; }";
  EXPECT_CONTAINS(GNEPC_WITH_INPUT(model, "-")->out, "a leader's optimum may be local");
  const gnep_run *run = GNEPC_WITH_INPUT(model, "-", "--certify=proof");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->out, "unproved");
}

/* The profit along the reply is (50 - x / 2) x. */
Test(leader_studies, a_leaders_constraint_and_bound_have_prices) {
  EXPECT_NEAR(gnep_json_number(RUN("--set=cap=30")->json, "reports", "rent"), 20, 1e-8);
  const gnep_run *run =
      GNEPC_WITH_INPUT("leader a { var x <= 1; maximize 3 * y; } player b { var y; minimize (y - 2 * x)^2; }",
                       "-", "--format=csv");
  EXPECT_CONTAINS(run->out, "x.upper,6");
}

Test(leader_studies, a_refutation_shows_the_better_choice_and_the_reply) {
  const gnep_run *run = verify(BARD, "\"x\": 5, \"y\": 2", "--format=json");
  EXPECT_EXIT(run, 1);
  cr_expect_str_eq(gnep_json_text(run->json, NULL, "status"), "local-equilibrium");
  const json_t *certificate = json_object_get(run->json, "certificate");
  EXPECT_NEAR(gnep_json_number(certificate, NULL, "gain"), 8, 1e-8);
  EXPECT_NEAR(gnep_json_number(certificate, "deviation", "x"), 1, 1e-8);
  EXPECT_NEAR(gnep_json_number(certificate, "reply", "y"), 0, 1e-8);
  EXPECT_CONTAINS(verify(BARD, "\"x\": 5, \"y\": 2", "--format=text")->out,
                  "reply by moving\n  y from 2 to 0\n");
  EXPECT_EXIT(verify(BARD, "\"x\": 1, \"y\": 0", "--format=text"), 0);
}

Test(leader_studies, each_kind_of_wrong_point_is_told_apart) {
  const char *text = "--format=text";
  EXPECT_CONTAINS(verify(ENTRY, "\"x\": 40, \"y\": 20", text)->out, "Leader incumbent gains 50 ");
  EXPECT_CONTAINS(verify(ENTRY, "\"x\": 50, \"y\": 10", text)->out, "Player entrant gains 25 ");
  EXPECT_CONTAINS(verify(ENTRY, "\"x\": 1001, \"y\": 0", text)->out,
                  "breaks the constraint incumbent.plant by 1.");
  EXPECT_CONTAINS(verify(ENTRY, "\"x\": -2, \"y\": 41", text)->out, "breaks the bound x.lower by 2.");
  EXPECT_CONTAINS(verify("leader a { var x >= 0; maximize (100 - x - y) * x; }"
                         "player b { var y >= 0; maximize (100 - x - y) * y - (if y > 0 then 55 else 0); }",
                         "\"x\": 86, \"y\": 0", text)
                      ->out,
                  "not-equilibrium");
  EXPECT_EXIT(verify(ENTRY, "\"x\": 50.05, \"y\": 14.975", text), 1);
}

Test(leader_studies, a_point_without_multipliers_gets_the_leaders_best) {
  const gnep_run *run = verify("leader g { var offer >= 0, <= 100; maximize multiplier(balance) * own; }"
                               "player operator { var own >= 0; var cheap >= 0, <= 80; var dear >= 0;"
                               "  minimize 50 * cheap + 1000 * dear; subject to own <= offer; }"
                               "shared balance: 100 == own + cheap + dear;",
                               "\"offer\": 20, \"own\": 20, \"cheap\": 80, \"dear\": 0", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "balance"), 1000, 1e-6);
}

Test(leader_studies, a_sweep_passes_through_every_regime) {
  const gnep_run *run = RUN("--sweep=c=20,45,70");
  EXPECT_EXIT(run, 0);
  const double expected[] = {50, 55, 45};
  for (size_t k = 0; k < 3; k++)
    EXPECT_NEAR(gnep_json_number(json_array_get(run->lines, k), "variables", "x"), expected[k], 1e-8);
}

static double derivative(const gnep_run *run, const char *param, const char *section, const char *name) {
  EXPECT_EXIT(run, 0);
  return gnep_json_number(json_object_get(json_object_get(run->json, "sensitivity"), param), section, name);
}

Test(leader_studies, sensitivities_include_the_leaders_response) {
  const gnep_run *run = RUN("--sensitivity=c");
  EXPECT_NEAR(derivative(run, "c", "variables", "x"), 0.5, 1e-8);
  EXPECT_NEAR(derivative(run, "c", "variables", "y"), -0.75, 1e-8);
  EXPECT_NEAR(derivative(run, "c", "objectives", "incumbent"), 25, 1e-7);
  EXPECT_NEAR(derivative(RUN("--sensitivity=c", "--set=c=45"), "c", "variables", "x"), -1, 1e-8);
  EXPECT_NEAR(derivative(RUN("--sensitivity=cap", "--set=cap=30"), "cap", "reports", "rent"), -1, 1e-8);
  EXPECT_NEAR(derivative(RUN("--sensitivity=most", "--set=most=4"), "most", "variables", "x"), -0.5, 1e-8);
  run = GNEPC("models/industry/forward-contracts.gnep", "--format=json", "--sensitivity=cost");
  EXPECT_NEAR(derivative(run, "cost", "variables", "forward[1]"), -0.2, 1e-8);
}

Test(leader_studies, many_starts_find_ties_and_continua) {
  const gnep_run *run = GNEPC_WITH_INPUT("leader a { var x >= -3, <= 3; minimize (y^2 - 1)^2; }"
                                         "player b { var y; minimize (y - x)^2; }",
                                         "-", "--starts=12");
  EXPECT_CONTAINS(run->out, "found 2 isolated equilibria");
  run = GNEPC_WITH_INPUT(
      "leader a { var x >= 0, <= 9; minimize y; } player b { var y >= 0; minimize (y + x - 2)^2; }", "-",
      "--starts=8");
  EXPECT_CONTAINS(run->out, "found 1 continuum");
}

Test(leader_studies, a_named_method_solves_the_followers_or_refuses) {
  const gnep_run *run = RUN("--method=gauss-seidel");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 50, 1e-8);
  run = GNEPC_WITH_INPUT(
      "var p; equation q == 100 - p perp p; player firm { var q; maximize (p - t) * q - q^2; }"
      "leader state { var t; maximize t * q; }",
      "-", "--method=gauss-seidel");
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, "does not accept the followers' game: ");
}

Test(leader_studies, a_search_that_is_cut_short_claims_nothing) {
  const gnep_run *run = RUN("--max-iter=2");
  EXPECT_EXIT(run, 1);
  cr_expect_str_eq(gnep_json_text(run->json, NULL, "status"), "limit");
}

Test(leader_studies, the_conditions_are_the_leaders_problem_and_the_followers) {
  const gnep_run *run = GNEPC_WITH_INPUT(ENTRY, "-", "--emit=kkt");
  EXPECT_CONTAINS(run->out, "leader incumbent\n  minimises ");
  EXPECT_CONTAINS(run->out, "dL/d(y) = ");
  EXPECT_LACKS(run->out, "dL/d(x)");
}

static double profit_along_the_reply(double x) {
  return (90 - x - fmax(0, (80 - x) / 2)) * x;
}

Test(leader_studies, the_report_plots_the_payoff_with_the_followers_responding) {
  gnep_scratch_write("entry.gnep", ENTRY);
  figure plot = find_figure(PAGE(0, "entry.gnep"), "Leader incumbent maximises, as the followers respond");
  expect_graph(read_ink(plot, "line s0"), profit_along_the_reply, 100, 5);
  expect_only_mark(plot, "dot equilibrium", 50, 1250);
  gnep_scratch_write("bard.gnep", BARD);
  plot = find_figure(PAGE(0, "bard.gnep"), "Leader top minimises, as the followers respond");
  EXPECT_NEAR(read_ink(plot, "area infeasible")->greatest.x, 1, 0.01);
}

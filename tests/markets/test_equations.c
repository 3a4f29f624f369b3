/* Variables that nobody chooses, reports with formulas, and the functions that came with them. */
#include "tests/support/command.h"
#include "tests/support/game.h"

#include <stdio.h>

#define COURNOT                                                                                              \
  "param c[1..2] = [10, 25]; param a = 100; var P; equation demand: q[1] + q[2] == a - P;"                   \
  "player firm[i in 1..2] { var q[i] >= 0; maximize (P - c[i]) * q[i]; }"
#define PERMITS                                                                                              \
  "param cap = 30; var price >= 0; equation permits: q[1] + q[2] <= cap perp price;"                         \
  "player firm[i in 1..2] { var q[i] >= 0; maximize (100 - q[1] - q[2] - 10 * i - price) * q[i]; }"
#define STATE                                                                                                \
  "param T = 30; var x[0..T]; equation x[0] == 10; equation motion[t in 0..T - 1]: x[t + 1] == 2 * x[t] + "  \
  "u[t];"                                                                                                    \
  "player p { var u[0..T - 1]; minimize sum(x[t + 1]^2 + u[t]^2 for t in 0..T - 1); }"

#define RUN(model, ...) GNEPC_WITH_INPUT(model, "-", "--format=json", "--threads=1", __VA_ARGS__)
#define SOLVE(model) RUN(model, "--seed=1")

static double variable(const gnep_run *run, const char *name) {
  return gnep_json_number(run->json, "variables", name);
}

static double reported(const gnep_run *run, const char *name) {
  return gnep_json_number(run->json, "reports", name);
}

static void expect_verdict(const gnep_run *run, const char *status, const char *kind) {
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), status, "%s%s", run->out, run->err);
  if (kind)
    cr_assert_str_eq(gnep_json_text(run->json, "certificate", "kind"), kind);
}

Test(equations, a_price_is_anticipated_unless_it_is_given) {
  const gnep_run *run = SOLVE(COURNOT);
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(variable(run, "q[1]"), 35, 1e-9);
  EXPECT_NEAR(variable(run, "P"), 45, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, "slacks", "demand"), 0, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "firm[2].demand"), 20, 1e-9);
  run = SOLVE("var P; equation q == 100 - P; player p { var q >= 0; maximize given(P) * q - q^2 / 2; }");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(variable(run, "q"), 50, 1e-9);
}

Test(equations, a_player_gets_an_adjoint_only_on_the_way_to_their_payoff) {
  gnep_model *model = compile_text("param N = 300; var P[1..N]; var total; var idle;"
                                   "equation demand[i in 1..N]: q[i] == 100 - P[i];"
                                   "equation total == sum(P[i] for i in 1..N); equation idle == 3;"
                                   "player firm[i in 1..N] { var q[i]; maximize P[i] * q[i] + idle; }");
  const gnep_layout *layout = gnep_model_layout(model);
  cr_expect_eq(gnep_layout_count(layout, GNEP_MULTIPLIERS), 300);
  cr_expect_geq(gnep_layout_find(layout, GNEP_MULTIPLIERS, "firm[7].demand[7]"), 0);
  cr_expect_lt(gnep_layout_find(layout, GNEP_MULTIPLIERS, "firm[7].demand[8]"), 0);
  int total = gnep_layout_find(layout, GNEP_VARIABLES, "total");
  cr_expect_eq(gnep_layout_owner(layout, GNEP_VARIABLES, total), -1);
  cr_expect_eq(gnep_layout_property(layout, GNEP_VARIABLES, total, GNEP_PROPERTY_ANTICIPATED), 1);
  gnep_model_free(model);
}

/* The Riccati equation v = 1 + 4 v / (1 + v) gives the feedback -2 v / (1 + v). */
Test(equations, an_unstable_state_is_solved_proved_and_refuted_over_any_horizon) {
  double v = 2 + sqrt(5);
  const gnep_run *run = RUN(STATE, "--set=T=2000");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(variable(run, "u[0]"), -20 * v / (1 + v), 1e-9);
  gnep_scratch_write("deadbeat.json", run->out);
  EXPECT_EXIT(gnep_run_shell("python3 -c \"import json; p = json.load(open('deadbeat.json'))['variables'];"
                             "p = {**dict.fromkeys(p, 0), 'x[0]': 10, 'u[0]': -20};"
                             "json.dump({'variables': p}, open('deadbeat.json', 'w'))\""),
              0);
  run = RUN(STATE, "--set=T=2000", "--verify=deadbeat.json");
  expect_verdict(run, "not-equilibrium", NULL);
  EXPECT_NEAR(gnep_json_number(run->json, "certificate", "gain"), 400 - 100 * (v - 1), 1e-6);
}

/* With y^3 + y = x, the payoff is the two-peaked one in y. Its peaks are the roots of 4 y^3 - 4 y = 0.5. */
Test(equations, a_far_deviation_is_found_through_an_implicit_equation) {
  const char *model = "var y, start -1; equation y^3 + y == x;"
                      "player p { var x, start -2; maximize y / 2 - (y^2 - 1)^2; }";
  const gnep_run *run = RUN(model, "--method=projected-newton");
  expect_verdict(run, "local-equilibrium", NULL);
  run = SOLVE(model);
  expect_verdict(run, "equilibrium", NULL);
  double y = variable(run, "y");
  cr_expect_gt(y, 1);
  EXPECT_NEAR(4 * y * y * y - 4 * y, 0.5, 1e-8);
}

Test(equations, a_player_cannot_pick_another_root) {
  const gnep_run *run =
      SOLVE("var y, start 2; equation y^2 == x; player p { var x >= 1, <= 9, start 4; minimize y; }");
  expect_verdict(run, "equilibrium", NULL);
  EXPECT_NEAR(variable(run, "y"), 1, 1e-9);
}

/* The far peak, at x = 3, needs y = -2. */
Test(equations, a_choice_that_pushes_a_variable_out_of_bounds_is_not_open) {
  const char *model =
      "param floor = -0.5; var y >= floor; equation y == 1 - x;"
      "player p { var x >= -1, <= 4; maximize exp(-4 * (y - 1)^2) + 2 * exp(-4 * (y + 2)^2); }";
  const gnep_run *run = SOLVE(model);
  expect_verdict(run, "equilibrium", NULL);
  EXPECT_NEAR(variable(run, "x"), 0, 1e-6);
  EXPECT_NEAR(variable(RUN(model, "--set=floor=-9"), "x"), 3, 1e-6);
  run = SOLVE("var P >= 60; equation q == 100 - P; player p { var q >= 0; maximize P * q; }");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "push P against a bound");
}

Test(equations, a_shared_constraint_binds_whoever_moves_the_variable) {
  const gnep_run *run = SOLVE(COURNOT "shared floor: P >= 60;");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(variable(run, "q[1]"), 27.5, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "floor"), 22.5, 1e-9);
  run = RUN(COURNOT "shared floor: P >= 60;", "--equilibrium=general");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "firm[1].floor"), 50 - variable(run, "q[1]"), 1e-7);
}

Test(equations, that_are_singular_at_the_solution_are_named_with_their_place) {
  static const char *const models[] = {
      ("var a; var b; equation a + b == x;\nequation twice: 2 * a + 2 * b == 2 * x; player p { var x; "
       "minimize (a + b - 1)^2; }"),
      "param k = 0; var y;\nequation k * y == x - 1; player p { var x; minimize (x - 3)^2 + y^2; }",
      "var y, start 1;\nequation y^3 == x - 1; player p { var x; minimize (x - 1)^2; }"};
  for (size_t m = 0; m < sizeof models / sizeof *models; m++) {
    const gnep_run *run = SOLVE(models[m]);
    expect_verdict(run, "undefined", "none");
    EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "is singular");
    EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), m ? "(<stdin>:2:" : "(<stdin>:");
  }
}

Test(equations, a_market_clears_or_is_named) {
  const gnep_run *run = SOLVE(PERMITS);
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(variable(run, "price"), 40, 1e-9);
  run = RUN(PERMITS, "--set=cap=inf");
  EXPECT_NEAR(variable(run, "price"), 0, 0);
  EXPECT_NEAR(variable(run, "q[1]"), 100.0 / 3, 1e-9);
  run = RUN(PERMITS, "--set=cap=-1");
  expect_verdict(run, "infeasible", "none");
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "permits");
  run = SOLVE("var p >= 1, <= 4; equation clearing: 2 * p == 20 - p perp p;");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(gnep_json_number(run->json, "slacks", "clearing"), -8, 1e-12);
}

Test(equations, an_economy_with_no_numeraire_gets_a_note) {
  const char *economy =
      "param top = inf; param bottom = 0; var p[g in 1..2] >= (if g == 1 then bottom else 0),"
      "<= (if g == 1 then top else inf), start 1;"
      "equation market[g in 1..2]: g == (p[1] + 2 * p[2]) / 2 / p[g] perp p[g];";
  const gnep_run *run = SOLVE(economy);
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "advice"), "numeraire");
  run = RUN(economy, "--set=top=1", "--set=bottom=1");
  EXPECT_NEAR(variable(run, "p[2]"), 0.5, 1e-9);
  cr_expect_null(json_object_get(run->json, "advice"));
}

Test(equations, every_method_solves_them_or_names_one_that_does) {
  int solved = 0;
  for (int game = 0; game < 2; game++)
    for (int m = 0; m < gnep_method_count(); m++) {
      gnep_model *model = compile_text(game ? PERMITS : COURNOT);
      gnep_options *options = options_for(gnep_method_about(m, GNEP_ABOUT_NAME), NULL);
      gnep_result *result = NULL;
      if (gnep_solve(model, options, &result) == GNEP_ERROR_METHOD) {
        EXPECT_CONTAINS(gnep_model_error(model), "Use newton or auto");
      } else {
        EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
        EXPECT_CLOSE(value_named(result, "q[1]"), game ? 20 : 35, 1e-6);
        solved++;
      }
      gnep_result_free(result);
      gnep_options_free(options);
      gnep_model_free(model);
    }
  cr_expect_geq(solved, 24);
}

Test(equations, a_point_to_verify_may_leave_them_out_but_not_break_them) {
  gnep_scratch_write("deal.json", "{\"variables\": {\"q[1]\": 28, \"q[2]\": 14}}");
  const gnep_run *run = RUN(COURNOT, "--verify=deal.json");
  expect_verdict(run, "not-equilibrium", NULL);
  EXPECT_NEAR(gnep_json_number(run->json, "certificate", "gain"), 100, 1e-7);
  gnep_scratch_write("true.json", "{\"variables\": {\"q[1]\": 35, \"q[2]\": 20, \"P\": 45}}");
  expect_verdict(RUN(COURNOT, "--verify=true.json"), "equilibrium", "proved");
  gnep_scratch_write("off.json", "{\"variables\": {\"q[1]\": 35, \"q[2]\": 20, \"P\": 50}}");
  run = RUN(COURNOT, "--verify=off.json");
  expect_verdict(run, "not-equilibrium", NULL);
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "demand");
  gnep_scratch_write("dear.json", "{\"variables\": {\"q[1]\": 10, \"q[2]\": 0, \"price\": 70}}");
  run = RUN(PERMITS, "--verify=dear.json");
  expect_verdict(run, "not-equilibrium", NULL);
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "permits");
}

Test(equations, take_part_in_studies) {
  const gnep_run *run = GNEPC_WITH_INPUT(COURNOT, "-", "--sweep=a=70:100:2", "--show=P", "--format=csv");
  EXPECT_CONTAINS(run->out, ",70,equilibrium,proved,");
  EXPECT_CONTAINS(run->out, ",35,");
  run = RUN("var x >= 0, <= 3; equation (x - 1) * (x - 2) == 0 perp x;", "--starts=30");
  cr_expect_eq(json_array_size(json_object_get(run->json, "equilibria")), 3, "%s", run->out);
  run = GNEPC_WITH_INPUT(COURNOT, "-", "--emit=kkt");
  EXPECT_CONTAINS(run->out, "dL/d(P) = λ(firm[1].demand) - q[1] = 0");
  EXPECT_CONTAINS(run->out, "demand: q[1] + q[2] + P - 100 = 0");
  EXPECT_EXIT(GNEPC_WITH_INPUT(COURNOT, "-", "--report=page.html"), 0);
  EXPECT_CONTAINS(gnep_scratch_read("page.html"), "Best responses");
  EXPECT_CONTAINS(gnep_scratch_read("page.html"), "Player firm[2] maximises");
}

Test(equations, are_solved_again_for_a_host) {
  gnep_model *model = compile_text(COURNOT);
  double solved[3];
  double profit = 0;
  cr_assert_eq(gnep_solve_equations(model, (const double[]){28, 14, 0}, solved), GNEP_OK);
  EXPECT_CLOSE(solved[2], 58, 1e-12);
  cr_assert_eq(gnep_evaluate_deviation(model, 0, solved, (const double[]){38, 0, 0}, &profit), GNEP_OK);
  EXPECT_CLOSE(profit, 38 * 38, 1e-12);
  cr_assert_eq(gnep_best_response(model, 0, solved, solved), GNEP_OK);
  EXPECT_CLOSE(solved[0], 38, 1e-8);
  gnep_model_free(model);
}

Test(equations, the_new_words_are_still_names) {
  const gnep_run *run = SOLVE("param equation = 2; set multiplier = 1..2; let objective(perp) = perp^2;"
                              "let logsumexp = equation * perp; let normcdf(x) = x + 1;"
                              "player equation { var perp >= 0, start equation;"
                              "  minimize objective(perp - normcdf(card(multiplier)));"
                              "  subject to equation: perp <= equation; }"
                              "shared perp: perp >= 0; report logsumexp, equation, perp;");
  expect_verdict(run, "equilibrium", "proved");
  EXPECT_NEAR(reported(run, "logsumexp"), 4, 1e-9);
}

/* With cap = 10 the quantities are 6 and 4, and the pipeline's price 17 - 1.5 cap. */
Test(reports, use_multipliers_and_objectives_and_have_derivatives) {
  const char *model =
      "param cap = 10; let Q = q[1] + q[2]; let toll = multiplier(pipeline);"
      "player firm[i in 1..2] { var q[i]; maximize (20 - Q - 2 * i) * q[i];"
      "  subject to band: 0 <= q[i] <= 9; }"
      "player idle { var y; minimize (y - 5)^2; subject to range: 0 <= y <= 2; }"
      "shared pipeline: Q <= cap;"
      "report rent = toll * cap, Q, net[i in 1..2] = objective(firm[i]) - multiplier(firm[i].pipeline) * "
      "q[i],"
      "  pull = multiplier(idle.range.upper) - multiplier(firm[1].band.lower), loss = objective(idle);";
  const gnep_run *run = RUN(model, "--sensitivity=cap");
  EXPECT_NEAR(reported(run, "rent"), 20, 1e-8);
  EXPECT_NEAR(reported(run, "net[1]"), 36, 1e-8);
  EXPECT_NEAR(reported(run, "pull"), 6, 1e-8);
  EXPECT_NEAR(reported(run, "loss"), 9, 1e-8);
  const json_t *by_cap = json_object_get(json_object_get(run->json, "sensitivity"), "cap");
  EXPECT_NEAR(gnep_json_number(by_cap, "reports", "rent"), 17 - 3 * 10, 1e-8);
  EXPECT_NEAR(gnep_json_number(by_cap, "reports", "net[1]"), 6, 1e-8);
  run = RUN(model, "--equilibrium=general");
  EXPECT_CONTAINS(run->err, "pipeline has no common multiplier");
  cr_expect(json_is_null(json_object_get(json_object_get(run->json, "reports"), "rent")));
}

static void expect_function(const char *call, double x, double value, double slope, double bend) {
  char text[200];
  (void)snprintf(text, sizeof text, "player p { var x; minimize %s; }", call);
  gnep_model *model = compile_text(text);
  double found[3] = {0};
  const double expected[] = {value, slope, bend};
  gnep_evaluate(model, GNEP_PLAYERS, &x, found);
  gnep_evaluate_derivatives(model, 0, &x, found + 1, found + 2);
  for (int k = 0; k < 3; k++)
    cr_expect(fabs(found[k] - expected[k]) <= 1e-11 * fabs(expected[k]), "%s at %g, order %d: %.17g", call, x,
              k, found[k]);
  gnep_model_free(model);
}

Test(functions, keep_their_digits_far_out) {
  expect_function("logsumexp(x, 1000)", 1000, 1000 + M_LN2, 0.5, 0.25);
  expect_function("logsumexp(if k == 1 then x else -2000 for k in 1..4)", -2000, log(4) - 2000, 0.25,
                  3.0 / 16);
  expect_function("logsumexp(x, 0, -inf)", -50, exp(-50), exp(-50), exp(-50));
  double density = exp(-200) / sqrt(2 * M_PI);
  double mills = 0; /* Laplace's continued fraction */
  for (int k = 40; k > 0; k--)
    mills = k / (20 + mills);
  expect_function("normcdf(x)", -20, density / (20 + mills), density, 20 * density);
  expect_function("normpdf(x)", 20, density, -20 * density, 399 * density);
  const gnep_run *run = SOLVE(
      "player p { var x[1..30]; minimize logsumexp(x[k] * k for k in 1..30) + sum(x[k]^2 for k in 1..30); }");
  expect_verdict(run, "equilibrium", "proved");
}

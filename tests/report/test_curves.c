/* Payoffs, residuals, sweeps and bars, against closed forms. The Cournot game is that of games.h. */
#include "tests/report/figure.h"

static double harker_cost(double x) {
  return x * x + 8.0 / 3 * x * 9 - 34 * x;
}

Test(report_curves, a_payoff_is_drawn_with_the_stretch_that_breaks_a_constraint) {
  const char *page = PAGE(0, HARKER);
  figure one = find_figure(page, "Player one minimises");
  expect_graph(read_ink(one, "line s0"), harker_cost, 100, 0.05);
  expect_only_mark(one, "dot equilibrium", 5, -25);
  const drawing *shade = read_ink(one, "area infeasible");
  EXPECT_NEAR(shade->least.x, 6, 0.01);
  EXPECT_NEAR(shade->greatest.x, 10, 0.01);
  cr_assert_eq(read_ink(find_figure(page, "Player two minimises"), "area infeasible")->count, 0);
}

Test(report_curves, a_rivals_constraint_forbids_nothing) {
  gnep_scratch_write("own.gnep", "player one { var x >= 0, <= 4; maximize -(x - 1)^2; }\n"
                                 "player two { var y >= 0, <= 4; maximize y; subject to x + y <= 3; }");
  const char *page = PAGE(0, "own.gnep");
  cr_assert_eq(read_ink(find_figure(page, "Player one maximises"), "area infeasible")->count, 0);
  EXPECT_NEAR(read_ink(find_figure(page, "Player two maximises"), "area infeasible")->least.x, 2, 0.01);
}

Test(report_curves, the_refuting_deviation_is_marked) {
  const char *page = PAGE(1, EDGE("false-minimum"), "--method=newton");
  figure one = find_figure(page, "Player one minimises");
  expect_only_mark(one, "cross failed", 0, 0);
  expect_only_mark(one, "diamond deviation", 2, -4);
  expect_only_mark(find_figure(page, PLANE), "diamond deviation", 2, 0);
  cr_assert_eq(read_ink(find_figure(page, "Player two minimises"), "diamond deviation")->count, 0);
}

Test(report_curves, the_refuting_player_is_among_those_drawn) {
  gnep_scratch_write("many.gnep", "player p[i in 1..40] { var x[i] >= -1, <= 2;\n"
                                  "  minimize (if i == 33 then -1 else 1) * x[i]^2; }");
  const char *page = PAGE(1, "many.gnep", "--method=newton");
  expect_only_mark(find_figure(page, "Player p[33] minimises"), "diamond deviation", 2, -4);
  EXPECT_CONTAINS(page, "12 of 40 players");
}

/* The firm supplies q = p, so p = 10 - q is 5, and stays 5 as it deviates. */
static double price_takers_profit(double q) {
  return 5 * q - q * q / 2;
}

Test(report_curves, what_is_given_stays_fixed_in_a_deviation) {
  gnep_scratch_write("taker.gnep", "player firm { var q >= 0; maximize given(10 - q) * q - q^2 / 2; }");
  expect_graph(read_ink(find_figure(PAGE(0, "taker.gnep"), "Player firm maximises"), "line s0"),
               price_takers_profit, 100, 0.03);
  EXPECT_LACKS(PAGE(0, HARKER), "second order");
}

Test(report_curves, residuals_are_those_of_the_trace_and_stages_are_told_apart) {
  const gnep_run *run = GNEPC(HARKER, "--method=interior-point", "--trace", "--report=page.html");
  const char *page = page_after(run, 0), *line = strchr(run->err, '\n');
  figure plot = find_figure(page, "Residual by iteration");
  const drawing *spots = read_ink(plot, "spot s0");
  int count = spots->count;
  cr_assert_gt(count, 3);
  for (int i = 0; i < count; i++, line = strchr(line + 1, '\n')) {
    char *rest;
    EXPECT_NEAR(spots->at[i].x, strtod(line, &rest), 0.02);
    EXPECT_NEAR(spots->at[i].y, log10(strtod(rest, NULL)), 0.03);
  }
  cr_assert_eq(count + read_ink(plot, "spot s1")->count, count_lines(run->err) - 1);
  EXPECT_NEAR(read_ink(plot, "line guide")->at->y, -8, 0.03);
  EXPECT_NEAR(read_ink(plot, "line merit")->at->x, count - 1, 0.02);
  EXPECT_CONTAINS(plot.end, "</svg>interior-point</li>");
  EXPECT_CONTAINS(plot.end, "</svg>polish</li>");
}

Test(report_curves, a_long_solve_is_thinned_but_keeps_its_end) {
  gnep_scratch_write("slow.gnep", "player one { var x start 1; minimize (x - 0.999 * y)^2; }\n"
                                  "player two { var y start 1; minimize (y - x)^2; }");
  const gnep_run *run =
      GNEPC("slow.gnep", "--method=jacobi", "--max-iter=5000", "--format=json", "--report=page.html");
  figure plot = find_figure(page_after(run, 1), "Residual by iteration");
  EXPECT_NEAR(gnep_json_number(run->json, NULL, "iterations"), 5000, 0);
  const drawing *line = read_ink(plot, "line s0");
  cr_assert(line->count > 100 && line->count <= 1000);
  EXPECT_NEAR(line->least.x, 0, 10);
  EXPECT_NEAR(line->greatest.x, 5000, 10);
}

static double quantity(double cap) {
  return fmin(3, cap / 2);
}

static double price_of_capacity(double cap) {
  return fmax(0, 9 - 1.5 * cap);
}

static double quantity_when_a_is_7(double cap) {
  return fmin(2, cap / 2);
}

Test(report_curves, a_sweep_has_a_curve_for_each_item_and_marks_its_failures) {
  write_cournot();
  const char *page = PAGE(1, "game.gnep", "--sweep", "cap=-1:9:6");
  figure q = find_figure(page, "q");
  expect_graph(read_ink(q, "line s0"), quantity, 5, 0.01);
  expect_graph(read_ink(q, "line s1"), quantity, 5, 0.01);
  expect_graph(read_ink(find_figure(page, "price of capacity"), "line s0"), price_of_capacity, 5, 0.02);
  EXPECT_NEAR(read_ink(q, "line s0")->least.x, 1, 0.01);
  EXPECT_NEAR(read_ink(q, "cross failed")->at->x, -1, 0.01);
  EXPECT_CONTAINS(page, "Case 1: ");
}

Test(report_curves, a_second_sweep_gives_a_curve_for_each_of_its_values) {
  write_cournot();
  figure q = find_figure(PAGE(0, "game.gnep", "--sweep", "a=7:10:2", "--sweep", "cap=1:9:9"), "q[1]");
  expect_graph(read_ink(q, "line s0"), quantity_when_a_is_7, 9, 0.01);
  expect_graph(read_ink(q, "line s1"), quantity, 9, 0.01);
  EXPECT_CONTAINS(q.end, "</svg>a = 7</li>");
}

Test(report_curves, a_long_sweep_keeps_both_ends_in_a_small_page) {
  write_cournot();
  const char *page = PAGE(0, "game.gnep", "--sweep", "cap=1:9:20002", "--certify=off", "--output=all.csv");
  const drawing *line = read_ink(find_figure(page, "q"), "line s0");
  expect_graph(line, quantity, 100, 0.01);
  EXPECT_NEAR(line->greatest.x - line->least.x, 8, 0.03);
  cr_assert_lt(strlen(page), 100000);
}

static void expect_bars(figure chart, const double *lengths, int count) {
  const drawing *corners = read_ink(chart, "area s0");
  cr_assert_eq(corners->count, 4 * count);
  for (int i = 0; i < count; i++)
    EXPECT_NEAR(corners->at[4 * i].x + corners->at[4 * i + 1].x, lengths[i], 0.4 * chart.x.unit);
}

Test(report_curves, scenarios_and_sensitivities_are_bars) {
  write_cournot();
  gnep_scratch_write("cases.csv", "scenario,cap\ntight,2\nloose,9\n");
  expect_bars(find_figure(PAGE(0, "game.gnep", "--scenarios=cases.csv"), "price"), (double[]){8, 4}, 2);
  const char *page = PAGE(0, "game.gnep", "--set", "cap=100", "--sensitivity=c[1]");
  expect_bars(find_figure(page, "d(variable)/d(c[1])"), (double[]){-2.0 / 3, 1.0 / 3}, 2);
}

Test(report_curves, methods_stand_side_by_side) {
  const gnep_run *run =
      GNEPC(HARKER, "--compare=interior-point,jacobi", "--format=json", "--report=page.html");
  const char *page = page_after(run, 0);
  const char *titles[] = {"interior-point: equilibrium", "jacobi: equilibrium"};
  double iterations[2];
  for (int i = 0; i < 2; i++) {
    iterations[i] =
        gnep_json_number(json_array_get(json_object_get(run->json, "methods"), i), NULL, "iterations");
    EXPECT_NEAR(read_ink(find_figure(page, titles[i]), "line s0")->greatest.x, iterations[i], 0.5);
  }
  expect_bars(find_figure(page, "Iterations"), iterations, 2);
  expect_bars(find_figure(PAGE(0, DUOPOLY, "--compare=auto", "--starts=5"), "Starts solved, per cent"),
              (double[]){100}, 1);
}

static double the_percentile(double percent) {
  return percent / 100;
}

Test(report_curves, a_large_game_gives_a_small_page) {
  gnep_scratch_write("large.gnep", "player p[i in 1..100000] { var x[i];\n"
                                   "  minimize (x[i] - mod(7 * i, 100000) / 100000)^2; }");
  const char *page = PAGE(0, "large.gnep", "--show=x", "--output=/dev/null");
  expect_graph(read_ink(find_figure(page, "decision x (100000 values)"), "line s0"), the_percentile, 100,
               0.005);
  EXPECT_CONTAINS(page, "The first 200 of 100000 rows");
  cr_assert_lt(strlen(page), 60000);
}

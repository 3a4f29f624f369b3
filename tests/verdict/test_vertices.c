/* Fixed costs and economies of scale under linear constraints, against enumeration. */
#include "runtime/base/numeric.h"
#include "tests/support/verdict.h"

#include <stdio.h>

static void expect_cost(const char *text, double cost) {
  gnep_result *result = solve_text(text);
  double found = gnep_result_values(result, GNEP_PLAYERS)[0];
  cr_expect(gnep_result_status(result) == GNEP_EQUILIBRIUM && fabs(found - cost) <= 1e-7 * fabs(cost),
            "%s\n%s at %.9g, not %.9g", text, gnep_status_name(gnep_result_status(result)), found, cost);
  gnep_result_free(result);
}

/* Rounding in the bound that the equality implies must not hide the jump at 0. */
Test(vertices, one_of_two_plants_with_fixed_costs_is_shut) {
  static const char plants[] = "player o { var x >= 0; var y >= 0; subject to x + y == 30;"
                               " minimize (if x > 0 then 180 else 0) + (if y > 0 then 100 else 0) + x + y; }";
  expect_proof(plants, "y", 30);
  for (int ulps = -2; ulps <= 2; ulps++)
    expect_verdict(plants, (double[]){15 + ldexp(ulps, -49), 15}, GNEP_LOCAL_EQUILIBRIUM, "gains 180");
}

/* Twelve periods, whose least cost by Wagner and Whitin's recursion is 864. */
Test(vertices, lot_sizes_under_setup_costs_are_found) {
  expect_cost("param d[1..12] = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56];"
              "param s[1..12] = [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114];"
              "player f { var x[1..12] >= 0; var I[1..12] >= 0;"
              " minimize sum((if x[t] > 0 then s[t] else 0) + I[t] for t in 1..12);"
              " subject to [t in 1..12]: I[t] == (if t > 1 then I[t - 1] else 0) + x[t] - d[t]; }",
              864);
}

/* Each order covers whole periods, so the least cost from period t on follows from the later ones. */
Test(vertices, lot_sizes_under_economies_of_scale_match_a_recursion) {
  enum { PERIODS = 5, GAMES = 6 };
  gnep_random random = gnep_random_stream(7, 0);
  for (int game = 0; game < GAMES; game++) {
    double d[PERIODS];
    double least[PERIODS + 1] = {0};
    for (int t = PERIODS - 1; t >= 0; t--) {
      d[t] = round(gnep_uniform(&random, 20, 100));
      least[t] = INFINITY;
      double order = 0;
      double holding = 0;
      for (int last = t; last < PERIODS; last++) {
        order += d[last];
        holding += (last - t) * d[last];
        least[t] = fmin(least[t], 30 * sqrt(order) + holding + least[last + 1]);
      }
    }
    char text[400];
    snprintf(text, sizeof text,
             "param d[1..5] = [%g, %g, %g, %g, %g]; player o { var x[1..5] >= 0; var I[1..5] >= 0;"
             " minimize sum(30 * sqrt(x[t]) + I[t] for t in 1..5);"
             " subject to [t in 1..5]: I[t] == (if t > 1 then I[t - 1] else 0) + x[t] - d[t]; }",
             d[0], d[1], d[2], d[3], d[4]);
    expect_cost(text, least[0]);
  }
}

/* Of the 64 sets of projects, the first, fifth and sixth are worth most within the budget. */
Test(vertices, thresholds_are_met_by_solving_each_piece) {
  expect_cost("param w[1..6] = [40, 60, 50, 70, 50, 90]; param v[1..6] = [65, 61, 55, 72, 63, 104];"
              "player o { var x[1..6] >= 0; maximize sum(if x[i] >= w[i] then v[i] else 0 for i in 1..6);"
              " subject to sum(x[i] for i in 1..6) <= 180; }",
              232);
}

/* The least cost over the vertices has the third plant full and the rest from the fourth. */
Test(vertices, a_vertex_with_infinite_slopes_is_accepted_as_it_stands) {
  expect_cost("param c[1..5] = [22, 30, 21, 18, 26]; param K[1..5] = [400, 200, 500, 100, 50];"
              "player o { var q[i in 1..5] >= 0, <= K[i]; minimize sum(c[i] * q[i]^0.7 for i in 1..5);"
              " subject to sum(q[i] for i in 1..5) == 570; }",
              21 * pow(500, 0.7) + 18 * pow(70, 0.7));
}

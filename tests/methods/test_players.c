/* What defines each method in which the players solve problems of their own. */
#include "tests/methods/trail.h"

#include <stdio.h>
#include <stdlib.h>

static gnep_result *solve_paper(const char *name, const char *method, const char *settings) {
  char path[80];
  snprintf(path, sizeof path, "models/papers/%s.gnep", name);
  gnep_model *model = compile_path(path);
  gnep_result *result = solve_by(model, method, settings);
  gnep_model_free(model);
  return result;
}

static void expect_end(const char *name, const char *method, const char *settings, gnep_status status) {
  gnep_result *result = solve_paper(name, method, settings);
  cr_expect(gnep_result_status(result) == status, "%s on %s: %s", method, name,
            gnep_status_name(gnep_result_status(result)));
  gnep_result_free(result);
}

/* The responses are x = (5 - y) / 2 and y = (1 + x) / 3. */
Test(best_responses, answer_the_last_or_the_latest_choices) {
  EXPECT_POINT(follow(STABLE, "jacobi", NULL)->z[1], 2, -4.0 / 3, 1e-9);
  EXPECT_POINT(follow(STABLE, "jacobi", "step=stationary damping=0.5")->z[1], -1.5, -1.0 / 6, 1e-9);
  EXPECT_POINT(follow(STABLE, "gauss-seidel", NULL)->z[1], 2, 1, 1e-9);
}

Test(best_responses, diverge_on_an_unstable_game_unless_damped) {
  expect_end("quadratic-unstable", "jacobi", NULL, GNEP_DIVERGED);
  expect_end("quadratic-unstable", "gauss-seidel", NULL, GNEP_DIVERGED);
  expect_end("quadratic-unstable", "jacobi", "damping=0.15", GNEP_EQUILIBRIUM);
}

Test(best_responses, reach_a_maximum_only_if_they_solve_first_order_conditions) {
  expect_end("no-equilibrium", "jacobi", "step=stationary", GNEP_NOT_EQUILIBRIUM);
  expect_end("no-equilibrium", "jacobi", NULL, GNEP_DIVERGED);
}

/* The gradients are -14 and 7, so with tau + t = 4 the radii 3.5 and 1.75 cut both Newton steps short. */
Test(trust_region, keeps_each_step_within_its_radius) {
  EXPECT_POINT(follow(STABLE, "jacobi-trust-region", "scale=off t=3")->z[1], -1.5, -0.75, 1e-13);
  EXPECT_POINT(follow(STABLE, "jacobi-trust-region", "scale=off t=0")->z[1], 2, -4.0 / 3, 1e-13);
}

Test(descent_newton, meets_the_papers_examples) {
  const char *in_one_step[] = {"quadratic-stable", "quadratic-unstable", "vaccines"};
  for (int k = 0; k < 3; k++) {
    gnep_result *result = solve_paper(in_one_step[k], "descent-newton", "scale=off stop=paper");
    cr_expect(iterations_of(result) == 1 && gnep_result_status(result) <= GNEP_INACCURATE, "%s",
              in_one_step[k]);
    gnep_result_free(result);
  }
  expect_end("no-equilibrium", "descent-newton", NULL, GNEP_DIVERGED);
  expect_end("no-equilibrium", "newton", NULL, GNEP_NOT_EQUILIBRIUM);
  expect_end("cubic", "descent-newton", NULL, GNEP_EQUILIBRIUM);
  expect_end("facility-line", "descent-newton", NULL, GNEP_LOCAL_EQUILIBRIUM);
}

/* The paper's Example 2.1. Newton's direction (3, -2) leads the first player uphill. With t = 1/2 the cross
 * term is halved, d = (1, -2), and their predicted gradient is 0; with t = 1/4, d = (0, -2) is too short for
 * a gradient of 1/4; with t = 1/8, d = (-1/2, -2) passes. */
Test(descent_newton, computes_a_new_direction_for_each_step_length) {
  const trail *path = follow("player one { var x; minimize x^2 / 2 + (y + 1)^2 * x; }\n"
                             "player two { var y; minimize (y + 2)^2 / 2; }\n",
                             "descent-newton", "scale=off");
  EXPECT_POINT(path->z[1], -1.0 / 16, -0.25, 1e-13);
  EXPECT_POINT(path->z[path->count - 1], -1, -2, 1e-7);
}

Test(descent_newton, lowers_each_cost_against_the_predicted_rival) {
  const trail *path = follow("player one { var x start -5; minimize x^3 * y^2 / 3 + x^2 / 2; }\n"
                             "player two { var y start 1; minimize x^2 * y^3 / 3 + y^2 / 2; }\n",
                             "descent-newton", "stop=paper");
  cr_assert(path->count > 3);
  for (int k = 1; k < path->count; k++)
    for (int p = 0; p < 2; p++) {
      double from = path->z[k - 1][p], to = path->z[k][p], rival = pow(path->z[k][1 - p], 2);
      cr_expect((pow(to, 3) - pow(from, 3)) * rival / 3 + (to * to - from * from) / 2 <= 1e-12);
    }
}

Test(descent_newton, reaches_the_facility_equilibrium_from_nine_starts_in_ten) {
  gnep_model *model = compile_path("models/papers/facility-plane.gnep");
  gnep_options *options = options_for("descent-newton", NULL);
  gnep_options_set(options, GNEP_OPTION_CERTIFY, 0);
  unsigned short seed[3] = {1, 2, 3};
  int reached = 0;
  for (int start = 0; start < 100; start++) {
    double x[4];
    for (int j = 0; j < 4; j++)
      x[j] = 4 * erand48(seed) - 2;
    gnep_options_start_array(options, GNEP_VARIABLES, x, 4);
    gnep_result *result = solve_with(model, options);
    reached += is_near(value_named(result, "site[1,2]"), 0.639264, 1e-5) &&
               is_near(value_named(result, "site[2,1]"), -0.264151, 1e-5);
    gnep_result_free(result);
  }
  cr_expect(reached >= 90, "%d", reached);
  gnep_options_free(options);
  gnep_model_free(model);
}

/* Newton's method goes to the maximum at 0 from here. */
Test(descent_newton, descends_to_a_bound_or_a_constraint) {
  const trail *path =
      follow("player one { var x >= -1, <= 2, start 0.1; minimize -x^2; }\n"
             "player two { var y start 0.1; minimize y^4 / 100 - y^2; subject to x + y <= 3; }\n",
             "descent-newton", NULL);
  EXPECT_POINT(gnep_result_values(path->result, GNEP_VARIABLES), 2, 1, 1e-7);
}

/* With H = 2 and the price 0, the responses to 0 are x = (4 + 2) / 4 and y = 2 / 4; to x = 1.5, it is y =
 * -1/4. */
Test(splitting, the_three_methods_take_their_printed_first_steps) {
  const char *game =
      "player one { var x; minimize (x - 2)^2; } player two { var y; minimize y^2; } shared x + y == 1;";
  const trail *path = follow(game, "splitting", "H=2 alpha=0.25");
  EXPECT_POINT(path->z[1], 1.5, 0.5, 1e-10);
  EXPECT_CLOSE(path->z[1][2], 0.25 * 2, 1e-10);
  path = follow(game, "admm", "H=2");
  EXPECT_POINT(path->z[1], 1.5, -0.25, 1e-10);
  EXPECT_CLOSE(path->z[1][2], 0.5, 1e-10);
  double share = 1 - 2 * 2 / (2 * 1.5 * 1.5 + 2 * 0.5 * 0.5 + 2 * 2 / 2.0);
  path = follow(game, "splitting-he", "H=2");
  EXPECT_POINT(path->z[1], 1.5 * share, 0.5 * share, 1e-10);
  EXPECT_CLOSE(path->z[1][2], 2 * share, 1e-10);
}

/* The counts are those of a separate implementation. */
Test(splitting, honours_the_papers_settings_even_where_they_cycle) {
  expect_end("three-followers", "splitting", "H=0.9 alpha=0.8", GNEP_STALLED);
  const char *settings[] = {"H=0.2 stop=paper epsilon=1e-4", "H=0.2 stop=paper epsilon=1e-5",
                            "H=0.2 stop=paper"};
  for (int k = 0; k < 3; k++) {
    gnep_result *result = solve_paper("three-followers", "splitting", settings[k]);
    EXPECT_CLOSE(iterations_of(result), ((int[]){38, 45, 53})[k], 0);
    gnep_result_free(result);
  }
}

Test(splitting, converges_on_the_papers_games_with_no_settings) {
  const char *methods[] = {"splitting", "splitting-he", "admm"};
  for (int m = 0; m < 3; m++) {
    expect_end("three-followers", methods[m], NULL, GNEP_EQUILIBRIUM);
    gnep_result *result = solve_paper("traffic", methods[m], NULL);
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    EXPECT_CLOSE(value_named(result, "flow[3]"), 78.58761, 1e-6);
    gnep_result_free(result);
  }
}

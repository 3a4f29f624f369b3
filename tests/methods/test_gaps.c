/* The gap functions, and the methods built on them. */
#include "compiler/library/api/internal.h"
#include "runtime/methods/gaps/gaps.h"
#include "tests/methods/trail.h"

static const char shared_budget[] =
    "player one { var x; minimize (x - 1)^2; } player two { var y; minimize (y - 1/2)^2; }\n"
    "shared x + y <= 1;";

static double vi_gap_at(const char *text, double x, double y) {
  gnep_model *model = compile_text(text);
  gnep_pool *pool = gnep_pool_new(NULL);
  gnep_control control = {.tolerance = 1e-8, .deadline = INFINITY};
  gnep_system_measure(model->system, (double[]){x, y, 0});
  double gap = gnep_vi_gap(pool, model->system, &control);
  cr_expect(model->system->z[0] == x && model->system->z[1] == y);
  gnep_pool_free(pool);
  gnep_model_free(model);
  return gap;
}

Test(gaps, the_vi_gap_lets_each_player_move_alone) {
  EXPECT_CLOSE(vi_gap_at(STABLE, -5, 1), (14 * 14 + 7 * 7) / 2.0, 1e-12);
  EXPECT_CLOSE(vi_gap_at(shared_budget, 0, 0), (2 - 0.5) + (1 - 0.5), 1e-9); /* each may go to 1 */
  EXPECT_CLOSE(vi_gap_at(shared_budget, 0.6, 0.4), 0, 1e-12);                /* not variational */
  const char *boxed =
      "player one { var x >= 0; minimize x; subject to x + y <= 1; } player two { var y; minimize y^2; }";
  EXPECT_CLOSE(vi_gap_at(boxed, 0.5, 0), 0.5 - 0.125, 1e-9);
  cr_expect(isnan(vi_gap_at(boxed, 0, 2)));
}

static double difference(gnep_gap *gaps, const double *x) {
  cr_assert(gnep_gap_evaluate(&gaps[0], x) && gnep_gap_evaluate(&gaps[1], x));
  return gaps[0].value - gaps[1].value;
}

Test(gaps, the_gradient_of_their_difference_agrees_with_central_differences) {
  gnep_model *model =
      compile_text("let total = sum(q[j] for j in 1..3); let price = 9 / sqrt(total);\n"
                   "player firm[i in 1..3] { var q[i] >= 0.1, <= 2 + i / 9;\n"
                   "  maximize price * q[i] - i * q[i]^2 / 2 - given(total^2 / 50) * q[i] + total; }\n"
                   "shared q[1]^2 + q[2] <= 5;");
  gnep_control control = {.tolerance = 1e-8, .deadline = INFINITY};
  gnep_run run = {
      .pool = gnep_pool_new(NULL), .system = model->system, .control = &control, .tolerance = 1e-8};
  for (int kind = GNEP_GAP_NI; kind <= GNEP_GAP_VI; kind++) {
    gnep_gap gaps[] = {gnep_gap_new(&run, (gnep_gap_kind)kind, 0.5),
                       gnep_gap_new(&run, (gnep_gap_kind)kind, 6)};
    double x[] = {1, 0.7, 2.5}, gradient[3] = {0}, h = 1e-5;
    cr_expect(difference(gaps, x) > 0);
    gnep_gap_add_gradient(&gaps[0], 1, gradient);
    gnep_gap_add_gradient(&gaps[1], -1, gradient);
    for (int j = 0; j < 3; j++) {
      x[j] += h;
      double above = difference(gaps, x);
      x[j] -= 2 * h;
      EXPECT_CLOSE(gradient[j], (above - difference(gaps, x)) / (2 * h), 1e-6);
      x[j] += h;
    }
  }
  gnep_pool_free(run.pool);
  gnep_model_free(model);
}

/* From 0 with alpha = 2, Nikaido-Isoda's y is (1/2, 1/4); the other is the projection of (1, 1/2). */
Test(relaxation, moves_toward_the_regularised_response) {
  EXPECT_POINT(follow(shared_budget, "relaxation", "alpha=2 step=pure")->z[1], 0.5, 0.25, 1e-9);
  EXPECT_POINT(follow(shared_budget, "relaxation", "alpha=2 step=pure gap=vi")->z[1], 0.75, 0.25, 1e-9);
  const trail *path = follow(shared_budget, "relaxation", "alpha=2 step=decreasing gap=vi k0=1");
  double left = 0.75;
  for (int k = 1; k < 6; k++) {
    left *= 1 - (k <= 2 ? 0.5 : 0.5 / (k - 1));
    EXPECT_CLOSE(path->z[k][0], 0.75 - left, 1e-9);
  }
}

Test(relaxation, searches_or_extrapolates_where_full_steps_diverge) {
  gnep_model *model = compile_path("models/papers/quadratic-unstable.gnep");
  const char *settings[] = {"step=pure", "step=search", "step=extrapolated"};
  for (int k = 0; k < 3; k++) {
    gnep_result *result = solve_by(model, "relaxation", settings[k]);
    EXPECT_STATUS(result, k ? GNEP_EQUILIBRIUM : GNEP_DIVERGED);
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

Test(relaxation, finds_the_guides_point) {
  gnep_model *model = compile_path("models/papers/four-equilibria-joint.gnep");
  gnep_result *result = solve_by(model, "relaxation", NULL);
  EXPECT_POINT(gnep_result_values(result, GNEP_VARIABLES), 1.91041, -0.9104103, 1e-5);
  gnep_result_free(result);
  gnep_model_free(model);
}

/* Without constraints the difference is (1 / alpha - 1 / beta) |F|^2 / 2. */
Test(gap_descent, lowers_the_difference_at_every_step) {
  const trail *path = follow(STABLE, "gap-descent", "gap=vi alpha=1 beta=2");
  double last = INFINITY;
  for (int k = 0; k < path->count; k++) {
    double x = path->z[k][0], y = path->z[k][1], length = hypot(2 * x + y - 5, 3 * y - x - 1);
    cr_expect(length < last);
    last = length;
  }
  cr_expect(last < 1e-6);
}

/* The parts that the methods share: complementarity functions, secant updates, line searches and doglegs. */
#include "runtime/base/numeric.h"
#include "runtime/kit/dogleg.h"
#include "runtime/kit/line_search.h"
#include "runtime/kit/secant.h"
#include "runtime/linear/dense.h"
#include "tests/support/game.h"

enum { N = 5, PHIS = GNEP_PHI_KANZOW_KLEINMICHEL + 1 };

/* The guide's formulas, in the order of gnep_phi_kind. All but min and the square are minus ours. */
static double printed_phi(int kind, double a, double b) {
  double fb = hypot(a, b) - a - b;
  return (double[]){-fb,
                    fmin(a, b),
                    fb * fb,
                    -(pow(fabs(a - b), 3) - pow(a, 3) - pow(b, 3)),
                    -(pow(pow(a, 4) + pow(b, 4), 0.25) - a - b),
                    -(sqrt((a - b) * (a - b) + 3 * a * b) - a - b) / 0.5}[kind];
}

Test(method_parts, complementarity_functions_are_the_printed_ones) {
  gnep_random random = gnep_random_stream(1, 0);
  for (int trial = 0; trial < 50 * PHIS; trial++) {
    int kind = trial % PHIS;
    double a = gnep_uniform(&random, -3, 3), b = gnep_uniform(&random, -3, 3), h = 1e-6;
    gnep_phi_value phi = gnep_phi((gnep_phi_kind)kind, a, b);
    EXPECT_CLOSE(phi.value, printed_phi(kind, a, b), 1e-12);
    EXPECT_CLOSE(phi.da, (printed_phi(kind, a + h, b) - printed_phi(kind, a - h, b)) / (2 * h), 1e-6);
    EXPECT_CLOSE(phi.db, (printed_phi(kind, a, b + h) - printed_phi(kind, a, b - h)) / (2 * h), 1e-6);
    EXPECT_CLOSE(gnep_phi((gnep_phi_kind)kind, fabs(a), 0).value, 0, 1e-13);
  }
}

static void draw(gnep_random *random, double *v) {
  for (int i = 0; i < N; i++)
    v[i] = gnep_uniform(random, -1, 1);
}

Test(method_parts, bfgs_meets_the_secant_equation_and_stays_positive_definite) {
  gnep_random random = gnep_random_stream(2, 0);
  double inverse[N * N] = {0}, factor[N * N], s[N], y[N], scratch[N];
  for (int i = 0; i < N; i++)
    inverse[i * N + i] = 1;
  for (int updates = 0; updates < 12;) {
    draw(&random, s);
    draw(&random, y);
    if (gnep_dot(s, y, N) < 0.5)
      continue;
    gnep_bfgs_update(inverse, N, s, y, scratch);
    updates++;
    for (int i = 0; i < N; i++) {
      EXPECT_CLOSE(gnep_dot(inverse + i * N, y, N), s[i], 1e-9);
      cr_expect(inverse[i * N] == inverse[i]);
    }
    gnep_copy(factor, inverse, N * N);
    cr_expect(gnep_dense_cholesky(factor, N));
  }
}

/* B = I - s s' / 1 + y y' / 2 = [2 1; 1 1.5]. */
Test(method_parts, bfgs_keeps_the_inverse_of_the_papers_matrix) {
  double inverse[] = {1, 0, 0, 1}, scratch[2], expected[] = {0.75, -0.5, -0.5, 1};
  gnep_bfgs_update(inverse, 2, (double[]){1, 0}, (double[]){2, 1}, scratch);
  for (int e = 0; e < 4; e++)
    EXPECT_CLOSE(inverse[e], expected[e], 1e-15);
}

static const double *times(const gnep_broyden *matrix, bool transposed, const double *v, double *product) {
  gnep_copy(product, v, N); /* M is the identity */
  gnep_broyden_multiply(matrix, transposed, v, product);
  return product;
}

Test(method_parts, broyden_meets_the_secant_equation_and_changes_nothing_across_it) {
  gnep_random random = gnep_random_stream(3, 0);
  gnep_broyden matrix = {.pool = gnep_pool_new(NULL), .size = N, .most = 4};
  double s[N], y[N], across[N], before[N], b_s[N], solved[N], product[N];
  for (int update = 0; update < 5; update++) {
    draw(&random, s);
    draw(&random, y);
    draw(&random, across);
    gnep_advance(across, across, -gnep_dot(across, s, N) / gnep_dot(s, s, N), s, N);
    times(&matrix, false, across, before);
    gnep_copy(solved, y, N);
    gnep_broyden_solve(&matrix, solved);
    cr_assert(gnep_broyden_update(&matrix, s, y, times(&matrix, false, s, b_s), solved) == (update < 4));
    gnep_copy(solved, y, N);
    gnep_broyden_solve(&matrix, solved);
    for (int i = 0; update < 4 && i < N; i++) {
      EXPECT_CLOSE(times(&matrix, false, s, product)[i], y[i], 1e-10);
      EXPECT_CLOSE(times(&matrix, false, across, product)[i], before[i], 1e-10);
      EXPECT_CLOSE(solved[i], s[i], 1e-9);
    }
    EXPECT_CLOSE(gnep_dot(times(&matrix, true, y, product), across, N), gnep_dot(y, before, N), 1e-10);
  }
  gnep_pool_free(matrix.pool);
}

Test(method_parts, the_step_rules_have_the_printed_limits) {
  cr_expect(gnep_goldstein(0.25, 2, -1, 0.49) == GNEP_STEP_LONG &&
            gnep_goldstein(0.25, 2, -1, NAN) == GNEP_STEP_LONG);
  cr_expect(gnep_goldstein(0.25, 2, -1, 0.51) == GNEP_STEP_FITS &&
            gnep_goldstein(0.25, 2, -1, 1.49) == GNEP_STEP_FITS);
  cr_expect(gnep_goldstein(0.25, 2, -1, 1.51) == GNEP_STEP_SHORT);
  gnep_mwwp rule = {.c = 0.3, .c1 = 0.1, .c2 = 0.8, .slope = -10, .squared_length = 2};
  cr_expect(gnep_mwwp_decreases(&rule, 1, 2.71) && !gnep_mwwp_decreases(&rule, 1, 2.69));   /* 3 - 0.3 */
  cr_expect(gnep_mwwp_decreases(&rule, 10, 20.1) && !gnep_mwwp_decreases(&rule, 10, 19.9)); /* 30 - 10 */
  cr_expect(gnep_mwwp_flattens(&rule, 1, -7.39) && !gnep_mwwp_flattens(&rule, 1, -7.41));   /* -8 + 0.6 */
  cr_expect(gnep_mwwp_flattens(&rule, 10, -6.99) && !gnep_mwwp_flattens(&rule, 10, -7.01)); /* -8 + 1 */
}

static gnep_step_fit between(void *context, double t) {
  double *range = context;
  range[2] = t;
  if (t > range[1])
    return GNEP_STEP_LONG;
  return t < range[0] ? GNEP_STEP_SHORT : GNEP_STEP_FITS;
}

Test(method_parts, the_grid_search_takes_the_longest_fitting_step_or_bisects) {
  gnep_grid_step step = gnep_search_grid(between, (double[]){1, 30, 0}, 100);
  cr_expect(step.t == 25 && !step.off_grid);
  step = gnep_search_grid(between, (double[]){30, 31, 0}, 100);
  cr_expect(step.t >= 30 && step.t <= 31 && step.off_grid);
  step = gnep_search_grid(between, (double[]){200, 300, 0}, 100);
  cr_expect(step.t == 100 && step.off_grid);
  double empty[] = {31, 30, 0};
  step = gnep_search_grid(between, empty, 100);
  cr_expect(step.t <= 30 && step.t >= 25 && step.off_grid && empty[2] == step.t);
  cr_expect(gnep_search_grid(between, (double[]){-2, -1, 0}, 100).t == 0);
}

/* The gradient is (6, 2), and the model's Hessian diag(14, 2). */
Test(method_parts, the_doglegs_pass_through_their_corners) {
  const double newton[] = {-3.0 / 7, -1}, cauchy = 40.0 / 512, eta = 0.2 + 0.8 * 40 * cauchy / (32.0 / 7);
  double step[2];
  for (int doubled = 0; doubled < 2; doubled++) {
    gnep_dogleg path = {2, (double[]){6, 2}, newton, 512, doubled};
    gnep_dogleg_step(&path, 0.1, step);
    EXPECT_CLOSE(step[0], -0.6 / sqrt(40), 1e-14);
    gnep_dogleg_step(&path, 5, step);
    cr_expect(step[0] == newton[0] && step[1] == newton[1]);
    gnep_dogleg_step(&path, 0.75, step);
    double end = doubled ? eta : 1;
    EXPECT_CLOSE(hypot(step[0], step[1]), 0.75, 1e-14);
    EXPECT_CLOSE((step[0] + 6 * cauchy) / (step[1] + 2 * cauchy),
                 (end * newton[0] + 6 * cauchy) / (end * newton[1] + 2 * cauchy), 1e-12);
  }
}

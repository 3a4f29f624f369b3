/* The convexity rules against the functions' own values. An operator gets this test by being in the table. */
#include "runtime/certificate/shape.h"

#include <criterion/criterion.h>

enum { NODES = 5, CHORDS = 20 };

static double value_at(const gnep_pattern *pattern, double x) {
  double values[NODES];
  gnep_pattern_trace(pattern, NODES, &x, (double[]){1}, values);
  return values[NODES - 1];
}

/* Returns whether the rules claimed anything. */
static bool expect_true_shape(const gnep_pattern *pattern, gnep_interval range, gnep_random *random) {
  gnep_shape scratch[NODES];
  gnep_shape leaf = gnep_shape_line(&range, 1, 0);
  gnep_term term = {.pattern = pattern, .constant = (double[]){1}};
  gnep_shape shape = gnep_shape_of_term(&term, &leaf, scratch, NULL);
  int wrong = 0;
  for (int k = 0; k < CHORDS; k++) {
    double a = gnep_uniform(random, range.low, range.high);
    double b = gnep_uniform(random, range.low, range.high);
    double chord = (value_at(pattern, a) + value_at(pattern, b)) / 2;
    double rounding = 1e-12 * (1 + fabs(chord));
    double middle = value_at(pattern, (a + b) / 2);
    if (isfinite(chord))
      wrong +=
          (shape.convex && !(middle <= chord + rounding)) || (shape.concave && !(middle >= chord - rounding));
  }
  cr_expect_eq(wrong, 0, "%s on [%g, %g]", gnep_operators[pattern->nodes[NODES - 1].op].name, range.low,
               range.high);
  return shape.convex || shape.concave;
}

/* f(c + s g(x)), where g is a line or convex and s is 1 or -1, so that both f's bend and its slope count. */
Test(shapes, hold_for_every_function_of_one_number) {
  gnep_random random = gnep_random_stream(9, 0);
  int claims = 0;
  for (int op = GNEP_OP_ABS; op < GNEP_OP_COUNT; op++)
    for (int trial = 0; trial < 400; trial++) {
      const gnep_node nodes[NODES] = {{GNEP_OP_LEAF, {0}, 0},
                                      {trial % 2 ? GNEP_OP_COSH : GNEP_OP_NEGATE, {0}, 0},
                                      {GNEP_OP_NUMBER, {0}, gnep_uniform(&random, -3, 3)},
                                      {trial % 4 < 2 ? GNEP_OP_ADD : GNEP_OP_SUBTRACT, {2, 1}, 0},
                                      {(gnep_op)op, {3}, 0}};
      gnep_pattern pattern = {
          .leaves = 1, .constants = 1, .nodes = nodes, .node_count = NODES, .value = NODES - 1};
      double low = gnep_uniform(&random, -3, 2);
      claims += expect_true_shape(&pattern, (gnep_interval){low, low + gnep_uniform(&random, 0, 3)}, &random);
    }
  cr_expect_gt(claims, 2000);
}

/* Listing a game and evaluating it, against derivatives worked out on paper. */
#include "tests/embedding/fixture.h"

static gnep_model *model;
static const gnep_layout *layout;

static void begin(void) {
  model = compile_text("set Towns = {\"Ås\", \"a,b\"};\n"
                       "param size[Towns] = [2, 3]; param unit = \"t\";\n"
                       "let total = x + y;\n"
                       "player one { var x >= 0, <= 9, start 1; maximize x * y^2 - x^3 + given(total) * x;\n"
                       "             subject to room: x * y <= 10; }\n"
                       "player two { var y; minimize exp(total) - 5 * y; }\n"
                       "shared balance: x - 2 * y == 1;\n"
                       "report total, unit;");
  layout = gnep_model_layout(model);
}

static void end(void) {
  gnep_model_free(model);
}

TestSuite(api_evaluation, .init = begin, .fini = end);

static void expect_all(const double *actual, const double *expected, int count) {
  for (int i = 0; i < count; i++)
    cr_expect(is_near(actual[i], expected[i], 1e-12), "entry %d is %g, not %g", i, actual[i], expected[i]);
}
#define EXPECT_ALL(actual, ...)                                                                              \
  expect_all(actual, (const double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

static const double z[] = {2, 3, 0.5, 7}; /* x, y, and the multipliers of room and balance */

Test(api_evaluation, every_item_is_listed_and_found_by_its_name) {
  const char *names[][4] = {[GNEP_PLAYERS] = {"one", "two"},
                            [GNEP_VARIABLES] = {"x", "y"},
                            [GNEP_CONSTRAINTS] = {"one.room", "balance"},
                            [GNEP_MULTIPLIERS] = {"one.room", "balance"},
                            [GNEP_LOWER_BOUNDS] = {"x.lower", "y.lower"},
                            [GNEP_UPPER_BOUNDS] = {"x.upper", "y.upper"},
                            [GNEP_REPORTS] = {"total", "unit"},
                            [GNEP_PARAMS] = {"size[Ås]", "size[\"a,b\"]", "unit"}};
  for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++) {
    int index = 0;
    for (char name[32]; names[kind][index]; index++) {
      cr_expect_eq(gnep_layout_name(layout, kind, index, name, sizeof name), (int)strlen(names[kind][index]));
      cr_expect_str_eq(name, names[kind][index]);
      cr_expect_eq(gnep_layout_find(layout, kind, name), index);
    }
    cr_expect_eq(gnep_layout_count(layout, kind), index);
    cr_expect_eq(gnep_layout_find(layout, kind, "size"), -1);
  }
  cr_expect_eq(gnep_layout_find(layout, GNEP_PARAMS, "size[\"A\xCC\x8As\"]"), 0, "the ring as a second mark");
}

Test(api_evaluation, a_name_is_cut_to_its_buffer) {
  char name[4];
  cr_expect_eq(gnep_layout_name(layout, GNEP_CONSTRAINTS, 0, NULL, 0), 8);
  cr_expect_eq(gnep_layout_name(layout, GNEP_CONSTRAINTS, 0, name, sizeof name), 8);
  cr_expect_str_eq(name, "one");
}

Test(api_evaluation, items_have_owners_and_properties) {
  cr_expect_str_eq(gnep_layout_family(layout, GNEP_MULTIPLIERS, 0), "room");
  cr_expect_eq(gnep_layout_owner(layout, GNEP_VARIABLES, 1), 1);
  cr_expect_eq(gnep_layout_owner(layout, GNEP_CONSTRAINTS, 0), 0);
  cr_expect_eq(gnep_layout_owner(layout, GNEP_CONSTRAINTS, 1), -1);
  cr_expect_eq(gnep_layout_property(layout, GNEP_VARIABLES, 0, GNEP_PROPERTY_UPPER), 9);
  cr_expect_eq(gnep_layout_property(layout, GNEP_VARIABLES, 0, GNEP_PROPERTY_START), 1);
  cr_expect_eq(gnep_layout_property(layout, GNEP_MULTIPLIERS, 0, GNEP_PROPERTY_LOWER), 0);
  cr_expect_eq(gnep_layout_property(layout, GNEP_MULTIPLIERS, 1, GNEP_PROPERTY_LOWER), -INFINITY);
  cr_expect_eq(gnep_layout_property(layout, GNEP_PLAYERS, 0, GNEP_PROPERTY_MAXIMIZES), 1);
  cr_expect_eq(gnep_layout_property(layout, GNEP_CONSTRAINTS, 1, GNEP_PROPERTY_EQUALITY), 1);
  cr_expect_eq(gnep_layout_property(layout, GNEP_PARAMS, 1, GNEP_PROPERTY_VALUE), 3);
  cr_expect(isnan(gnep_layout_property(layout, GNEP_PARAMS, 2, GNEP_PROPERTY_VALUE)));
  cr_expect_str_eq(gnep_layout_string(layout, GNEP_PARAMS, 2), "t");
  cr_expect_null(gnep_layout_string(layout, GNEP_PARAMS, 1));
}

Test(api_evaluation, objectives_slacks_and_reports) {
  double values[2];
  MUST(model, gnep_evaluate(model, GNEP_PLAYERS, z, values));
  EXPECT_ALL(values, 18 - 8 + 10, exp(5) - 15);
  MUST(model, gnep_evaluate(model, GNEP_CONSTRAINTS, z, values));
  EXPECT_ALL(values, 4, -5);
  MUST(model, gnep_evaluate(model, GNEP_REPORTS, z, values));
  EXPECT_ALL(values, 5);
}

Test(api_evaluation, gradients_and_hessians_hold_what_is_given_fixed) {
  double gradient[2], hessian[4], e = exp(5);
  MUST(model, gnep_evaluate_derivatives(model, 0, z, gradient, hessian));
  EXPECT_ALL(gradient, 9 - 12 + 5, 12);
  EXPECT_ALL(hessian, -12, 6, 6, 4);
  MUST(model, gnep_evaluate_derivatives(model, 1, z, gradient, NULL));
  MUST(model, gnep_evaluate_derivatives(model, 1, z, NULL, hessian));
  EXPECT_ALL(gradient, e, e - 5);
  EXPECT_ALL(hessian, e, e, e, e);
}

/* F = (3 x^2 - y^2 - x - y + room y + balance,  exp(x + y) - 5 - 2 balance,  10 - x y,  1 - x + 2 y) */
Test(api_evaluation, the_conditions_and_their_jacobian) {
  double F[4], jacobian[16], product[4], e = exp(5);
  MUST(model, gnep_evaluate_conditions(model, z, F, jacobian));
  EXPECT_ALL(F, 6.5, e - 19, 4, 5);
  EXPECT_ALL(jacobian, 11, -6.5, 3, 1, e, e, 0, -2, -3, -2, 0, 0, -1, 2, 0, 0);
  MUST(model, gnep_evaluate_product(model, z, 0, (const double[]){1, 2, 0, 1}, product));
  EXPECT_ALL(product, -1, 3 * e - 2, -7, 3);
  MUST(model, gnep_evaluate_product(model, z, 1, (const double[]){1, 2, 0, 1}, product));
  EXPECT_ALL(product, 10 + 2 * e, 2 * e - 4.5, 3, -3);
}

Test(api_evaluation, a_hosts_own_best_responses_reach_the_equilibrium) {
  double point[3] = {0}, residual;
  MUST(model, gnep_model_compile_string(model, NULL, BYTES(COURNOT)));
  MUST(model, gnep_evaluate_residual(model, point, &residual));
  cr_expect_gt(residual, 1e-3);
  MUST(model, gnep_best_response(model, 0, point, point));
  EXPECT_CLOSE(point[0], 9, 1e-8);
  for (int turn = 1; turn < 40; turn++)
    MUST(model, gnep_best_response(model, turn % 2, point, point));
  EXPECT_CLOSE(point[0], 7, 1e-6); /* a reply stands once its scaled residual is 1e-8 */
  EXPECT_CLOSE(point[1], 4, 1e-6);
  MUST(model, gnep_evaluate_residual(model, point, &residual));
  cr_expect_leq(residual, 1e-7);
}

Test(api_evaluation, a_point_outside_the_domain_is_no_error) {
  double value;
  MUST(model, gnep_model_compile_string(model, NULL, BYTES("player p { var x; minimize x - log(x); }")));
  MUST(model, gnep_evaluate(model, GNEP_PLAYERS, (const double[]){-1}, &value));
  cr_expect(!isfinite(value));
  MUST(model, gnep_evaluate_derivatives(model, 0, (const double[]){4}, &value, NULL));
  EXPECT_CLOSE(value, 0.75, 1e-15);
}

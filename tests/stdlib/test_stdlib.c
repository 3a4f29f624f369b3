/* Every function of the standard library against its definition, computed with libm in long double; and the
 * library against its page. */
#include "tests/support/command.h"
#include "tests/support/game.h"

#include <stdbool.h>
#include <stdio.h>

static const char imports[] = "import economics; import networks; import smooth;\n";

typedef long double wide;

static wide logistic(wide x) {
  return 1 / (1 + expl(-x));
}

static wide ces(wide x, wide y, wide rho) {
  return rho == 0 ? powl(x, 0.3L) * powl(y, 0.7L) : y * expl(log1pl(0.3L * expm1l(rho * logl(x / y))) / rho);
}

/* Of the values x and 2, with shares of 0.3 and 0.7. */
static wide ces_price(wide x, wide elasticity) {
  return ces(x, 2, 1 - elasticity);
}

static wide ces_quantity(wide x, wide elasticity) {
  return ces(x / 0.3L, 2 / 0.7L, 1 - 1 / elasticity);
}

/* A third good has a share of 0, and none of it is there. */
#define OVER_GOODS(function, elasticity)                                                                     \
  function                                                                                                   \
      "(if g == 1 then x else 6 - 2 * g, 0.7 * mod(g + 1, 2) + (if g == 1 then 0.3 else 0), " #elasticity    \
      " for g in 1..3)"

static wide crra(wide consumption, wide aversion) {
  return aversion == 1 ? logl(consumption) : expm1l((1 - aversion) * logl(consumption)) / (1 - aversion);
}

/* A call in the variable x, its definition, and four values of x. */
#define CASES(CASE)                                                                                          \
  CASE(OVER_GOODS("ces_price", 0.5), ces_price(x, 0.5L), 0.01, 1, 3, 1e3)                                    \
  CASE(OVER_GOODS("ces_price", 1.0), ces_price(x, 1.0L), 0.01, 1, 3, 1e3)                                    \
  CASE(OVER_GOODS("ces_price", 1.000004), ces_price(x, 1.000004L), 0.01, 1, 3, 1e3)                          \
  CASE(OVER_GOODS("ces_price", 3.0), ces_price(x, 3.0L), 0.01, 1, 3, 1e3)                                    \
  CASE(OVER_GOODS("ces_price", 0.05), ces_price(x, 0.05L), 0.01, 1, 3, 1e3)                                  \
  CASE(OVER_GOODS("ces_price", 40.0), ces_price(x, 40.0L), 0.01, 1, 3, 1e3)                                  \
  CASE(OVER_GOODS("ces_quantity", 0.5), ces_quantity(x, 0.5L), 0.01, 1, 3, 1e3)                              \
  CASE(OVER_GOODS("ces_quantity", 1.0), ces_quantity(x, 1.0L), 0.01, 1, 3, 1e3)                              \
  CASE(OVER_GOODS("ces_quantity", 1.000004), ces_quantity(x, 1.000004L), 0.01, 1, 3, 1e3)                    \
  CASE(OVER_GOODS("ces_quantity", 3.0), ces_quantity(x, 3.0L), 0.01, 1, 3, 1e3)                              \
  CASE(OVER_GOODS("ces_quantity", 0.05), ces_quantity(x, 0.05L), 0.01, 1, 3, 1e3)                            \
  CASE(OVER_GOODS("ces_quantity", 40.0), ces_quantity(x, 40.0L), 0.01, 1, 3, 1e3)                            \
  CASE("cvar(x, 2 * s, s / 3, 0.8 for s in 1..2)", x + (fmaxl(2 - x, 0) + 2 * fmaxl(4 - x, 0)) / 0.6L, -1,   \
       1, 3, 9)                                                                                              \
  CASE("linear_price(x, 20, 3)", 20 - 3 * x, 0, 1, 5, 100)                                                   \
  CASE("linear_demand(x, 20, 3)", 20 - 3 * x, 0, 1, 5, 100)                                                  \
  CASE("isoelastic_price(x, 5000, 1.1)", powl(5000 / x, 1 / 1.1L), 1e-6, 1, 75, 1e9)                         \
  CASE("isoelastic_demand(x, 5000, 1.1)", 5000 / powl(x, 1.1L), 1e-6, 1, 75, 1e9)                            \
  CASE("isoelastic_demand(isoelastic_price(x, 7, 0.4), 7, 0.4)", x, 1e-3, 1, 2, 1e3)                         \
  CASE("logit_weight(x, 2, 0.5)", expl(2 - x / 2), -3, 0, 4, 100)                                            \
  CASE("logit_demand(x, 2, 0.5, 3)", 1 / (1 + 4 / expl(2 - x / 2)), -3000, 0, 4, 1000)                       \
  CASE("logit_demand(logit_price(x, 2, 0.5, x + 0.2), 2, 0.5, 0.2 / (0.8 - x))", x, 1e-3, 0.1, 0.4, 0.7)     \
  CASE("logit_price(x, 2, 0.5, 0.8)", 4 - 2 * logl(x / 0.2L), 1e-9, 0.1, 0.4, 0.8)                           \
  CASE("quadratic_cost(x, 3, 0.5)", (3 + x / 2) * x, 0, 1, 5, 1e6)                                           \
  CASE("power_cost(x, 3, 1.5)", 3 * x * sqrtl(x), 1e-9, 1, 5, 1e6)                                           \
  CASE("capacity_cost(x, 3, 10)", -30 * log1pl(-x / 10), 0, 1e-3, 5, 9.9)                                    \
  CASE("cobb_douglas(x, 2, 0.3)", ces(x, 2, 0), 1e-9, 1, 2, 1e9)                                             \
  CASE("ces(x, 2, 0.3, 0.5)", ces(x, 2, 0.5), 1e-6, 1, 2, 1e9)                                               \
  CASE("ces(x, 2, 0.3, 0)", ces(x, 2, 0), 1e-9, 1, 2, 1e9)                                                   \
  CASE("ces(x, 2000, 0.3, -400)", ces(x, 2000, -400), 1990, 2000, 2010, 1e9)                                 \
  CASE("ces(5, 2, 0.3, x)", ces(5, 2, x), 0, 1e-16, -9e-7, 1e-3)                                             \
  CASE("ces(5, 2, 0.3, x)", ces(5, 2, x), -900, -8, 1, 900)                                                  \
  CASE("x + ces(0, 2, 0.3, 0) + ces(0, 2, 0.3, -1) + ces(0, 2, 0.5, 1)", x + 1, 0, 1, 2, 3)                  \
  CASE("ces(x, 2, 0.3, -1) + ces(0, 0, 0.3, -1)", ces(x, 2, -1), 1e-6, 1, 2, 50)                             \
  CASE("ces(x, 2, 0.3, 50)", ces(x, 2, 50), 1.9, 2, 3, 1e9)                                                  \
  CASE("crra(x, 1)", logl(x), 1e-9, 0.5, 1, 1e9)                                                             \
  CASE("crra(x, 3)", crra(x, 3), 1e-9, 0.5, 1, 20)                                                           \
  CASE("crra(5, x)", crra(5, x), 1, 1 - 1e-16, 1 + 9e-6, 1.001)                                              \
  CASE("contest_share(x, 3)", x / (x + 3), 0, 1e-12, 3, 1e3)                                                 \
  CASE("bpr_time(x, 6, 100, 0.15, 4)", 6 + 0.9L * powl(x / 100, 4), 0, 50, 100, 1e4)                         \
  CASE("bpr_integral(x, 6, 100, 0.15, 4)", 6 * x + 18 * powl(x / 100, 5), 0, 50, 100, 1e4)                   \
  CASE("bpr_toll(x, 6, 100, 0.15, 4)", 3.6L * powl(x / 100, 4), 0, 50, 100, 1e4)                             \
  CASE("queue_delay(x, 10)", 1 / (10 - x), 0, 1, 5, 9.9)                                                     \
  CASE("queue_length(x, 10)", x / (10 - x), 1e-3, 1, 5, 9.9)                                                 \
  CASE("shannon_rate(x, 2)", log1pl(x / 2) / logl(2), 0, 1e-3, 6, 1e12)                                      \
  CASE("shannon_power(x, 2)", 2 * expm1l(x * logl(2)), 0, 1e-3, 2, 40)                                       \
  CASE("smooth_abs(x, 0.1)", hypotl(x, 0.1L), -1e9, -0.1, 0, 3)                                              \
  CASE("smooth_max(x, 2, 0.1)", 2 + (x - 2 + hypotl(x - 2, 0.1L)) / 2, -3, 1.9, 2, 1e9)                      \
  CASE("smooth_min(x, 2, 0.1)", 2 + (x - 2 - hypotl(x - 2, 0.1L)) / 2, -1e9, 1.9, 2, 5)                      \
  CASE("logistic(x)", logistic(x), -700, -40, 0, 2000)                                                       \
  CASE("logistic(x)", logistic(x), -1, -1e-9, 1e-9, 5)                                                       \
  CASE("softplus(x)", log1pl(expl(x)), -700, -40, 0, 2000)                                                   \
  CASE("softplus(x)", log1pl(expl(x)), -9.001, -9, -8.999, 1e-9)                                             \
  CASE("huber(x, 2)", fabsl(x) < 2 ? x * x / 2 : 2 * fabsl(x) - 2, -1e9, -1, 0, 3)

typedef struct {
  const char *call;
  wide expected;
  double at[4];
} example;

#define EXAMPLE(call, definition, ...) {call, (definition), {__VA_ARGS__}},
#define CALL(call, ...) call,
static const char *const calls[] = {CASES(CALL)};
enum { COUNT = sizeof calls / sizeof *calls };

static example example_at(int number, wide x) {
  const example all[] = {CASES(EXAMPLE)};
  return all[number];
}

static gnep_model *compile_player(const char *bounds, const char *sense, const char *objective) {
  char text[400];
  (void)snprintf(text, sizeof text, "%splayer one { var x %s; %s %s; }", imports, bounds, sense, objective);
  gnep_model *model = compile_text(text);
  cr_expect_eq(gnep_model_diagnostic_count(model), 0, "%s", gnep_model_error(model));
  return model;
}

/* A derivative is compared to a share of itself, or of the least that the difference can resolve. */
static void check_point(gnep_model *model, int number, double x) {
  double value = NAN, slope = NAN, bend = NAN;
  cr_assert_eq(gnep_evaluate(model, GNEP_PLAYERS, &x, &value), GNEP_OK);
  cr_assert_eq(gnep_evaluate_derivatives(model, 0, &x, &slope, &bend), GNEP_OK);
  wide expected = example_at(number, x).expected;
  wide step = 1e-7L * (isnan(example_at(number, x - 1e-3).expected) || fabs(x) > 1 ? fabs(x) : 1);
  wide rise = (example_at(number, x + step).expected - example_at(number, x - step).expected) / (2 * step);
  cr_expect(fabsl(value - expected) <= 1e-10 * fabsl(expected), "%s at %g is %.17g, not %.17Lg",
            calls[number], x, value, expected);
  cr_expect(fabsl(slope - rise) <= 1e-6 * fabsl(rise) + 1e-17 * fabsl(expected) / step && isfinite(bend),
            "%s at %g has the slope %.12g, not %.12Lg, and the curvature %g", calls[number], x, slope, rise,
            bend);
}

Test(stdlib, values_and_slopes_match_the_definitions) {
  for (int number = 0; number < COUNT; number++) {
    gnep_model *model = compile_player("", "minimize", calls[number]);
    for (int k = 0; k < 4; k++)
      check_point(model, number, example_at(number, 1).at[k]);
    gnep_model_free(model);
  }
}

Test(stdlib, nothing_is_defined_beyond_a_capacity) {
  static const char *const limited[] = {"queue_delay(x, 10)", "queue_length(x, 10)",
                                        "capacity_cost(x, 3, 10)"};
  for (int k = 0; k < 6; k++) {
    gnep_model *model = compile_player("", "minimize", limited[k / 2]);
    double value = 0;
    cr_assert_eq(gnep_evaluate(model, GNEP_PLAYERS, &(double){10 + k % 2}, &value), GNEP_OK);
    cr_expect(!isfinite(value), "%s", limited[k / 2]);
    gnep_model_free(model);
  }
}

/* The slopes of x by p, at a value of p where the formula changes. */
Test(stdlib, a_sensitivity_passes_through_a_limit) {
  const struct {
    const char *call;
    double slope;
  } limits[] = {{"crra(5, 1 + p)", -pow(log(5), 2) / 2},
                {"ces(4, 1, 0.5, p)", pow(log(4), 2) / 4},
                {"ces_price(3 * g - 2, 0.5, 1 - p for g in 1..2)", pow(log(4), 2) / 4},
                {"ces_quantity((3 * g - 2) / 2, 0.5, 1 + p for g in 1..2)", pow(log(4), 2) / 4},
                {"logistic(p)", 0.25},
                {"softplus(p)", 0.5}};
  for (size_t k = 0; k < sizeof limits / sizeof *limits; k++) {
    char text[200];
    (void)snprintf(text, sizeof text, "%sparam p = 0; player one { var x; minimize (x - %s)^2; }", imports,
                   limits[k].call);
    const gnep_run *run = GNEPC_WITH_INPUT(text, "-", "--sensitivity=p", "--format=json");
    const json_t *by_p = json_object_get(json_object_get(run->json, "sensitivity"), "p");
    EXPECT_NEAR(gnep_json_number(by_p, "variables", "x"), limits[k].slope, 1e-9);
    cr_expect_str_eq(gnep_json_text(by_p, NULL, "warning"), "", "%s", run->out);
  }
}

static void expect_proved(const char *call, const char *sense) {
  gnep_model *model = compile_player(">= 0.001, <= 0.75", sense, call);
  gnep_result *result = solve_with(model, NULL);
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  cr_expect_eq(gnep_result_certificate(result), GNEP_CERTIFICATE_PROVED, "%s %s", sense, call);
  gnep_result_free(result);
  gnep_model_free(model);
}

/* `signature` is the text of a definition after "let ". */
static void check_function(const char *signature, const char *page) {
  char heading[120];
  (void)snprintf(heading, sizeof heading, "| `%.*s)` |", (int)strcspn(signature, ")"), signature);
  const char *row = strstr(page, heading);
  cr_assert_not_null(row, "docs/stdlib.md has no row %s", heading);
  int number = 0;
  while (number < COUNT && strncmp(calls[number], signature, strcspn(signature, "(") + 1) != 0)
    number++;
  cr_assert_lt(number, COUNT, "%s has no test", heading);
  const char *proved = memrchr(row, '|', strcspn(row, "\n") - 1);
  if (!strncmp(proved, "| convex", 8) || !strncmp(proved, "| linear", 8))
    expect_proved(calls[number], "minimize");
  if (!strncmp(proved, "| concave", 9) || !strncmp(proved, "| linear", 8))
    expect_proved(calls[number], "maximize");
}

Test(stdlib, every_function_is_tested_and_is_as_its_page_says) {
  const char *source = gnep_run_shell("cat \"$GNEP_ROOT\"/stdlib/*.gnep")->out;
  const char *page = gnep_scratch_read("docs/stdlib.md");
  int functions = 0, rows = 0;
  for (const char *at = strstr(source, "\nlet "); at; at = strstr(at + 1, "\nlet "), functions++)
    check_function(at + 5, page);
  for (const char *at = strstr(page, "\n| `"); at; at = strstr(at + 1, "\n| `"))
    rows++;
  cr_expect_gt(functions, 0);
  cr_expect_eq(rows, functions);
}

Test(stdlib, the_example_on_its_page_solves) {
  EXPECT_EXIT(gnep_run_shell("awk '/^```/ { n++; next } n == 1' docs/stdlib.md | gnepc -"), 0);
}

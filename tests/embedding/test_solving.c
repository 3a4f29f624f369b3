/* Starts, callbacks and results, and calls that a host should not have made. */
#include "tests/embedding/fixture.h"

static gnep_model *model;
static gnep_options *options;
static gnep_result *result;

static void begin(void) {
  model = compile_text(COURNOT);
  options = gnep_options_new();
  MUST(model, gnep_model_set_param(model, "cap", 9));
}

static void end(void) {
  gnep_result_free(result);
  gnep_options_free(options);
  gnep_model_free(model);
}

TestSuite(api_solving, .init = begin, .fini = end);
TestSuite(api_misuse, .init = begin, .fini = end);

static void solve(void) {
  gnep_result_free(result);
  result = solve_with(model, options);
}

typedef struct {
  int iterates, stop_at;
  double first[4], last_residual;
} watcher;

static int watch(const gnep_progress *progress, void *context) {
  watcher *seen = context;
  if (gnep_progress_iteration(progress) < 0)
    return 0;
  int size = gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES) + 1;
  if (!seen->iterates++) {
    cr_expect_eq(gnep_progress_iteration(progress), 0);
    cr_expect_str_not_empty(gnep_progress_stage(progress));
    memcpy(seen->first, gnep_progress_point(progress), size * sizeof(double));
  }
  seen->last_residual = gnep_progress_residual(progress);
  return seen->iterates == seen->stop_at;
}

static watcher solve_watched(int stop_at) {
  watcher seen = {.stop_at = stop_at};
  gnep_options_set_callback(options, watch, &seen);
  solve();
  gnep_options_set_callback(options, NULL, NULL);
  return seen;
}

Test(api_solving, a_result_has_arrays_and_names_and_outlives_its_model) {
  solve();
  gnep_model_free(model);
  model = NULL;
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  cr_expect_eq(gnep_result_certificate(result), GNEP_CERTIFICATE_PROVED);
  cr_expect_eq(gnep_result_deviator(result), -1);
  EXPECT_CLOSE(gnep_result_values(result, GNEP_VARIABLES)[1], 3, 1e-7);
  EXPECT_CLOSE(gnep_result_values(result, GNEP_MULTIPLIERS)[0], 3, 1e-7);
  EXPECT_CLOSE(gnep_result_value(result, GNEP_PLAYERS, "firm[1]"), 54, 1e-7);
  EXPECT_CLOSE(gnep_result_value(result, GNEP_REPORTS, "price"), 11, 1e-7);
  EXPECT_CLOSE(gnep_result_value(result, GNEP_CONSTRAINTS, "capacity"), 0, 1e-7);
  cr_expect_eq(gnep_result_value(result, GNEP_PARAMS, "cap"), 9);
  cr_expect(isnan(gnep_result_value(result, GNEP_VARIABLES, "q[3]")));
}

Test(api_solving, a_callback_sees_the_iterates_and_can_cancel) {
  watcher seen = solve_watched(0);
  cr_expect(seen.first[0] == 1 && seen.iterates > 2 && seen.last_residual <= 1e-8);
  seen = solve_watched(2);
  EXPECT_STATUS(result, GNEP_INTERRUPTED);
  cr_expect_eq(seen.iterates, 2);
  expect_solution(model, "q[1]", 6);
}

Test(api_solving, a_warm_start_at_the_solution_needs_no_iteration) {
  solve();
  cr_expect_gt(gnep_result_figure(result, GNEP_FIGURE_ITERATIONS), 0);
  cr_assert(!gnep_options_start_from(options, result));
  solve();
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  cr_expect_eq(gnep_result_figure(result, GNEP_FIGURE_ITERATIONS), 0);
}

Test(api_solving, a_warm_start_is_matched_by_name_to_a_new_shape) {
  solve();
  cr_assert(!gnep_options_start_from(options, result));
  MUST(model, gnep_model_set_param(model, "N", 3));
  watcher seen = solve_watched(0);
  const double start[] = {6, 3, 1, 3};
  for (int i = 0; i < 4; i++)
    EXPECT_CLOSE(seen.first[i], start[i], 1e-7);
}

Test(api_solving, later_starts_override_earlier_ones_and_are_copied_with_the_options) {
  gnep_options *original = options;
  cr_assert(!gnep_options_start_array(original, GNEP_VARIABLES, (const double[]){2, 3}, 2));
  cr_assert(!gnep_options_start_at(original, GNEP_VARIABLES, "q[2]", 4));
  cr_assert(!gnep_options_start_at(original, GNEP_MULTIPLIERS, "capacity", 5));
  options = gnep_options_copy(original);
  gnep_options_free(original);
  watcher seen = solve_watched(0);
  cr_expect(seen.first[0] == 2 && seen.first[1] == 4 && seen.first[2] == 5);
  gnep_options_clear_starts(options);
  cr_expect_eq(solve_watched(0).first[1], 1);
}

Test(api_solving, a_refuted_point_comes_with_the_better_move) {
  MUST(model, gnep_model_reset_param(model, "cap"));
  result = verify_at(model, (const double[]){8, 2}); /* 8 is firm 1's best reply; firm 2's would be 3.5 */
  EXPECT_STATUS(result, GNEP_NOT_EQUILIBRIUM);
  int first, count;
  const double *move = gnep_result_deviation(result, &first, &count);
  cr_assert(move && gnep_result_deviator(result) == 1 && first == 1 && count == 1);
  EXPECT_CLOSE(*move, 3.5, 1e-6);
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_GAIN), 2.25, 1e-6);
}

static int meddle(const gnep_progress *progress, void *refusals) {
  (void)progress;
  gnep_result *inner;
  *(int *)refusals += gnep_model_set_param(model, "cap", 1) == GNEP_ERROR_USAGE &&
                      gnep_solve(model, NULL, &inner) == GNEP_ERROR_USAGE;
  gnep_result_free(solve_text("player p { var x; minimize x^2; }")); /* another model is allowed */
  return 0;
}

Test(api_misuse, a_callback_that_calls_its_own_model_is_refused) {
  int refusals = 0;
  gnep_options_set_callback(options, meddle, &refusals);
  solve();
  cr_expect_gt(refusals, 0);
  EXPECT_CLOSE(value_named(result, "q[1]"), 6, 1e-7);
}

Test(api_misuse, calls_before_a_compile_or_without_a_model) {
  gnep_model *empty = gnep_model_new(), *clone = model, *subjects[] = {empty, NULL};
  double numbers[3] = {0};
  const char *text;
  for (int s = 0; s < 2; s++) {
    gnep_model *subject = subjects[s];
    const gnep_error errors[] = {gnep_model_update(subject),
                                 gnep_model_clone(subject, &clone),
                                 gnep_model_emit(subject, GNEP_EMIT_C, &text),
                                 gnep_model_accepts(subject, NULL),
                                 gnep_solve(subject, NULL, &result),
                                 gnep_verify(subject, NULL, &result),
                                 gnep_evaluate(subject, GNEP_PLAYERS, numbers, numbers),
                                 gnep_evaluate_derivatives(subject, 0, numbers, numbers, NULL),
                                 gnep_evaluate_conditions(subject, numbers, numbers, NULL),
                                 gnep_evaluate_product(subject, numbers, 0, numbers, numbers),
                                 gnep_evaluate_residual(subject, numbers, numbers),
                                 gnep_best_response(subject, 0, numbers, numbers)};
    for (size_t e = 0; e < sizeof errors / sizeof *errors; e++)
      cr_expect_eq(errors[e], GNEP_ERROR_USAGE, "call %zu", e);
    EXPECT_CONTAINS(gnep_model_error(subject), "no model");
    cr_expect(!clone && !result && !gnep_model_layout(subject));
    cr_expect_eq(gnep_model_statistic(subject, GNEP_STATISTIC_TERMS), 0);
    cr_expect_eq(gnep_model_concept(subject), GNEP_VARIATIONAL);
    gnep_model_free(subject);
  }
}

#define EXPECT_MISUSE(call, words) EXPECT_REFUSAL(model, call, GNEP_ERROR_USAGE, words)

Test(api_misuse, bad_arguments_are_named_and_do_no_harm) {
  double numbers[3] = {0};
  const char *text;
  EXPECT_MISUSE(gnep_model_compile_file(model, NULL), "'path' is NULL");
  EXPECT_MISUSE(gnep_model_compile_string(model, NULL, NULL, 1), "'text' is NULL");
  EXPECT_MISUSE(gnep_model_add_file(model, NULL, "", 0), "'name' is NULL");
  EXPECT_MISUSE(gnep_model_add_file(model, "a.csv", NULL, 1), "'bytes' is NULL");
  EXPECT_MISUSE(gnep_model_set_param(model, NULL, 1), "'name' is NULL");
  EXPECT_MISUSE(gnep_model_set_param(model, "cap", NAN), "not a number");
  EXPECT_MISUSE(gnep_model_set_param_text(model, "cap", NULL), "'text' is NULL");
  EXPECT_MISUSE(gnep_model_set_param_array(model, "cost", NULL, 2), "missing");
  EXPECT_MISUSE(gnep_model_set_param_array(model, "cost", numbers, -1), "missing");
  EXPECT_MISUSE(gnep_model_reset_param(model, NULL), "'name' is NULL");
  EXPECT_MISUSE(gnep_model_set_concept(model, (gnep_concept)7), "kind of equilibrium");
  EXPECT_MISUSE(gnep_model_clone(model, NULL), "'clone' is NULL");
  EXPECT_MISUSE(gnep_model_emit(model, (gnep_emit)7, &text), "emit");
  EXPECT_MISUSE(gnep_solve(model, NULL, NULL), "'result' is NULL");
  EXPECT_MISUSE(gnep_verify(model, NULL, &result), "no value for q[1]");
  EXPECT_MISUSE(gnep_evaluate(model, GNEP_PARAMS, numbers, numbers), "can be evaluated");
  EXPECT_MISUSE(gnep_evaluate(model, GNEP_PLAYERS, NULL, numbers), "is NULL");
  EXPECT_MISUSE(gnep_evaluate_derivatives(model, 2, numbers, numbers, NULL), "no player number 2");
  EXPECT_MISUSE(gnep_best_response(model, -1, numbers, numbers), "no player number -1");
  expect_solution(model, "q[1]", 6);
}

Test(api_misuse, bad_options_are_refused_when_set_or_explained_when_solving) {
  cr_expect_eq(gnep_options_set(options, GNEP_OPTION_TOLERANCE, NAN), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, 1.5), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_set(options, (gnep_option)99, 1), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_set(NULL, GNEP_OPTION_SEED, 1), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_set_method(options, NULL), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_start_from(options, NULL), GNEP_ERROR_USAGE);
  cr_expect_eq(gnep_options_get(options, GNEP_OPTION_TOLERANCE), 1e-8);

  cr_assert(!gnep_options_start_at(options, GNEP_VARIABLES, "q[3]", 1));
  EXPECT_MISUSE(gnep_solve(model, options, &result), "no variable 'q[3]'");
  gnep_options_clear_starts(options);
  cr_assert(!gnep_options_start_array(options, GNEP_VARIABLES, (const double[]){1}, 1));
  EXPECT_MISUSE(gnep_solve(model, options, &result), "needs 2");
  cr_assert(!gnep_options_set_setting(options, "no-such", "1"));
  EXPECT_MISUSE(gnep_solve(model, options, &result), "no setting 'no-such'");
  cr_assert(!gnep_options_set_method(options, "interior-pint"));
  EXPECT_MISUSE(gnep_solve(model, options, &result), "did you mean 'interior-point'?");
}

Test(api_misuse, bad_indices_have_harmless_answers) {
  const gnep_layout *layouts[] = {gnep_model_layout(model), NULL};
  char name[8] = "stale";
  for (int i = 0; i < 4; i++) {
    const gnep_layout *layout = layouts[i / 2];
    int index = i % 2 ? -1 : 2;
    cr_expect(gnep_layout_name(layout, GNEP_VARIABLES, index, name, sizeof name) == -1 && !*name);
    cr_expect_null(gnep_layout_family(layout, GNEP_VARIABLES, index));
    cr_expect_eq(gnep_layout_owner(layout, GNEP_VARIABLES, index), -1);
    cr_expect_eq(gnep_layout_constraint(layout, index), -1);
    cr_expect(isnan(gnep_layout_property(layout, GNEP_VARIABLES, index, GNEP_PROPERTY_LOWER)));
    cr_expect_eq(gnep_layout_find(layout, GNEP_VARIABLES, i % 2 ? NULL : "q[1"), -1);
    cr_expect_eq(gnep_layout_count(layout, (gnep_kind)99), 0);
    cr_expect_str_empty(gnep_diagnostic_message(gnep_model_diagnostic(model, index)));
  }
  cr_expect_null(gnep_method_about(gnep_method_count(), GNEP_ABOUT_NAME));
  cr_expect_null(gnep_status_name((gnep_status)99));
  cr_expect_null(gnep_suggest("word", NULL, 1));
}

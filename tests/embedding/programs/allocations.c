/* gnep-allocations STORY: makes each allocation of the library's fail in turn.
 *
 * A story is a run of calls with checks on what they give. At each call, and for each allocation in it, a
 * child process makes that allocation fail, expects GNEP_ERROR_MEMORY, tries the call again, and plays the
 * story to its end, when no block may be left. KLU's and libtcc's allocations are among them. */
#include "gnep.h"
#include "tests/embedding/cournot.h"

#include <SuiteSparse_config.h>
#include <malloc.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOT_REACHED = 77 }; /* a child's exit code: the call makes fewer allocations */

static long live, until_failure, failures;
static bool is_child, has_failed, stays_short;

static void require(bool holds, const char *what) {
  if (holds)
    return;
  fprintf(stderr, "does not hold: %s\n", what);
  _exit(1);
}
#define REQUIRE(condition) require(condition, #condition)

static bool fails(void) {
  if (!until_failure || (has_failed ? !stays_short : --until_failure > 1))
    return false;
  return has_failed = true;
}

static void *counted(void *block) {
  live += block != NULL;
  return block;
}

void *failing_malloc(size_t size) {
  return fails() ? NULL : counted(malloc(size));
}

void *failing_calloc(size_t count, size_t size) {
  return fails() ? NULL : counted(calloc(count, size));
}

void *failing_realloc(void *block, size_t size) {
  if (!block)
    return failing_malloc(size);
  return fails() ? NULL : realloc(block, size);
}

void failing_free(void *block) {
  live -= block != NULL;
  free(block);
}

/* Returns true in each child, with its failure set up; and false in the parent once all have passed. */
static bool branch(const char *call) {
  for (long number = 1; !is_child; number++) {
    int status;
    pid_t child = fork();
    if (!child) {
      alarm(60);
      until_failure = number + 1;
      return is_child = true;
    }
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_REACHED)
      break;
    if (status) {
      fprintf(stderr, "after allocation %ld failed in %s (wait status %d)\n", number, call, status);
      _exit(1);
    }
    failures++;
  }
  return false;
}

static void expect_no_memory(gnep_error error) {
  until_failure = 0;
  if (!has_failed)
    _exit(NOT_REACHED);
  REQUIRE(error == GNEP_ERROR_MEMORY);
}

#define ENDS(call, error)                                                                                    \
  do {                                                                                                       \
    if (branch(#call))                                                                                       \
      expect_no_memory(call);                                                                                \
    require((call) == (error), #call);                                                                       \
  } while (0)
#define TRY(call) ENDS(call, GNEP_OK)

static gnep_model *model, *clone;
static gnep_options *options, *copy;
static gnep_result *result;

static gnep_error made(const void *handle) {
  return handle ? GNEP_OK : GNEP_ERROR_MEMORY;
}

static bool near(double value, double expected) {
  return fabs(value - expected) <= 1e-6;
}

/* Checks the result, and frees it. */
static void expect(gnep_status status, const char *variable, double value) {
  REQUIRE(gnep_result_status(result) == status);
  REQUIRE(!variable || near(gnep_result_value(result, GNEP_VARIABLES, variable), value));
  gnep_result_free(result);
  result = NULL;
}

static void expect_solution(gnep_model *solved, const char *variable, double value) {
  REQUIRE(!gnep_solve(solved, NULL, &result));
  expect(GNEP_EQUILIBRIUM, variable, value);
}

static void begin_with(const char *text) {
  model = gnep_model_new();
  options = gnep_options_new();
  REQUIRE(!gnep_model_compile_string(model, NULL, text, strlen(text)));
}

static void compile_and_solve(void) {
  TRY(made(model = gnep_model_new()));
  TRY(gnep_model_add_file(model, "firms.csv", BYTES(COURNOT_TABLE)));
  TRY(gnep_model_set_param(model, "cap", 9));
  TRY(gnep_model_compile_string(model, "cournot.gnep", BYTES(COURNOT_FROM_TABLE)));
  TRY(gnep_solve(model, NULL, &result));
  expect(GNEP_EQUILIBRIUM, "q[north]", 6);
}

static void replace_from_a_file(void) {
  begin_with(COURNOT);
  TRY(gnep_model_confine(model, "models"));
  TRY(gnep_model_compile_file(model, "models/papers/duopoly.gnep"));
  TRY(gnep_model_clone(model, &clone));
  expect_solution(clone, "q[1]", 16.0 / 3);
}

static void update(void) {
  begin_with(COURNOT);
  REQUIRE(!gnep_solve(model, NULL, &result));
  TRY(gnep_options_start_from(options, result));
  expect(GNEP_EQUILIBRIUM, "q[1]", 7);
  TRY(gnep_model_set_param_text(model, "cap", "9"));
  TRY(gnep_model_update(model));
  expect_solution(model, "q[1]", 6);
  TRY(gnep_model_set_param(model, "N", 3));
  TRY(gnep_model_set_param_array(model, "cost", (const double[]){2, 4, 6}, 3));
  TRY(gnep_model_reset_param(model, "cap"));
  TRY(gnep_solve(model, options, &result));
  expect(GNEP_EQUILIBRIUM, "q[3]", 2);
}

static void start_and_verify(void) {
  begin_with(COURNOT);
  REQUIRE(!gnep_model_set_param(model, "cap", 9) && !gnep_model_update(model));
  TRY(gnep_options_set_method(options, "levenberg-marquardt"));
  TRY(gnep_options_set_setting(options, "phi", "min"));
  TRY(gnep_options_start_array(options, GNEP_VARIABLES, (const double[]){6, 0}, 2));
  TRY(gnep_options_start_at(options, GNEP_VARIABLES, "q[2]", 3));
  TRY(made(copy = gnep_options_copy(options)));
  TRY(gnep_model_accepts(model, copy));
  TRY(gnep_verify(model, copy, &result));
  expect(GNEP_EQUILIBRIUM, "q[2]", 3);
  TRY(gnep_options_start_at(copy, GNEP_VARIABLES, "q", 4));
  TRY(gnep_verify(model, copy, &result)); /* with no common multiplier, it tries one for each player */
  expect(GNEP_NOT_EQUILIBRIUM, "q[2]", 4);
}

static void evaluate(void) {
  const double z[] = {1, 2, 0};
  double first[3], second[9];
  const char *text;
  begin_with(COURNOT);
  TRY(gnep_evaluate(model, GNEP_PLAYERS, z, first));
  REQUIRE(near(first[0], 15));
  TRY(gnep_evaluate_derivatives(model, 0, z, first, second));
  REQUIRE(near(first[0], 14) && near(second[0], -2));
  TRY(gnep_evaluate_conditions(model, z, first, second));
  REQUIRE(near(first[0], -14) && near(second[0], 2));
  TRY(gnep_evaluate_product(model, z, 0, z, first));
  REQUIRE(near(first[0], 4));
  TRY(gnep_evaluate_residual(model, (const double[]){7, 4, 0}, first));
  REQUIRE(near(first[0], 0));
  TRY(gnep_best_response(model, 0, z, first));
  REQUIRE(near(first[0], 8));
  for (gnep_emit what = GNEP_EMIT_C; what <= GNEP_EMIT_KKT; what++)
    TRY(gnep_model_emit(model, what, &text));
  expect_solution(model, "q[1]", 7);
}

static void go_wrong(void) {
  begin_with("player p { var x; minimize x^4 - x^2; }"); /* it starts at the maximum */
  ENDS(gnep_model_compile_string(model, NULL, BYTES("player p { var x minimize x; }")), GNEP_ERROR_MODEL);
  ENDS(gnep_model_compile_string(model, NULL, BYTES("player p { var x; minimize y; }")), GNEP_ERROR_MODEL);
  REQUIRE(strstr(gnep_model_error(model), "'y' is not declared"));
  REQUIRE(!gnep_options_start_at(options, GNEP_VARIABLES, NULL, 0));
  TRY(gnep_verify(model, options, &result));
  expect(GNEP_NOT_EQUILIBRIUM, "x", 0);
  TRY(gnep_model_compile_string(model, NULL, BYTES("player p { var x >= 1; var idle; minimize log(-x); }")));
  TRY(gnep_model_clone(model, &clone));
  TRY(gnep_verify(model, options, &result));
  REQUIRE(gnep_result_status(result) != GNEP_EQUILIBRIUM);
}

static void differentiate(void) {
  gnep_sensitivity *sensitivity;
  begin_with(COURNOT);
  REQUIRE(!gnep_solve(model, NULL, &result));
  TRY(gnep_differentiate(model, result, "cost[1]", &sensitivity));
  REQUIRE(near(gnep_sensitivity_values(sensitivity, GNEP_VARIABLES)[0], -2.0 / 3));
  gnep_sensitivity_free(sensitivity);
}

static void survey(void) {
  gnep_survey *found;
  begin_with(COURNOT);
  TRY(gnep_survey_run(model, options, 2, 0, 1, &found));
  REQUIRE(gnep_survey_count(found) == 1);
  REQUIRE(near(gnep_result_values(gnep_survey_sample(found, 0, 0), GNEP_VARIABLES)[0], 7));
  gnep_survey_free(found);
}

static void study(void) {
  gnep_study *plan;
  gnep_output *output;
  begin_with(COURNOT);
  TRY(made(plan = gnep_study_new()));
  TRY(gnep_study_scenarios(plan, NULL, BYTES("name,cap\ntight,9\n")));
  TRY(made(output = gnep_output_new(GNEP_FORMAT_LATEX, NULL, NULL)));
  TRY(gnep_output_show(output, "q[*]"));
  TRY(gnep_study_run(model, options, plan, output, NULL, NULL));
  REQUIRE(strstr(gnep_output_text(output, NULL), "tight & 9 & equilibrium & 6 & 3"));
  gnep_output_free(output);
  gnep_study_free(plan);
  expect_solution(model, "q[1]", 7);
}

static void plan_and_save(void) {
  char bytes[4000];
  gnep_result *solved;
  begin_with(COURNOT);
  REQUIRE(!gnep_solve(model, NULL, &solved));
  TRY(gnep_solve_planner(model, NULL, NULL, solved));
  size_t length = gnep_result_save(solved, bytes, sizeof bytes);
  gnep_result_free(solved);
  TRY(gnep_result_load(model, bytes, length, &result));
  REQUIRE(near(gnep_result_figure(gnep_result_planner(result), GNEP_FIGURE_LOSS), 16));
  expect(GNEP_EQUILIBRIUM, "q[1]", 7);
}

/* Large enough for KLU; with equal costs each firm makes (20 - cost) / (N + 1). */
static void solve_sparsely(void) {
  model = gnep_model_new();
  options = gnep_options_new();
  REQUIRE(!gnep_model_set_param(model, "N", 179) && !gnep_model_set_param(model, "cost", 2));
  REQUIRE(!gnep_model_compile_string(model, NULL, BYTES(COURNOT)));
  REQUIRE(!gnep_options_set(options, GNEP_OPTION_CERTIFY, 0));
  TRY(gnep_solve(model, options, &result));
  expect(GNEP_STATIONARY, "q[179]", 0.1);
}

static const struct {
  const char *name;
  void (*play)(void);
} stories[] = {{"compile", compile_and_solve},
               {"replace", replace_from_a_file},
               {"update", update},
               {"verify", start_and_verify},
               {"evaluate", evaluate},
               {"faults", go_wrong},
               {"sparse", solve_sparsely},
               {"sensitivity", differentiate},
               {"survey", survey},
               {"study", study},
               {"planner", plan_and_save}};

/* KLU carries on if it cannot give memory back. */
static void *klu_realloc(void *block, size_t size) {
  return block && size <= malloc_usable_size(block) ? realloc(block, size) : failing_realloc(block, size);
}

static void route_klu(void) {
#if SUITESPARSE_MAIN_VERSION < 7
  SuiteSparse_config.malloc_func = failing_malloc;
  SuiteSparse_config.calloc_func = failing_calloc;
  SuiteSparse_config.realloc_func = klu_realloc;
  SuiteSparse_config.free_func = failing_free;
#else
  SuiteSparse_config_malloc_func_set(failing_malloc);
  SuiteSparse_config_calloc_func_set(failing_calloc);
  SuiteSparse_config_realloc_func_set(klu_realloc);
  SuiteSparse_config_free_func_set(failing_free);
#endif
}

/* With a second argument, every later allocation of the call fails too. Prints how many were made to fail. */
int main(int count, char **arguments) {
  stays_short = count > 2;
  route_klu();
  for (size_t s = 0; count > 1 && s < sizeof stories / sizeof *stories; s++)
    if (!strcmp(stories[s].name, arguments[1]))
      stories[s].play();
  gnep_result_free(result);
  gnep_options_free(options);
  gnep_options_free(copy);
  gnep_model_free(model);
  gnep_model_free(clone);
  REQUIRE(live == 0);
  if (is_child)
    _exit(0);
  printf("%ld\n", failures);
  return failures == 0;
}

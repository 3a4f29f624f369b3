/* The library as a guest in another program: short of memory, in threads, in any locale, over a long life. */
#include "tests/embedding/fixture.h"

#include <dirent.h>
#include <locale.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* First with one allocation failing, then with all from that one on. */
static void expect_survival(const char *story) {
  const gnep_run *run = gnep_run_shell("cd \"$GNEP_ROOT\" && gnep-allocations %s", story);
  EXPECT_EXIT(run, 0);
  cr_expect_gt(strtol(run->out, NULL, 10), 50, "only %s allocations were made to fail", run->out);
  if (!is_sanitized())
    EXPECT_EXIT(gnep_run_shell("cd \"$GNEP_ROOT\" && gnep-allocations %s for-good", story), 0);
}

Test(no_memory, compiling_and_solving) {
  expect_survival("compile");
}

Test(no_memory, replacing_and_cloning_a_model) {
  expect_survival("replace");
}

Test(no_memory, updating_and_starting_warm) {
  expect_survival("update");
}

Test(no_memory, verifying) {
  expect_survival("verify");
}

Test(no_memory, evaluating) {
  expect_survival("evaluate");
}

Test(no_memory, reporting_faults) {
  expect_survival("faults");
}

Test(no_memory, differentiating) {
  expect_survival("sensitivity");
}

Test(no_memory, surveying) {
  expect_survival("survey");
}

Test(no_memory, running_a_study) {
  expect_survival("study");
}

Test(no_memory, planning_and_loading) {
  expect_survival("planner");
}

Test(no_memory, solving_with_klu) {
  expect_survival("sparse");
}

/* Helgrind, unlike ThreadSanitizer, also sees inside libtcc, KLU and the generated code. */
Test(manners, eight_threads_compile_and_solve_without_a_race) {
  skip_under_sanitizers();
  const char *helgrind =
      "ulimit -n 1024 && valgrind -q --tool=helgrind --error-exitcode=9 --exit-on-first-error=yes";
  const gnep_run *run = gnep_run_shell("gnep-threads && %s gnep-threads", helgrind);
  EXPECT_EXIT(run, 0);
  cr_expect_str_eq(run->out, "16 of 16 correct\n16 of 16 correct\n");
  run = gnep_run_shell("%s gnep-threads --race", helgrind);
  EXPECT_EXIT(run, 9);
  EXPECT_CONTAINS(run->err, "unguarded");
}

/* Returns all that is written out as text on the way. */
static char *solve_with_fractions(void) {
  gnep_model *model = gnep_model_new();
  MUST(model, gnep_model_add_file(model, "t.csv", BYTES("ID,LIMIT\n1,0.25\n")));
  MUST(model, gnep_model_set_param_text(model, "a", "2.5"));
  MUST(model, gnep_model_compile_string(
                  model, NULL,
                  BYTES("param a = 1; param b[1..1] = read(\"t.csv\", \"id\", \"limit\");\n"
                        "player p { var x >= 0.5, start 1; minimize x^1.5 / 1.5 - (a + b[1]) * x; }")));
  expect_solution(model, "x", 2.75 * 2.75);

  char *texts;
  size_t length;
  FILE *stream = open_memstream(&texts, &length);
  for (gnep_emit what = GNEP_EMIT_C; what <= GNEP_EMIT_KKT; what++) {
    const char *text;
    MUST(model, gnep_model_emit(model, what, &text));
    fputs(text, stream);
  }
  gnep_result *result = verify_at(model, (const double[]){0.375});
  fputs(gnep_result_message(result), stream);
  gnep_model_compile_string(model, NULL, BYTES("player p { var x >= 2.5, <= 1.5; minimize x; }"));
  fputs(gnep_model_error(model), stream);
  fclose(stream);
  gnep_result_free(result);
  gnep_model_free(model);
  return texts;
}

static void expect_no_effect_of(const char *language, const char *charset) {
  char *plain = solve_with_fractions(), number[8];
  EXPECT_CONTAINS(plain, "0.125");
  EXPECT_EXIT(gnep_run_shell("localedef -i %s -f %s ./host", language, charset), 0);
  setenv("LOCPATH", gnep_scratch_path(""), 1);
  cr_assert(setlocale(LC_ALL, "host"));
  char *local = solve_with_fractions();
  cr_expect_str_eq(local, plain);
  snprintf(number, sizeof number, "%.1f", 1.5);
  cr_expect_str_eq(number, "1,5", "the host's locale has a decimal comma, and is left as it was");
  free(plain);
  free(local);
}

Test(manners, a_decimal_comma_changes_nothing) {
  expect_no_effect_of("de_DE", "UTF-8");
}

Test(manners, a_dotless_i_changes_nothing) {
  expect_no_effect_of("tr_TR", "ISO-8859-9");
}

Test(manners, nothing_is_printed_and_no_signal_is_taken) {
  struct sigaction before[NSIG] = {0}, after = {0};
  for (int number = 1; number < NSIG; number++)
    sigaction(number, NULL, &before[number]);
  fflush(NULL);
  cr_assert(freopen(gnep_scratch_path("printed"), "w", stdout));
  int errors = dup(STDERR_FILENO);
  dup2(STDOUT_FILENO, STDERR_FILENO);
  free(solve_with_fractions());
  fflush(NULL);
  dup2(errors, STDERR_FILENO);
  cr_expect_str_empty(gnep_scratch_read("printed"));
  for (int number = 1; number < NSIG; number++)
    if (!sigaction(number, NULL, &after))
      cr_expect(after.sa_handler == before[number].sa_handler, "signal %d", number);
}

typedef struct {
  long heap, resident, descriptors;
} footprint;

static footprint measure(void) {
  struct mallinfo2 heap = mallinfo2();
  footprint now = {(long)(heap.uordblks + heap.hblkhd), 0, 0};
  char line[128], *rest;
  FILE *pages = fopen("/proc/self/statm", "r");
  cr_assert(pages && fgets(line, sizeof line, pages) && strtol(line, &rest, 10) && !fclose(pages));
  now.resident = strtol(rest, NULL, 10) * sysconf(_SC_PAGESIZE);
  DIR *open = opendir("/proc/self/fd");
  while (open && readdir(open))
    now.descriptors++;
  cr_assert(open && !closedir(open));
  return now;
}

/* A leak of the smallest block, 32 bytes, in each round would be nine times what the heap is allowed. */
static void expect_flat_memory(void (*round)(void *, int), void *context) {
  enum { WARM_UP = 500, ROUNDS = 10000 };
  skip_under_sanitizers();
  footprint before = {0};
  for (int number = -WARM_UP; number < ROUNDS; number++) {
    before = number ? before : measure();
    round(context, number + WARM_UP);
  }
  footprint after = measure();
  cr_expect_leq(after.heap - before.heap, 32 << 10, "the heap grew by %ld bytes", after.heap - before.heap);
  cr_expect_leq(after.resident - before.resident, 2 << 20, "%ld more bytes are resident",
                after.resident - before.resident);
  cr_expect_eq(after.descriptors, before.descriptors);
}

static void compile_and_free(void *unused, int number) {
  (void)unused;
  gnep_model *model = gnep_model_new();
  if (number % 10 == 0 && gnep_model_compile_string(model, NULL, BYTES("let a = b;")) != GNEP_ERROR_MODEL)
    cr_assert_fail("an undeclared name was accepted");
  if (number % 2 ? gnep_model_compile_file(model, "models/papers/duopoly.gnep")
                 : gnep_model_compile_string(model, NULL, BYTES(COURNOT)))
    cr_assert_fail("%s", gnep_model_error(model));
  gnep_model_free(model);
}

Test(manners, ten_thousand_models_leave_memory_flat) {
  expect_flat_memory(compile_and_free, NULL);
}

typedef struct {
  gnep_model *model;
  gnep_options *options;
} controller;

static void step(void *context, int number) {
  const controller *self = context;
  gnep_result *result = NULL;
  if (gnep_model_add_file(self->model, "firms.csv", BYTES(COURNOT_TABLE)) ||
      gnep_model_set_param(self->model, "cap", 5 + number * 1e-4) ||
      gnep_options_set_method(self->options, number % 2 ? "auto" : "projected-newton") ||
      gnep_solve(self->model, self->options, &result) || gnep_result_status(result) != GNEP_EQUILIBRIUM ||
      gnep_options_start_from(self->options, result))
    cr_assert_fail("round %d: %s", number, gnep_model_error(self->model));
  gnep_result_free(result);
}

Test(manners, ten_thousand_solves_of_one_model_leave_memory_flat) {
  skip_under_sanitizers();
  controller self = {gnep_model_new(), gnep_options_new()};
  MUST(self.model, gnep_model_add_file(self.model, "firms.csv", BYTES(COURNOT_TABLE)));
  MUST(self.model, gnep_model_compile_string(self.model, NULL, BYTES(COURNOT_FROM_TABLE)));
  expect_flat_memory(step, &self);
  gnep_options_free(self.options);
  gnep_model_free(self.model);
}

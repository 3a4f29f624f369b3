/* What the suites of this folder share. */
#ifndef GNEP_TESTS_EMBEDDING_FIXTURE_H
#define GNEP_TESTS_EMBEDDING_FIXTURE_H

#include "tests/embedding/cournot.h"
#include "tests/support/command.h"
#include "tests/support/game.h"

#include <stdlib.h>

#define MUST(model, call) cr_assert((call) == GNEP_OK, "%s: %s", #call, gnep_model_error(model))
#define EXPECT_REFUSAL(model, call, error, words)                                                            \
  do {                                                                                                       \
    cr_assert_eq(call, error, "%s: %s", #call, gnep_model_error(model));                                     \
    EXPECT_CONTAINS(gnep_model_error(model), words);                                                         \
  } while (0)

static inline bool is_sanitized(void) {
  const char *flags = getenv("SANITIZE");
  return flags && *flags;
}

/* For a test that is slow, or whose programs could not load a sanitized library. */
static inline void skip_under_sanitizers(void) {
  if (is_sanitized())
    cr_skip_test("it runs under 'make test' alone");
}

#define SHELL_FUNCTIONS ". tests/embedding/shell.sh\n"

/* Lines for bash, which may use the functions of shell.sh, and stop at the first that fails. */
static inline const gnep_run *script(const char *lines) {
  return gnep_run_shell(SHELL_FUNCTIONS "%s", lines);
}

/* Solves with the defaults, and expects an equilibrium with this value. */
static inline void expect_solution(gnep_model *model, const char *name, double expected) {
  gnep_result *result = solve_with(model, NULL);
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  EXPECT_CLOSE(value_named(result, name), expected, 1e-7);
  gnep_result_free(result);
}

#endif

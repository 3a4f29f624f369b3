/* Runs the built command, or any other, as a user would, and captures what it does.
 *
 *     const gnep_run *run = GNEPC("models/papers/duopoly.gnep", "--format=json");
 *     EXPECT_EXIT(run, 0);
 *     EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 0.5, 1e-8);
 *
 * Each test has a scratch folder, in which its commands run. There `models`, `tests` and `docs` are links to
 * the repository's, $GNEP_ROOT names the repository, and $GNEP_BUILD is first on the PATH. The folder, and
 * all that these functions return, last until the test ends. */
#ifndef GNEP_TESTS_COMMAND_H
#define GNEP_TESTS_COMMAND_H

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <string.h>
#include <sys/types.h>

typedef struct {
  pid_t process;
  int code; /* the exit code, or 128 plus the signal that ended it */
  const char *out, *err;
  json_t *json;  /* `out` as one document; NULL if it is not one */
  json_t *lines; /* an array with a document for each line of `out`; NULL if any is not one */
} gnep_run;

/* `arguments` begins with the program and ends with NULL. `input` is its standard input; NULL for none. */
const gnep_run *gnep_run_command(const char *input, const char *const *arguments);
#define GNEPC_WITH_INPUT(input, ...)                                                                         \
  gnep_run_command(input, (const char *const[]){"gnepc", __VA_ARGS__, NULL})
#define GNEPC(...) GNEPC_WITH_INPUT(NULL, __VA_ARGS__)
/* A line for bash, in which a pipeline fails if any part does. */
__attribute__((format(printf, 1, 2))) const gnep_run *gnep_run_shell(const char *format, ...);

/* In two steps, for a test that sends signals. Meanwhile the command writes to the scratch files ".out" and
 * ".err". */
gnep_run *gnep_run_start(const char *input, const char *const *arguments);
bool gnep_run_has_ended(const gnep_run *run);
const gnep_run *gnep_run_finish(gnep_run *run);

/* The absolute path of a file in the scratch folder. */
const char *gnep_scratch_path(const char *name);
void gnep_scratch_write(const char *name, const char *text);
/* NULL if there is no such file. */
const char *gnep_scratch_read(const char *name);

/* object[section][key], or object[key] if `section` is NULL. NaN or "(absent)" if it is missing or of another
 * type. */
double gnep_json_number(const json_t *object, const char *section, const char *key);
const char *gnep_json_text(const json_t *object, const char *section, const char *key);

void gnep_expect_exit(const gnep_run *run, int code, const char *file, int line);
void gnep_expect_contains(const char *text, const char *part, bool wanted, const char *file, int line);
void gnep_expect_near(double value, double expected, double tolerance, const char *file, int line);
/* Each ends the test if it does not hold, and shows what was seen. */
#define EXPECT_EXIT(run, code) gnep_expect_exit(run, code, __FILE__, __LINE__)
#define EXPECT_CONTAINS(text, part) gnep_expect_contains(text, part, true, __FILE__, __LINE__)
#define EXPECT_LACKS(text, part) gnep_expect_contains(text, part, false, __FILE__, __LINE__)
#define EXPECT_NEAR(value, expected, tolerance)                                                              \
  gnep_expect_near(value, expected, tolerance, __FILE__, __LINE__)

#endif

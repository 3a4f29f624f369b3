#include "tests/support/verdict.h"

#include <stdbool.h>
#include <string.h>

gnep_result *verify_text(const char *text, const double *x) {
  gnep_model *model = strchr(text, ';') ? compile_text(text) : compile_path(text);
  gnep_result *result = verify_at(model, x);
  gnep_model_free(model);
  return result;
}

static void expect_outcome(const char *text, gnep_result *result, gnep_status status, const char *phrase) {
  cr_expect(gnep_result_status(result) == status && strstr(gnep_result_message(result), phrase), "%s: %s: %s",
            text, gnep_status_name(gnep_result_status(result)), gnep_result_message(result));
  gnep_result_free(result);
}

void expect_verdict(const char *text, const double *x, gnep_status status, const char *phrase) {
  expect_outcome(text, verify_text(text, x), status, phrase);
}

void expect_failure(const char *text, gnep_status status, const char *phrase) {
  expect_outcome(text, solve_text(text), status, phrase);
}

static void expect_value(const char *text, const char *name, double value, bool proved) {
  gnep_result *result = solve_text(text);
  double found = value_named(result, name);
  cr_expect(fabs(found - value) <= (value == 0 ? 1e-12 : 1e-6 * fabs(value)), "%s\n%s is %.9g, not %.9g",
            text, name, found, value);
  cr_expect(!proved || gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED, "%s is not proved", text);
  expect_outcome(text, result, GNEP_EQUILIBRIUM, "");
}

void expect_answer(const char *text, const char *name, double value) {
  expect_value(text, name, value, false);
}

void expect_proof(const char *text, const char *name, double value) {
  expect_value(text, name, value, true);
}

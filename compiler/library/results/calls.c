/* Public calls, made from inside the library. */
#include "compiler/library/results/calls.h"

#include "runtime/base/text.h"

void gnep_need(gnep_error error) {
  if (error)
    gnep_throw(error == GNEP_ERROR_MEMORY ? GNEP_THROWN_MEMORY : GNEP_THROWN_FAULT);
}

bool gnep_fails(gnep_error error) {
  if (error == GNEP_ERROR_MEMORY)
    gnep_throw(GNEP_THROWN_MEMORY);
  return error;
}

const char *gnep_failure_reason(gnep_pool *pool, const gnep_model *model) {
  for (int i = 0; i < gnep_model_diagnostic_count(model); i++) {
    const gnep_diagnostic *each = gnep_model_diagnostic(model, i);
    const char *message = gnep_diagnostic_message(each), *hint = gnep_diagnostic_hint(each);
    int line = gnep_diagnostic_position(each, GNEP_LINE);
    if (gnep_diagnostic_severity(each) != GNEP_SEVERITY_ERROR)
      continue;
    if (!line)
      return gnep_format(pool, "%s%s%s", message, *hint ? "; " : "", hint);
    return gnep_format(pool, "%s:%d:%d: %s%s%s", gnep_diagnostic_file(each), line,
                       gnep_diagnostic_position(each, GNEP_COLUMN), message, *hint ? "; " : "", hint);
  }
  return "out of memory";
}

static void *hold(gnep_pool *pool, void (*release)(void *place)) {
  void *place = GNEP_NEW(pool, void *, 1);
  gnep_pool_defer(pool, release, place);
  return place;
}

static void release_result(void *place) {
  gnep_result_free(*(gnep_result **)place);
}

static void release_sensitivity(void *place) {
  gnep_sensitivity_free(*(gnep_sensitivity **)place);
}

static void release_survey(void *place) {
  gnep_survey_free(*(gnep_survey **)place);
}

static void release_model(void *place) {
  gnep_model_free(*(gnep_model **)place);
}

static void release_options(void *place) {
  gnep_options_free(*(gnep_options **)place);
}

gnep_result **gnep_hold_result(gnep_pool *pool) {
  return hold(pool, release_result);
}

gnep_sensitivity **gnep_hold_sensitivity(gnep_pool *pool) {
  return hold(pool, release_sensitivity);
}

gnep_survey **gnep_hold_survey(gnep_pool *pool) {
  return hold(pool, release_survey);
}

gnep_model **gnep_hold_model(gnep_pool *pool) {
  return hold(pool, release_model);
}

gnep_options *gnep_hold_options(gnep_pool *pool, const gnep_options *options) {
  gnep_options **place = hold(pool, release_options);
  *place = gnep_options_copy(options);
  if (!*place)
    gnep_throw(GNEP_THROWN_MEMORY);
  return *place;
}

#include "tests/support/game.h"

#include <stdlib.h>
#include <string.h>

gnep_model *compile_text(const char *text) {
  gnep_model *model = gnep_model_new();
  gnep_error error = gnep_model_compile_string(model, "test.gnep", text, strlen(text));
  cr_assert(error == GNEP_OK, "%s\nin:\n%.3000s", gnep_model_error(model), text);
  return model;
}

gnep_model *compile_path(const char *path) {
  gnep_model *model = gnep_model_new();
  gnep_error error = gnep_model_compile_file(model, path);
  cr_assert(error == GNEP_OK, "%s", gnep_model_error(model));
  return model;
}

gnep_options *options_for(const char *method, const char *settings) {
  gnep_options *options = gnep_options_new();
  cr_assert(gnep_options_set_method(options, method ? method : "auto") == GNEP_OK);
  char *copy = strdup(settings ? settings : ""), *rest = NULL;
  for (char *key = strtok_r(copy, " ", &rest); key; key = strtok_r(NULL, " ", &rest)) {
    char *value = key + strcspn(key, "=");
    cr_assert(*value, "'%s' is not key=value", key);
    *value++ = '\0';
    cr_assert(gnep_options_set_setting(options, key, value) == GNEP_OK);
  }
  free(copy);
  return options;
}

gnep_result *solve_with(gnep_model *model, const gnep_options *options) {
  gnep_result *result = NULL;
  gnep_error error = gnep_solve(model, options, &result);
  cr_assert(error == GNEP_OK, "%s", gnep_model_error(model));
  return result;
}

gnep_result *solve_by(gnep_model *model, const char *method, const char *settings) {
  gnep_options *options = options_for(method, settings);
  gnep_result *result = solve_with(model, options);
  gnep_options_free(options);
  return result;
}

gnep_result *solve_text(const char *text) {
  gnep_model *model = compile_text(text);
  gnep_result *result = solve_with(model, NULL);
  gnep_model_free(model);
  return result;
}

gnep_result *verify_at(gnep_model *model, const double *x) {
  gnep_options *options = gnep_options_new();
  gnep_result *result = NULL;
  gnep_options_start_array(options, GNEP_VARIABLES, x,
                           gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES));
  gnep_error error = gnep_verify(model, options, &result);
  cr_assert(error == GNEP_OK, "%s", gnep_model_error(model));
  gnep_options_free(options);
  return result;
}

double value_named(const gnep_result *result, const char *name) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS,
                                    GNEP_REPORTS};
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
    if (gnep_layout_find(gnep_result_layout(result), kinds[k], name) >= 0)
      return gnep_result_value(result, kinds[k], name);
  cr_assert_fail("the result has no '%s'", name);
  return NAN;
}

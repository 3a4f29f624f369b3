/* The games of tests/models/cases.json, whose answers were computed by a separate implementation: each names
 * a model, params, the statuses allowed, and the points allowed (any one; to 1e-5, or to `within`). */
#include "tests/support/game.h"

#include <jansson.h>
#include <string.h>

static bool matches(const gnep_result *result, json_t *answer, double within) {
  const char *name;
  json_t *value;
  json_object_foreach(answer, name, value) {
    if (!is_near(value_named(result, name), json_number_value(value), within))
      return false;
  }
  return true;
}

static void run_case(json_t *entry) {
  const char *path = json_string_value(json_object_get(entry, "model")), *name;
  json_t *value, *answers = json_object_get(entry, "answers"), *within = json_object_get(entry, "within");
  size_t index;
  gnep_model *model = compile_path(path);
  json_object_foreach(json_object_get(entry, "set"), name, value) {
    gnep_model_set_param(model, name, json_number_value(value));
  }
  gnep_result *result = solve_with(model, NULL);
  const char *status = gnep_status_name(gnep_result_status(result));
  bool allowed = false, right = !answers;
  json_array_foreach(json_object_get(entry, "status"), index, value) {
    allowed |= !strcmp(json_string_value(value), status);
  }
  json_array_foreach(answers, index, value) {
    right |= matches(result, value, within ? json_number_value(within) : 1e-5);
  }
  cr_expect(allowed, "%s ends as %s: %s", path, status, gnep_result_message(result));
  cr_expect(right, "%s has the wrong answer", path);
  gnep_result_free(result);
  gnep_model_free(model);
}

Test(cases, the_default_method_gives_the_known_answers) {
  json_t *cases = json_load_file("tests/models/cases.json", 0, NULL), *entry;
  size_t index;
  cr_assert(json_array_size(cases) > 50);
  json_array_foreach(cases, index, entry) {
    run_case(entry);
  }
  json_decref(cases);
}

/* What holds for every method. One gets these tests by being registered. */
#include "tests/methods/trail.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#define EACH_METHOD(name)                                                                                    \
  for (int m = 0; m < gnep_method_count() && ((name) = gnep_method_about(m, GNEP_ABOUT_NAME)); m++)

/* Each firm's margin is 12 - c_i - 2 q_i - (the others' sum) / 4. With the cap binding, 7 q_i / 4 = 10.5 -
 * c_i - price. */
static const char capped[] = "param c[1..3] = [1, 2, 3];\n"
                             "let total = sum(q[j] for j in 1..3);\n"
                             "player firm[i in 1..3] { var q[i] >= 0;\n"
                             "  maximize (12 - c[i] - q[i] - (total - q[i]) / 4) * q[i]; }\n"
                             "shared cap: total <= 6;\n"
                             "shared slack: q[1] <= 50;\n";

static void expect_capped(const gnep_result *result, const char *method, const char *settings) {
  cr_expect(gnep_result_status(result) == GNEP_EQUILIBRIUM &&
                is_near(value_named(result, "q[1]"), 18.0 / 7, 1e-6) &&
                is_near(value_named(result, "q[3]"), 10.0 / 7, 1e-6) &&
                is_near(value_named(result, "cap"), 5, 1e-6),
            "%s %s: %s", method, settings, gnep_result_message(result));
}

static void expect_all_reach(const char *text, const double *answer, int count) {
  const char *method;
  gnep_model *model = compile_text(text);
  EACH_METHOD(method) {
    gnep_result *result = solve_by(model, method, NULL);
    cr_expect(gnep_result_status(result) == GNEP_EQUILIBRIUM, "%s: %s", method, gnep_result_message(result));
    for (int j = 0; j < count; j++)
      cr_expect(is_near(gnep_result_values(result, GNEP_VARIABLES)[j], answer[j], 1e-6), "%s, variable %d",
                method, j);
    cr_expect(gnep_result_figure(result, GNEP_FIGURE_RESIDUAL_EVALUATIONS) >= iterations_of(result), "%s",
              method);
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

Test(every_method, solves_a_game_with_a_shared_cap) {
  expect_all_reach(capped, (double[]){18.0 / 7, 2, 10.0 / 7}, 3);
}

/* The first player splits 3 so that a - b = y / 2; c and d end on their bounds; y = 1 + a / 4. */
Test(every_method, solves_a_game_with_an_equality_and_every_kind_of_bound) {
  expect_all_reach("player one { var a; var b >= 0; var fixed >= 0, <= 0;\n"
                   "  minimize a^2 + b^2 - a * y + fixed * a; subject to a + b == 3; }\n"
                   "player two { var y; var c >= 1, <= 2; var d <= 1;\n"
                   "  minimize (y - 1 - a / 4)^2 + c^2 + (d - 3)^2; }\n",
                   (double[]){28.0 / 15, 17.0 / 15, 0, 22.0 / 15, 1, 1}, 6);
}

/* x = 1 / (1 + y / 8) and y = 8 - (x - 1/2) / 20; the second player's disc does not bind, the third's does.
 */
Test(every_method, solves_a_nonlinear_game) {
  expect_all_reach(
      "player one { var x >= 0.01, start 1; maximize log(x) - x * (1 + y / 8); }\n"
      "player two { var y start 5; minimize (y - 8)^2 + (x - 0.5) * y / 10; subject to y^2 <= 400; }\n"
      "player three { var u; var v; minimize (u - 3)^2 + (v - 4)^2; subject to u^2 + v^2 <= 1; }\n",
      (double[]){0.5, 8, 0.6, 0.8}, 4);
}

Test(every_method, solves_a_variational_inequality) {
  expect_all_reach("player one { var x >= 0; minimize given(2 * x + y / 2 - 3) * x; }\n"
                   "player two { var y >= 0; minimize given(y - x / 2 - 1.5) * y; }\n",
                   (double[]){1, 2}, 2);
}

Test(every_method, takes_players_and_constraints_with_nothing_in_them) {
  expect_all_reach("player p[i in 0..2] { var x[i, k in 1..i]; minimize sum((x[i, k] - k)^2 for k in 1..i);\n"
                   "  subject to sum(x[i, k] for k in 1..i) <= 9; }\n"
                   "shared sum(x[1, k] for k in 1..0) <= 0;\n",
                   (double[]){1, 1, 2}, 3);
}

Test(every_method, finds_a_general_equilibrium) {
  const char *method;
  gnep_model *model = compile_path("models/papers/facchinei.gnep");
  gnep_model_set_concept(model, GNEP_GENERAL);
  EACH_METHOD(method) {
    gnep_result *result = solve_by(model, method, NULL);
    double x = value_named(result, "x");
    cr_expect(gnep_result_status(result) == GNEP_EQUILIBRIUM && x >= 0.5 - 1e-7 && x <= 1 + 1e-7 &&
                  is_near(value_named(result, "y"), 1 - x, 1e-6) &&
                  is_near(value_named(result, "one.budget"), 2 - 2 * x, 1e-6),
              "%s: %s", method, gnep_result_message(result));
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

/* These converge too slowly, or to too few digits, to be asked for the tolerance. */
static bool is_rough(const char *settings) {
  const char *rough[] = {"stop=paper", "polish=off", "phi=fb-squared", "phi=mangasarian"};
  for (size_t r = 0; r < sizeof rough / sizeof *rough; r++)
    if (!strcmp(settings, rough[r]))
      return true;
  return false;
}

Test(every_method, works_with_each_choice_of_each_setting) {
  const char *method;
  int tried = 0;
  gnep_model *model = compile_text(capped);
  EACH_METHOD(method) {
    for (int s = 0; s < gnep_method_setting_count(m); s++) {
      char choices[200], settings[100], *rest = NULL;
      snprintf(choices, sizeof choices, "%s", gnep_method_setting_about(m, s, GNEP_ABOUT_ACCEPTS));
      if (!strchr(choices, '|'))
        snprintf(choices, sizeof choices, "%s", gnep_method_setting_about(m, s, GNEP_ABOUT_DEFAULT));
      for (char *choice = strtok_r(choices, "|", &rest); choice;
           choice = strtok_r(NULL, "|", &rest), tried++) {
        snprintf(settings, sizeof settings, "%s=%s", gnep_method_setting_about(m, s, GNEP_ABOUT_NAME),
                 choice);
        gnep_result *result = solve_by(model, method, settings);
        if (!is_rough(settings))
          expect_capped(result, method, settings);
        else if (gnep_result_status(result) <= GNEP_INACCURATE)
          cr_expect(is_near(value_named(result, "q[2]"), 2, 1e-2), "%s %s", method, settings);
        gnep_result_free(result);
      }
    }
  }
  cr_expect(tried > 100);
  gnep_model_free(model);
}

static bool is_an_answer(const gnep_result *result, json_t *entry) {
  json_t *answers = json_object_get(entry, "answers"), *within = json_object_get(entry, "within"), *answer,
         *value;
  const char *name;
  size_t index;
  bool found = !answers;
  json_array_foreach(answers, index, answer) {
    size_t near = 0;
    json_object_foreach(answer, name, value) {
      near += is_near(value_named(result, name), json_number_value(value),
                      within ? json_number_value(within) : 1e-5);
    }
    found |= near == json_object_size(answer);
  }
  return found &&
         !strcmp(json_string_value(json_array_get(json_object_get(entry, "status"), 0)), "equilibrium");
}

static void expect_honest(gnep_model *model, const char *method, json_t *entry) {
  gnep_options *options = options_for(method, NULL);
  gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, 60);
  gnep_result *result = NULL;
  gnep_error error = gnep_solve(model, options, &result);
  const char *path = json_string_value(json_object_get(entry, "model"));
  if (error)
    cr_expect(error == GNEP_ERROR_METHOD && strstr(gnep_model_error(model), "auto"), "%s: %s", path,
              gnep_model_error(model));
  else if (gnep_result_status(result) == GNEP_EQUILIBRIUM)
    cr_expect(is_an_answer(result, entry), "%s is wrong on %s", method, path);
  else
    cr_expect(*gnep_result_message(result) && iterations_of(result) <= 60, "%s on %s", method, path);
  gnep_result_free(result);
  gnep_options_free(options);
}

Test(every_method, is_right_or_fails_or_refuses_on_the_small_known_games) {
  json_t *cases = json_load_file("tests/models/cases.json", 0, NULL), *entry;
  size_t index;
  int small = 0;
  json_array_foreach(cases, index, entry) {
    const char *method;
    gnep_model *model = compile_path(json_string_value(json_object_get(entry, "model")));
    if (!json_object_get(entry, "set") && gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES) <= 10) {
      small++;
      EACH_METHOD(method) {
        expect_honest(model, method, entry);
      }
    }
    gnep_model_free(model);
  }
  cr_expect(small > 30);
  json_decref(cases);
}

static int cancel_at_once(const gnep_progress *progress, void *context) {
  (void)progress;
  (void)context;
  return 1;
}

Test(every_method, stops_when_cancelled_or_out_of_time) {
  const char *method;
  gnep_model *model = compile_text(capped);
  EACH_METHOD(method) {
    for (int cancels = 0; cancels < 2; cancels++) {
      gnep_options *options = options_for(method, NULL);
      if (cancels)
        gnep_options_set_callback(options, cancel_at_once, NULL);
      else
        gnep_options_set(options, GNEP_OPTION_TIME_LIMIT, 1e-12);
      gnep_result *result = solve_with(model, options);
      cr_expect(gnep_result_status(result) == (cancels ? GNEP_INTERRUPTED : GNEP_LIMIT) &&
                    iterations_of(result) == 0,
                "%s", method);
      gnep_result_free(result);
      gnep_options_free(options);
    }
  }
  gnep_model_free(model);
}

Test(every_method, gives_the_same_bits_on_any_number_of_threads) {
  enum { FIRMS = 30 };
  const char *method;
  gnep_model *model = compile_path("models/scale/market.gnep");
  gnep_model_set_param(model, "N", FIRMS);
  EACH_METHOD(method) {
    gnep_options *options = options_for(method, NULL);
    gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, 8);
    gnep_result *alone = solve_with(model, options);
    gnep_options_set(options, GNEP_OPTION_THREADS, 3);
    gnep_result *together = solve_with(model, options);
    for (int j = 0; j < FIRMS; j++)
      cr_expect(gnep_result_values(alone, GNEP_VARIABLES)[j] ==
                    gnep_result_values(together, GNEP_VARIABLES)[j],
                "%s", method);
    gnep_result_free(alone);
    gnep_result_free(together);
    gnep_options_free(options);
  }
  gnep_model_free(model);
}

Test(every_method, is_documented_with_its_settings) {
  static char page[60000];
  char word[60];
  const char *method;
  FILE *file = fopen("docs/methods.md", "r");
  cr_assert(file && fread(page, 1, sizeof page - 1, file) > 0);
  fclose(file);
  EACH_METHOD(method) {
    for (int s = -1; s < gnep_method_setting_count(m); s++) {
      snprintf(word, sizeof word, "`%s`", s < 0 ? method : gnep_method_setting_about(m, s, GNEP_ABOUT_NAME));
      cr_expect(strstr(page, word), "%s of %s is not documented", word, method);
    }
  }
}

/* Reruns the papers' experiments, and prints each as a Markdown table. Run it from the repository's root. */
#include "tests/papers/experiment.h"

#include <stdlib.h>

static void check(const gnep_model *model, gnep_error error) {
  if (error == GNEP_OK)
    return;
  fprintf(stderr, "papers: %s\n", gnep_model_error(model));
  exit(1);
}

gnep_model *load(const char *name, gnep_concept concept) {
  char path[100];
  snprintf(path, sizeof path, "%s%s.gnep", strchr(name, '/') ? "" : "models/papers/", name);
  gnep_model *model = gnep_model_new();
  check(model, gnep_model_set_concept(model, concept));
  check(model, gnep_model_compile_file(model, path));
  return model;
}

int variables_of(const gnep_model *model) {
  return gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES);
}

static gnep_options *options_of(const gnep_model *model, experiment plan) {
  gnep_options *options = gnep_options_new();
  check(model, gnep_options_set_method(options, plan.method));
  char *rest = NULL;
  for (char *key = strtok_r(plan.settings, "=", &rest); key; key = strtok_r(NULL, "=", &rest))
    check(model, gnep_options_set_setting(options, key, strtok_r(NULL, " ", &rest)));
  const double *starts[] = {plan.x, plan.multipliers, plan.lower, plan.upper};
  const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS};
  for (int k = 0; k < GNEP_LENGTH(kinds); k++)
    if (starts[k])
      check(model, gnep_options_start_array(options, kinds[k], starts[k],
                                            gnep_layout_count(gnep_model_layout(model), kinds[k])));
  if (plan.max_iterations)
    check(model, gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, plan.max_iterations));
  return options;
}

outcome conduct(gnep_model *model, const experiment *plan) {
  gnep_options *options = options_of(model, *plan);
  gnep_result *result = NULL;
  check(model, gnep_solve(model, options, &result));
  outcome found = {.status = gnep_result_status(result),
                   .iterations = (int)gnep_result_figure(result, GNEP_FIGURE_ITERATIONS),
                   .polish = (int)gnep_result_figure(result, GNEP_FIGURE_POLISH_ITERATIONS),
                   .evaluations = (int)gnep_result_figure(result, GNEP_FIGURE_RESIDUAL_EVALUATIONS),
                   .jacobians = (int)gnep_result_figure(result, GNEP_FIGURE_JACOBIAN_EVALUATIONS),
                   .residual = gnep_result_figure(result, GNEP_FIGURE_RESIDUAL)};
  gnep_copy(found.x, gnep_result_values(result, GNEP_VARIABLES), variables_of(model));
  for (int c = 0; c < gnep_result_counter_count(result); c++) {
    double value = 0;
    if (!strcmp(gnep_result_counter(result, c, &value), "off_grid_steps"))
      found.off_grid = (int)value;
  }
  gnep_result_free(result);
  gnep_options_free(options);
  return found;
}

double distance(const outcome *result, const double *point, int count) {
  double largest = 0;
  for (int j = 0; j < count; j++)
    largest = gnep_max(largest, fabs(result->x[j] - point[j]));
  return largest;
}

void print_iterations(const outcome *result) {
  if (converged(result))
    printf("%d", result->iterations);
  else
    printf("%s", gnep_status_name(result->status));
}

void print_point(const double *point, int count) {
  for (int j = 0; j < count; j++)
    printf("%s%.6g", j ? ", " : "(", fabs(point[j]) < 1e6 ? round(point[j] * 1e5) / 1e5 + 0.0 : point[j]);
  printf(")");
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*rerun)(void);
  } papers[] = {{"bfgs", bfgs_paper},
                {"inexact-newton", inexact_newton_paper},
                {"guide", guide_paper},
                {"splitting", splitting_paper},
                {"descent-newton", descent_newton_paper}};
  bool found = false;
  for (int p = 0; p < GNEP_LENGTH(papers); p++)
    if (argc < 2 || !strcmp(argv[1], papers[p].name)) {
      papers[p].rerun();
      found = true;
    }
  if (!found)
    fprintf(stderr, "papers: '%s' is not one of bfgs, inexact-newton, guide, splitting and descent-newton\n",
            argv[1]);
  return found ? 0 : 2;
}

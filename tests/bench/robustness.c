/* How often the default method solves a game from ten starts: the model's own; every variable at 0, 1, 10 and
 * 100; and five random ones of size 1, 5, 20, 100 and 1000; each moved inside the bounds.
 *
 *     robustness [--seed=S] [--method=NAME] MODEL...
 *
 * Prints a Markdown table, and exits with 1 unless every run ends in a certified equilibrium. */
#include "gnep.h"
#include "runtime/base/numeric.h"

#include <stdio.h>
#include <stdlib.h>

enum { STARTS = 10, MOST_STAGES = 16 };

typedef struct {
  const char *name;
  int runs;
} stage;

static void choose_start(const gnep_layout *layout, int start, gnep_random *random, double *x) {
  static const double sizes[STARTS] = {0, 0, 1, 10, 100, 1, 5, 20, 100, 1000};
  for (int j = 0; j < gnep_layout_count(layout, GNEP_VARIABLES); j++) {
    double value = gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_START);
    if (start > 0)
      value = start < 5 ? sizes[start] : gnep_uniform(random, -sizes[start], sizes[start]);
    x[j] = gnep_clip(value, gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_LOWER),
                     gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_UPPER));
  }
}

static void count_stage(stage *stages, const char *name) {
  int s = 0;
  while (s < MOST_STAGES - 1 && stages[s].name && strcmp(stages[s].name, name) != 0)
    s++;
  stages[s] = (stage){name, stages[s].runs + 1};
}

/* Returns how many starts were solved. */
static int try_game(const char *path, gnep_options *options, uint64_t seed, stage *stages) {
  gnep_model *model = gnep_model_new();
  if (gnep_model_compile_file(model, path)) {
    fputs(gnep_model_error(model), stderr);
    exit(2);
  }
  const gnep_layout *layout = gnep_model_layout(model);
  int n = gnep_layout_count(layout, GNEP_VARIABLES), solved = 0, at_once = 0, most = 0;
  double *x = calloc((size_t)n, sizeof *x);
  gnep_random random = gnep_random_stream(seed, 0);
  for (int start = 0; x && start < STARTS; start++) {
    gnep_result *result = NULL;
    choose_start(layout, start, &random, x);
    gnep_options_clear_starts(options);
    gnep_options_start_array(options, GNEP_VARIABLES, x, n);
    if (!gnep_solve(model, options, &result) && gnep_result_status(result) == GNEP_EQUILIBRIUM) {
      int attempts = gnep_result_attempt_count(result);
      solved++;
      at_once += attempts == 1;
      most = (int)gnep_max(most, gnep_result_figure(result, GNEP_FIGURE_ITERATIONS));
      count_stage(stages, gnep_result_attempt(result, attempts - 1, NULL, NULL));
    }
    gnep_result_free(result);
  }
  const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
  printf("| `%.*s` | %d | %d | %d | %d |\n", (int)strcspn(name, "."), name, n, solved, at_once, most);
  free(x);
  gnep_model_free(model);
  return solved;
}

int main(int argc, char **argv) {
  gnep_options *options = gnep_options_new();
  stage stages[MOST_STAGES] = {0};
  uint64_t seed = 1;
  int runs = 0, solved = 0;
  puts("| game | variables | solved, of 10 | by the first attempt | most iterations |\n| --- | --: | --: | "
       "--: | --: |");
  for (int a = 1; a < argc; a++)
    if (!strncmp(argv[a], "--seed=", 7))
      seed = strtoull(argv[a] + 7, NULL, 10);
    else if (!strncmp(argv[a], "--method=", 9))
      gnep_options_set_method(options, argv[a] + 9);
    else {
      solved += try_game(argv[a], options, seed, stages);
      runs += STARTS;
    }
  puts("\n| solved by | runs |\n| --- | --: |");
  for (int s = 0; s < MOST_STAGES && stages[s].name; s++)
    printf("| %s | %d |\n", stages[s].name, stages[s].runs);
  printf("\n%d of %d solved\n", solved, runs);
  gnep_options_free(options);
  return solved != runs || !runs;
}

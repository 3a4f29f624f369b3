/* Tables 1 and 4 of Yan and Wen (2016): iterations until the paper's rule holds, for three values of epsilon.
 */
#include "tests/papers/experiment.h"

enum { RANDOM = -1 };

typedef struct {
  const char *method, *settings;
  const char *published[3]; /* by start */
} row;

/* Every entry of u = (x, lambda) is `level`, or uniform in (0, 1). The paper's lambda is minus our
 * multiplier. */
static void rerun_cell(gnep_model *model, const row *line, double level) {
  double x[MOST_VARIABLES], prices[6];
  gnep_random random = gnep_random_stream(1, 0);
  for (int j = 0; j < MOST_VARIABLES; j++)
    x[j] = level == RANDOM ? gnep_uniform(&random, 0, 1) : level;
  for (int k = 0; k < GNEP_LENGTH(prices); k++)
    prices[k] = level == RANDOM ? -gnep_uniform(&random, 0, 1) : -level;
  for (int digits = 4; digits <= 6; digits++) {
    experiment plan = {line->method, .x = x, .multipliers = prices};
    snprintf(plan.settings, sizeof plan.settings, "stop=paper epsilon=1e-%d %s", digits, line->settings);
    outcome result = conduct(model, &plan);
    printf(digits > 4 ? ", " : " ");
    print_iterations(&result);
    if (digits == 4 && !converged(&result))
      return;
  }
}

static void rerun_table(const char *name, const char *heading, const double *levels, const row *rows,
                        int count) {
  gnep_model *model = load(name, GNEP_VARIATIONAL);
  printf("%s\n| --- | --- | --- | --- |\n", heading);
  for (const row *line = rows; line < rows + count; line++) {
    printf("| `%s%s%s` |", line->method, *line->settings ? " " : "", line->settings);
    for (int start = 0; start < 3; start++) {
      rerun_cell(model, line, levels[start]);
      if (line->published[start])
        printf(" [%s]", line->published[start]);
      printf(" |");
    }
    printf("\n");
  }
  printf("\n");
  gnep_model_free(model);
}

void splitting_paper(void) {
  static const row game[] = {{"splitting", "H=0.9 alpha=0.8", {"30, 40, 57", "20, 28, 39", "22, 31, 42"}},
                             {"splitting", "H=0.2 alpha=0.8", {0}},
                             {"splitting-he", "H=0.9", {0}},
                             {"admm", "H=0.9", {0}},
                             {"splitting", "", {0}}};
  static const row traffic[] = {
      {"splitting", "H=0.8 alpha=0.8", {"122, 153, 183", "146, 168, 190", "153, 175, 197"}},
      {"splitting-he", "H=0.8", {"160, 177, 196", "fails", "fails"}},
      {"admm", "H=0.8", {0}},
      {"splitting", "", {0}}};
  rerun_table("three-followers",
              "### Splitting, Table 1: three-followers\n\n| method | from 0 | from 1 | from a random point |",
              (const double[]){0, 1, RANDOM}, game, GNEP_LENGTH(game));
  rerun_table("traffic",
              "### Splitting, Table 4: traffic\n\n| method | from a random point | from 50 | from 100 |",
              (const double[]){RANDOM, 50, 100}, traffic, GNEP_LENGTH(traffic));
  rerun_table(
      "tests/papers/traffic-separable",
      "### Splitting, Table 4: traffic-separable\n\n| method | from a random point | from 50 | from 100 |",
      (const double[]){RANDOM, 50, 100}, traffic, 2);
}

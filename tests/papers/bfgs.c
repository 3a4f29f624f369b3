/* Tables 2.1 to 2.5 of the BFGS paper: iterations from 300 random starts in each of five shells. */
#include "tests/papers/experiment.h"

#include <stdlib.h>

enum { STARTS = 300, SHELLS = 5 };

typedef struct {
  const char *model;
  gnep_concept concept;
  bool small;                       /* the shells reach out to 1 and hold only x >= 0; otherwise to 100 */
  const char *published[SHELLS][2]; /* least, median and most iterations of Algorithms 1 and 2 */
} table;

static const table tables[] = {
    {"facchinei",
     GNEP_GENERAL,
     false,
     {{"33, 35, 40", "33, 39.5, 44"},
      {"33, 43, 64", "35, 45, 71"},
      {"46, 59, 71", "51, 67, 90"},
      {"60, 74, 80", "61, 68, 84"},
      {"62, 71, 81", "68, 80, 85"}}},
    {"harker",
     GNEP_VARIATIONAL,
     false,
     {{"46, 55, 62", "35, 59, 70"},
      {"42, 60.5, 72", "53, 58, 73"},
      {"49, 65, 85", "61, 80, 95"},
      {"70, 78, 95", "56, 71, 89"},
      {"95, 104, 123", "81, 95, 98"}}},
    {"rosen",
     GNEP_VARIATIONAL,
     false,
     {{"30, 35, 43", "35, 40.5, 46"},
      {"35, 43.5, 46", "37, 42.5, 47"},
      {"34, 46, 50", "36, 45, 47"},
      {"45, 50.5, 61", "50, 59.5, 86"},
      {"47, 58, 64", "49, 62, 69"}}},
    {"switching",
     GNEP_VARIATIONAL,
     true,
     {{"110, 130.5, 135", "120, 143, 170"},
      {"91, 109.5, 128", "102, 125, 140"},
      {"60, 81.5, 87", "70, 91.5, 96"},
      {"50, 76, 88", "61, 83.5, 101"},
      {"89, 106.5, 121", "98, 111, 147"}}},
    {"switching-priority",
     GNEP_VARIATIONAL,
     true,
     {{"142, 145.5, 180", "146, 187.5, 200"},
      {"134, 142.5, 126", "140, 155, 186"},
      {"90, 94, 126", "98, 114, 150"},
      {"82, 125.5, 146", "92, 139.5, 175"},
      {"109, 130, 161", "120, 137.5, 181"}}},
};

static double radius(const table *problem, int shell) {
  static const double wide[] = {0, 1, 5, 15, 50, 100};
  return problem->small ? 0.2 * shell : wide[shell];
}

/* Uniform in the shell. */
static void draw(const table *problem, int shell, int number, int n, double *x) {
  gnep_random random = gnep_random_stream((uint64_t)shell, (uint64_t)number);
  double outer = radius(problem, shell + 1);
  do {
    for (int j = 0; j < n; j++)
      x[j] = gnep_uniform(&random, problem->small ? 0 : -outer, outer);
  } while (gnep_norm(x, n) > outer || gnep_norm(x, n) <= radius(problem, shell));
}

static int ascending(const void *left, const void *right) {
  return *(const int *)left - *(const int *)right;
}

/* Prints the cells of one algorithm in one shell. Returns how many runs took a step off the grid. */
static int rerun_shell(gnep_model *model, const table *problem, int shell, int algorithm) {
  double x[MOST_VARIABLES];
  int iterations[STARTS], solved = 0, off_grid = 0;
  experiment plan = {algorithm ? "bfgs-mwwp" : "bfgs-armijo", "cbar=100", .x = x};
  for (int k = 0; k < STARTS; k++) {
    draw(problem, shell, k, variables_of(model), x);
    outcome result = conduct(model, &plan);
    iterations[k] = result.iterations;
    solved += result.status == GNEP_EQUILIBRIUM;
    off_grid += result.off_grid > 0;
  }
  qsort(iterations, STARTS, sizeof *iterations, ascending);
  int middle = iterations[STARTS / 2 - 1] + iterations[STARTS / 2];
  printf(" %s | %d, %g, %d | %d |", problem->published[shell][algorithm], iterations[0], middle / 2.0,
         iterations[STARTS - 1], solved);
  return off_grid;
}

void bfgs_paper(void) {
  for (int t = 0; t < GNEP_LENGTH(tables); t++) {
    const table *problem = &tables[t];
    gnep_model *model = load(problem->model, problem->concept);
    printf("### BFGS, Table 2.%d: %s\n\n", t + 1, problem->model);
    printf(
        "| shell | Algorithm 1: paper | ours | solved | Algorithm 2: paper | ours | solved | off the grid |\n"
        "| --- | --- | --- | --- | --- | --- | --- | --- |\n");
    for (int shell = 0; shell < SHELLS; shell++) {
      printf("| %g to %g |", radius(problem, shell), radius(problem, shell + 1));
      int first = rerun_shell(model, problem, shell, 0), second = rerun_shell(model, problem, shell, 1);
      printf(" %d, %d |\n", first, second);
    }
    printf("\n");
    gnep_model_free(model);
  }
}

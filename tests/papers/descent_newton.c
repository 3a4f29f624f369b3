/* Section 6 of Bueno, Haeser and Kolossoski (2023): Table 1, and the facility games on a line and in the
 * plane. */
#include "tests/papers/experiment.h"

enum { METHODS = 4, STARTS = 100 };

static const experiment methods[METHODS] = {
    {"descent-newton", "stop=paper scale=off", .max_iterations = 1000},
    {"jacobi-trust-region", "stop=paper scale=off", .max_iterations = 1000},
    {"jacobi", "stop=paper step=stationary", .max_iterations = 1000},
    {"newton", "stop=paper scale=off global=none epsilon=1e-4", .max_iterations = 1000}};

static const struct {
  const char *model, *published[METHODS];
} examples[] = {
    {"quadratic-stable", {"(2, 1) in 1", "(1.99997, 0.99999) in 1", "(2, 1) in 2", "(2, 1) in 1"}},
    {"quadratic-unstable",
     {"(0.57142, 4.71428) in 1", "(0.57145, 4.71419) in 158", "diverges in 398", "(0.57142, 4.71428) in 1"}},
    {"no-equilibrium", {"diverges in 372", "limit of 1000", "(3.19999, -1.39999) in 8", "(3.2, -1.4) in 1"}},
    {"vaccines", {"(0.7, 0.60001) in 1", "limit of 1000", "undefined", "(0.7, 0.6) in 1"}},
    {"cubic", {"(0, 0) in 9", "(0.00006, 0.00003) in 25", "diverges in 6", "(-1, -1) in 7"}},
};

static void print_result(const outcome *result) {
  if (converged(result))
    print_point(result->x, 2);
  else
    printf("%s", gnep_status_name(result->status));
  printf(" in %d", result->iterations);
}

static void rerun_table_1(void) {
  printf("### Descent Newton, Table 1\n\n| example | method | paper | ours |\n| --- | --- | --- | --- |\n");
  for (int e = 0; e < GNEP_LENGTH(examples); e++) {
    gnep_model *model = load(examples[e].model, GNEP_VARIATIONAL);
    for (int m = 0; m < METHODS; m++) {
      outcome result = conduct(model, &methods[m]);
      printf("| 6.%d, %s | %s | %s | ", e + 1, examples[e].model, methods[m].method,
             examples[e].published[m]);
      print_result(&result);
      printf(" |\n");
    }
    gnep_model_free(model);
  }
}

static void rerun_line(void) {
  gnep_model *model = load("facility-line", GNEP_VARIATIONAL);
  outcome result = conduct(model, &(experiment){"descent-newton", "scale=off", .x = (const double[]){2, 1}});
  printf(
      "\n### Descent Newton, facility-line\n\nFrom (2, 1) the paper reaches (1.901, 0.915), and we reach ");
  print_result(&result);
  printf(" iterations, with the status `%s`.\n", gnep_status_name(result.status));
  gnep_model_free(model);
}

/* A run that meets the paper's rule is judged by where it stopped, since the rule is looser than --tol. */
static void rerun_plane_by(gnep_model *model, experiment plan, const char *published) {
  static const double equilibrium[] = {0.01427902, 0.639264, -0.264151, -0.5280491};
  int reached = 0, elsewhere = 0, iterations = 0;
  double x[4];
  plan.x = x;
  plan.max_iterations = 1000;
  for (int k = 0; k < STARTS; k++) {
    gnep_random random = gnep_random_stream(1, (uint64_t)k);
    for (int j = 0; j < 4; j++)
      x[j] = gnep_uniform(&random, -2, 2);
    outcome result = conduct(model, &plan);
    bool there = converged(&result) && distance(&result, equilibrium, 4) <= 1e-4;
    reached += there;
    elsewhere += converged(&result) && !there;
    iterations += there ? result.iterations : 0;
  }
  printf("| `%s%s%s` | %s | %d | %d | %d | %.1f |\n", plan.method, *plan.settings ? " " : "", plan.settings,
         published, reached, elsewhere, STARTS - reached - elsewhere,
         reached ? (double)iterations / reached : 0);
}

#define PAPERS_RULE "stop=paper epsilon=1e-6"

static void rerun_plane(void) {
  gnep_model *model = load("facility-plane", GNEP_VARIATIONAL);
  printf("\n### Descent Newton, facility-plane from 100 starts\n\n"
         "| method | paper | at the equilibrium | stopped elsewhere | failed | mean iterations to it |\n"
         "| --- | --- | --- | --- | --- | --- |\n");
  rerun_plane_by(model, (experiment){"descent-newton", .settings = PAPERS_RULE " scale=off"},
                 "100 reach it, in 36 iterations");
  rerun_plane_by(model, (experiment){"jacobi-trust-region", .settings = PAPERS_RULE " scale=off"}, "97 fail");
  rerun_plane_by(model, (experiment){"jacobi", .settings = PAPERS_RULE}, "88 fail");
  rerun_plane_by(model, (experiment){"newton", .settings = PAPERS_RULE " scale=off global=none"},
                 "13 reach it, in 16 iterations");
  rerun_plane_by(model, (experiment){.method = "descent-newton"}, "");
  printf("\n");
  gnep_model_free(model);
}

void descent_newton_paper(void) {
  rerun_table_1();
  rerun_line();
  rerun_plane();
}

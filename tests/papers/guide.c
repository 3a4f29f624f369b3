/* Dutang's guide to the GNE package: the grid of section 2.3 from its six starts, and sections 3 and 4. */
#include "tests/papers/experiment.h"

enum { PHIS = 6, GLOBALS = 5 };

static const char *const phis[PHIS] = {"min",       "fb",        "mangasarian", "kanzow-kleinmichel",
                                       "luo-tseng", "fb-squared"};
static const char *const globals[GLOBALS] = {"none", "geometric", "quadratic", "dogleg", "double-dogleg"};
static const char *const methods[] = {"newton", "broyden", "levenberg-marquardt"};
static const double equilibria[][2] = {{2, -2}, {-2, 3}, {0, 1}, {1, 0}}; /* A to D */

static const struct {
  double z[4];
  const char *published;
} starts[] = {
    {{4, -4, 1, 1}, "its Table 1, in brackets"},
    {{-4, 4, 1, 1}, "mangasarian fails, and the rest reach B"},
    {{3, 0, 1, 1}, "mangasarian reaches B with pure Newton steps; min, fb and kanzow-kleinmichel reach D"},
    {{0, 3, 1, 1},
     "mangasarian reaches B with pure Newton steps; the rest reach C with pure steps, and otherwise D"},
    {{-1, -1, 1, 1},
     "mangasarian reaches B with pure Newton steps; the rest reach C, except for Broyden with "
     "kanzow-kleinmichel"},
    {{0, 0, 1, 1}, "mangasarian and min fail; fb and kanzow-kleinmichel reach C or B"},
};

/* Table 1, for the first two methods and the first four functions. */
static const char *const table_1[2][GLOBALS][4] = {{{"D 5/5", "A 6/6", "B 113/113", "C 48/48"},
                                                    {"D 343/67", "A 6/6", "-", "-"},
                                                    {"-", "A 6/6", "-", "A 85/39"},
                                                    {"D 64/57", "A 12/6", "-", "C 152/100"},
                                                    {"D 63/58", "A 12/6", "-", "C 147/100"}},
                                                   {{"-", "-", "-", "D 49/1"},
                                                    {"D 403/6", "-", "-", "A 29/3"},
                                                    {"-", "-", "-", "A 20/3"},
                                                    {"A 22/2", "-", "-", "A 28/2"},
                                                    {"A 20/2", "-", "-", "A 29/2"}}};

/* The equilibrium within 0.01 of the result, and the counts of evaluations and Jacobians. */
static void print_cell(const outcome *result) {
  for (int e = 0; e < GNEP_LENGTH(equilibria); e++)
    if (distance(result, equilibria[e], 2) <= 0.01) {
      printf(" %c%s %d/%d", 'A' + e, converged(result) ? "" : "*", result->evaluations, result->jacobians);
      return;
    }
  printf(" -");
}

static void rerun_row(gnep_model *model, int start, int method, int global) {
  printf("| %s, %s |", methods[method], globals[global]);
  for (int phi = 0; phi < PHIS; phi++) {
    experiment plan = {methods[method], .x = starts[start].z, .multipliers = starts[start].z + 2,
                       .max_iterations = 100};
    snprintf(plan.settings, sizeof plan.settings, "phi=%s global=%s scale=off stop=paper", phis[phi],
             globals[global]);
    outcome result = conduct(model, &plan);
    print_cell(&result);
    if (start == 0 && method < 2 && phi < 4)
      printf(" [%s]", table_1[method][global][phi]);
    printf(" |");
  }
  printf("\n");
}

static void rerun_grid(gnep_model *model, int start) {
  printf("### Guide, section 2.3.%d: from ", start + 1);
  print_point(starts[start].z, 4);
  printf("\n\nThe guide: %s.\n\n| method |", starts[start].published);
  for (int phi = 0; phi < PHIS; phi++)
    printf(" %s |", phis[phi]);
  printf("\n| --- | --- | --- | --- | --- | --- | --- |\n");
  for (int method = 0; method < GNEP_LENGTH(methods); method++)
    for (int global = 0; global < (method < 2 ? GLOBALS : 3); global++)
      rerun_row(model, start, method, global);
  printf("\n");
}

/* The guide draws one start from R's exponential generator; here there are 100, from ours. */
static void rerun_random(gnep_model *model, experiment plan, double least, const char *published) {
  int solved = 0, iterations = 0;
  double z[4];
  plan.x = z;
  plan.multipliers = least > 0 ? z + 2 : NULL;
  outcome first = {0};
  for (int k = 0; k < 100; k++) {
    gnep_random random = gnep_random_stream(1, (uint64_t)k);
    for (int i = 0; i < 4; i++)
      z[i] = least - log(1 - gnep_uniform(&random, 0, 1));
    outcome result = conduct(model, &plan);
    if (result.status != GNEP_EQUILIBRIUM)
      continue;
    first = solved++ ? first : result;
    iterations += result.iterations;
  }
  printf("| `%s%s%s` | %s | %d | ", plan.method, *plan.settings ? " " : "", plan.settings, published, solved);
  if (solved)
    print_point(first.x, 2);
  printf(" | %.0f |\n", solved ? (double)iterations / solved : 0);
}

void guide_paper(void) {
  gnep_model *model = load("four-equilibria", GNEP_VARIATIONAL),
             *joint = load("four-equilibria-joint", GNEP_VARIATIONAL);
  for (int start = 0; start < GNEP_LENGTH(starts); start++)
    rerun_grid(model, start);
  printf("### Guide, sections 3 and 4\n\n| method | the guide's one run | solved, of 100 | first point | "
         "mean iterations |\n"
         "| --- | --- | --- | --- | --- |\n");
  rerun_random(model, (experiment){"potential-reduction", .max_iterations = 100}, 1, "fails");
  static const char *const steps[] = {"pure", "decreasing", "search", "extrapolated"};
  for (int vi = 0; vi < 2; vi++) {
    experiment plan = {.method = "relaxation"};
    const char *published = vi ? "fails" : "(1.91041, -0.91041)";
    for (int s = 0; s < GNEP_LENGTH(steps); s++) {
      snprintf(plan.settings, sizeof plan.settings, "gap=%s step=%s", vi ? "vi" : "ni", steps[s]);
      rerun_random(joint, plan, 0, s < 3 ? "" : published);
    }
    plan.method = "gap-descent";
    snprintf(plan.settings, sizeof plan.settings, "gap=%s", vi ? "vi" : "ni");
    rerun_random(joint, plan, 0, "");
  }
  printf("\n");
  gnep_model_free(model);
  gnep_model_free(joint);
}

/* Tables 3.1 to 3.5 of the inexact Newton paper: iterations from its starts, with its baseline beside them.
 */
#include "tests/papers/experiment.h"

enum { NOT_GIVEN = -1, FAILED = 0 };

/* A start is x, the multipliers of the bounds (by variable, lower before upper), then those of the
 * constraints. */
typedef struct {
  double start[10];
  int inexact, baseline; /* the published iterations */
} row;

static const row facchinei[] = {
    {{0.2, 0.3, 0.5, 0.6}, 2, 2}, {{0, 0, 0, 0}, 2, 2},         {{0.1, 0.2, 0.6, 0.9}, 2, 2},
    {{0.6, 0.9, 0.3, 0.9}, 2, 2}, {{0.6, 0.3, 0.5, 0.6}, 2, 2}, {{10, 20, 12, 3}, 3, 30},
    {{90, 80, 60, 40}, 3, 31},    {{90, 80, 60, 2}, 3, 33},     {{2, 4, 3, 6}, 3, 28},
    {{9, 8, 6, 4}, 3, 27},        {{10, 20, 30, 40}, 3, 30},    {{20, 60, 140, 320}, 3, 35},
    {{200, 350, 620, 655}, 4, 32}};

static const row rosen[] = {{{4, 2, 1, 2, 1}, 2, 2},
                            {{0, 0, 0, 0, 0}, 1, 2},
                            {{125, 235, 102, 30, 355}, 2, 2},
                            {{20, 36, 5, 2, 3}, 2, 2},
                            {{100, 200, 2, 3, 5}, 2, 2},
                            {{20, 40, 24, 54, 21}, 10, 51},
                            {{100, 300, 352, 652, 129}, 13, 59},
                            {{120, 30, 224, 153, 100}, 10, 57},
                            {{100, 20, 110, 230, 108}, 13, 57}};

static const row harker[] = {
    {{0, 0, 0, 0, 0, 0, 0}, 1, 1},       {{1, 2, 3, 5, 2, 1, 9}, 3, 3},
    {{2, 5, 4, 2, 6, 5, 2}, 3, 3},       {{0.25, 0.36, 0.65, 0.1, 0.25, 0.36, 0.45}, 2, 2},
    {{6, 5, 0, 0, 0, 0, 0}, 1, 1},       {{2, 5, 4, 6, 9, 7, 5}, 4, FAILED},
    {{12, 2, 3, 4, 1, 2, 2}, 4, FAILED}, {{3, 6, 7, 1, 4, 3, 1}, 4, FAILED},
    {{8, 6, 9, 2, 8, 3, 1}, 5, FAILED},  {{9, 4, 8, 7, 3, 2, 8}, 5, FAILED}};

static const row four_users[] = {{{0.09091, 0.04892, 0.2006, 0.08469}, 5, NOT_GIVEN},
                                 {{0.2367, 0.1278, 0.1274, 0.09105}, 4, NOT_GIVEN},
                                 {{0.1413, 0.08112, 0.1887, 0.05535}, 5, NOT_GIVEN},
                                 {{0.02947, 0.2331, 0.1962, 0.1268}, 4, NOT_GIVEN}};

static const row ten_users[] = {
    {{0.0134, 0.0116, 0.0179, 0.0131, 0.0153, 0.0117, 0.0160, 0.0126, 0.0165, 0.0169}, 8, NOT_GIVEN},
    {{0.0108, 0.0109, 0.0101, 0.0109, 0.0106, 0.0101, 0.0103, 0.0106, 0.0110, 0.0110}, 8, NOT_GIVEN},
    {{0.0100, 0.0109, 0.0109, 0.0107, 0.0108, 0.0107, 0.0104, 0.0107, 0.0101, 0.0107}, 8, NOT_GIVEN},
    {{0.0108, 0.0108, 0.0102, 0.0105, 0.0104, 0.0106, 0.0107, 0.0108, 0.0103, 0.0107}, 8, NOT_GIVEN}};

typedef struct {
  const char *model;
  const row *rows;
  int count, given; /* rows; entries of a start */
  int bounds;       /* multipliers of bounds that a start gives, for each variable */
  int users;
} table;

static void rerun_row(gnep_model *model, const table *problem, const row *published) {
  int n = variables_of(model);
  double bounds[2][MOST_VARIABLES] = {{0}};
  for (int i = 0; i < n * problem->bounds; i++)
    bounds[i % problem->bounds][i / problem->bounds] = published->start[n + i];
  experiment plans[] = {{"inexact-newton", "stop=paper", .x = NULL},
                        {"inexact-newton", "stop=paper fallback=gradient", .x = NULL},
                        {"newton", "stop=paper phi=min global=none scale=off", .x = NULL}};
  outcome results[GNEP_LENGTH(plans)];
  for (int p = 0; p < GNEP_LENGTH(plans); p++) {
    plans[p].x = published->start;
    plans[p].lower = problem->bounds > 0 ? bounds[0] : NULL;
    plans[p].upper = problem->bounds > 1 ? bounds[1] : NULL;
    plans[p].multipliers = problem->given > n ? published->start + n * (1 + problem->bounds) : NULL;
    results[p] = conduct(model, &plans[p]);
  }
  printf("| ");
  print_point(published->start, n > 4 ? 3 : problem->given);
  printf("%s | ", n > 4 ? ", ..." : "");
  print_point(results[0].x, 2);
  printf(" | %d | ", published->inexact);
  print_iterations(&results[0]);
  printf(" | ");
  print_iterations(&results[1]);
  if (published->baseline > 0)
    printf(" | %d | ", published->baseline);
  else
    printf(" | %s | ", published->baseline == FAILED ? "fails" : "");
  print_iterations(&results[2]);
  printf(" |\n");
}

void inexact_newton_paper(void) {
  static const table tables[] = {{"facchinei", facchinei, GNEP_LENGTH(facchinei), 4, 0, 0},
                                 {"rosen", rosen, GNEP_LENGTH(rosen), 5, 1, 0},
                                 {"harker", harker, GNEP_LENGTH(harker), 7, 2, 0},
                                 {"switching", four_users, GNEP_LENGTH(four_users), 4, 0, 4},
                                 {"switching", ten_users, GNEP_LENGTH(ten_users), 10, 0, 10}};
  for (int t = 0; t < GNEP_LENGTH(tables); t++) {
    gnep_model *model = load(tables[t].model, t == 0 ? GNEP_GENERAL : GNEP_VARIATIONAL);
    if (tables[t].users && !gnep_model_set_param(model, "N", tables[t].users))
      gnep_model_update(model);
    printf("### Inexact Newton, Table 3.%d: %s\n\n", t + 1, tables[t].model);
    printf("| start | our x1, x2 | paper | ours | ours, `fallback=gradient` | baseline: paper | ours |\n"
           "| --- | --- | --- | --- | --- | --- | --- |\n");
    for (int r = 0; r < tables[t].count; r++)
      rerun_row(model, &tables[t], &tables[t].rows[r]);
    printf("\n");
    gnep_model_free(model);
  }
}

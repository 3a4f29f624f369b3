/* Recording the iterates of a solve, and reading a method's counters. */
#ifndef GNEP_TESTS_TRAIL_H
#define GNEP_TESTS_TRAIL_H

#include "tests/support/game.h"

#include <string.h>

enum { MOST_POINTS = 400, MOST_ENTRIES = 12 };

typedef struct {
  int size, count;
  double z[MOST_POINTS][MOST_ENTRIES]; /* the start, then the iterates, without those of polishing */
  gnep_result *result;
} trail;

static inline int record_point(const gnep_progress *progress, void *context) {
  trail *path = context;
  if (gnep_progress_point(progress) && strcmp(gnep_progress_stage(progress), "polish") != 0 &&
      path->count < MOST_POINTS)
    memcpy(path->z[path->count++], gnep_progress_point(progress), (size_t)path->size * sizeof(double));
  return 0;
}

/* Solves a model's text. The trail lasts until the next call. */
static inline const trail *follow(const char *text, const char *method, const char *settings) {
  static trail path;
  gnep_model *model = compile_text(text);
  const gnep_layout *layout = gnep_model_layout(model);
  gnep_options *options = options_for(method, settings);
  gnep_result_free(path.result);
  path.count = 0;
  path.size = gnep_layout_count(layout, GNEP_VARIABLES) + gnep_layout_count(layout, GNEP_MULTIPLIERS);
  cr_assert(path.size <= MOST_ENTRIES);
  gnep_options_set_callback(options, record_point, &path);
  path.result = solve_with(model, options);
  gnep_options_free(options);
  gnep_model_free(model);
  return &path;
}

static inline double counter_named(const gnep_result *result, const char *name) {
  double value = 0;
  for (int c = 0; c < gnep_result_counter_count(result); c++)
    if (!strcmp(gnep_result_counter(result, c, &value), name))
      return value;
  return 0;
}

static inline int iterations_of(const gnep_result *result) {
  return (int)gnep_result_figure(result, GNEP_FIGURE_ITERATIONS);
}

#define EXPECT_POINT(point, first, second, tolerance)                                                        \
  do {                                                                                                       \
    EXPECT_CLOSE((point)[0], first, tolerance);                                                              \
    EXPECT_CLOSE((point)[1], second, tolerance);                                                             \
  } while (0)

/* F = (2 x + y - 5, 3 y - x - 1), from (-5, 1); the equilibrium is (2, 1). */
#define STABLE                                                                                               \
  "player one { var x start -5; minimize x^2 + x * y - 5 * x; }\n"                                           \
  "player two { var y start 1; minimize 3 * y^2 / 2 - x * y - y; }\n"

#endif

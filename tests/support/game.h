/* Compiling and solving through gnep.h, for tests. A call that fails, fails the test with its diagnostics. */
#ifndef GNEP_TESTS_GAME_H
#define GNEP_TESTS_GAME_H

#include "gnep.h"

#include <criterion/criterion.h>
#include <math.h>

gnep_model *compile_text(const char *text);
gnep_model *compile_path(const char *path);

/* `method` may be NULL for the default; `settings` is NULL or "key=value key=value". */
gnep_options *options_for(const char *method, const char *settings);
gnep_result *solve_with(gnep_model *model, const gnep_options *options);
gnep_result *solve_by(gnep_model *model, const char *method, const char *settings);
/* Compiles, solves with the defaults, and frees the model. */
gnep_result *solve_text(const char *text);
/* Judges the point x, which holds every variable. */
gnep_result *verify_at(gnep_model *model, const double *x);

/* A variable, a multiplier, a bound's multiplier or a report. A name that is none of these fails the test. */
double value_named(const gnep_result *result, const char *name);

/* To within `tolerance`, relative to the larger of 1 and |expected|. NaN is near nothing. */
static inline int is_near(double actual, double expected, double tolerance) {
  return fabs(actual - expected) <= tolerance * fmax(1, fabs(expected));
}

#define EXPECT_CLOSE(actual, expected, tolerance)                                                            \
  do {                                                                                                       \
    double actual_ = (actual), expected_ = (expected);                                                       \
    cr_expect(is_near(actual_, expected_, tolerance), "%s is %.12g, not %.12g", #actual, actual_,            \
              expected_);                                                                                    \
  } while (0)

#define EXPECT_STATUS(result, status)                                                                        \
  cr_expect(gnep_result_status(result) == (status), "the status is %s, not %s: %s",                          \
            gnep_status_name(gnep_result_status(result)), gnep_status_name(status),                          \
            gnep_result_message(result))

#endif

/* How a method describes itself: its name, its settings, the games that it takes, and its loop. */
#ifndef GNEP_METHOD_H
#define GNEP_METHOD_H

#include "runtime/base/numeric.h"
#include "runtime/kit/run.h"

typedef struct {
  const char *name, *summary;
  const char *standard; /* the default, as a user writes it; only if that is "auto" may a number be */
  const char *choices;  /* "a|b|c", or NULL for a number in [least, most] */
  double least, most;
} gnep_setting;

/* A setting's range is closed, so an open end is written as GNEP_TINY, GNEP_VAST or one of these. */
#define GNEP_BELOW_HALF 0.499
#define GNEP_BELOW_ONE 0.999
/* A line search's constant must be positive, and a much smaller one would be lost in rounding. */
#define GNEP_LEAST_DECREASE 1e-12

struct gnep_task;

typedef struct {
  const char *name, *summary, *accepts;
  const gnep_setting *settings;
  int setting_count, max_iterations;
  /* Why it cannot take this game with these settings, naming a method that can; NULL if it can. May itself be
   * NULL. */
  const char *(*refuse)(gnep_pool *pool, const gnep_system *system, const double *settings);
  void (*iterate)(gnep_run *run);
  void (*drive)(struct gnep_task *task); /* in place of `iterate`, for one that runs others */
} gnep_method;

#define GNEP_SETTINGS(table) .settings = (table), .setting_count = GNEP_LENGTH(table)

/* Reads a setting's value as gnep_run holds it. False if the setting does not allow it. */
bool gnep_setting_parse(const gnep_setting *setting, const char *text, double *value);
double *gnep_method_defaults(gnep_pool *pool, const gnep_method *method);

#endif

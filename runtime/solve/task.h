/* One solve from start to verdict: repair the start, run a method, certify, and explain a failure. */
#ifndef GNEP_TASK_H
#define GNEP_TASK_H

#include "runtime/base/text.h"
#include "runtime/certificate/certify.h"
#include "runtime/methods/registry.h"

typedef enum {
  GNEP_THING_PLAYER,
  GNEP_THING_VARIABLE,
  GNEP_THING_CONSTRAINT,
  GNEP_THING_TERM /* its text, its place in the source and its index values */
} gnep_thing;

/* The runtime knows things by number; whoever built the game knows their names. */
typedef struct {
  void (*write)(void *context, gnep_thing thing, int index, gnep_text *text);
  void *context;
} gnep_namer;

typedef struct {
  const char *name; /* static */
  gnep_end end;
  int iterations;
} gnep_attempt;

typedef struct gnep_task {
  gnep_pool *pool;
  gnep_system *system;
  gnep_control *control;
  gnep_namer namer;
  const gnep_method *method;
  const double *settings;
  const double *bound_multipliers[2];
  double *z; /* the start, and then the result */

  gnep_end end;
  double residual;
  int iterations, polish_iterations;
  long evaluations, linearizations;
  GNEP_VECTOR(gnep_attempt) attempts;
  gnep_counter counters[GNEP_MOST_COUNTERS];
  gnep_findings findings;
  double certify_seconds;
  const char *message;
} gnep_task;

/* Both leave the system judged at task->z. */
void gnep_task_solve(gnep_task *task);
/* Judges the variables in task->z, and replaces its multipliers if they do not fit. Returns whether the
 * optimality conditions hold; if they do not, and `last_word` is false, it leaves the verdict open. */
bool gnep_task_verify(gnep_task *task, bool last_word);

/* Runs one method from z and records the attempt. Returns the run, with its result in z. */
gnep_run gnep_task_attempt(gnep_task *task, const char *name, const gnep_method *method,
                           const double *settings, int max_iterations, double *z);
gnep_findings gnep_task_certify(gnep_task *task, const double *z, bool descend);

/* Moves z to where the game is defined, if it is not. False if no such point was found. */
bool gnep_repair(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z);
/* The term at which the system's last point leaves the domain, or -1. */
int gnep_find_undefined(gnep_pool *pool, const gnep_system *system);
/* The number-th seeded random start, inside the bounds, with multipliers 0. */
void gnep_random_start(const gnep_system *system, uint64_t seed, int number, double *z);

/* Whether the constraints and bounds can all hold, judged by the least squared violation reached from
 * task->z. If not, it sets the task's end, point and message. Without `unproved`, it does so only if that
 * minimum is known to be global. */
bool gnep_task_is_infeasible(gnep_task *task, bool unproved);

/* Writes task->message for task->end, unless there is one. */
void gnep_task_explain(gnep_task *task);
void gnep_task_name(const gnep_task *task, gnep_thing thing, int index, gnep_text *text);

#endif

/* One solve from start to verdict: repair the start, run a method, certify, and explain a failure. */
#ifndef GNEP_TASK_H
#define GNEP_TASK_H

#include "runtime/base/text.h"
#include "runtime/base/watch.h"
#include "runtime/certificate/certify.h"
#include "runtime/kinks/lift.h"
#include "runtime/methods/registry.h"

typedef enum {
  GNEP_THING_PLAYER,
  GNEP_THING_VARIABLE,
  GNEP_THING_CONSTRAINT,
  GNEP_THING_DECLARATION, /* a constraint, with its place in the source */
  GNEP_THING_TERM         /* its text, its place in the source and its index values */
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

enum { GNEP_BRANCH_BY_BRANCH = -3 };

typedef struct gnep_task {
  gnep_pool *pool;
  gnep_system *system;
  gnep_control *control;
  gnep_namer namer;
  const gnep_method *method;
  const double *settings;
  const double *bound_multipliers[2];
  /* How the next attempt treats kinks: GNEP_BRANCH_BY_BRANCH, or a piece as gnep_lift takes it. */
  int piece;
  const gnep_game
      *unheld; /* if the system's game holds variables that have no slope, the one that does not */
  double *z;   /* the start, and then the result */

  gnep_end end;
  double residual;
  int iterations, polish_iterations;
  long evaluations, linearizations;
  GNEP_VECTOR(gnep_attempt) attempts;
  gnep_counter counters[GNEP_MOST_COUNTERS];
  gnep_findings findings;
  const double *leader_slopes; /* what F would be for the leaders' variables; NULL without leaders */
  double certify_seconds;
  const char *hint; /* a likely cause of a failure, for which there is no proof; or NULL */
  const char *message;
  const char *advice; /* what to do next, with which the message ends; or a remark on an equilibrium */
} gnep_task;

/* Both leave the system judged at task->z. */
void gnep_task_solve(gnep_task *task);
/* Judges the variables in task->z, and replaces its multipliers if they do not fit. Returns whether the
 * optimality conditions hold; if they do not, and `last_word` is false, it leaves the verdict open. */
bool gnep_task_verify(gnep_task *task, bool last_word);

/* Makes long library calls on this thread heed the task's limits. Returns the watch to restore. */
gnep_watch gnep_task_watch(const gnep_task *task);

/* Runs one method from z and records the attempt. Returns the run, with its result in z. */
gnep_run gnep_task_attempt(gnep_task *task, const char *name, const gnep_method *method,
                           const double *settings, int max_iterations, double *z);
/* Leaves the system measured at z, with the slopes that the judge takes on a kink. */
void gnep_task_rest(gnep_task *task, const double *z);
/* The verdict on z: the judge's, and then the certificate's. */
gnep_findings gnep_task_certify(gnep_task *task, const double *z);

/* Moves z to where the game is defined, if it is not. False if no such point was found. */
bool gnep_repair(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z);
/* The term at which the system's last point leaves the domain, or -1. */
int gnep_find_undefined(gnep_pool *pool, const gnep_system *system);
/* The number-th seeded random start, inside the bounds, with multipliers 0. */
void gnep_random_start(const gnep_system *system, uint64_t seed, int number, double *z);

/* Keeps a shrinking margin from the bounds on which a slope is infinite. It is a step of `auto`. */
extern const gnep_method gnep_margins_method;
bool gnep_has_steep_bounds(gnep_pool *pool, gnep_system *system, const double *z);

/* Each of these claims needs evidence. With it they set the task's end; on a mere suspicion, its hint. */

/* Whether the constraints and bounds cannot all hold. If so, it also sets the point and the message. */
bool gnep_task_is_infeasible(gnep_task *task, bool thorough);
/* Whether a player who is not content at task->z has no bound on their payoff. */
bool gnep_task_is_unbounded(gnep_task *task);
/* Whether the best choice that `findings` place at infinity lies there whatever the others do. It sets only
 * the hint. */
bool gnep_task_recedes_everywhere(gnep_task *task, const gnep_findings *findings, const double *z);

/* Writes task->message for task->end, unless there is one. */
void gnep_task_explain(gnep_task *task);
void gnep_task_name(const gnep_task *task, gnep_thing thing, int index, gnep_text *text);

#endif

/* What every method is written against. A method is a loop:
 *
 *     while (gnep_run_continue(run, z)) {
 *       ... compute the next z, or: gnep_run_stop(run, GNEP_END_STALLED); return; ...
 *     }
 *
 * The run counts iterations, measures the common residual, keeps the best point, and watches the limits. */
#ifndef GNEP_RUN_H
#define GNEP_RUN_H

#include "runtime/kit/bounds.h"

#include <pthread.h>
#include <stdatomic.h>

/* In the order of the public gnep_status. A run that reaches the tolerance ends GNEP_END_STATIONARY. */
typedef enum {
  GNEP_END_EQUILIBRIUM,
  GNEP_END_STATIONARY,
  GNEP_END_LOCAL_EQUILIBRIUM,
  GNEP_END_NOT_EQUILIBRIUM,
  GNEP_END_INFEASIBLE,
  GNEP_END_UNBOUNDED,
  GNEP_END_UNDEFINED,
  GNEP_END_INACCURATE,
  GNEP_END_STALLED,
  GNEP_END_DIVERGED,
  GNEP_END_LIMIT,
  GNEP_END_INTERRUPTED
} gnep_end;

/* An equilibrium, or a stationary point that the certificate has not seen. */
static inline bool gnep_end_is_solved(gnep_end end) {
  return end == GNEP_END_EQUILIBRIUM || end == GNEP_END_STATIONARY;
}

/* The optimality conditions hold, whatever the certificate then said. */
static inline bool gnep_end_meets_conditions(gnep_end end) {
  return gnep_end_is_solved(end) || end == GNEP_END_LOCAL_EQUILIBRIUM || end == GNEP_END_NOT_EQUILIBRIUM;
}

/* It says something of the game or the point, and not merely that a method gave up. */
static inline bool gnep_end_is_verdict(gnep_end end) {
  return gnep_end_meets_conditions(end) || end == GNEP_END_INFEASIBLE || end == GNEP_END_UNBOUNDED;
}

typedef enum { GNEP_CERTIFY_OFF, GNEP_CERTIFY_ON, GNEP_CERTIFY_PROOF } gnep_certifying;

/* The limits of one solve, shared by all its runs and threads. */
typedef struct {
  double tolerance, gain_tolerance;
  double deadline;    /* on gnep_seconds; may be infinite */
  int max_iterations; /* or -1 for the method's own */
  int threads;
  uint64_t seed;
  gnep_certifying certify;

  /* Called on the thread `caller` only; true cancels. Between iterates it is called with iteration -1. */
  bool (*observe)(void *context, const char *stage, int iteration, double residual, const double *z);
  void *context;
  pthread_t caller;
  const char *stage;
  double last_call, last_residual;

  atomic_int halt; /* 0, GNEP_END_LIMIT or GNEP_END_INTERRUPTED */
} gnep_control;

/* Whether time is up or the host has cancelled. Cheap; any thread may ask. */
bool gnep_halted(gnep_control *control);

typedef struct {
  const char *name; /* static */
  double value;
} gnep_counter;

enum { GNEP_MOST_COUNTERS = 6 };

typedef struct {
  gnep_pool *pool; /* freed when the run ends */
  gnep_system *system;
  gnep_control *control;
  const char *stage;      /* NULL for an inner run, which the observer does not see */
  const double *settings; /* in the order of the method's table; a choice is its index, and "auto" is NaN */
  const double *bound_multipliers[2]; /* starts for the lower and upper ones, by variable; NULL for zeros */
  double tolerance;
  int max_iterations;
  bool own_rule; /* set by a method to go on past the tolerance, until it calls gnep_run_stop */

  double *z; /* the start, which the method may overwrite as it likes; afterwards the result */
  int iterations, polish_iterations;
  double residual; /* of the latest iterate; afterwards of the result */
  gnep_end end;
  double
      *last; /* after GNEP_END_UNDEFINED: the iterate that was; it belongs to the parent of the run's pool */
  gnep_counter counters[GNEP_MOST_COUNTERS];

  double *best, *scaled_at, best_residual, start_size;
  bool begun;
} gnep_run;

/* Reports the start, and then each iterate (the first system->size entries of z). False when the run is over.
 * It leaves the system evaluated at z, and may linearise and rescale it there. */
bool gnep_run_continue(gnep_run *run, const double *z);
/* Ends the run; GNEP_END_INACCURATE says that the method's own stopping rule was met. The result is the best
 * iterate or, under `own_rule`, the latest. If it is within the tolerance, the run counts as
 * GNEP_END_STATIONARY. */
void gnep_run_stop(gnep_run *run, gnep_end end);
void gnep_run_count(gnep_run *run, const char *name, double added);
/* A zeroed vector as long as z. */
double *gnep_run_vector(const gnep_run *run);
/* What the run's subproblems are solved to. */
double gnep_run_inner_tolerance(const gnep_run *run);
/* The laxest that this can be. */
#define GNEP_INNER_TOLERANCE 1e-10
/* The share of its terms by which rounding may move a cost: some 50 units in the last place. */
#define GNEP_COST_ROUNDING 1e-14

/* A Newton step on z = clip(z - F) from the system's point, with a proximal term of size `shift` that makes
 * up for a singular Jacobian. d1 and d2 are scratch. */
bool gnep_active_set_step(gnep_system *system, double shift, double *d1, double *d2, double *next);
/* Small enough to leave a regular step its digits, and large enough to survive rounding in a pivot. */
#define GNEP_LEAST_SHIFT 1e-11
/* Ends the run at z, as one step of polishing, if z is within the tolerance. Returns whether it is. */
bool gnep_run_offer(gnep_run *run, const double *z);
/* Up to `steps` active-set Newton steps from the run's result so far, for as long as they reduce the
 * residual. They land exactly on the bounds, are counted apart, and the last good one becomes the run's
 * result. */
void gnep_run_polish(gnep_run *run, int steps);
/* Each step about doubles the digits, so from the tolerance a few reach rounding. */
enum { GNEP_POLISH_STEPS = 3 };
/* A residual of this share of the tolerance needs no polishing. */
#define GNEP_POLISHED 1e-4

/* Runs `iterate` from run->z, in a child of run->pool. */
void gnep_run_method(gnep_run *run, void (*iterate)(gnep_run *));
/* The same for a subproblem. Returns how it ended, with the result in z. */
gnep_end gnep_run_inner(gnep_pool *pool, gnep_control *control, gnep_system *system,
                        void (*iterate)(gnep_run *), double tolerance, int max_iterations, double *z);

#endif

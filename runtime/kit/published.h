/* What the published methods share beyond run.h: the choice of stopping rule, the counting of work done on
 * derived systems, and the reasons for refusing a game. */
#ifndef GNEP_PUBLISHED_H
#define GNEP_PUBLISHED_H

#include "runtime/base/numeric.h"
#include "runtime/kit/method.h"

/* Two rows of a table of settings. A method sets run->own_rule from the first. */
#define GNEP_STOP_SETTING(rule)                                                                              \
  { "stop", "stop at --tol, or by the paper's rule: " rule, "tol", "tol|paper", 0, 0 }
#define GNEP_EPSILON_SETTING(standard)                                                                       \
  { "epsilon", "the tolerance of the paper's rule", standard, NULL, 0, GNEP_VAST }
#define GNEP_SCALE_SETTING(standard)                                                                         \
  { "scale", "work on the scaled system", standard, "off|on", 0, 0 }

/* Stops the run, and says so, if it follows the paper's rule and `measure` is within `epsilon`. */
bool gnep_run_meets_rule(gnep_run *run, double measure, double epsilon);

/* gnep_run_continue for a method that evaluates a system of its own: measuring is not counted as work. Fixed
 * variables are reported at their values, since one fixed at 0 has no scale for an error. */
bool gnep_run_report(gnep_run *run, const double *z);
/* Moves a derived system's counts of evaluations to the run's system. */
void gnep_run_charge(gnep_run *run, gnep_system *derived);
/* After the loop, for a run that reached the tolerance and no other: puts the result on the bounds that hold
 * it, and polishes it. A player whose payoff is linear would gain without limit from the slope that is left.
 */
void gnep_run_land(gnep_run *run);

/* The length of F at the system's point, without the entries that bounds hold: the descent Newton paper's |g|
 * if there are no constraints. */
double gnep_free_gradient_length(const gnep_system *system);

/* Starts as {0}. */
typedef struct {
  double residual;
  int iteration;
} gnep_record;

/* Stops the run as stalled, and says so, if `patience` iterations have brought no clearly better residual. A
 * run under its paper's rule goes on to its limit. */
bool gnep_run_stalls(gnep_run *run, gnep_record *record, int patience);

/* The change of F_j that matters, divided by the change of x_j that matters: a curvature in the model's
 * units. */
static inline double gnep_stiffness(const gnep_system *system, int j) {
  return system->norm[j] / system->unit[j];
}

#endif

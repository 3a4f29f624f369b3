/* An equilibrium that a survey has met (finding.c), and how to get from one to its neighbours (settle.c,
 * continuum.c and dimension.c). */
#ifndef GNEP_FINDING_H
#define GNEP_FINDING_H

#include "runtime/solve/task.h"

/* A finished task that no longer needs its system's state. */
typedef struct {
  gnep_pool *pool; /* owns it */
  gnep_task task;
  double *unit; /* of the variables, at the point */
  double seconds;
} gnep_finding;

/* In a new child of `pool`. */
gnep_finding *gnep_finding_new(gnep_pool *pool, const gnep_task *task, double seconds);
/* Puts the task's point to the certificate, if the conditions hold there and it is on. */
void gnep_judge_task(gnep_task *task);
/* An equilibrium, or a stationary point if the certificate is off. */
bool gnep_is_accepted(const gnep_task *task);
/* The largest difference in a variable, as a share of its larger unit. */
double gnep_finding_distance(const gnep_finding *a, const gnep_finding *b);
bool gnep_findings_coincide(const gnep_finding *a, const gnep_finding *b);

/* The rest works on the system, and within the limits, of `base`, and allocates in its pool. */

/* The equilibrium reached from z by about the shortest way, or NULL. */
gnep_finding *gnep_settle(const gnep_task *base, const double *z);
/* Whether a chain of equilibria leads from one to the other. Its links are a few hundredths of a unit long
 * or, `briefly`, as long as they are straight. */
bool gnep_are_connected(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, bool briefly);

typedef GNEP_VECTOR(gnep_finding *) gnep_finding_list;

/* Whether the conditions alone show that no other solution is near. */
bool gnep_is_regular(const gnep_task *base, const gnep_finding *finding);
/* In how many independent directions of the variables other equilibria were found next to this one. In a
 * game of thousands of unknowns the count stops at GNEP_MOST_PROBED. One neighbour in each direction is added
 * to the list. */
int gnep_local_dimension(const gnep_task *base, const gnep_finding *finding, gnep_finding_list *neighbours);
enum { GNEP_MOST_PROBED = 4 };
/* A variable that differs in a solution next to the solved task's, by preference one that nobody chooses; or
 * -1. It is a quick look, along one direction, and is not taken in a large game. */
int gnep_find_loose_variable(const gnep_task *task);
/* Goes on from `from` through `to` along their continuum, as far as it reaches or a few units, and adds the
 * points passed to the list. */
void gnep_follow(const gnep_task *base, const gnep_finding *from, const gnep_finding *to, bool briefly,
                 gnep_finding_list *passed);
/* Adds the equilibria that divide the way between two of one continuum into equal parts, as far as found. */
void gnep_subdivide(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, int parts,
                    gnep_finding_list *passed);

#endif

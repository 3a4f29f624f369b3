/* The game among several leaders on one piece: the followers' unknowns are then variables that the leaders
 * anticipate, and the followers' conditions are equations. */
#ifndef GNEP_JOINT_H
#define GNEP_JOINT_H

#include "runtime/leaders/mpec.h"

/* For the piece of the written point z. It stores the solution that Newton's method reaches from z, which may
 * lie beyond the piece's edges. NULL if there is none, or the piece does not fix the followers. A constraint
 * among the leaders has one price. `wanted` is as for gnep_mpec_rows. */
gnep_mpec *gnep_solve_jointly(gnep_pool *pool, gnep_system *written, gnep_control *control, const double *z,
                              const bool *wanted, double **solution);

#endif

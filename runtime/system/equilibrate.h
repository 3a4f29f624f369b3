/* A scaling that needs no good point. The system's own follows the size of z, which says nothing at a start
 * of 0; this one asks that each equation's terms be of one size, and follows any change of units exactly. */
#ifndef GNEP_EQUILIBRATE_H
#define GNEP_EQUILIBRATE_H

#include "runtime/system/system.h"

/* The scaling at the system's last point, which must be linearised. */
gnep_scale gnep_equilibrate(gnep_pool *pool, gnep_system *system);
/* Keeps the units of z, and sets each norm to |F| + |J| units at the last linearised point. */
void gnep_measure_norms(gnep_system *system, gnep_scale scale);

#endif

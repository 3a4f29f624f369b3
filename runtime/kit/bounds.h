/* Keeping a point inside its bounds, and asking whether it keeps to the constraints. */
#ifndef GNEP_BOUNDS_H
#define GNEP_BOUNDS_H

#include "runtime/system/system.h"

void gnep_clip_to_bounds(const gnep_system *system, double *z);
/* to = clip(from + t direction) */
void gnep_project_step(const gnep_system *system, const double *from, double t, const double *direction,
                       double *to);
/* Moves z away from its bounds, less far if the domain demands it, and judges the system there. */
void gnep_enter_interior(gnep_system *system, double *z, double *scratch);
/* Whether the constraints hold at the system's last point, in its present scaling. */
bool gnep_meets_constraints(const gnep_system *system);

#endif

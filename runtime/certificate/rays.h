/* Players with no best choice: rays along which their cost falls for ever. */
#ifndef GNEP_RAYS_H
#define GNEP_RAYS_H

#include "runtime/certificate/examiner.h"

/* From best to worst for the claim that there is no best choice. */
typedef enum {
  GNEP_RAY_ENDLESS, /* the cost has no lower bound on it */
  GNEP_RAY_FADING,  /* the cost never rises, and approaches a limit that it does not reach */
  GNEP_RAY_ENDS     /* at a bound, a constraint, a rise or a plateau */
} gnep_ray_kind;

/* Follows from + t * direction out to where numbers end. */
gnep_ray_kind gnep_follow_ray(gnep_examiner *examiner, const double *from, const double *direction);

/* The direction in which a descent ran off to `far`, without the variables that a bound would stop. */
double *gnep_ray_toward(gnep_pool *pool, const gnep_examiner *examiner, const double *far);

/* The profit (p - 1) / p rises for ever, but far enough out its slope rounds to 0, and the conditions hold.
 * Returns such a variable of the player's, or -1. It may refute the point instead. */
int gnep_find_receding(gnep_examiner *examiner);

#endif

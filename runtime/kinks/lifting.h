/* A written system and its lifted one, and the way of a point between them. */
#ifndef GNEP_LIFTING_H
#define GNEP_LIFTING_H

#include "runtime/certificate/judge.h"
#include "runtime/kinks/lift.h"
#include "runtime/kit/run.h"

typedef struct gnep_lifting {
  gnep_pool *pool;
  gnep_system *written, *system;
  gnep_lifted lifted;
  int *place; /* by entry of the written z: where it is in the lifted one */
  double *z;  /* lifted. The weights on kinks are kept from one point to the next, as a start */
} gnep_lifting;

gnep_lifting *gnep_lifting_new(gnep_pool *pool, gnep_system *written, int piece);
/* The blended one, which the system keeps until it is refreshed. */
gnep_lifting *gnep_lifting_of(gnep_system *written);

/* By kink: the weight that the written game gives it at its last point. */
double *gnep_present_branches(gnep_pool *pool, const gnep_lifting *lifting);

/* Sets lifting->z from the written z, with each weight on the branch that is taken unless its gap is closed
 * to the tolerance. Returns, by entry of the lifted z, whether the written one leaves it open; NULL if none
 * is. */
bool *gnep_raise(gnep_pool *pool, gnep_lifting *lifting, const double *z, double tolerance);
/* Sets the written z from lifting->z. */
void gnep_lower(const gnep_lifting *lifting, double *z);
/* Sets lifting->z from the written z, and fits what that leaves open to the conditions. With `multipliers`,
 * they are fitted too. Returns the judgement of the lifted system, or NULL if nothing was left open. */
const gnep_judgement *gnep_raise_fitted(gnep_pool *pool, gnep_lifting *lifting, const double *z,
                                        double tolerance, bool multipliers);

/* Whether the piece holds the wall of kink k, as x >= 5 does and x > 5 does not. */
bool gnep_includes_wall(const gnep_lifting *lifting, int k);
/* A solution on a wall may lie a rounding error beyond it, where the jump has not happened. This moves such
 * walls inward by that much, and solves again. */
void gnep_keep_to_piece(gnep_lifting *lifting, gnep_control *control);

/* The judgement of a written point that fails by its own branches' slopes, if it does better by slopes
 * between them or against the walls of its piece; otherwise `plain`. The system's F is then that of the
 * judgement. */
gnep_judgement *gnep_judge_on_kinks(gnep_pool *pool, gnep_judgement *plain);
/* The lifting, blended or else on the point's piece, in which the conditions hold at z with lifting->z; or
 * NULL. */
gnep_lifting *gnep_lifting_that_holds(gnep_pool *pool, gnep_system *written, const double *z,
                                      double tolerance, bool multipliers);

#endif

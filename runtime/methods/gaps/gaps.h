/* The regularised gap functions of Dutang's guide, section 4:
 *
 *     V(x) = max over feasible y of  psi(x, y) - alpha |x - y|^2 / 2,
 *
 * where psi is the sum of what the players gain by each moving alone from x to y (Nikaido-Isoda), or F(x)' (x
 * - y) with F their gradients (variational inequality). The maximiser y(x) solves a derived game of one
 * player. */
#ifndef GNEP_GAPS_H
#define GNEP_GAPS_H

#include "runtime/kit/run.h"

/* The gap (5) of the quasi-variational inequality at the system's point, with alpha = 1: each player's y
 * keeps to all their constraints against the rivals' x. For any game. NaN if the point is undefined or some
 * player has no feasible choice. The system is left as it is. */
double gnep_vi_gap(gnep_pool *pool, gnep_system *system, gnep_control *control);

/* In the order of GNEP_GAP_CHOICES. */
typedef enum { GNEP_GAP_NI, GNEP_GAP_VI } gnep_gap_kind;

#define GNEP_GAP_CHOICES "ni|vi"
#define GNEP_JOINTLY_CONVEX                                                                                  \
  "jointly convex games with no equation: no player's own constraint uses a rival's variable"

/* For a jointly convex game, in which y keeps to all constraints at once. */
typedef struct {
  double alpha;
  double value; /* V at the last x */
  double *z;    /* y(x) and its multipliers, laid out as the run's z */
  struct gnep_maximizer *maximizer;
} gnep_gap;

/* A regularisation that is about as strong as the players' own curvature at the run's start. */
double gnep_gap_natural_alpha(gnep_run *run);
gnep_gap gnep_gap_new(gnep_run *run, gnep_gap_kind kind, double alpha);
/* False if x is outside the domain, or y(x) was not found. */
bool gnep_gap_evaluate(gnep_gap *gap, const double *x);
/* Adds a multiple of V's gradient at the last x, less a part that does not depend on alpha. */
void gnep_gap_add_gradient(gnep_gap *gap, double factor, double *gradient);

#endif

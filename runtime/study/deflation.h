/* Newton's method, steered away from solutions that are already known. */
#ifndef GNEP_DEFLATION_H
#define GNEP_DEFLATION_H

#include "runtime/kit/run.h"

/* A solution, and the units of its variables. */
typedef struct {
  const double *z, *unit;
} gnep_landmark;

/* The squared distance of the variables in z from the landmark, in its units. */
double gnep_landmark_distance(const gnep_landmark *landmark, const double *z, int variables);

/* Up to this squared distance, a point is the landmark itself. */
#define GNEP_AT_LANDMARK 1e-8

/* Moves z towards a solution whose variables are those of no landmark. True if it came close to one. */
bool gnep_deflate(gnep_pool *pool, gnep_control *control, gnep_system *system, const gnep_landmark *known,
                  int count, bool far, double *z);

#endif

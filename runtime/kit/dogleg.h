/* The dogleg paths of Dennis and Schnabel (1983), section 6.4.2, for the model |Phi + M p|^2 / 2. */
#ifndef GNEP_DOGLEG_H
#define GNEP_DOGLEG_H

#include <stdbool.h>

typedef struct {
  int size;
  const double *gradient, *newton; /* g = M' Phi, and the model's minimiser */
  double curvature;                /* |M g|^2 */
  bool doubled;                    /* the path bends toward a shortened Newton step, and then follows it */
} gnep_dogleg;

/* Where the path leaves the radius, or else its end. */
void gnep_dogleg_step(const gnep_dogleg *path, double radius, double *step);

/* The t >= 0 with |a + t b| = radius, given a'a <= radius^2, a'b and b'b. */
double gnep_distance_to_sphere(double aa, double ab, double bb, double radius);

#endif

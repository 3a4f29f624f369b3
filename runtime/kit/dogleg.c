#include "runtime/kit/dogleg.h"

#include "runtime/base/numeric.h"

/* Dennis and Schnabel's eta = 0.2 + 0.8 gamma: the share of the Newton step that the double dogleg bends
 * toward. */
static const double LEAST_BEND = 0.2;

double gnep_distance_to_sphere(double aa, double ab, double bb, double radius) {
  double room = gnep_max(radius * radius - aa, 0), root = sqrt(ab * ab + bb * room);
  return ab > 0 ? room / (ab + root) : (root - ab) / bb;
}

void gnep_dogleg_step(const gnep_dogleg *path, double radius, double *step) {
  int n = path->size;
  const double *g = path->gradient, *newton = path->newton;
  double gg = gnep_dot(g, g, n), gn = gnep_dot(g, newton, n), nn = gnep_dot(newton, newton, n);
  double cauchy = gg / path->curvature; /* the model is least along -g at -cauchy g */
  double eta = path->doubled ? gnep_min(LEAST_BEND + (1 - LEAST_BEND) * cauchy * gg / fabs(gn), 1) : 1;
  double of_gradient = 0, of_newton = 0;
  if (eta * sqrt(nn) <= radius) {
    of_newton = gnep_min(radius / sqrt(nn), 1);
  } else if (cauchy * sqrt(gg) >= radius) {
    of_gradient = -radius / sqrt(gg);
  } else {
    double aa = cauchy * cauchy * gg, across = -cauchy * eta * gn;
    double t = gnep_distance_to_sphere(aa, across - aa, eta * eta * nn - 2 * across + aa, radius);
    of_gradient = -(1 - t) * cauchy;
    of_newton = t * eta;
  }
  for (int i = 0; i < n; i++)
    step[i] = of_gradient * g[i] + of_newton * newton[i];
}

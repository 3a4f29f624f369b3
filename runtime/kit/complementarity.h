/* Complementarity functions: phi(a, b) = 0 exactly when a >= 0, b >= 0 and a b = 0. */
#ifndef GNEP_COMPLEMENTARITY_H
#define GNEP_COMPLEMENTARITY_H

#include "runtime/system/system.h"

/* In the order of GNEP_PHI_CHOICES. */
typedef enum {
  GNEP_PHI_FB,
  GNEP_PHI_MIN,
  GNEP_PHI_FB_SQUARED,
  GNEP_PHI_MANGASARIAN,
  GNEP_PHI_LUO_TSENG,
  GNEP_PHI_KANZOW_KLEINMICHEL,
  GNEP_PHI_NEAR_MIN /* not a choice: their family again, close to min and still with a smooth square */
} gnep_phi_kind;

#define GNEP_PHI_CHOICES "fb|min|fb-squared|mangasarian|luo-tseng|kanzow-kleinmichel"

/* A value, and an element of its generalised gradient. */
typedef struct {
  double value, da, db;
} gnep_phi_value;

/* Each has the sign of min(a, b), which is the opposite of how most are printed; the square has no sign. */
gnep_phi_value gnep_phi(gnep_phi_kind kind, double a, double b);

/* The conditions as equations Phi(z) = 0, whose Jacobian is diag(d1) + diag(d2) J. */
typedef struct {
  gnep_phi_kind phi;
  bool scaled;             /* whether they are measured in the system's scaling */
  double *value, *d1, *d2; /* system->size each */
  double merit;            /* as computed last */
} gnep_equations;

gnep_equations gnep_equations_new(gnep_pool *pool, const gnep_system *system, gnep_phi_kind phi, bool scaled);
/* Computes them at the system's last point. Returns the merit |Phi|^2 / 2, which is infinite outside the
 * domain. */
double gnep_equations_compute(gnep_equations *equations, const gnep_system *system);
/* The merit's gradient. The system must be linearised at the same point. `scratch` is as long as z. */
void gnep_equations_gradient(const gnep_equations *equations, gnep_system *system, double *scratch,
                             double *gradient);

#endif

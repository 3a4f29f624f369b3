/* F is linear in each multiplier and weight, so a few Gauss-Newton steps settle them, also where they are not
 * unique. Heavy damping holds the other unknowns, and any that is pressed against a bound. */
#include "runtime/kit/fit.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/kit/line_search.h"

enum { MOST_STEPS = 60 };
/* Damping, in units: the first holds an unknown still, and the second only makes its step unique. */
static const double HEAVY = 1e8;
static const double LIGHT = 1e-6;
/* A residual of a few units in the last place. */
static const double ROUNDING = 1e-15;
/* A step that is shorter, or saves a smaller share, shows that the rest is not the open unknowns' fault. */
static const double SLIGHT = 1e-4;

void gnep_fit(gnep_pool *pool, gnep_system *system, const bool *open, double *z) {
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_equations equations = gnep_equations_new(scratch, system, GNEP_PHI_FB, true);
  int size = system->size;
  double *direction = GNEP_NEW(scratch, double, size);
  double *next = GNEP_NEW(scratch, double, size);
  double *gradient = GNEP_NEW(scratch, double, size);
  double *damping = GNEP_NEW(scratch, double, size);
  gnep_projected_path path = {system, &equations, z, direction, next};
  for (int step = 0; step < MOST_STEPS && gnep_system_measure(system, z) > ROUNDING && !gnep_should_stop();
       step++) {
    double merit = gnep_equations_compute(&equations, system);
    gnep_equations_gradient(&equations, system, next, gradient);
    for (int i = 0; i < size; i++) {
      bool pressed = gradient[i] > 0 ? z[i] <= system->lower[i] : z[i] >= system->upper[i];
      damping[i] = (open[i] && !pressed ? LIGHT : HEAVY) / system->unit[i];
      direction[i] = -equations.value[i];
    }
    if (!gnep_system_least_squares(system, equations.d1, equations.d2, damping, direction))
      break;
    for (int i = 0; i < size; i++)
      direction[i] = open[i] ? direction[i] : 0;
    gnep_line line = {gnep_projected_merit, &path, merit, 0, (1 - SLIGHT) * merit, 1, SLIGHT};
    if (gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC) == 0)
      break;
    for (int i = 0; i < size; i++)
      z[i] = open[i] ? next[i] : z[i];
  }
  gnep_pool_free(scratch);
}

#include "runtime/methods/subproblem.h"

/* After this many, the next method has its turn.  */
enum { MOST_ITERATIONS = 80 };

bool gnep_solve_subproblem(gnep_pool *pool, gnep_control *control, gnep_system *system, double tolerance,
                           double *z) {
  void (*const methods[])(gnep_run *) = {gnep_projected_newton, gnep_interior_point,
                                         gnep_levenberg_marquardt};
  for (int m = 0; m < GNEP_LENGTH(methods) && !gnep_halted(control); m++)
    if (gnep_run_inner(pool, control, system, methods[m], tolerance, MOST_ITERATIONS, z) ==
        GNEP_END_STATIONARY)
      return true;
  return false;
}

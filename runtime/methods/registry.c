#include "runtime/methods/registry.h"

#include <string.h>

const gnep_method *const gnep_methods[] = {
    &gnep_auto_method,           &gnep_projected_newton_method,
    &gnep_interior_point_method, &gnep_levenberg_marquardt_method,
    &gnep_homotopy_method,       &gnep_proximal_point_method,
    &gnep_newton_method,         &gnep_broyden_method,
    &gnep_inexact_newton_method, &gnep_potential_reduction_method,
    &gnep_bfgs_armijo_method,    &gnep_bfgs_mwwp_method,
    &gnep_descent_newton_method, &gnep_jacobi_method,
    &gnep_gauss_seidel_method,   &gnep_jacobi_trust_region_method,
    &gnep_splitting_method,      &gnep_splitting_he_method,
    &gnep_admm_method,           &gnep_relaxation_method,
    &gnep_gap_descent_method,
};

const int gnep_methods_count = GNEP_LENGTH(gnep_methods);

const gnep_method *gnep_method_named(const char *name) {
  for (int m = 0; m < gnep_methods_count; m++)
    if (!strcmp(gnep_methods[m]->name, name))
      return gnep_methods[m];
  return NULL;
}

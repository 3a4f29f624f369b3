/* The methods, by name. A method is one file, one declaration here and one line in registry.c. */
#ifndef GNEP_REGISTRY_H
#define GNEP_REGISTRY_H

#include "runtime/kit/method.h"
#include "runtime/methods/subproblem.h"

extern const gnep_method *const gnep_methods[];
extern const int gnep_methods_count;

/* NULL if there is none. */
const gnep_method *gnep_method_named(const char *name);

extern const gnep_method gnep_auto_method, gnep_projected_newton_method, gnep_interior_point_method,
    gnep_levenberg_marquardt_method, gnep_homotopy_method, gnep_proximal_point_method, gnep_newton_method,
    gnep_broyden_method, gnep_inexact_newton_method, gnep_potential_reduction_method, gnep_bfgs_armijo_method,
    gnep_bfgs_mwwp_method, gnep_descent_newton_method, gnep_jacobi_method, gnep_gauss_seidel_method,
    gnep_jacobi_trust_region_method, gnep_splitting_method, gnep_splitting_he_method, gnep_admm_method,
    gnep_relaxation_method, gnep_gap_descent_method;

#endif

/* The methods, by name. A method is one file, one declaration here and one line in registry.c. */
#ifndef GNEP_REGISTRY_H
#define GNEP_REGISTRY_H

#include "runtime/methods/run.h"

typedef struct {
  const char *name, *summary;
  const char
      *standard; /* the default, as a user would write it; "auto" is also allowed for a number that has it */
  const char *choices; /* "a|b|c", or NULL for a number in [least, most] */
  double least, most;
} gnep_setting;

struct gnep_task;

typedef struct {
  const char *name, *summary, *accepts;
  const gnep_setting *settings;
  int setting_count, max_iterations;
  /* Why it cannot take this game with these settings, naming a method that can; NULL if it can. May itself be
   * NULL. */
  const char *(*refuse)(gnep_pool *pool, const gnep_system *system, const double *settings);
  void (*iterate)(gnep_run *run);
  void (*drive)(struct gnep_task *task); /* in place of `iterate`, for one that runs others */
} gnep_method;

#define GNEP_SETTINGS(table) .settings = (table), .setting_count = GNEP_LENGTH(table)

extern const gnep_method *const gnep_methods[];
extern const int gnep_methods_count;

/* NULL if there is none. */
const gnep_method *gnep_method_named(const char *name);
/* Reads a setting's value as gnep_run holds it. False if the setting does not allow it. */
bool gnep_setting_parse(const gnep_setting *setting, const char *text, double *value);
double *gnep_method_defaults(gnep_pool *pool, const gnep_method *method);

extern const gnep_method gnep_auto_method, gnep_projected_newton_method, gnep_interior_point_method,
    gnep_levenberg_marquardt_method, gnep_homotopy_method, gnep_proximal_point_method, gnep_newton_method,
    gnep_broyden_method, gnep_inexact_newton_method, gnep_potential_reduction_method, gnep_bfgs_armijo_method,
    gnep_bfgs_mwwp_method, gnep_descent_newton_method, gnep_jacobi_method, gnep_gauss_seidel_method,
    gnep_jacobi_trust_region_method, gnep_splitting_method, gnep_splitting_he_method, gnep_admm_method,
    gnep_relaxation_method, gnep_gap_descent_method;

#endif

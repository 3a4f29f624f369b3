/* Running one of a paper's experiments through gnep.h. A call that fails ends the program. */
#ifndef GNEP_TESTS_EXPERIMENT_H
#define GNEP_TESTS_EXPERIMENT_H

#include "gnep.h"
#include "runtime/base/memory.h"
#include "runtime/base/numeric.h"

#include <stdio.h>

enum { MOST_VARIABLES = 55 };

/* Arrays that are NULL leave the model's own start. */
typedef struct {
  const char *method;
  char settings[120]; /* "key=value key=value" */
  const double *x, *multipliers, *lower, *upper;
  int max_iterations; /* 0: the method's own */
} experiment;

typedef struct {
  gnep_status status;
  int iterations, polish, evaluations, jacobians, off_grid;
  double residual, x[MOST_VARIABLES];
} outcome;

/* A model of models/papers/, or a path without its ending. */
gnep_model *load(const char *name, gnep_concept concept);
int variables_of(const gnep_model *model);
outcome conduct(gnep_model *model, const experiment *plan);

/* Whether the method's own rule stopped it, or it reached the tolerance. */
static inline bool converged(const outcome *result) {
  return result->status <= GNEP_NOT_EQUILIBRIUM || result->status == GNEP_INACCURATE;
}

/* The largest difference between the first entries of the result and a point. */
double distance(const outcome *result, const double *point, int count);
/* Prints a table's cell: the iterations, or how the run failed. */
void print_iterations(const outcome *result);
void print_point(const double *point, int count);

void bfgs_paper(void);
void inexact_newton_paper(void);
void guide_paper(void);
void splitting_paper(void);
void descent_newton_paper(void);

#endif

/* A function of two variables, sampled on a grid, and drawn by marching squares. */
#ifndef GNEP_FIELD_H
#define GNEP_FIELD_H

#include "compiler/library/report/plot.h"

typedef double (*gnep_field_function)(void *context, gnep_xy at);

typedef struct {
  gnep_extent x, y;
  int steps; /* along each side */
  gnep_field_function function;
  void *context;
  double *values; /* (steps + 1)^2, row by row */
} gnep_field;

/* Fills `values`. */
void gnep_field_sample(gnep_pool *pool, gnep_field *field);
/* Adds to a path the region where the function is at least 0, and returns whether there is any. */
bool gnep_field_region(const gnep_field *field, gnep_plot *plot);
/* Adds to a path the curve on which it has this level, but only where `mask`, unless that is NULL, is at
 * least 0. */
void gnep_field_contour(const gnep_field *field, gnep_plot *plot, double level, gnep_field_function mask);

#endif

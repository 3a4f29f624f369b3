/* A function of two variables, sampled on a grid, and drawn by marching squares. */
#ifndef GNEP_CLI_FIELD_H
#define GNEP_CLI_FIELD_H

#include "compiler/cli/report/plot.h"

typedef double (*cli_function)(void *context, cli_xy at);

typedef struct {
  cli_span x, y;
  int steps; /* along each side */
  cli_function function;
  void *context;
  double *values; /* (steps + 1)^2, row by row; the caller frees them */
} cli_field;

/* Fills `values`. */
void gnep_cli_field_sample(cli_field *field);
/* Adds to a path the region where the function is at least 0, and returns whether there is any. */
bool gnep_cli_field_region(const cli_field *field, cli_plot *plot);
/* Adds to a path the curve on which it has this level, but only where `mask`, unless that is NULL, is at
 * least 0. */
void gnep_cli_field_contour(const cli_field *field, cli_plot *plot, double level, cli_function mask);

#endif

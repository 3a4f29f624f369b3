/* The dense arithmetic of the supernodal factors. Matrices are stored by columns. Every result is summed in
 * one order and without fused operations, so it is the same on any processor and for any split into threads.
 */
#ifndef GNEP_PANEL_H
#define GNEP_PANEL_H

#include <stddef.h>

enum { GNEP_PANEL_WIDTH = 96 }; /* the most columns; two square blocks then fit in the second-level cache */

/* `count` rows of a matrix, whose columns are `stride` apart. */
typedef struct {
  double *at;
  size_t stride;
  int count;
} gnep_strip;

/* target[row[i] + column[j] * stride] -= (a b')[i, j], where a and b have `width` columns, b has at most
 * GNEP_PANEL_WIDTH rows, and `row` increases. */
void gnep_panel_update(gnep_strip a, gnep_strip b, int width, const int *row, const int *column,
                       double *target, size_t stride);

/* Replaces a by a T^-1. T is upper triangular with T[p, j] = t[p * down + j * across], and its diagonal is
 * given by the reciprocals, or is 1 if they are NULL. */
void gnep_panel_divide(gnep_strip a, int width, const double *t, size_t down, size_t across,
                       const double *reciprocal);

/* y = a x */
void gnep_panel_multiply(gnep_strip a, int width, const double *x, double *y);
/* x -= a' y */
void gnep_panel_subtract_transposed(gnep_strip a, int width, const double *y, double *x);

#endif

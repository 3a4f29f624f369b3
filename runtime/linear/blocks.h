/* Solves with a bordered block-diagonal matrix: many small blocks, coupled only through a few unknowns. That
 * is the shape of a game whose players meet in a few totals and prices. Each block is eliminated by itself,
 * with pivoting, in one pass over the entries; what remains is a small dense system. Nothing is kept from one
 * solve to the next. */
#ifndef GNEP_BLOCKS_H
#define GNEP_BLOCKS_H

#include "runtime/base/memory.h"

#include <stdbool.h>

typedef struct gnep_blocks gnep_blocks;

/* Entry e is row_scale[row[e]] * value[e], and the diagonal is added to the entries. */
typedef struct {
  const double *value, *row_scale, *diagonal;
  const double *unit; /* of each unknown */
} gnep_scaled_matrix;

/* NULL if the pattern does not have this shape.  */
gnep_blocks *gnep_blocks_new(gnep_pool *pool, int size, int count, const int *row, const int *column);
/* The first `wanted` entries of the solution, for a right side that is 0 beyond them. They do not depend on
 * `threads`. False if a block is too nearly singular for this method, though the matrix may not be. */
bool gnep_blocks_solve(gnep_blocks *blocks, const gnep_scaled_matrix *matrix, const double *right_side,
                       int wanted, int threads, double *solution);

#endif

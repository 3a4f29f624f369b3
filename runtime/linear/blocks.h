/* Solves with a bordered block-diagonal matrix: many small blocks, coupled only through a few unknowns. That
 * is the shape of a game whose players meet in a few totals and prices. Each block is eliminated by itself,
 * with pivoting, and those of one pattern side by side; what remains is a small dense system. Nothing is kept
 * from one solve to the next. */
#ifndef GNEP_BLOCKS_H
#define GNEP_BLOCKS_H

#include "runtime/base/memory.h"

#include <stdbool.h>

typedef struct gnep_blocks gnep_blocks;

/* In a wanted row, entry e is row_scale[row[e]] * value[e], and the diagonal is added to the entries. An
 * auxiliary row has its values as they are, and -1 on the diagonal. */
typedef struct {
  const double *value, *row_scale, *diagonal;
  const double *unit; /* of each unknown */
} gnep_scaled_matrix;

/* NULL if the pattern does not have this shape. The unknowns after the first `wanted` are auxiliary: in some
 * order, each row of theirs defines one by the earlier ones and the wanted. */
gnep_blocks *gnep_blocks_new(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column);
/* The first `wanted` entries of the solution, for a right side that is 0 beyond them. They do not depend on
 * `threads`. False if a block is too nearly singular for this method, though the matrix may not be. */
bool gnep_blocks_solve(gnep_blocks *blocks, const gnep_scaled_matrix *matrix, const double *right_side,
                       int threads, double *solution);
/* Gives back the memory that only a solve needs. */
void gnep_blocks_rest(gnep_blocks *blocks);

#endif

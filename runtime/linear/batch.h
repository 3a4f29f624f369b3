/* Small sparse matrices of one pattern, eliminated side by side. A cell holds one number for each matrix (its
 * lanes), so the pattern is walked once for all of them and the arithmetic is vectorised. */
#ifndef GNEP_BATCH_H
#define GNEP_BATCH_H

#include <stdbool.h>
#include <stdint.h>

enum { GNEP_BATCH_WIDTH = 64, GNEP_BATCH_LANES = 64, GNEP_BATCH_NUMBERS = 8192 };

typedef struct {
  int lanes, height, width;
  uint64_t filled[GNEP_BATCH_WIDTH]; /* for each row, a bit for each cell that is not known to be 0 */
  double numbers[GNEP_BATCH_NUMBERS];
} gnep_batch;

/* Makes it all zeros, with as many of the `wanted` lanes as fit. */
void gnep_batch_clear(gnep_batch *batch, int height, int width, int wanted);
/* The cell's lanes, to read or to change. */
double *gnep_batch_cell(gnep_batch *batch, int row, int column);

static inline bool gnep_batch_has(const gnep_batch *batch, int row, int column) {
  return batch->filled[row] >> column & 1;
}

/* Gauss-Jordan elimination of the first `count` columns by the first `count` rows. The first `pivoted` of
 * those are pivoted among themselves, and afterwards row i gives unknown i by the later columns. The others
 * must form a triangular matrix in some order, and their rows are spoiled. False if any lane is singular. */
bool gnep_batch_eliminate(gnep_batch *batch, int count, int pivoted);

#endif

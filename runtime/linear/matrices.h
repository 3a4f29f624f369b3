/* Small sparse matrices of one pattern, eliminated side by side. A cell holds one number for each matrix (its
 * lanes), so the pattern is walked once for all of them and the arithmetic is vectorised. */
#ifndef GNEP_MATRICES_H
#define GNEP_MATRICES_H

#include <stdbool.h>
#include <stdint.h>

enum { GNEP_MATRICES_WIDTH = 64, GNEP_MATRICES_LANES = 64, GNEP_MATRICES_NUMBERS = 8192 };

typedef struct {
  int lanes, height, width;
  uint64_t filled[GNEP_MATRICES_WIDTH]; /* for each row, a bit for each cell that is not known to be 0 */
  double numbers[GNEP_MATRICES_NUMBERS];
} gnep_matrices;

/* How many lanes of this size fit. */
int gnep_matrices_room(int height, int width);
/* Makes it all zeros. */
void gnep_matrices_clear(gnep_matrices *batch, int height, int width, int lanes);
/* The cell's lanes, to read or to change. */
double *gnep_matrices_cell(gnep_matrices *batch, int row, int column);

static inline bool gnep_matrices_has(const gnep_matrices *batch, int row, int column) {
  return batch->filled[row] >> column & 1;
}

/* Gauss-Jordan elimination of the first `count` columns by the first `count` rows. The first `pivoted` of
 * those are pivoted among themselves, and afterwards row i gives unknown i by the later columns. The others
 * must form a triangular matrix in some order, and their rows are spoiled. False if any lane is singular. */
bool gnep_matrices_eliminate(gnep_matrices *batch, int count, int pivoted);

#endif

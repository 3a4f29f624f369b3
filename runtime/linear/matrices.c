#include "runtime/linear/matrices.h"

#include "runtime/base/numeric.h"

#define EACH_BIT(bit, bits)                                                                                  \
  for (uint64_t rest = (bits), (bit); rest && ((bit) = __builtin_ctzll(rest), true); rest &= rest - 1)

int gnep_matrices_room(int height, int width) {
  int room = GNEP_MATRICES_NUMBERS / (height * width + 1);
  return room < GNEP_MATRICES_LANES ? room : GNEP_MATRICES_LANES;
}

void gnep_matrices_clear(gnep_matrices *batch, int height, int width, int lanes) {
  batch->lanes = lanes;
  batch->height = height;
  batch->width = width;
  memset(batch->filled, 0, (size_t)height * sizeof *batch->filled);
}

static inline double *lanes_of(gnep_matrices *batch, int row, int column) {
  return batch->numbers + (size_t)(row * batch->width + column) * batch->lanes;
}

double *gnep_matrices_cell(gnep_matrices *batch, int row, int column) {
  double *cell = lanes_of(batch, row, column);
  if (!gnep_matrices_has(batch, row, column))
    gnep_fill(cell, 0, batch->lanes);
  batch->filled[row] |= UINT64_C(1) << column;
  return cell;
}

/* Exchanges rows p and i in the lanes where that makes the pivot larger. */
static void prefer_larger(gnep_matrices *batch, int p, int i) {
  const double *pivot = gnep_matrices_cell(batch, p, p), *rival = lanes_of(batch, i, p);
  uint64_t better = 0;
  for (int l = 0; l < batch->lanes; l++)
    better |= (uint64_t)(fabs(rival[l]) > fabs(pivot[l])) << l;
  for (int j = 0; better && j < batch->width; j++) {
    if (!gnep_matrices_has(batch, p, j) && !gnep_matrices_has(batch, i, j))
      continue;
    double *a = gnep_matrices_cell(batch, p, j), *b = gnep_matrices_cell(batch, i, j);
    EACH_BIT(l, better) {
      double held = a[l];
      a[l] = b[l];
      b[l] = held;
    }
  }
}

static bool divide_by_pivot(gnep_matrices *batch, int p) {
  double *restrict inverse = gnep_matrices_cell(batch, p, p);
  int lanes = batch->lanes;
  batch->filled[p] &= ~(UINT64_C(1) << p);
  for (int l = 0; l < lanes; l++)
    inverse[l] = 1 / inverse[l];
  EACH_BIT(j, batch->filled[p]) {
    double *restrict cell = lanes_of(batch, p, (int)j);
    for (int l = 0; l < lanes; l++)
      cell[l] *= inverse[l];
  }
  return gnep_all_finite(inverse, lanes);
}

static void subtract_pivot_row(gnep_matrices *batch, int p, int i) {
  const double *restrict factor = lanes_of(batch, i, p);
  int lanes = batch->lanes;
  batch->filled[i] &= ~(UINT64_C(1) << p);
  EACH_BIT(j, batch->filled[p]) {
    const double *restrict source = lanes_of(batch, p, (int)j);
    double *restrict target = gnep_matrices_cell(batch, i, (int)j);
    for (int l = 0; l < lanes; l++)
      target[l] -= factor[l] * source[l];
  }
}

bool gnep_matrices_eliminate(gnep_matrices *batch, int count, int pivoted) {
  for (int p = count - 1; p >= 0; p--) {
    for (int i = 0; i < p && p < pivoted; i++)
      if (gnep_matrices_has(batch, i, p))
        prefer_larger(batch, p, i);
    if (!divide_by_pivot(batch, p))
      return false;
    for (int i = 0; i < batch->height; i++)
      if ((i < p || i < pivoted || i >= count) && gnep_matrices_has(batch, i, p))
        subtract_pivot_row(batch, p, i);
  }
  return true;
}

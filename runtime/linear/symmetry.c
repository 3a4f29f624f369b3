/* The scales spread breadth first along the entries, and every entry is checked against its mirror image. */
#include "runtime/linear/symmetry.h"

#include "runtime/base/numeric.h"

/* An entry may differ from its image by the rounding of the sums that made them. */
static const double ROUNDING = 1e-13;
/* Entries below this are nothing beside the diagonal, however the unknowns are scaled. */
static const double NOTHING = 1e-40;

struct gnep_symmetry {
  const gnep_compressed *matrix;
  int *mirror; /* by entry: the one across the diagonal, or -1 */
  int *queue;
  double *scale; /* NaN until it is reached */
};

gnep_symmetry *gnep_symmetry_new(gnep_pool *pool, const gnep_compressed *matrix) {
  int size = matrix->size;
  gnep_symmetry *symmetry = GNEP_NEW(pool, gnep_symmetry, 1);
  *symmetry = (gnep_symmetry){matrix, gnep_compressed_mirrors(pool, matrix), GNEP_NEW(pool, int, size),
                              GNEP_NEW(pool, double, size)};
  return symmetry;
}

static bool is_diagonal_only(const gnep_compressed *matrix, int row) {
  for (int k = matrix->first[row] + 1; k < matrix->first[row + 1]; k++)
    if (fabs(matrix->value[k]) > NOTHING)
      return false;
  return true;
}

/* Checks a row, and queues the rows that it gives a scale. */
static bool visit(gnep_symmetry *symmetry, int row, int *tail) {
  const gnep_compressed *matrix = symmetry->matrix;
  double *scale = symmetry->scale;
  for (int k = matrix->first[row] + 1; k < matrix->first[row + 1]; k++) {
    int j = matrix->column[k];
    double entry = matrix->value[k];
    double image = symmetry->mirror[k] < 0 ? 0 : matrix->value[symmetry->mirror[k]];
    if (scale[j] == 0 || (entry == 0 && image == 0))
      continue;
    if (isnan(scale[j])) {
      scale[j] = scale[row] * entry / image;
      symmetry->queue[(*tail)++] = j;
    }
    if (!isnormal(scale[j]) || !(fabs(entry - image * (scale[j] / scale[row])) <= ROUNDING))
      return false;
  }
  return true;
}

const double *gnep_symmetry_find(gnep_symmetry *symmetry) {
  const gnep_compressed *matrix = symmetry->matrix;
  for (int i = 0; i < matrix->size; i++)
    symmetry->scale[i] = is_diagonal_only(matrix, i) ? 0 : NAN;
  for (int root = 0, head = 0, tail = 0; root < matrix->size; root++) {
    if (isnan(symmetry->scale[root])) {
      symmetry->scale[root] = 1;
      symmetry->queue[tail++] = root;
    }
    for (; head < tail; head++)
      if (!visit(symmetry, symmetry->queue[head], &tail))
        return NULL;
  }
  return symmetry->scale;
}

/* L and U are stored apart, by rows with increasing columns, so that each sweep reads only its own half. */
#include "runtime/linear/incomplete.h"

#include "runtime/base/numeric.h"

/* A pivot below this is taken as 1: its row is then left to the Krylov method. */
static const double LEAST_PIVOT = 1e-12;
/* A longer row of U updates no others, or a total that all depend on would cost the square of their number.
 */
enum { LONGEST_UPDATE = 256 };

struct gnep_incomplete {
  const gnep_compressed *matrix;
  int *first; /* row i of L is part i, and row i of U is part size + i; neither has the diagonal */
  int *column, *source;
  double *value, *reciprocal;
  double **slot; /* by column: its entry in the row in hand, or NULL */
};

gnep_incomplete *gnep_incomplete_new(gnep_pool *pool, const gnep_compressed *matrix) {
  int size = matrix->size;
  int count = matrix->first[size];
  gnep_incomplete *factors = GNEP_NEW(pool, gnep_incomplete, 1);
  *factors = (gnep_incomplete){.matrix = matrix,
                               .column = GNEP_NEW(pool, int, count),
                               .value = GNEP_NEW(pool, double, count - size),
                               .reciprocal = GNEP_NEW(pool, double, size),
                               .slot = GNEP_NEW(pool, double *, size)};
  gnep_pool *scratch = gnep_pool_new(pool);
  int *part = GNEP_NEW(scratch, int, count);
  int *sorted_part = GNEP_NEW(scratch, int, count);
  for (int i = 0; i < size; i++) {
    part[matrix->first[i]] = 2 * size;
    for (int k = matrix->first[i] + 1; k < matrix->first[i + 1]; k++)
      part[k] = matrix->column[k] < i ? i : size + i;
  }
  int *unused;
  const int *by_column = gnep_group_by(scratch, size, count, matrix->column, &unused);
  for (int k = 0; k < count; k++)
    sorted_part[k] = part[by_column[k]];
  factors->source = gnep_group_by(pool, 2 * size + 1, count, sorted_part, &factors->first);
  for (int k = 0; k < count; k++) {
    factors->source[k] = by_column[factors->source[k]];
    factors->column[k] = matrix->column[factors->source[k]];
  }
  gnep_pool_free(scratch);
  return factors;
}

static void set_slots(gnep_incomplete *factors, int row, bool in_hand) {
  for (int part = row; part < 2 * factors->matrix->size; part += factors->matrix->size)
    for (int k = factors->first[part]; k < factors->first[part + 1]; k++)
      factors->slot[factors->column[k]] = in_hand ? &factors->value[k] : NULL;
  factors->slot[row] = in_hand ? &factors->reciprocal[row] : NULL;
}

void gnep_incomplete_factor(gnep_incomplete *factors) {
  const gnep_compressed *matrix = factors->matrix;
  const int *upper = factors->first + matrix->size;
  for (int k = 0; k < upper[matrix->size]; k++)
    factors->value[k] = matrix->value[factors->source[k]];
  for (int i = 0; i < matrix->size; i++) {
    double *pivot = &factors->reciprocal[i];
    *pivot = matrix->value[matrix->first[i]];
    set_slots(factors, i, true);
    for (int k = factors->first[i]; k < factors->first[i + 1]; k++) {
      int j = factors->column[k];
      factors->value[k] *= factors->reciprocal[j];
      if (factors->value[k] == 0 || upper[j + 1] - upper[j] > LONGEST_UPDATE)
        continue;
      for (int u = upper[j]; u < upper[j + 1]; u++)
        if (factors->slot[factors->column[u]])
          *factors->slot[factors->column[u]] -= factors->value[k] * factors->value[u];
    }
    set_slots(factors, i, false);
    *pivot = fabs(*pivot) > LEAST_PIVOT ? 1 / *pivot : 1;
  }
}

static inline double less_part(const gnep_incomplete *factors, int part, double sum, const double *x) {
  for (int k = factors->first[part]; k < factors->first[part + 1]; k++)
    sum -= factors->value[k] * x[factors->column[k]];
  return sum;
}

void gnep_incomplete_solve(const gnep_incomplete *factors, const double *right_side, double *solution) {
  int size = factors->matrix->size;
  for (int i = 0; i < size; i++)
    solution[i] = less_part(factors, i, right_side[i], solution);
  for (int i = size - 1; i >= 0; i--)
    solution[i] = less_part(factors, size + i, solution[i], solution) * factors->reciprocal[i];
}

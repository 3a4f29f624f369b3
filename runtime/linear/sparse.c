#include "runtime/linear/sparse.h"

#include "runtime/base/numeric.h"

#include <klu.h>

struct gnep_sparse {
  int size, count;
  int *first, *row; /* by columns; each starts with its diagonal */
  double *value;
  int *place;                  /* of each of the caller's entries */
  double *target, *miss, *sum; /* `size` each, for checking a solution */
  bool fresh_pivots;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
};

void gnep_sparse_reset(gnep_sparse *sparse) {
  klu_free_numeric(&sparse->numeric, &sparse->common);
}

static void release(void *object) {
  gnep_sparse *sparse = object;
  gnep_sparse_reset(sparse);
  klu_free_symbolic(&sparse->symbolic, &sparse->common);
}

static void check_memory(const gnep_sparse *sparse) {
  if (sparse->common.status == KLU_OUT_OF_MEMORY || sparse->common.status == KLU_TOO_LARGE)
    gnep_throw(GNEP_THROWN_MEMORY);
}

static void compress(gnep_sparse *sparse, gnep_pool *pool, const int *row, const int *column) {
  int size = sparse->size, count = sparse->count, used = 0;
  gnep_pool *scratch = gnep_pool_new(pool);
  int *start = GNEP_NEW(scratch, int, size + 1), *by_column = GNEP_NEW(scratch, int, count);
  int *last_place = GNEP_NEW(scratch, int, size); /* one more than where each row was last stored */
  for (int e = 0; e < count; e++)
    start[column[e]]++;
  for (int j = 0; j < size; j++)
    start[j + 1] += start[j];
  for (int e = count - 1; e >= 0; e--)
    by_column[--start[column[e]]] = e;
  for (int j = 0; j < size; j++) {
    sparse->first[j] = used;
    sparse->row[used] = j;
    last_place[j] = ++used;
    for (int k = start[j]; k < start[j + 1]; k++) {
      int i = row[by_column[k]];
      if (last_place[i] <= sparse->first[j]) {
        sparse->row[used] = i;
        last_place[i] = ++used;
      }
      sparse->place[by_column[k]] = last_place[i] - 1;
    }
  }
  sparse->first[size] = used;
  gnep_pool_free(scratch);
}

gnep_sparse *gnep_sparse_new(gnep_pool *pool, int size, int count, const int *row, const int *column,
                             bool balanced) {
  gnep_sparse *sparse = GNEP_NEW(pool, gnep_sparse, 1);
  *sparse = (gnep_sparse){.size = size,
                          .count = count,
                          .first = GNEP_NEW(pool, int, size + 1),
                          .row = GNEP_NEW(pool, int, (size_t)size + count),
                          .place = GNEP_NEW(pool, int, count),
                          .target = GNEP_NEW(pool, double, size),
                          .miss = GNEP_NEW(pool, double, size),
                          .sum = GNEP_NEW(pool, double, size)};
  compress(sparse, pool, row, column);
  sparse->value = GNEP_NEW(pool, double, sparse->first[size]);
  klu_defaults(&sparse->common);
  /* Scaling by row sums keeps a total's dense row from being taken as an early pivot. */
  sparse->common.scale = balanced ? -1 : 1;
  gnep_pool_defer(pool, release, sparse);
  sparse->symbolic = klu_analyze(size, sparse->first, sparse->row, &sparse->common);
  check_memory(sparse);
  return sparse;
}

static bool factor_afresh(gnep_sparse *sparse) {
  gnep_sparse_reset(sparse);
  sparse->fresh_pivots = true;
  sparse->numeric = klu_factor(sparse->first, sparse->row, sparse->value, sparse->symbolic, &sparse->common);
  check_memory(sparse);
  return sparse->numeric != NULL;
}

bool gnep_sparse_factor(gnep_sparse *sparse, const double *diagonal, const double *entries) {
  gnep_fill(sparse->value, 0, sparse->first[sparse->size]);
  for (int j = 0; j < sparse->size; j++)
    sparse->value[sparse->first[j]] = diagonal[j];
  for (int e = 0; e < sparse->count; e++)
    sparse->value[sparse->place[e]] += entries[e];
  sparse->fresh_pivots = false;
  return (sparse->numeric && klu_refactor(sparse->first, sparse->row, sparse->value, sparse->symbolic,
                                          sparse->numeric, &sparse->common)) ||
         factor_afresh(sparse);
}

/* Sets `miss` to target - A x, and returns its size relative to the terms that it was computed from. */
static double backward_error(gnep_sparse *sparse, const double *x) {
  for (int i = 0; i < sparse->size; i++)
    sparse->sum[i] = fabs(sparse->miss[i] = sparse->target[i]);
  for (int j = 0; j < sparse->size; j++)
    for (int k = sparse->first[j]; k < sparse->first[j + 1]; k++) {
      double term = sparse->value[k] * x[j];
      sparse->miss[sparse->row[k]] -= term;
      sparse->sum[sparse->row[k]] += fabs(term);
    }
  double miss = 0, sum = 0;
  for (int i = 0; i < sparse->size; i++)
    miss = gnep_max(miss, fabs(sparse->miss[i])), sum = gnep_max(sum, sparse->sum[i]);
  return !gnep_all_finite(x, sparse->size) ? INFINITY : miss == 0 ? 0 : miss / sum;
}

/* Solves, with one step of refinement if it is needed. */
static bool solve_accurately(gnep_sparse *sparse, double *x) {
  const double accurate = 1e-11;
  gnep_copy(x, sparse->target, sparse->size);
  klu_solve(sparse->symbolic, sparse->numeric, sparse->size, 1, x, &sparse->common);
  if (backward_error(sparse, x) <= accurate)
    return true;
  klu_solve(sparse->symbolic, sparse->numeric, sparse->size, 1, sparse->miss, &sparse->common);
  gnep_advance(x, x, 1, sparse->miss, sparse->size);
  return backward_error(sparse, x) <= accurate;
}

bool gnep_sparse_solve(gnep_sparse *sparse, double *right_side) {
  if (!sparse->numeric)
    return false;
  gnep_copy(sparse->target, right_side, sparse->size);
  if (solve_accurately(sparse, right_side))
    return true;
  if (!sparse->fresh_pivots) {
    if (!factor_afresh(sparse))
      return false;
    solve_accurately(sparse, right_side);
  }
  return gnep_all_finite(right_side, sparse->size);
}

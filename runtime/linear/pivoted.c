/* KLU takes its matrix by columns, so it has a copy. */
#include "runtime/linear/pivoted.h"

#include "runtime/base/numeric.h"

#include <klu.h>

/* A backward error that shows the old pivots to be still good. */
static const double ACCURATE = 1e-11;

struct gnep_pivoted {
  const gnep_compressed *matrix;
  int *first, *row, *source; /* by columns; the last is each entry's place in the matrix */
  double *value, *miss;
  bool fresh_pivots;
  klu_common common;
  klu_symbolic *symbolic;
  klu_numeric *numeric;
};

void gnep_pivoted_reset(gnep_pivoted *factors) {
  klu_free_numeric(&factors->numeric, &factors->common);
}

static void release(void *object) {
  gnep_pivoted *factors = object;
  gnep_pivoted_reset(factors);
  klu_free_symbolic(&factors->symbolic, &factors->common);
}

static void check_memory(const gnep_pivoted *factors) {
  if (factors->common.status == KLU_OUT_OF_MEMORY || factors->common.status == KLU_TOO_LARGE)
    gnep_throw(GNEP_THROWN_MEMORY);
}

gnep_pivoted *gnep_pivoted_new(gnep_pool *pool, const gnep_compressed *matrix) {
  int size = matrix->size;
  int count = matrix->first[size];
  gnep_pivoted *factors = GNEP_NEW(pool, gnep_pivoted, 1);
  *factors = (gnep_pivoted){.matrix = matrix,
                            .row = GNEP_NEW(pool, int, count),
                            .value = GNEP_NEW(pool, double, count),
                            .miss = GNEP_NEW(pool, double, size)};
  factors->source = gnep_group_by(pool, size, count, matrix->column, &factors->first);
  int *next = GNEP_COPY(pool, factors->first, size);
  for (int i = 0; i < size; i++)
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      factors->row[next[matrix->column[k]]++] = i;
  klu_defaults(&factors->common);
  factors->common.scale = -1;
  gnep_pool_defer(pool, release, factors);
  factors->symbolic = klu_analyze(size, factors->first, factors->row, &factors->common);
  check_memory(factors);
  return factors;
}

static bool factor_afresh(gnep_pivoted *factors) {
  gnep_pivoted_reset(factors);
  factors->fresh_pivots = true;
  factors->numeric =
      klu_factor(factors->first, factors->row, factors->value, factors->symbolic, &factors->common);
  check_memory(factors);
  return factors->numeric != NULL;
}

bool gnep_pivoted_factor(gnep_pivoted *factors) {
  for (int k = 0; k < factors->first[factors->matrix->size]; k++)
    factors->value[k] = factors->matrix->value[factors->source[k]];
  factors->fresh_pivots = false;
  return (factors->numeric && klu_refactor(factors->first, factors->row, factors->value, factors->symbolic,
                                           factors->numeric, &factors->common)) ||
         factor_afresh(factors);
}

/* Sets `miss` to b - A x, and says whether that is small beside the terms that it was computed from. */
static bool is_accurate(gnep_pivoted *factors, const double *b, const double *x) {
  const gnep_compressed *matrix = factors->matrix;
  double largest_miss = 0;
  double largest_terms = 0;
  for (int i = 0; i < matrix->size; i++) {
    double miss = b[i];
    double terms = fabs(b[i]);
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++) {
      miss -= matrix->value[k] * x[matrix->column[k]];
      terms += fabs(matrix->value[k] * x[matrix->column[k]]);
    }
    factors->miss[i] = miss;
    largest_miss = gnep_max(largest_miss, fabs(miss));
    largest_terms = gnep_max(largest_terms, terms);
  }
  return gnep_all_finite(x, matrix->size) && largest_miss <= ACCURATE * largest_terms;
}

/* Solves, with one step of refinement if it is needed. */
static bool solve_accurately(gnep_pivoted *factors, const double *b, double *x) {
  int size = factors->matrix->size;
  gnep_copy(x, b, size);
  klu_solve(factors->symbolic, factors->numeric, size, 1, x, &factors->common);
  if (is_accurate(factors, b, x))
    return true;
  klu_solve(factors->symbolic, factors->numeric, size, 1, factors->miss, &factors->common);
  gnep_advance(x, x, 1, factors->miss, size);
  return is_accurate(factors, b, x);
}

bool gnep_pivoted_solve(gnep_pivoted *factors, const double *right_side, double *solution) {
  if (!factors->numeric)
    return false;
  if (solve_accurately(factors, right_side, solution))
    return true;
  if (!factors->fresh_pivots) {
    if (!factor_afresh(factors))
      return false;
    solve_accurately(factors, right_side, solution);
  }
  return gnep_all_finite(solution, factors->matrix->size);
}

/* LAPACK stores by columns, so it sees the transpose of our matrices. */
#include "runtime/linear/dense.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/linear/lapack.h"

/* Whether, at step k of n that each take n^2 or so, the watch says to stop. */
static bool is_stopped(int k, int n) {
  enum { SLOW = 200, STEPS_BETWEEN_LOOKS = 16 };
  return n >= SLOW && k % STEPS_BETWEEN_LOOKS == 0 && gnep_should_stop();
}

static void swap(double *a, double *b, int count) {
  for (int i = 0; i < count; i++) {
    double kept = a[i];
    a[i] = b[i];
    b[i] = kept;
  }
}

bool gnep_dense_factor(double *a, int *pivots, int n) {
  if (gnep_lapack_takes(n))
    return gnep_lapack_run(GNEP_LAPACK_LU, a, n, pivots, NULL);
  for (int k = 0; k < n; k++) {
    double *row = a + (size_t)k * n;
    int best = k;
    for (int i = k + 1; i < n; i++)
      if (fabs(a[(size_t)i * n + k]) > fabs(a[(size_t)best * n + k]))
        best = i;
    pivots[k] = best;
    swap(row, a + (size_t)best * n, best == k ? 0 : n);
    if (!(fabs(row[k]) > 0) || is_stopped(k, n))
      return false;
    for (double *below = row + n; below < a + (size_t)n * n; below += n)
      if (below[k] != 0) {
        below[k] /= row[k];
        gnep_advance(below + k + 1, below + k + 1, -below[k], row + k + 1, n - k - 1);
      }
  }
  return true;
}

/* With LAPACK's factors, whose pivots count from 1. */
static void solve_transposed(const double *factors, const int *pivots, int n, double *x) {
  for (int i = 0; i < n; i++)
    x[i] = (x[i] - gnep_dot(factors + (size_t)i * n, x, i)) / factors[(size_t)i * n + i];
  for (int i = n - 1; i >= 0; i--)
    x[i] -= gnep_dot(factors + (size_t)i * n + i + 1, x + i + 1, n - i - 1);
  for (int i = n - 1; i >= 0; i--)
    swap(x + i, x + pivots[i] - 1, 1);
}

void gnep_dense_solve(const double *factors, const int *pivots, int n, double *right_side) {
  if (gnep_lapack_takes(n)) {
    solve_transposed(factors, pivots, n, right_side);
    return;
  }
  for (int i = 0; i < n; i++) {
    swap(right_side + i, right_side + pivots[i], 1);
    right_side[i] -= gnep_dot(factors + (size_t)i * n, right_side, i);
  }
  for (int i = n - 1; i >= 0; i--) {
    const double *row = factors + (size_t)i * n;
    right_side[i] = (right_side[i] - gnep_dot(row + i + 1, right_side + i + 1, n - i - 1)) / row[i];
  }
}

bool gnep_dense_cholesky(double *a, int n) {
  if (gnep_lapack_takes(n)) {
    bool definite = gnep_lapack_run(GNEP_LAPACK_CHOLESKY, a, n, NULL, NULL);
    for (size_t i = 0; i < (size_t)n; i++) /* OpenBLAS accepts a pivot that is not a number */
      definite &= a[i * n + i] > 0;
    return definite;
  }
  for (int i = 0; i < n; i++) {
    double *row = a + (size_t)i * n;
    for (int j = 0; j < i; j++)
      row[j] = (row[j] - gnep_dot(row, a + (size_t)j * n, j)) / a[(size_t)j * n + j];
    double pivot = row[i] - gnep_dot(row, row, i);
    if (!(pivot > 0) || is_stopped(i, n))
      return false;
    row[i] = sqrt(pivot);
  }
  return true;
}

static void rotate(double *x, double *y, int count, size_t stride, double cosine, double sine) {
  for (size_t i = 0; i < count * stride; i += stride) {
    double first = x[i];
    x[i] = cosine * first - sine * y[i];
    y[i] = sine * first + cosine * y[i];
  }
}

/* A rotation by less than this share of the diagonal would be lost in rounding. */
static const double NEGLIGIBLE = 1e-17;
/* The method converges quadratically, and needs far fewer. */
enum { MOST_SWEEPS = 50 };

/* One sweep of Jacobi's method; false if nothing was left to rotate. */
static bool jacobi_sweep(double *a, double *vectors, size_t n) {
  bool rotated = false;
  for (size_t p = 0; p < n; p++)
    for (size_t q = p + 1; q < n; q++) {
      if (!(fabs(a[p * n + q]) > NEGLIGIBLE * (fabs(a[p * n + p]) + fabs(a[q * n + q]))))
        continue;
      double ratio = (a[q * n + q] - a[p * n + p]) / (2 * a[p * n + q]);
      double tangent = copysign(1, ratio) / (fabs(ratio) + hypot(ratio, 1)), cosine = 1 / hypot(tangent, 1);
      rotate(a + p * n, a + q * n, n, 1, cosine, tangent * cosine);
      rotate(a + p, a + q, n, n, cosine, tangent * cosine);
      rotate(vectors + p * n, vectors + q * n, n, 1, cosine, tangent * cosine);
      a[p * n + q] = a[q * n + p] = 0;
      rotated = true;
    }
  return rotated;
}

static void jacobi_eigen(gnep_pool *scratch, double *a, int n, double *values) {
  double *matrix = GNEP_COPY(scratch, a, (size_t)n * n);
  for (size_t i = 0; i < (size_t)n * n; i++)
    a[i] = i % (n + 1) == 0;
  for (int sweep = 0; sweep < MOST_SWEEPS && jacobi_sweep(matrix, a, n);)
    sweep++;
  for (int i = 0; i < n; i++)
    values[i] = matrix[(size_t)i * n + i];
  for (int i = 0; i < n; i++) {
    int least = i;
    for (int j = i + 1; j < n; j++)
      least = values[j] < values[least] ? j : least;
    swap(values + i, values + least, 1);
    swap(a + (size_t)i * n, a + (size_t)least * n, n);
  }
}

void gnep_dense_eigen(gnep_pool *pool, double *a, int n, double *values) {
  gnep_pool *scratch = gnep_pool_new(pool);
  if (!gnep_lapack_takes(n))
    jacobi_eigen(scratch, a, n, values);
  else if (!gnep_lapack_run(GNEP_LAPACK_EIGEN, a, n, NULL, values))
    gnep_fill(values, NAN, n);
  gnep_pool_free(scratch);
}

#include "runtime/kit/secant.h"

#include "runtime/base/numeric.h"

/* An update multiplies B's determinant by pivot / s's. Below this it counts as making B singular. */
static const double LEAST_PIVOT = 1e-10;

/* W <- W + (1 + y'Wy / y's) s s' / y's - (s y'W + W y s') / y's */
void gnep_bfgs_update(double *inverse, int n, const double *s, const double *y, double *scratch) {
  double *w_y = scratch, per_curvature = 1 / gnep_dot(y, s, n);
  for (int i = 0; i < n; i++)
    w_y[i] = gnep_dot(inverse + (size_t)i * n, y, n);
  double stretch = 1 + gnep_dot(y, w_y, n) * per_curvature;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      inverse[(size_t)i * n + j] +=
          per_curvature * (stretch * (s[i] * s[j]) - (s[i] * w_y[j] + w_y[i] * s[j]));
}

/* B <- B + u s' with u = (y - B s) / s's, and so B^-1 <- (I + w s') B^-1 with w = (s - B^-1 y) / s'B^-1 y. */
bool gnep_broyden_update(gnep_broyden *matrix, const double *s, const double *y, const double *b_s,
                         const double *inverse_y) {
  int n = matrix->size;
  double squared = gnep_dot(s, s, n), pivot = gnep_dot(s, inverse_y, n);
  if (matrix->count == matrix->most || !(fabs(pivot) > LEAST_PIVOT * squared))
    return false;
  if (matrix->count == matrix->corrections.count) {
    double *room = GNEP_NEW(matrix->pool, double, 3 * (size_t)n);
    GNEP_PUSH(matrix->pool, matrix->corrections, (struct gnep_correction){room, room + n, room + n + n});
  }
  struct gnep_correction added = matrix->corrections.at[matrix->count++];
  for (int i = 0; i < n; i++) {
    added.s[i] = s[i];
    added.u[i] = (y[i] - b_s[i]) / squared;
    added.w[i] = (s[i] - inverse_y[i]) / pivot;
  }
  return true;
}

void gnep_broyden_multiply(const gnep_broyden *matrix, bool transposed, const double *v, double *product) {
  for (int k = 0; k < matrix->count; k++) {
    struct gnep_correction each = matrix->corrections.at[k];
    gnep_advance(product, product, gnep_dot(transposed ? each.u : each.s, v, matrix->size),
                 transposed ? each.s : each.u, matrix->size);
  }
}

void gnep_broyden_solve(const gnep_broyden *matrix, double *solution) {
  for (int k = 0; k < matrix->count; k++) {
    struct gnep_correction each = matrix->corrections.at[k];
    gnep_advance(solution, solution, gnep_dot(each.s, solution, matrix->size), each.w, matrix->size);
  }
}

/* Small moves: down a slope that is left, or along a feasible direction in which the cost bends down.
 *
 * For a player with few variables, a positive definite Hessian of the Lagrangian settles it. Otherwise the
 * least curvature along the binding constraints is found in their own problem, by Lanczos's method on the
 * inverse of the shifted optimality system, so that it takes one sparse factorisation at any size. */
#include "runtime/certificate/examiner.h"
#include "runtime/linear/dense.h"

enum { MOST_LANCZOS_STEPS = 40, POWER_STEPS = 12 };
/* In the solver's scaling, a slope, a gap or a multiplier below this is nil: a hundred times the usual
 * tolerance. */
static const double NIL = 1e-6;
/* On the diagonal of a binding constraint, so that dependent ones can be factored. */
static const double SLACKNESS = 1e-12;
/* A Lanczos vector that orthogonalising shrinks to this share is rounding. */
static const double BREAKDOWN = 1e-8;
/* Of the shift: curvature that is negative by less may be rounding. */
static const double CLEARLY_NEGATIVE = 1e-7;

/* Whether the point presses on a bound of z_i, or z_i is fixed. */
static bool is_held(const gnep_system *system, int i) {
  double room = system->F[i] > 0 ? system->z[i] - system->lower[i] : system->upper[i] - system->z[i];
  return system->lower[i] == system->upper[i] ||
         (fabs(system->F[i]) > NIL * system->norm[i] && room <= NIL * system->unit[i]);
}

/* The Hessian of the player's Lagrangian, from the curvatures that the system holds. */
static double *own_hessian(gnep_examiner *examiner) {
  const gnep_values *values = &examiner->system->values;
  size_t n = examiner->count;
  const double *gradients = gnep_examiner_gradients(examiner);
  double *weight = examiner->node, *hessian = GNEP_NEW(examiner->pool, double, (n * n));
  gnep_fill(weight, 0, examiner->size);
  if (examiner->objective >= 0)
    weight[examiner->objective] = 1;
  for (int k = 0; k < examiner->constraint_count; k++)
    weight[examiner->constraints[k].row] = examiner->system->z[examiner->constraints[k].multiplier];
  for (int i = examiner->term_count - 1; i >= 0; i--) {
    const gnep_own_term *own = &examiner->terms[i];
    if (weight[own->row] == 0)
      continue;
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        weight[own->leaf[k]] += weight[own->row] * values->gradient[own->term.slot + k];
    for (int h = 0; h < own->term.pattern->curvatures; h++) {
      gnep_curvature pair = own->term.pattern->curvature[h];
      if (own->leaf[pair.first] < 0 || own->leaf[pair.second] < 0)
        continue;
      const double *a = gradients + own->leaf[pair.first] * n, *b = gradients + own->leaf[pair.second] * n;
      double factor = weight[own->row] * values->curvature[own->term.curvature + h];
      for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++) {
          double outer = a[r] * b[c] + (pair.first != pair.second ? b[r] * a[c] : 0);
          hessian[r * n + c] += outer == 0 ? 0 : factor * outer;
        }
    }
  }
  return hessian;
}

static bool is_strictly_convex_here(gnep_examiner *examiner) {
  const double clearly = 1e-10; /* of a condition's terms: less curvature than that may be rounding */
  const gnep_system *system = examiner->system;
  int n = examiner->count;
  int first = examiner->view->first;
  double *hessian = own_hessian(examiner);
  for (int j = 0; j < n; j++) {
    bool held = is_held(system, first + j);
    for (int k = 0; held && k < n; k++)
      hessian[j * n + k] = hessian[k * n + j] = j == k;
    hessian[j * n + j] -= held ? 0 : clearly * system->magnitude[first + j] / system->unit[first + j];
  }
  return gnep_all_finite(hessian, n * n) && gnep_dense_cholesky(hessian, n);
}

typedef struct {
  gnep_system *own;
  int count;
  double *root;           /* the square roots of the variables' metric, norm / unit; 0 for one that is held */
  double *wide, *product; /* as long as own's z */
} curvature_test;

/* An estimate from above of the scaled Hessian's norm, by the power method. */
static double hessian_bound(const curvature_test *test, double *v) {
  double length = 0;
  for (int step = 0; step < POWER_STEPS; step++) {
    gnep_fill(test->wide, 0, test->own->size);
    length = gnep_norm(v, test->count);
    for (int j = 0; j < test->count && length > 0; j++)
      test->wide[j] = test->root[j] > 0 ? v[j] / length / test->root[j] : 0;
    gnep_system_multiply(test->own, test->wide, test->product);
    for (int j = 0; j < test->count; j++)
      v[j] = test->root[j] > 0 ? test->product[j] / test->root[j] : 0;
  }
  return 2 * length;
}

/* Factors the system whose solutions are (H + shift)^-1 v on the tangent space of the constraints that bind.
 */
static bool factor_shifted(const curvature_test *test, double shift) {
  gnep_system *own = test->own;
  double *d1 = test->wide, *d2 = test->product;
  for (int i = 0; i < own->size; i++) {
    bool loose = i < test->count ? test->root[i] > 0 : isinf(own->lower[i]) || own->z[i] > NIL * own->unit[i];
    double diagonal = i < test->count ? shift : SLACKNESS;
    d1[i] = (loose ? diagonal : 1) / own->unit[i];
    d2[i] = loose ? 1 / own->norm[i] : 0;
  }
  return gnep_system_factor(own, d1, d2);
}

static bool apply_inverse(const curvature_test *test, const double *v, double *result) {
  gnep_fill(test->wide, 0, test->own->size);
  for (int j = 0; j < test->count; j++)
    test->wide[j] = test->root[j] * v[j] / test->own->norm[j];
  bool solved = gnep_system_solve(test->own, test->wide);
  for (int j = 0; j < test->count; j++)
    result[j] = test->root[j] * test->wide[j];
  return solved;
}

/* The largest eigenvalue of apply_inverse. `v` holds a start, and receives the eigenvector. */
static double lanczos(gnep_pool *pool, const curvature_test *test, double *v) {
  size_t n = test->count;
  int most = n < MOST_LANCZOS_STEPS ? (int)n : MOST_LANCZOS_STEPS, steps = 0;
  double *basis = GNEP_NEW(pool, double, (most * n)), *projected = GNEP_NEW(pool, double, (most * most));
  for (double length = gnep_norm(v, n), floor = 0; steps < most && length > floor; steps++) {
    for (size_t j = 0; j < n; j++)
      basis[steps * n + j] = v[j] / length;
    if (!apply_inverse(test, basis + steps * n, v))
      break;
    floor = BREAKDOWN * gnep_norm(v, n);
    for (int k = steps; k >= 0; k--) {
      projected[steps * most + k] = gnep_dot(v, basis + k * n, n);
      gnep_advance(v, v, -projected[steps * most + k], basis + k * n, n);
    }
    length = gnep_norm(v, n);
  }
  if (!steps)
    return 0;
  double *vectors = GNEP_NEW(pool, double, (steps * steps)), *values = GNEP_NEW(pool, double, steps);
  for (int r = 0; r < steps; r++)
    for (int c = 0; c <= r; c++)
      vectors[r * steps + c] = vectors[c * steps + r] = projected[r * most + c];
  gnep_dense_eigen(pool, vectors, steps, values);
  gnep_fill(v, 0, n);
  for (int k = 0; k < steps; k++)
    gnep_advance(v, v, vectors[(steps - 1) * steps + k], basis + k * n, n);
  return values[steps - 1];
}

/* Whether there is a direction of negative curvature; it is stored with its largest entry one unit long. */
static bool negative_curvature(gnep_examiner *examiner, double *direction) {
  double *z;
  gnep_system *own = gnep_examiner_own(examiner, &z);
  int n = examiner->count, first = examiner->view->first;
  if (isinf(gnep_system_measure(own, z)))
    return false;
  curvature_test test = {own, n, GNEP_NEW(examiner->pool, double, n), z,
                         GNEP_NEW(examiner->pool, double, own->size)};
  gnep_random random = gnep_random_stream(examiner->control->seed, (uint64_t)examiner->view->player);
  for (int j = 0; j < n; j++) {
    test.root[j] = is_held(examiner->system, first + j) ? 0 : sqrt(own->norm[j] / own->unit[j]);
    if (test.root[j] > 0) /* a start that no eigenvector is likely to be orthogonal to */
      direction[j] = gnep_uniform(&random, 0.1, 1) * (j % 3 ? 1 : -1);
  }
  double shift = hessian_bound(&test, GNEP_COPY(examiner->pool, direction, n)), largest = 0;
  if (!(shift > 0) || !factor_shifted(&test, shift) ||
      !(shift * lanczos(examiner->pool, &test, direction) > 1 + CLEARLY_NEGATIVE))
    return false;
  for (int j = 0; j < n; j++) {
    direction[j] = test.root[j] > 0 ? direction[j] / test.root[j] : 0;
    largest = gnep_max(largest, fabs(direction[j]) / examiner->system->unit[first + j]);
  }
  for (int j = 0; j < n; j++)
    direction[j] /= largest;
  return true;
}

static void move(const gnep_examiner *examiner, double t, const double *direction, double *y) {
  for (int j = 0; j < examiner->count; j++)
    y[j] = gnep_clip(examiner->x[j] + t * direction[j], examiner->lower[j], examiner->upper[j]);
}

/* Along a curved constraint a straight move is infeasible, so it is mended, or a descent brings it back. */
void gnep_try_curvature(gnep_examiner *examiner) {
  const double nudge = 0.05; /* in units: far enough that a descent does not return to the saddle */
  if (!examiner->count || examiner->objective < 0 ||
      (gnep_examiner_is_small(examiner) && is_strictly_convex_here(examiner)))
    return;
  double *direction = GNEP_NEW(examiner->pool, double, examiner->count);
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  if (!negative_curvature(examiner, direction))
    return;
  for (int sign = 1; sign >= -1; sign -= 2)
    for (int k = -12; k <= 0; k += 2) {
      move(examiner, ldexp(sign, k), direction, y);
      gnep_offer_mended(examiner, y, -1);
    }
  for (int sign = 1; sign >= -1 && examiner->constraint_count && !gnep_examiner_refuted(examiner);
       sign -= 2) {
    move(examiner, nudge * sign, direction, y);
    gnep_examiner_descend(examiner, y);
  }
}

/* The first step is as short as the solver's residual: beside a pole, any longer one would jump across it.
 * It is doubled for as long as that pays; from a hair beside a bound, until it has some length. */
void gnep_try_downhill(gnep_examiner *examiner) {
  enum { MOST_DOUBLINGS = 60 };
  const gnep_system *system = examiner->system;
  double *step = GNEP_NEW(examiner->pool, double, examiner->count);
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  for (int j = 0, i = examiner->view->first; j < examiner->count; j++, i++)
    step[j] = -gnep_system_error(system, i) * system->unit[i] / 2;
  double length = gnep_norm(step, examiner->count);
  double last = examiner->cost;
  for (int doublings = 0; doublings < MOST_DOUBLINGS || (length > 0 && ldexp(length, doublings) < 1);
       doublings++) {
    move(examiner, ldexp(1, doublings), step, y);
    double cost = gnep_examiner_offer(examiner, y);
    if (!(cost <= last))
      break;
    last = cost;
  }
  gnep_copy(y, examiner->x, examiner->count);
  gnep_examiner_descend(examiner, y);
}

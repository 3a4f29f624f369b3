#include "runtime/kit/complementarity.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

/* Values of k below. The first is that of Dutang's guide; at 0 the function is min. */
static const double KANZOW_KLEINMICHEL = 1.5;
static const double NEAR_MIN = 0.1;

/* (a + b - sqrt((a - b)^2 + 2 k a b)) / (2 - k); k = 1 is Fischer and Burmeister's. Where the subtraction
 * would cancel, it is done algebraically. */
static inline gnep_phi_value root_family(double a, double b, double k) {
  double root = sqrt((a - b) * (a - b) + 2 * k * a * b), scale = 1 / (2 - k);
  if (root == 0) /* the limit along a = b */
    return (gnep_phi_value){0, (1 - sqrt(k / 2)) * scale, (1 - sqrt(k / 2)) * scale};
  double value = a + b > 0 ? 2 * a * b / (a + b + root) : (a + b - root) * scale, inverse = 1 / root;
  return (gnep_phi_value){value, (1 - (a - b + k * b) * inverse) * scale,
                          (1 - (b - a + k * a) * inverse) * scale};
}

static gnep_phi_value luo_tseng(double a, double b) {
  double root = sqrt(hypot(a * a, b * b));
  if (root == 0) { /* the limit along a = b */
    double slope = 1 - pow(2, -3.0 / 4);
    return (gnep_phi_value){0, slope, slope};
  }
  return (gnep_phi_value){a + b - root, 1 - pow(a / root, 3), 1 - pow(b / root, 3)};
}

static inline gnep_phi_value phi(gnep_phi_kind kind, double a, double b) {
  switch (kind) {
  case GNEP_PHI_MIN: return a <= b ? (gnep_phi_value){a, 1, 0} : (gnep_phi_value){b, 0, 1};
  case GNEP_PHI_FB_SQUARED: {
    gnep_phi_value fb = root_family(a, b, 1);
    return (gnep_phi_value){fb.value * fb.value, 2 * fb.value * fb.da, 2 * fb.value * fb.db};
  }
  case GNEP_PHI_MANGASARIAN: {
    double signed_square = (a - b) * fabs(a - b);
    return (gnep_phi_value){a * a * a + b * b * b - signed_square * (a - b), 3 * (a * a - signed_square),
                            3 * (b * b + signed_square)};
  }
  case GNEP_PHI_LUO_TSENG: return luo_tseng(a, b);
  case GNEP_PHI_KANZOW_KLEINMICHEL: return root_family(a, b, KANZOW_KLEINMICHEL);
  case GNEP_PHI_NEAR_MIN: return root_family(a, b, NEAR_MIN);
  default: return root_family(a, b, 1);
  }
}

gnep_phi_value gnep_phi(gnep_phi_kind kind, double a, double b) {
  return phi(kind, a, b);
}

/* With two bounds, phi(z - lower, -phi(upper - z, -F)) imitates the middle one of z - lower, F and z - upper.
 */
static inline gnep_phi_value in_box(gnep_phi_kind kind, double above, double below, double f) {
  gnep_phi_value inner = {f, 0, 1};
  if (below < INFINITY) {
    inner = phi(kind == GNEP_PHI_FB_SQUARED && above < INFINITY ? GNEP_PHI_FB : kind, below, -f);
    inner.value = -inner.value;
  }
  if (above == INFINITY)
    return inner;
  gnep_phi_value outer = phi(kind, above, inner.value);
  return (gnep_phi_value){outer.value, outer.da + outer.db * inner.da, outer.db * inner.db};
}

gnep_equations gnep_equations_new(gnep_pool *pool, const gnep_system *system, gnep_phi_kind kind,
                                  bool scaled) {
  return (gnep_equations){kind,
                          scaled,
                          GNEP_NEW(pool, double, system->size),
                          GNEP_NEW(pool, double, system->size),
                          GNEP_NEW(pool, double, system->size),
                          INFINITY};
}

typedef struct {
  gnep_equations *equations;
  const gnep_system *system;
} computation;

static inline double compute_as(gnep_phi_kind kind, const computation *job, int from, int to) {
  const gnep_system *system = job->system;
  gnep_equations *equations = job->equations;
  double sum = 0;
  for (int i = from; i < to; i++) {
    double per_unit = equations->scaled ? 1 / system->unit[i] : 1;
    double per_norm = equations->scaled ? 1 / system->norm[i] : 1;
    double above = (system->z[i] - system->lower[i]) * per_unit;
    double below = (system->upper[i] - system->z[i]) * per_unit;
    gnep_phi_value entry = system->lower[i] == system->upper[i]
                               ? (gnep_phi_value){above, 1, 0}
                               : in_box(kind, above, below, system->F[i] * per_norm);
    equations->value[i] = entry.value;
    equations->d1[i] = entry.da * per_unit;
    equations->d2[i] = entry.db * per_norm;
    sum += entry.value * entry.value;
  }
  return sum;
}

/* The default method's function gets a loop of its own, in which it is inlined. */
__attribute__((flatten)) static double compute_part(void *context, int from, int to) {
  const computation *job = context;
  if (job->equations->phi == GNEP_PHI_NEAR_MIN)
    return compute_as(GNEP_PHI_NEAR_MIN, job, from, to);
  return compute_as(job->equations->phi, job, from, to);
}

double gnep_equations_compute(gnep_equations *equations, const gnep_system *system) {
  double sum = INFINITY;
  if (system->defined)
    sum = gnep_parallel_sum(system->values.threads, system->size, compute_part,
                            &(computation){equations, system});
  equations->merit = sum < INFINITY ? sum / 2 : INFINITY;
  return equations->merit;
}

void gnep_equations_gradient(const gnep_equations *equations, gnep_system *system, double *scratch,
                             double *gradient) {
  for (int i = 0; i < system->size; i++)
    scratch[i] = equations->d2[i] * equations->value[i];
  gnep_system_multiply_transposed(system, scratch, gradient);
  for (int i = 0; i < system->size; i++)
    gradient[i] += equations->d1[i] * equations->value[i];
}

/* Interval arithmetic on a pattern's operators. Ends are rounded to nearest, which keeps signs that are
 * exact; gnep_interval_widen then rounds them outward. */
#ifndef GNEP_INTERVAL_H
#define GNEP_INTERVAL_H

#include "runtime/base/numeric.h"
#include "runtime/game/pattern.h"

#include <float.h>

typedef struct {
  double low, high;
} gnep_interval;

/* How a function behaves over its operands' intervals, from best to worst. */
typedef enum {
  GNEP_SMOOTH,
  GNEP_KINKED,
  GNEP_BROKEN, /* it may jump, or be undefined in part */
  GNEP_NOWHERE /* it is defined at no point */
} gnep_regularity;

static inline gnep_interval gnep_point(double value) {
  return (gnep_interval){value, value};
}

static inline gnep_interval gnep_interval_negate(gnep_interval a) {
  return (gnep_interval){-a.high, -a.low};
}

static inline gnep_interval gnep_interval_add(gnep_interval a, gnep_interval b) {
  double low = a.low + b.low;
  double high = a.high + b.high;
  return (gnep_interval){isnan(low) ? -INFINITY : low, isnan(high) ? INFINITY : high};
}

/* An end that is 0 times one that is infinite is 0. */
static inline gnep_interval gnep_interval_multiply(gnep_interval a, gnep_interval b) {
  double ends[4] = {a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high};
  gnep_interval product = {INFINITY, -INFINITY};
  for (int k = 0; k < 4; k++) {
    double end = isnan(ends[k]) ? 0 : ends[k];
    product = (gnep_interval){gnep_min(product.low, end), gnep_max(product.high, end)};
  }
  return product;
}

/* Outward by at least that many ulps. An end that overflowed comes back to the largest number. */
static inline gnep_interval gnep_interval_widen(gnep_interval a, double ulps) {
  double low = gnep_min(a.low, DBL_MAX);
  double high = gnep_max(a.high, -DBL_MAX);
  return (gnep_interval){low - fabs(low) * ulps * DBL_EPSILON, high + fabs(high) * ulps * DBL_EPSILON};
}

static inline gnep_interval gnep_outward_add(gnep_interval a, gnep_interval b) {
  return gnep_interval_widen(gnep_interval_add(a, b), 1);
}

static inline gnep_interval gnep_outward_multiply(gnep_interval a, gnep_interval b) {
  return gnep_interval_widen(gnep_interval_multiply(a, b), 1);
}

/* The operator's values where it is defined. *worst is raised to how it behaves there. */
gnep_interval gnep_interval_apply(gnep_op op, const gnep_interval *operand, gnep_regularity *worst);
/* The same, rounded outward. */
gnep_interval gnep_outward_apply(gnep_op op, const gnep_interval *operand, gnep_regularity *worst);

#endif

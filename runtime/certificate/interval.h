/* Interval arithmetic on a pattern's operators. Ends are not rounded outward, so a proof holds up to
 * rounding. */
#ifndef GNEP_INTERVAL_H
#define GNEP_INTERVAL_H

#include "runtime/base/numeric.h"
#include "runtime/game/pattern.h"

typedef struct {
  double low, high;
} gnep_interval;

static inline gnep_interval gnep_point(double value) {
  return (gnep_interval){value, value};
}

static inline gnep_interval gnep_interval_add(gnep_interval a, gnep_interval b) {
  double low = a.low + b.low, high = a.high + b.high;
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

/* The operator's values where it is defined. Clears *smooth unless it is defined and smooth inside the
 * operands. */
gnep_interval gnep_interval_apply(gnep_op op, const gnep_interval *operand, bool *smooth);

#endif

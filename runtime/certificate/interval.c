#include "runtime/certificate/interval.h"

static const gnep_interval everything = {-INFINITY, INFINITY};

static gnep_interval between(double a, double b) {
  return isnan(a) || isnan(b) ? everything : (gnep_interval){gnep_min(a, b), gnep_max(a, b)};
}

static gnep_interval absolute(gnep_interval a) {
  return (gnep_interval){gnep_max(0, gnep_max(a.low, -a.high)), gnep_max(-a.low, a.high)};
}

static gnep_interval restrict_to(gnep_interval a, double low, double high, bool *smooth) {
  *smooth &= a.low >= low && a.high <= high;
  return (gnep_interval){gnep_clip(a.low, low, high) + 0.0, gnep_clip(a.high, low, high) + 0.0};
}

static gnep_interval reciprocal(gnep_interval a, bool *smooth) {
  if (a.low >= 0 || a.high <= 0)
    return (gnep_interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
  *smooth = false;
  return everything;
}

static gnep_interval monotone(double (*function)(double), gnep_interval a) {
  return between(function(a.low), function(a.high));
}

static gnep_interval power(gnep_interval a, gnep_interval b, bool *smooth) {
  double p = b.low;
  if (b.low != b.high) {
    bool positive = a.low >= 0;
    *smooth &= positive;
    return positive ? monotone(exp, gnep_interval_multiply(b, monotone(log, absolute(a)))) : everything;
  }
  if (p != floor(p))
    a = restrict_to(a, 0, INFINITY, smooth);
  else if (p < 0)
    a = reciprocal(a, smooth), p = -p;
  if (p == 2)
    return gnep_interval_multiply(absolute(a), absolute(a));
  a = fmod(p, 2) == 0 ? absolute(a) : a;
  return between(pow(a.low, p), pow(a.high, p));
}

/* The range of cos(a - phase): it peaks at even multiples of pi, and bottoms out at odd ones. */
static gnep_interval wave(gnep_interval a, double phase) {
  double low = a.low - phase, high = a.high - phase;
  if (!(high - low < 2 * M_PI))
    return (gnep_interval){-1, 1};
  gnep_interval range = between(cos(low), cos(high));
  if (2 * M_PI * ceil(low / (2 * M_PI)) <= high)
    range.high = 1;
  if (2 * M_PI * ceil((low - M_PI) / (2 * M_PI)) + M_PI <= high)
    range.low = -1;
  return range;
}

gnep_interval gnep_interval_apply(gnep_op op, const gnep_interval *operand, bool *smooth) {
  gnep_interval a = operand[0], b = operand[1], c = operand[2];
  bool fixed = a.low == a.high && b.low == b.high && c.low == c.high;
  if (fixed) {
    double value = gnep_apply(op, a.low, b.low, c.low);
    *smooth &= !isnan(value);
    return between(value, value);
  }
  if (op == GNEP_OP_SELECT && a.low == a.high)
    return a.low != 0 ? b : c;
  *smooth &= gnep_operators[op].smooth;
  switch (op) {
  case GNEP_OP_ADD: return gnep_interval_add(a, b);
  case GNEP_OP_SUBTRACT: return gnep_interval_add(a, (gnep_interval){-b.high, -b.low});
  case GNEP_OP_NEGATE: return (gnep_interval){-a.high, -a.low};
  case GNEP_OP_SCALE:
  case GNEP_OP_MULTIPLY: return gnep_interval_multiply(a, b);
  case GNEP_OP_DIVIDE: return gnep_interval_multiply(a, reciprocal(b, smooth));
  case GNEP_OP_POWER: return power(a, b, smooth);
  case GNEP_OP_SELECT: return (gnep_interval){gnep_min(b.low, c.low), gnep_max(b.high, c.high)};
  case GNEP_OP_MIN: return (gnep_interval){gnep_min(a.low, b.low), gnep_min(a.high, b.high)};
  case GNEP_OP_MAX: return (gnep_interval){gnep_max(a.low, b.low), gnep_max(a.high, b.high)};
  case GNEP_OP_ABS: return absolute(a);
  case GNEP_OP_COSH: return monotone(cosh, absolute(a));
  case GNEP_OP_SIN: return wave(a, M_PI_2);
  case GNEP_OP_COS: return wave(a, 0);
  case GNEP_OP_TAN:
    *smooth &= a.low > -M_PI_2 && a.high < M_PI_2;
    return a.low > -M_PI_2 && a.high < M_PI_2 ? monotone(tan, a) : everything;
  case GNEP_OP_LOG:
  case GNEP_OP_LOG2:
  case GNEP_OP_LOG10:
  case GNEP_OP_SQRT: return monotone(gnep_operators[op].function, restrict_to(a, 0, INFINITY, smooth));
  case GNEP_OP_ASIN:
  case GNEP_OP_ACOS: return monotone(gnep_operators[op].function, restrict_to(a, -1, 1, smooth));
  default:
    return gnep_operators[op].function ? monotone(gnep_operators[op].function, a) : (gnep_interval){0, 1};
  }
}

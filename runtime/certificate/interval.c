#include "runtime/certificate/interval.h"

static const gnep_interval everything = {-INFINITY, INFINITY};

/* glibc's functions are documented to be within 2 or 3 ulps; a division here is two roundings. */
enum { LIBRARY_ULPS = 4 };

static void note(gnep_regularity *worst, gnep_regularity found) {
  *worst = found > *worst ? found : *worst;
}

static gnep_interval between(double a, double b) {
  return isnan(a) || isnan(b) ? everything : (gnep_interval){gnep_min(a, b), gnep_max(a, b)};
}

static gnep_interval hull(gnep_interval a, gnep_interval b) {
  return (gnep_interval){gnep_min(a.low, b.low), gnep_max(a.high, b.high)};
}

static gnep_interval absolute(gnep_interval a) {
  return (gnep_interval){gnep_max(0, gnep_max(a.low, -a.high)), gnep_max(-a.low, a.high)};
}

static gnep_interval restrict_to(gnep_interval a, double low, double high, gnep_regularity *worst) {
  if (a.low < low || a.high > high)
    note(worst, a.high < low || a.low > high ? GNEP_NOWHERE : GNEP_BROKEN);
  return (gnep_interval){gnep_clip(a.low, low, high) + 0.0, gnep_clip(a.high, low, high) + 0.0};
}

static gnep_interval reciprocal(gnep_interval a, gnep_regularity *worst) {
  if (a.low >= 0 || a.high <= 0)
    return (gnep_interval){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
  note(worst, GNEP_BROKEN);
  return everything;
}

static gnep_interval monotone(double (*function)(double), gnep_interval a) {
  return between(function(a.low), function(a.high));
}

static gnep_interval power(gnep_interval a, gnep_interval b, gnep_regularity *worst) {
  double p = b.low;
  if (b.low != b.high && a.low < 0) {
    note(worst, GNEP_BROKEN);
    return everything;
  }
  if (b.low != b.high) /* monotone in each operand, so the corners decide */
    return hull(between(pow(a.low + 0.0, b.low), pow(a.low + 0.0, b.high)),
                between(pow(a.high, b.low), pow(a.high, b.high)));
  if (p != floor(p))
    a = restrict_to(a, 0, INFINITY, worst);
  else if (p < 0 && a.low <= 0 && a.high >= 0)
    return power(reciprocal(a, worst), gnep_point(-p), worst);
  if (p == 2)
    return gnep_interval_multiply(absolute(a), absolute(a));
  a = fmod(p, 2) == 0 ? absolute(a) : a;
  return between(pow(a.low, p), pow(a.high, p));
}

static bool has_multiple(gnep_interval a, double phase) {
  a = gnep_interval_widen(gnep_interval_add(gnep_interval_widen(a, 2), gnep_point(-phase)), 2);
  return 2 * M_PI * ceil(a.low / (2 * M_PI)) <= a.high;
}

/* The range of a sine or cosine that peaks at `peak`. */
static gnep_interval wave(double (*function)(double), gnep_interval a, double peak) {
  if (!(a.high - a.low < 2 * M_PI))
    return (gnep_interval){-1, 1};
  gnep_interval range = monotone(function, a);
  return (gnep_interval){has_multiple(a, peak + M_PI) ? -1 : range.low,
                         has_multiple(a, peak) ? 1 : range.high};
}

static gnep_interval truth(bool surely, bool surely_not) {
  return (gnep_interval){surely, !surely_not};
}

static gnep_interval branch(gnep_op op, gnep_interval a, gnep_interval b, gnep_regularity *worst) {
  if (a.high >= b.low && b.high >= a.low)
    note(worst, GNEP_KINKED);
  return op == GNEP_OP_MIN ? (gnep_interval){gnep_min(a.low, b.low), gnep_min(a.high, b.high)}
                           : (gnep_interval){gnep_max(a.low, b.low), gnep_max(a.high, b.high)};
}

gnep_interval gnep_interval_apply(gnep_op op, const gnep_interval *operand, gnep_regularity *worst) {
  gnep_interval a = operand[0];
  gnep_interval b = operand[1];
  gnep_interval c = operand[2];
  if (a.low == a.high && b.low == b.high && c.low == c.high) {
    double value = gnep_apply(op, a.low, b.low, c.low);
    if (isnan(value))
      note(worst, GNEP_BROKEN);
    return between(value, value);
  }
  switch (op) {
  case GNEP_OP_ADD: return gnep_interval_add(a, b);
  case GNEP_OP_SUBTRACT: return gnep_interval_add(a, gnep_interval_negate(b));
  case GNEP_OP_NEGATE: return gnep_interval_negate(a);
  case GNEP_OP_SCALE:
  case GNEP_OP_MULTIPLY: return gnep_interval_multiply(a, b);
  case GNEP_OP_DIVIDE: return gnep_interval_multiply(a, reciprocal(b, worst));
  case GNEP_OP_POWER: return power(a, b, worst);
  case GNEP_OP_LESS: return truth(a.high < b.low, a.low >= b.high);
  case GNEP_OP_AT_MOST: return truth(a.high <= b.low, a.low > b.high);
  case GNEP_OP_EQUAL: return truth(false, a.high < b.low || a.low > b.high);
  case GNEP_OP_NOT: return (gnep_interval){1 - a.high, 1 - a.low};
  case GNEP_OP_SELECT:
    if (a.low > 0 || a.high == 0)
      return a.low > 0 ? b : c;
    note(worst, GNEP_BROKEN);
    return hull(b, c);
  case GNEP_OP_MIN:
  case GNEP_OP_MAX: return branch(op, a, b, worst);
  case GNEP_OP_LOGSUMEXP: return between(gnep_logsumexp(a.low, b.low), gnep_logsumexp(a.high, b.high));
  case GNEP_OP_ABS: branch(op, a, gnep_point(0), worst); return absolute(a);
  case GNEP_OP_COSH: return monotone(cosh, absolute(a));
  case GNEP_OP_SIN: return wave(sin, a, M_PI_2);
  case GNEP_OP_COS: return wave(cos, a, 0);
  case GNEP_OP_TAN:
    if (a.low > -M_PI_2 && a.high < M_PI_2)
      return monotone(tan, a);
    note(worst, GNEP_BROKEN);
    return everything;
  case GNEP_OP_LOG:
  case GNEP_OP_LOG2:
  case GNEP_OP_LOG10:
  case GNEP_OP_SQRT: return monotone(gnep_operators[op].function, restrict_to(a, 0, INFINITY, worst));
  case GNEP_OP_ASIN:
  case GNEP_OP_ACOS: return monotone(gnep_operators[op].function, restrict_to(a, -1, 1, worst));
  case GNEP_OP_EXP:
  case GNEP_OP_ATAN:
  case GNEP_OP_SINH:
  case GNEP_OP_TANH:
  case GNEP_OP_ERF:
  case GNEP_OP_NORMCDF: return monotone(gnep_operators[op].function, a);
  default: note(worst, GNEP_BROKEN); return everything;
  }
}

gnep_interval gnep_outward_apply(gnep_op op, const gnep_interval *operand, gnep_regularity *worst) {
  gnep_interval value = gnep_interval_apply(op, operand, worst);
  if (op == GNEP_OP_NEGATE || !gnep_operators[op].smooth)
    return value;
  bool may_underflow = op == GNEP_OP_EXP || (op == GNEP_OP_POWER && operand[0].high > 0);
  if (may_underflow && value.high == 0)
    value.high = DBL_MIN;
  bool is_arithmetic =
      op == GNEP_OP_ADD || op == GNEP_OP_SUBTRACT || op == GNEP_OP_MULTIPLY || op == GNEP_OP_SCALE;
  return gnep_interval_widen(value, is_arithmetic ? 1 : LIBRARY_ULPS);
}

#include "runtime/certificate/rays.h"

/* As shares of the payoff's terms. */
static const double ROUNDING = 1e-13, FAINT = 1e-6;
/* Ratios of one gain to the last that count as level, given rounding, and as growing. */
static const double LEVEL = 0.99, GROWING = 1.1;

static bool place(const gnep_examiner *examiner, const double *from, const double *direction, double t,
                  double *y) {
  bool inside = true;
  gnep_advance(y, from, t, direction, examiner->count);
  for (int j = 0; j < examiner->count; j++)
    inside &= y[j] >= examiner->lower[j] && y[j] <= examiner->upper[j];
  return inside;
}

/* Steps grow sixteenfold, to 1e60. Under log(t) each gains the same, which is the least that is endless. A
 * payoff that overflows on the way is judged by the steps before. */
gnep_ray_kind gnep_follow_ray(gnep_examiner *examiner, const double *from, const double *direction) {
  enum { STEPS = 50, BITS = 4 };
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  double first = gnep_examiner_try(examiner, from);
  double last = first;
  double gain = 0;
  double gain_before = 0;
  for (int j = 0; j < examiner->count; j++)
    if (direction[j] != 0 && isfinite(direction[j] > 0 ? examiner->upper[j] : examiner->lower[j]))
      return GNEP_RAY_ENDS;
  for (int k = 0; k < STEPS && place(examiner, from, direction, ldexp(1, BITS * k), y); k++) {
    double cost = gnep_examiner_try(examiner, y);
    if (examiner->node[examiner->objective] == -INFINITY && gain > 0)
      return GNEP_RAY_ENDLESS;
    if (!isfinite(examiner->node[examiner->objective]) && k > 0)
      break;
    if (isinf(cost))
      return GNEP_RAY_ENDS;
    gain_before = gain;
    gain = last - cost;
    last = cost;
    first = gnep_max(first, cost);
  }
  if (gain > ROUNDING * fabs(last) && gain >= LEVEL * gain_before)
    return GNEP_RAY_ENDLESS;
  return gain >= -ROUNDING * fabs(last) && last < first ? GNEP_RAY_FADING : GNEP_RAY_ENDS;
}

double *gnep_ray_toward(gnep_pool *pool, const gnep_examiner *examiner, const double *far) {
  double *direction = GNEP_NEW(pool, double, examiner->count);
  for (int j = 0; j < examiner->count; j++) {
    double step = far[j] - examiner->x[j];
    bool ran_off = fabs(step) > gnep_max(fabs(examiner->x[j]), gnep_examiner_span(examiner, j)) / FAINT;
    if (ran_off && isinf(step > 0 ? examiner->upper[j] : examiner->lower[j]))
      direction[j] = step;
  }
  return direction;
}

/* Whether doubling y[j] again and again never costs anything. If so, it is left far out. A payoff that
 * overflows on the way must be flat by then. */
static bool can_run_off(gnep_examiner *examiner, double *y, int j) {
  enum { DOUBLINGS = 10 };
  double last = examiner->cost;
  if (y[j] == 0 || isfinite(y[j] > 0 ? examiner->upper[j] : examiner->lower[j]))
    return false;
  for (int k = 0; k < DOUBLINGS; k++) {
    y[j] *= 2;
    double cost = gnep_examiner_offer(examiner, y);
    if (isinf(cost) && !examiner->constraint_count) {
      y[j] /= 4;
      return fabs(gnep_examiner_try(examiner, y) - last) <= ROUNDING * examiner->magnitude;
    }
    if (!(cost <= last + ROUNDING * examiner->magnitude) || gnep_examiner_refuted(examiner))
      return false;
    last = cost;
  }
  return true;
}

/* Halves y[j] until that costs something: first a faint amount, and then more each time. A payoff that is
 * truly flat beyond some point does not fade like that; it stops. */
static bool gains_fade(gnep_examiner *examiner, double *y, int j) {
  enum { HALVINGS = 80, FADING_GAINS = 4 };
  double last = gnep_examiner_try(examiner, y);
  double last_loss = 0;
  int seen = 0;
  for (int k = 0; k < HALVINGS && seen < FADING_GAINS; k++) {
    y[j] /= 2;
    if (y[j] < examiner->lower[j] || y[j] > examiner->upper[j])
      return false;
    double cost = gnep_examiner_try(examiner, y);
    double loss = cost - last;
    last = cost;
    if (!seen && fabs(loss) <= ROUNDING * examiner->magnitude)
      continue;
    if (!(loss > GROWING * last_loss && loss < (seen ? INFINITY : FAINT * examiner->magnitude)))
      return false;
    last_loss = loss;
    seen++;
  }
  return seen == FADING_GAINS;
}

int gnep_find_receding(gnep_examiner *examiner) {
  int from = 0;
  int to = examiner->choices;
  if (examiner->objective < 0)
    return -1;
  if (!gnep_examiner_is_small(examiner)) {
    for (int j = 0; j < examiner->choices; j++)
      from = fabs(examiner->x[j]) > fabs(examiner->x[from]) ? j : from;
    to = to ? from + 1 : 0;
  }
  double *y = GNEP_COPY(examiner->pool, examiner->x, examiner->count);
  for (int j = from; j < to && !gnep_examiner_refuted(examiner); j++) {
    if (can_run_off(examiner, y, j) && gains_fade(examiner, y, j))
      return j;
    y[j] = examiner->x[j];
  }
  return -1;
}

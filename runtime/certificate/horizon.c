/* A best choice that lies at infinity. The profit (p - 1) / p rises for ever, but far enough out its slope
 * rounds to 0, and no gain can be measured. Its rise is still seen on the way there: each doubling of p gains
 * less than the one before, until the gains fade into rounding. A payoff that is truly flat beyond some point
 * does not fade like that; it stops. */
#include "runtime/base/numeric.h"
#include "runtime/certificate/examiner.h"

enum { DOUBLINGS = 10, HALVINGS = 80, FADING_GAINS = 4 };
/* As shares of the payoff's terms. */
static const double rounding = 1e-13, faint = 1e-6;

/* Whether doubling y[j] again and again never costs anything. If so, it is left far out. A payoff that
 * overflows on the way must be flat by then. */
static bool can_run_off(gnep_examiner *examiner, double *y, int j) {
  double last = examiner->present.cost;
  if (y[j] == 0 || isfinite(y[j] > 0 ? examiner->upper[j] : examiner->lower[j]))
    return false;
  for (int k = 0; k < DOUBLINGS; k++) {
    y[j] *= 2;
    double cost = gnep_examiner_offer(examiner, y);
    if (isinf(cost) && !examiner->constraint_count) {
      y[j] /= 4;
      return fabs(gnep_examiner_try(examiner, y).cost - last) <= rounding * examiner->present.size;
    }
    if (!(cost <= last + rounding * examiner->present.size) || gnep_examiner_refuted(examiner))
      return false;
    last = cost;
  }
  return true;
}

/* Halves y[j] until that costs something: first a faint amount, and then more each time. */
static bool gains_fade(gnep_examiner *examiner, double *y, int j) {
  double size = examiner->present.size, last = gnep_examiner_try(examiner, y).cost, last_loss = 0;
  int seen = 0;
  for (int k = 0; k < HALVINGS && seen < FADING_GAINS; k++) {
    y[j] /= 2;
    if (y[j] < examiner->lower[j] || y[j] > examiner->upper[j])
      return false;
    double cost = gnep_examiner_try(examiner, y).cost, loss = cost - last;
    last = cost;
    if (!seen && fabs(loss) <= rounding * size)
      continue;
    if (!(loss > 1.1 * last_loss && loss < (seen ? INFINITY : faint * size)))
      return false;
    last_loss = loss, seen++;
  }
  return seen == FADING_GAINS;
}

int gnep_find_receding(gnep_examiner *examiner) {
  int from = 0, to = examiner->count;
  if (examiner->objective < 0)
    return -1;
  if (!gnep_examiner_is_small(examiner)) {
    for (int j = 0; j < examiner->count; j++)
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

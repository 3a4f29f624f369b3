/* A choice that is drawn at random, or that drops an activity, seldom meets a budget. It is brought back by
 * projecting onto one broken constraint after another. */
#include "runtime/certificate/examiner.h"

enum { MOST_PROJECTIONS = 12 };

static int most_broken(const gnep_examiner *examiner) {
  int worst = -1;
  double largest = 0;
  for (int k = 0; k < examiner->constraint_count; k++) {
    double breach = fabs(gnep_examiner_breach(examiner, k));
    double share = breach / (breach + examiner->moved[examiner->constraints[k].row]);
    if (share > largest) {
      largest = share;
      worst = k;
    }
  }
  return worst;
}

/* Each variable yields in proportion to its room, so that a budget is shared out pro rata. */
static double readiness(const gnep_examiner *examiner, const double *y, int j, double direction) {
  double ahead = direction > 0 ? examiner->upper[j] - y[j] : y[j] - examiner->lower[j];
  return gnep_min(ahead, gnep_max(fabs(y[j] - examiner->x[j]), gnep_examiner_span(examiner, j)));
}

static bool project(gnep_examiner *examiner, int constraint, double *y, int held) {
  double breach = gnep_examiner_breach(examiner, constraint);
  double *slope = examiner->moved;
  gnep_fill(slope, 0, examiner->size);
  slope[examiner->constraints[constraint].row] = 1;
  gnep_examiner_pull_back(examiner, slope);
  double effect = 0;
  for (int j = 0; j < examiner->count; j++) {
    if (j == held || !isfinite(slope[j]))
      slope[j] = 0;
    effect += fabs(slope[j]) * readiness(examiner, y, j, -breach * slope[j]);
  }
  if (!isfinite(breach / effect))
    return false;
  for (int j = 0; j < examiner->count; j++) {
    double direction = -breach * slope[j];
    double length = slope[j] == 0 ? 0 : readiness(examiner, y, j, direction) * fabs(breach) / effect;
    y[j] = gnep_clip(y[j] + copysign(length, direction), examiner->lower[j], examiner->upper[j]);
  }
  return true;
}

double gnep_offer_mended(gnep_examiner *examiner, double *y, int held) {
  double cost = gnep_examiner_offer(examiner, y);
  for (int round = 0; isinf(cost) && round < MOST_PROJECTIONS; round++) {
    int broken = most_broken(examiner);
    if (broken < 0 || !project(examiner, broken, y, held))
      break;
    cost = gnep_examiner_offer(examiner, y);
  }
  return cost;
}

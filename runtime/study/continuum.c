/* Moving about on a continuum of equilibria. Every claim here rests on solving again and certifying the point
 * reached. */
#include "runtime/study/finding.h"

#include "runtime/base/numeric.h"

enum { BRIEF_CHAIN = 16, LONGEST_CHAIN = 400, MOST_STRIDES = 16 };

/* Distances, in units: points that need no link between them, a link of a fine chain, and a stride. */
static const double ADJACENT = 1e-3, SHORT = 0.06, LONGEST_STRIDE = 0.25;
/* A piece is straight if settling moves its middle by at most this share of its length; the second is for a
 * brief chain. */
static const double STRAIGHT = 0.1;
static const double ROUGHLY_STRAIGHT = 0.3;
/* A middle that is further from one end than this share of the squared length has fallen back to the other.
 */
static const double BETWEEN = 0.98;
/* What a stride that failed is divided by. */
static const double SHRINKAGE = 3;

/* The point a + t (b - a), settled. `drift` receives how far settling took it. */
static gnep_finding *settle_on_line(const gnep_task *base, const gnep_finding *a, const gnep_finding *b,
                                    double t, double *drift) {
  gnep_finding aim = *b;
  gnep_pool *scratch = gnep_pool_new(base->pool);
  aim.task.z = GNEP_NEW(scratch, double, base->system->size);
  for (int i = 0; i < base->system->size; i++)
    aim.task.z[i] = a->task.z[i] + t * (b->task.z[i] - a->task.z[i]);
  gnep_finding *reached = gnep_settle(base, aim.task.z);
  *drift = reached ? gnep_finding_distance(reached, &aim) : INFINITY;
  gnep_pool_free(scratch);
  return reached;
}

/* Whether the point is nearer to each end than they are to each other, in one scale for all three. */
static bool lies_between(const gnep_finding *a, const gnep_finding *middle, const gnep_finding *b) {
  double whole = 0, first = 0, second = 0;
  for (int j = 0; j < a->task.system->variables; j++) {
    double unit = gnep_max(a->unit[j], b->unit[j]);
    double before = (middle->task.z[j] - a->task.z[j]) / unit,
           after = (b->task.z[j] - middle->task.z[j]) / unit;
    first += before * before;
    second += after * after;
    whole += (before + after) * (before + after);
  }
  return gnep_max(first, second) < BETWEEN * whole;
}

/* Halves the way until each piece is nearly straight and, unless `briefly`, short. At a gap, the middle falls
 * back to one end. `budget` counts down the points that may be solved for. */
static bool bisect(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, bool briefly,
                   int *budget) {
  double distance = gnep_finding_distance(a, b), drift = 0;
  if (distance <= ADJACENT)
    return true;
  gnep_finding *middle = --*budget >= 0 ? settle_on_line(base, a, b, 1.0 / 2, &drift) : NULL;
  if (!middle)
    return false;
  bool settled =
      briefly ? drift <= ROUGHLY_STRAIGHT * distance : drift <= STRAIGHT * distance && distance <= SHORT;
  bool connected =
      lies_between(a, middle, b) &&
      (settled || (bisect(base, a, middle, briefly, budget) && bisect(base, middle, b, briefly, budget)));
  gnep_pool_free(middle->pool);
  return connected;
}

bool gnep_are_connected(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, bool briefly) {
  return bisect(base, a, b, briefly, &(int){briefly ? BRIEF_CHAIN : LONGEST_CHAIN});
}

void gnep_follow(const gnep_task *base, const gnep_finding *from, const gnep_finding *to, bool briefly,
                 gnep_finding_list *passed) {
  double stride = SHORT, drift = 0;
  for (int k = 0; k < (briefly ? MOST_STRIDES / 2 : MOST_STRIDES) && stride > ADJACENT; k++) {
    gnep_finding *next = settle_on_line(base, from, to, 1 + stride / gnep_finding_distance(from, to), &drift);
    if (next && gnep_findings_coincide(next, to)) {
      gnep_pool_free(next->pool);
      return;
    }
    if (next && drift < stride && gnep_are_connected(base, to, next, briefly)) {
      GNEP_PUSH(base->pool, *passed, next);
      from = to;
      to = next;
      stride = gnep_min(2 * stride, LONGEST_STRIDE);
    } else {
      gnep_pool_free(next ? next->pool : NULL);
      stride /= SHRINKAGE;
    }
  }
}

void gnep_subdivide(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, int parts,
                    gnep_finding_list *passed) {
  const gnep_finding *last = a;
  for (int k = 1; k < parts; k++) {
    gnep_finding *next = settle_on_line(base, a, b, (double)k / parts, &(double){0});
    if (!next || !gnep_are_connected(base, last, next, true)) {
      gnep_pool_free(next ? next->pool : NULL);
      return;
    }
    GNEP_PUSH(base->pool, *passed, next);
    last = next;
  }
}

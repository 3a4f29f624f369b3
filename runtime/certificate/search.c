/* The search for a large profitable move: scans along each variable, random choices, and descents from the
 * best of those and from seeded starts. The draws depend on the seed and the player alone. */
#include "runtime/base/numeric.h"
#include "runtime/certificate/examiner.h"

#include <stdlib.h>

enum { KEPT_STARTS = 3, DIAGONAL = 3, LEAST_SCAN = 6, MOST_SCAN = 400 };

typedef struct {
  gnep_examiner *examiner;
  gnep_random random;
  double *y;
  double *kept, kept_cost[KEPT_STARTS]; /* the cheapest choices found away from the present one */
} searcher;

static double span_of(const gnep_examiner *examiner, int j) {
  return examiner->system->unit[examiner->view->first + j];
}

/* Maps [0, 1] onto a variable's range: evenly between two bounds, and otherwise ever faster out to a million
 * units. */
static double spread(const gnep_examiner *examiner, int j, double u) {
  double lower = examiner->lower[j], upper = examiner->upper[j], x = examiner->x[j];
  if (isfinite(lower) && isfinite(upper))
    return u == 1 ? upper : lower + u * (upper - lower);
  double out = fabs(2 * u - 1), bound = u < 0.5 ? lower : upper;
  if (isfinite(bound))
    return out == 1 ? bound : x + out * (bound - x);
  return x + copysign(3 * span_of(examiner, j) * out / (1.000003 - out), u - 0.5);
}

static void keep(searcher *search, double cost) {
  int worst = 0, n = search->examiner->count;
  for (int k = 1; k < KEPT_STARTS; k++)
    worst = search->kept_cost[k] > search->kept_cost[worst] ? k : worst;
  if (cost < search->kept_cost[worst]) {
    search->kept_cost[worst] = cost;
    gnep_copy(search->kept + (size_t)worst * n, search->y, n);
  }
}

static double offer_at(searcher *search, int j, double value) {
  search->y[j] = value;
  return gnep_examiner_offer(search->examiner, search->y);
}

/* Golden-section search between a and b, around a point that is cheaper than both. */
static void refine(searcher *search, int j, double a, double middle, double b, double cost, int steps) {
  for (int step = 0; step < steps && a < b; step++) {
    bool right = b - middle > middle - a;
    double trial = middle + 0.381966 * ((right ? b : a) - middle), trial_cost = offer_at(search, j, trial);
    if (trial_cost < cost)
      *(right ? &a : &b) = middle, middle = trial, cost = trial_cost;
    else
      *(right ? &b : &a) = trial;
  }
  search->y[j] = middle;
  keep(search, cost);
}

static int ascending(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

/* The present choice may lie far out on a plateau, with all that matters close to 0 or to the bound nearest
 * 0. Maps [-1, 1] onto distances from there that grow geometrically. */
static double near_origin(const gnep_examiner *examiner, int j, double u) {
  double lower = examiner->lower[j], upper = examiner->upper[j], origin = gnep_clip(0, lower, upper);
  double most = gnep_max(fabs(examiner->x[j] - origin), span_of(examiner, j)),
         least = gnep_min(1e-6 * most, 1e-2);
  double side = origin == lower ? 1 : origin == upper ? -1 : copysign(1, u);
  double share = origin == lower || origin == upper ? (u + 1) / 2 : fabs(u);
  return gnep_clip(origin + side * least * pow(most / least, share), lower, upper);
}

/* A third of the points lie at distances from the present choice that grow geometrically, and a quarter near
 * the origin. */
static void scan(searcher *search, int j, int points) {
  gnep_examiner *examiner = search->examiner;
  double at[MOST_SCAN + 1], cost[MOST_SCAN + 1], x = examiner->x[j];
  int near = points / 6, inner = points / 4, even = points - 2 * near - inner, count = 0, distinct = 0;
  at[count++] = x;
  for (int k = 0; k < inner; k++)
    at[count++] = k ? near_origin(examiner, j, 2.0 * k / inner - 1)
                    : gnep_clip(examiner->system->game->start.at[examiner->view->first + j],
                                examiner->lower[j], examiner->upper[j]);
  for (int k = 0; k < even; k++)
    at[count++] = spread(examiner, j, (double)k / (even - 1));
  for (int k = 0; k < 2 * near; k++) {
    int rank = k / 2;
    double distance = span_of(examiner, j) * pow(10, -3 + 6 * (rank + 0.5) / near);
    at[count++] = gnep_clip(k % 2 ? x + distance : x - distance, examiner->lower[j], examiner->upper[j]);
  }
  qsort(at, (size_t)count, sizeof *at, ascending);
  for (int k = 0; k < count; k++)
    if (!distinct || at[k] != at[distinct - 1]) {
      cost[distinct] = offer_at(search, j, at[k]);
      at[distinct++] = at[k];
    }
  for (int k = 0, budget = 4 * points; k < distinct && budget > 0; k++) {
    int left = k > 0 ? k - 1 : k, right = k + 1 < distinct ? k + 1 : k, steps = points < 30 ? points : 30;
    if (at[k] != x && cost[k] < INFINITY && (left == k || cost[k] < cost[left]) && cost[k] <= cost[right]) {
      refine(search, j, at[left], at[k], at[right], cost[k], steps);
      budget -= steps;
    }
  }
  search->y[j] = x;
}

/* Kind 0 lies anywhere, 1 at any distance from the origin, 2 favours the bounds, and 3 is close to the
 * present choice. */
static void draw(searcher *search, int kind) {
  const gnep_examiner *examiner = search->examiner;
  double radius = pow(10, gnep_uniform(&search->random, -3, 0)), depth = gnep_uniform(&search->random, -1, 1);
  for (int j = 0; j < examiner->count; j++) {
    double u = gnep_uniform(&search->random, 0, 1), bound = u < 0.5 ? examiner->lower[j] : examiner->upper[j];
    search->y[j] = kind == 3   ? examiner->x[j] + radius * span_of(examiner, j) * (2 * u - 1)
                   : kind == 1 ? near_origin(examiner, j, depth + 0.2 * (u - 0.5))
                   : kind == 2 && isfinite(bound) && fabs(u - 0.5) > 0.1
                       ? bound
                       : spread(examiner, j, isfinite(bound) ? u : 0.5 + 0.8 * (u - 0.5));
    search->y[j] = gnep_clip(search->y[j], examiner->lower[j], examiner->upper[j]);
  }
}

void gnep_search(gnep_examiner *examiner, int points, int descents) {
  int n = examiner->count;
  if (!n)
    return;
  searcher search = {examiner,
                     gnep_random_stream(examiner->control->seed + 1, (uint64_t)examiner->view->player),
                     GNEP_COPY(examiner->pool, examiner->x, n),
                     GNEP_NEW(examiner->pool, double, (size_t)KEPT_STARTS *n),
                     {0}};
  gnep_fill(search.kept_cost, INFINITY, KEPT_STARTS);
  int for_scans = n > 1 ? points / 2 : points,
      each = (int)gnep_clip((double)for_scans / n, LEAST_SCAN, MOST_SCAN);
  int scans = (int)gnep_clip((double)for_scans / each, 1, n);
  for (int k = 0; k < scans; k++)
    scan(&search, (int)((long)k * n / scans), each);
  for (int k = 0; n > 1 && k <= DIAGONAL; k++) { /* all variables together, from corner to corner */
    for (int j = 0; j < n; j++)
      search.y[j] = spread(examiner, j, (double)k / DIAGONAL);
    keep(&search, gnep_examiner_offer(examiner, search.y));
  }
  for (int k = 0; n > 1 && k < points / 2; k++) {
    draw(&search, k % 4);
    double cost = gnep_examiner_offer(examiner, search.y);
    if (k % 4 != 3)
      keep(&search, cost);
  }
  if (n == 1 && !examiner->constraint_count)
    return; /* the scan has refined every valley */
  for (int k = 0; k < descents && !gnep_examiner_refuted(examiner) && !gnep_halted(examiner->control); k++) {
    bool known = k % 2 && k / 2 < KEPT_STARTS && search.kept_cost[k / 2] < INFINITY;
    if (!known)
      draw(&search, k % 3);
    gnep_examiner_descend(examiner, known ? search.kept + (size_t)(k / 2) * n : search.y);
  }
}

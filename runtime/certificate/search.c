/* The search for a large profitable move: scans along each variable, activities dropped or shifted, random
 * choices of every order of magnitude, and descents from the best of those and from seeded starts. The draws
 * depend on the seed and the player alone. */
#include "runtime/certificate/examiner.h"

#include <stdlib.h>

enum { KEPT_STARTS = 4, DIAGONAL = 3, LEAST_SCAN = 6, MOST_SCAN = 400, REFINEMENTS = 30 };

/* Moves are tried from this share of a variable's span up to its far bound, or else this many spans. */
static const double SHORTEST = 1e-6, LONGEST = 1e9;
/* However large the span, moves begin no longer than this. */
static const double BELOW_ONE = 1e-2;
/* A choice whose cost is within this share of the payoff is taken to be next to the present one. */
static const double SAME_COST = 1e-3;

typedef struct {
  gnep_examiner *examiner;
  gnep_random random;
  double *y;
  double *kept, kept_cost[KEPT_STARTS]; /* the cheapest choices found away from the present one */
} searcher;

/* Where an activity is nil: 0, or the bound nearest to it. */
static double origin_of(const gnep_examiner *examiner, int j) {
  return gnep_clip(0, examiner->lower[j], examiner->upper[j]);
}

/* Maps [0, 1] onto a variable's range: evenly between two bounds, and otherwise ever faster. */
static double spread(const gnep_examiner *examiner, int j, double u) {
  double lower = examiner->lower[j];
  double upper = examiner->upper[j];
  double x = examiner->x[j];
  if (isfinite(lower) && isfinite(upper))
    return u == 1 ? upper : lower + u * (upper - lower);
  double out = fabs(2 * u - 1);
  double bound = u < 0.5 ? lower : upper;
  if (isfinite(bound))
    return out == 1 ? bound : x + out * (bound - x);
  return x + copysign(3 * gnep_examiner_span(examiner, j) * out / (1 + 3 * SHORTEST - out), u - 0.5);
}

/* Maps [-1, 1] onto points whose distances from `anchor` grow geometrically, on each side that has room. The
 * span may be that of a plateau far out, so distances of the order of 1 are always among them. */
static double at_magnitude(const gnep_examiner *examiner, int j, double anchor, double u) {
  double lower = examiner->lower[j];
  double upper = examiner->upper[j];
  double span = gnep_examiner_span(examiner, j);
  if (anchor <= lower || anchor >= upper)
    u = anchor <= lower ? (u + 1) / 2 : -(u + 1) / 2;
  double room = signbit(u) ? anchor - lower : upper - anchor;
  double most = isfinite(room) ? room : LONGEST * gnep_max(span, 1);
  double least = gnep_min(SHORTEST * gnep_min(span, most), BELOW_ONE);
  return most > 0 ? gnep_clip(anchor + copysign(least * pow(most / least, fabs(u)), u), lower, upper)
                  : anchor;
}

static void keep(searcher *search, double cost) {
  int n = search->examiner->count;
  int worst = 0;
  for (int k = 1; k < KEPT_STARTS; k++)
    worst = search->kept_cost[k] > search->kept_cost[worst] ? k : worst;
  if (cost < search->kept_cost[worst]) {
    search->kept_cost[worst] = cost;
    gnep_copy(search->kept + (size_t)worst * n, search->y, n);
  }
}

static void reset(searcher *search) {
  gnep_copy(search->y, search->examiner->x, search->examiner->count);
}

static double offer_at(searcher *search, int j, double value) {
  reset(search);
  search->y[j] = value;
  return gnep_offer_mended(search->examiner, search->y, j);
}

/* Golden-section search between a and b, around a point that is cheaper than both. */
static void refine(searcher *search, int j, double a, double middle, double b, double cost, int steps) {
  const double golden = 0.381966;
  for (int step = 0; step < steps && a < b; step++) {
    bool right = b - middle > middle - a;
    double trial = middle + golden * ((right ? b : a) - middle);
    double trial_cost = offer_at(search, j, trial);
    if (trial_cost < cost) {
      *(right ? &a : &b) = middle;
      middle = trial;
      cost = trial_cost;
    } else {
      *(right ? &b : &a) = trial;
    }
  }
  keep(search, offer_at(search, j, middle));
}

static int ascending(const void *left, const void *right) {
  double a = *(const double *)left;
  double b = *(const double *)right;
  return (a > b) - (a < b);
}

/* A third of the points are spread evenly, a third at every distance from the present choice, and a third
 * at every distance from the origin. */
static void scan(searcher *search, int j, int points) {
  gnep_examiner *examiner = search->examiner;
  double at[MOST_SCAN + 2];
  double cost[MOST_SCAN + 2];
  double x = examiner->x[j];
  int third = points / 3;
  int count = 0;
  at[count++] = x;
  at[count++] = origin_of(examiner, j);
  for (int k = 0; k < third; k++) {
    at[count++] = spread(examiner, j, (double)k / (third - 1));
    at[count++] = at_magnitude(examiner, j, x, (2.0 * k + 1) / third - 1);
    at[count++] = at_magnitude(examiner, j, origin_of(examiner, j), (2.0 * k + 0.5) / third - 1);
  }
  qsort(at, (size_t)count, sizeof *at, ascending);
  int distinct = 0;
  for (int k = 0; k < count; k++)
    if (!distinct || at[k] != at[distinct - 1]) {
      cost[distinct] = offer_at(search, j, at[k]);
      at[distinct++] = at[k];
    }
  int steps = points < REFINEMENTS ? points : REFINEMENTS;
  for (int k = 0, budget = 4 * points; k < distinct && budget > 0; k++) {
    int left = k > 0 ? k - 1 : k;
    int right = k + 1 < distinct ? k + 1 : k;
    bool is_valley = cost[k] < INFINITY && (left == k || cost[k] < cost[left]) && cost[k] <= cost[right];
    if (is_valley && fabs(at[k] - x) > 100 * SHORTEST * gnep_examiner_span(examiner, j)) {
      refine(search, j, at[left], at[k], at[right], cost[k], steps);
      budget -= steps;
    }
  }
}

/* Gives activity j up, and lets the constraints share out what that frees; or hands it all to `heir`. */
static void drop(searcher *search, int j, int heir) {
  gnep_examiner *examiner = search->examiner;
  double freed = examiner->x[j] - origin_of(examiner, j);
  if (freed == 0 || j == heir)
    return;
  reset(search);
  search->y[j] -= freed;
  if (heir >= 0)
    search->y[heir] = gnep_clip(examiner->x[heir] + freed, examiner->lower[heir], examiner->upper[heir]);
  keep(search, gnep_offer_mended(examiner, search->y, j));
}

static int any_variable(searcher *search) {
  return (int)gnep_uniform(&search->random, 0, search->examiner->choices) % search->examiner->choices;
}

static void drop_and_shift(searcher *search, int points) {
  int n = search->examiner->choices;
  for (int k = 0; k < n && k < points; k++)
    drop(search, n <= points ? k : any_variable(search), -1);
  bool all_pairs = (long)n * n <= points;
  for (int k = 0; k < (all_pairs ? n * n : points); k++) {
    int j = all_pairs ? k / n : any_variable(search);
    drop(search, j, all_pairs ? k % n : any_variable(search));
  }
}

typedef enum { ANYWHERE, ONE_MAGNITUDE, ANY_MAGNITUDES, AT_BOUNDS, NEARBY, DRAW_KINDS } draw_kind;

static void draw(searcher *search, draw_kind kind) {
  const double reach = 0.8;   /* of an unbounded side, as `spread` counts it: twelve spans */
  const double scatter = 0.1; /* about one magnitude, as `at_magnitude` counts it */
  const double spared = 0.2;  /* the share of variables that are not put on a bound */
  const gnep_examiner *examiner = search->examiner;
  double radius = pow(10, gnep_uniform(&search->random, -3, 0));
  double depth = gnep_uniform(&search->random, -1, 1);
  for (int j = 0; j < examiner->count; j++) {
    double u = gnep_uniform(&search->random, 0, 1);
    double bound = u < 0.5 ? examiner->lower[j] : examiner->upper[j];
    double y = spread(examiner, j, isfinite(bound) ? u : 0.5 + reach * (u - 0.5));
    if (kind == NEARBY)
      y = examiner->x[j] + radius * gnep_examiner_span(examiner, j) * (2 * u - 1);
    else if (kind == ONE_MAGNITUDE)
      y = at_magnitude(examiner, j, origin_of(examiner, j), gnep_clip(depth + scatter * (u - 0.5), -1, 1));
    else if (kind == ANY_MAGNITUDES)
      y = at_magnitude(examiner, j, origin_of(examiner, j), 2 * u - 1);
    else if (kind == AT_BOUNDS && isfinite(bound) && fabs(u - 0.5) > spared / 2)
      y = bound;
    search->y[j] = gnep_clip(y, examiner->lower[j], examiner->upper[j]);
  }
}

static bool is_over(const searcher *search) {
  return gnep_examiner_refuted(search->examiner) || gnep_halted(search->examiner->control);
}

static void move_together(searcher *search, int points) {
  gnep_examiner *examiner = search->examiner;
  for (int k = 0; k <= DIAGONAL; k++) { /* from corner to corner */
    for (int j = 0; j < examiner->count; j++)
      search->y[j] = spread(examiner, j, (double)k / DIAGONAL);
    keep(search, gnep_offer_mended(examiner, search->y, -1));
  }
  long enough = examiner->points + 2L * points;
  for (int k = 0; k < points && examiner->points < enough; k++) {
    draw(search, (draw_kind)(k % DRAW_KINDS));
    double cost = gnep_offer_mended(examiner, search->y, -1);
    /* From next to the present choice, a descent would only return. */
    if (k % DRAW_KINDS != NEARBY && fabs(cost - examiner->cost) > SAME_COST * examiner->magnitude)
      keep(search, cost);
  }
}

void gnep_search(gnep_examiner *examiner, int points, int descents) {
  int n = examiner->count;
  if (!n)
    return;
  searcher search = {examiner,
                     gnep_random_stream(examiner->control->seed + 1, (uint64_t)examiner->player),
                     GNEP_NEW(examiner->pool, double, n),
                     GNEP_NEW(examiner->pool, double, (size_t)KEPT_STARTS *n),
                     {0}};
  gnep_fill(search.kept_cost, INFINITY, KEPT_STARTS);
  int choices = examiner->choices;
  int for_scans = choices > 1 ? points / 2 : points;
  int each = (int)gnep_clip((double)for_scans / choices, LEAST_SCAN, MOST_SCAN);
  int scans = (int)gnep_clip((double)for_scans / each, 1, choices);
  for (int k = 0; k < scans && !gnep_halted(examiner->control); k++)
    scan(&search, (int)((long)k * choices / scans), each);
  if (choices == 1 && !examiner->whole_view->constraints.count)
    return; /* the scan has refined every valley */
  if (choices > 1 && !is_over(&search)) {
    drop_and_shift(&search, points / 8 + 1);
    move_together(&search, points / 3);
  }
  for (int k = 0; k < descents && !is_over(&search); k++) {
    int kept = k / 2;
    bool known = k % 2 == 0 && kept < KEPT_STARTS && search.kept_cost[kept] < INFINITY;
    if (!known)
      draw(&search, (draw_kind)(kept % NEARBY));
    gnep_examiner_descend(examiner, known ? search.kept + (size_t)kept * n : search.y);
  }
}

/* Follows the solutions of
 *
 *     G(z, s) = F(z) / norm + e^s ((z - start) / unit - unit / (z - lower) + unit / (upper - z)) = 0
 *
 * from a large s, where there is just one, as s falls. The path may turn back, so it is followed by arc
 * length, with predictor and corrector steps. It needs no monotonicity and no merit function, which makes it
 * the last resort for mixed strategies and economies. The scaling is the start's throughout.
 *
 * Distances to bounds fall like e^s, so steps are taken in their logarithms, where the path is nearly
 * straight. */
#include "runtime/base/numeric.h"
#include "runtime/methods/registry.h"

enum { MOST_CORRECTIONS = 5 };

/* Values of e^s. At the first the easy game outweighs the scaled F. A path that climbs back above the second
 * has turned for home, and one that falls below the third will come no nearer. */
static const double FIRST_WEIGHT = 100;
static const double MOST_WEIGHT = 1e3;
static const double LEAST_WEIGHT = 1e-25;
/* From this e^s on, a short run of Newton's method is tried each time that s has fallen by FINISH_EVERY. */
static const double FINISH_WEIGHT = 1e-4;
static const double FINISH_EVERY = 2;
enum { FINISH_ITERATIONS = 8 };
/* The predictor's length, in the metric. Below the least, the path is lost. No step changes s by more than
 * MOST_FALL. */
static const double FIRST_LENGTH = 0.5;
static const double LEAST_LENGTH = 1e-7;
static const double MOST_FALL = 2;
/* The length grows after few corrections, less so after one more, and shrinks after a failure. */
enum { FEW_CORRECTIONS = 2 };
static const double FAST_GROWTH = 1.8;
static const double SLOW_GROWTH = 1.2;
static const double SHRINKAGE = 2.5;
/* So as not to jump to another branch, a first correction is at most this share of the predictor plus
 * SMALL_CORRECTION, and at most LONGEST_CORRECTION; and the tangent turns little. */
static const double CORRECTION_SHARE = 0.4;
static const double SMALL_CORRECTION = 0.01;
static const double LONGEST_CORRECTION = 0.5;
static const double LEAST_COSINE = 0.9;
/* At the start there is no other branch. */
static const double OPENING_CORRECTION = 10;
/* Each correction is at most this share of the last, until one is below ON_PATH. The path only guides, so
 * that is lax. */
static const double CONTRACTION = 0.6;
static const double ON_PATH = 3e-3;
/* A step that would cross a bound goes this share of the way; one that leaves a bound raises the gap's
 * logarithm by at most MOST_RETREAT. */
static const double TO_BOUNDARY = 0.9;
static const double MOST_RETREAT = 3;

typedef struct {
  gnep_system *system;
  double *start, *unit, *norm;
  double *z, s; /* on the path */
  double *tangent,
      s_slope; /* of unit length; like all directions here, as changes of z divided by `metric` */
  double *trial, trial_s;
  double *metric, *d1, *d2, *newton, *by_s; /* at the trial point: -M^-1 G, and -M^-1 dG/ds */
} path;

/* The harmonic sum of the distances to the bounds and the unknown's size. */
static double metric_at(const path *p, int i, double z) {
  return 1 / (1 / (z - p->system->lower[i]) + 1 / (p->system->upper[i] - z) + 1 / (p->unit[i] + fabs(z)));
}

/* to = from + metric * step, bent so that a bound is approached geometrically. */
static void move(const path *p, const double *from, double length, const double *direction, double *to) {
  for (int i = 0; i < p->system->size; i++) {
    double z = from[i], lower = p->system->lower[i], upper = p->system->upper[i];
    double change = length * direction[i] * metric_at(p, i, z);
    double bound = z - lower < upper - z ? lower : upper, gap = z - bound;
    double next = fabs(gap) < p->unit[i] && gap != 0 ? bound + gap * exp(gnep_min(change / gap, MOST_RETREAT))
                                                     : z + change;
    if (next <= lower)
      next = z + TO_BOUNDARY * (lower - z);
    else if (next >= upper)
      next = z + TO_BOUNDARY * (upper - z);
    to[i] = next;
  }
}

static bool linearize(path *p) {
  gnep_system *system = p->system;
  if (!gnep_system_evaluate(system, p->trial))
    return false;
  double tau = exp(p->trial_s);
  for (int i = 0; i < system->size; i++) {
    bool fixed = system->lower[i] == system->upper[i];
    double below = p->unit[i] / (p->trial[i] - system->lower[i]),
           above = p->unit[i] / (system->upper[i] - p->trial[i]);
    p->metric[i] = fixed ? 1 : metric_at(p, i, p->trial[i]);
    p->by_s[i] = fixed ? 0 : -tau * ((p->trial[i] - p->start[i]) / p->unit[i] - below + above);
    p->newton[i] = fixed ? 0 : p->by_s[i] - system->F[i] / p->norm[i];
    p->d1[i] = (fixed ? 1 : tau * (1 + below * below + above * above)) / p->unit[i];
    p->d2[i] = fixed ? 0 : 1 / p->norm[i];
  }
  gnep_system_linearize(system);
  if (!gnep_system_factor(system, p->d1, p->d2) || !gnep_system_solve(system, p->newton) ||
      !gnep_system_solve(system, p->by_s))
    return false;
  for (int i = 0; i < system->size; i++) {
    p->newton[i] /= p->metric[i];
    p->by_s[i] /= p->metric[i];
  }
  return true;
}

/* Shortest Newton steps back to the path. Returns how many it took, or 0 if they do not contract from
 * `allowed`. */
static int correct(path *p, double allowed) {
  int n = p->system->size;
  for (int k = 1; k <= MOST_CORRECTIONS && linearize(p); k++) {
    double ds = -gnep_dot(p->newton, p->by_s, n) / (1 + gnep_dot(p->by_s, p->by_s, n)), largest = fabs(ds);
    gnep_advance(p->newton, p->newton, ds, p->by_s, n);
    for (int i = 0; i < n; i++)
      largest = gnep_max(largest, fabs(p->newton[i]));
    if (!(largest <= allowed))
      return 0;
    move(p, p->trial, 1, p->newton, p->trial);
    p->trial_s += ds;
    if (largest < ON_PATH)
      return k;
    allowed = CONTRACTION * largest;
  }
  return 0;
}

/* Moves to the trial point, unless the path's direction there differs so much that it may be another branch.
 */
static bool accept(path *p, double least_cosine) {
  int n = p->system->size;
  double length = sqrt(1 + gnep_dot(p->by_s, p->by_s, n));
  double cosine = (gnep_dot(p->by_s, p->tangent, n) + p->s_slope) / length;
  if (!(fabs(cosine) >= least_cosine))
    return false;
  p->s_slope = copysign(1, cosine) / length;
  for (int i = 0; i < n; i++)
    p->tangent[i] = p->by_s[i] * p->s_slope;
  gnep_copy(p->z, p->trial, n);
  p->s = p->trial_s;
  return true;
}

/* The start is shifted so that the barrier's pull cancels at z, and the path begins there. */
static bool begin(path *p) {
  gnep_system *system = p->system;
  gnep_enter_interior(system, p->z, p->trial);
  for (int i = 0; i < system->size; i++) {
    double unit = p->unit[i] = system->unit[i], z = p->z[i];
    p->norm[i] = system->norm[i];
    p->start[i] = z - unit * (unit / (z - system->lower[i]) - unit / (system->upper[i] - z));
  }
  gnep_copy(p->trial, p->z, system->size);
  p->trial_s = log(FIRST_WEIGHT);
  p->s_slope = -1;
  return correct(p, OPENING_CORRECTION) && accept(p, 0);
}

static double growth(int corrections) {
  if (corrections <= FEW_CORRECTIONS)
    return FAST_GROWTH;
  return corrections == FEW_CORRECTIONS + 1 ? SLOW_GROWTH : 1;
}

static bool advance(path *p, double *length, gnep_control *control) {
  while (*length > LEAST_LENGTH && !gnep_halted(control)) {
    move(p, p->z, *length, p->tangent, p->trial);
    p->trial_s = p->s + *length * p->s_slope;
    int corrections = correct(p, gnep_min(LONGEST_CORRECTION, CORRECTION_SHARE * *length + SMALL_CORRECTION));
    bool accepted = corrections && accept(p, LEAST_COSINE);
    *length = accepted ? *length * growth(corrections) : *length / SHRINKAGE;
    *length = gnep_min(*length, MOST_FALL / fabs(p->s_slope));
    if (accepted)
      return true;
  }
  return false;
}

static void follow(gnep_run *run) {
  path p = {.system = run->system, .z = run->z};
  double **vectors[] = {&p.start,  &p.unit, &p.norm, &p.tangent, &p.trial,
                        &p.metric, &p.d1,   &p.d2,   &p.newton,  &p.by_s};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);
  double length = FIRST_LENGTH;
  double next_finish = log(FINISH_WEIGHT);
  bool on_path = begin(&p);
  while (gnep_run_continue(run, p.z)) {
    if (on_path && p.s < next_finish) { /* near the end, Newton's method is quicker and more exact */
      next_finish = p.s - FINISH_EVERY;
      gnep_copy(p.trial, p.z, p.system->size);
      if (gnep_run_inner(run->pool, run->control, p.system, gnep_projected_newton, run->tolerance,
                         FINISH_ITERATIONS, p.trial) == GNEP_END_STATIONARY) {
        gnep_copy(p.z, p.trial, p.system->size);
        continue;
      }
    }
    if (!on_path || !advance(&p, &length, run->control) || p.s > log(MOST_WEIGHT) ||
        p.s < log(LEAST_WEIGHT)) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
  }
}

const gnep_method gnep_homotopy_method = {
    .name = "homotopy",
    .summary =
        "follows a path from an easy game to this one; slow, but the best chance where nothing is monotone",
    .accepts = "any smooth game",
    .max_iterations = 2000,
    .iterate = follow};

/* A regular M is factored once. A singular one is handled by least squares with a trace of damping, which
 * gives the shortest solution and the orthogonal projection onto the null space. */
#include "runtime/study/tangent.h"

#include "runtime/methods/subproblem.h"

/* M is singular if its inverse is this large; the damping hides just the directions that are. */
static const double SINGULAR_GROWTH = 1e9;
static const double DAMPING = 1e-9;
/* The residual of a sharpened point, a little above rounding. Toward a degenerate one Newton's method only
 * halves its error, so it gets many iterations. */
static const double SHARP = 1e-12;
enum { SHARPENING_ITERATIONS = 60 };
/* What refinement leaves, of a miss or of a random direction, is nothing if it is below this share. */
static const double LEFTOVER = 1e-6;

void gnep_sharpen(gnep_pool *pool, gnep_control *control, gnep_system *system, double *z) {
  if (gnep_system_measure(system, z) > SHARP)
    gnep_run_inner(pool, control, system, gnep_projected_newton, SHARP, SHARPENING_ITERATIONS, z);
}

static void classify(gnep_tangent *tangent) {
  const gnep_system *system = tangent->system;
  for (int i = 0; i < system->size; i++) {
    double above = (system->z[i] - system->lower[i]) / system->unit[i];
    double below = (system->upper[i] - system->z[i]) / system->unit[i];
    if (gnep_min(above, below) > GNEP_NEGLIGIBLE)
      continue;
    double slope = system->F[i] / system->norm[i];
    tangent->held[i] = fabs(slope) > GNEP_NEGLIGIBLE || system->lower[i] == system->upper[i];
    bool at_lower = tangent->held[i] ? slope >= 0 : above <= below;
    tangent->side[i] = at_lower ? -1 : 1;
    tangent->weak[i] = !tangent->held[i];
    tangent->weak_count += tangent->weak[i];
  }
}

gnep_tangent *gnep_tangent_new(gnep_pool *pool, gnep_system *system, const double *z) {
  int size = system->size;
  gnep_tangent *tangent = GNEP_NEW(pool, gnep_tangent, 1);
  *tangent = (gnep_tangent){.system = system,
                            .side = GNEP_NEW(pool, signed char, size),
                            .weak = GNEP_NEW(pool, bool, size),
                            .held = GNEP_NEW(pool, bool, size),
                            .d1 = GNEP_NEW(pool, double, size),
                            .d2 = GNEP_NEW(pool, double, size),
                            .damping = GNEP_NEW(pool, double, size),
                            .work = GNEP_NEW(pool, double, size),
                            .random = gnep_random_stream(0, 0)};
  gnep_system_measure(system, z);
  classify(tangent);
  gnep_tangent_factor(tangent);
  return tangent;
}

/* The largest entry, in units. */
static double length(const gnep_system *system, const double *direction) {
  double largest = 0;
  for (int i = 0; i < system->size; i++)
    largest = gnep_max(largest, fabs(direction[i]) / system->unit[i]);
  return largest;
}

void gnep_tangent_factor(gnep_tangent *tangent) {
  gnep_system *system = tangent->system;
  for (int i = 0; i < system->size; i++) {
    tangent->d1[i] = tangent->held[i] ? 1 / system->unit[i] : 0;
    tangent->d2[i] = tangent->held[i] ? 0 : 1 / system->norm[i];
    tangent->damping[i] = DAMPING / system->unit[i];
    tangent->work[i] = gnep_uniform(&tangent->random, -1, 1);
  }
  gnep_system_linearize(system);
  gnep_system_reset_pivots(system);
  bool solved =
      gnep_system_factor(system, tangent->d1, tangent->d2) && gnep_system_solve(system, tangent->work);
  tangent->growth = solved ? length(system, tangent->work) : INFINITY;
}

bool gnep_tangent_is_singular(const gnep_tangent *tangent) {
  return tangent->growth > SINGULAR_GROWTH;
}

/* Leaves in `work` what the change still misses of the equations, and returns its largest entry. */
static double miss(gnep_tangent *tangent, const double *push, const double *shift, const double *change) {
  double *work = tangent->work, largest = 0;
  gnep_system_multiply(tangent->system, change, work);
  for (int i = 0; i < tangent->system->size; i++) {
    if (tangent->held[i])
      work[i] = tangent->d1[i] * ((shift ? shift[i] : 0) - change[i]);
    else
      work[i] = -tangent->d2[i] * ((push ? push[i] : 0) + work[i]);
    largest = isnan(work[i]) ? INFINITY : gnep_max(largest, fabs(work[i]));
  }
  return largest;
}

/* Two steps of iterative refinement. Returns the largest miss that is left. */
static double correct(gnep_tangent *tangent, const double *push, const double *shift, double *change) {
  gnep_system *system = tangent->system;
  for (int pass = 0; pass < 2 && miss(tangent, push, shift, change) > 0; pass++) {
    bool solved =
        gnep_tangent_is_singular(tangent)
            ? gnep_system_least_squares(system, tangent->d1, tangent->d2, tangent->damping, tangent->work)
            : gnep_system_solve(system, tangent->work);
    if (!solved)
      return INFINITY;
    gnep_advance(change, change, 1, tangent->work, system->size);
  }
  for (int i = 0; i < system->size; i++)
    if (tangent->held[i])
      change[i] = shift ? shift[i] : 0;
  return miss(tangent, push, shift, change);
}

bool gnep_tangent_solve(gnep_tangent *tangent, const double *push, const double *shift, double *change) {
  gnep_fill(change, 0, tangent->system->size);
  double before = miss(tangent, push, shift, change);
  return before < INFINITY && correct(tangent, push, shift, change) <= LEFTOVER * before;
}

bool gnep_tangent_null_direction(gnep_tangent *tangent, double *direction) {
  const gnep_system *system = tangent->system;
  if (!gnep_tangent_is_singular(tangent))
    return false;
  for (int i = 0; i < system->size; i++)
    direction[i] = tangent->held[i] ? 0 : gnep_uniform(&tangent->random, -1, 1) * system->unit[i];
  if (isinf(correct(tangent, NULL, NULL, direction)))
    return false;
  double largest = length(system, direction);
  if (largest < LEFTOVER)
    return false;
  for (int i = 0; i < system->size; i++) {
    direction[i] /= largest;
    direction[i] = fabs(direction[i]) > GNEP_NEGLIGIBLE * system->unit[i] ? direction[i] : 0;
  }
  return true;
}

/* One step of Gaussian elimination on the columns up to `column`. False if that one has no pivot. */
static bool eliminate(double **rows, int count, int column) {
  int best = 0;
  for (int i = 1; i < count; i++)
    best = fabs(rows[i][column]) > fabs(rows[best][column]) ? i : best;
  double *pivot = rows[best];
  if (fabs(pivot[column]) * SINGULAR_GROWTH <= 1)
    return false;
  rows[best] = rows[count - 1];
  for (int i = 0; i < count - 1; i++)
    if (rows[i][column] != 0)
      gnep_advance(rows[i], rows[i], -rows[i][column] / pivot[column], pivot, column);
  return true;
}

/* With the multipliers eliminated first, each variable without a pivot is one degree of freedom. */
int gnep_tangent_freedom(gnep_tangent *tangent, gnep_pool *pool) {
  gnep_system *system = tangent->system;
  int size = system->size, left = size, freedom = 0;
  gnep_pool *scratch = gnep_pool_new(pool);
  size_t entries = (size_t)size * size;
  double *matrix = GNEP_NEW(scratch, double, entries);
  double **rows = GNEP_NEW(scratch, double *, size);
  gnep_system_dense(system, matrix);
  for (int i = 0; i < size; i++) {
    rows[i] = matrix + (size_t)i * size;
    for (int j = 0; j < size; j++)
      rows[i][j] = (rows[i][j] * tangent->d2[i] + (i == j ? tangent->d1[i] : 0)) * system->unit[j];
  }
  for (int column = size - 1; column >= 0; column--)
    if (eliminate(rows, left, column))
      left--;
    else
      freedom += column < system->variables;
  gnep_pool_free(scratch);
  return freedom;
}

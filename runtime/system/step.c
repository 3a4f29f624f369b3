/* Linear solves with M = diag(d1) + diag(d2) J, which is the step of every Newton-like method.
 *
 * Small or truly dense games form J. The others solve with the whole sparse matrix K, whose auxiliary rows
 * have a zero right side. Columns are measured in the system's units, so that pivots are chosen alike in any
 * units. */
#include "runtime/system/internals.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/linear/blocks.h"
#include "runtime/linear/condensed.h"
#include "runtime/linear/dense.h"
#include "runtime/linear/sparse.h"

/* J is formed if it is this small or a fifth full, unless so many auxiliaries make forming it the dearer
 * part. */
enum { SMALL = 24, MOST_AUXILIARIES_IF_SMALL = 2000 };
static const double FULL = 0.2;
enum { AUXILIARIES_AN_UNKNOWN = 8, SPARE_AUXILIARIES = 200 };
/* A dense factorisation takes a third of the size in products, which run some 30 times faster than a solve's.
 */
static const double UNKNOWNS_A_SOLVE = 100;
/* The balance of a least-squares step is its typical damping, and at least about the root of a double's
 * precision. Damping above HOLDING only serves to hold an unknown still, and is left out. */
static const double LEAST_BALANCE = 1e-8;
static const double HOLDING = 100;

typedef struct {
  int size;
  double *matrix, *row_scale;
  int *pivots;
} dense_solver;

struct gnep_stepper {
  gnep_solver_kind kind;
  bool dense, analysed, by_blocks; /* the last: for the matrix factored last */
  gnep_blocks *blocks;
  double *row_scale;        /* of K */
  double *right_side;       /* the scale of each of M's rows */
  double *unit;             /* the columns' scale when the matrix was factored */
  const double *given_unit; /* what that is taken from; it may have changed since */
  dense_solver square, augmented;
  gnep_sparse *sparse, *sparse_augmented;
  gnep_condensed condensed;
  double *diagonal;                     /* of K, scaled */
  double *wide_diagonal, *wide_entries; /* of the augmented matrix */
};

static bool prefers_dense(const gnep_system *system) {
  double size = system->size, auxiliaries = system->inner->unknowns - system->size;
  if (size <= SMALL)
    return auxiliaries <= MOST_AUXILIARIES_IF_SMALL;
  return system->inner->entries.row.count >= FULL * size * size &&
         auxiliaries <= AUXILIARIES_AN_UNKNOWN * size + SPARE_AUXILIARIES;
}

static struct gnep_stepper *stepper_of(gnep_system *system) {
  if (!system->inner->stepper) {
    double *unit = GNEP_NEW(system->pool, double, system->inner->unknowns);
    system->inner->stepper = GNEP_NEW(system->pool, struct gnep_stepper, 1);
    *system->inner->stepper = (struct gnep_stepper){.dense = prefers_dense(system), .unit = unit};
  }
  return system->inner->stepper;
}

void gnep_system_use_solver(gnep_system *system, gnep_solver_kind kind) {
  stepper_of(system)->kind = kind;
  system->inner->stepper->dense =
      kind == GNEP_CHOOSE_SOLVER ? prefers_dense(system) : kind == GNEP_DENSE_SOLVER;
}

void gnep_system_reset_pivots(gnep_system *system) {
  if (system->inner->stepper && system->inner->stepper->sparse)
    gnep_sparse_reset(system->inner->stepper->sparse);
  if (system->inner->stepper && system->inner->stepper->sparse_augmented)
    gnep_sparse_reset(system->inner->stepper->sparse_augmented);
}

void gnep_system_rest(gnep_system *system) {
  struct gnep_stepper *stepper = system->inner->stepper;
  if (!stepper)
    return;
  double *vectors[] = {stepper->row_scale, stepper->diagonal, stepper->right_side};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    gnep_vacate(vectors[v], system->size, sizeof(double));
  if (stepper->blocks)
    gnep_blocks_rest(stepper->blocks);
  system->inner->entries.factored = NULL;
}

static void prepare_dense(gnep_pool *pool, dense_solver *solver, int size) {
  size_t entries = (size_t)size * size;
  if (!solver->matrix)
    *solver = (dense_solver){size, GNEP_NEW(pool, double, entries), GNEP_NEW(pool, double, size),
                             GNEP_NEW(pool, int, size)};
}

static void form_dense(gnep_system *system, const double *d1, const double *d2, double *matrix) {
  double *unit = system->inner->stepper->unit;
  gnep_copy(unit, system->inner->stepper->given_unit, system->size);
  gnep_system_dense(system, matrix);
  for (int i = 0; i < system->size; i++) {
    double *row = matrix + (size_t)i * system->size;
    for (int j = 0; j < system->size; j++)
      row[j] *= d2[i] * unit[j];
    row[i] += d1[i] * unit[i];
  }
}

static bool factor_dense(dense_solver *solver) {
  for (int i = 0; i < solver->size; i++) {
    double *row = solver->matrix + (size_t)i * solver->size, largest = 0;
    for (int j = 0; j < solver->size; j++)
      largest = gnep_max(fabs(row[j]), largest);
    if (!(largest > GNEP_TINY && largest < INFINITY))
      return false;
    double scale = solver->row_scale[i] = ldexp(1, -ilogb(largest));
    for (int j = 0; j < solver->size; j++)
      row[j] *= scale;
  }
  return gnep_dense_factor(solver->matrix, solver->pivots, solver->size);
}

static void solve_dense(const dense_solver *solver, double *right_side) {
  for (int i = 0; i < solver->size; i++)
    right_side[i] *= solver->row_scale[i];
  gnep_dense_solve(solver->matrix, solver->pivots, solver->size, right_side);
}

typedef struct {
  gnep_system *system;
  const double *d1, *d2;
  const double *norm; /* or NULL */
} rows;

static void scale_part(void *context, int from, int to) {
  const rows *of = context;
  const double *proximal = of->system->proximal;
  const struct gnep_stepper *stepper = of->system->inner->stepper;
  for (int i = from; i < to; i++) {
    double size = of->norm ? fabs(of->d1[i]) * stepper->given_unit[i] + fabs(of->d2[i]) * of->norm[i] : 1;
    double scale = size > GNEP_TINY ? 1 / size : 1;
    stepper->right_side[i] = scale;
    stepper->row_scale[i] = scale * of->d2[i];
    stepper->diagonal[i] = scale * (of->d1[i] + (proximal ? of->d2[i] * proximal[i] : 0));
  }
}

/* M's rows and diagonal, with its columns not yet in their units. Given the norms of F, the rows are also
 * divided by their size, and stepper->right_side says by what a right side must then be multiplied. */
static void scale_rows(gnep_system *system, const double *d1, const double *d2, const double *norm) {
  struct gnep_stepper *stepper = system->inner->stepper;
  if (!stepper->right_side) {
    stepper->diagonal = GNEP_NEW(system->pool, double, system->inner->unknowns);
    stepper->row_scale = GNEP_NEW(system->pool, double, system->inner->unknowns);
    stepper->right_side = GNEP_NEW(system->pool, double, system->size);
  }
  gnep_parallel_range(system->values.threads, system->size, scale_part, &(rows){system, d1, d2, norm});
}

static const gnep_condensed *condensed_of(gnep_system *system) {
  gnep_condensed *condensed = &system->inner->stepper->condensed;
  const gnep_entries *entries = &system->inner->entries;
  if (!condensed->substitution)
    *condensed = gnep_condense(system->pool, system->inner->unknowns, system->size, entries->row.count,
                               entries->row.at, entries->column.at);
  return condensed;
}

/* The condensed K and its diagonal, scaled, with the columns in their units. */
static void form_sparse(gnep_system *system, const double *value) {
  struct gnep_stepper *stepper = system->inner->stepper;
  const gnep_condensed *condensed = condensed_of(system);
  gnep_condensed_fill(&stepper->condensed, value);
  for (int i = 0; i < condensed->size; i++) {
    stepper->unit[i] = stepper->given_unit[condensed->original[i]];
    stepper->diagonal[i] = i < system->size ? stepper->diagonal[i] * stepper->unit[i] : -1;
    if (i >= system->size)
      stepper->row_scale[i] = 1 / stepper->unit[i];
  }
  for (int e = 0; e < condensed->count; e++)
    condensed->value[e] *= stepper->row_scale[condensed->row[e]] * stepper->unit[condensed->column[e]];
}

static bool factor_sparse(gnep_system *system, const double *value) {
  struct gnep_stepper *stepper = system->inner->stepper;
  const gnep_condensed *condensed = condensed_of(system);
  stepper->by_blocks = false;
  if (!stepper->sparse)
    stepper->sparse =
        gnep_sparse_new(system->pool, condensed->size, condensed->count, condensed->row, condensed->column);
  form_sparse(system, value);
  return gnep_sparse_factor(stepper->sparse, stepper->diagonal, condensed->value);
}

bool gnep_system_factor(gnep_system *system, const double *d1, const double *d2) {
  return gnep_system_factor_in(system, (gnep_scale){system->unit, system->norm}, d1, d2);
}

bool gnep_system_factor_in(gnep_system *system, gnep_scale scale, const double *d1, const double *d2) {
  struct gnep_stepper *stepper = stepper_of(system);
  gnep_entries *entries = &system->inner->entries;
  stepper->given_unit = scale.unit;
  if (stepper->dense) {
    prepare_dense(system->pool, &stepper->square, system->size);
    form_dense(system, d1, d2, stepper->square.matrix);
    return factor_dense(&stepper->square);
  }
  if (!stepper->analysed)
    stepper->blocks = gnep_blocks_new(system->pool, system->inner->unknowns, system->size, entries->row.count,
                                      entries->row.at, entries->column.at);
  stepper->analysed = true;
  scale_rows(system, d1, d2, scale.norm);
  stepper->by_blocks = stepper->blocks && stepper->kind == GNEP_CHOOSE_SOLVER;
  entries->factored = stepper->by_blocks ? entries->value : NULL;
  return stepper->by_blocks || factor_sparse(system, entries->value);
}

static bool unscale(const double *scaled, const double *unit, int size, double *step) {
  for (int i = 0; i < size; i++)
    step[i] = scaled[i] * unit[i];
  return gnep_all_finite(step, size);
}

bool gnep_system_solve(gnep_system *system, double *right_side) {
  return gnep_system_solve_to(system, GNEP_FULL_ACCURACY, right_side);
}

bool gnep_system_solve_once(gnep_system *system, const double *d1, const double *d2, double *right_side) {
  bool solved = gnep_system_factor(system, d1, d2) && gnep_system_solve(system, right_side);
  system->inner->entries.factored = NULL;
  return solved;
}

bool gnep_system_solve_to(gnep_system *system, double accuracy, double *right_side) {
  struct gnep_stepper *stepper = system->inner->stepper;
  double *whole = system->inner->sweep;
  for (int i = 0; i < system->size; i++)
    whole[i] = right_side[i] * (stepper->dense ? 1 : stepper->right_side[i]);
  if (stepper->dense) {
    solve_dense(&stepper->square, whole);
    return unscale(whole, stepper->unit, system->size, right_side);
  }
  if (stepper->by_blocks) {
    gnep_scaled_matrix matrix = {system->inner->entries.factored, stepper->row_scale, stepper->diagonal,
                                 stepper->given_unit};
    if (gnep_blocks_solve(stepper->blocks, &matrix, whole, system->values.threads, right_side))
      return gnep_all_finite(right_side, system->size);
    if (!factor_sparse(system, matrix.value))
      return false;
  }
  gnep_fill(whole + system->size, 0, system->inner->unknowns - system->size);
  return gnep_sparse_solve(stepper->sparse, accuracy, system->values.threads, whole) &&
         unscale(whole, stepper->unit, system->size, right_side);
}

double gnep_system_solves_per_factorisation(const gnep_system *system) {
  const struct gnep_stepper *stepper = system->inner->stepper;
  if (stepper->dense)
    return system->size / UNKNOWNS_A_SOLVE;
  return stepper->by_blocks ? 0 : gnep_sparse_solves_per_factorisation(stepper->sparse);
}

/* With y the residual divided by `balance` and D the damping, the least-squares step solves
 *
 *     [ -D^2 / balance   M' ] [d]   [0]
 *     [  M          balance ] [y] = [r],
 *
 * which does not square M's condition number as the normal equations would. */
static bool augmented_dense(gnep_system *system, const double *d1, const double *d2, const double *corner,
                            double balance, double *wide) {
  struct gnep_stepper *stepper = system->inner->stepper;
  size_t n = system->size;
  prepare_dense(system->pool, &stepper->square, system->size);
  prepare_dense(system->pool, &stepper->augmented, 2 * system->size);
  double *m = stepper->square.matrix, *a = stepper->augmented.matrix;
  form_dense(system, d1, d2, m);
  memset(a, 0, 4 * n * n * sizeof *a);
  for (size_t i = 0; i < n; i++) {
    a[i * 2 * n + i] = corner[i];
    a[(n + i) * 2 * n + n + i] = balance;
    for (size_t j = 0; j < n; j++)
      a[(n + i) * 2 * n + j] = a[j * 2 * n + n + i] = m[i * n + j];
  }
  if (!factor_dense(&stepper->augmented))
    return false;
  solve_dense(&stepper->augmented, wide);
  return true;
}

/* The same with K in place of M. The auxiliary rows must hold exactly, so they have no `balance` and no
 * damping; they trade places with their transposes, which puts K's -1 on the diagonal. */
static void analyse_augmented(gnep_system *system) {
  struct gnep_stepper *stepper = system->inner->stepper;
  const gnep_condensed *condensed = condensed_of(system);
  int n = condensed->size, size = system->size, count = 2 * (condensed->count + size);
  gnep_pool *scratch = gnep_pool_new(system->pool);
  int *row = GNEP_NEW(scratch, int, count), *column = GNEP_NEW(scratch, int, count);
  for (int e = 0, k = 0; k < count; e++, k += 2) {
    int i = e < size ? e : condensed->row[e - size], j = e < size ? e : condensed->column[e - size];
    row[k] = i < size ? n + i : i;
    column[k] = j;
    row[k + 1] = j < size ? j : n + j;
    column[k + 1] = n + i;
  }
  stepper->wide_diagonal = GNEP_NEW(system->pool, double, 2 * n);
  stepper->wide_entries = GNEP_NEW(system->pool, double, count);
  stepper->sparse_augmented = gnep_sparse_new(system->pool, 2 * n, count, row, column);
  gnep_pool_free(scratch);
}

static bool augmented_sparse(gnep_system *system, const double *d1, const double *d2, const double *corner,
                             double balance, double *wide) {
  struct gnep_stepper *stepper = system->inner->stepper;
  int n = condensed_of(system)->size, size = system->size;
  if (!stepper->sparse_augmented)
    analyse_augmented(system);
  scale_rows(system, d1, d2, NULL);
  form_sparse(system, system->inner->entries.value);
  for (int i = 0; i < n; i++) {
    stepper->wide_diagonal[i] = i < size ? corner[i] : -1;
    stepper->wide_diagonal[n + i] = i < size ? balance : -1;
  }
  for (size_t e = 0; e < (size_t)size + stepper->condensed.count; e++)
    stepper->wide_entries[2 * e] = stepper->wide_entries[2 * e + 1] =
        e < (size_t)size ? stepper->diagonal[e] : stepper->condensed.value[e - size];
  return gnep_sparse_factor(stepper->sparse_augmented, stepper->wide_diagonal, stepper->wide_entries) &&
         gnep_sparse_solve(stepper->sparse_augmented, GNEP_FULL_ACCURACY, system->values.threads, wide);
}

bool gnep_system_least_squares(gnep_system *system, const double *d1, const double *d2, const double *damping,
                               double *r) {
  bool dense = stepper_of(system)->dense;
  int size = system->size, half = dense ? size : condensed_of(system)->size;
  system->inner->stepper->given_unit = system->unit;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  double *corner = GNEP_NEW(scratch, double, size), *wide = GNEP_NEW(scratch, double, 2 * half);
  double balance = LEAST_BALANCE;
  for (int i = 0; i < size; i++)
    balance += damping[i] * system->unit[i] < HOLDING ? damping[i] * system->unit[i] / size : 0;
  for (int i = 0; i < size; i++)
    corner[i] = -damping[i] * system->unit[i] * damping[i] * system->unit[i] / balance;
  gnep_copy(wide + half, r, size);
  bool solved = (dense ? augmented_dense : augmented_sparse)(system, d1, d2, corner, balance, wide) &&
                unscale(wide, system->unit, size, r);
  gnep_pool_free(scratch);
  return solved;
}

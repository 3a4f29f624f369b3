/* A large matrix starts with the Krylov method, allowed as many steps as exact factors would cost. That cost
 * is first guessed from the graph and, once the method has failed, predicted from an ordering. After a second
 * failure the exact factors take over. Costs are in the unit of elimination.h. */
#include "runtime/linear/sparse.h"

#include "runtime/base/machine.h"
#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/linear/exact.h"
#include "runtime/linear/incomplete.h"
#include "runtime/linear/pivoted.h"

enum {
  MOST_FOR_PIVOTING = 600, /* unknowns; even if the factors fill in, they take under a tenth of a second */
  FEW_STEPS = 50,          /* what a dominant diagonal needs; fewer are not worth a try */
  MOST_STEPS = 2000        /* a method does better to shift its matrix than to wait for more */
};
/* Pivoting can make factors 100 times dearer than predicted, and cannot be stopped. */
static const double MOST_COST_FOR_PIVOTING = 1e6;
/* A thin graph, such as a recursion over time, stays thin under pivoting. It may also need it, since in a
 * fixed order errors can grow with every period. */
enum { WIDEST_FOR_PIVOTING = 64 };
/* About a quarter of an hour. */
static const double MOST_COST = 1e12;
/* A residual above this share of the right side makes a poor step, and one above the second none at all. */
static const double POOR = 1e-3;
static const double USELESS = 0.5;

typedef enum { UNTRIED, GUESSED, PREDICTED, EXACT, PIVOTING } stage;

struct gnep_sparse {
  gnep_pool *pool;
  gnep_compressed matrix; /* with balanced rows */
  int count, *place;      /* of the caller's entries */
  double *row_scale, *target;
  stage stage;
  gnep_sparse_way last_way;
  gnep_krylov *krylov;
  gnep_exact *exact;

  /* Each is made at first need. */
  gnep_pivoted *pivoted;
  gnep_incomplete *incomplete;
  bool has_pivoted, has_incomplete; /* factors of the present values */
};

gnep_sparse *gnep_sparse_new(gnep_pool *pool, int size, int count, const int *row, const int *column) {
  gnep_sparse *sparse = GNEP_NEW(pool, gnep_sparse, 1);
  *sparse = (gnep_sparse){.pool = pool,
                          .count = count,
                          .place = GNEP_NEW(pool, int, count),
                          .row_scale = GNEP_NEW(pool, double, size),
                          .target = GNEP_NEW(pool, double, size)};
  sparse->matrix = gnep_compress(pool, size, count, row, column, sparse->place);
  sparse->krylov = gnep_krylov_new(pool, &sparse->matrix);
  sparse->exact = gnep_exact_new(pool, &sparse->matrix);
  return sparse;
}

void gnep_sparse_reset(gnep_sparse *sparse) {
  sparse->stage = UNTRIED;
  gnep_exact_reset(sparse->exact);
  if (sparse->pivoted)
    gnep_pivoted_reset(sparse->pivoted);
}

gnep_sparse_way gnep_sparse_last_way(const gnep_sparse *sparse) {
  return sparse->last_way;
}

/* Divides each row by the sum of its absolute values. False if one is 0 or not finite. */
static bool balance_rows(gnep_sparse *sparse) {
  const gnep_compressed *matrix = &sparse->matrix;
  for (int i = 0; i < matrix->size; i++) {
    double sum = 0;
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      sum += fabs(matrix->value[k]);
    if (!isnormal(sum))
      return false;
    double scale = 1 / sum;
    sparse->row_scale[i] = scale;
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      matrix->value[k] *= scale;
  }
  return true;
}

static bool factor_with_pivoting(gnep_sparse *sparse) {
  if (!sparse->pivoted)
    sparse->pivoted = gnep_pivoted_new(sparse->pool, &sparse->matrix);
  if (!sparse->has_pivoted)
    sparse->has_pivoted = gnep_pivoted_factor(sparse->pivoted);
  return sparse->has_pivoted;
}

bool gnep_sparse_factor(gnep_sparse *sparse, const double *diagonal, const double *entries) {
  const gnep_compressed *matrix = &sparse->matrix;
  gnep_fill(matrix->value, 0, matrix->first[matrix->size]);
  for (int i = 0; i < matrix->size; i++)
    matrix->value[matrix->first[i]] = diagonal[i];
  for (int e = 0; e < sparse->count; e++)
    matrix->value[sparse->place[e]] += entries[e];
  sparse->has_pivoted = false;
  sparse->has_incomplete = false;
  gnep_exact_renew(sparse->exact);
  return balance_rows(sparse) && (matrix->size > MOST_FOR_PIVOTING || factor_with_pivoting(sparse));
}

/* Whether the diagonal is a fair part of nearly every row, so that incomplete factors are promising. */
static bool has_strong_diagonal(const gnep_compressed *matrix) {
  enum { FAIR_PART = 3, ROWS_FOR_A_WEAK_ONE = 100 }; /* a third of 99 rows in 100 */
  int weak = 0;
  for (int i = 0; i < matrix->size; i++)
    weak += FAIR_PART * fabs(matrix->value[matrix->first[i]]) < 1;
  return weak <= matrix->size / ROWS_FOR_A_WEAK_ONE;
}

/* A Krylov step reads the matrix and its incomplete factors, and a dozen vectors. */
static double step_cost(const gnep_compressed *matrix) {
  return 2.0 * matrix->first[matrix->size] + 12.0 * matrix->size;
}

/* Exact factors serve several solves, and the matrices get harder as a method goes on. */
static int steps_for(const gnep_compressed *matrix, double cost) {
  const double advantage_of_factors = 8;
  return (int)gnep_min(cost / (advantage_of_factors * step_cost(matrix)), MOST_STEPS);
}

static void apply_incomplete(void *factors, const double *right_side, double *solution) {
  gnep_incomplete_solve(factors, right_side, solution);
}

static gnep_krylov_outcome iterate(gnep_sparse *sparse, gnep_krylov_task task, double *solution) {
  if (!sparse->incomplete)
    sparse->incomplete = gnep_incomplete_new(sparse->pool, &sparse->matrix);
  if (!sparse->has_incomplete)
    gnep_incomplete_factor(sparse->incomplete);
  sparse->has_incomplete = true;
  sparse->last_way = GNEP_SPARSE_INCOMPLETE;
  task.precondition = apply_incomplete;
  task.context = sparse->incomplete;
  gnep_krylov_outcome outcome = gnep_krylov_solve(sparse->krylov, &task, sparse->target, solution);
  return outcome;
}

static bool solve_with_pivoting(gnep_sparse *sparse, double *solution) {
  sparse->last_way = GNEP_SPARSE_PIVOTED;
  return factor_with_pivoting(sparse) && gnep_pivoted_solve(sparse->pivoted, sparse->target, solution);
}

static bool solve_exactly(gnep_sparse *sparse, gnep_krylov_task task, double *solution) {
  sparse->last_way = GNEP_SPARSE_SUPERNODAL;
  gnep_krylov_outcome outcome =
      gnep_exact_solve(sparse->exact, sparse->krylov, task, sparse->target, solution);
  if (gnep_should_stop())
    return false;
  if (outcome.converged || outcome.residual <= POOR)
    return true;
  const gnep_elimination *plan = gnep_exact_plan(sparse->exact);
  if (plan->cost > MOST_COST_FOR_PIVOTING && plan->widest > WIDEST_FOR_PIVOTING)
    return outcome.residual < USELESS;
  sparse->stage = PIVOTING;
  return solve_with_pivoting(sparse, solution);
}

/* What exact factors would cost; infinite if they would take over half of the memory allowed, or the watch
 * stopped the ordering. */
static double expected_cost(const gnep_sparse *sparse) {
  if (sparse->stage == GUESSED)
    return gnep_exact_guess(sparse->exact);
  const gnep_elimination *plan = gnep_exact_plan(sparse->exact);
  double memory = gnep_memory_allowed();
  return plan && plan->entries * sizeof(double) < memory / 2 ? plan->cost : INFINITY;
}

static bool solve_large(gnep_sparse *sparse, gnep_krylov_task task, double *solution) {
  int tried = 0; /* steps that were not enough */
  if (sparse->stage == UNTRIED && has_strong_diagonal(&sparse->matrix)) {
    tried = FEW_STEPS;
    task.most_steps = FEW_STEPS;
    if (iterate(sparse, task, solution).converged)
      return true;
  }
  if (sparse->stage == UNTRIED)
    sparse->stage = GUESSED;
  for (; sparse->stage != EXACT; sparse->stage++) {
    if (gnep_should_stop())
      return false;
    double cost = expected_cost(sparse);
    bool last_resort = cost > MOST_COST;
    task.most_steps = steps_for(&sparse->matrix, cost);
    if (task.most_steps < 2 * (tried > FEW_STEPS ? tried : FEW_STEPS) && !last_resort)
      continue;
    tried = task.most_steps;
    gnep_krylov_outcome outcome = iterate(sparse, task, solution);
    if (outcome.converged || last_resort)
      return outcome.converged || outcome.residual < USELESS;
  }
  return solve_exactly(sparse, task, solution);
}

bool gnep_sparse_solve(gnep_sparse *sparse, double accuracy, int threads, double *right_side) {
  int size = sparse->matrix.size;
  for (int i = 0; i < size; i++)
    sparse->target[i] = sparse->row_scale[i] * right_side[i];
  if (size <= MOST_FOR_PIVOTING || sparse->stage == PIVOTING)
    return solve_with_pivoting(sparse, right_side);
  return gnep_all_finite(sparse->target, size) &&
         solve_large(sparse, (gnep_krylov_task){.accuracy = accuracy, .threads = threads}, right_side) &&
         gnep_all_finite(right_side, size);
}

double gnep_sparse_solves_per_factorisation(const gnep_sparse *sparse) {
  if (sparse->last_way != GNEP_SPARSE_SUPERNODAL)
    return 0;
  const gnep_elimination *plan = gnep_exact_plan(sparse->exact);
  return plan ? plan->cost / (plan->entries + step_cost(&sparse->matrix)) : 0;
}

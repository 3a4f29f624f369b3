/* The graph, the plan and the factors are each made at first need, and dropped together. */
#include "runtime/linear/exact.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/linear/ordering.h"
#include "runtime/linear/pairs.h"
#include "runtime/linear/supernodal.h"

enum {
  MOST_REFINEMENTS = 12,
  MANY_REFINEMENTS = 5, /* good pivots need one or two */
  MOST_PAIRINGS = 2     /* which pivots are weak changes with the active set, but not for ever */
};

/* Factors of a shifted matrix are stable in any order once the shift's square exceeds the rounding error, and
 * mostly long before. */
static const double FIRST_SHIFT = 1e-9;
static const double SHIFT_GROWTH = 10;
static const double MOST_SHIFT = 1e-6;
/* Factors are unstable if their solution misses their own matrix by this share of the right side. */
static const double UNSTABLE = 0.01;

typedef struct {
  gnep_pool *pool;
  gnep_pool *tables; /* of the graph and the plan, until the factors are laid out */
  gnep_compressed graph;
  gnep_elimination plan;
  gnep_supernodal *factors;
} analysis;

struct gnep_exact {
  gnep_pool *pool;
  const gnep_compressed *matrix;
  analysis made;
  double guess; /* 0 until it is made */
  int pairings;
  double shift;          /* of the factors' diagonal */
  bool factored, paired; /* with the present values */
};

gnep_exact *gnep_exact_new(gnep_pool *pool, const gnep_compressed *matrix) {
  gnep_exact *exact = GNEP_NEW(pool, gnep_exact, 1);
  *exact = (gnep_exact){.pool = pool, .matrix = matrix};
  return exact;
}

static analysis new_analysis(gnep_pool *parent) {
  gnep_pool *pool = gnep_pool_new(parent);
  return (analysis){.pool = pool, .tables = gnep_pool_new(pool)};
}

static void replace_analysis(gnep_exact *exact, analysis made) {
  gnep_pool_free(exact->made.pool);
  exact->made = made;
  exact->factored = false;
}

static void make_graph(gnep_exact *exact) {
  if (exact->made.pool)
    return;
  analysis made = new_analysis(exact->pool);
  made.graph = gnep_compressed_graph(made.tables, exact->matrix);
  exact->guess = gnep_guess_cost(made.tables, &made.graph);
  replace_analysis(exact, made);
}

double gnep_exact_guess(gnep_exact *exact) {
  make_graph(exact);
  return exact->guess;
}

const gnep_elimination *gnep_exact_plan(gnep_exact *exact) {
  analysis *made = &exact->made;
  make_graph(exact);
  return made->plan.order || gnep_choose_order(made->tables, &made->graph, &made->plan) ? &made->plan : NULL;
}

void gnep_exact_renew(gnep_exact *exact) {
  exact->factored = false;
  exact->paired = false;
}

void gnep_exact_reset(gnep_exact *exact) {
  if (exact->pairings)
    replace_analysis(exact, (analysis){0});
  exact->pairings = 0;
  exact->shift = 0;
}

static void apply(void *factors, const double *right_side, double *solution) {
  gnep_supernodal_solve(factors, right_side, solution);
}

static bool factor(gnep_exact *exact, int threads) {
  analysis *made = &exact->made;
  if (!gnep_exact_plan(exact))
    return false;
  if (!made->factors) {
    made->factors = gnep_supernodal_new(made->pool, exact->matrix, &made->graph, &made->plan);
    gnep_pool_free(made->tables);
  }
  exact->factored =
      exact->factored ||
      gnep_supernodal_factor(made->factors, exact->shift, exact->pairings == 0 && exact->shift == 0, threads);
  return exact->factored;
}

static bool pair_weak_pivots(gnep_exact *exact) {
  if (exact->paired || exact->pairings == MOST_PAIRINGS || gnep_should_stop())
    return false;
  analysis made = new_analysis(exact->pool);
  exact->paired = true;
  if (!gnep_paired_graph(made.tables, exact->matrix, &made.graph)) {
    gnep_pool_free(made.pool);
    return false;
  }
  exact->pairings++;
  replace_analysis(exact, made);
  return true;
}

static bool is_unstable(gnep_exact *exact, const double *right_side) {
  const gnep_compressed *matrix = exact->matrix;
  gnep_pool *scratch = gnep_pool_new(exact->pool);
  double *x = GNEP_NEW(scratch, double, matrix->size);
  double *miss = GNEP_NEW(scratch, double, matrix->size);
  gnep_supernodal_solve(exact->made.factors, right_side, x);
  gnep_compressed_multiply(matrix, x, 1, miss);
  for (int i = 0; i < matrix->size; i++)
    miss[i] += (matrix->value[matrix->first[i]] < 0 ? -exact->shift : exact->shift) * x[i] - right_side[i];
  bool unstable = !(gnep_norm(miss, matrix->size) <= UNSTABLE * gnep_norm(right_side, matrix->size));
  gnep_pool_free(scratch);
  return unstable;
}

static bool shift_further(gnep_exact *exact, const double *right_side) {
  double shift = gnep_max(FIRST_SHIFT, SHIFT_GROWTH * exact->shift);
  if (shift > 2 * MOST_SHIFT || gnep_should_stop() || !is_unstable(exact, right_side))
    return false;
  exact->shift = shift;
  exact->factored = false;
  return true;
}

/* Returns whether there are better factors to try. */
static bool mend(gnep_exact *exact, gnep_krylov_outcome outcome, const double *right_side) {
  if (outcome.converged)
    return outcome.steps >= MANY_REFINEMENTS && exact->pairings == 0 && pair_weak_pivots(exact);
  return pair_weak_pivots(exact) || shift_further(exact, right_side);
}

gnep_krylov_outcome gnep_exact_solve(gnep_exact *exact, gnep_krylov *krylov, gnep_krylov_task task,
                                     const double *right_side, double *solution) {
  gnep_krylov_outcome outcome;
  task.precondition = apply;
  task.most_steps = MOST_REFINEMENTS;
  do {
    if (!factor(exact, task.threads))
      return (gnep_krylov_outcome){.residual = 1};
    task.context = exact->made.factors;
    outcome = gnep_krylov_solve(krylov, &task, right_side, solution);
  } while (mend(exact, outcome, right_side));
  return outcome;
}

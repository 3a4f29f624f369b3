/* The sparse solvers, on matrices made from a known solution. */
#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/linear/condensed.h"
#include "runtime/linear/dense.h"
#include "runtime/linear/dissection.h"
#include "runtime/linear/elimination.h"
#include "runtime/linear/sparse.h"
#include "runtime/linear/symmetry.h"

#include <criterion/criterion.h>
#include <semaphore.h>

typedef struct {
  gnep_pool *pool;
  gnep_random random;
  int size;
  double *diagonal;
  gnep_ints row, column;
  gnep_doubles value;
} matrix;

static matrix new_matrix(int size, double diagonal) {
  gnep_pool *pool = gnep_pool_new(NULL);
  matrix a = {.pool = pool, .random = gnep_random_stream(1, 0), .size = size};
  a.diagonal = GNEP_NEW(pool, double, size);
  gnep_fill(a.diagonal, diagonal, size);
  return a;
}

static void add(matrix *a, int row, int column, double value) {
  GNEP_PUSH(a->pool, a->row, row);
  GNEP_PUSH(a->pool, a->column, column);
  GNEP_PUSH(a->pool, a->value, value);
}

static double draw(matrix *a, double lower, double upper) {
  return gnep_uniform(&a->random, lower, upper);
}

static matrix random_graph(int size, int degree, double diagonal) {
  matrix a = new_matrix(size, diagonal);
  for (int e = 0; e < degree * size; e++)
    add(&a, e / degree, (int)draw(&a, 0, size), draw(&a, -1, 1));
  return a;
}

/* [0 L; -L 0] for the grounded Laplacian of a cube, with weights over three decades: no pivot is on the
 * diagonal. `skew` spoils its symmetry. */
static matrix saddle(int side, double skew) {
  int n = side * side * side;
  matrix a = new_matrix(2 * n, 0);
  for (int i = 0; i < n; i++)
    for (int stride = 1; stride < n; stride *= side) {
      int j = i / stride % side + 1 < side ? i + stride : -1;
      double weight = pow(10, draw(&a, 0, 3));
      for (int half = 0; half < 2; half++) {
        double w = half ? -weight * draw(&a, 1, 1 + skew) : weight;
        add(&a, half * n + i, (1 - half) * n + i, w);
        if (j < 0)
          continue;
        add(&a, half * n + j, (1 - half) * n + j, w);
        add(&a, half * n + i, (1 - half) * n + j, -w);
        add(&a, half * n + j, (1 - half) * n + i, -w);
      }
    }
  return a;
}

static double known(int i) {
  return sin(i + 1.0);
}

static double *right_side(const matrix *a) {
  double *b = GNEP_NEW(a->pool, double, a->size);
  for (int i = 0; i < a->size; i++)
    b[i] = a->diagonal[i] * known(i);
  for (int e = 0; e < a->row.count; e++)
    b[a->row.at[e]] += a->value.at[e] * known(a->column.at[e]);
  return b;
}

static gnep_sparse *factored(const matrix *a) {
  gnep_sparse *sparse = gnep_sparse_new(a->pool, a->size, a->row.count, a->row.at, a->column.at);
  cr_assert(gnep_sparse_factor(sparse, a->diagonal, a->value.at));
  return sparse;
}

static const double *expect_solution(const matrix *a, int threads, gnep_sparse_way way) {
  gnep_sparse *sparse = factored(a);
  double *x = right_side(a);
  cr_assert(gnep_sparse_solve(sparse, GNEP_FULL_ACCURACY, threads, x));
  cr_expect_eq(gnep_sparse_last_way(sparse), way);
  for (int i = 0; i < a->size; i++)
    cr_assert(fabs(x[i] - known(i)) <= 1e-6, "unknown %d is %.10g, not %.10g", i, x[i], known(i));
  return x;
}

Test(sparse, a_small_matrix_is_pivoted) {
  matrix a = saddle(5, 0.5);
  expect_solution(&a, 1, GNEP_SPARSE_PIVOTED);
  gnep_pool_free(a.pool);
}

Test(sparse, a_mesh_with_no_diagonal_is_factored_alike_on_any_number_of_threads) {
  for (int skewed = 0; skewed < 2; skewed++) {
    matrix a = saddle(16, 0.5 * skewed);
    const double *alone = expect_solution(&a, 1, GNEP_SPARSE_SUPERNODAL);
    cr_expect_arr_eq(expect_solution(&a, 3, GNEP_SPARSE_SUPERNODAL), alone, a.size * sizeof *alone);
    gnep_pool_free(a.pool);
  }
}

Test(sparse, a_graph_that_would_fill_in_is_not_factored) {
  for (int weak = 0; weak < 2; weak++) {
    matrix a = random_graph(30000, 8, weak ? 1.9 : 6);
    expect_solution(&a, 1, GNEP_SPARSE_INCOMPLETE);
    gnep_pool_free(a.pool);
  }
}

Test(sparse, exact_factors_take_over_where_iteration_fails) {
  matrix a = random_graph(1500, 8, 0.1);
  expect_solution(&a, 1, GNEP_SPARSE_SUPERNODAL);
  gnep_pool_free(a.pool);
}

static bool counts_down(void *looks) {
  return --*(int *)looks < 0;
}

Test(sparse, the_watch_stops_a_factorisation_which_can_then_be_done_again) {
  matrix a = saddle(16, 0.5);
  gnep_sparse *sparse = factored(&a);
  cr_assert(gnep_sparse_solve(sparse, GNEP_FULL_ACCURACY, 1, right_side(&a)));
  cr_assert(gnep_sparse_factor(sparse, a.diagonal, a.value.at));
  int looks = 8; /* more than a solve with finished factors takes */
  gnep_watch_set((gnep_watch){counts_down, &looks});
  cr_expect_not(gnep_sparse_solve(sparse, GNEP_FULL_ACCURACY, 1, right_side(&a)));
  gnep_watch_set((gnep_watch){0});
  double *x = right_side(&a);
  cr_assert(gnep_sparse_solve(sparse, GNEP_FULL_ACCURACY, 1, x));
  cr_expect(fabs(x[7] - known(7)) <= 1e-6);
  gnep_pool_free(a.pool);
}

typedef struct {
  sem_t may_end, discarded;
} slow_job;

static void wait_for_leave(void *job) {
  sem_wait(&((slow_job *)job)->may_end);
}

static void note_discard(void *job) {
  sem_post(&((slow_job *)job)->discarded);
}

Test(sparse, work_that_cannot_be_stopped_is_abandoned_and_later_discarded, .timeout = 60) {
  static slow_job job;
  int looks = 1;
  sem_init(&job.may_end, 0, 0);
  sem_init(&job.discarded, 0, 0);
  gnep_watch_set((gnep_watch){counts_down, &looks});
  cr_expect_not(gnep_await(wait_for_leave, note_discard, &job));
  cr_expect_neq(sem_trywait(&job.discarded), 0);
  sem_post(&job.may_end);
  cr_expect_eq(sem_wait(&job.discarded), 0);
  gnep_watch_set((gnep_watch){0});
}

static gnep_compressed compressed(const matrix *a) {
  int *place = GNEP_NEW(a->pool, int, a->row.count);
  gnep_compressed rows = gnep_compress(a->pool, a->size, a->row.count, a->row.at, a->column.at, place);
  for (int e = 0; e < a->row.count; e++)
    rows.value[place[e]] += a->value.at[e] / 1e4;
  return rows;
}

Test(sparse, symmetry_is_found_behind_any_scaling_of_the_rows) {
  matrix a = saddle(4, 0);
  for (int e = 0; e < a.row.count; e++)
    a.value.at[e] *= known(a.row.at[e]);
  gnep_compressed rows = compressed(&a);
  gnep_symmetry *symmetry = gnep_symmetry_new(a.pool, &rows);
  const double *scale = gnep_symmetry_find(symmetry);
  cr_assert(scale);
  cr_expect(fabs(scale[5] * known(5) / (scale[0] * known(0)) - 1) <= 1e-12);
  rows.value[1] *= 1.001;
  cr_expect_null(gnep_symmetry_find(symmetry));
  gnep_pool_free(a.pool);
}

Test(sparse, the_predicted_fill_is_that_of_eliminating_by_hand) {
  enum { SIZE = 150 };
  matrix a = random_graph(SIZE, 1, 1);
  for (int i = 0; i < SIZE; i += 3)
    add(&a, i, (int)draw(&a, 0, SIZE), 1);
  gnep_compressed rows = compressed(&a);
  gnep_compressed graph = gnep_compressed_graph(a.pool, &rows);
  int order[SIZE];
  for (int i = 0; i < SIZE; i++)
    order[i] = 7 * i % SIZE;
  gnep_elimination plan = gnep_elimination_plan(a.pool, &graph, order);
  static bool linked[SIZE][SIZE];
  for (int e = 0; e < a.row.count; e++) {
    linked[a.row.at[e]][a.column.at[e]] = true;
    linked[a.column.at[e]][a.row.at[e]] = true;
  }
  for (int k = 0, s = 0; k < SIZE; k++) {
    int below = 0;
    for (int i = k + 1; i < SIZE; i++) {
      below += linked[plan.order[k]][plan.order[i]];
      for (int j = k + 1; j < SIZE && linked[plan.order[k]][plan.order[i]]; j++)
        linked[plan.order[i]][plan.order[j]] |= linked[plan.order[k]][plan.order[j]];
    }
    if (k + 1 == plan.first[s + 1])
      cr_expect_eq(plan.below[s++], below, "column %d", k);
  }
  cr_expect(plan.supernodes > 10 && plan.first[plan.supernodes] == SIZE);
  gnep_pool_free(a.pool);
}

/* The first `wanted` unknowns, for a right side that is 0 beyond them and a diagonal of 9 and then -1. */
static double *solve_densely(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column, const double *value) {
  size_t entries = (size_t)size * size;
  double *dense = GNEP_NEW(pool, double, entries);
  double *x = GNEP_NEW(pool, double, size);
  int *pivots = GNEP_NEW(pool, int, size);
  for (int i = 0; i < size; i++) {
    dense[i * size + i] = i < wanted ? 9 : -1;
    x[i] = i < wanted ? known(i) : 0;
  }
  for (int e = 0; e < count; e++)
    dense[row[e] * size + column[e]] += value[e];
  cr_assert(gnep_dense_factor(dense, pivots, size));
  gnep_dense_solve(dense, pivots, size, x);
  return x;
}

Test(sparse, condensing_keeps_the_solution) {
  enum { WANTED = 50, SIZE = 150 };
  matrix a = new_matrix(SIZE, 0);
  for (int i = SIZE - 1; i >= 0; i--) /* an auxiliary reads the wanted, and auxiliaries with higher numbers */
    for (int k = 0; k < (i % 10 ? 2 : 40); k++) {
      int first = i < WANTED ? WANTED : i + 1;
      bool reads_auxiliary = k % 2 && first < SIZE;
      add(&a, i, (int)(reads_auxiliary ? draw(&a, first, SIZE) : draw(&a, 0, WANTED)), draw(&a, -0.5, 0.5));
    }
  gnep_condensed less = gnep_condense(a.pool, SIZE, WANTED, a.row.count, a.row.at, a.column.at);
  gnep_condensed_fill(&less, a.value.at);
  cr_expect(less.size > WANTED && less.size < SIZE - 30, "%d unknowns remain", less.size);
  const double *whole = solve_densely(a.pool, SIZE, WANTED, a.row.count, a.row.at, a.column.at, a.value.at);
  const double *found =
      solve_densely(a.pool, less.size, WANTED, less.count, less.row, less.column, less.value);
  for (int i = 0; i < WANTED; i++)
    cr_expect(fabs(found[i] - whole[i]) <= 1e-12, "unknown %d is %g, not %g", i, found[i], whole[i]);
  gnep_pool_free(a.pool);
}

/* The least cut across a lattice is one line of it. */
Test(sparse, a_lattice_is_dissected_along_a_line) {
  enum { WIDTH = 21, LENGTH = 60, SIZE = WIDTH * LENGTH };
  matrix a = new_matrix(SIZE, 1);
  int order[SIZE];
  for (int i = 0; i < SIZE; i++) {
    order[i] = i;
    if (i % WIDTH)
      add(&a, i, i - 1, 1);
    if (i >= WIDTH)
      add(&a, i, i - WIDTH, 1);
  }
  gnep_compressed rows = compressed(&a);
  gnep_compressed graph = gnep_compressed_graph(a.pool, &rows);
  cr_assert(gnep_dissect(a.pool, &graph, order));
  uint32_t columns = 0;
  for (int k = SIZE - WIDTH; k < SIZE; k++)
    columns |= 1u << order[k] % WIDTH;
  cr_expect_eq(columns, (1u << WIDTH) - 1);
  gnep_pool_free(a.pool);
}

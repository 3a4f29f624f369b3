/* Elimination by blocks, against a dense factorisation of the same matrix. */
#include "runtime/base/numeric.h"
#include "runtime/linear/blocks.h"
#include "runtime/linear/dense.h"

#include <criterion/criterion.h>

enum { BLOCKS = 100, BORDER = 2, OWN = 3, WANTED = BORDER + OWN * BLOCKS, SIZE = WANTED + 2 * BLOCKS };

typedef struct {
  gnep_pool *pool;
  gnep_random random;
  gnep_ints row, column;
  gnep_doubles value;
} entries;

static void add(entries *all, int row, int column, double size) {
  GNEP_PUSH(all->pool, all->row, row);
  GNEP_PUSH(all->pool, all->column, column);
  GNEP_PUSH(all->pool, all->value, size * gnep_uniform(&all->random, 0.5, 1));
}

/* Every other block has zeros where its pivots would be, and a few have an entry more than their neighbours.
 */
static void add_block(entries *all, int b, double *diagonal) {
  int first = BORDER + OWN * b, auxiliary = WANTED + 2 * b;
  for (int i = 0; i < OWN; i++) {
    diagonal[first + i] = b % 2 ? 0 : 5;
    add(all, first + i, first + (i + 1) % OWN, b % 2 ? 5 : 0.1);
    add(all, first + i, i % BORDER, 1);
    add(all, i % BORDER, first + i, 0.1);
  }
  diagonal[auxiliary] = diagonal[auxiliary + 1] = -1;
  add(all, auxiliary + b / 80, first, 1);
  add(all, auxiliary + 1 - b / 80, auxiliary + b / 80, 1);
  add(all, first + 1, auxiliary + 1 - b / 80, 0.5);
  if (b > 70 && b % 7 == 0)
    add(all, 0, auxiliary, 1);
}

Test(blocks, give_the_solution_of_the_whole_matrix) {
  gnep_pool *pool = gnep_pool_new(NULL);
  entries all = {.pool = pool, .random = gnep_random_stream(1, 0)};
  double diagonal[SIZE] = {20, 30}, scale[SIZE], unit[SIZE], expected[SIZE] = {0}, right_side[WANTED],
         found[WANTED];
  for (int b = 0; b < BLOCKS; b++)
    add_block(&all, b, diagonal);
  double *dense = GNEP_NEW(pool, double, (size_t)SIZE *SIZE);
  for (int i = 0; i < SIZE; i++) {
    dense[i * SIZE + i] = diagonal[i];
    scale[i] = i < WANTED ? gnep_uniform(&all.random, 0.5, 2) : 1;
    unit[i] = 1;
  }
  for (int e = 0; e < all.row.count; e++)
    dense[all.row.at[e] * SIZE + all.column.at[e]] += scale[all.row.at[e]] * all.value.at[e];
  for (int i = 0; i < WANTED; i++)
    expected[i] = right_side[i] = gnep_uniform(&all.random, -1, 1);
  int pivots[SIZE];
  cr_assert(gnep_dense_factor(dense, pivots, SIZE));
  gnep_dense_solve(dense, pivots, SIZE, expected);

  gnep_blocks *blocks = gnep_blocks_new(pool, SIZE, WANTED, all.row.count, all.row.at, all.column.at);
  gnep_scaled_matrix matrix = {all.value.at, scale, diagonal, unit};
  cr_assert(blocks && gnep_blocks_solve(blocks, &matrix, right_side, 1, found));
  for (int i = 0; i < WANTED; i++)
    cr_expect(fabs(found[i] - expected[i]) <= 1e-11, "unknown %d: %g, not %g", i, found[i], expected[i]);

  scale[BORDER + OWN] = 0;
  cr_expect_not(gnep_blocks_solve(blocks, &matrix, right_side, 1, found), "a row of zeros");
  gnep_pool_free(pool);
}

/* Building compressed rows, and multiplying by them. */
#include "runtime/linear/compressed.h"

#include "runtime/base/threads.h"

int *gnep_group_by(gnep_pool *pool, int keys, int count, const int *key, int **first) {
  int *start = GNEP_NEW(pool, int, (size_t)keys + 1);
  int *items = GNEP_NEW(pool, int, count);
  for (int e = 0; e < count; e++)
    start[key[e]]++;
  for (int k = 0; k < keys; k++)
    start[k + 1] += start[k];
  for (int e = count - 1; e >= 0; e--)
    items[--start[key[e]]] = e;
  *first = start;
  return items;
}

gnep_compressed gnep_compress(gnep_pool *pool, int size, int count, const int *row, const int *column,
                              int *place) {
  gnep_compressed matrix = {size, GNEP_NEW(pool, int, size + 1), GNEP_NEW(pool, int, (size_t)size + count),
                            NULL};
  gnep_pool *scratch = gnep_pool_new(pool);
  int *start;
  const int *by_row = gnep_group_by(scratch, size, count, row, &start);
  int *after = GNEP_NEW(scratch, int, size); /* one more than where each column was last stored */
  int used = 0;
  for (int i = 0; i < size; i++) {
    matrix.first[i] = used;
    matrix.column[used] = i;
    after[i] = ++used;
    for (int k = start[i]; k < start[i + 1]; k++) {
      int j = column[by_row[k]];
      if (after[j] <= matrix.first[i]) {
        matrix.column[used] = j;
        after[j] = ++used;
      }
      place[by_row[k]] = after[j] - 1;
    }
  }
  matrix.first[size] = used;
  gnep_pool_free(scratch);
  matrix.value = GNEP_NEW(pool, double, used);
  return matrix;
}

int *gnep_compressed_rows(gnep_pool *pool, const gnep_compressed *matrix) {
  int *row = GNEP_NEW(pool, int, matrix->first[matrix->size]);
  for (int i = 0; i < matrix->size; i++)
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      row[k] = i;
  return row;
}

int *gnep_compressed_mirrors(gnep_pool *pool, const gnep_compressed *matrix) {
  int size = matrix->size;
  int count = matrix->first[size];
  int *mirror = GNEP_NEW(pool, int, count);
  gnep_pool *scratch = gnep_pool_new(pool);
  int *start;
  const int *by_column = gnep_group_by(scratch, size, count, matrix->column, &start);
  const int *row_of = gnep_compressed_rows(scratch, matrix);
  int *after = GNEP_NEW(scratch, int, size); /* by column: one more than its last entry so far */
  for (int i = 0; i < size; i++) {
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      after[matrix->column[k]] = k + 1;
    for (int k = start[i]; k < start[i + 1]; k++) {
      int image = after[row_of[by_column[k]]] - 1;
      mirror[by_column[k]] = image >= matrix->first[i] ? image : -1;
    }
  }
  gnep_pool_free(scratch);
  return mirror;
}

gnep_compressed gnep_compressed_graph(gnep_pool *pool, const gnep_compressed *matrix) {
  int size = matrix->size;
  int count = matrix->first[size];
  gnep_compressed graph = {size, GNEP_NEW(pool, int, size + 1), GNEP_NEW(pool, int, 2 * (size_t)count), NULL};
  gnep_pool *scratch = gnep_pool_new(pool);
  int *start;
  const int *by_column = gnep_group_by(scratch, size, count, matrix->column, &start);
  const int *row_of = gnep_compressed_rows(scratch, matrix);
  int *seen_by = GNEP_NEW(scratch, int, size); /* one more than the last row that holds it */
  int used = 0;
  for (int i = 0; i < size; i++) {
    seen_by[i] = i + 1;
    for (int k = matrix->first[i] + 1; k < matrix->first[i + 1]; k++) {
      graph.column[used++] = matrix->column[k];
      seen_by[matrix->column[k]] = i + 1;
    }
    for (int k = start[i]; k < start[i + 1]; k++)
      if (seen_by[row_of[by_column[k]]] != i + 1)
        graph.column[used++] = row_of[by_column[k]];
    graph.first[i + 1] = used;
  }
  gnep_pool_free(scratch);
  return graph;
}

typedef struct {
  const gnep_compressed *matrix;
  const double *v;
  double *product;
} multiplication;

static void multiply_rows(void *context, int from, int to) {
  const multiplication *job = context;
  const gnep_compressed *matrix = job->matrix;
  for (int i = from; i < to; i++) {
    double sum = 0;
    for (int k = matrix->first[i]; k < matrix->first[i + 1]; k++)
      sum += matrix->value[k] * job->v[matrix->column[k]];
    job->product[i] = sum;
  }
}

// NOLINTNEXTLINE(readability-non-const-parameter): the job writes it
void gnep_compressed_multiply(const gnep_compressed *matrix, const double *v, int threads, double *product) {
  gnep_parallel_range(threads, matrix->size, multiply_rows, &(multiplication){matrix, v, product});
}

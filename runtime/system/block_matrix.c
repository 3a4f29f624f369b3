/* The blocks are appended to the entries of the system's sparse matrix, whose auxiliary rows stay as they
 * are. */
#include "runtime/system/block_matrix.h"

#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

gnep_block_matrix gnep_block_matrix_new(gnep_pool *pool, const gnep_system *system) {
  gnep_pool *scratch = gnep_pool_new(pool);
  const int *first = system->game->first_variable.at;
  int of_j = system->inner->entries.row.count;
  int count = of_j;
  for (int p = 0; p < system->game->players; p++)
    count += (first[p + 1] - first[p]) * (first[p + 1] - first[p]);
  int *row = GNEP_NEW(scratch, int, count), *column = GNEP_NEW(scratch, int, count);
  for (int e = 0; e < of_j; e++)
    row[e] = system->inner->entries.row.at[e], column[e] = system->inner->entries.column.at[e];
  for (int p = 0, e = of_j; p < system->game->players; p++)
    for (int i = first[p]; i < first[p + 1]; i++)
      for (int j = first[p]; j < first[p + 1]; j++, e++) {
        row[e] = i;
        column[e] = j;
      }
  gnep_block_matrix matrix = {.system = system,
                              .factors = gnep_sparse_new(pool, system->inner->unknowns, count, row, column),
                              .weight = GNEP_NEW(pool, double, system->size),
                              .entries = GNEP_NEW(pool, double, count),
                              .diagonal = GNEP_NEW(pool, double, system->inner->unknowns),
                              .whole = GNEP_NEW(pool, double, system->inner->unknowns)};
  matrix.blocks = matrix.entries + of_j;
  gnep_fill(matrix.diagonal + system->size, -1, system->inner->unknowns - system->size);
  gnep_pool_free(scratch);
  return matrix;
}

bool gnep_block_matrix_solve(gnep_block_matrix *matrix, double *right_side) {
  const gnep_system *system = matrix->system;
  for (int e = 0; e < system->inner->entries.row.count; e++) {
    int row = system->inner->entries.row.at[e];
    matrix->entries[e] = system->inner->entries.value[e] * (row < system->size ? matrix->weight[row] : 1);
  }
  gnep_copy(matrix->whole, right_side, system->size);
  gnep_fill(matrix->whole + system->size, 0, system->inner->unknowns - system->size);
  if (!gnep_sparse_factor(matrix->factors, matrix->diagonal, matrix->entries) ||
      !gnep_sparse_solve(matrix->factors, GNEP_FULL_ACCURACY, system->values.threads, matrix->whole))
    return false;
  gnep_copy(right_side, matrix->whole, system->size);
  return true;
}

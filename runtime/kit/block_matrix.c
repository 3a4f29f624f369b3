/* The blocks are appended to the entries of the system's sparse matrix, whose auxiliary rows stay as they
 * are. */
#include "runtime/kit/block_matrix.h"

gnep_block_matrix gnep_block_matrix_new(const gnep_penalised *game) {
  gnep_pool *pool = game->run->pool, *scratch = gnep_pool_new(pool);
  const gnep_system *system = game->joint;
  int of_j = system->entries.row.count, count = of_j + game->first_entry[game->game->players];
  int *row = GNEP_NEW(scratch, int, count), *column = GNEP_NEW(scratch, int, count);
  for (int e = 0; e < of_j; e++)
    row[e] = system->entries.row.at[e], column[e] = system->entries.column.at[e];
  for (int p = 0; p < game->game->players; p++) {
    gnep_block block = gnep_block_of(game, p);
    for (int e = 0; e < block.count * block.count; e++) {
      row[of_j + block.entry + e] = block.first + e / block.count;
      column[of_j + block.entry + e] = block.first + e % block.count;
    }
  }
  gnep_block_matrix matrix = {.system = system,
                              .factors = gnep_sparse_new(pool, system->unknowns, count, row, column),
                              .weight = GNEP_NEW(pool, double, system->size),
                              .entries = GNEP_NEW(pool, double, count),
                              .diagonal = GNEP_NEW(pool, double, system->unknowns),
                              .whole = GNEP_NEW(pool, double, system->unknowns)};
  matrix.blocks = matrix.entries + of_j;
  gnep_fill(matrix.diagonal + system->size, -1, system->unknowns - system->size);
  gnep_pool_free(scratch);
  return matrix;
}

bool gnep_block_matrix_solve(gnep_block_matrix *matrix, double *right_side) {
  const gnep_system *system = matrix->system;
  for (int e = 0; e < system->entries.row.count; e++) {
    int row = system->entries.row.at[e];
    matrix->entries[e] = system->entries.value[e] * (row < system->size ? matrix->weight[row] : 1);
  }
  gnep_copy(matrix->whole, right_side, system->size);
  gnep_fill(matrix->whole + system->size, 0, system->unknowns - system->size);
  if (!gnep_sparse_factor(matrix->factors, matrix->diagonal, matrix->entries) ||
      !gnep_sparse_solve(matrix->factors, GNEP_FULL_ACCURACY, system->values.threads, matrix->whole))
    return false;
  gnep_copy(right_side, matrix->whole, system->size);
  return true;
}

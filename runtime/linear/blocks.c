/* Each batch is loaded and eliminated. That leaves how its wanted unknowns respond to the border, and its
 * share of the border's own system. */
#include "runtime/linear/blocks.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/linear/batches.h"
#include "runtime/linear/dense.h"
#include "runtime/linear/matrices.h"

/* The border's system is summed over groups of this many batches, in order, so that threads do not change its
 * rounding. */
enum { GROUP = 64 };
/* An unknown that answers the border more strongly than this, in their units, would lose its digits. */
static const double STRONGEST_RESPONSE = 1e7;

struct gnep_blocks {
  gnep_batches all;
  int wanted, groups;
  double *responses; /* for each wanted unknown: its value is the last, less the others times the border's */
  double *sums;      /* for each group: its share of the border's rows and right side */
};

gnep_blocks *gnep_blocks_new(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column) {
  gnep_batches all = {0};
  if (!gnep_find_batches(pool, size, wanted, count, row, column, &all))
    return NULL;
  gnep_blocks *blocks = GNEP_NEW(pool, gnep_blocks, 1);
  size_t width = (size_t)all.border + 1;
  int groups = (all.batches.count + GROUP - 1) / GROUP;
  size_t entries = width * wanted;
  *blocks = (gnep_blocks){all, wanted, groups, GNEP_NEW(pool, double, entries),
                          GNEP_NEW(pool, double, (width * all.border * groups))};
  return blocks;
}

typedef struct {
  gnep_blocks *blocks;
  const gnep_scaled_matrix *matrix;
  const double *right_side;
  int workers;
  bool failed[GNEP_MOST_THREADS];
  double *solution, border[GNEP_MOST_BORDER];
} elimination;

typedef struct {
  const gnep_block_batch *batch;
  int unknown[GNEP_MOST_BLOCK][GNEP_MATRICES_LANES];  /* the wanted ones */
  double scale[GNEP_MOST_BLOCK][GNEP_MATRICES_LANES]; /* of their rows */
  gnep_matrices cells;
} loaded_batch;

static void load_unknowns(const elimination *job, loaded_batch *loaded) {
  const gnep_block_batch *batch = loaded->batch;
  for (int i = 0; i < batch->wanted; i++) {
    int *unknown = loaded->unknown[i];
    double *diagonal = gnep_matrices_cell(&loaded->cells, i, i);
    double *right = gnep_matrices_cell(&loaded->cells, i, loaded->cells.height);
    gnep_batch_item(&job->blocks->all, batch, i, unknown);
    for (int l = 0; l < batch->lanes; l++) {
      loaded->scale[i][l] = job->matrix->row_scale[unknown[l]];
      diagonal[l] = job->matrix->diagonal[unknown[l]];
      right[l] = job->right_side[unknown[l]];
    }
  }
  for (int i = batch->wanted; i < batch->unknowns; i++)
    gnep_fill(gnep_matrices_cell(&loaded->cells, i, i), -1, batch->lanes);
}

/* The border's rows are not scaled here; that is done once, for their sums. */
static void load_entries(const elimination *job, loaded_batch *loaded) {
  const gnep_batches *all = &job->blocks->all;
  const gnep_block_batch *batch = loaded->batch;
  const double *value = job->matrix->value;
  int entry[GNEP_MATRICES_LANES];
  for (int k = 0; k < batch->entries; k++) {
    gnep_place at = all->places.at[batch->first_place + k];
    double *restrict cell = gnep_matrices_cell(&loaded->cells, at.row, at.column);
    gnep_batch_item(all, batch, batch->unknowns + k, entry);
    if (at.row < batch->wanted)
      for (int l = 0; l < batch->lanes; l++)
        cell[l] += loaded->scale[at.row][l] * value[entry[l]];
    else
      for (int l = 0; l < batch->lanes; l++)
        cell[l] += value[entry[l]];
  }
}

/* False if one is too strong. */
static bool keep_responses(const elimination *job, loaded_batch *loaded) {
  const gnep_blocks *blocks = job->blocks;
  const gnep_block_batch *batch = loaded->batch;
  const double *unit = job->matrix->unit;
  int border = blocks->all.border;
  bool fine = true;
  for (int i = 0; i < batch->wanted; i++)
    for (int j = 0; j <= border; j++) {
      const double *cell = gnep_matrices_cell(&loaded->cells, i, batch->unknowns + j);
      double weight = j < border ? unit[blocks->all.border_unknown[j]] / STRONGEST_RESPONSE : 0;
      for (int l = 0; l < batch->lanes; l++) {
        blocks->responses[(size_t)loaded->unknown[i][l] * (border + 1) + j] = cell[l];
        fine &= fabs(cell[l]) * weight <= unit[loaded->unknown[i][l]];
      }
    }
  return fine;
}

static bool reduce(const elimination *job, loaded_batch *loaded, double *sums) {
  const gnep_block_batch *batch = loaded->batch;
  gnep_matrices *cells = &loaded->cells;
  int k = batch->unknowns;
  int border = job->blocks->all.border;
  gnep_matrices_clear(cells, k + border, k + border + 1, batch->lanes);
  load_unknowns(job, loaded);
  load_entries(job, loaded);
  if (!gnep_matrices_eliminate(cells, k, batch->wanted) || !keep_responses(job, loaded))
    return false;
  for (int i = 0; i < border; i++)
    for (int j = 0; j <= border; j++)
      if (gnep_matrices_has(cells, k + i, k + j))
        sums[i * (border + 1) + j] += gnep_sum(gnep_matrices_cell(cells, k + i, k + j), batch->lanes);
  return true;
}

static void reduce_share(void *context, int worker) {
  elimination *job = context;
  const gnep_blocks *blocks = job->blocks;
  int length = blocks->all.border * (blocks->all.border + 1);
  bool fine = true;
  loaded_batch loaded;
  for (int g = gnep_share(blocks->groups, worker, job->workers);
       g < gnep_share(blocks->groups, worker + 1, job->workers); g++) {
    double sums[GNEP_MOST_BORDER * (GNEP_MOST_BORDER + 1)] = {0};
    for (int b = g * GROUP; b < (g + 1) * GROUP && b < blocks->all.batches.count && fine; b++) {
      loaded.batch = &blocks->all.batches.at[b];
      fine = reduce(job, &loaded, sums);
    }
    gnep_copy(blocks->sums + (size_t)g * length, sums, length);
  }
  job->failed[worker] = !fine;
}

static bool solve_border(elimination *job) {
  const gnep_blocks *blocks = job->blocks;
  const gnep_scaled_matrix *whole = job->matrix;
  int n = blocks->all.border;
  int pivots[GNEP_MOST_BORDER];
  double matrix[GNEP_MOST_BORDER * GNEP_MOST_BORDER];
  for (int i = 0; i < n; i++) {
    int unknown = blocks->all.border_unknown[i];
    bool wanted = unknown < blocks->wanted;
    double scale = wanted ? whole->row_scale[unknown] : 1 / whole->unit[unknown];
    double row[GNEP_MOST_BORDER + 1] = {0};
    for (int g = 0; g < blocks->groups; g++)
      gnep_advance(row, row, scale, blocks->sums + ((size_t)g * n + i) * (n + 1), n + 1);
    row[i] += wanted ? whole->diagonal[unknown] : -scale;
    gnep_copy(matrix + i * n, row, n);
    job->border[i] = row[n] + (wanted ? job->right_side[unknown] : 0);
  }
  if (!gnep_dense_factor(matrix, pivots, n))
    return false;
  gnep_dense_solve(matrix, pivots, n, job->border);
  return gnep_all_finite(job->border, n);
}

static void substitute(void *context, int from, int to) {
  const elimination *job = context;
  int border = job->blocks->all.border;
  for (int i = from; i < to; i++) {
    const double *response = job->blocks->responses + (size_t)i * (border + 1);
    job->solution[i] = response[border] - gnep_dot(response, job->border, border);
  }
}

bool gnep_blocks_solve(gnep_blocks *blocks, const gnep_scaled_matrix *matrix, const double *right_side,
                       int threads, double *solution) {
  const int groups_worth_a_thread = 2;
  elimination job = {.blocks = blocks,
                     .matrix = matrix,
                     .right_side = right_side,
                     .workers = gnep_workers(threads, blocks->groups, groups_worth_a_thread),
                     .solution = solution};
  gnep_parallel(job.workers, reduce_share, &job);
  for (int w = 0; w < job.workers; w++)
    if (job.failed[w])
      return false;
  if (!solve_border(&job))
    return false;
  gnep_parallel_range(threads, blocks->wanted, substitute, &job);
  for (int i = 0; i < blocks->all.border; i++)
    if (blocks->all.border_unknown[i] < blocks->wanted)
      solution[blocks->all.border_unknown[i]] = job.border[i];
  return true;
}

void gnep_blocks_rest(gnep_blocks *blocks) {
  gnep_vacate(blocks->responses, ((size_t)blocks->all.border + 1) * blocks->wanted, sizeof(double));
}

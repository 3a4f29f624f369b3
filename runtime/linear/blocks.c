#include "runtime/linear/blocks.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/linear/dense.h"
#include "runtime/linear/matrices.h"

enum { MOST_BLOCK = 24, MOST_BORDER = 24, WIDTH = MOST_BLOCK + MOST_BORDER + 1, BORDER_DEGREE = 2 * WIDTH };
/* The border's system is summed over groups of blocks, in order, so that threads do not change its rounding.
 */
enum { GROUP = 4096 };

/* An entry's place in its block's matrix: the block's unknowns come first, then the border's. */
typedef struct {
  unsigned char row, column;
} place;

struct gnep_blocks {
  gnep_pool *pool;
  int wanted, count, border, groups;
  int border_unknown[MOST_BORDER];
  int *first_unknown, *unknown;
  int *first_entry, *entry; /* the last "block" has no unknowns, and holds the entries within the border */
  place *places;
  bool *like_last;   /* by block: whether it has the pattern of the one before */
  double *responses; /* for each wanted unknown: its value is the last, less the others times the border's */
  double *sums;      /* for each group: its share of the border's rows and right side */
};

static int root_of(int *parent, int i) {
  while (parent[i] != i)
    i = parent[i] = parent[parent[i]];
  return i;
}

/* Sets block_of: a block's number, or -1 less the place in the border. */
static bool partition(gnep_blocks *blocks, int size, int count, const int *row, const int *column,
                      int *block_of) {
  for (int e = 0; e < count; e++)
    block_of[row[e]]++, block_of[column[e]]++;
  for (int i = 0; i < size; i++) {
    if (block_of[i] > BORDER_DEGREE && blocks->border == MOST_BORDER)
      return false;
    if (block_of[i] > BORDER_DEGREE)
      blocks->border_unknown[blocks->border++] = i;
    block_of[i] = block_of[i] > BORDER_DEGREE ? -blocks->border : i;
  }
  for (int e = 0; e < count; e++)
    if (block_of[row[e]] >= 0 && block_of[column[e]] >= 0) {
      int a = root_of(block_of, row[e]), b = root_of(block_of, column[e]);
      block_of[a > b ? a : b] = a > b ? b : a;
    }
  for (int i = 0; i < size; i++) /* a parent comes before its children, so it has its number already */
    if (block_of[i] >= 0)
      block_of[i] = block_of[i] == i ? blocks->count++ : block_of[block_of[i]];
  return true;
}

static bool list_unknowns(gnep_blocks *blocks, int size, const int *block_of, unsigned char *local) {
  int *first = blocks->first_unknown = GNEP_NEW(blocks->pool, int, blocks->count + 2);
  for (int i = 0; i < size; i++)
    if (block_of[i] >= 0 && (local[i] = (unsigned char)first[block_of[i] + 1]++) == MOST_BLOCK)
      return false;
  for (int b = 0; b <= blocks->count; b++)
    first[b + 1] += first[b];
  blocks->unknown = GNEP_NEW(blocks->pool, int, size);
  for (int i = 0; i < size; i++)
    if (block_of[i] >= 0)
      blocks->unknown[first[block_of[i]] + local[i]] = i;
  return true;
}

static void list_entries(gnep_blocks *blocks, int count, const int *row, const int *column,
                         const int *block_of, const unsigned char *local) {
  int *first = blocks->first_entry = GNEP_NEW(blocks->pool, int, blocks->count + 2);
  blocks->entry = GNEP_NEW(blocks->pool, int, count);
  blocks->places = GNEP_NEW(blocks->pool, place, count);
  for (int pass = 0; pass < 2; pass++) {
    for (int e = count - 1; e >= 0; e--) {
      int r = block_of[row[e]], c = block_of[column[e]], b = r >= 0 ? r : c >= 0 ? c : blocks->count;
      if (pass == 0) {
        first[b]++;
        continue;
      }
      int k = blocks->first_unknown[b + 1] - blocks->first_unknown[b], at = --first[b];
      blocks->entry[at] = e;
      blocks->places[at] = (place){r >= 0 ? local[row[e]] : k - 1 - r, c >= 0 ? local[column[e]] : k - 1 - c};
    }
    for (int b = 0; pass == 0 && b <= blocks->count; b++)
      first[b + 1] += first[b];
  }
}

static int count_wanted(const gnep_blocks *blocks, int b) {
  int at = blocks->first_unknown[b];
  while (at < blocks->first_unknown[b + 1] && blocks->unknown[at] < blocks->wanted)
    at++;
  return at - blocks->first_unknown[b];
}

static void find_likeness(gnep_blocks *blocks) {
  blocks->like_last = GNEP_NEW(blocks->pool, bool, blocks->count + 1);
  for (int b = 1; b < blocks->count; b++) {
    const int *unknown = blocks->first_unknown + b, *entry = blocks->first_entry + b;
    blocks->like_last[b] =
        unknown[1] - unknown[0] == unknown[0] - unknown[-1] && entry[1] - entry[0] == entry[0] - entry[-1] &&
        count_wanted(blocks, b) == count_wanted(blocks, b - 1) &&
        !memcmp(blocks->places + entry[0], blocks->places + entry[-1], (entry[1] - entry[0]) * sizeof(place));
  }
}

gnep_blocks *gnep_blocks_new(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column) {
  gnep_pool *own = gnep_pool_new(pool), *scratch = gnep_pool_new(own);
  gnep_blocks *blocks = GNEP_NEW(own, gnep_blocks, 1);
  int *block_of = GNEP_NEW(scratch, int, size);
  unsigned char *local = GNEP_NEW(scratch, unsigned char, size);
  blocks->pool = own, blocks->wanted = wanted;
  if (!partition(blocks, size, count, row, column, block_of) ||
      !list_unknowns(blocks, size, block_of, local)) {
    gnep_pool_free(own);
    return NULL;
  }
  list_entries(blocks, count, row, column, block_of, local);
  gnep_pool_free(scratch);
  find_likeness(blocks);
  blocks->responses = GNEP_NEW(own, double, (size_t)wanted *(blocks->border + 1));
  blocks->groups = blocks->count / GROUP + 1;
  blocks->sums = GNEP_NEW(own, double, (size_t)blocks->groups * blocks->border * (blocks->border + 1));
  return blocks;
}

typedef struct {
  gnep_blocks *blocks;
  const gnep_scaled_matrix *matrix;
  const double *right_side;
  int workers;
  bool failed[GNEP_MOST_THREADS];
  double *solution, border[MOST_BORDER];
} elimination;

/* The border's rows are not scaled here; that is done once, for their sums. */
static void load(const elimination *job, int b, int k, int real, gnep_matrices *batch) {
  const gnep_blocks *blocks = job->blocks;
  const gnep_scaled_matrix *matrix = job->matrix;
  const int *unknown = blocks->unknown + blocks->first_unknown[b],
            *entry = blocks->entry + blocks->first_entry[b];
  int entries = blocks->first_entry[b + 1] - blocks->first_entry[b], lanes = batch->lanes;
  for (int e = 0; e < entries; e++) {
    place at = blocks->places[blocks->first_entry[b] + e];
    double *cell = gnep_matrices_cell(batch, at.row, at.column);
    for (int l = 0; l < lanes; l++)
      cell[l] += (at.row < k ? matrix->row_scale[unknown[l * k + at.row]] : 1) *
                 matrix->value[entry[l * entries + e]];
  }
  for (int i = 0; i < k; i++) {
    double *diagonal = gnep_matrices_cell(batch, i, i),
           *right = i < real ? gnep_matrices_cell(batch, i, batch->height) : NULL;
    for (int l = 0; l < lanes; l++)
      diagonal[l] += matrix->diagonal[unknown[l * k + i]];
    for (int l = 0; right && l < lanes; l++)
      right[l] = job->right_side[unknown[l * k + i]];
  }
}

/* False if an unknown answers the border so strongly that it would lose its digits. */
static bool keep_responses(const elimination *job, int b, int k, int real, gnep_matrices *batch) {
  const gnep_blocks *blocks = job->blocks;
  const int *unknown = blocks->unknown + blocks->first_unknown[b];
  const double *unit = job->matrix->unit;
  int border = blocks->border;
  bool fine = true;
  for (int i = 0; i < real; i++)
    for (int j = 0; j <= border; j++) {
      const double *cell = gnep_matrices_cell(batch, i, k + j);
      double weight = j < border ? 1e-7 * unit[blocks->border_unknown[j]] : 0;
      for (int l = 0; l < batch->lanes; l++) {
        blocks->responses[(size_t)unknown[l * k + i] * (border + 1) + j] = cell[l];
        fine &= fabs(cell[l]) * weight <= unit[unknown[l * k + i]];
      }
    }
  return fine;
}

/* Reduces block b and those like it that follow, up to `end`. Returns how many; 0 on failure. */
static int reduce_blocks(const elimination *job, int b, int end, gnep_matrices *batch, double *sums) {
  const gnep_blocks *blocks = job->blocks;
  int k = blocks->first_unknown[b + 1] - blocks->first_unknown[b], border = blocks->border, alike = 1;
  while (b + alike < end && alike < GNEP_MATRICES_LANES && blocks->like_last[b + alike])
    alike++;
  int real = count_wanted(blocks, b);
  gnep_matrices_clear(batch, k + border, k + border + 1, alike);
  load(job, b, k, real, batch);
  if (!gnep_matrices_eliminate(batch, k, real) || !keep_responses(job, b, k, real, batch))
    return 0;
  for (int i = 0; i < border; i++)
    for (int j = 0; j <= border; j++)
      if (gnep_matrices_has(batch, k + i, k + j)) {
        const double *cell = gnep_matrices_cell(batch, k + i, k + j);
        double sum = 0;
        for (int l = 0; l < batch->lanes; l++)
          sum += cell[l];
        sums[i * (border + 1) + j] += sum;
      }
  return batch->lanes;
}

static void reduce_share(void *context, int worker) {
  elimination *job = context;
  const gnep_blocks *blocks = job->blocks;
  int length = blocks->border * (blocks->border + 1);
  bool fine = true;
  gnep_matrices batch;
  for (int g = gnep_share(blocks->groups, worker, job->workers);
       g < gnep_share(blocks->groups, worker + 1, job->workers); g++) {
    double sums[MOST_BORDER * (MOST_BORDER + 1)] = {0};
    int end = g + 1 < blocks->groups ? (g + 1) * GROUP : blocks->count + 1;
    for (int b = g * GROUP; b < end && fine;) {
      int done = reduce_blocks(job, b, end, &batch, sums);
      b += done, fine = done > 0;
    }
    gnep_copy(blocks->sums + (size_t)g * length, sums, length);
  }
  job->failed[worker] = !fine;
}

static bool solve_border(elimination *job) {
  const gnep_blocks *blocks = job->blocks;
  int n = blocks->border, pivots[MOST_BORDER];
  double matrix[MOST_BORDER * MOST_BORDER];
  for (int i = 0; i < n; i++) {
    int unknown = blocks->border_unknown[i];
    double row[MOST_BORDER + 1] = {0};
    for (int g = 0; g < blocks->groups; g++)
      gnep_advance(row, row, job->matrix->row_scale[unknown], blocks->sums + ((size_t)g * n + i) * (n + 1),
                   n + 1);
    row[i] += job->matrix->diagonal[unknown];
    gnep_copy(matrix + i * n, row, n);
    job->border[i] = row[n] + (unknown < blocks->wanted ? job->right_side[unknown] : 0);
  }
  if (!gnep_dense_factor(matrix, pivots, n))
    return false;
  gnep_dense_solve(matrix, pivots, n, job->border);
  return gnep_all_finite(job->border, n);
}

static void substitute(void *context, int from, int to) {
  const elimination *job = context;
  int border = job->blocks->border;
  for (int i = from; i < to; i++) {
    const double *response = job->blocks->responses + (size_t)i * (border + 1);
    job->solution[i] = response[border] - gnep_dot(response, job->border, border);
  }
}

bool gnep_blocks_solve(gnep_blocks *blocks, const gnep_scaled_matrix *matrix, const double *right_side,
                       int threads, double *solution) {
  int wanted = blocks->wanted;
  elimination job = {blocks, matrix,   right_side, gnep_workers(threads, blocks->groups, 2),
                     {0},    solution, {0}};
  gnep_parallel(job.workers, reduce_share, &job);
  for (int w = 0; w < job.workers; w++)
    if (job.failed[w])
      return false;
  if (!solve_border(&job))
    return false;
  gnep_parallel_range(threads, wanted, substitute, &job);
  for (int i = 0; i < blocks->border; i++)
    if (blocks->border_unknown[i] < wanted)
      solution[blocks->border_unknown[i]] = job.border[i];
  return true;
}

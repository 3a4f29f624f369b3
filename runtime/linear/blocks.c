#include "runtime/linear/blocks.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/linear/dense.h"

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
  int count, border, groups;
  int border_unknown[MOST_BORDER];
  int *first_unknown, *unknown;
  int *first_entry, *entry; /* the last "block" has no unknowns, and holds the entries within the border */
  place *places;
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

gnep_blocks *gnep_blocks_new(gnep_pool *pool, int size, int count, const int *row, const int *column) {
  gnep_pool *own = gnep_pool_new(pool), *scratch = gnep_pool_new(own);
  gnep_blocks *blocks = GNEP_NEW(own, gnep_blocks, 1);
  int *block_of = GNEP_NEW(scratch, int, size);
  unsigned char *local = GNEP_NEW(scratch, unsigned char, size);
  blocks->pool = own;
  if (!partition(blocks, size, count, row, column, block_of) ||
      !list_unknowns(blocks, size, block_of, local)) {
    gnep_pool_free(own);
    return NULL;
  }
  list_entries(blocks, count, row, column, block_of, local);
  gnep_pool_free(scratch);
  blocks->groups = blocks->count / GROUP + 1;
  blocks->sums = GNEP_NEW(own, double, (size_t)blocks->groups * blocks->border * (blocks->border + 1));
  return blocks;
}

typedef struct {
  gnep_blocks *blocks;
  const gnep_scaled_matrix *matrix;
  const double *right_side;
  int wanted, workers;
  bool failed[GNEP_MOST_THREADS];
  double *solution, border[MOST_BORDER];
} elimination;

/* Gauss-Jordan on the block's k columns, with the pivots chosen among its own rows. Afterwards row i gives
 * unknown i. */
static inline bool eliminate(double **rows, int k, int height, int width) {
  for (int p = 0; p < k; p++) {
    int best = p;
    for (int i = p + 1; i < k; i++)
      best = fabs(rows[i][p]) > fabs(rows[best][p]) ? i : best;
    double *pivot = rows[best], inverse = 1 / pivot[p];
    rows[best] = rows[p], rows[p] = pivot;
    if (!(fabs(inverse) < INFINITY))
      return false;
    for (int j = p + 1; j < width; j++)
      pivot[j] *= inverse;
    for (int i = 0; i < height; i++) {
      double *restrict other = rows[i], factor = other[p];
      if (i != p && factor != 0)
        for (int j = p + 1; j < width; j++)
          other[j] -= factor * pivot[j];
    }
  }
  return true;
}

/* The border's rows are not scaled here; that is done once, for their sums. */
static bool reduce_block(const elimination *job, int b, double *sums) {
  const gnep_blocks *blocks = job->blocks;
  const gnep_scaled_matrix *matrix = job->matrix;
  const int *unknown = blocks->unknown + blocks->first_unknown[b];
  int k = blocks->first_unknown[b + 1] - blocks->first_unknown[b], border = blocks->border;
  int height = k + border, width = height + 1;
  double local[WIDTH * WIDTH], *rows[WIDTH], scale[WIDTH], response = 0;
  memset(local, 0, (size_t)height * width * sizeof *local);
  for (int i = 0; i < border; i++)
    rows[k + i] = local + (k + i) * width, scale[k + i] = 1;
  for (int i = 0; i < k; i++) {
    rows[i] = local + i * width, scale[i] = matrix->row_scale[unknown[i]];
    local[i * width + i] = matrix->diagonal[unknown[i]];
    local[i * width + height] = unknown[i] < job->wanted ? job->right_side[unknown[i]] : 0;
  }
  for (int e = blocks->first_entry[b]; e < blocks->first_entry[b + 1]; e++) {
    place at = blocks->places[e];
    local[at.row * width + at.column] += scale[at.row] * matrix->value[blocks->entry[e]];
  }
  if (!eliminate(rows, k, height, width))
    return false;
  for (int i = 0; i < border; i++)
    for (int j = 0; j <= border; j++)
      sums[i * (border + 1) + j] += rows[k + i][k + j];
  for (int i = 0; i < k && unknown[i] < job->wanted; i++) {
    double *kept = blocks->responses + (size_t)unknown[i] * (border + 1), largest = 0;
    for (int j = 0; j < border; j++)
      largest = gnep_max(largest, fabs(kept[j] = rows[i][k + j]) * matrix->unit[blocks->border_unknown[j]]);
    kept[border] = rows[i][height];
    response = gnep_max(response, largest - 1e7 * matrix->unit[unknown[i]]);
  }
  return response == 0; /* an unknown that answers the border that strongly would lose its digits */
}

static void reduce_share(void *context, int worker) {
  elimination *job = context;
  const gnep_blocks *blocks = job->blocks;
  int length = blocks->border * (blocks->border + 1);
  bool fine = true;
  for (int g = gnep_share(blocks->groups, worker, job->workers);
       g < gnep_share(blocks->groups, worker + 1, job->workers); g++) {
    double sums[MOST_BORDER * (MOST_BORDER + 1)] = {0};
    for (int b = g * GROUP; b <= blocks->count && b - g * GROUP < GROUP && fine; b++)
      fine = reduce_block(job, b, sums);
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
    job->border[i] = row[n] + (unknown < job->wanted ? job->right_side[unknown] : 0);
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
                       int wanted, int threads, double *solution) {
  if (!blocks->responses)
    blocks->responses = GNEP_NEW(blocks->pool, double, (size_t)wanted *(blocks->border + 1));
  elimination job = {blocks, matrix,   right_side, wanted, gnep_workers(threads, blocks->groups, 2),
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

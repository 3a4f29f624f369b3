/* The border is the unknowns with many entries, and the blocks are what stays connected without it. */
#include "runtime/linear/batches.h"

#include "runtime/linear/matrices.h"

/* More entries than a row and a column of the largest block's matrix have. */
enum { BORDER_DEGREE = 2 * (GNEP_MOST_BLOCK + GNEP_MOST_BORDER + 1) };

typedef struct {
  gnep_pool *pool, *scratch;
  gnep_batches *found;
  int size, wanted, count;
  const int *row, *column;
  int blocks;
  int *block_of;        /* by unknown: its block, or -1 less its place in the border */
  unsigned char *local; /* by unknown: its place in its block */
  int *first_unknown, *unknown;
  int *first_entry, *entry;
} analysis;

static int root_of(int *parent, int i) {
  while (parent[i] != i) {
    parent[i] = parent[parent[i]];
    i = parent[i];
  }
  return i;
}

static bool find_border(analysis *a) {
  int *degree = a->block_of;
  gnep_batches *found = a->found;
  for (int e = 0; e < a->count; e++) {
    degree[a->row[e]]++;
    degree[a->column[e]]++;
  }
  for (int i = 0; i < a->size; i++) {
    if (degree[i] <= BORDER_DEGREE) {
      a->block_of[i] = i;
      continue;
    }
    if (found->border == GNEP_MOST_BORDER)
      return false;
    found->border_unknown[found->border++] = i;
    a->block_of[i] = -found->border;
  }
  return true;
}

static void find_blocks(analysis *a) {
  int *parent = a->block_of;
  for (int e = 0; e < a->count; e++)
    if (parent[a->row[e]] >= 0 && parent[a->column[e]] >= 0) {
      int one = root_of(parent, a->row[e]);
      int other = root_of(parent, a->column[e]);
      if (one > other)
        parent[one] = other;
      else
        parent[other] = one;
    }
  for (int i = 0; i < a->size; i++) /* a parent comes before its children, so it has its number already */
    if (parent[i] >= 0)
      a->block_of[i] = parent[i] == i ? a->blocks++ : a->block_of[parent[i]];
}

static bool list_unknowns(analysis *a) {
  int *first = GNEP_NEW(a->scratch, int, a->blocks + 2);
  a->local = GNEP_NEW(a->scratch, unsigned char, a->size);
  for (int i = 0; i < a->size; i++) {
    if (a->block_of[i] < 0)
      continue;
    a->local[i] = (unsigned char)first[a->block_of[i] + 1]++;
    if (a->local[i] == GNEP_MOST_BLOCK)
      return false;
  }
  for (int b = 0; b <= a->blocks; b++)
    first[b + 1] += first[b];
  a->first_unknown = first;
  a->unknown = GNEP_NEW(a->scratch, int, a->size);
  for (int i = 0; i < a->size; i++)
    if (a->block_of[i] >= 0)
      a->unknown[first[a->block_of[i]] + a->local[i]] = i;
  return true;
}

static inline int block_of_entry(const analysis *a, int e) {
  int by_row = a->block_of[a->row[e]];
  int by_column = a->block_of[a->column[e]];
  int block = by_row > by_column ? by_row : by_column;
  return block >= 0 ? block : a->blocks;
}

static void list_entries(analysis *a) {
  int *first = GNEP_NEW(a->scratch, int, a->blocks + 2);
  a->entry = GNEP_NEW(a->scratch, int, a->count);
  for (int e = 0; e < a->count; e++)
    first[block_of_entry(a, e)]++;
  for (int b = 0; b <= a->blocks; b++)
    first[b + 1] += first[b];
  for (int e = a->count - 1; e >= 0; e--)
    a->entry[--first[block_of_entry(a, e)]] = e;
  a->first_entry = first;
}

static inline unsigned char local_of(const analysis *a, int unknowns, int i) {
  return a->block_of[i] >= 0 ? a->local[i] : (unsigned char)(unknowns - 1 - a->block_of[i]);
}

static inline gnep_place place_of(const analysis *a, int unknowns, int e) {
  return (gnep_place){local_of(a, unknowns, a->row[e]), local_of(a, unknowns, a->column[e])};
}

static gnep_block_batch shape_of(const analysis *a, int b) {
  gnep_block_batch batch = {.lanes = 1,
                            .unknowns = a->first_unknown[b + 1] - a->first_unknown[b],
                            .entries = a->first_entry[b + 1] - a->first_entry[b]};
  while (batch.wanted < batch.unknowns && a->unknown[a->first_unknown[b] + batch.wanted] < a->wanted)
    batch.wanted++;
  return batch;
}

static bool fits(const analysis *a, const gnep_block_batch *batch, int b) {
  gnep_block_batch own = shape_of(a, b);
  bool same = own.unknowns == batch->unknowns && own.wanted == batch->wanted && own.entries == batch->entries;
  for (int k = 0; same && k < own.entries; k++) {
    gnep_place at = place_of(a, own.unknowns, a->entry[a->first_entry[b] + k]);
    gnep_place wanted = a->found->places.at[batch->first_place + k];
    same = at.row == wanted.row && at.column == wanted.column;
  }
  return same;
}

/* Of `lanes` lists of one length, one after another. */
static bool is_strided(const int *items, int length, int lanes) {
  bool even = lanes > 2;
  for (int k = 2 * length; k < lanes * length; k++)
    even &= items[k] - items[k - length] == items[k - length] - items[k - 2 * length];
  return even;
}

static void list_items(analysis *a, gnep_block_batch *batch, int first) {
  gnep_ints *items = &a->found->items;
  batch->strided = is_strided(a->unknown + a->first_unknown[first], batch->unknowns, batch->lanes) &&
                   is_strided(a->entry + a->first_entry[first], batch->entries, batch->lanes);
  batch->first_item = items->count;
  for (int b = first; b < first + (batch->strided ? 2 : batch->lanes); b++) {
    for (int k = a->first_unknown[b]; k < a->first_unknown[b + 1]; k++)
      GNEP_PUSH(a->pool, *items, a->unknown[k]);
    for (int k = a->first_entry[b]; k < a->first_entry[b + 1]; k++)
      GNEP_PUSH(a->pool, *items, a->entry[k]);
  }
}

/* Makes a batch of block `first` and those like it that follow. Returns how many. */
static int add_batch(analysis *a, int first) {
  gnep_batches *found = a->found;
  gnep_block_batch batch = shape_of(a, first);
  batch.first_place = found->places.count;
  for (int k = a->first_entry[first]; k < a->first_entry[first + 1]; k++)
    GNEP_PUSH(a->pool, found->places, place_of(a, batch.unknowns, a->entry[k]));
  int height = batch.unknowns + found->border;
  int room = gnep_matrices_room(height, height + 1);
  while (batch.lanes < room && first + batch.lanes < a->blocks && fits(a, &batch, first + batch.lanes))
    batch.lanes++;
  list_items(a, &batch, first);
  GNEP_PUSH(a->pool, found->batches, batch);
  return batch.lanes;
}

static bool analyse(analysis *a) {
  if (!find_border(a))
    return false;
  find_blocks(a);
  if (!list_unknowns(a))
    return false;
  list_entries(a);
  for (int b = 0; b <= a->blocks;)
    b += add_batch(a, b);
  return true;
}

bool gnep_find_batches(gnep_pool *pool, int size, int wanted, int count, const int *row, const int *column,
                       gnep_batches *found) {
  gnep_pool *scratch = gnep_pool_new(pool);
  analysis a = {.pool = pool,
                .scratch = scratch,
                .found = found,
                .size = size,
                .wanted = wanted,
                .count = count,
                .row = row,
                .column = column,
                .block_of = GNEP_NEW(scratch, int, size)};
  bool has_shape = analyse(&a);
  gnep_pool_free(scratch);
  return has_shape;
}

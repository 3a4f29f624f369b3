/* Each row is expanded once, into a list of the remaining unknowns that it depends on. The places that its
 * products go to are recorded, so that new values need no search. */
#include "runtime/linear/condensed.h"

#include "runtime/base/numeric.h"
#include "runtime/linear/compressed.h"

/* A longer definition is substituted only if it is hardly longer than as written, or a running total would
 * cost the square of its length. */
enum { SHORT_DEFINITION = 32 };

struct gnep_substitution {
  int wanted, count, cells;
  const int *column;
  int *entry;       /* the original entries, row after row in the order of expansion */
  int *begin, *end; /* by auxiliary: the cells of its definition; begin is -1 if it remains */
  gnep_ints target; /* the cell of each product */
  double *cell;     /* the auxiliaries' rows, then the wanted rows */
  int auxiliary_cells, kept_cells;
  int *kept; /* the auxiliaries' cells that remain; they are copied to the end of the cells */
};

typedef struct {
  gnep_pool *pool, *scratch;
  struct gnep_substitution *plan;
  const int *first, *by_row; /* the original entries of each row */
  int *after;                /* by unknown: one more than its last cell */
  gnep_ints column;          /* of each cell */
  int listed;
} expansion;

static void add_product(expansion *state, int row_begin, int column) {
  if (state->after[column] <= row_begin) {
    GNEP_PUSH(state->scratch, state->column, column);
    state->after[column] = state->column.count;
  }
  GNEP_PUSH(state->pool, state->plan->target, state->after[column] - 1);
}

static bool is_substituted(const struct gnep_substitution *plan, int unknown) {
  return unknown >= plan->wanted && plan->begin[unknown - plan->wanted] >= 0;
}

static void expand_row(expansion *state, int row) {
  struct gnep_substitution *plan = state->plan;
  int row_begin = state->column.count;
  for (int k = state->first[row]; k < state->first[row + 1]; k++) {
    int column = plan->column[state->by_row[k]];
    plan->entry[state->listed++] = state->by_row[k];
    if (!is_substituted(plan, column)) {
      add_product(state, row_begin, column);
      continue;
    }
    for (int c = plan->begin[column - plan->wanted]; c < plan->end[column - plan->wanted]; c++)
      add_product(state, row_begin, state->column.at[c]);
  }
}

/* Substitution turns inputs + uses entries into inputs * uses. */
static bool is_cheap(double inputs, double written, double uses) {
  if (inputs > SHORT_DEFINITION)
    return uses <= 1 && inputs <= 2 * written;
  return inputs * uses <= 2 * (inputs + uses);
}

/* Expands the auxiliaries in the order of their first use, and numbers those that remain. */
static void expand_auxiliaries(expansion *state, int size, gnep_condensed *condensed, gnep_ints *kept_row) {
  struct gnep_substitution *plan = state->plan;
  int *uses = GNEP_NEW(state->scratch, int, size);
  gnep_ints kept = {0};
  for (int e = 0; e < plan->count; e++)
    uses[plan->column[e]]++;
  for (int e = 0; e < plan->count; e++) {
    int unknown = plan->column[e];
    if (unknown < plan->wanted || uses[unknown] == 0)
      continue;
    int begin = state->column.count;
    expand_row(state, unknown);
    int written = state->first[unknown + 1] - state->first[unknown];
    bool cheap = is_cheap(state->column.count - begin, written, uses[unknown]);
    uses[unknown] = 0;
    plan->begin[unknown - plan->wanted] = cheap ? begin : -1;
    plan->end[unknown - plan->wanted] = state->column.count;
    if (cheap)
      continue;
    for (int c = begin; c < state->column.count; c++) {
      GNEP_PUSH(state->pool, kept, c);
      GNEP_PUSH(state->scratch, *kept_row, condensed->size);
    }
    condensed->original[condensed->size++] = unknown;
  }
  plan->auxiliary_cells = state->column.count;
  plan->kept = kept.at;
  plan->kept_cells = kept.count;
}

static void list_entries(const expansion *state, int size, const int *row_end, const int *kept_row,
                         gnep_condensed *condensed) {
  const struct gnep_substitution *plan = state->plan;
  int *number = GNEP_NEW(state->scratch, int, size);
  for (int i = 0; i < condensed->size; i++)
    number[condensed->original[i]] = i;
  condensed->row = GNEP_NEW(state->pool, int, condensed->count);
  condensed->column = GNEP_NEW(state->pool, int, condensed->count);
  int e = 0;
  for (int i = 0; i < plan->wanted; i++)
    for (; plan->auxiliary_cells + e < row_end[i]; e++) {
      condensed->row[e] = i;
      condensed->column[e] = number[state->column.at[plan->auxiliary_cells + e]];
    }
  for (int k = 0; k < plan->kept_cells; k++) {
    condensed->row[e + k] = kept_row[k];
    condensed->column[e + k] = number[state->column.at[plan->kept[k]]];
  }
}

gnep_condensed gnep_condense(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column) {
  struct gnep_substitution *plan = GNEP_NEW(pool, struct gnep_substitution, 1);
  *plan = (struct gnep_substitution){.wanted = wanted,
                                     .count = count,
                                     .column = column,
                                     .entry = GNEP_NEW(pool, int, count),
                                     .begin = GNEP_NEW(pool, int, size - wanted),
                                     .end = GNEP_NEW(pool, int, size - wanted)};
  gnep_condensed condensed = {.size = wanted, .original = GNEP_NEW(pool, int, size), .substitution = plan};
  for (int i = 0; i < wanted; i++)
    condensed.original[i] = i;

  gnep_pool *scratch = gnep_pool_new(pool);
  int *first;
  const int *by_row = gnep_group_by(scratch, size, count, row, &first);
  expansion state = {pool, scratch, plan, first, by_row, GNEP_NEW(scratch, int, size), {0}, 0};
  gnep_ints kept_row = {0};
  int *row_end = GNEP_NEW(scratch, int, wanted);
  GNEP_RESERVE(scratch, state.column, count);
  GNEP_RESERVE(scratch, kept_row, 1);
  GNEP_RESERVE(pool, plan->target, count);
  expand_auxiliaries(&state, size, &condensed, &kept_row);
  for (int i = 0; i < wanted; i++) {
    expand_row(&state, i);
    row_end[i] = state.column.count;
  }
  plan->count = state.listed; /* an auxiliary that nothing uses is left out */
  plan->cells = state.column.count;
  condensed.count = plan->cells - plan->auxiliary_cells + plan->kept_cells;
  list_entries(&state, size, row_end, kept_row.at, &condensed);
  gnep_pool_free(scratch);
  plan->cell = GNEP_NEW(pool, double, (size_t)plan->cells + plan->kept_cells);
  condensed.value = plan->cell + plan->auxiliary_cells;
  return condensed;
}

void gnep_condensed_fill(gnep_condensed *condensed, const double *value) {
  const struct gnep_substitution *plan = condensed->substitution;
  const int *target = plan->target.at;
  double *cell = plan->cell;
  gnep_fill(cell, 0, plan->cells);
  for (int k = 0; k < plan->count; k++) {
    int e = plan->entry[k];
    int column = plan->column[e];
    if (!is_substituted(plan, column)) {
      cell[*target++] += value[e];
      continue;
    }
    for (int c = plan->begin[column - plan->wanted]; c < plan->end[column - plan->wanted]; c++)
      cell[*target++] += value[e] * cell[c];
  }
  for (int k = 0; k < plan->kept_cells; k++)
    cell[plan->cells + k] = cell[plan->kept[k]];
}

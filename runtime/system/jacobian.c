/* The sparse matrix that stands for J: where its entries are, their values, and products with it. */
#include "runtime/system/internals.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

static inline void add_entry(gnep_system *system, int row, int column, int derivative, int factor) {
  gnep_entries *entries = &system->inner->entries;
  if (factor >= 0)
    GNEP_PUSH(system->pool, entries->weighted, (gnep_weighted_entry){entries->row.count, factor});
  GNEP_PUSH(system->pool, entries->row, row);
  GNEP_PUSH(system->pool, entries->column, column);
  GNEP_PUSH(system->pool, entries->derivative, factor == GNEP_WEIGHT_MINUS_ONE ? ~derivative : derivative);
}

/* Visits the second derivatives of each edge's term that involve the edge's leaf. Without `varies` it only
 * marks the other leaves as needed; with it, it adds the entries, leaving out weights that are constant. */
static void differentiate_edges(gnep_system *system, const int *term_of, bool *needed, bool *varies) {
  const gnep_game *game = system->game;
  for (int e = 0; e < system->inner->edges.count; e++) {
    gnep_edge edge = system->inner->edges.at[e];
    gnep_term term = gnep_game_term(game, term_of[edge.slot]);
    int before = system->inner->entries.row.count, leaf = edge.slot - term.slot;
    if (varies && edge.source >= 0 && (edge.source < system->size || varies[edge.source]))
      add_entry(system, edge.target, edge.source, edge.slot, GNEP_WEIGHT_ONE);
    for (int h = 0; h < term.pattern->curvatures; h++) {
      gnep_curvature pair = term.pattern->curvature[h];
      if (pair.first != leaf && pair.second != leaf)
        continue;
      int other = term.leaf[pair.first + pair.second - leaf];
      needed[other] = true;
      if (varies && system->inner->unknown_of[other] >= 0)
        add_entry(system, edge.target, system->inner->unknown_of[other], game->slots + term.curvature + h,
                  edge.source);
    }
    if (varies)
      varies[edge.target] |= system->inner->entries.row.count > before;
  }
}

/* Only the intermediates that F depends on nonlinearly, or that a constraint or a condition depends on,
 * become unknowns. A row that is one entry of F is differentiated straight into that entry's row. */
static void number_intermediates(gnep_system *system, bool *needed) {
  const gnep_game *game = system->game;
  for (int k = 0; k < game->constraints.count; k++)
    needed[game->constraints.at[k].row] = true;
  for (int c = 0; c < game->conditions.count; c++)
    needed[game->conditions.at[c].row] = true;
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; needed[term.row] && k < term.pattern->leaves; k++)
      needed[term.leaf[k]] = true;
  }
  system->inner->unknowns = system->inner->first_intermediate;
  system->inner->unknown_of = GNEP_NEW(system->pool, int, gnep_game_nodes(game));
  for (int j = 0; j < game->variables; j++)
    system->inner->unknown_of[j] = j;
  for (int row = game->variables; row < gnep_game_nodes(game); row++) {
    bool is_unknown = needed[row] && game->level.at[row] > 0 && gnep_system_paired_with(system, row) < 0;
    system->inner->unknown_of[row] = is_unknown ? system->inner->unknowns++ : -1;
  }
}

static void differentiate_rows(gnep_system *system, const bool *needed) {
  const gnep_game *game = system->game;
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    if (!needed[term.row])
      continue;
    int own = system->inner->unknown_of[term.row],
        row = own >= 0 ? own : gnep_system_paired_with(system, term.row);
    bool is_slack = own < 0 && row >= system->variables;
    for (int k = 0; k < term.pattern->leaves; k++)
      if (system->inner->unknown_of[term.leaf[k]] >= 0)
        add_entry(system, row, system->inner->unknown_of[term.leaf[k]], term.slot + k,
                  is_slack ? GNEP_WEIGHT_MINUS_ONE : GNEP_WEIGHT_ONE);
  }
  for (int m = 0; m < system->multipliers; m++) {
    int body = system->inner->unknown_of[game->constraints.at[system->constraint_of[m]].row];
    if (body >= 0)
      add_entry(system, system->variables + m, body, game->slots + game->curvatures, GNEP_WEIGHT_MINUS_ONE);
  }
}

void gnep_system_find_entries(gnep_system *system) {
  const gnep_game *game = system->game;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  bool *needed = GNEP_NEW(scratch, bool, gnep_game_nodes(game));
  int *term_of = GNEP_NEW(scratch, int, game->slots);
  for (int t = 0, slot = 0; t < game->terms; t++)
    for (int k = 0; k < game->tables.at[game->table_of[t]].pattern->leaves; k++)
      term_of[slot++] = t;
  int expected = game->slots + game->curvatures; /* which spares most games the copies of growing */
  GNEP_RESERVE(system->pool, system->inner->entries.row, expected);
  GNEP_RESERVE(system->pool, system->inner->entries.column, expected);
  GNEP_RESERVE(system->pool, system->inner->entries.derivative, expected);
  differentiate_edges(system, term_of, needed, NULL);
  number_intermediates(system, needed);
  differentiate_rows(system, needed);
  differentiate_edges(system, term_of, needed, GNEP_NEW(scratch, bool, system->inner->first_intermediate));
  system->inner->entries.value = GNEP_NEW(system->pool, double, system->inner->entries.row.count);
  gnep_pool_free(scratch);
}

int gnep_system_entry_count(const gnep_system *system) {
  return system->inner->entries.row.count;
}

static inline double finite_or_zero(double value) {
  return isfinite(value) ? value : 0;
}

static void assemble_range(void *context, int from, int to) {
  const gnep_system *system = context;
  const int *derivative = system->inner->entries.derivative.at;
  const double *gradient = system->values.gradient;
  double *values = system->inner->entries.value;
  for (int e = from; e < to; e++)
    values[e] = finite_or_zero(derivative[e] >= 0 ? gradient[derivative[e]] : -gradient[~derivative[e]]);
}

static void weigh_range(void *context, int from, int to) {
  const gnep_system *system = context;
  double *values = system->inner->entries.value;
  for (int k = from; k < to; k++) {
    gnep_weighted_entry weighted = system->inner->entries.weighted.at[k];
    values[weighted.entry] = finite_or_zero(values[weighted.entry] * system->inner->weight[weighted.factor]);
  }
}

void gnep_system_assemble(gnep_system *system) {
  gnep_entries *entries = &system->inner->entries;
  if (system->linearized)
    return;
  if (entries->value == entries->factored) {
    double *spare = entries->spare ? entries->spare : GNEP_NEW(system->pool, double, entries->row.count);
    entries->spare = entries->value;
    entries->value = spare;
  }
  gnep_values_curve(&system->values, system->game);
  gnep_parallel_range(system->values.threads, entries->row.count, assemble_range, system);
  gnep_parallel_range(system->values.threads, entries->weighted.count, weigh_range, system);
  system->linearized = true;
}

/* One sweep through the entries, forward for J v and backward for J' v. `from` and `to` are their columns and
 * rows, or the reverse. */
static void sweep(gnep_system *system, const int *from, const int *to, bool backward, const double *v,
                  double *product) {
  int size = system->size, count = system->inner->entries.row.count;
  double *known = system->inner->sweep;
  gnep_copy(known, v, size);
  gnep_fill(known + size, 0, system->inner->unknowns - size);
  for (int i = 0; i < size; i++)
    product[i] = system->proximal ? system->proximal[i] * known[i] : 0;
  for (int k = 0; k < count; k++) {
    int e = backward ? count - 1 - k : k;
    (to[e] < size ? product : known)[to[e]] += system->inner->entries.value[e] * known[from[e]];
  }
}

void gnep_system_multiply(gnep_system *system, const double *v, double *product) {
  sweep(system, system->inner->entries.column.at, system->inner->entries.row.at, false, v, product);
}

void gnep_system_multiply_transposed(gnep_system *system, const double *v, double *product) {
  sweep(system, system->inner->entries.row.at, system->inner->entries.column.at, true, v, product);
}

/* The forward sweep on `width` unit vectors at once, starting at column `first`. */
static void dense_panel(const gnep_system *system, int first, int width, double *auxiliary,
                        double *jacobian) {
  const gnep_entries *entries = &system->inner->entries;
  size_t size = system->size;
  for (int e = 0; e < entries->row.count; e++) {
    size_t row = entries->row.at[e];
    int column = entries->column.at[e];
    double *target = row < size ? jacobian + row * size + first : auxiliary + (row - size) * width;
    if (column >= system->size)
      gnep_advance(target, target, entries->value[e], auxiliary + (column - size) * width, width);
    else if (column >= first && column < first + width)
      target[column - first] += entries->value[e];
  }
}

void gnep_system_dense(gnep_system *system, double *jacobian) {
  enum { MOST_SCRATCH = 1 << 22 };
  size_t size = system->size, auxiliaries = system->inner->unknowns - size;
  int panel = (int)gnep_clip(MOST_SCRATCH / (auxiliaries + 1.0), 1, size);
  memset(jacobian, 0, size * size * sizeof *jacobian);
  for (int first = 0; first < system->size; first += panel) {
    int width = system->size - first < panel ? system->size - first : panel;
    gnep_pool *scratch = gnep_pool_new(system->pool);
    size_t room = auxiliaries * width;
    dense_panel(system, first, width, GNEP_NEW(scratch, double, room), jacobian);
    gnep_pool_free(scratch);
  }
  for (size_t i = 0; system->proximal && i < size; i++)
    jacobian[i * size + i] += system->proximal[i];
}

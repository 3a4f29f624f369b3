/* The solver's scaling, which makes its residual independent of units. No verdict depends on it.
 *
 * F_i is compared with its magnitude: the absolute values of its terms, plus |J| |z|. An unknown's unit is
 * the least change in it that would double the magnitude of some equation. Both follow any change of units
 * exactly.
 *
 * That fails for an equation whose terms all vanish at the solution, such as x - y = 0 at the origin or the
 * balance of an unused node: rounding errors would be compared with themselves. Such an equation has no terms
 * at z = 0, so it is recognised in advance. The others are "anchored" and give their unknowns units; an
 * equation with no anchor is measured by |J| times those units, and then passes units on. What is never
 * reached gets the size of its bounds or start, or else 1. */
#include "runtime/system/internals.h"

#include "runtime/base/numeric.h"

/* Magnitudes add up through this many intermediates in a row. Through a long recursion they could grow
 * without bound although the values do not, so from one deeper intermediate to the next they are passed on
 * but never enlarged. */
enum { DEEPEST = 8, MOST_ROUNDS = 4 };

/* A variable is in use if it makes up more than this share of some equation. */
static const double IN_USE = 1e-6;

struct gnep_scaling {
  bool *anchored;   /* by equation of F */
  bool *passes;     /* by equation of F: whether it gives units in this round */
  bool *deep;       /* by unknown */
  double *terms;    /* by unknown: the absolute sum of its equation's terms; unused if all are anchored */
  int *equation_of; /* by row of the game: where its terms count, or -1 */
  bool all_anchored, any_deep;
};

typedef struct {
  const gnep_system *system;
  double *terms;
} term_sums;

static void sum_slopes(void *context, gnep_edge_cut from, gnep_edge_cut to) {
  const term_sums *sums = context;
  const gnep_edge *edges = sums->system->inner->edges.at;
  const double *weight = sums->system->inner->weight;
  const double *gradient = sums->system->values.gradient;
  gnep_fill(sums->terms + from.weight, 0, to.weight - from.weight);
  for (int e = from.edge; e < to.edge; e++)
    if (weight[edges[e].source] != 0)
      sums->terms[edges[e].target] += fabs(weight[edges[e].source] * gradient[edges[e].slot]);
}

static void sum_terms(const gnep_system *system, double *terms) {
  const gnep_game *game = system->game;
  const int *equation_of = system->inner->scaling->equation_of - game->variables;
  int first_intermediate = system->inner->first_intermediate;
  gnep_fill(terms, 0, system->size);
  gnep_fill(terms + first_intermediate, 0, system->inner->unknowns - first_intermediate);
  gnep_visit_edges(system, sum_slopes, &(term_sums){system, terms});
  for (int row = game->variables; row < gnep_game_nodes(game); row++)
    if (equation_of[row] >= 0)
      terms[equation_of[row]] += fabs(*gnep_game_offset(game, row));
  for (const gnep_terms *table = game->tables.at; table < GNEP_PAST(game->tables); table++)
    for (int i = 0; i < table->row.count; i++)
      if (equation_of[table->row.at[i]] >= 0)
        terms[equation_of[table->row.at[i]]] += fabs(system->values.term[table->first_term + i]);
  for (int m = 0; m < system->multipliers; m++)
    terms[system->variables + m] = terms[equation_of[game->constraints.at[system->constraint_of[m]].row]];
}

static struct gnep_scaling *new_scaling(const gnep_system *system) {
  const gnep_game *game = system->game;
  gnep_pool *pool = system->pool;
  struct gnep_scaling *scaling = GNEP_NEW(pool, struct gnep_scaling, 1);
  *scaling = (struct gnep_scaling){
      .anchored = GNEP_NEW(pool, bool, system->size),
      .passes = GNEP_NEW(pool, bool, system->size),
      .deep = GNEP_NEW(pool, bool, system->inner->unknowns),
      .terms = GNEP_NEW(pool, double, system->inner->unknowns),
      .equation_of = GNEP_COPY(pool, system->inner->unknown_of + game->variables, game->offset.count)};
  for (int k = 0; k < game->constraints.count; k++) {
    int *equation = &scaling->equation_of[game->constraints.at[k].row - game->variables];
    *equation = *equation >= 0 ? *equation : system->variables + system->first_multiplier[k];
  }
  for (int c = 0; c < game->conditions.count; c++)
    scaling->equation_of[game->conditions.at[c].row - game->variables] = game->conditions.at[c].variable;
  gnep_pool *scratch = gnep_pool_new(pool);
  unsigned char *depth = GNEP_NEW(scratch, unsigned char, system->inner->unknowns);
  for (int e = 0; e < system->inner->entries.row.count; e++) {
    int row = system->inner->entries.row.at[e];
    int below = depth[system->inner->entries.column.at[e]];
    if (row < system->size || below < depth[row])
      continue;
    depth[row] = below < DEEPEST ? below + 1 : DEEPEST;
    scaling->deep[row] |= below == DEEPEST;
    scaling->any_deep |= below == DEEPEST;
  }
  gnep_pool_free(scratch);
  return scaling;
}

void gnep_system_find_anchors(gnep_system *system) {
  if (!system->inner->scaling)
    system->inner->scaling = new_scaling(system);
  struct gnep_scaling *scaling = system->inner->scaling;
  double *origin = system->inner->sweep;
  for (int i = 0; i < system->size; i++)
    origin[i] = system->lower[i] == system->upper[i] ? system->lower[i] : 0;
  gnep_system_sweep_roughly(system, origin);
  system->inner->has_anchors = true;
  double *terms = system->inner->sweep;
  sum_terms(system, terms);
  scaling->all_anchored = true;
  for (int i = 0; i < system->size; i++) {
    scaling->anchored[i] = terms[i] != 0;
    scaling->all_anchored &= scaling->anchored[i];
  }
}

/* Adds |J| |sizes| to `magnitude`, with `sizes` for z; the auxiliary unknowns' magnitudes are their sizes. */
static void spread_forward(gnep_system *system, const double *sizes, double *magnitude) {
  const gnep_entries *entries = &system->inner->entries;
  const struct gnep_scaling *scaling = system->inner->scaling;
  int size = system->size;
  for (int e = 0; e < entries->row.count; e++) {
    int row = entries->row.at[e];
    int column = entries->column.at[e];
    if (scaling->any_deep && scaling->deep[column] && scaling->deep[row])
      magnitude[row] = gnep_max(magnitude[row], gnep_min(fabs(entries->value[e]), 1) * magnitude[column]);
    else
      magnitude[row] += fabs(entries->value[e] * (column < size ? sizes : magnitude)[column]);
  }
}

/* Leaves in `effect`, for each unknown, the largest share of a passing equation's magnitude that it changes
 * per unit. `inverse` is scratch, as long as z. */
static void spread_backward(gnep_system *system, double *inverse, double *effect) {
  const gnep_entries *entries = &system->inner->entries;
  const struct gnep_scaling *scaling = system->inner->scaling;
  int size = system->size;
  for (int i = 0; i < size; i++)
    inverse[i] = scaling->passes[i] && system->magnitude[i] > 0 ? 1 / system->magnitude[i] : 0;
  gnep_fill(effect, 0, system->inner->unknowns);
  for (int e = entries->row.count - 1; e >= 0; e--) {
    int row = entries->row.at[e], column = entries->column.at[e];
    double share = row < size ? inverse[row] : effect[row];
    if (scaling->any_deep && scaling->deep[row])
      share = gnep_min(share, 1 / system->unit[row]);
    effect[column] = gnep_max(fabs(entries->value[e]) * share, effect[column]);
  }
}

static double box_size(const gnep_system *system, int i) {
  return gnep_max(fabs(system->lower[i]), fabs(system->upper[i]));
}

/* Gives units to the unknowns that have none and that `effect` reaches. Returns how many are still without.
 * A nearly linear variable would get a vast unit, so none may exceed its box, or the largest variable in use.
 */
static int give_units(gnep_system *system, const double *effect, double *largest) {
  int without = 0;
  for (int j = 0; j < system->variables; j++)
    if (system->unit[j] == 0 && fabs(system->z[j]) * effect[j] > IN_USE)
      *largest = gnep_max(*largest, fabs(system->z[j]));
  for (int i = 0; i < system->size; i++) {
    if (system->unit[i] == 0 && effect[i] > 0 && effect[i] < INFINITY) {
      bool capped = *largest > 0 && i < system->variables;
      double most = gnep_min(box_size(system, i), capped ? *largest : GNEP_VAST);
      system->unit[i] = gnep_max(fabs(system->z[i]), gnep_min(1 / effect[i], most));
    }
    without += system->unit[i] == 0 && box_size(system, i) > 0;
  }
  return without;
}

/* A bound may be a mere big number, so it gives no unit beyond what the other variables have. */
static void give_default_units(gnep_system *system, double largest) {
  double most = 0;
  for (int j = 0; j < system->variables; j++)
    most = gnep_max(most, gnep_max(system->unit[j], fabs(system->z[j])));
  for (int i = 0; i < system->size; i++) {
    if (system->unit[i] > 0)
      continue;
    double declared = isfinite(system->lower[i]) ? fabs(system->lower[i]) : 0;
    declared = gnep_max(declared, isfinite(system->upper[i]) ? fabs(system->upper[i]) : 0);
    declared = most > 0 ? gnep_min(declared, most) : declared;
    declared = gnep_max(declared, i < system->variables ? fabs(system->game->start.at[i]) : 0);
    if (declared == 0 && box_size(system, i) > 0)
      declared = i < system->variables && largest > 0 ? gnep_min(largest, 1) : 1;
    system->unit[i] = gnep_max(fabs(system->z[i]), declared);
  }
}

/* Measures the equations that have no anchor by the units known so far. */
static void measure_unanchored(gnep_system *system) {
  struct gnep_scaling *scaling = system->inner->scaling;
  gnep_copy(system->inner->sweep, scaling->terms, system->inner->unknowns);
  spread_forward(system, system->unit, system->inner->sweep);
  for (int i = 0; i < system->size; i++)
    if (!scaling->anchored[i] || system->magnitude[i] == 0) {
      system->magnitude[i] = isfinite(system->inner->sweep[i]) ? system->inner->sweep[i] : scaling->terms[i];
      scaling->passes[i] |= system->inner->sweep[i] > 2 * scaling->terms[i];
    }
}

/* Sets `magnitude` for F, and leaves those of the auxiliaries as their units. */
static void find_magnitudes(gnep_system *system) {
  struct gnep_scaling *scaling = system->inner->scaling;
  double *all = system->unit;
  sum_terms(system, all);
  for (int i = 0; i < system->inner->unknowns; i++)
    all[i] = isfinite(all[i]) ? all[i] : 0;
  for (int i = 0; system->proximal && i < system->size; i++)
    all[i] += system->proximal[i] * (fabs(system->z[i]) + fabs(system->centre[i]));
  if (!scaling->all_anchored)
    gnep_copy(scaling->terms, all, system->inner->unknowns);
  gnep_copy(system->norm, all, system->size);
  spread_forward(system, system->z, all);
  for (int i = 0; i < system->size; i++)
    system->magnitude[i] = isfinite(all[i]) ? all[i] : system->norm[i];
}

static double positive_or_one(double size) {
  return size > GNEP_TINY && size < INFINITY ? size : 1;
}

void gnep_system_rescale(gnep_system *system) {
  if (system->rescaled)
    return;
  struct gnep_scaling *scaling = system->inner->scaling;
  gnep_system_assemble(system);
  find_magnitudes(system);
  memcpy(scaling->passes, scaling->anchored, (size_t)system->size * sizeof *scaling->passes);

  double largest = 0;
  gnep_fill(system->unit, 0, system->size);
  for (int round = 0, before = -1; round < MOST_ROUNDS; round++) {
    spread_backward(system, system->norm, system->inner->sweep);
    int without = give_units(system, system->inner->sweep, &largest);
    if (without == 0 || without == before || scaling->all_anchored)
      break;
    before = without;
    measure_unanchored(system);
  }
  give_default_units(system, largest);
  if (!scaling->all_anchored)
    measure_unanchored(system);

  for (int i = 0; i < system->size; i++)
    system->norm[i] = positive_or_one(system->magnitude[i]);
  for (int i = 0; i < system->inner->unknowns; i++)
    system->unit[i] = positive_or_one(system->unit[i]);
  system->rescaled = true;
}

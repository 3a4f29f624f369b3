/* Which of a result's numbers are only rounding noise, so that text and plots may show them as 0.
 *
 * No size says so, since a model's units may make 1e-20 a true answer. An unknown is noise if it is
 * negligible beside its unit. A row is noise if the doubt about its terms is as large as their sum. Doubt is
 * passed on through rows but never enlarged, since over a long recursion it could grow although the error
 * does not. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"

/* A solution is accurate to some multiple of its residual, but never beyond a few roundings. The last keeps a
 * loose tolerance from hiding digits that text shows. */
static const double RESIDUALS = 10, LEAST_DOUBT = 2e-15, MOST_DOUBT = 1e-10;
/* Where a slope is infinite at a bound of 0, the solver rests a variable within this of it. */
static const double HAIR = 1e-50;
/* A term vanishes with a leaf if it is a power of it, as low as the reciprocal of this. */
static const double LOWEST_POWER = 1e3;

static void mark(gnep_result *result, gnep_kind kind, int index) {
  if (result->values[kind][index] == 0)
    return;
  if (!result->is_noise[kind])
    result->is_noise[kind] = GNEP_NEW(result->pool, bool, gnep_instance_count(result->instance, kind));
  result->is_noise[kind][index] = true;
}

static bool is_negligible(const gnep_system *system, int i, double share) {
  double size = fabs(system->z[i]);
  if (size <= HAIR && (system->lower[i] == 0 || system->upper[i] == 0))
    return true;
  bool may_be_zero = system->lower[i] <= 0 && system->upper[i] >= 0;
  return may_be_zero && system->rescaled && size <= share * system->unit[i];
}

/* By node. The first is the whole, which includes the second: the most that any one leaf brings along. */
typedef struct {
  double *whole, *carried;
} doubts;

static void add_term(const gnep_system *system, int t, doubts doubt, double share) {
  const gnep_values *values = &system->values;
  gnep_term term = gnep_game_term(system->game, t);
  double size = fabs(values->term[t]), total = LEAST_DOUBT * size, carried = doubt.carried[term.row];
  for (int k = 0; k < term.pattern->leaves; k++) {
    double leaf = values->node[term.leaf[k]], slope = values->gradient[term.slot + k];
    double change = slope * leaf;
    if (!isfinite(change))
      continue;
    double own = doubt.whole[term.leaf[k]];
    carried = gnep_max(carried, gnep_min(1, fabs(slope)) * own);
    if (fabs(leaf) > own)
      total += share * fabs(change);
    else if ((change > 0) == (values->term[t] > 0))
      total += gnep_min(2 * size, LOWEST_POWER * fabs(change));
  }
  doubt.whole[term.row] += total + carried - doubt.carried[term.row];
  doubt.carried[term.row] = carried;
}

static void mark_row(gnep_result *result, gnep_kind kind, int index, const double *doubt, int node) {
  if (fabs(result->values[kind][index]) <= doubt[node] && isfinite(doubt[node]))
    mark(result, kind, index);
}

static void mark_rows(gnep_result *result, const double *doubt) {
  const gnep_instance *instance = result->instance;
  const gnep_game *game = instance->game;
  for (int p = 0; p < instance->players; p++)
    mark_row(result, GNEP_PLAYERS, p, doubt, game->objective.at[p]);
  for (int k = 0; k < game->constraints.count; k++)
    mark_row(result, GNEP_CONSTRAINTS, k, doubt, game->constraints.at[k].row);
  for (int c = 0; c < game->conditions.count; c++)
    mark_row(result, GNEP_CONSTRAINTS, game->constraints.count + c, doubt, game->conditions.at[c].row);
  for (int r = 0; r < instance->reports.count; r++)
    if (gnep_is(GNEP_BOX_NODE, instance->reports.at[r]))
      mark_row(result, GNEP_REPORTS, r, doubt, gnep_unbox(instance->reports.at[r]));
}

void gnep_find_noise(gnep_result *result, const gnep_system *system, double residual) {
  if (!system->defined)
    return;
  const gnep_game *game = system->game;
  bool holds = result->status <= GNEP_LOCAL_EQUILIBRIUM || result->status == GNEP_UNPROVED;
  double share = holds ? gnep_clip(RESIDUALS * residual, LEAST_DOUBT, MOST_DOUBT) : LEAST_DOUBT;
  gnep_pool *scratch = gnep_pool_new(result->pool);
  double *doubt = GNEP_NEW(scratch, double, gnep_game_nodes(game));
  for (int j = 0; j < system->variables; j++) {
    if (is_negligible(system, j, share)) {
      mark(result, GNEP_VARIABLES, j);
      doubt[j] = fabs(system->z[j]);
    }
    for (gnep_kind side = GNEP_LOWER_BOUNDS; side <= GNEP_UPPER_BOUNDS && system->rescaled; side++)
      if (result->values[side][j] <= share * system->magnitude[j])
        mark(result, side, j);
  }
  for (int i = system->variables; i < system->size; i++)
    if (is_negligible(system, i, share))
      mark(result, GNEP_MULTIPLIERS, i - system->variables);
  doubts all = {doubt, GNEP_NEW(scratch, double, gnep_game_nodes(game))};
  GNEP_EACH_TERM(game, t) {
    add_term(system, t, all, share);
  }
  mark_rows(result, doubt);
  gnep_pool_free(scratch);
}

/* Least squares on logarithms, after Curtis and Reid. Each entry of the sparse matrix is a clue that
 *
 *     log norm[row] = log unit[column] + log |entry * the row's count of entries|,
 *
 * and the values of F, the start and the bounds tie some norms and units to the ground, whose logarithm is 0.
 * Estimates spread outward from the ground, and a few sweeps average them. A term far smaller than its row
 * says little, be it rounding, a slope that starts at 0 or a bound that stands for none, so its clue loses
 * weight. */
#include "runtime/system/equilibrate.h"

#include "runtime/base/numeric.h"
#include "runtime/linear/compressed.h"
#include "runtime/system/internals.h"

enum { SWEEPS = 5 }; /* further ones change no count of iterations on the public networks */
/* A clue counts half if its term is this far below its row, as a natural logarithm. */
static const double FAINT = 2;

/* The nodes are the unknowns' units, then the norms of F, then the ground. An auxiliary's norm is its unit.
 * Clue c says that log end[2 c] - log end[2 c + 1] is gap[c]. */
typedef struct {
  gnep_pool *pool;
  int ground;
  gnep_ints end;
  gnep_doubles gap;
} clues;

static void add_clue(clues *all, int larger, int smaller, double ratio) {
  if (!isnormal(ratio))
    return;
  GNEP_PUSH(all->pool, all->end, larger);
  GNEP_PUSH(all->pool, all->end, smaller);
  GNEP_PUSH(all->pool, all->gap, log(fabs(ratio)));
}

/* Leaves |F| + |J| |sizes| in `norm`, and the auxiliaries' sizes after those of z. Along a recursion a sum of
 * absolute values could grow without bound, so an auxiliary takes only the largest of those before it. */
static void spread(gnep_system *system, double *sizes, double *norm) {
  const gnep_entries *entries = &system->inner->entries;
  int size = system->size;
  double *inherited = system->inner->sweep;
  gnep_fill(sizes + size, 0, system->inner->unknowns - size);
  gnep_fill(inherited, 0, system->inner->unknowns);
  for (int i = 0; i < size; i++)
    norm[i] = fabs(system->F[i]);
  for (int e = 0; e < entries->row.count; e++) {
    int row = entries->row.at[e];
    int column = entries->column.at[e];
    double term = fabs(entries->value[e]) * (fabs(sizes[column]) + inherited[column]);
    if (row < size)
      norm[row] += term;
    else if (column < size)
      sizes[row] += term;
    else
      inherited[row] = gnep_max(inherited[row], term);
  }
  gnep_advance(sizes + size, sizes + size, 1, inherited + size, system->inner->unknowns - size);
}

static clues gather_clues(gnep_pool *pool, gnep_system *system) {
  const gnep_entries *entries = &system->inner->entries;
  int size = system->size;
  clues all = {.pool = pool, .ground = system->inner->unknowns + size};
  GNEP_RESERVE(pool, all.end, 2 * ((size_t)entries->row.count + size));
  GNEP_RESERVE(pool, all.gap, (size_t)entries->row.count + size);
  int *count = GNEP_NEW(pool, int, system->inner->unknowns);
  for (int e = 0; e < entries->row.count; e++)
    count[entries->row.at[e]] += entries->value[e] != 0;
  for (int e = 0; e < entries->row.count; e++) {
    int row = entries->row.at[e];
    add_clue(&all, row < size ? system->inner->unknowns + row : row, entries->column.at[e],
             entries->value[e] * count[row]);
  }
  double *sizes = GNEP_NEW(pool, double, system->inner->unknowns);
  double *norm = GNEP_NEW(pool, double, size);
  gnep_copy(sizes, system->z, size);
  spread(system, sizes, norm);
  for (int i = 0; i < size; i++) {
    add_clue(&all, system->inner->unknowns + i, all.ground, norm[i]);
    add_clue(&all, i, all.ground, system->z[i]);
    add_clue(&all, all.ground, i, 1 / (system->upper[i] - system->lower[i]));
  }
  return all;
}

typedef struct {
  const clues *clues;
  const int *first, *ends; /* by node: its places in clues->end */
  double *estimate;        /* NaN until it is reached */
} network;

static double weighted_estimate(const network *net, int node) {
  double sum = 0;
  double weights = 0;
  for (int k = net->first[node]; k < net->first[node + 1]; k++) {
    int end = net->ends[k];
    double sign = end % 2 ? -1 : 1;
    double suggested = net->estimate[net->clues->end.at[end ^ 1]] + sign * net->clues->gap.at[end / 2];
    if (isnan(suggested))
      continue;
    double shortfall = sign * (net->estimate[node] - suggested) / FAINT;
    double weight = shortfall > 0 ? 1 / (1 + shortfall * shortfall) : 1;
    sum += weight * suggested;
    weights += weight;
  }
  return weights > 0 ? sum / weights : 0;
}

/* Gives first estimates breadth first, and returns that order. What the ground does not reach has no scale.
 */
static int *spread_estimates(gnep_pool *pool, const network *net) {
  int nodes = net->clues->ground + 1;
  int *order = GNEP_NEW(pool, int, nodes);
  bool *queued = GNEP_NEW(pool, bool, nodes);
  gnep_fill(net->estimate, NAN, nodes);
  for (int k = 0, head = 0, tail = 0; k < nodes; k++) {
    int root = (net->clues->ground + k) % nodes;
    if (!queued[root])
      order[tail++] = root;
    queued[root] = true;
    for (; head < tail; head++) {
      int node = order[head];
      net->estimate[node] = weighted_estimate(net, node);
      for (int e = net->first[node]; e < net->first[node + 1]; e++) {
        int other = net->clues->end.at[net->ends[e] ^ 1];
        if (!queued[other])
          order[tail++] = other;
        queued[other] = true;
      }
    }
  }
  return order;
}

void gnep_measure_norms(gnep_system *system, gnep_scale scale) {
  spread(system, scale.unit, scale.norm);
  for (int i = 0; i < system->size; i++)
    scale.norm[i] = isnormal(scale.norm[i]) ? scale.norm[i] : 1;
  for (int i = system->size; i < system->inner->unknowns; i++)
    scale.unit[i] = isnormal(scale.unit[i]) ? scale.unit[i] : 1;
}

gnep_scale gnep_equilibrate(gnep_pool *pool, gnep_system *system) {
  const double widest_logarithm = 300; /* so that products of two sizes stay finite */
  gnep_scale scale = {GNEP_NEW(pool, double, system->inner->unknowns), GNEP_NEW(pool, double, system->size)};
  gnep_pool *scratch = gnep_pool_new(pool);
  clues all = gather_clues(scratch, system);
  int *first;
  const int *ends = gnep_group_by(scratch, all.ground + 1, all.end.count, all.end.at, &first);
  network net = {&all, first, ends, GNEP_NEW(scratch, double, all.ground + 1)};
  const int *order = spread_estimates(scratch, &net);
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int k = 1; k <= all.ground; k++)
      net.estimate[order[k]] = weighted_estimate(&net, order[k]);
  for (int i = 0; i < system->size; i++)
    scale.unit[i] = exp(gnep_clip(net.estimate[i], -widest_logarithm, widest_logarithm));
  gnep_pool_free(scratch);
  gnep_measure_norms(system, scale);
  return scale;
}

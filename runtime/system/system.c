/* A system's life, and F: a forward sweep for the rows, then a backward one for the weights. */
#include "runtime/system/internals.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/system/undefined.h"

gnep_system *gnep_system_new(gnep_pool *pool, const gnep_game *game, bool general) {
  gnep_system *system = GNEP_NEW(pool, gnep_system, 1);
  *system = (gnep_system){.pool = pool, .game = game, .general = general, .variables = game->variables};
  system->inner = GNEP_NEW(pool, struct gnep_internals, 1);
  system->links = gnep_links_new(pool, game, game->ignores_given);
  gnep_system_find_weights(system);
  gnep_system_find_entries(system);

  system->values = gnep_values_new(pool, game);
  system->inner->weight = GNEP_NEW(pool, double, system->inner->first_intermediate + 2) + 2;
  system->inner->weight[GNEP_WEIGHT_ONE] = 1;
  system->inner->weight[GNEP_WEIGHT_MINUS_ONE] = -1;
  double **vectors[] = {&system->lower, &system->upper, &system->z, &system->F, &system->norm};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = GNEP_NEW(pool, double, system->size);
  system->unit = GNEP_NEW(pool, double, system->inner->unknowns);
  system->magnitude = GNEP_NEW(pool, double, system->size);
  system->inner->sweep = GNEP_NEW(pool, double, system->inner->unknowns);
  system->inner->undefined = GNEP_NEW(pool, bool, gnep_game_nodes(game));
  gnep_fill(system->unit, 1, system->inner->unknowns);
  gnep_fill(system->norm, 1, system->size);
  gnep_system_refresh(system, game);
  return system;
}

void gnep_system_refresh(gnep_system *system, const gnep_game *game) {
  system->game = game;
  gnep_pool_free(system->inner->lifting_pool);
  system->inner->lifting_pool = NULL;
  system->inner->lifting = NULL;
  gnep_copy(system->lower, game->lower.at, game->variables);
  gnep_copy(system->upper, game->upper.at, game->variables);
  gnep_fill(system->lower + game->variables, -INFINITY, system->size - game->variables);
  gnep_fill(system->upper + game->variables, INFINITY, system->size - game->variables);
  for (int m = 0; m < system->multipliers; m++)
    if (!game->constraints.at[system->constraint_of[m]].equality)
      system->lower[game->variables + m] = 0;
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated) {
      system->lower[game->conditions.at[c].variable] = -INFINITY;
      system->upper[game->conditions.at[c].variable] = INFINITY;
    }
  gnep_system_forget(system);
  system->inner->has_anchors = false;
}

void gnep_system_forget(gnep_system *system) {
  system->evaluated = false;
}

int gnep_find_multiplier(const int *first_multiplier, const int *player_of, int constraint, int player) {
  int low = first_multiplier[constraint], high = first_multiplier[constraint + 1] - 1;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (player_of[middle] < player)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int gnep_system_multiplier(const gnep_system *system, int constraint, int player) {
  return system->variables +
         gnep_find_multiplier(system->first_multiplier, system->player_of, constraint, player);
}

int gnep_system_paired_with(const gnep_system *system, int row) {
  int c = system->links->condition_of[row];
  if (c >= 0)
    return system->game->conditions.at[c].variable;
  int k = system->links->constraint_of[row - system->variables];
  return k >= 0 && system->first_multiplier[k + 1] == system->first_multiplier[k] + 1
             ? system->variables + system->first_multiplier[k]
             : -1;
}

typedef struct {
  const gnep_system *system;
  gnep_edge_visitor visit;
  void *context;
  int workers;
} edge_job;

static gnep_edge_cut cut_before(const gnep_system *system, int part) {
  return part ? system->inner->edge_cuts.at[part - 1] : (gnep_edge_cut){0, system->size};
}

static void visit_share(void *context, int worker) {
  const edge_job *job = context;
  int parts = job->system->inner->edge_cuts.count;
  for (int part = gnep_share(parts, worker, job->workers); part < gnep_share(parts, worker + 1, job->workers);
       part++)
    job->visit(job->context, cut_before(job->system, part), cut_before(job->system, part + 1));
}

/* The edges after the last cut include the shared ones, which reach every player. */
void gnep_visit_edges(const gnep_system *system, gnep_edge_visitor visit, void *context) {
  int parts = system->inner->edge_cuts.count;
  edge_job job = {system, visit, context, gnep_workers(system->values.threads, parts, 1)};
  gnep_parallel(job.workers, visit_share, &job);
  visit(context, cut_before(system, parts),
        (gnep_edge_cut){system->inner->edges.count, system->inner->first_intermediate});
}

typedef struct {
  gnep_system *system;
  const bool *counts; /* by edge; or NULL for all */
  bool rough;         /* if so, what has no weight does not count */
} sweep_job;

static void sweep_between(void *context, gnep_edge_cut from, gnep_edge_cut to) {
  const sweep_job *job = context;
  const gnep_system *system = job->system;
  const gnep_edge *edges = system->inner->edges.at;
  const double *gradient = system->values.gradient;
  const bool *counts = job->counts;
  double *weight = system->inner->weight;
  double *F = system->F;
  int size = system->size;
  bool rough = job->rough;
  gnep_fill(weight + from.weight, 0, to.weight - from.weight);
  for (int e = from.edge; e < to.edge; e++) {
    gnep_edge edge = edges[e];
    if ((!counts || counts[e]) && !(rough && weight[edge.source] == 0))
      (edge.target < size ? F : weight)[edge.target] += weight[edge.source] * gradient[edge.slot];
  }
}

static void sweep_edges(gnep_system *system, const double *z, const bool *counts, bool rough) {
  gnep_copy(system->inner->weight + system->variables, z + system->variables,
            system->size - system->variables);
  gnep_fill(system->F, 0, system->size);
  gnep_visit_edges(system, sweep_between, &(sweep_job){system, counts, rough});
}

void gnep_system_sweep_roughly(gnep_system *system, const double *z) {
  gnep_values_compute(&system->values, system->game, z);
  sweep_edges(system, z, NULL, true);
}

static void sweep_backward(gnep_system *system) {
  sweep_edges(system, system->z, NULL, false);
  if (gnep_all_finite(system->F, system->size))
    return;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  sweep_edges(system, system->z, gnep_counted_edges(scratch, system), false);
  gnep_pool_free(scratch);
}

bool gnep_system_evaluate(gnep_system *system, const double *z) {
  if (system->evaluated && (z == system->z || !memcmp(z, system->z, (size_t)system->size * sizeof *z)))
    return system->defined;
  const gnep_game *game = system->game;
  const double *node = system->values.node;
  gnep_parallel_copy(system->values.threads, system->z, z, system->size);
  if (!system->inner->has_anchors) /* left until now, when there may be threads for it */
    gnep_system_find_anchors(system);
  gnep_values_compute(&system->values, game, system->z);
  sweep_backward(system);
  for (int c = 0; c < game->conditions.count; c++)
    system->F[game->conditions.at[c].variable] += node[game->conditions.at[c].row];
  for (int m = 0; m < system->multipliers; m++)
    system->F[system->variables + m] = -node[game->constraints.at[system->constraint_of[m]].row];
  for (int i = 0; system->proximal && i < system->size; i++)
    system->F[i] += system->proximal[i] * (z[i] - system->centre[i]);

  bool defined = gnep_all_finite(system->z, system->size);
  for (int i = 0; i < system->size; i++)
    if (!isfinite(system->F[i])) {
      /* A fixed variable needs no slope, and one that presses infinitely hard on its bound stays there. */
      bool held = system->lower[i] == system->upper[i] ||
                  (i < system->variables && z[i] == (system->F[i] > 0 ? system->lower : system->upper)[i] &&
                   isinf(system->F[i]));
      defined &= held;
      system->F[i] = held ? 0 : system->F[i];
    }
  defined &= !gnep_find_undefined_rows(system);
  system->evaluations++;
  system->evaluated = true;
  system->linearized = system->rescaled = false;
  return system->defined = defined;
}

int gnep_system_reading(const gnep_system *system, gnep_reading reading) {
  const int *first = system->first_multiplier + reading.constraint;
  if (first[0] == first[1])
    return -1;
  int i = gnep_system_multiplier(system, reading.constraint, reading.player);
  if (system->player_of[i - system->variables] == reading.player)
    return i;
  return system->player_of[first[0]] == GNEP_SHARED ? system->variables + first[0] : -1;
}

/* A player has no price for what does not bind them; a common price that does not exist is NaN. */
void gnep_system_read(gnep_system *system) {
  if (!system->game->readings.count)
    return;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  gnep_game game = *system->game;
  game.offset.at = GNEP_COPY(scratch, game.offset.at, game.offset.count);
  for (int r = 0; r < game.readings.count; r++) {
    gnep_reading reading = game.readings.at[r];
    int i = gnep_system_reading(system, reading);
    double absent = reading.player == GNEP_SHARED ? NAN : 0;
    *gnep_game_offset(&game, reading.row) = i < 0 ? absent : system->z[i];
  }
  gnep_values_compute(&system->values, &game, system->z);
  gnep_pool_free(scratch);
}

void gnep_system_linearize(gnep_system *system) {
  system->linearizations++;
  gnep_system_assemble(system);
}

static double gap(double z, double bound) {
  return fabs(z - bound) <= GNEP_HAIR ? 0 : z - bound;
}

double gnep_system_error(const gnep_system *system, int i) {
  const gnep_game *game = system->game;
  double z = system->z[i];
  if (gnep_system_is_anticipated(system, i)) {
    double outside = (z - gnep_clip(z, game->lower.at[i], game->upper.at[i])) / system->unit[i];
    if (fabs(outside) > fabs(system->F[i] / system->norm[i]))
      return outside;
  }
  return gnep_clip(system->F[i] / system->norm[i], gap(z, system->upper[i]) / system->unit[i],
                   gap(z, system->lower[i]) / system->unit[i]);
}

static double largest_error(void *system, int from, int to) {
  double largest = 0;
  for (int i = from; i < to; i++) {
    double error = fabs(gnep_system_error(system, i));
    if (!(error <= largest))
      largest = isnan(error) ? INFINITY : error;
  }
  return largest;
}

double gnep_system_residual(const gnep_system *system) {
  if (!system->defined)
    return INFINITY;
  return gnep_parallel_max(system->values.threads, system->size, largest_error, (void *)system);
}

double gnep_system_measure(gnep_system *system, const double *z) {
  long evaluations = system->evaluations;
  if (gnep_system_evaluate(system, z))
    gnep_system_rescale(system);
  system->evaluations = evaluations;
  return gnep_system_residual(system);
}

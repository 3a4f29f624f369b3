/* Many starts of a game with leaders. Each is a whole search, so they differ only where choices tie, where
 * several leaders have several equilibria, or where a search has missed the best choice. */
#include "runtime/leaders/lead.h"
#include "runtime/leaders/play.h"

enum { MOST_SAMPLES = 8 };
/* In units: a point this far from a continuum's known directions adds one. */
static const double NEW_DIRECTION = 1e-4;

static gnep_task *fresh_task(const gnep_task *base, gnep_pool *pool) {
  gnep_task *task = GNEP_COPY(pool, base, 1);
  task->pool = pool;
  task->z = GNEP_COPY(pool, base->z, base->system->size);
  return task;
}

static gnep_finding *solve_from(const gnep_task *base, int number) {
  gnep_pool *scratch = gnep_pool_new(base->pool);
  gnep_task *task = fresh_task(base, scratch);
  gnep_control *control = base->control;
  uint64_t seed = control->seed;
  double began = gnep_seconds();
  if (number)
    gnep_random_start(task->system, seed, number, task->z);
  control->seed += (uint64_t)number;
  gnep_lead(task);
  control->seed = seed;
  gnep_finding *finding = gnep_finding_new(base->pool, task, gnep_seconds() - began);
  gnep_pool_free(scratch);
  return finding;
}

/* Whether the choices part of the way from one to the other make an equilibrium too. The share is one that
 * no symmetry singles out. */
static bool are_joined(const gnep_task *base, const gnep_finding *a, const gnep_finding *b) {
  const double share = 0.381966;
  gnep_pool *scratch = gnep_pool_new(base->pool);
  gnep_task *task = fresh_task(base, scratch);
  for (int i = 0; i < task->system->size; i++)
    task->z[i] = a->task.z[i] + share * (b->task.z[i] - a->task.z[i]);
  bool joined = gnep_reply(gnep_subgame_new(task), task->z);
  task->method = NULL;
  if (joined)
    gnep_verify_leaders(task);
  joined &= gnep_is_accepted(task);
  gnep_pool_free(scratch);
  return joined;
}

/* Of the flat through a component's points, in the leaders' variables; at least 1. */
static int dimension_of(gnep_pool *pool, const gnep_component *component) {
  const gnep_finding *origin = component->points.at[0];
  int count = gnep_game_led(origin->task.system->game);
  int dimension = 0;
  double *basis = GNEP_NEW(pool, double, (size_t)count * component->points.count);
  for (int k = 1; k < component->points.count; k++) {
    double *next = basis + (size_t)dimension * count;
    for (int j = 0; j < count; j++)
      next[j] = (component->points.at[k]->task.z[j] - origin->task.z[j]) / origin->unit[j];
    for (const double *old = basis; old < next; old += count)
      gnep_advance(next, next, -gnep_dot(next, old, count), old, count);
    double length = gnep_norm(next, count);
    for (int j = 0; length > NEW_DIRECTION && j < count; j++)
      next[j] /= length;
    dimension += length > NEW_DIRECTION;
  }
  return dimension ? dimension : 1;
}

static void place(gnep_atlas *atlas, gnep_finding *finding) {
  gnep_pool *pool = atlas->base.pool;
  gnep_component *end = GNEP_PAST(atlas->components);
  for (gnep_component *known = atlas->components.at; known < end; known++)
    for (int k = 0; k < known->points.count; k++)
      if (gnep_findings_coincide(known->points.at[k], finding)) {
        known->hits++;
        gnep_pool_free(finding->pool);
        return;
      }
  for (gnep_component *known = atlas->components.at; known < end; known++)
    if (are_joined(&atlas->base, known->points.at[0], finding)) {
      known->hits++;
      if (known->points.count < MOST_SAMPLES)
        GNEP_PUSH(pool, known->points, finding);
      known->dimension = dimension_of(pool, known);
      return;
    }
  gnep_component component = {.hits = 1};
  GNEP_PUSH(pool, component.points, finding);
  GNEP_PUSH(pool, atlas->components, component);
}

static double cost_of(const gnep_finding *finding, double *size) {
  gnep_pool *scratch = gnep_pool_new(finding->pool);
  gnep_play *play = gnep_play_new(fresh_task(&finding->task, scratch));
  gnep_prospect prospect = gnep_appraise(gnep_leader_new(scratch, play->followers, 0, play->z), play->z);
  gnep_pool_free(scratch);
  *size = prospect.size;
  return prospect.cost;
}

/* What one start finds for a sole leader refutes every worse choice that the others have ended at. */
static void drop_the_beaten(gnep_atlas *atlas) {
  double least = INFINITY;
  double size;
  for (int c = 0; c < atlas->components.count; c++)
    least = gnep_min(least, cost_of(atlas->components.at[c].points.at[0], &size));
  int kept = 0;
  for (int c = 0; c < atlas->components.count; c++) {
    double cost = cost_of(atlas->components.at[c].points.at[0], &size);
    if (cost <= least + atlas->base.control->gain_tolerance * size)
      atlas->components.at[kept++] = atlas->components.at[c];
  }
  atlas->components.count = kept;
}

gnep_census gnep_take_leaders_census(const gnep_task *base, int begin, int end) {
  gnep_census census = {.atlas = {.base = *base}};
  GNEP_RESERVE(base->pool, census.atlas.components, 1);
  for (int number = begin; number < end && (number == begin || !gnep_halted(base->control)); number++) {
    gnep_finding *finding = solve_from(base, number);
    census.starts += !base->control->halt;
    if (gnep_is_accepted(&finding->task))
      place(&census.atlas, finding);
    else if (!census.closest || finding->task.end < census.closest->task.end)
      census.closest = finding;
  }
  if (base->system->game->leaders == 1)
    drop_the_beaten(&census.atlas);
  gnep_atlas_sort(&census.atlas);
  return census;
}

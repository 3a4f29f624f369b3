/* A new point is known already, plainly isolated, or tried against the nearest components that are not. A
 * point that connects with two of them makes them one. */
#include "runtime/study/atlas.h"

#include "runtime/base/numeric.h"

#include <stdlib.h>

enum {
  WAYS_FROM_A_POINT = 4,
  WAYS_FROM_A_CONTINUUM = 16,
  MOST_POINTS = 128,
  FOLLOWED = 2,
  LARGEST_FOLLOWED = 1000,
  SAMPLES = 5
};

/* In sorting, variables that differ by less than this many units are equal, so that the solver's error
 * decides nothing. */
static const double SAME_ORDER = 1e-7;
/* A variable that ranges over fewer units is constant on the continuum. */
static const double LEAST_RANGE = 1e-5;
/* A sample nearer to another than this share of the ranges shows nothing new. */
static const double LEAST_SEPARATION = 1e-3;

static const gnep_finding *nearest(const gnep_finding_list *points, const gnep_finding *to,
                                   double *distance) {
  const gnep_finding *best = NULL;
  *distance = INFINITY;
  for (int k = 0; k < points->count; k++) {
    double own = gnep_finding_distance(points->at[k], to);
    if (own < *distance) {
      best = points->at[k];
      *distance = own;
    }
  }
  return best;
}

static int compare_findings(const void *a, const void *b) {
  const gnep_finding *first = *(gnep_finding *const *)a, *second = *(gnep_finding *const *)b;
  for (int j = 0; j < first->task.system->variables; j++) {
    double gap = first->task.z[j] - second->task.z[j];
    if (fabs(gap) > SAME_ORDER * gnep_max(first->unit[j], second->unit[j]))
      return gap < 0 ? -1 : 1;
  }
  return 0;
}

/* For each variable, one over the range that it takes; 0 if that is only rounding. */
static double *weigh_variables(gnep_pool *pool, const gnep_finding_list *points) {
  int variables = points->at[0]->task.system->variables;
  double *weight = GNEP_NEW(pool, double, variables);
  for (int j = 0; j < variables; j++) {
    double least = INFINITY, most = -INFINITY, unit = 0;
    for (int k = 0; k < points->count; k++) {
      least = gnep_min(least, points->at[k]->task.z[j]);
      most = gnep_max(most, points->at[k]->task.z[j]);
      unit = gnep_max(unit, points->at[k]->unit[j]);
    }
    weight[j] = most - least > LEAST_RANGE * unit ? 1 / (most - least) : 0;
  }
  return weight;
}

static double separation(const gnep_finding *a, const gnep_finding *b, const double *weight) {
  double sum = 0;
  for (int j = 0; j < a->task.system->variables; j++) {
    double gap = (a->task.z[j] - b->task.z[j]) * weight[j];
    sum += gap * gap;
  }
  return sqrt(sum);
}

/* Keeps `count` points, each in turn the farthest from those before it. The first is an outermost one. */
static void thin_out(gnep_pool *pool, gnep_finding_list *points, int count) {
  gnep_pool *scratch = gnep_pool_new(pool);
  double *gap = GNEP_NEW(scratch, double, points->count), *weight = weigh_variables(scratch, points);
  for (int k = 0; k < points->count; k++)
    gap[k] = separation(points->at[k], points->at[0], weight);
  int kept = 0;
  for (; kept < count && kept < points->count; kept++) {
    int best = kept;
    for (int k = kept; k < points->count; k++)
      best = gap[k] > gap[best] ? k : best;
    gnep_finding *chosen = points->at[best];
    if (kept && gap[best] < LEAST_SEPARATION)
      break;
    points->at[best] = points->at[kept];
    gap[best] = gap[kept];
    points->at[kept] = chosen;
    for (int k = kept + 1; k < points->count; k++)
      gap[k] = gnep_min(separation(points->at[k], chosen, weight), kept ? gap[k] : INFINITY);
  }
  while (points->count > kept)
    gnep_pool_free(points->at[--points->count]->pool);
  gnep_pool_free(scratch);
}

/* Moves a component of the atlas into `whole`, and leaves it empty. */
static void absorb(gnep_pool *pool, gnep_component *whole, gnep_component *part) {
  for (int k = 0; k < part->points.count; k++)
    GNEP_PUSH(pool, whole->points, part->points.at[k]);
  whole->hits += part->hits;
  whole->next_measure += part->next_measure;
  whole->dimension = part->dimension > whole->dimension ? part->dimension : whole->dimension;
  part->points.count = 0;
}

/* On a line the points soon lie close together, but in more dimensions they never do, and a fine chain for
 * each would cost far more than its start. */
static bool is_wide(const gnep_component *component) {
  return component->dimension > 1;
}

typedef struct {
  double distance;
  int order, component;
  const gnep_finding *from, *to;
} bridge;

static int compare_bridges(const void *a, const void *b) {
  const bridge *first = a, *second = b;
  if (first->distance == second->distance)
    return first->order - second->order;
  return first->distance < second->distance ? -1 : 1;
}

/* Tries the shortest few ways from the points of `whole` to other components, and absorbs those reached. */
static void connect(gnep_atlas *atlas, gnep_component *whole, int tries) {
  gnep_pool *scratch = gnep_pool_new(atlas->base.pool);
  GNEP_VECTOR(bridge) ways = {0};
  GNEP_RESERVE(scratch, ways, 1);
  for (int c = 0; c < atlas->components.count; c++)
    for (int k = 0; k < whole->points.count && !atlas->components.at[c].regular; k++) {
      bridge way = {.order = ways.count, .component = c, .to = whole->points.at[k]};
      way.from = nearest(&atlas->components.at[c].points, way.to, &way.distance);
      GNEP_PUSH(scratch, ways, way);
    }
  qsort(ways.at, (size_t)ways.count, sizeof(bridge), compare_bridges);
  for (const bridge *way = ways.at; way < GNEP_PAST(ways) && tries > 0; way++) {
    gnep_component *other = &atlas->components.at[way->component];
    tries -= other->points.count > 0;
    if (other->points.count && gnep_are_connected(&atlas->base, way->from, way->to, is_wide(other)))
      absorb(atlas->base.pool, whole, other);
  }
  gnep_pool_free(scratch);
}

/* Measures the dimension at a point. If that is news, it follows each direction both ways, and measures again
 * next door: the point may be a corner, where not every direction is open. */
static void explore(gnep_atlas *atlas, gnep_component *component, const gnep_finding *centre) {
  for (bool again = true; again;) {
    gnep_finding_list neighbours = {0};
    int dimension = gnep_local_dimension(&atlas->base, centre, &neighbours);
    again = dimension > component->dimension;
    for (int k = 0; k < neighbours.count; k++) {
      GNEP_PUSH(atlas->base.pool, component->points, neighbours.at[k]);
      if (again && !is_wide(component) && k < FOLLOWED && atlas->base.system->size <= LARGEST_FOLLOWED) {
        gnep_follow(&atlas->base, centre, neighbours.at[k], dimension > 1, &component->points);
        gnep_follow(&atlas->base, neighbours.at[k], centre, dimension > 1, &component->points);
      }
    }
    if (again) {
      component->dimension = dimension;
      centre = neighbours.at[neighbours.count - 1];
    }
  }
}

static void place(gnep_atlas *atlas, gnep_component *component, const gnep_finding *finding) {
  connect(atlas, component, WAYS_FROM_A_POINT);
  if (component->hits < component->next_measure)
    return;
  int before = component->dimension;
  component->next_measure = 2 * component->hits;
  explore(atlas, component, finding);
  if (component->dimension > before)
    connect(atlas, component, WAYS_FROM_A_CONTINUUM);
}

static void drop_empty(gnep_atlas *atlas) {
  int kept = 0;
  for (int c = 0; c < atlas->components.count; c++)
    if (atlas->components.at[c].points.count)
      atlas->components.at[kept++] = atlas->components.at[c];
  atlas->components.count = kept;
}

bool gnep_atlas_add(gnep_atlas *atlas, gnep_finding *finding) {
  gnep_pool *pool = atlas->base.pool;
  double distance = 0;
  gnep_pool_move(finding->pool, pool);
  for (int c = 0; c < atlas->components.count; c++)
    if (gnep_findings_coincide(nearest(&atlas->components.at[c].points, finding, &distance), finding)) {
      atlas->components.at[c].hits++;
      gnep_pool_free(finding->pool);
      return true;
    }
  gnep_component component = {.hits = 1, .regular = gnep_is_regular(&atlas->base, finding)};
  GNEP_PUSH(pool, component.points, finding);
  if (!component.regular) {
    place(atlas, &component, finding);
    if (atlas->base.control->halt && component.hits == 1 &&
        !(component.dimension && !atlas->components.count))
      return false;
  }
  if (component.points.count > MOST_POINTS)
    thin_out(pool, &component.points, MOST_POINTS / 2);
  GNEP_PUSH(pool, atlas->components, component);
  drop_empty(atlas);
  return true;
}

static int compare_components(const void *a, const void *b) {
  return compare_findings(((const gnep_component *)a)->points.at, ((const gnep_component *)b)->points.at);
}

void gnep_atlas_finish(gnep_atlas *atlas) {
  for (int c = 0; c < atlas->components.count; c++) {
    gnep_finding_list *points = &atlas->components.at[c].points;
    if (atlas->components.at[c].dimension) {
      thin_out(atlas->base.pool, points, SAMPLES);
      if (atlas->components.at[c].dimension == 1 && points->count > 1) /* the first two are its ends */
        gnep_subdivide(&atlas->base, points->at[0], points->at[1], SAMPLES - 1, points);
      thin_out(atlas->base.pool, points, SAMPLES);
      qsort(points->at, (size_t)points->count, sizeof(gnep_finding *), compare_findings);
    } else {
      for (int k = 1; k < points->count; k++)
        points->at[0] =
            points->at[k]->task.residual < points->at[0]->task.residual ? points->at[k] : points->at[0];
      points->count = 1;
    }
  }
  gnep_atlas_sort(atlas);
}

void gnep_atlas_sort(gnep_atlas *atlas) {
  if (atlas->components.count)
    qsort(atlas->components.at, (size_t)atlas->components.count, sizeof(gnep_component), compare_components);
}

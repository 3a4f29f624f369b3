/* A breadth-first search from a far corner gives a part two ends. The fewest unknowns that separate them are
 * found by Menger's theorem, from as many disjoint paths between the ends as there is room for. Several
 * corners are tried. */
#include "runtime/linear/dissection.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"

enum {
  SMALL_PART = 100, /* minimum degree does as well on these */
  CORNERS = 3,
  DEEPEST = 60,
  WORTH_WATCHING = 10000,
  NONE = -1
};
/* The share of a part that each end has, and so the least that either side keeps. */
static const double END = 0.3;

typedef struct {
  const gnep_compressed *graph;
  int *stage; /* by unknown: 0, or how late its separator comes */
  int *visit; /* by unknown: the last search that reached it */
  int *level; /* by unknown: in that search */
  int *queue;
  int searches;

  /* A path enters unknown i at state 2 i, and leaves it at 2 i + 1. */
  int *before;                    /* by unknown: the one before it on its path, or NONE */
  int *parent, *reached, *states; /* by state: in the last search for a path; its number; its queue */
  int path_searches;
  gnep_ints best; /* the least separator so far */
} dissection;

/* Lists the part that `root` is in, level by level. Returns its size. */
static int search(dissection *d, int root) {
  int *queue = d->queue;
  const gnep_compressed *graph = d->graph;
  int count = 1;
  queue[0] = root;
  d->visit[root] = ++d->searches;
  d->level[root] = 0;
  for (int head = 0; head < count; head++)
    for (int k = graph->first[queue[head]]; k < graph->first[queue[head] + 1]; k++) {
      int j = graph->column[k];
      if (d->stage[j] || d->visit[j] == d->searches)
        continue;
      d->visit[j] = d->searches;
      d->level[j] = d->level[queue[head]] + 1;
      queue[count++] = j;
    }
  return count;
}

/* The unknowns between the ends are those of the queue from `from` to `to`. */
typedef struct {
  int from, to, first_level, last_level;
} middle;

static middle find_middle(const dissection *d, int count) {
  middle m = {.first_level = d->level[d->queue[(int)(END * count)]],
              .last_level = d->level[d->queue[(int)((1 - END) * count)]]};
  while (d->level[d->queue[m.from]] < m.first_level)
    m.from++;
  for (m.to = m.from; m.to < count && d->level[d->queue[m.to]] <= m.last_level;)
    m.to++;
  return m;
}

static void reach(dissection *d, int state, int parent, int *count) {
  if (d->reached[state] == d->path_searches)
    return;
  d->reached[state] = d->path_searches;
  d->parent[state] = parent;
  d->states[(*count)++] = state;
}

/* A path that starts at an unknown has that unknown before it. */
static void reroute(dissection *d, int state) {
  for (; state != NONE; state = d->parent[state]) {
    int i = state / 2;
    if (state % 2)
      continue;
    if (d->parent[state] == NONE)
      d->before[i] = i;
    else
      d->before[i] = d->parent[state] / 2 == i ? NONE : d->parent[state] / 2;
  }
}

/* Finds one more path, moving the others aside as it must. False if there is no room. */
static bool add_path(dissection *d, middle m) {
  const gnep_compressed *graph = d->graph;
  int count = 0;
  d->path_searches++;
  for (int k = m.from; k < m.to && d->level[d->queue[k]] == m.first_level; k++)
    reach(d, 2 * d->queue[k], NONE, &count);
  for (int head = 0; head < count; head++) {
    int state = d->states[head];
    int i = state / 2;
    if (state % 2 == 0) {
      if (d->before[i] != i)
        reach(d, 2 * (d->before[i] == NONE ? i : d->before[i]) + 1, state, &count);
      continue;
    }
    if (d->before[i] != NONE)
      reach(d, 2 * i, state, &count);
    for (int k = graph->first[i]; k < graph->first[i + 1]; k++) {
      int j = graph->column[k];
      if (d->stage[j] || d->level[j] < m.first_level)
        continue;
      if (d->level[j] > m.last_level) {
        reroute(d, state);
        return true;
      }
      reach(d, 2 * j, state, &count);
    }
  }
  return false;
}

/* Keeps the least separator between the last search's ends, if it is the least so far. It is where the last
 * try at a path got in and not out. */
static void consider_ends(gnep_pool *pool, dissection *d, int count) {
  middle m = find_middle(d, count);
  if (m.from == 0 || m.to == count)
    return;
  for (int k = m.from; k < m.to; k++)
    d->before[d->queue[k]] = NONE;
  for (int paths = 1; add_path(d, m); paths++)
    if (paths == d->best.count || (count > WORTH_WATCHING && gnep_should_stop()))
      return;
  d->best.count = 0;
  for (int k = m.from; k < m.to; k++) {
    int i = d->queue[k];
    if (d->reached[2 * i] == d->path_searches && d->reached[2 * i + 1] != d->path_searches)
      GNEP_PUSH(pool, d->best, i);
  }
}

/* Marks a separator in a connected part. False if it has none. */
static bool separate(gnep_pool *pool, dissection *d, int corner, int count, int stage) {
  d->best.count = 0;
  for (int k = 0; k < CORNERS; k++) {
    search(d, corner);
    consider_ends(pool, d, count);
    corner = d->queue[k % 2 ? count - 1 : count / 2]; /* one to the side, and then its far end */
  }
  for (int k = 0; k < d->best.count; k++)
    d->stage[d->best.at[k]] = stage;
  return d->best.count > 0;
}

/* One round cuts every part that is still large. Returns how many it cut, or -1 if the watch stopped it. */
static int cut_parts(gnep_pool *pool, dissection *d, int stage) {
  int before = d->searches;
  int cuts = 0;
  for (int i = 0, unwatched = 0; i < d->graph->size; i++) {
    if (d->stage[i] || d->visit[i] > before)
      continue;
    int count = search(d, i);
    cuts += count > SMALL_PART && separate(pool, d, d->queue[count - 1], count, stage);
    unwatched += count;
    if (unwatched > WORTH_WATCHING && gnep_should_stop())
      return -1;
    unwatched %= WORTH_WATCHING + 1;
  }
  return cuts;
}

bool gnep_dissect(gnep_pool *pool, const gnep_compressed *graph, int *order) {
  int size = graph->size;
  gnep_pool *scratch = gnep_pool_new(pool);
  dissection d = {.graph = graph};
  int **lists[] = {&d.stage, &d.visit, &d.level, &d.before, &d.queue};
  int **state_lists[] = {&d.parent, &d.reached, &d.states};
  for (int k = 0; k < GNEP_LENGTH(state_lists); k++)
    *state_lists[k] = GNEP_NEW(scratch, int, 2 * (size_t)size);
  for (int k = 0; k < GNEP_LENGTH(lists); k++)
    *lists[k] = GNEP_NEW(scratch, int, size);
  int cuts = 1;
  for (int stage = DEEPEST; stage > 0 && cuts > 0; stage--)
    cuts = cut_parts(scratch, &d, stage);

  for (int k = 0; k < size; k++) {
    d.queue[k] = order[k];
    d.level[k] = d.stage[order[k]];
  }
  int *first;
  const int *by_stage = gnep_group_by(scratch, DEEPEST + 1, size, d.level, &first);
  for (int k = 0; k < size; k++)
    order[k] = d.queue[by_stage[k]];
  gnep_pool_free(scratch);
  return cuts >= 0;
}

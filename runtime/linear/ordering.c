/* Minimum degree (AMD) comes first. If its factors are dear, it is tried again with the hubs last, which
 * eliminates each player's block and leaves what couples them. If they are dearer still, nested dissection is
 * tried, with the hubs as they did best; METIS is loaded for it at first use, and may be absent. */
#include "runtime/linear/ordering.h"

#include "runtime/base/library.h"
#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"

#include <amd.h>
#include <dlfcn.h>
#include <pthread.h>

/* The cost of one factorisation, for each entry of the graph, from which these repay their own. */
static const double WORTH_HUBS = 50;
static const double WORTH_DISSECTION = 400;
/* A hub has this many times the mean number of neighbours and, as AMD has it, over 16. */
static const double HUB = 4;
static const double LEAST_HUB = 16;
/* A smaller graph is ordered in less time than a time limit may be passed by. */
enum { ENTRIES_WORTH_WATCHING = 100000 };

/* METIS_NodeND; written once, then only read. It is not reentrant, since it seeds a shared generator. */
static int (*dissect)(int *, int *, int *, int *, int *, int *, int *);
static pthread_mutex_t dissecting = PTHREAD_MUTEX_INITIALIZER;

static void load_metis(void) {
  void *library = gnep_load_library("libmetis.so.5");
  dissect = library ? dlsym(library, "METIS_NodeND") : NULL;
}

static bool can_dissect(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load_metis);
  return dissect;
}

static bool is_hub(const gnep_compressed *graph, int i) {
  return graph->first[i + 1] - graph->first[i] >
         gnep_max(LEAST_HUB, HUB * graph->first[graph->size] / graph->size);
}

typedef struct {
  bool dissects, hubs_last;
} ordering;

/* It has a pool of its own, since it may be abandoned. */
typedef struct {
  gnep_pool *pool;
  ordering kind;
  int size;
  int *first, *neighbour, *order, *inverse;
  bool found;
} order_job;

static void find_order(void *argument) {
  enum { METIS_OK = 1 };
  order_job *job = argument;
  if (!job->kind.dissects) {
    job->found = amd_order(job->size, job->first, job->neighbour, job->order, NULL, NULL) >= AMD_OK;
    return;
  }
  pthread_mutex_lock(&dissecting);
  job->found =
      dissect(&job->size, job->first, job->neighbour, NULL, NULL, job->order, job->inverse) == METIS_OK;
  pthread_mutex_unlock(&dissecting);
}

static void discard(void *job) {
  gnep_pool_free(((order_job *)job)->pool);
}

/* The graph without the edges of those that are `left_out`. */
static order_job *new_job(gnep_pool *pool, const gnep_compressed *graph, ordering kind,
                          const bool *left_out) {
  int size = graph->size;
  gnep_pool *own = gnep_pool_new(pool);
  order_job *job = GNEP_NEW(own, order_job, 1);
  *job = (order_job){.pool = own,
                     .kind = kind,
                     .size = size,
                     .first = GNEP_NEW(own, int, size + 1),
                     .neighbour = GNEP_NEW(own, int, graph->first[size]),
                     .order = GNEP_NEW(own, int, size),
                     .inverse = GNEP_NEW(own, int, size)};
  int used = 0;
  for (int i = 0; i < size; i++) {
    for (int k = graph->first[i]; k < graph->first[i + 1] && !left_out[i]; k++)
      if (!left_out[graph->column[k]])
        job->neighbour[used++] = graph->column[k];
    job->first[i + 1] = used;
  }
  return job;
}

/* False if the watch stopped it. */
static bool plan_with(gnep_pool *pool, const gnep_compressed *graph, ordering kind, gnep_elimination *plan) {
  bool *last = GNEP_NEW(pool, bool, graph->size);
  for (int i = 0; i < graph->size; i++)
    last[i] = kind.hubs_last && is_hub(graph, i);
  order_job *job = new_job(pool, graph, kind, last);
  gnep_pool_move(job->pool, NULL);
  if (graph->first[graph->size] < ENTRIES_WORTH_WATCHING)
    find_order(job);
  else if (!gnep_await(find_order, discard, job))
    return false;
  gnep_pool_move(job->pool, pool);
  if (!job->found)
    gnep_throw(GNEP_THROWN_MEMORY);
  int placed = 0;
  for (int i = 0; i < graph->size; i++)
    if (!last[job->order[i]])
      job->order[placed++] = job->order[i];
  for (int i = 0; i < graph->size; i++)
    if (last[i])
      job->order[placed++] = i;
  *plan = gnep_elimination_plan(pool, graph, job->order);
  discard(job);
  return true;
}

bool gnep_choose_order(gnep_pool *pool, const gnep_compressed *graph, gnep_elimination *best) {
  double entries = (double)graph->size + graph->first[graph->size];
  gnep_elimination least;
  gnep_elimination other = {.cost = INFINITY};
  if (!plan_with(pool, graph, (ordering){0}, &least))
    return false;
  if (least.cost > WORTH_HUBS * entries && !plan_with(pool, graph, (ordering){.hubs_last = true}, &other))
    return false;
  bool hubs_last = other.cost < least.cost;
  least = hubs_last ? other : least;
  if (least.cost > WORTH_DISSECTION * entries && can_dissect() &&
      !plan_with(pool, graph, (ordering){.dissects = true, .hubs_last = hubs_last}, &other))
    return false;
  *best = other.cost < least.cost ? other : least;
  return true;
}

/* Each level of a breadth-first search separates the graph. Only its members that close a cycle count, since
 * trees cause no fill, and good orderings find a separator of about half of them. Hubs are left out. */
double gnep_guess_cost(gnep_pool *pool, const gnep_compressed *graph) {
  gnep_pool *scratch = gnep_pool_new(pool);
  int *queue = GNEP_NEW(scratch, int, graph->size);
  int *level = GNEP_NEW(scratch, int, graph->size); /* 0 until it is reached, and -1 for a hub */
  int *closing = GNEP_NEW(scratch, int, graph->size + 2);
  for (int i = 0; i < graph->size; i++)
    level[i] = is_hub(graph, i) ? -1 : 0;
  int deepest = 0;
  int widest = 0;
  for (int root = 0, head = 0, tail = 0; root < graph->size; root++) {
    if (level[root] == 0) {
      level[root] = deepest + 1;
      queue[tail++] = root;
    }
    for (; head < tail; head++) {
      int i = queue[head];
      int ways_back = 0;
      deepest = level[i];
      for (int k = graph->first[i]; k < graph->first[i + 1]; k++) {
        int j = graph->column[k];
        if (level[j] == 0) {
          level[j] = deepest + 1;
          queue[tail++] = j;
        }
        ways_back += level[j] > 0 && level[j] <= deepest;
      }
      closing[deepest] += ways_back > 1;
      widest = closing[deepest] > widest ? closing[deepest] : widest;
    }
  }
  gnep_pool_free(scratch);
  return gnep_block_cost(widest / 2.0, 0);
}

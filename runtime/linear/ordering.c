/* Three orderings: minimum degree (AMD); the same with the hubs last, which eliminates each player's block
 * and leaves what couples them; and nested dissection (METIS, which is loaded at first use and may be
 * absent). Each later one is tried only if the best so far costs enough to repay it. */
#include "runtime/linear/ordering.h"

#include "runtime/base/library.h"
#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"

#include <amd.h>
#include <dlfcn.h>
#include <pthread.h>

typedef enum { MINIMUM_DEGREE, HUBS_LAST, DISSECTION, ORDERINGS } ordering;

/* The cost of one factorisation, for each entry of the graph, from which an ordering is worth trying. */
static const double WORTH_TRYING[ORDERINGS] = {0, 50, 4000};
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

static bool is_available(ordering kind) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (kind == DISSECTION)
    pthread_once(&once, load_metis);
  return kind != DISSECTION || dissect;
}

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
  if (job->kind == DISSECTION) {
    pthread_mutex_lock(&dissecting);
    job->found =
        dissect(&job->size, job->first, job->neighbour, NULL, NULL, job->order, job->inverse) == METIS_OK;
    pthread_mutex_unlock(&dissecting);
    return;
  }
  double control[AMD_CONTROL];
  amd_defaults(control);
  if (job->kind == HUBS_LAST) /* AMD multiplies it by the root of the size */
    control[AMD_DENSE] = gnep_min(control[AMD_DENSE], HUB * job->first[job->size] / pow(job->size, 1.5));
  job->found = amd_order(job->size, job->first, job->neighbour, job->order, control, NULL) >= AMD_OK;
}

static void discard(void *job) {
  gnep_pool_free(((order_job *)job)->pool);
}

/* NULL if the watch stopped it. The job's pool is a child of `pool`. */
static order_job *run_ordering(gnep_pool *pool, const gnep_compressed *graph, ordering kind) {
  int size = graph->size;
  gnep_pool *own = gnep_pool_new(pool);
  order_job *job = GNEP_NEW(own, order_job, 1);
  *job = (order_job){.pool = own,
                     .kind = kind,
                     .size = size,
                     .first = GNEP_COPY(own, graph->first, size + 1),
                     .neighbour = GNEP_COPY(own, graph->column, graph->first[size]),
                     .order = GNEP_NEW(own, int, size),
                     .inverse = GNEP_NEW(own, int, size)};
  gnep_pool_move(own, NULL);
  if (graph->first[size] < ENTRIES_WORTH_WATCHING)
    find_order(job);
  else if (!gnep_await(find_order, discard, job))
    return NULL;
  gnep_pool_move(own, pool);
  if (!job->found)
    gnep_throw(GNEP_THROWN_MEMORY);
  return job;
}

bool gnep_choose_order(gnep_pool *pool, const gnep_compressed *graph, gnep_elimination *best) {
  double entries = (double)graph->size + graph->first[graph->size];
  gnep_elimination least = {.cost = INFINITY};
  for (ordering kind = 0; kind < ORDERINGS; kind++) {
    if (!(least.cost > WORTH_TRYING[kind] * entries) || !is_available(kind))
      continue;
    order_job *job = run_ordering(pool, graph, kind);
    if (!job)
      return false;
    gnep_elimination plan = gnep_elimination_plan(pool, graph, job->order);
    discard(job);
    if (plan.cost < least.cost)
      least = plan;
  }
  *best = least;
  return true;
}

/* Each level of a breadth-first search separates the graph. Only its members that close a cycle count, since
 * trees cause no fill, and good orderings find a separator of about half of them. Hubs are left out. */
double gnep_guess_cost(gnep_pool *pool, const gnep_compressed *graph) {
  gnep_pool *scratch = gnep_pool_new(pool);
  int *queue = GNEP_NEW(scratch, int, graph->size);
  int *level = GNEP_NEW(scratch, int, graph->size); /* 0 until it is reached, and -1 for a hub */
  int *closing = GNEP_NEW(scratch, int, graph->size + 2);
  double hub = gnep_max(LEAST_HUB, HUB * graph->first[graph->size] / graph->size);
  for (int i = 0; i < graph->size; i++)
    level[i] = graph->first[i + 1] - graph->first[i] > hub ? -1 : 0;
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

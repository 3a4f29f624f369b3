/* Minimum degree (AMD) comes first. If its factors are dear, it is tried again with the hubs last, which
 * eliminates each player's block and leaves what couples them. If they are dearer still, nested dissection is
 * tried, with the hubs as they did best. */
#include "runtime/linear/ordering.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"
#include "runtime/linear/dissection.h"

#include <amd.h>

/* The cost of one factorisation, for each entry of the graph, from which these repay their own. */
static const double WORTH_HUBS = 50;
static const double WORTH_DISSECTION = 400;
/* A hub has this many times the mean number of neighbours and, as AMD has it, over 16. */
static const double HUB = 4;
static const double LEAST_HUB = 16;
/* A smaller graph is ordered in less time than a time limit may be passed by. */
enum { ENTRIES_WORTH_WATCHING = 100000 };

static bool is_hub(const gnep_compressed *graph, int i) {
  return graph->first[i + 1] - graph->first[i] >
         gnep_max(LEAST_HUB, HUB * graph->first[graph->size] / graph->size);
}

/* The graph without the hubs' edges if they go last, and its order by minimum degree. It has a pool of its
 * own, since it may be abandoned. */
typedef struct {
  gnep_pool *pool;
  gnep_compressed graph;
  bool *last;
  int *order;
  bool found;
} ordering;

static void find_order(void *argument) {
  ordering *job = argument;
  job->found =
      amd_order(job->graph.size, job->graph.first, job->graph.column, job->order, NULL, NULL) >= AMD_OK;
}

static void discard(void *job) {
  gnep_pool_free(((ordering *)job)->pool);
}

static ordering *new_ordering(gnep_pool *parent, const gnep_compressed *graph, bool hubs_last) {
  int size = graph->size;
  gnep_pool *pool = gnep_pool_new(parent);
  gnep_compressed kept = {size, GNEP_NEW(pool, int, size + 1), GNEP_NEW(pool, int, graph->first[size]), NULL};
  bool *last = GNEP_NEW(pool, bool, size);
  for (int i = 0; i < size; i++)
    last[i] = hubs_last && is_hub(graph, i);
  int used = 0;
  for (int i = 0; i < size; i++) {
    for (int k = graph->first[i]; k < graph->first[i + 1] && !last[i]; k++)
      if (!last[graph->column[k]])
        kept.column[used++] = graph->column[k];
    kept.first[i + 1] = used;
  }
  ordering *job = GNEP_NEW(pool, ordering, 1);
  *job = (ordering){pool, kept, last, GNEP_NEW(pool, int, size), false};
  return job;
}

/* NULL if the watch stopped it. */
static ordering *by_minimum_degree(gnep_pool *pool, const gnep_compressed *graph, bool hubs_last) {
  ordering *job = new_ordering(pool, graph, hubs_last);
  gnep_pool_move(job->pool, NULL);
  if (graph->first[graph->size] < ENTRIES_WORTH_WATCHING)
    find_order(job);
  else if (!gnep_await(find_order, discard, job))
    return NULL;
  gnep_pool_move(job->pool, pool);
  if (!job->found)
    gnep_throw(GNEP_THROWN_MEMORY);
  return job;
}

/* Returns whether the ordering's plan has become the best. */
static bool compete(gnep_pool *pool, const gnep_compressed *graph, const ordering *job,
                    gnep_elimination *best) {
  int *order = GNEP_NEW(job->pool, int, graph->size);
  int placed = 0;
  for (int last = 0; last < 2; last++)
    for (int k = 0; k < graph->size; k++)
      if (job->last[job->order[k]] == last)
        order[placed++] = job->order[k];
  gnep_elimination plan = gnep_elimination_plan(pool, graph, order);
  bool wins = plan.cost < best->cost;
  *best = wins ? plan : *best;
  return wins;
}

bool gnep_choose_order(gnep_pool *pool, const gnep_compressed *graph, gnep_elimination *chosen) {
  double entries = (double)graph->size + graph->first[graph->size];
  gnep_elimination best = {.cost = INFINITY};
  ordering *winner = NULL;
  for (int hubs_last = 0; hubs_last < 2 && best.cost > WORTH_HUBS * entries; hubs_last++) {
    ordering *job = by_minimum_degree(pool, graph, hubs_last);
    if (!job)
      return false;
    winner = compete(pool, graph, job, &best) ? job : winner;
  }
  if (winner && best.cost > WORTH_DISSECTION * entries) {
    if (!gnep_dissect(pool, &winner->graph, winner->order))
      return false;
    compete(pool, graph, winner, &best);
  }
  *chosen = best;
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

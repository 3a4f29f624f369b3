/* The elimination tree (Liu), the factor's column counts in time proportional to the graph (Gilbert, Ng and
 * Peyton), and the merging of columns into supernodes wherever that lowers the predicted cost. Unknowns are
 * numbered here by their place in the order. */
#include "runtime/linear/elimination.h"

#include <stdbool.h>

/* Costs as measured, relative to one entry of a sparse product. */
static const double COST_OF_PRODUCT = 0.08; /* a multiply-add in each factor, in a dense block */
static const double COST_OF_SCATTER = 0.8;  /* adding one result to a later block */
static const double COST_OF_ENTRY = 3;      /* clearing an entry of the factors, and reading it in solves */
static const double COST_OF_BLOCK = 120;    /* the loops that each block starts */

static double block_entries(double width, double below) {
  return width * (width + 2 * below);
}

double gnep_block_cost(double width, double below) {
  double products = width * (width * width / 3 + width * below + below * below);
  return COST_OF_PRODUCT * products + COST_OF_SCATTER * below * below +
         COST_OF_ENTRY * block_entries(width, below) + COST_OF_BLOCK;
}

static int *filled(gnep_pool *pool, int count, int value) {
  int *items = GNEP_NEW(pool, int, count);
  for (int i = 0; i < count; i++)
    items[i] = value;
  return items;
}

typedef struct {
  gnep_pool *scratch;
  const gnep_compressed *graph;
  const int *order;
  int *place;     /* by the graph's unknown */
  int *parent;    /* the size for a root */
  int *postorder; /* children before parents, and each subtree in one run */
  int *earliest;  /* where each subtree's run starts */
} tree;

static void find_parents(tree *t) {
  int size = t->graph->size;
  int *ancestor = filled(t->scratch, size, size);
  t->parent = filled(t->scratch, size, size);
  for (int j = 0; j < size; j++)
    for (int k = t->graph->first[t->order[j]]; k < t->graph->first[t->order[j] + 1]; k++)
      for (int i = t->place[t->graph->column[k]]; i < j;) {
        int next = ancestor[i];
        ancestor[i] = j;
        if (next == size)
          t->parent[i] = j;
        i = next;
      }
}

/* Parents have the higher numbers, so each subtree can be given its run from the top down. */
static void find_postorder(tree *t) {
  int size = t->graph->size;
  int *members = filled(t->scratch, size + 1, 1);
  int *unfilled = GNEP_NEW(t->scratch, int, size + 1); /* the end of what is left of each run */
  t->postorder = GNEP_NEW(t->scratch, int, size);
  t->earliest = GNEP_NEW(t->scratch, int, size);
  for (int j = 0; j < size; j++)
    members[t->parent[j]] += members[j];
  unfilled[size] = size;
  for (int j = size - 1; j >= 0; j--) {
    unfilled[j] = unfilled[t->parent[j]] - 1;
    t->postorder[unfilled[j]] = j;
    unfilled[t->parent[j]] -= members[j];
    t->earliest[j] = unfilled[t->parent[j]];
  }
}

static int representative(int *set, int i) {
  while (set[i] != i) {
    set[i] = set[set[i]];
    i = set[i];
  }
  return i;
}

/* Row i of the factor is a subtree with root i. Each gets +1 at its leaves, and -1 where two successive
 * leaves' paths meet and at i, so that the sum over column j's subtree counts the rows below j that hold it.
 */
static int *count_below(const tree *t) {
  int size = t->graph->size;
  int *count = GNEP_NEW(t->scratch, int, size + 1);
  int *last_visit = filled(t->scratch, size, -1);
  int *last_leaf = filled(t->scratch, size, -1);
  int *set = GNEP_NEW(t->scratch, int, size + 1);
  for (int j = 0; j <= size; j++)
    set[j] = j;
  for (int visit = 0; visit < size; visit++) {
    int j = t->postorder[visit];
    for (int k = t->graph->first[t->order[j]]; k < t->graph->first[t->order[j] + 1]; k++) {
      int i = t->place[t->graph->column[k]];
      if (i < j)
        continue;
      if (last_visit[i] < t->earliest[j]) {
        count[j]++;
        count[last_leaf[i] < 0 ? i : representative(set, last_leaf[i])]--;
        last_leaf[i] = j;
      }
      last_visit[i] = visit;
    }
    set[j] = t->parent[j];
  }
  for (int j = 0; j < size; j++)
    count[t->parent[j]] += count[j];
  return count;
}

/* Returns, for each column, the last column of its supernode; width[j] is set for those. */
static int *merge_columns(const tree *t, const int *below, int *width) {
  int size = t->graph->size;
  int *top = GNEP_NEW(t->scratch, int, size);
  for (int j = 0; j < size; j++) {
    int p = t->parent[j];
    bool merges = p < size && gnep_block_cost(width[j] + width[p], below[p]) <=
                                  gnep_block_cost(width[j], below[j]) + gnep_block_cost(width[p], below[p]);
    top[j] = merges ? p : j;
    if (merges)
      width[p] += width[j];
  }
  for (int j = size - 1; j >= 0; j--)
    top[j] = top[top[j]];
  return top;
}

gnep_elimination gnep_elimination_plan(gnep_pool *pool, const gnep_compressed *graph, const int *order) {
  int size = graph->size;
  gnep_pool *scratch = gnep_pool_new(pool);
  tree t = {.scratch = scratch, .graph = graph, .order = order, .place = GNEP_NEW(scratch, int, size)};
  for (int j = 0; j < size; j++)
    t.place[order[j]] = j;
  find_parents(&t);
  find_postorder(&t);
  const int *below = count_below(&t);
  int *width = filled(scratch, size, 1);
  const int *top = merge_columns(&t, below, width);

  gnep_elimination plan = {.order = GNEP_NEW(pool, int, size),
                           .first = GNEP_NEW(pool, int, size + 1),
                           .below = GNEP_NEW(pool, int, size),
                           .parent = GNEP_NEW(pool, int, size)};
  int *number = GNEP_NEW(scratch, int, size); /* of the supernode that ends with a column */
  for (int visit = 0; visit < size; visit++) {
    int j = t.postorder[visit];
    if (top[j] != j)
      continue;
    int s = plan.supernodes++;
    number[j] = s;
    plan.first[s + 1] = plan.first[s] + width[j];
    plan.below[s] = below[j];
    plan.widest = below[j] > plan.widest ? below[j] : plan.widest;
    plan.cost += gnep_block_cost(width[j], below[j]);
    plan.entries += block_entries(width[j], below[j]);
  }
  for (int visit = 0; visit < size; visit++) {
    int j = t.postorder[visit];
    int s = number[top[j]];
    plan.order[plan.first[s + 1] - width[top[j]]--] = order[j];
    if (top[j] == j)
      plan.parent[s] = t.parent[j] < size ? number[top[t.parent[j]]] : -1;
  }
  gnep_pool_free(scratch);
  return plan;
}

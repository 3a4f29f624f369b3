/* What eliminating a graph's unknowns in a given order will cost, and its grouping into supernodes: runs of
 * unknowns that are eliminated together, as one dense block. */
#ifndef GNEP_ELIMINATION_H
#define GNEP_ELIMINATION_H

#include "runtime/linear/compressed.h"

typedef struct {
  int supernodes;
  int *order;     /* the unknowns, supernode after supernode; each comes after those that update it */
  int *first;     /* by supernode, and one past the last: its place in the order */
  int *below;     /* by supernode: how many later unknowns its block reaches */
  int *parent;    /* by supernode: the one with the first of those, or -1 */
  double cost;    /* of factoring and a few solves, in the time that a sparse product spends on one entry */
  int widest;     /* the largest of `below` */
  double entries; /* of the factors */
} gnep_elimination;

/* `order` is rearranged only in ways that leave the fill as it is, but for zeros that make blocks larger. */
gnep_elimination gnep_elimination_plan(gnep_pool *pool, const gnep_compressed *graph, const int *order);
/* The cost of one supernode. */
double gnep_block_cost(double width, double below);

#endif

/* The order in which to eliminate a graph's unknowns. */
#ifndef GNEP_ORDERING_H
#define GNEP_ORDERING_H

#include "runtime/linear/elimination.h"

#include <stdbool.h>

/* Tries the orderings that are worth their time, and sets the plan with the least predicted cost. False if
 * the watch stopped it. */
bool gnep_choose_order(gnep_pool *pool, const gnep_compressed *graph, gnep_elimination *best);
/* A rough cost, from one search of the graph. It recognises a graph with no small separators, on which the
 * orderings themselves would be slow. */
double gnep_guess_cost(gnep_pool *pool, const gnep_compressed *graph);

#endif

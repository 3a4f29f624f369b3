/* Nested dissection: a small set of unknowns that cuts the graph in two is eliminated after both halves, and
 * so on within them. */
#ifndef GNEP_DISSECTION_H
#define GNEP_DISSECTION_H

#include "runtime/linear/compressed.h"

#include <stdbool.h>

/* Moves the separators to the end of `order`, and leaves the rest in the order that they had. False if the
 * watch stopped it. */
bool gnep_dissect(gnep_pool *pool, const gnep_compressed *graph, int *order);

#endif

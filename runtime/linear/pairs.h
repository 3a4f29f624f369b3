/* Pairs of unknowns that are to be eliminated together. Neither a bus's angle nor its price has a diagonal to
 * pivot on, but as one block they have each other's entries. */
#ifndef GNEP_PAIRS_H
#define GNEP_PAIRS_H

#include "runtime/linear/compressed.h"

#include <stdbool.h>

/* Sets `graph` to the matrix's, with the two of each pair given the same neighbours, so that orderings keep
 * them in one block. False if its present values call for no pair. Its rows must be balanced. */
bool gnep_paired_graph(gnep_pool *pool, const gnep_compressed *matrix, gnep_compressed *graph);

#endif

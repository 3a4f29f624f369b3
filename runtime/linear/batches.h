/* The analysis of a bordered block-diagonal pattern, for blocks.c: its border, and its blocks in batches of
 * one pattern. A model's players are mostly alike, so that a batch's unknowns and entries lie at even strides
 * and need no lists. */
#ifndef GNEP_BATCHES_H
#define GNEP_BATCHES_H

#include "runtime/base/memory.h"

#include <stdbool.h>

enum { GNEP_MOST_BLOCK = 24, GNEP_MOST_BORDER = 24 };

/* An entry's place in its block's matrix: the block's unknowns come first, then the border's. */
typedef struct {
  unsigned char row, column;
} gnep_place;

/* A block's items are its unknowns, the wanted ones first, and then its entries. */
typedef struct {
  int lanes;                     /* blocks */
  int unknowns, wanted, entries; /* of each */
  bool strided;                  /* if so, only the first two lanes' items are listed */
  int first_item, first_place;
} gnep_block_batch;

typedef struct {
  int border;
  int border_unknown[GNEP_MOST_BORDER];
  GNEP_VECTOR(gnep_block_batch)
  batches;         /* the last has no unknowns, and holds the entries within the border */
  gnep_ints items; /* lane after lane */
  GNEP_VECTOR(gnep_place) places;
} gnep_batches;

/* False if the pattern does not have this shape. */
bool gnep_find_batches(gnep_pool *pool, int size, int wanted, int count, const int *row, const int *column,
                       gnep_batches *found);

/* Sets each lane's number for one item. */
static inline void gnep_batch_item(const gnep_batches *all, const gnep_block_batch *batch, int item,
                                   int *number) {
  const int *first = all->items.at + batch->first_item + item;
  int length = batch->unknowns + batch->entries;
  int lanes = batch->lanes;
  if (batch->strided) {
    int base = first[0];
    int stride = first[length] - base;
    for (int l = 0; l < lanes; l++)
      number[l] = base + l * stride;
    return;
  }
  for (int l = 0; l < lanes; l++)
    number[l] = first[l * length];
}

#endif

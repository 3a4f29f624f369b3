/* An ordered set of tuples of integers and strings. It also numbers the elements of everything that has
 * subscripts.
 *
 * Consecutive integers are stored as a range. Other sets are only hashed once that is needed: additions in
 * rising order cannot repeat, and look-ups in order find the next element. Keys are compared by their bits,
 * so -0 must not be one. */
#ifndef GNEP_SET_H
#define GNEP_SET_H

#include "compiler/3_expand/value.h"
#include "runtime/base/memory.h"

/* The elements that agree with each value of some components. */
typedef struct gnep_selection {
  uint32_t components;
  struct gnep_set *groups;
  int *first, *members;
  struct gnep_selection *next;
} gnep_selection;

typedef struct gnep_set {
  gnep_pool *pool;
  int arity, count;
  bool listed, unordered; /* whether `keys` is in use; whether they are not in rising order */
  double low;             /* of a range */
  gnep_doubles keys;
  int *buckets; /* an element's number plus one */
  size_t mask;
  int hashed, last_found;
  gnep_selection *selections;
} gnep_set;

gnep_set *gnep_set_new(gnep_pool *pool, int arity);
/* The key's number, whether it is new or not. */
int gnep_set_add(gnep_set *set, const double *key);
int gnep_set_search(gnep_set *set, const double *key);

/* The key's number, or -1. */
static inline int gnep_set_find(gnep_set *set, const double *key) {
  if (set->listed || !set->count)
    return set->count ? gnep_set_search(set, key) : -1;
  double place = set->arity ? key[0] - set->low : 0;
  return place >= 0 && place < set->count && place == (int)place ? (int)place : -1;
}

static inline void gnep_set_key(const gnep_set *set, int element, double *key) {
  for (int k = 0; k < set->arity; k++)
    key[k] = set->listed ? set->keys.at[(size_t)element * set->arity + k] : set->low + element;
}

/* The numbers of the elements whose `components` equal `values` (one for each bit), in order. */
const int *gnep_set_select(gnep_set *set, uint32_t components, const double *values, int *count);

#endif

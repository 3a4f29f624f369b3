#include "compiler/3_expand/set.h"

#include "compiler/1_names/program.h"
#include "runtime/base/numeric.h"

gnep_set *gnep_set_new(gnep_pool *pool, int arity) {
  gnep_set *set = GNEP_NEW(pool, gnep_set, 1);
  *set = (gnep_set){.pool = pool, .arity = arity, .listed = arity > 1};
  return set;
}

static int compare(const gnep_set *set, int element, const double *key) {
  const double *own = set->keys.at + (size_t)element * set->arity;
  for (int k = 0; k < set->arity; k++)
    if (gnep_bits(own[k]) != gnep_bits(key[k]))
      return gnep_bits(own[k]) < gnep_bits(key[k]) ? -1 : 1;
  return 0;
}

static int *bucket_of(const gnep_set *set, const double *key) {
  uint64_t hash = 0;
  for (int k = 0; k < set->arity; k++)
    hash = gnep_mix(hash + gnep_bits(key[k]));
  while (set->buckets[hash & set->mask] && compare(set, set->buckets[hash & set->mask] - 1, key))
    hash++;
  return &set->buckets[hash & set->mask];
}

static void hash_all(gnep_set *set) {
  if (2 * (size_t)set->count > set->mask) {
    size_t size = 16;
    while (size < 3 * (size_t)set->count)
      size *= 2;
    set->buckets = GNEP_NEW(set->pool, int, size);
    set->mask = size - 1;
    set->hashed = 0;
  }
  for (; set->hashed < set->count; set->hashed++)
    *bucket_of(set, set->keys.at + (size_t)set->hashed * set->arity) = set->hashed + 1;
}

int gnep_set_search(gnep_set *set, const double *key) {
  int next = set->last_found + 1 < set->count ? set->last_found + 1 : 0;
  if (!compare(set, next, key))
    return set->last_found = next;
  if (!compare(set, set->last_found, key))
    return set->last_found;
  hash_all(set);
  int found = *bucket_of(set, key) - 1;
  set->last_found = found < 0 ? set->last_found : found;
  return found;
}

int gnep_set_add(gnep_set *set, const double *key) {
  if (!set->listed) {
    int found = gnep_set_find(set, key);
    if (found >= 0)
      return found;
    if (set->arity && !set->count && fabs(key[0]) < 0x1p52 && key[0] == floor(key[0]))
      set->low = key[0];
    if (!set->arity || key[0] == set->low + set->count)
      return set->count++;
    for (int e = 0; e < set->count; e++)
      GNEP_PUSH(set->pool, set->keys, set->low + e);
    set->listed = true;
    set->unordered = set->low < 0;
  }
  if (set->count && (set->unordered || compare(set, set->count - 1, key) >= 0)) {
    int found = gnep_set_search(set, key);
    if (found >= 0)
      return found;
    set->unordered = true;
  }
  GNEP_RESERVE(set->pool, set->keys, set->arity);
  for (int k = 0; k < set->arity; k++)
    set->keys.at[set->keys.count++] = key[k];
  return set->count++;
}

static gnep_selection *new_selection(gnep_set *set, uint32_t components) {
  gnep_selection *selection = GNEP_NEW(set->pool, gnep_selection, 1);
  *selection = (gnep_selection){components, gnep_set_new(set->pool, __builtin_popcount(components)), NULL,
                                GNEP_NEW(set->pool, int, set->count), set->selections};
  int *group = GNEP_NEW(set->pool, int, set->count);
  for (int e = 0; e < set->count; e++) {
    double key[GNEP_MOST_SUBSCRIPTS] = {0};
    gnep_set_key(set, e, key);
    for (int k = 0, kept = 0; k < set->arity; k++)
      if (components >> k & 1)
        key[kept++] = key[k];
    group[e] = gnep_set_add(selection->groups, key);
  }
  int *first = selection->first = GNEP_NEW(set->pool, int, selection->groups->count + 1);
  for (int e = 0; e < set->count; e++)
    first[group[e]]++;
  for (int g = 0; g < selection->groups->count; g++)
    first[g + 1] += first[g];
  for (int e = set->count - 1; e >= 0; e--)
    selection->members[--first[group[e]]] = e;
  return set->selections = selection;
}

const int *gnep_set_select(gnep_set *set, uint32_t components, const double *values, int *count) {
  const gnep_selection *selection = set->selections;
  while (selection && selection->components != components)
    selection = selection->next;
  selection = selection ? selection : new_selection(set, components);
  int group = gnep_set_find(selection->groups, values);
  *count = group < 0 ? 0 : selection->first[group + 1] - selection->first[group];
  return group < 0 ? NULL : selection->members + selection->first[group];
}

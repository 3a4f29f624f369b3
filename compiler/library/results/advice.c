/* What a mistyped name of an item may have meant. */
#include "compiler/library/results/listing.h"

#include <string.h>

enum { MOST_ELEMENTS_SUGGESTED = 20000 };

/* For a right name with wrong subscripts; otherwise NULL. */
static const char *advise_on_subscripts(gnep_listing *items, gnep_kind kind, const char *name) {
  int first = -1, last = -1;
  size_t length = strcspn(name, "[");
  for (int i = 0, count = gnep_layout_count(items->layout, kind); i < count; i++) {
    const char *family = gnep_layout_family(items->layout, kind, i);
    if (strncmp(family, name, length) != 0 || family[length])
      continue;
    first = first < 0 ? i : first;
    last = i;
  }
  if (first < 0)
    return NULL;
  const char *from = gnep_string_copy(items->pool, gnep_listing_name(items, kind, first));
  if (first == last)
    return gnep_format(items->pool, "; did you mean '%s'?", from);
  return gnep_format(items->pool, "; the elements run from '%s' to '%s'", from,
                     gnep_listing_name(items, kind, last));
}

/* Keeps in *best the nearer of it and the candidate. */
static void offer(gnep_pool *pool, const char **best, const char *name, const char *candidate) {
  const char *pair[] = {*best ? *best : candidate, candidate};
  const char *nearer = gnep_suggest(name, pair, 2);
  if (nearer && nearer != *best)
    *best = gnep_string_copy(pool, candidate);
}

static void offer_kind(const char **best, const char *name, gnep_listing *items, gnep_kind kind) {
  const char *previous = NULL;
  bool has_subscripts = strpbrk(name, "[.");
  for (int i = -1; gnep_listing_next(items, kind, &i);) {
    const char *family = gnep_layout_family(items->layout, kind, i);
    if (family != previous && !gnep_kind_is_bound(kind) && !has_subscripts)
      offer(items->pool, best, name, family);
    if (i < MOST_ELEMENTS_SUGGESTED)
      offer(items->pool, best, name, gnep_listing_name(items, kind, i));
    previous = family;
  }
}

const char *gnep_advise_on_name(gnep_pool *pool, const gnep_layout *layout, unsigned kinds,
                                const char *name) {
  gnep_listing items = gnep_listing_of(pool, layout, NULL);
  for (int kind = 0; kind < KINDS; kind++) {
    bool applies = (kinds & KIND(kind)) && !gnep_kind_is_bound(kind);
    const char *advice = applies ? advise_on_subscripts(&items, kind, name) : NULL;
    if (advice)
      return advice;
  }
  const char *best = NULL;
  for (int kind = 0; kind < KINDS; kind++)
    if (kinds & KIND(kind))
      offer_kind(&best, name, &items, kind);
  return best ? gnep_format(pool, "; did you mean '%s'?", best) : "";
}

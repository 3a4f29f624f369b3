/* The items of a game by name: spelling them, choosing those that an output is to show, and finding what a
 * mistyped name meant. */
#ifndef GNEP_LISTING_H
#define GNEP_LISTING_H

#include "compiler/gnep.h"
#include "runtime/base/text.h"

enum { KINDS = GNEP_PARAMS + 1 };
#define KIND(kind) (1U << (kind))
#define MULTIPLIER_KINDS (KIND(GNEP_MULTIPLIERS) | KIND(GNEP_LOWER_BOUNDS) | KIND(GNEP_UPPER_BOUNDS))

typedef GNEP_VECTOR(const char *) gnep_names;

/* Adds a copy, unless the name is there already. */
void gnep_names_add(gnep_pool *pool, gnep_names *names, const char *name);

/* A layout as it is to be printed. */
typedef struct {
  gnep_pool *pool;
  const gnep_layout *layout;
  bool *chosen[KINDS]; /* one for each item; NULL where all are shown */
  bool is_filtered;
  gnep_text name; /* the last that was spelled */
} gnep_listing;

/* `show` may be NULL. A name in it that this game lacks chooses nothing. */
gnep_listing gnep_listing_of(gnep_pool *pool, const gnep_layout *layout, const gnep_names *show);
/* Whether the name, in `show`, would choose anything. */
bool gnep_listing_knows(gnep_pool *pool, const gnep_layout *layout, const char *name);
/* Valid until the next call. */
const char *gnep_listing_name(gnep_listing *items, gnep_kind kind, int index);
/* An infinite bound is never shown. */
bool gnep_listing_has(const gnep_listing *items, gnep_kind kind, int index);
/* Steps *index, from -1, to the next shown item; false at the end. */
bool gnep_listing_next(const gnep_listing *items, gnep_kind kind, int *index);
int gnep_listing_count(const gnep_listing *items, gnep_kind kind);

static inline bool gnep_kind_is_bound(gnep_kind kind) {
  return kind == GNEP_LOWER_BOUNDS || kind == GNEP_UPPER_BOUNDS;
}

/* What is left of the name after a pattern in which * stands for any one subscript; NULL if they differ. */
const char *gnep_match_wildcards(const char *pattern, const char *name);
/* What to add to "there is no NAME", such as "; did you mean 'q'?"; or "". `kinds` is a union of KIND(...).
 */
const char *gnep_advise_on_name(gnep_pool *pool, const gnep_layout *layout, unsigned kinds, const char *name);

/* The items that share a declared name. */
typedef struct {
  const char *name;
  int count, numbers; /* items; and those with a value that is not NaN */
  double least, greatest, total;
} gnep_family;

/* NaN if it has no number, and 0 if its numbers cancel but for rounding. */
double gnep_family_mean(const gnep_family *family);

enum { MOST_FAMILIES = 40 };

/* Fills `families` in order of appearance, with the statistics of `values` unless that is NULL, and returns
 * their number. If there are too many, the last stands for all the rest. */
int gnep_families(const gnep_layout *layout, gnep_kind kind, const double *values,
                  gnep_family families[MOST_FAMILIES]);

#endif

/* Names, the items that are shown, and families, over a layout. */
#include "compiler/library/results/listing.h"

#include "compiler/3_expand/instance.h"
#include "compiler/library/api/layout.h"

#include <float.h>
#include <math.h>

void gnep_names_add(gnep_pool *pool, gnep_names *names, const char *name) {
  for (int i = 0; i < names->count; i++)
    if (!strcmp(names->at[i], name))
      return;
  GNEP_PUSH(pool, *names, gnep_string_copy(pool, name));
}

const char *gnep_listing_name(gnep_listing *items, gnep_kind kind, int index) {
  items->name.bytes.count = 0;
  gnep_write_name(items->layout, kind, index, &items->name);
  return gnep_text_string(&items->name);
}

static bool exists(const gnep_layout *layout, gnep_kind kind, int index) {
  gnep_property side = kind == GNEP_LOWER_BOUNDS ? GNEP_PROPERTY_LOWER : GNEP_PROPERTY_UPPER;
  return !gnep_kind_is_bound(kind) || isfinite(gnep_layout_property(layout, GNEP_VARIABLES, index, side));
}

bool gnep_listing_has(const gnep_listing *items, gnep_kind kind, int index) {
  return (!items->chosen[kind] || items->chosen[kind][index]) && exists(items->layout, kind, index);
}

bool gnep_listing_next(const gnep_listing *items, gnep_kind kind, int *index) {
  for (int count = gnep_layout_count(items->layout, kind); ++*index < count;)
    if (gnep_listing_has(items, kind, *index))
      return true;
  return false;
}

int gnep_listing_count(const gnep_listing *items, gnep_kind kind) {
  int count = 0;
  for (int i = -1; gnep_listing_next(items, kind, &i);)
    count++;
  return count;
}

/* What follows `prefix` in the text, or NULL. */
static const char *after(const char *text, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(text, prefix, length) ? NULL : text + length;
}

/* As for a name with no wildcard, a constraint brings its halves and its multipliers. */
static bool matches(gnep_listing *items, const char *pattern, gnep_kind kind, int index) {
  if (kind == GNEP_MULTIPLIERS &&
      items->chosen[GNEP_CONSTRAINTS][gnep_layout_constraint(items->layout, index)])
    return true;
  const char *family = gnep_layout_family(items->layout, kind, index);
  const char *rest =
      strstr(pattern, family) ? gnep_match_wildcards(pattern, gnep_listing_name(items, kind, index)) : NULL;
  if (!rest || !*rest || kind != GNEP_CONSTRAINTS)
    return rest && !*rest;
  return !strcmp(rest, ".lower") || !strcmp(rest, ".upper") || (*rest == '[' && strchr(pattern, '.'));
}

static bool has_wildcard(const char *name) {
  return strchr(name, '[') && strchr(name, '*');
}

/* "q" covers q[2], and "q.lower" its bound's multiplier. "firm[2].plant" covers firm[2].plant[1], and
 * "range[1]" both halves of a chain. A constraint brings its multipliers. */
static bool covers(gnep_listing *items, const char *name, bool is_player, gnep_kind kind, int index) {
  if (has_wildcard(name))
    return matches(items, name, kind, index);
  const char *rest = after(name, gnep_layout_family(items->layout, kind, index));
  if (gnep_kind_is_bound(kind))
    return rest && !strcmp(rest, kind == GNEP_LOWER_BOUNDS ? ".lower" : ".upper");
  if (rest && !*rest)
    return true;
  if (kind == GNEP_MULTIPLIERS)
    return items->chosen[GNEP_CONSTRAINTS][gnep_layout_constraint(items->layout, index)];
  if (kind != GNEP_CONSTRAINTS || is_player)
    return false;
  rest = after(gnep_listing_name(items, kind, index), name);
  return rest && (*rest == '.' || (*rest == '[' && strchr(name, '.')));
}

/* Returns whether the name stands for anything. */
static bool choose(gnep_listing *items, const char *name) {
  bool any = false;
  bool is_player = gnep_layout_look_up(items->layout, GNEP_PLAYERS, name) >= 0;
  for (gnep_kind kind = 0; kind < GNEP_PARAMS; kind++) {
    int named = gnep_layout_look_up(items->layout, kind, name);
    if (gnep_kind_is_bound(kind) && !strchr(name, '.'))
      continue;
    for (int i = 0, count = gnep_layout_count(items->layout, kind); i < count; i++)
      if ((i == named || covers(items, name, is_player, kind, i)) && exists(items->layout, kind, i)) {
        any |= i == named || !items->chosen[kind][i] || kind != GNEP_MULTIPLIERS;
        items->chosen[kind][i] = true;
      }
  }
  return any;
}

static gnep_listing choose_nothing(gnep_pool *pool, const gnep_layout *layout) {
  gnep_listing items = {.pool = pool, .layout = layout, .is_filtered = true, .name.pool = pool};
  for (gnep_kind kind = 0; kind < GNEP_PARAMS; kind++)
    items.chosen[kind] = GNEP_NEW(pool, bool, gnep_layout_count(layout, kind));
  return items;
}

gnep_listing gnep_listing_of(gnep_pool *pool, const gnep_layout *layout, const gnep_names *show) {
  if (!show || !show->count)
    return (gnep_listing){.pool = pool, .layout = layout, .name.pool = pool};
  gnep_listing items = choose_nothing(pool, layout);
  for (int i = 0; i < show->count; i++)
    choose(&items, show->at[i]);
  return items;
}

bool gnep_listing_knows(gnep_pool *pool, const gnep_layout *layout, const char *name) {
  gnep_listing items = choose_nothing(gnep_pool_new(pool), layout);
  bool is_known = choose(&items, name);
  gnep_pool_free(items.pool);
  return is_known;
}

static gnep_family *find_family(gnep_family *families, int *count, const char *name) {
  for (int i = 0; i < *count; i++)
    if (families[i].name == name || !strcmp(families[i].name, name))
      return &families[i];
  if (*count < MOST_FAMILIES)
    families[(*count)++] = (gnep_family){.name = name, .least = INFINITY, .greatest = -INFINITY};
  else
    families[*count - 1].name = "(others)";
  return &families[*count - 1];
}

double gnep_family_mean(const gnep_family *family) {
  double mean = family->numbers ? family->total / family->numbers : NAN;
  return fabs(mean) < DBL_EPSILON * fmin(-family->least, family->greatest) ? 0 : mean;
}

int gnep_families(const gnep_layout *layout, gnep_kind kind, const double *values,
                  gnep_family families[MOST_FAMILIES]) {
  int count = 0;
  for (int i = 0, items = gnep_layout_count(layout, kind); i < items; i++) {
    gnep_family *family = find_family(families, &count, gnep_layout_family(layout, kind, i));
    family->count++;
    if (values && !isnan(values[i])) {
      family->numbers++;
      family->least = fmin(family->least, values[i]);
      family->greatest = fmax(family->greatest, values[i]);
      family->total += values[i];
    }
  }
  return count;
}

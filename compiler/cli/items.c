/* Names, --show and families, over a layout. */
#include "compiler/cli/items.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ELEMENTS_SUGGESTED = 20000 };

static const unsigned SHOWN_KINDS = KIND(GNEP_PARAMS) - 1;

const char *gnep_cli_name(cli_items *items, gnep_kind kind, int index) {
  for (;;) {
    int length = items->name ? gnep_layout_name(items->layout, kind, index, items->name, items->capacity) : 0;
    if (length < 0) /* the index is good */
      gnep_cli_need_ok(GNEP_ERROR_MEMORY);
    if ((size_t)length < items->capacity)
      return items->name;
    items->capacity = (size_t)length + 128;
    items->name = gnep_cli_need(realloc(items->name, items->capacity));
  }
}

static bool is_bound(gnep_kind kind) {
  return kind == GNEP_LOWER_BOUNDS || kind == GNEP_UPPER_BOUNDS;
}

static bool exists(const gnep_layout *layout, gnep_kind kind, int index) {
  gnep_property side = kind == GNEP_LOWER_BOUNDS ? GNEP_PROPERTY_LOWER : GNEP_PROPERTY_UPPER;
  return !is_bound(kind) || isfinite(gnep_layout_property(layout, GNEP_VARIABLES, index, side));
}

bool gnep_cli_is_shown(const cli_items *items, gnep_kind kind, int index) {
  return (!items->chosen[kind] || items->chosen[kind][index]) && exists(items->layout, kind, index);
}

bool gnep_cli_next(const cli_items *items, gnep_kind kind, int *index) {
  for (int count = gnep_layout_count(items->layout, kind); ++*index < count;)
    if (gnep_cli_is_shown(items, kind, *index))
      return true;
  return false;
}

int gnep_cli_shown_count(const cli_items *items, gnep_kind kind) {
  int count = 0;
  for (int i = -1; gnep_cli_next(items, kind, &i);)
    count++;
  return count;
}

/* What follows `prefix` in the text, or NULL. */
static const char *after(const char *text, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(text, prefix, length) ? NULL : text + length;
}

/* "q" covers q[2], and "q.lower" its bound's multiplier. "firm[2].plant" covers firm[2].plant[1], and
 * "range[1]" both halves of a chain. A constraint brings its multipliers. */
static bool covers(cli_items *items, const char *name, gnep_kind kind, int index) {
  const char *rest =
      after(name, gnep_layout_family(items->layout, is_bound(kind) ? GNEP_VARIABLES : kind, index));
  if (is_bound(kind))
    return rest && !strcmp(rest, kind == GNEP_LOWER_BOUNDS ? ".lower" : ".upper");
  if (rest && !*rest)
    return true;
  if (kind == GNEP_MULTIPLIERS)
    return items->chosen[GNEP_CONSTRAINTS][gnep_layout_constraint(items->layout, index)];
  if (kind != GNEP_CONSTRAINTS || gnep_layout_find(items->layout, GNEP_PLAYERS, name) >= 0)
    return false;
  rest = after(gnep_cli_name(items, kind, index), name);
  return rest && (*rest == '.' || (*rest == '[' && strchr(name, '.')));
}

/* Returns whether the name stands for anything. */
static bool choose(cli_items *items, const char *name) {
  bool any = false;
  for (gnep_kind kind = 0; kind < GNEP_PARAMS; kind++) {
    int named = gnep_layout_find(items->layout, kind, name), count = gnep_layout_count(items->layout, kind);
    for (int i = 0; i < count; i++) {
      bool was_chosen = items->chosen[kind][i];
      if ((i == named || covers(items, name, kind, i)) && exists(items->layout, kind, i)) {
        items->chosen[kind][i] = true;
        any |= i == named || !was_chosen || kind != GNEP_MULTIPLIERS;
      }
    }
  }
  return any;
}

static cli_items choose_nothing(const gnep_layout *layout) {
  cli_items items = {.layout = layout, .is_filtered = true};
  for (gnep_kind kind = 0; kind < GNEP_PARAMS; kind++)
    items.chosen[kind] = gnep_cli_zeroed(gnep_layout_count(layout, kind), sizeof(bool));
  return items;
}

cli_items gnep_cli_items(const gnep_layout *layout, const cli_list *show) {
  if (!show || !show->count)
    return (cli_items){.layout = layout};
  cli_items items = choose_nothing(layout);
  for (int i = 0; i < show->count; i++)
    choose(&items, show->at[i].name);
  return items;
}

void gnep_cli_items_free(cli_items *items) {
  for (int kind = 0; kind < KINDS; kind++)
    free(items->chosen[kind]);
  free(items->name);
}

bool gnep_cli_check_show(const gnep_layout *layout, const cli_list *show) {
  if (!show->count)
    return true;
  cli_items items = choose_nothing(layout);
  bool known = true;
  for (int i = 0; i < show->count; i++) {
    const char *name = show->at[i].name;
    if (choose(&items, name))
      continue;
    char *advice = gnep_cli_advice(layout, SHOWN_KINDS, name);
    known =
        gnep_cli_error("--show: no variable, constraint, report or player is named '%s'%s", name,
                       *advice ? advice : "; a let or a param is shown once a 'report' statement names it");
    free(advice);
  }
  gnep_cli_items_free(&items);
  return known;
}

bool gnep_cli_is_param(const gnep_layout *layout, const char *name) {
  bool found = gnep_layout_find(layout, GNEP_PARAMS, name) >= 0;
  for (int i = 0; !found && i < gnep_layout_count(layout, GNEP_PARAMS); i++)
    found = !strcmp(gnep_layout_family(layout, GNEP_PARAMS, i), name);
  return found;
}

bool gnep_cli_check_param(const gnep_layout *layout, const char *option, const char *name) {
  if (gnep_cli_is_param(layout, name))
    return true;
  char *advice = gnep_cli_advice(layout, KIND(GNEP_PARAMS), name);
  gnep_cli_error("%s: the model has no param '%s'%s", option, name,
                 *advice ? advice : "; --check lists the params");
  free(advice);
  return false;
}

/* For a right name with wrong subscripts; otherwise NULL. */
static char *advise_on_subscripts(cli_items *items, gnep_kind kind, const char *name) {
  int first = -1, last = -1;
  for (int i = 0, count = gnep_layout_count(items->layout, kind); i < count && !is_bound(kind); i++) {
    const char *rest = after(name, gnep_layout_family(items->layout, kind, i));
    if (rest && (!*rest || *rest == '['))
      last = i, first = first < 0 ? i : first;
  }
  if (first == last)
    return first < 0 ? NULL : gnep_cli_format("; did you mean '%s'?", gnep_cli_name(items, kind, first));
  char *from = gnep_cli_format("%s", gnep_cli_name(items, kind, first));
  char *advice =
      gnep_cli_format("; the elements run from '%s' to '%s'", from, gnep_cli_name(items, kind, last));
  free(from);
  return advice;
}

/* Keeps in *best, which the caller frees, the nearer of it and the candidate. */
static void offer(char **best, const char *name, const char *candidate) {
  const char *pair[] = {*best ? *best : candidate, candidate};
  const char *nearer = gnep_suggest(name, pair, 2);
  if (nearer && nearer != *best) {
    free(*best);
    *best = gnep_cli_format("%s", candidate);
  }
}

static void offer_kind(char **best, const char *name, cli_items *items, gnep_kind kind) {
  const char *previous = NULL;
  bool has_subscripts = strpbrk(name, "[.");
  for (int i = -1; gnep_cli_next(items, kind, &i);) {
    const char *family = gnep_layout_family(items->layout, kind, i);
    if (family != previous && !is_bound(kind) && !has_subscripts)
      offer(best, name, family);
    if (i < MOST_ELEMENTS_SUGGESTED)
      offer(best, name, gnep_cli_name(items, kind, i));
    previous = family;
  }
}

char *gnep_cli_advice(const gnep_layout *layout, unsigned kinds, const char *name) {
  cli_items items = {.layout = layout};
  char *advice = NULL, *best = NULL;
  for (int kind = 0; kind < KINDS && !advice; kind++)
    if (kinds & KIND(kind))
      advice = advise_on_subscripts(&items, kind, name);
  for (int kind = 0; kind < KINDS && !advice; kind++)
    if (kinds & KIND(kind))
      offer_kind(&best, name, &items, kind);
  if (!advice)
    advice = best ? gnep_cli_format("; did you mean '%s'?", best) : gnep_cli_format("%s", "");
  free(best);
  gnep_cli_items_free(&items);
  return advice;
}

static cli_family *find_family(cli_family *families, int *count, const char *name) {
  for (int i = 0; i < *count; i++)
    if (families[i].name == name || !strcmp(families[i].name, name))
      return &families[i];
  if (*count < MOST_FAMILIES)
    families[(*count)++] = (cli_family){.name = name, .least = INFINITY, .greatest = -INFINITY};
  else
    families[*count - 1].name = "(others)";
  return &families[*count - 1];
}

int gnep_cli_families(const gnep_layout *layout, gnep_kind kind, const double *values,
                      cli_family families[MOST_FAMILIES]) {
  int count = 0;
  for (int i = 0, items = gnep_layout_count(layout, kind); i < items; i++) {
    cli_family *family = find_family(families, &count, gnep_layout_family(layout, kind, i));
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

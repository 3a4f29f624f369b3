/* The items of a game by name: spelling them, finding what a mistyped name meant, and choosing those that
 * --show asks for. */
#ifndef GNEP_CLI_ITEMS_H
#define GNEP_CLI_ITEMS_H

#include "compiler/cli/request.h"

enum { KINDS = GNEP_PARAMS + 1 };
#define KIND(kind) (1U << (kind))
#define MULTIPLIER_KINDS (KIND(GNEP_MULTIPLIERS) | KIND(GNEP_LOWER_BOUNDS) | KIND(GNEP_UPPER_BOUNDS))

/* A layout as it is to be printed. */
typedef struct {
  const gnep_layout *layout;
  bool *chosen[KINDS]; /* one for each item; NULL where all are shown */
  bool is_filtered;
  char *name; /* the last that was spelled */
  size_t capacity;
} cli_items;

/* `show` may be NULL. A name in it that this game lacks chooses nothing. */
cli_items gnep_cli_items(const gnep_layout *layout, const cli_list *show);
void gnep_cli_items_free(cli_items *items);
/* Valid until the next call. */
const char *gnep_cli_name(cli_items *items, gnep_kind kind, int index);
/* An infinite bound is never shown. */
bool gnep_cli_is_shown(const cli_items *items, gnep_kind kind, int index);
/* Steps *index, from -1, to the next shown item; false at the end. */
bool gnep_cli_next(const cli_items *items, gnep_kind kind, int *index);
int gnep_cli_shown_count(const cli_items *items, gnep_kind kind);

/* Whether each name in `show` chooses something; prints those that do not. */
bool gnep_cli_check_show(const gnep_layout *layout, const cli_list *show);
/* Whether the name is a param or an element of one. The second prints a fault that begins with the option. */
bool gnep_cli_is_param(const gnep_layout *layout, const char *name);
bool gnep_cli_check_param(const gnep_layout *layout, const char *option, const char *name);
/* What to add to "there is no NAME", such as "; did you mean 'q'?". `kinds` is a union of KIND(...). The
 * caller frees it. */
char *gnep_cli_advice(const gnep_layout *layout, unsigned kinds, const char *name);

/* The items that share a declared name. */
typedef struct {
  const char *name;
  int count, numbers; /* items; and those with a value that is not NaN */
  double least, greatest, total;
} cli_family;

enum { MOST_FAMILIES = 40 };

/* Fills `families` in order of appearance, with the statistics of `values` unless that is NULL, and returns
 * their number. If there are too many, the last stands for all the rest. */
int gnep_cli_families(const gnep_layout *layout, gnep_kind kind, const double *values,
                      cli_family families[MOST_FAMILIES]);

#endif

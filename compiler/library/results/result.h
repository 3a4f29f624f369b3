/* One result in each format. These pieces also make up the output of studies. */
#ifndef GNEP_RESULT_H
#define GNEP_RESULT_H

#include "compiler/library/results/listing.h"
#include "compiler/library/write/csv.h"
#include "compiler/library/write/grid.h"
#include "compiler/library/write/json.h"

#define DIFFERENTIATED_KINDS                                                                                 \
  (KIND(GNEP_PLAYERS) | KIND(GNEP_VARIABLES) | KIND(GNEP_MULTIPLIERS) | KIND(GNEP_REPORTS))

/* A result's derivatives with respect to one param. */
typedef struct {
  const char *param;
  gnep_sensitivity *values; /* NULL if there are none, and the warning says why */
  const char *warning;
  double largest[KINDS]; /* in size, of each kind */
  bool is_refused;       /* for a fault in the request, not in the point */
} gnep_slope;

typedef struct {
  gnep_slope *at;
  int count;
} gnep_slopes;

/* The model's params must be as they were for the result. */
gnep_slopes gnep_slopes_of(gnep_pool *pool, gnep_model *model, const gnep_result *result,
                           const gnep_names *params);

/* A result, with the items of it that are to be printed. */
typedef struct {
  const gnep_result *result;
  gnep_listing items;
  gnep_slopes derivatives;
} gnep_exhibit;

gnep_exhibit gnep_exhibit_of(gnep_pool *pool, const gnep_result *result, const gnep_names *show);

/* Where a table's numbers come from: the result or its planner's, or else one of its derivatives. */
typedef struct {
  const gnep_result *result;
  const gnep_slope *derivative;
} gnep_facet;

enum { FACET_RESULT = -1, FACET_PLANNER = -2 };

/* `derivative` is its number, or one of those two. */
gnep_facet gnep_facet_of(const gnep_exhibit *view, int derivative);
/* NULL if the source has none of this kind. */
const double *gnep_facet_values(gnep_facet source, gnep_kind kind);
/* The same as people are shown them, with 0 for rounding noise. */
double gnep_facet_shown(gnep_facet source, gnep_kind kind, int index);
const double *gnep_facet_shown_values(gnep_pool *pool, gnep_facet source, gnep_kind kind);
/* The value of a report that is a string; otherwise NULL. */
const char *gnep_facet_string(gnep_facet source, gnep_kind kind, int index);
void gnep_grid_value(gnep_grid *grid, gnep_facet source, gnep_kind kind, int index);

/* For qsort: doubles, none of them NaN, in rising order. */
int gnep_by_size(const void *one, const void *other);

bool gnep_is_solved(gnep_status status);
/* Whether the result is, and its planner's too if it has one. */
bool gnep_is_all_solved(const gnep_result *result);
bool gnep_is_verification(const gnep_result *result);
/* The status's name; "error" for NULL, a run of a study that gave no result. */
const char *gnep_status_or_error(const gnep_result *result);
/* "none", "proved" or "searched". */
const char *gnep_certificate_name(const gnep_result *result);
/* "variable", "objective", ... */
const char *gnep_kind_name(gnep_kind kind);
/* As it stands before a name in text: "decision", "price of", ... */
const char *gnep_kind_noun(gnep_kind kind);

/* Text: whether this is an equilibrium and why; the point and its derivatives; and the work that was done. */
/* Leaders come first among the players, and so do their variables. */
int gnep_count_leaders(const gnep_layout *layout);
int gnep_count_led(const gnep_layout *layout);

void gnep_print_verdict(gnep_stream *out, gnep_exhibit *view);
void gnep_print_point(gnep_stream *out, gnep_exhibit *view);
/* For a result with a planner. */
void gnep_print_planner_verdict(gnep_stream *out, const gnep_result *planner);
void gnep_print_planner_point(gnep_stream *out, gnep_exhibit *view);
void gnep_print_work(gnep_stream *out, const gnep_result *result);

/* The result's keys, into an open object. */
void gnep_result_json(gnep_json *json, gnep_exhibit *view);

/* Rows of kind, name and value, each after the `lead_count` numbers of `lead`. */
typedef struct {
  gnep_csv csv;
  const double *lead;
  int lead_count;
  const char *prefix; /* of each kind; may be NULL */
} gnep_result_rows;

void gnep_result_csv_headings(gnep_result_rows *rows);
/* The value is `text`, unless that is NULL. */
void gnep_result_csv_row(gnep_result_rows *rows, const char *kind, const char *name, const char *text,
                         double number);
void gnep_result_csv(gnep_result_rows *rows, gnep_exhibit *view);

void gnep_print_result(gnep_stream *out, gnep_exhibit *view);

#endif

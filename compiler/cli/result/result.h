/* One result in each format. These pieces also make up the output of studies. */
#ifndef GNEP_CLI_RESULT_H
#define GNEP_CLI_RESULT_H

#include "compiler/cli/items.h"
#include "compiler/cli/write/csv.h"
#include "compiler/cli/write/grid.h"
#include "compiler/cli/write/json.h"

#define DIFFERENTIATED_KINDS                                                                                 \
  (KIND(GNEP_PLAYERS) | KIND(GNEP_VARIABLES) | KIND(GNEP_MULTIPLIERS) | KIND(GNEP_REPORTS))

/* A result's derivatives with respect to one param. */
typedef struct {
  const char *param;
  gnep_sensitivity *values; /* NULL if there are none, and the warning says why */
  char *warning;
  bool is_refused; /* for a fault in the request, not in the point */
} cli_derivative;

typedef struct {
  cli_derivative *at;
  int count;
} cli_derivatives;

/* The model's params must be as they were for the result. */
cli_derivatives gnep_cli_differentiate(gnep_model *model, const gnep_result *result, const cli_list *params);

/* A result, with the items of it that are to be printed. */
typedef struct {
  const gnep_result *result;
  cli_items items;
  cli_derivatives derivatives; /* freed with the view */
} cli_view;

cli_view gnep_cli_view(const gnep_result *result, const cli_list *show);
void gnep_cli_view_free(cli_view *view);

/* Where a table's numbers come from: the result, or else one of its derivatives. */
typedef struct {
  const gnep_result *result;
  const cli_derivative *derivative;
} cli_source;

/* `derivative` is -1 for the result itself. */
cli_source gnep_cli_source(const cli_view *view, int derivative);
/* NULL if the source has none of this kind. */
const double *gnep_cli_values(cli_source source, gnep_kind kind);
/* The value of a report that is a string; otherwise NULL. */
const char *gnep_cli_string(cli_source source, gnep_kind kind, int index);
void gnep_cli_grid_value(cli_grid *grid, cli_source source, gnep_kind kind, int index);

bool gnep_cli_is_solved(gnep_status status);
bool gnep_cli_is_verification(const gnep_result *result);
/* The status's name; "error" for NULL, a run of a study that gave no result. */
const char *gnep_cli_status_or_error(const gnep_result *result);
/* "none", "proved" or "searched". */
const char *gnep_cli_certificate_name(const gnep_result *result);
/* "variable", "objective", ... */
const char *gnep_cli_kind_name(gnep_kind kind);
/* As it stands before a name in text: "decision", "price of", ... */
const char *gnep_cli_kind_noun(gnep_kind kind);

/* Text: whether this is an equilibrium and why; the point and its derivatives; and the work that was done. */
void gnep_cli_print_verdict(FILE *out, cli_view *view);
void gnep_cli_print_point(FILE *out, cli_format format, cli_view *view);
void gnep_cli_print_work(FILE *out, const gnep_result *result);

/* The result's keys, into an open object. */
void gnep_cli_result_json(cli_json *json, cli_view *view);

/* Rows of kind, name and value, each after the `lead_count` numbers of `lead`. */
typedef struct {
  cli_csv csv;
  const double *lead;
  int lead_count;
} cli_result_rows;

void gnep_cli_result_csv_headings(cli_result_rows *rows);
/* The value is `text`, unless that is NULL. */
void gnep_cli_result_csv_row(cli_result_rows *rows, const char *kind, const char *name, const char *text,
                             double number);
void gnep_cli_result_csv(cli_result_rows *rows, cli_view *view);

void gnep_cli_write_result(FILE *out, cli_format format, cli_view *view);

#endif

/* One result in each format. These pieces also make up the output of studies. */
#ifndef GNEP_CLI_RESULT_H
#define GNEP_CLI_RESULT_H

#include "compiler/cli/items.h"
#include "compiler/cli/write/csv.h"
#include "compiler/cli/write/json.h"

/* A result, with the items of it that are to be printed. */
typedef struct {
  const gnep_result *result;
  cli_items items;
} cli_view;

cli_view gnep_cli_view(const gnep_result *result, const cli_list *show);
void gnep_cli_view_free(cli_view *view);

bool gnep_cli_is_solved(gnep_status status);
bool gnep_cli_is_verification(const gnep_result *result);
/* "none", "proved" or "searched". */
const char *gnep_cli_certificate_name(const gnep_result *result);

/* Text: whether this is an equilibrium and why; the point; and the work that was done. */
void gnep_cli_print_verdict(FILE *out, cli_view *view);
void gnep_cli_print_point(FILE *out, cli_view *view);
void gnep_cli_print_work(FILE *out, const gnep_result *result);

/* The result's keys, into an open object. */
void gnep_cli_result_json(cli_json *json, cli_view *view);

/* Rows of kind, name and value; with `lead`, each begins with those `lead_count` numbers. */
typedef struct {
  cli_csv csv;
  const double *lead;
  int lead_count;
} cli_result_rows;

void gnep_cli_result_csv_headings(cli_result_rows *rows);
void gnep_cli_result_csv(cli_result_rows *rows, cli_view *view);
/* How CSV names a kind of item: "variable", "objective", ... */
const char *gnep_cli_kind_name(gnep_kind kind);

void gnep_cli_write_result(FILE *out, cli_format format, cli_view *view);

#endif

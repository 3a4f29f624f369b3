/* --sweep and --scenarios: one solve for each case, printed as it finishes and collected as a table. */
#ifndef GNEP_CLI_SWEEP_H
#define GNEP_CLI_SWEEP_H

#include "compiler/cli/result/result.h"
#include "compiler/cli/setup.h"
#include "compiler/cli/study/cases.h"
#include "compiler/cli/write/grid.h"

/* An item of the game, or its derivative. */
typedef struct {
  gnep_kind kind;
  char *name, *heading;
  int derivative; /* an index into --sensitivity, or -1 */
  int slot;       /* its place among a row's values; -1 if it is not kept */
} cli_column;

typedef struct {
  int index;          /* of the case */
  const char *status; /* a status's name, or "error" if the case could not be solved at all */
  bool is_solved;
  /* For --report, and in a large study only for some cases; otherwise NULL. */
  double *values; /* by the columns' slots, NaN where there is none */
  char *message;  /* NULL if the case has none */
} cli_case_row;

typedef struct {
  cli_cases cases;
  cli_column *columns;
  int column_count, slot_count;
  bool is_abridged;   /* the game has items with no column; never in CSV */
  cli_case_row *rows; /* of this shard, in order */
  int row_count;
} cli_sweep;

/* Free the sweep whatever is returned. */
cli_exit gnep_cli_sweep(const cli_session *session, cli_sweep *sweep);
void gnep_cli_sweep_free(cli_sweep *sweep);

/* ---- Pieces of the text, which the page also uses ---- */

/* Fills `chosen` with all the columns or, if there are more than `most`, the first few of each kind. Returns
 * their number. */
int gnep_cli_sweep_few_columns(const cli_sweep *sweep, int most, int *chosen);
/* For the factors, the status and this many columns. The caller frees them. */
char *gnep_cli_sweep_alignments(const cli_cases *cases, int columns);
void gnep_cli_sweep_factor_headings(cli_grid *grid, const cli_cases *cases);
void gnep_cli_sweep_factors(cli_grid *grid, const cli_cases *cases, int index);
/* A line that counts the cases by status. */
void gnep_cli_sweep_print_tally(FILE *out, const cli_sweep *sweep);
/* Why the case has no equilibrium, or else what is wrong with its derivatives; or "". */
const char *gnep_cli_case_message(const cli_view *view, const char *reason);

/* ---- Among the files that make up a sweep ---- */

/* Chooses columns that suit every case and every shard. It may change the model's params. */
void gnep_cli_plan_columns(const cli_session *session, cli_sweep *sweep);
/* Whether every item of the view that should have a column has one. */
bool gnep_cli_columns_cover(const cli_sweep *sweep, const cli_view *view);
/* `view` is NULL for a case with no result. The text belongs to the result. */
cli_value gnep_cli_column_value(const cli_column *column, const cli_view *view);
/* The name, with its kind before it if another column has that heading. The caller frees it. */
char *gnep_cli_factor_heading(const cli_factor *factor);

typedef struct {
  const cli_sweep *sweep;
  FILE *out;
  cli_format format;
  bool is_filtered; /* by --show */
  cli_grid grid;    /* the rest are for text */
  char *alignments;
  int *printed, printed_count; /* columns */
} cli_sweep_printer;

void gnep_cli_sweep_print_head(cli_sweep_printer *printer);
/* With the view, or else with the reason that there is none. */
void gnep_cli_sweep_print_case(cli_sweep_printer *printer, int index, cli_view *view, const char *reason);
void gnep_cli_sweep_print_foot(cli_sweep_printer *printer);

#endif

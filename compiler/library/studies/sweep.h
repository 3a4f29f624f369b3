/* Sweeps and scenarios: one solve for each case, written as it finishes and collected as a table. */
#ifndef GNEP_SWEEP_H
#define GNEP_SWEEP_H

#include "compiler/library/results/result.h"
#include "compiler/library/studies/session.h"

/* What a column has of a planner, other than an item. */
typedef enum {
  PLAN_ITEM,
  PLAN_STATUS,
  PLAN_EQUILIBRIUM,
  PLAN_OPTIMUM,
  PLAN_LOSS,
  PLAN_RELATIVE_LOSS
} gnep_plan_part;

/* An item of the game, its derivative, or the planner's. */
typedef struct {
  gnep_kind kind;
  const char *name, *heading;
  int derivative; /* as for gnep_facet_of */
  int slot;       /* its place among a row's values; -1 if it is not kept */
  gnep_plan_part part;
} gnep_sweep_column;

typedef struct {
  int index;          /* of the case */
  const char *status; /* a status's name, or "error" if the case could not be solved at all */
  bool is_solved;
  /* For the page, and in a large study only for some cases; otherwise NULL. */
  double *values;      /* by the columns' slots, NaN where there is none */
  const char *message; /* NULL if the case has none */
} gnep_case_row;

typedef struct {
  gnep_cases cases;
  GNEP_VECTOR(gnep_sweep_column) columns;
  int slot_count;
  bool is_abridged;                /* the game has items with no column; never in CSV */
  GNEP_VECTOR(gnep_case_row) rows; /* of this shard, in order */
  int solved, complete;            /* of those; and with their planners too */
} gnep_sweep;

/* Writes the session's output on the way. It changes the model's params. */
void gnep_run_sweep(gnep_session *session, gnep_sweep *sweep);

/* ---- Pieces of the text, which the page also uses ---- */

/* Fills `chosen` with all the columns or, if there are more than `most`, the first few of each kind. Returns
 * their number. */
int gnep_sweep_few_columns(const gnep_sweep *sweep, int most, int *chosen);
/* For the factors, the status and this many columns. */
char *gnep_sweep_alignments(gnep_pool *pool, const gnep_cases *cases, int columns);
void gnep_sweep_factor_headings(gnep_grid *grid, const gnep_cases *cases);
void gnep_sweep_factors(gnep_grid *grid, const gnep_cases *cases, int index);
/* A line that counts the cases by status. */
void gnep_sweep_print_tally(gnep_stream *out, const gnep_sweep *sweep);
/* Why the case has no equilibrium, or else what is wrong with its derivatives; or "". */
const char *gnep_case_message(const gnep_exhibit *view, const char *reason);

/* ---- Among the files that make up a sweep ---- */

/* Chooses columns that suit every case and every shard. It may change the model's params. */
void gnep_plan_columns(gnep_session *session, gnep_sweep *sweep);
/* Whether every item of the view that should have a column has one. */
bool gnep_columns_cover(const gnep_sweep *sweep, const gnep_exhibit *view);
/* `view` is NULL for a case with no result. The text belongs to the result. */
gnep_datum gnep_column_value(const gnep_sweep_column *column, const gnep_exhibit *view, bool is_exact);
/* The name, with its kind before it if another column has that heading. */
const char *gnep_factor_heading(gnep_pool *pool, const gnep_factor *factor);

typedef struct {
  const gnep_sweep *sweep;
  gnep_stream *out;
  bool is_filtered;            /* by names to show */
  gnep_grid grid;              /* the rest are for text */
  gnep_stream messages;        /* in cells, which wait for the end of the table */
  int *printed, printed_count; /* columns */
} gnep_sweep_printer;

void gnep_sweep_print_head(gnep_sweep_printer *printer);
/* With the view, or else with the reason that there is none. */
void gnep_sweep_print_case(gnep_sweep_printer *printer, int index, gnep_exhibit *view, const char *reason);
void gnep_sweep_print_foot(gnep_sweep_printer *printer);

#endif

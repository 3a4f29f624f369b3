/* A CSV table as spreadsheets, R and pandas write it. A fault is added to the notes, with the file, row and
 * column, and thrown as GNEP_THROWN_FAULT. */
#ifndef GNEP_TABLE_H
#define GNEP_TABLE_H

#include "lang/diagnostics.h"
#include "runtime/base/text.h"

typedef struct gnep_table gnep_table;

/* `wanted` names columns that the caller will ask for, which tells the header from a title above it; it may
 * be empty. Everything is allocated in `pool`; `notes` is kept for later faults. */
gnep_table *gnep_table_read(gnep_pool *pool, const char *name, const char *bytes, size_t length,
                            const char *const *wanted, int wanted_count, gnep_notes *notes);

/* Rows and columns count from 0 and cover the data alone: no header, no empty row, and no column without a
 * heading (row names, empty trailing columns) unless "" was wanted. */
int gnep_table_rows(const gnep_table *table);
int gnep_table_columns(const gnep_table *table);
const char *gnep_table_heading(const gnep_table *table, int column);
/* The column with this heading. A missing one is a fault at `asked`. */
int gnep_table_column(gnep_table *table, const char *heading, gnep_span asked);

/* A cell as a key: returns its text, or NULL after storing the integer that it spells. */
const char *gnep_table_key(gnep_table *table, int row, int column, double *integer);
/* Likewise a heading. One that labels a column of totals is a fault. */
const char *gnep_table_heading_key(gnep_table *table, int column, double *integer);
bool gnep_table_is_empty(const gnep_table *table, int row, int column);
/* A cell as a value: returns NULL after storing its number or, in a column of words, its text. */
const char *gnep_table_value(gnep_table *table, int row, int column, double *number);

/* Whether most of its cells are words. */
bool gnep_table_has_words(gnep_table *table, int column);
/* The text in small letters, in a buffer that the next call takes again. */
const char *gnep_fold_case(gnep_text *buffer, const char *text);

/* The row's number as a spreadsheet shows it. */
int gnep_table_row_number(const gnep_table *table, int row);
/* A fault that the caller found in a cell; the row and the heading are added to the message. `hint` may be
 * NULL. */
_Noreturn void gnep_table_fail(const gnep_table *table, int row, int column, const char *message,
                               const char *hint);

#endif

/* Reads a table's rows into a grid. Cells stay in the decoded text, unquoted and terminated in place, so a
 * table costs its text and four bytes a cell. */
#include "compiler/2_tables/grid.h"

#include "compiler/1_names/pool_allocator.h"
#include "compiler/2_tables/layout.h"
#include "lang/characters.h"
#include "lang/decode.h"
#include "lang/writer.h"
#include "runtime/base/text.h"

#include <string.h>
#include <utf8proc.h>

enum { HEADINGS_LISTED = 12 };

/* The header's count of cells, and its width as in gnep_records. */
typedef struct {
  int cells, width;
} shape;

const char *gnep_table_excerpt(const gnep_table *table, const char *text) {
  return gnep_excerpt(gnep_pool_allocator(table->pool), text, strlen(text));
}

static _Noreturn void fail_at(const gnep_table *table, int row_number, int column_number, const char *message,
                              const char *hint) {
  gnep_note_cell(table->notes, table->name, row_number, column_number, message, hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

void gnep_table_fail(const gnep_table *table, int row, int column, const char *message, const char *hint) {
  const gnep_column *in = &table->columns.at[column];
  int number = gnep_table_row_number(table, row);
  message = gnep_format(table->pool, "%s (row %d, column '%s')", message, number,
                        gnep_table_excerpt(table, in->heading));
  fail_at(table, number, in->position + 1, message, hint);
}

static bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

static void check_quotes(const gnep_table *table, const gnep_records *record) {
  for (int i = 0; i < record->width; i++) {
    gnep_quoting quoting = record->cells.at[i].quoting;
    if (quoting > GNEP_QUOTED)
      fail_at(table, record->row, i + 1,
              gnep_format(table->pool, "a cell of row %d %s", record->row,
                          quoting == GNEP_QUOTE_UNCLOSED ? "opens a quote and does not close it"
                                                         : "goes on after its closing quote"),
              "inside a quoted cell, write a quote twice");
  }
}

/* Overwrites the byte after the cell, so the record must have been read to its end. */
static gnep_entry settle(gnep_table *table, gnep_cell cell) {
  uint32_t offset = (uint32_t)(cell.begin - table->text);
  char *out = table->text + offset;
  for (const char *at = cell.begin; at < cell.end; at++) {
    at += cell.quoting == GNEP_QUOTED && *at == '"';
    *out++ = *at;
  }
  *out = '\0';
  return (gnep_entry){offset, cell.quoting == GNEP_QUOTED};
}

/* R's write.table quotes its row names and gives them no heading. Between commas the extra cell could also be
 * the work of a decimal comma, so there the names must be R's own row numbers. */
static bool has_row_names(const gnep_records *header) {
  gnep_records rows = {.pool = header->pool, .at = header->at, .separator = header->separator};
  bool filled = false;
  while (gnep_records_next(&rows)) {
    gnep_cell name = rows.cells.at[0];
    if (name.quoting != GNEP_QUOTED || rows.cells.count != header->cells.count + 1 ||
        (rows.separator == ',' && name.begin + strspn(name.begin, "0123456789") != name.end))
      return false;
    filled |= rows.width == rows.cells.count;
  }
  return filled;
}

/* A column with no heading, or with the one that pandas invents for it, is left out unless it is asked for.
 */
static void add_column(gnep_table *table, const char *heading, int position, const char *const *wanted,
                       int wanted_count) {
  bool kept = *heading && strncmp(heading, "Unnamed: ", strlen("Unnamed: ")) != 0;
  for (int i = 0; i < wanted_count; i++)
    kept |= !strcmp(wanted[i], heading);
  if (kept)
    GNEP_PUSH(table->pool, table->columns, (gnep_column){.heading = heading, .position = position});
}

static shape read_header(gnep_table *table, const gnep_records *header, const char *const *wanted,
                         int wanted_count) {
  check_quotes(table, header);
  bool row_names = has_row_names(header);
  if (row_names)
    add_column(table, "", 0, wanted, wanted_count);
  for (int i = 0; i < header->width; i++)
    add_column(table, table->text + settle(table, header->cells.at[i]).offset, i + row_names, wanted,
               wanted_count);
  return (shape){header->cells.count + row_names, header->width + row_names};
}

/* A note may stand in a spare column past the headings. Digits there, after a digit and a comma, may instead
 * be the rest of a number. */
static bool overflows(const gnep_records *record, shape header) {
  if (record->width <= header.width)
    return false;
  const char *spare = record->cells.at[header.width].begin;
  return record->cells.count > header.cells || (spare[-1] == ',' && is_digit(spare[-2]) && is_digit(*spare));
}

static void check_length(const gnep_table *table, const gnep_records *record, shape header) {
  bool too_short = record->cells.count < header.width;
  if (!too_short && !overflows(record, header))
    return;
  int cells = too_short ? record->cells.count : record->width;
  const char *message =
      gnep_format(table->pool, "row %d has %d cell%s, but the header in row %d has %d", record->row, cells,
                  cells == 1 ? "" : "s", table->header_row, header.width);
  if (too_short)
    fail_at(table, record->row, cells + 1, message, "fill in the row, or remove it if it is a note");
  fail_at(table, record->row, header.width + 1, message,
          record->separator == ',' ? "a cell that holds a comma, even in a number, must be in double quotes"
                                   : "give each column a heading, and quote a cell that holds the separator");
}

static bool repeats_header(const gnep_table *table, const gnep_records *record) {
  for (int i = 0; i < table->columns.count; i++) {
    gnep_cell cell = record->cells.at[table->columns.at[i].position];
    const char *heading = table->columns.at[i].heading;
    size_t length = (size_t)(cell.end - cell.begin);
    if (strncmp(heading, cell.begin, length) != 0 || heading[length])
      return false;
  }
  return table->columns.count > 1;
}

static void read_row(gnep_table *table, const gnep_records *record, shape header) {
  gnep_cell first = record->cells.at[0];
  if (record->cells.count < header.width && first.quoting == GNEP_UNQUOTED && !strncmp(first.begin, "# ", 2))
    return;
  check_quotes(table, record);
  check_length(table, record, header);
  if (repeats_header(table, record))
    fail_at(table, record->row, 1, gnep_format(table->pool, "row %d repeats the header", record->row),
            "a file holds one table: remove this row");
  GNEP_PUSH(table->pool, table->row_numbers, record->row);
  for (int i = 0; i < table->columns.count; i++)
    GNEP_PUSH(table->pool, table->entries, settle(table, record->cells.at[table->columns.at[i].position]));
}

gnep_table *gnep_table_read(gnep_pool *pool, const char *name, const char *bytes, size_t length,
                            const char *const *wanted, int wanted_count, gnep_notes *notes) {
  gnep_table *table = GNEP_NEW(pool, gnep_table, 1);
  *table = (gnep_table){.pool = pool, .notes = notes, .name = gnep_string_copy(pool, name)};
  const char *format = gnep_foreign_format(bytes, length);
  if (format)
    fail_at(table, 0, 0, gnep_format(pool, "this is %s, not a CSV table", format),
            "save the sheet as CSV (in Excel: File, Save As, CSV UTF-8), and read that file");
  const gnep_source *source = gnep_source_decode(gnep_pool_allocator(pool), name, bytes, length, notes);
  if (!source)
    gnep_throw(GNEP_THROWN_FAULT);
  table->text = (char *)source->text;

  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_records records = gnep_find_header(scratch, table->text, wanted, wanted_count);
  if (!records.width)
    fail_at(table, 1, 1, "the table is empty", "its first row should name the columns");
  table->separator = records.separator;
  table->header_row = records.row;
  shape header = read_header(table, &records, wanted, wanted_count);
  while (gnep_records_next(&records))
    read_row(table, &records, header);
  gnep_pool_free(scratch);
  return table;
}

const char *gnep_fold_case(gnep_text *buffer, const char *text) {
  buffer->bytes.count = 0;
  while (*text) {
    utf8proc_uint8_t bytes[4];
    utf8proc_int32_t small = utf8proc_tolower(utf8proc_toupper(gnep_next_character(&text)));
    gnep_text_append(buffer, (const char *)bytes, utf8proc_encode_char(small, bytes));
  }
  return gnep_text_string(buffer);
}

int gnep_table_rows(const gnep_table *table) {
  return table->row_numbers.count;
}

int gnep_table_columns(const gnep_table *table) {
  return table->columns.count;
}

const char *gnep_table_heading(const gnep_table *table, int column) {
  return table->columns.at[column].heading;
}

int gnep_table_row_number(const gnep_table *table, int row) {
  return table->row_numbers.at[row];
}

/* The one column that matches, or -1. */
static int find_column(const gnep_table *table, const char *heading, bool exactly) {
  int found = -1;
  for (int i = 0; i < table->columns.count; i++) {
    const gnep_column *column = &table->columns.at[i];
    gnep_cell cell = {column->heading, column->heading + strlen(column->heading), GNEP_UNQUOTED};
    if (exactly ? strcmp(column->heading, heading) != 0 : !gnep_cell_resembles(cell, heading))
      continue;
    if (found >= 0)
      fail_at(table, table->header_row, column->position + 1,
              gnep_format(table->pool, "columns %d and %d are both headed '%s'",
                          table->columns.at[found].position + 1, column->position + 1,
                          gnep_table_excerpt(table, heading)),
              "rename one of them");
    found = i;
  }
  return found;
}

static const char *suggest_column(const gnep_table *table, const char *heading) {
  gnep_guess guess = {.word = heading};
  gnep_text list = {.pool = table->pool};
  gnep_text_print(&list, "its header, in row %d, has", table->header_row);
  for (int i = 0; i < table->columns.count; i++) {
    const char *each = gnep_table_heading(table, i);
    gnep_guess_offer(&guess, each);
    if (i < HEADINGS_LISTED)
      gnep_text_print(&list, "%s '%s'", i ? "," : "", gnep_table_excerpt(table, each));
  }
  if (table->columns.count > HEADINGS_LISTED)
    gnep_text_add(&list, ", ...");
  if (!table->columns.count)
    gnep_text_add(&list, " no names");
  return guess.best ? gnep_format(table->pool, "did you mean '%s'?", gnep_table_excerpt(table, guess.best))
                    : gnep_text_string(&list);
}

int gnep_table_column(gnep_table *table, const char *heading, gnep_span asked) {
  int found = find_column(table, heading, true);
  if (found >= 0 || (found = find_column(table, heading, false)) >= 0)
    return found;
  const char *message =
      gnep_format(table->pool, "%s has no column '%s'", table->name, gnep_table_excerpt(table, heading));
  gnep_note_add(table->notes, true, asked, message, suggest_column(table, heading));
  gnep_throw(GNEP_THROWN_FAULT);
}

/* Sets and params that are read from a table. With `read`, each row has a key and its value. With
 * `read_across`, the headings of the columns that are not named are a last subscript. */
#include "compiler/2_tables/table.h"
#include "compiler/3_expand/data.h"

typedef struct {
  gnep_table *table;
  const char *file;
  int columns[GNEP_MOST_SUBSCRIPTS];
} reader;

static reader open_table(gnep_expander *x, const gnep_ir *read) {
  const char *names[GNEP_MOST_SUBSCRIPTS + 1] = {""};
  for (int i = 0; i < read->count; i++) {
    double value = gnep_constant(x, read->args[i]);
    if (!gnep_is(GNEP_BOX_STRING, value))
      gnep_fail(x, read->args[i], NULL, "read needs %s here, in quotes",
                i ? "a column's name" : "a file's name");
    names[i] = x->instance->strings.words.at[gnep_unbox(value)].bytes;
  }
  const gnep_file *file = gnep_files_open(x->recipe->files, names[0], read->args[0]->span, x->notes);
  reader opened = {gnep_dictionary_get(&x->tables, file->identity), file->name, {0}};
  if (!opened.table) {
    gnep_file text = gnep_files_recode(x->recipe->files, x->scratch, file, x->notes);
    opened.table =
        gnep_table_read(x->scratch, text.name, text.bytes, text.length, names + 1, read->count - 1, x->notes);
    *gnep_dictionary_slot(&x->tables, file->identity) = opened.table;
  }
  for (int i = 1; i < read->count; i++)
    opened.columns[i - 1] = gnep_table_column(opened.table, names[i], read->args[i]->span);
  return opened;
}

static void read_key(gnep_expander *x, const reader *from, int row, int arity, double *key) {
  for (int k = 0; k < arity; k++) {
    const char *string = gnep_table_key(from->table, row, from->columns[k], &key[k]);
    key[k] = string ? gnep_intern(x, string) : key[k] + 0.0;
  }
}

static bool is_named(const reader *from, const gnep_ir *read, int column) {
  for (int i = 1; i < read->count; i++)
    if (from->columns[i - 1] == column)
      return true;
  return false;
}

static double heading_key(gnep_expander *x, const reader *from, int column) {
  double integer;
  const char *string = gnep_table_heading_key(from->table, column, &integer);
  return string ? gnep_intern(x, string) : integer;
}

/* Steps *column, from -1, to the next whose heading is a subscript; false at the end. */
static bool next_across(const reader *from, const gnep_ir *read, int *column) {
  while (++*column < gnep_table_columns(from->table))
    if (!is_named(from, read, *column) && *gnep_table_heading(from->table, *column))
      return true;
  return false;
}

/* Two spellings of one firm would be read as two firms. */
static void warn_of_twins(gnep_expander *x, const gnep_ir *read, const char *file, const gnep_set *set) {
  const gnep_dictionary *strings = &x->instance->strings;
  gnep_pool *pool = gnep_pool_new(x->scratch);
  gnep_text folded = {.pool = pool};
  for (int k = 0; k < set->arity && set->listed; k++) {
    gnep_dictionary seen = {.pool = pool};
    for (int e = 0; e < set->count; e++) {
      double key = set->keys.at[(size_t)e * set->arity + k];
      if (!isnan(key))
        continue;
      const char *word = strings->words.at[gnep_unbox(key)].bytes;
      const char **first = (const char **)gnep_dictionary_slot(&seen, gnep_fold_case(&folded, word));
      if (*first && *first != word) {
        gnep_note_add(x->notes, false, read->span,
                      gnep_format(pool, "'%s' and '%s' in '%s' differ in case alone", *first, word, file),
                      "they are two elements; if they are one, spell them alike");
        break;
      }
      *first = word;
    }
  }
  gnep_pool_free(pool);
}

gnep_set *gnep_read_set(gnep_expander *x, const gnep_ir *read) {
  reader from = open_table(x, read);
  gnep_set *set = gnep_set_new(x->instance->pool, read->arity);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int column = -1; read->is_across && next_across(&from, read, &column);) {
    key[0] = heading_key(x, &from, column);
    gnep_set_add(set, key);
  }
  for (int row = 0; !read->is_across && row < gnep_table_rows(from.table); row++) {
    read_key(x, &from, row, read->arity, key);
    gnep_set_add(set, key);
  }
  warn_of_twins(x, read, from.file, set);
  return set;
}

typedef struct {
  reader from;
  const gnep_symbol *param;
  gnep_store *store;
  int *row_of; /* by element: the row that gave it, plus one */
} loading;

static void read_element(gnep_expander *x, const loading *self, const double *key, int row, int column) {
  const gnep_symbol *param = self->param;
  gnep_table *table = self->from.table;
  int element = gnep_set_find(self->store->keys, key);
  int blamed = param->value->is_across ? column : self->from.columns[0];
  if (element < 0)
    gnep_table_fail(table, row, blamed,
                    gnep_format(x->scratch, "the key of %s is outside the index set of '%s'",
                                gnep_name_of_key(x, param, key), param->name),
                    param->value->is_across ? "the subscript across the top is the last" : NULL);
  if (self->row_of[element])
    gnep_table_fail(
        table, row, blamed,
        gnep_format(x->scratch, "repeated key: %s is given twice", gnep_name_of_key(x, param, key)),
        gnep_format(x->scratch, "the first is in row %d",
                    gnep_table_row_number(table, self->row_of[element] - 1)));
  self->row_of[element] = row + 1;
  const char *string = gnep_table_value(table, row, column, &self->store->values[element]);
  if (string)
    self->store->values[element] = gnep_intern(x, string);
}

/* An empty cell is a gap: it is left to the default, or it is of a pair that the index set lacks. */
static void read_across(gnep_expander *x, const loading *self) {
  const gnep_ir *read = self->param->value;
  int sides = read->count - 1;
  double key[GNEP_MOST_SUBSCRIPTS + 1] = {0};
  double *across = GNEP_NEW(x->scratch, double, gnep_table_columns(self->from.table));
  for (int column = -1; next_across(&self->from, read, &column);)
    across[column] = heading_key(x, &self->from, column);
  for (int row = 0; row < gnep_table_rows(self->from.table); row++) {
    read_key(x, &self->from, row, sides, key);
    for (int column = -1; next_across(&self->from, read, &column);) {
      key[sides] = across[column];
      if (!gnep_table_is_empty(self->from.table, row, column))
        read_element(x, self, key, row, column);
    }
  }
}

const char *gnep_read_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store) {
  loading self = {open_table(x, param->value), param, store, GNEP_NEW(x->scratch, int, store->keys->count)};
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  if (param->value->is_across)
    read_across(x, &self);
  for (int row = 0; !param->value->is_across && row < gnep_table_rows(self.from.table); row++) {
    read_key(x, &self.from, row, param->subscripts, key);
    read_element(x, &self, key, row, self.from.columns[param->subscripts]);
  }
  return self.from.file;
}

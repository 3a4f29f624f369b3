/* The table of --scenarios: a column for each param, a row for each case, and perhaps a column of names. It
 * is read by the reader of a model's own tables, so the same files work; this is the command's one use of the
 * library's inside. */
#include "compiler/cli/files.h"
#include "compiler/cli/items.h"
#include "compiler/cli/study/cases.h"
#include "compiler/pool_allocator.h"
#include "compiler/tables/table.h"
#include "runtime/base/text.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *name, *bytes;
  size_t length;
  const gnep_layout *layout;
  cli_cases *cases;
  gnep_pool *pool;
  gnep_notes notes;
  gnep_table *table;
} reader;

static const char *const label_headings[] = {"scenario", "name", "label", "case", "id"};

static bool is_label(const char *heading) {
  for (int i = 0; i < LENGTH(label_headings); i++)
    if (!strcasecmp(heading, label_headings[i]))
      return true;
  return false;
}

static _Noreturn void refuse(reader *self, const char *message, const char *hint) {
  gnep_note_cell(&self->notes, self->name, 0, 0, message, hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

/* The param that a heading names, in its own letter case or else in that of one param alone; or NULL. */
static const char *param_for(reader *self, const char *heading) {
  if (gnep_cli_is_param(self->layout, heading))
    return heading;
  const char *match = NULL;
  size_t length = strcspn(heading, "[");
  for (int i = 0; i < gnep_layout_count(self->layout, GNEP_PARAMS); i++) {
    const char *family = gnep_layout_family(self->layout, GNEP_PARAMS, i);
    if (strncasecmp(family, heading, length) != 0 || family[length])
      continue;
    if (match && strcmp(match, family) != 0)
      return NULL;
    match = family;
  }
  match = match ? gnep_format(self->pool, "%s%s", match, heading + length) : NULL;
  return match && gnep_cli_is_param(self->layout, match) ? match : NULL;
}

static cli_factor *factor_for(reader *self, const char *heading) {
  bool may_be_label = is_label(heading) && !self->cases->labels.listed;
  const char *param = param_for(self, heading);
  if (!param && may_be_label)
    return &self->cases->labels;
  if (!param) {
    char *advice = gnep_cli_advice(self->layout, KIND(GNEP_PARAMS), heading);
    const char *hint = gnep_string_copy(
        self->pool, *advice ? advice + strlen("; ")
                            : "head each column with a param, and one column of names with 'scenario'");
    free(advice);
    refuse(self, gnep_format(self->pool, "the heading '%s' is not a param of the model", heading), hint);
  }
  for (int i = 0; i < self->cases->factor_count; i++)
    if (!strcmp(self->cases->factors[i].name, param))
      refuse(self, gnep_format(self->pool, "two columns set '%s'", param), "remove one of them");
  return gnep_cli_add_factor(self->cases, param);
}

static void read_column(reader *self, int column) {
  cli_factor *factor = factor_for(self, gnep_table_heading(self->table, column));
  bool are_labels = factor == &self->cases->labels;
  factor->count = gnep_table_rows(self->table);
  factor->listed = gnep_cli_zeroed(factor->count, sizeof *factor->listed);
  for (int row = 0; row < factor->count; row++) {
    cli_value *value = &factor->listed[row];
    const char *text =
        (are_labels ? gnep_table_key : gnep_table_value)(self->table, row, column, &value->number);
    if (text || are_labels)
      value->text = text ? gnep_cli_format("%s", text) : gnep_cli_format("%.0f", value->number);
  }
}

static void read_table(void *context) {
  reader *self = context;
  self->pool = gnep_pool_new(NULL);
  self->notes.memory = gnep_pool_allocator(self->pool);
  self->table = gnep_table_read(self->pool, self->name, self->bytes, self->length, NULL, 0, &self->notes);
  for (int column = 0; column < gnep_table_columns(self->table); column++)
    read_column(self, column);
  self->cases->count = gnep_table_rows(self->table);
  if (!self->cases->factor_count)
    refuse(self, "no column sets a param", "the first row should name params of the model");
  if (!self->cases->count)
    refuse(self, "there are no scenarios under the headings", NULL);
}

bool gnep_cli_read_scenarios(const char *path, const gnep_layout *layout, cli_cases *cases) {
  reader self = {.name = gnep_cli_file_name(path), .layout = layout, .cases = cases};
  char *bytes = gnep_cli_read_file(path, &self.length);
  if (!bytes)
    return false;
  self.bytes = bytes;
  gnep_thrown thrown = gnep_try(read_table, &self);
  for (const gnep_note *note = self.notes.first; note; note = note->next)
    gnep_cli_print_note(note->rendered, note->is_error);
  gnep_pool_free(self.pool);
  free(bytes);
  return thrown == GNEP_THROWN_MEMORY ? gnep_cli_error("out of memory") : !thrown;
}

/* Data as text from outside the model, as in --set 'cost=[1, 2, 3]'. A word needs quotes only if it holds a
 * bracket, a comma or a colon, or looks like a number. */
#include "compiler/3_expand/data.h"

enum { MOST_LEVELS = GNEP_MOST_SUBSCRIPTS };

typedef struct {
  gnep_expander *x;
  const char *name, *text, *at;
  gnep_rows rows;
  double row[GNEP_MOST_SUBSCRIPTS + 1];
} reader;

static _Noreturn void refuse(const reader *self, const char *complaint) {
  gnep_fail(self->x, &(gnep_ir){0}, "write it as [1, 2, 3], {\"a\", \"b\"}, {\"a\": 1, \"b\": 2} or 1..5",
            "the data given for '%s' %s, at character %d", self->name, complaint,
            (int)(self->at - self->text) + 1);
}

static char peek(reader *self) {
  self->at += strspn(self->at, " \t\n");
  return *self->at;
}

static bool take(reader *self, char mark) {
  bool is_there = peek(self) == mark;
  self->at += is_there;
  return is_there;
}

static double read_value(reader *self) {
  char first = peek(self);
  bool is_quoted = first == '"' || first == '\'';
  const char *begin = self->at + is_quoted;
  const char *end = is_quoted ? strchr(begin, first) : begin + strcspn(begin, ",:()[]{}");
  if (!end)
    refuse(self, "has a quote that is not closed");
  if (end == begin && !is_quoted)
    refuse(self, "lacks a value");
  self->at = end + is_quoted;
  while (!is_quoted && strchr(" \t\n", end[-1]))
    end--;
  const char *word = gnep_format(self->x->scratch, "%.*s", (int)(end - begin), begin);
  double number;
  return !is_quoted && gnep_parse_number(word, &number) ? number : gnep_intern(self->x, word);
}

/* Reads a value or a tuple into the row after its `known` cells, and returns how many it has then. */
static int read_cells(reader *self, int known) {
  bool is_tuple = take(self, '(');
  do {
    if (known == GNEP_LENGTH(self->row))
      refuse(self, "has too many subscripts");
    self->row[known++] = read_value(self);
  } while (is_tuple && take(self, ','));
  if (is_tuple && !take(self, ')'))
    refuse(self, "lacks a ')'");
  return known;
}

static void add_row(reader *self, int columns) {
  if (self->rows.columns && self->rows.columns != columns)
    refuse(self, "has entries of different forms");
  self->rows.columns = columns;
  for (int k = 0; k < columns; k++)
    GNEP_PUSH(self->x->scratch, self->rows.cells, self->row[k]);
}

static void read_group(reader *self, int known, int level);

static void read_entry(reader *self, int known, int level) {
  if (peek(self) == '[' && !known) {
    read_group(self, 0, level + 1);
    if (!level)
      GNEP_PUSH(self->x->scratch, self->rows.ends, self->rows.cells.count);
    return;
  }
  known = read_cells(self, known);
  if (!take(self, ':'))
    add_row(self, known);
  else if (peek(self) == '{')
    read_group(self, known, level + 1);
  else
    add_row(self, read_cells(self, known));
}

static void read_group(reader *self, int known, int level) {
  if (level == MOST_LEVELS)
    refuse(self, "is nested too deep");
  char closer = *self->at++ == '[' ? ']' : '}';
  while (!take(self, closer)) {
    read_entry(self, known, level);
    if (!take(self, ',') && peek(self) != closer)
      refuse(self, closer == ']' ? "lacks a ',' or a ']'" : "lacks a ',' or a '}'");
  }
}

static void read_range(reader *self) {
  const char *dots = strstr(self->text, "..");
  double low, high;
  if (!dots || !gnep_parse_number(dots + 2, &high) ||
      !gnep_parse_number(gnep_format(self->x->scratch, "%.*s", (int)(dots - self->text), self->text), &low))
    refuse(self, "is neither a list nor a range");
  if (!(high - low < GNEP_MOST_ELEMENTS))
    refuse(self, "has more than the limit of 1e8 elements");
  for (int step = 0; step <= high - low; step++)
    GNEP_PUSH(self->x->scratch, self->rows.cells, low + step);
}

bool gnep_is_literal(const char *text) {
  return *text == '[' || *text == '{';
}

gnep_rows gnep_read_literal(gnep_expander *x, const char *name, const char *text) {
  reader self = {.x = x, .name = name, .text = text, .at = text};
  if (gnep_is_literal(text)) {
    read_group(&self, 0, 0);
    if (peek(&self))
      refuse(&self, "goes on after its closing bracket");
  } else {
    read_range(&self);
  }
  self.rows.columns = self.rows.columns ? self.rows.columns : 1;
  return self.rows;
}

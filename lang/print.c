/* The syntax tree as text: a node a line, indented under its parent, with the line and column where it
 * begins. */
#include "lang/characters.h"
#include "lang/syntax.h"

#include <stdio.h>

typedef struct {
  void (*write)(void *sink, const char *text);
  void *sink;
  /* The last position shown. Nodes come in source order, so counting on from it keeps printing linear. */
  const gnep_source *source;
  int offset, line, column;
} printer;

static void move_to(printer *out, gnep_span span) {
  if (span.source != out->source || span.begin < out->offset)
    *out = (printer){out->write, out->sink, span.source, 0, 1, 1};
  for (; span.source && out->offset < span.begin; out->offset++) {
    char byte = span.source->text[out->offset];
    out->line += byte == '\n';
    out->column = byte == '\n' ? 1 : out->column + !gnep_is_trailing_byte(byte);
  }
}

static void print_line(printer *out, int depth, const char *role, const char *kind, const char *quote,
                       const char *text, gnep_span span) {
  char position[32];
  move_to(out, span);
  snprintf(position, sizeof position, " @%d:%d\n", out->line, out->column);
  for (int i = 0; i < depth; i++)
    out->write(out->sink, "  ");
  const char *parts[] = {role,  *role ? " " : "", kind,  text ? " " : "",
                         quote, text ? text : "", quote, position};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
    if (*parts[i])
      out->write(out->sink, parts[i]);
}

static void print_list(printer *out, int depth, const char *role, const gnep_expr *first);

static void print_binders(printer *out, int depth, const gnep_binders *binders) {
  print_list(out, depth, "for:", binders->items);
  print_list(out, depth, "if:", binders->condition);
}

static void print_expr(printer *out, int depth, const char *role, const gnep_expr *node) {
  static const char *const kinds[] = {
      [GNEP_EXPR_NUMBER] = "number", [GNEP_EXPR_STRING] = "string",
      [GNEP_EXPR_NAME] = "name",     [GNEP_EXPR_SUBSCRIPT] = "subscript",
      [GNEP_EXPR_CALL] = "call",     [GNEP_EXPR_REDUCE] = "reduce",
      [GNEP_EXPR_TUPLE] = "tuple",   [GNEP_EXPR_LIST] = "list",
      [GNEP_EXPR_SET] = "set",       [GNEP_EXPR_COMPREHENSION] = "comprehension",
      [GNEP_EXPR_RANGE] = "range",   [GNEP_EXPR_IF] = "if",
      [GNEP_EXPR_OR] = "or",         [GNEP_EXPR_AND] = "and",
      [GNEP_EXPR_NOT] = "not",       [GNEP_EXPR_COMPARE] = "compare",
      [GNEP_EXPR_IN] = "in",         [GNEP_EXPR_ADD] = "add",
      [GNEP_EXPR_NEGATE] = "negate", [GNEP_EXPR_MULTIPLY] = "multiply",
      [GNEP_EXPR_DIVIDE] = "divide", [GNEP_EXPR_POWER] = "power",
      [GNEP_EXPR_PATH] = "path",     [GNEP_EXPR_MAP] = "map"};
  static const char *const comparisons[] = {
      [GNEP_LESS] = "<",     [GNEP_AT_MOST] = "<=",  [GNEP_EQUAL] = "==",
      [GNEP_UNEQUAL] = "!=", [GNEP_AT_LEAST] = ">=", [GNEP_GREATER] = ">"};
  print_line(out, depth, role, kinds[node->kind], node->kind == GNEP_EXPR_STRING ? "\"" : "", node->text,
             node->span);
  for (const gnep_expr *item = node->items; item; item = item->next) {
    bool compared = node->kind == GNEP_EXPR_COMPARE && item != node->items;
    print_expr(out, depth + 1, compared ? comparisons[item->comparison] : "", item);
  }
  print_binders(out, depth + 1, &node->binders);
}

static void print_list(printer *out, int depth, const char *role, const gnep_expr *first) {
  for (; first; first = first->next)
    print_expr(out, depth, role, first);
}

/* A variable's bounds and start may be written in any order, so each is counted from the statement's
 * position. */
static void print_attribute(printer from, int depth, const char *role, const gnep_expr *value) {
  print_list(&from, depth, role, value);
}

static void print_statements(printer *out, int depth, const gnep_statement *statement) {
  static const char *const kinds[] = {
      [GNEP_STATEMENT_IMPORT] = "import",     [GNEP_STATEMENT_SET] = "set",
      [GNEP_STATEMENT_PARAM] = "param",       [GNEP_STATEMENT_LET] = "let",
      [GNEP_STATEMENT_FUNCTION] = "function", [GNEP_STATEMENT_PLAYER] = "player",
      [GNEP_STATEMENT_SHARED] = "shared",     [GNEP_STATEMENT_REPORT] = "report",
      [GNEP_STATEMENT_VARIABLE] = "var",      [GNEP_STATEMENT_MINIMIZE] = "minimize",
      [GNEP_STATEMENT_MAXIMIZE] = "maximize", [GNEP_STATEMENT_CONSTRAINT] = "constraint",
      [GNEP_STATEMENT_EQUATION] = "equation"};
  for (; statement; statement = statement->next) {
    print_line(out, depth, "", statement->leads ? "leader" : kinds[statement->kind], "", statement->name,
               statement->span);
    print_binders(out, depth + 1, &statement->binders);
    print_list(out, depth + 1, "of:", statement->names);
    print_list(out, depth + 1, "", statement->value);
    print_list(out, depth + 1, "default:", statement->fallback);
    print_list(out, depth + 1, "perp:", statement->partner);
    print_attribute(*out, depth + 1, "lower:", statement->lower);
    print_attribute(*out, depth + 1, "upper:", statement->upper);
    print_attribute(*out, depth + 1, "start:", statement->start);
    print_statements(out, depth + 1, statement->members);
  }
}

void gnep_syntax_print(const gnep_statement *statements, void (*write)(void *sink, const char *text),
                       void *sink) {
  printer out = {.write = write, .sink = sink};
  print_statements(&out, 0, statements);
}

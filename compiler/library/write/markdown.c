/* Markdown, with the tables of GitHub and Pandoc. */
#include "compiler/library/write/typeset.h"

#include <string.h>

static const char *entity_of(char mark) {
  if (mark == '&')
    return "amp";
  return mark == '<' ? "lt" : "gt";
}

/* A subscript's brackets make a link only if round ones follow. */
static void put_text(gnep_stream *out, const char *text) {
  for (const char *at = text; *at; at++) {
    bool opens_link = *at == '(' && at > text && at[-1] == ']';
    if (*at == '<' || *at == '>' || *at == '&') {
      gnep_print(out, "&%s;", entity_of(*at));
      continue;
    }
    gnep_put(out, opens_link || strchr("\\`*_|~$^#@", *at) ? "\\" : "");
    gnep_put_char(out, *at);
  }
}

void gnep_markdown_table(gnep_stream *out, const gnep_sheet *table) {
  for (int row = 0; row < table->rows; row++) {
    for (int column = 0; column < table->columns; column++) {
      gnep_put(out, column ? " " : "| ");
      put_text(out, table->cells[(size_t)row * table->columns + column]);
      gnep_put(out, " |");
    }
    for (int column = 0; !row && column < table->columns; column++)
      gnep_print(out, "%s %s |", column ? "" : "\n|", table->alignments[column] == 'r' ? "--:" : ":--");
    gnep_put_char(out, '\n');
  }
}

void gnep_markdown_line(gnep_stream *out, const char *line, bool is_title) {
  gnep_put(out, is_title ? "**" : "");
  put_text(out, line + strspn(line, " "));
  gnep_put(out, is_title ? "**\n" : "\n");
}

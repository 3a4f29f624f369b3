/* Escapes text, and turns what the text printers write into paragraphs and tables. */
#include "compiler/library/report/html.h"

#include "compiler/library/write/grid.h"

#include <stdarg.h>
#include <string.h>

enum { MOST_TABLE_ROWS = 200, MOST_CELL_CHARACTERS = 200 };
/* A longer cell may break, lest it push the values out of view. No number is as long. */
enum { LONGEST_UNBROKEN = 24 };

static void escape(gnep_stream *out, const char *text, const char *end) {
  for (; text < end; text++)
    switch (*text) {
    case '<': gnep_put(out, "&lt;"); break;
    case '>': gnep_put(out, "&gt;"); break;
    case '&': gnep_put(out, "&amp;"); break;
    default: gnep_put_char(out, (unsigned char)*text < ' ' || *text == 0x7F ? '?' : *text);
    }
}

void gnep_html_text(gnep_stream *out, const char *text) {
  escape(out, text, text + strlen(text));
}

static bool begins_character(char byte) {
  return (byte & 0xC0) != 0x80;
}

static const char *after_characters(const char *text, int count) {
  for (; *text && (count || !begins_character(*text)); text++)
    count -= begins_character(*text);
  return text;
}

void gnep_html_short(gnep_stream *out, const char *text, int most) {
  int length = 0;
  for (const char *each = text; *each; each++)
    length += begins_character(*each);
  if (length > most) {
    escape(out, text, after_characters(text, most / 2));
    gnep_put(out, "…");
    text = after_characters(text, length - (most - 1) / 2);
  }
  gnep_html_text(out, text);
}

void gnep_html_element(gnep_stream *out, const char *tag, const char *format, ...) {
  gnep_stream draft;
  va_list arguments;
  va_start(arguments, format);
  gnep_vprint(gnep_draft_open(&draft, out), format, arguments);
  va_end(arguments);
  char *text = gnep_draft_text(&draft);
  gnep_print(out, "<%s>", tag);
  gnep_html_text(out, text);
  gnep_print(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

static void write_row(gnep_stream *out, char *line) {
  const char *tag = *line == CELLS_HEADINGS ? "th" : "td";
  gnep_put(out, *line == CELLS_HEADINGS ? "<thead><tr>" : "<tr>");
  char *rest = line + 1;
  for (char *cell; (cell = strsep(&rest, "\t")) && *cell;) {
    const char *class = *cell == 'r' ? "r" : "";
    if (strlen(cell + 1) > LONGEST_UNBROKEN)
      class = *cell == 'r' ? "r long" : "long";
    gnep_print(out, *class ? "<%s class=\"%s\">" : "<%s%s>", tag, class);
    gnep_html_short(out, cell + 1, MOST_CELL_CHARACTERS);
    gnep_print(out, "</%s>", tag);
  }
  gnep_put(out, *line == CELLS_HEADINGS ? "</tr></thead>\n" : "</tr>\n");
}

/* Each of these takes its lines from the front of *rest. */
static void write_table(gnep_stream *out, char **rest) {
  int rows = 0;
  gnep_put(out, "<div class=\"table\"><table>\n");
  while (gnep_is_row_of_cells(*rest)) {
    char *line = strsep(rest, "\n");
    if (*line == CELLS_HEADINGS || rows++ < MOST_TABLE_ROWS)
      write_row(out, line);
  }
  gnep_put(out, "</table>\n");
  if (rows > MOST_TABLE_ROWS)
    gnep_html_element(out, "p class=\"note\"", "The first %d of %d rows; --format=csv lists them all.",
                      MOST_TABLE_ROWS, rows);
  gnep_put(out, "</div>\n");
}

/* Tables that follow one another stand side by side, if there is room. */
static void write_tables(gnep_stream *out, char **rest) {
  gnep_put(out, "<div class=\"tables\">\n");
  for (; gnep_is_row_of_cells(*rest); *rest = *rest ? *rest + strspn(*rest, "\n") : NULL)
    write_table(out, rest);
  gnep_put(out, "</div>\n");
}

static void write_paragraph(gnep_stream *out, char **rest) {
  gnep_put(out, "<p class=\"lines\">");
  for (bool is_first = true; *rest && **rest && **rest != '\n' && !gnep_is_row_of_cells(*rest);
       is_first = false) {
    char *line = strsep(rest, "\n");
    bool is_bold = *line == CELLS_TITLE;
    gnep_print(out, "%s%s", is_first ? "" : "\n", is_bold ? "<b>" : "");
    gnep_html_text(out, line + is_bold);
    gnep_put(out, is_bold ? "</b>" : "");
  }
  gnep_put(out, "</p>\n");
}

void gnep_html_cells(gnep_stream *out, gnep_stream *draft) {
  for (char *rest = gnep_draft_text(draft); rest && *rest;)
    if (*rest == '\n')
      rest++;
    else if (gnep_is_row_of_cells(rest))
      write_tables(out, &rest);
    else
      write_paragraph(out, &rest);
}

/* Escapes text, and turns what the text printers write into paragraphs and tables. */
#include "compiler/cli/report/html.h"

#include "compiler/cli/write/grid.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TABLE_ROWS = 200, MOST_CELL_CHARACTERS = 200 };

static void escape(FILE *out, const char *text, const char *end) {
  for (; text < end; text++)
    if (*text == '<' || *text == '>' || *text == '&')
      fputs(*text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;", out);
    else
      fputc((unsigned char)*text < ' ' || *text == 0x7F ? '?' : *text, out);
}

void gnep_cli_html_text(FILE *out, const char *text) {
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

void gnep_cli_html_short(FILE *out, const char *text, int most) {
  int length = 0;
  for (const char *each = text; *each; each++)
    length += begins_character(*each);
  if (length > most) {
    escape(out, text, after_characters(text, most / 2));
    fputs("…", out);
    text = after_characters(text, length - (most - 1) / 2);
  }
  gnep_cli_html_text(out, text);
}

void gnep_cli_html_element(FILE *out, const char *tag, const char *format, ...) {
  cli_draft draft;
  va_list arguments;
  va_start(arguments, format);
  vfprintf(gnep_cli_draft_open(&draft), format, arguments);
  va_end(arguments);
  char *text = gnep_cli_draft_close(&draft);
  fprintf(out, "<%s>", tag);
  gnep_cli_html_text(out, text);
  fprintf(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
  free(text);
}

FILE *gnep_cli_draft_open(cli_draft *draft) {
  return draft->stream = gnep_cli_need(open_memstream(&draft->text, &draft->length));
}

char *gnep_cli_draft_close(cli_draft *draft) {
  bool failed = ferror(draft->stream);
  return gnep_cli_need(fclose(draft->stream) || failed ? NULL : draft->text);
}

static void write_row(FILE *out, char *line) {
  const char *tag = *line == CELLS_HEADINGS ? "th" : "td";
  fputs(*line == CELLS_HEADINGS ? "<thead><tr>" : "<tr>", out);
  char *rest = line + 1;
  for (char *cell; (cell = strsep(&rest, "\t")) && *cell;) {
    fprintf(out, "<%s%s>", tag, *cell == 'r' ? " class=\"r\"" : "");
    gnep_cli_html_short(out, cell + 1, MOST_CELL_CHARACTERS);
    fprintf(out, "</%s>", tag);
  }
  fputs(*line == CELLS_HEADINGS ? "</tr></thead>\n" : "</tr>\n", out);
}

static bool is_row(const char *line) {
  return line && (*line == CELLS_ROW || *line == CELLS_HEADINGS);
}

/* Each of these takes its lines from the front of *rest. */
static void write_table(FILE *out, char **rest) {
  int rows = 0;
  fputs("<div class=\"table\"><table>\n", out);
  while (is_row(*rest)) {
    char *line = strsep(rest, "\n");
    if (*line == CELLS_HEADINGS || rows++ < MOST_TABLE_ROWS)
      write_row(out, line);
  }
  fputs("</table>\n", out);
  if (rows > MOST_TABLE_ROWS)
    gnep_cli_html_element(out, "p class=\"note\"", "The first %d of %d rows; --format=csv lists them all.",
                          MOST_TABLE_ROWS, rows);
  fputs("</div>\n", out);
}

/* Tables that follow one another stand side by side, if there is room. */
static void write_tables(FILE *out, char **rest) {
  fputs("<div class=\"tables\">\n", out);
  for (; is_row(*rest); *rest = *rest ? *rest + strspn(*rest, "\n") : NULL)
    write_table(out, rest);
  fputs("</div>\n", out);
}

static void write_paragraph(FILE *out, char **rest) {
  fputs("<p class=\"lines\">", out);
  for (bool is_first = true; *rest && **rest && **rest != '\n' && !is_row(*rest); is_first = false) {
    char *line = strsep(rest, "\n");
    bool is_bold = *line == CELLS_TITLE;
    fprintf(out, "%s%s", is_first ? "" : "\n", is_bold ? "<b>" : "");
    gnep_cli_html_text(out, line + is_bold);
    fputs(is_bold ? "</b>" : "", out);
  }
  fputs("</p>\n", out);
}

void gnep_cli_html_cells(FILE *out, cli_draft *draft) {
  char *text = gnep_cli_draft_close(draft);
  for (char *rest = text; rest && *rest;)
    if (*rest == '\n')
      rest++;
    else if (is_row(rest))
      write_tables(out, &rest);
    else
      write_paragraph(out, &rest);
  free(text);
}

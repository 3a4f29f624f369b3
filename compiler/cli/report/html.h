/* HTML text and tables. Whatever comes from a model, a file or the command line is written by these
 * functions, which escape it, and never goes into an attribute. */
#ifndef GNEP_CLI_HTML_H
#define GNEP_CLI_HTML_H

#include "compiler/cli/messages.h"

void gnep_cli_html_text(FILE *out, const char *text);
/* At most `most` characters of it; the middle of a longer one is left out. */
void gnep_cli_html_short(FILE *out, const char *text, int most);
/* An element of text. `tag` may have attributes after its name. */
PRINTF(3) void gnep_cli_html_element(FILE *out, const char *tag, const char *format, ...);
/* Everything up to the page's heading, which is the title. */
void gnep_cli_html_begin(FILE *out, const char *title);
void gnep_cli_html_end(FILE *out);

/* Text held in memory until its place in the page is reached. It must not be moved while it is open. */
typedef struct {
  FILE *stream;
  char *text;
  size_t length;
} cli_draft;

FILE *gnep_cli_draft_open(cli_draft *draft);
/* The text, for the caller to free. */
char *gnep_cli_draft_close(cli_draft *draft);
/* Closes a draft printed in FORMAT_CELLS, and writes it as paragraphs and tables. Long tables are cut. */
void gnep_cli_html_cells(FILE *out, cli_draft *draft);

#endif

/* HTML text and tables. Whatever comes from a model, a file or the command line is written by these
 * functions, which escape it, and never goes into an attribute. */
#ifndef GNEP_HTML_H
#define GNEP_HTML_H

#include "compiler/library/write/stream.h"

void gnep_html_text(gnep_stream *out, const char *text);
/* At most `most` characters of it; the middle of a longer one is left out. */
void gnep_html_short(gnep_stream *out, const char *text, int most);
/* An element of text. `tag` may have attributes after its name. */
PRINTF(3) void gnep_html_element(gnep_stream *out, const char *tag, const char *format, ...);
/* Everything up to the page's heading, which is the title. */
void gnep_html_begin(gnep_stream *out, const char *title);
void gnep_html_end(gnep_stream *out);

/* Writes a draft of cells as paragraphs and tables. Long tables are cut. */
void gnep_html_cells(gnep_stream *out, gnep_stream *draft);

#endif

/* Where text goes: to a host's writer, in pieces, or into a draft that stays in memory. Nothing here depends
 * on the host's locale. */
#ifndef GNEP_STREAM_H
#define GNEP_STREAM_H

#include "compiler/gnep.h"
#include "runtime/base/text.h"

#define PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

typedef struct {
  gnep_pool *pool;    /* for what is needed only while something is being written */
  gnep_text held;     /* what the writer has not been given yet */
  gnep_writer writer; /* NULL in a draft */
  void *context;
  gnep_output_format format;
  int digits; /* significant, of a number in a table; 0 for that table's usual */
  bool is_coloured;
  bool has_failed; /* the writer has refused something, and is given nothing more */
} gnep_stream;

void gnep_put_bytes(gnep_stream *out, const char *bytes, size_t length);
void gnep_put(gnep_stream *out, const char *text);
void gnep_put_char(gnep_stream *out, int byte);
/* Returns the number of bytes. */
PRINTF(2) int gnep_print(gnep_stream *out, const char *format, ...);
void gnep_vprint(gnep_stream *out, const char *format, va_list arguments);
/* Gives the writer all that is held. */
void gnep_flush(gnep_stream *out);

typedef enum { PAINT_PLAIN, PAINT_BOLD, PAINT_GOOD, PAINT_WARNING, PAINT_BAD } gnep_colour;
/* Changes colour, if the stream has any. */
void gnep_paint(gnep_stream *out, gnep_colour colour);

/* Makes and returns a draft in the pool and the format of `like`. */
gnep_stream *gnep_draft_open(gnep_stream *draft, const gnep_stream *like);
/* What has been written to it, which the caller may change. */
char *gnep_draft_text(gnep_stream *draft);

/* "s", or "" for one. */
const char *gnep_plural(double count);

#endif

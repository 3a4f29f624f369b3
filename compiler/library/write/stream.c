/* Buffers text on its way to a writer. */
#include "compiler/library/write/stream.h"

#include <string.h>

/* Large enough that a call into an interpreter costs nothing beside it. */
enum { PIECE_BYTES = 1 << 16 };

void gnep_flush(gnep_stream *out) {
  if (!out->writer || !out->held.bytes.count)
    return;
  if (!out->has_failed)
    out->has_failed = out->writer(out->held.bytes.at, out->held.bytes.count, out->context) != 0;
  out->held.bytes.count = 0;
}

static void flush_if_full(gnep_stream *out) {
  if (out->held.bytes.count >= PIECE_BYTES)
    gnep_flush(out);
}

void gnep_put_bytes(gnep_stream *out, const char *bytes, size_t length) {
  gnep_text_append(&out->held, bytes, length);
  flush_if_full(out);
}

void gnep_put(gnep_stream *out, const char *text) {
  gnep_put_bytes(out, text, strlen(text));
}

void gnep_put_char(gnep_stream *out, int byte) {
  GNEP_PUSH(out->held.pool, out->held.bytes, (char)byte);
  flush_if_full(out);
}

void gnep_vprint(gnep_stream *out, const char *format, va_list arguments) {
  gnep_text_vprint(&out->held, format, arguments);
  flush_if_full(out);
}

int gnep_print(gnep_stream *out, const char *format, ...) {
  int before = out->held.bytes.count;
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(&out->held, format, arguments);
  va_end(arguments);
  int length = out->held.bytes.count - before;
  flush_if_full(out);
  return length;
}

void gnep_paint(gnep_stream *out, gnep_colour colour) {
  static const char *const codes[] = {"\033[0m", "\033[1m", "\033[1;32m", "\033[1;33m", "\033[1;31m"};
  if (out->is_coloured)
    gnep_put(out, codes[colour]);
}

gnep_stream *gnep_draft_open(gnep_stream *draft, const gnep_stream *like) {
  *draft = (gnep_stream){
      .pool = like->pool, .held.pool = like->pool, .format = like->format, .digits = like->digits};
  return draft;
}

char *gnep_draft_text(gnep_stream *draft) {
  gnep_text_append(&draft->held, "", 0);
  return draft->held.bytes.at;
}

const char *gnep_plural(double count) {
  return count == 1 ? "" : "s";
}

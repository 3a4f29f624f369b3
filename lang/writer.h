/* Strings built in the allocator's memory. Nothing formats a fraction, so the host's locale plays no part. */
#ifndef GNEP_WRITER_H
#define GNEP_WRITER_H

#include "lang/source.h"

/* Start one as {.memory = ...}. After any write, `text` is terminated. */
typedef struct {
  gnep_allocator memory;
  char *text;
  size_t length, capacity;
} gnep_writer;

/* Makes room for `extra` more bytes. */
void gnep_writer_reserve(gnep_writer *writer, size_t extra);
void gnep_write_bytes(gnep_writer *writer, const char *bytes, size_t length);
void gnep_write(gnep_writer *writer, const char *text);
void gnep_write_repeated(gnep_writer *writer, char byte, int count);

const char *gnep_copy_bytes(gnep_allocator memory, const char *bytes, size_t length);
__attribute__((format(printf, 2, 3))) const char *gnep_phrase(gnep_allocator memory, const char *format, ...);
/* The start of some UTF-8, on one line and short enough to quote in a message. */
const char *gnep_excerpt(gnep_allocator memory, const char *bytes, size_t length);

#endif

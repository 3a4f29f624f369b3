/* A writer doubles its buffer and abandons the old one to the allocator, so it wastes at most its own size.
 */
#include "lang/writer.h"

#include "lang/characters.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_EXCERPT = 40 };

void gnep_writer_reserve(gnep_writer *writer, size_t extra) {
  size_t needed = writer->length + extra + 1;
  if (writer->text && needed <= writer->capacity)
    return;
  size_t capacity = needed > 2 * writer->capacity ? needed : 2 * writer->capacity;
  char *larger = writer->memory.take(writer->memory.owner, capacity);
  if (writer->text)
    memcpy(larger, writer->text, writer->length);
  writer->text = larger;
  writer->capacity = capacity;
}

void gnep_write_bytes(gnep_writer *writer, const char *bytes, size_t length) {
  gnep_writer_reserve(writer, length);
  memcpy(writer->text + writer->length, bytes, length);
  writer->length += length;
  writer->text[writer->length] = '\0';
}

void gnep_write(gnep_writer *writer, const char *text) {
  gnep_write_bytes(writer, text, strlen(text));
}

void gnep_write_repeated(gnep_writer *writer, char byte, int count) {
  for (int i = 0; i < count; i++)
    gnep_write_bytes(writer, &byte, 1);
}

const char *gnep_copy_bytes(gnep_allocator memory, const char *bytes, size_t length) {
  return memcpy(memory.take(memory.owner, length + 1), bytes, length);
}

const char *gnep_phrase(gnep_allocator memory, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (length < 0)
    return format;
  char *text = memory.take(memory.owner, (size_t)length + 1);
  va_start(arguments, format);
  vsnprintf(text, (size_t)length + 1, format, arguments);
  va_end(arguments);
  return text;
}

const char *gnep_excerpt(gnep_allocator memory, const char *bytes, size_t length) {
  gnep_writer excerpt = {.memory = memory};
  const char *end = bytes + length;
  for (int count = 0; bytes < end && count < LONGEST_EXCERPT; count++) {
    const char *start = bytes;
    if (gnep_is_control(gnep_next_character(&bytes)))
      gnep_write(&excerpt, " ");
    else
      gnep_write_bytes(&excerpt, start, (size_t)(bytes - start));
  }
  gnep_write(&excerpt, bytes < end ? "..." : "");
  return excerpt.text;
}

/* Files in a legacy encoding that the host has named. Those that are marked as Unicode, or are valid UTF-8,
 * are left alone, so a model in UTF-8 may read a table in Shift JIS. */
#include "compiler/1_names/files.h"

#include "lang/decode.h"
#include "runtime/base/text.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <utf8proc.h>

/* No legacy encoding has a byte that comes to more in UTF-8. */
enum { MOST_GROWTH = 4, ESCAPE = 0x1B };

static bool is_open(iconv_t converter) {
  return (intptr_t)converter != -1;
}

/* What follows a slash would ask iconv to drop or to approximate characters. */
bool gnep_is_encoding(const char *name) {
  if (!*name || strchr(name, '/'))
    return false;
  iconv_t converter = iconv_open("UTF-8", name);
  return is_open(converter) && !iconv_close(converter);
}

/* ISO 2022 is all ASCII, and is known by its escapes. */
static bool is_unicode(const gnep_file *file) {
  const utf8proc_uint8_t *at = (const utf8proc_uint8_t *)file->bytes, *end = at + file->length;
  if (file->length >= 2 && (!memcmp(at, "\xFF\xFE", 2) || !memcmp(at, "\xFE\xFF", 2)))
    return true;
  while (at < end) {
    utf8proc_int32_t character;
    utf8proc_ssize_t size = utf8proc_iterate(at, end - at, &character);
    if (size <= 0 || character == ESCAPE)
      return false;
    at += size;
  }
  return true;
}

gnep_file gnep_files_recode(const gnep_files *files, gnep_pool *pool, const gnep_file *file,
                            gnep_notes *notes) {
  if (!files->encoding || gnep_foreign_format(file->bytes, file->length) || is_unicode(file))
    return *file;
  size_t left = file->length, room = MOST_GROWTH * left;
  char *text = GNEP_NEW(pool, char, room), *from = (char *)file->bytes, *to = text;
  iconv_t converter = iconv_open("UTF-8", files->encoding);
  if (!is_open(converter))
    gnep_throw(GNEP_THROWN_MEMORY);
  bool is_whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1 &&
                  iconv(converter, NULL, NULL, &to, &room) != (size_t)-1;
  iconv_close(converter);
  if (is_whole)
    return (gnep_file){file->name, file->identity, text, to - text, NULL};
  int line = 1;
  for (const char *at = text; at < to; at++)
    line += *at == '\n';
  gnep_note_cell(notes, file->name, line, 1, gnep_format(pool, "this line is not %s text", files->encoding),
                 "name another encoding with --encoding, or save the file as UTF-8");
  gnep_throw(GNEP_THROWN_FAULT);
}

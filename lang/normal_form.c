/* Text is normalised a few characters at a time, in fixed buffers. That keeps the work linear even on a run
 * of a million accents, which Unicode's reordering would otherwise make quadratic. */
#include "lang/normal_form.h"

#include "lang/characters.h"

#include <utf8proc.h>

enum { LONGEST_DECOMPOSITION = 4, SOFT_HYPHEN = 0xAD, IDEOGRAPHIC_SPACE = 0x3000 };

/* Byte-order marks, zero-width spaces and marks of writing direction. */
static bool is_invisible(int c) {
  return c == 0xFEFF || c == 0x200B || c == 0x200E || c == 0x200F || c == 0x61C || c == 0x2060 ||
         (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

static bool ends_line(int c) {
  return c == '\v' || c == 0x85 || c == 0x2028 || c == 0x2029;
}

static bool joins_previous(int c) {
  bool hangul_vowel_or_final = c >= 0x1160 && c <= 0x11FF;
  return c >= 0x300 && (hangul_vowel_or_final || gnep_is_mark(c));
}

static void flush(gnep_normalizer *normalizer) {
  int count = normalizer->count;
  normalizer->count = 0;
  if (count == 1 && normalizer->pending[0] < 0x80) {
    gnep_write_repeated(&normalizer->out, (char)normalizer->pending[0], 1);
    return;
  }
  utf8proc_uint8_t bytes[4 * GNEP_MOST_PENDING];
  utf8proc_int32_t parts[LONGEST_DECOMPOSITION * GNEP_MOST_PENDING + 1];
  utf8proc_option_t options = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
  utf8proc_ssize_t length = 0;
  for (int i = 0; i < count; i++)
    length += utf8proc_encode_char(normalizer->pending[i], bytes + length);
  length = utf8proc_decompose(bytes, length, parts, LONGEST_DECOMPOSITION * GNEP_MOST_PENDING, options);
  length = utf8proc_reencode(parts, length, options);
  gnep_write_bytes(&normalizer->out, (const char *)parts, (size_t)length);
}

/* A soft hyphen between two letters is a place to break a word. Elsewhere it may be a PDF's minus sign, and
 * is left for the reader to refuse. */
static bool completes_broken_word(const gnep_normalizer *normalizer, int character) {
  return normalizer->count == 2 && normalizer->pending[1] == SOFT_HYPHEN &&
         gnep_is_letter(normalizer->pending[0]) && gnep_is_letter(character);
}

static void put(gnep_normalizer *normalizer, int character) {
  if (completes_broken_word(normalizer, character))
    normalizer->count--;
  if (normalizer->count == GNEP_MOST_PENDING || (character != SOFT_HYPHEN && !joins_previous(character)))
    flush(normalizer);
  normalizer->pending[normalizer->count++] = character;
}

/* Returns before a line feed belong to it, however many a chain of converters left. */
static void settle_returns(gnep_normalizer *normalizer, int next) {
  for (; normalizer->returns; normalizer->returns--)
    if (next != '\n')
      put(normalizer, '\n');
}

void gnep_normalizer_add(gnep_normalizer *normalizer, int character) {
  static const char ligatures[][4] = {"ff", "fi", "fl", "ffi", "ffl", "st", "st"};
  if (character == '\r') {
    normalizer->returns++;
    return;
  }
  settle_returns(normalizer, character);
  if (character >= 0xFB00 && character <= 0xFB06) {
    for (const char *letter = ligatures[character - 0xFB00]; *letter; letter++)
      put(normalizer, *letter);
  } else if (ends_line(character)) {
    put(normalizer, '\n');
  } else if (character >= 0x80 && character != IDEOGRAPHIC_SPACE && gnep_is_space(character)) {
    put(normalizer, ' ');
  } else if (!is_invisible(character)) {
    put(normalizer, character);
  }
}

/* Only the first character of the run can meet what came before, and only the last what follows. */
size_t gnep_normalizer_add_ascii(gnep_normalizer *normalizer, const unsigned char *bytes, size_t length) {
  size_t run = 0;
  while (run < length && bytes[run] < 0x80 && (bytes[run] >= ' ' || bytes[run] == '\n' || bytes[run] == '\t'))
    run++;
  if (run < 2)
    return 0;
  gnep_normalizer_add(normalizer, bytes[0]);
  flush(normalizer);
  gnep_write_bytes(&normalizer->out, (const char *)bytes + 1, run - 2);
  normalizer->pending[normalizer->count++] = bytes[run - 1];
  return run;
}

void gnep_normalizer_finish(gnep_normalizer *normalizer) {
  settle_returns(normalizer, 0);
  flush(normalizer);
}

/* What comes before and after the scanner: the masked copy that it reads, and the text of the tokens that it
 * finds. */
#include "lang/tokens.h"

#include "lang/characters.h"
#include "lang/parser.h"
#include "lang/writer.h"

#include <string.h>

/* scanner.l has the same bytes under the same names. A quote is its own byte, padded with QUOTE_TAIL. */
enum { LETTER = 0xF8, NAME_PART = 0xF9, DOUBLE_QUOTE = 0xFA, SINGLE_QUOTE = 0xFB, QUOTE_TAIL = 0xFC };

static int mask_of(int c) {
  if ((c >= 0x201C && c <= 0x201F) || c == 0xAB || c == 0xBB || c == 0xFF02)
    return DOUBLE_QUOTE;
  if (c >= 0x2018 && c <= 0x201B)
    return SINGLE_QUOTE;
  if (gnep_is_letter(c))
    return LETTER;
  if (gnep_continues_name(c))
    return NAME_PART;
  return gnep_is_space(c) ? ' ' : 0;
}

char *gnep_mask_classes(gnep_allocator memory, const gnep_source *source) {
  char *copy = memcpy(memory.take(memory.owner, (size_t)source->length + 2), source->text, source->length);
  for (const char *at = source->text; at < source->text + source->length;) {
    const char *start = at;
    int character = gnep_next_character(&at), mask = character < 0x80 ? 0 : mask_of(character);
    if (!mask)
      continue;
    char *masked = copy + (start - source->text);
    memset(masked, mask == DOUBLE_QUOTE || mask == SINGLE_QUOTE ? QUOTE_TAIL : mask, (size_t)(at - start));
    *masked = (char)mask;
  }
  return copy;
}

/* The one character of a number that can be outside ASCII is the minus sign of its exponent. */
static const char *number_text(gnep_allocator memory, const char *at, const char *end) {
  char *text = memory.take(memory.owner, (size_t)(end - at) + 1);
  for (char *out = text; at < end; out++) {
    int character = gnep_next_character(&at);
    *out = (char)(character < 0x80 ? character : '-');
  }
  return text;
}

const char *gnep_token_text(gnep_allocator memory, const gnep_source *source, gnep_token token) {
  const char *begin = source->text + token.begin, *end = source->text + token.end;
  if (token.kind == TOKEN_NUMBER)
    return number_text(memory, begin, end);
  if (token.kind == TOKEN_STRING) {
    gnep_next_character(&begin);
    while (gnep_is_trailing_byte(*--end))
      continue;
  }
  return token.kind == TOKEN_INFINITY ? "inf" : gnep_copy_bytes(memory, begin, (size_t)(end - begin));
}

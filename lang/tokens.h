/* A source as an array of tokens. The scanner refuses nothing: what is not part of the language becomes a
 * token that the grammar has no place for, and is explained when the parser reaches it. */
#ifndef GNEP_TOKENS_H
#define GNEP_TOKENS_H

#include "lang/diagnostics.h"

/* `kind` is a TOKEN_ constant of parser.y, or the character itself. */
typedef struct {
  int kind, begin, end;
} gnep_token;

/* Ends with a TOKEN_END, placed just after the last real token. */
const gnep_token *gnep_scan(gnep_allocator memory, const gnep_source *source, gnep_notes *notes);

/* A name, a number in ASCII, or a string without its quotes. */
const char *gnep_token_text(gnep_allocator memory, const gnep_source *source, gnep_token token);

/* Flex matches bytes, so it reads a copy of the source, of the same length, in which each character of a
 * class that is too large to list is overwritten with bytes that UTF-8 never uses. The copy has the two
 * terminators that Flex asks for. */
char *gnep_mask_classes(gnep_allocator memory, const gnep_source *source);

#endif

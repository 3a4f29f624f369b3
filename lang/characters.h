/* What the language needs to know of Unicode, whatever the host's locale. */
#ifndef GNEP_CHARACTERS_H
#define GNEP_CHARACTERS_H

#include <stdbool.h>

enum { GNEP_REPLACEMENT_CHARACTER = 0xFFFD };

static inline bool gnep_is_trailing_byte(char byte) {
  return ((unsigned char)byte & 0xC0) == 0x80;
}

static inline bool gnep_is_control(int character) {
  return character < ' ' || (character >= 0x7F && character < 0xA0);
}

/* Steps over one character of terminated UTF-8. A stray byte reads as the replacement character. */
int gnep_next_character(const char **text);
bool gnep_is_letter(int character);
bool gnep_is_mark(int character);
bool gnep_is_space(int character);
/* Whether a name may hold the character after its first. */
bool gnep_continues_name(int character);
/* The columns that it fills on a terminal. */
int gnep_character_width(int character);

#endif

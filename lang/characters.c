/* Classes of characters, from utf8proc's tables. */
#include "lang/characters.h"

#include <utf8proc.h>

int gnep_next_character(const char **text) {
  utf8proc_int32_t character;
  utf8proc_ssize_t length = utf8proc_iterate((const utf8proc_uint8_t *)*text, -1, &character);
  *text += length > 0 ? length : 1;
  return length > 0 ? character : GNEP_REPLACEMENT_CHARACTER;
}

static bool is_among(int character, utf8proc_category_t first, utf8proc_category_t last) {
  utf8proc_category_t category = utf8proc_category(character);
  return category >= first && category <= last;
}

bool gnep_is_letter(int character) {
  enum { CIRCUMFLEX = 0x2C6 }; /* a letter to Unicode, but what TeX prints for ^ */
  return character != CIRCUMFLEX && (is_among(character, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LO) ||
                                     utf8proc_category(character) == UTF8PROC_CATEGORY_NL);
}

bool gnep_is_mark(int character) {
  return is_among(character, UTF8PROC_CATEGORY_MN, UTF8PROC_CATEGORY_ME);
}

bool gnep_is_space(int character) {
  return utf8proc_category(character) == UTF8PROC_CATEGORY_ZS;
}

bool gnep_continues_name(int character) {
  bool subscript_digit = character >= 0x2080 && character <= 0x2089;
  bool joiner = character == 0x200C || character == 0x200D; /* part of Persian and Indic spelling */
  return subscript_digit || joiner || character == '_' || gnep_is_letter(character) ||
         gnep_is_mark(character) || utf8proc_category(character) == UTF8PROC_CATEGORY_ND;
}

int gnep_character_width(int character) {
  /* utf8proc gives no width to spacing marks, such as the vowel signs of Devanagari; terminals give them one.
   */
  return utf8proc_category(character) == UTF8PROC_CATEGORY_MC ? 1 : utf8proc_charwidth(character);
}

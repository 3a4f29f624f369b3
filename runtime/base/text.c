#include "runtime/base/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static locale_t plain_locale(void) {
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    gnep_throw(GNEP_THROWN_MEMORY);
  return plain;
}

int gnep_vprint_into(char *buffer, size_t size, const char *format, va_list arguments) {
  locale_t plain = plain_locale(), host = uselocale(plain);
  int length = vsnprintf(buffer, size, format, arguments);
  uselocale(host);
  freelocale(plain);
  if (length < 0)
    gnep_throw(GNEP_THROWN_MEMORY);
  return length;
}

int gnep_print_into(char *buffer, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = gnep_vprint_into(buffer, size, format, arguments);
  va_end(arguments);
  return length;
}

void gnep_text_append(gnep_text *text, const char *bytes, size_t length) {
  GNEP_RESERVE(text->pool, text->bytes, length + 1);
  memcpy(text->bytes.at + text->bytes.count, bytes, length);
  text->bytes.count += (int)length;
  text->bytes.at[text->bytes.count] = '\0';
}

void gnep_text_add(gnep_text *text, const char *string) {
  gnep_text_append(text, string, strlen(string));
}

void gnep_text_vprint(gnep_text *text, const char *format, va_list arguments) {
  for (int room = 64;;) {
    GNEP_RESERVE(text->pool, text->bytes, room);
    va_list copy;
    va_copy(copy, arguments);
    int length = gnep_vprint_into(text->bytes.at + text->bytes.count, (size_t)room, format, copy);
    va_end(copy);
    if (length < room) {
      text->bytes.count += length;
      return;
    }
    room = length + 1;
  }
}

void gnep_text_print(gnep_text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(text, format, arguments);
  va_end(arguments);
}

void gnep_text_number(gnep_text *text, double value) {
  int start = text->bytes.count;
  double read = NAN;
  for (int digits = 15; digits <= 17 && read != value; digits++) {
    text->bytes.count = start;
    gnep_text_print(text, "%.*g", digits, value);
    gnep_parse_number(text->bytes.at + start, &read);
  }
}

const char *gnep_text_string(const gnep_text *text) {
  return text->bytes.count ? text->bytes.at : "";
}

const char *gnep_format(gnep_pool *pool, const char *format, ...) {
  gnep_text text = {.pool = pool};
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(&text, format, arguments);
  va_end(arguments);
  return gnep_text_string(&text);
}

bool gnep_parse_number(const char *string, double *value) {
  const char *digits = string + (*string == '-' || *string == '+');
  bool infinite = !strcmp(digits, "inf");
  if (!infinite && digits[strspn(digits, "0123456789.eE+-")])
    return false;
  char *end;
  locale_t plain = plain_locale();
  double read = strtod_l(string, &end, plain);
  freelocale(plain);
  if (end == string || *end || (isinf(read) && !infinite))
    return false;
  *value = read;
  return true;
}

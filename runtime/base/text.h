/* Growing strings, and numbers as text. Nothing here depends on the host's locale. */
#ifndef GNEP_TEXT_H
#define GNEP_TEXT_H

#include "runtime/base/memory.h"

#include <stdarg.h>
#include <stdbool.h>

/* Start one as {.pool = pool}. */
typedef struct {
  gnep_pool *pool;
  GNEP_VECTOR(char) bytes;
} gnep_text;

void gnep_text_append(gnep_text *text, const char *bytes, size_t length);
void gnep_text_add(gnep_text *text, const char *string);
__attribute__((format(printf, 2, 3))) void gnep_text_print(gnep_text *text, const char *format, ...);
void gnep_text_vprint(gnep_text *text, const char *format, va_list arguments);
/* The fewest digits, from 15 up, that read back as the same number. */
void gnep_text_number(gnep_text *text, double value);
/* Terminated, and never NULL. */
const char *gnep_text_string(const gnep_text *text);

__attribute__((format(printf, 2, 3))) const char *gnep_format(gnep_pool *pool, const char *format, ...);

/* As snprintf and vsnprintf. */
__attribute__((format(printf, 3, 4))) int gnep_print_into(char *buffer, size_t size, const char *format, ...);
int gnep_vprint_into(char *buffer, size_t size, const char *format, va_list arguments);

/* Whether the whole string is a decimal number, or an infinity spelled inf. */
bool gnep_parse_number(const char *string, double *value);

#endif

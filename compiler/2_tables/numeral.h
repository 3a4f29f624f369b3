/* Numbers as spreadsheets write them, under either decimal mark. */
#ifndef GNEP_NUMERAL_H
#define GNEP_NUMERAL_H

#include <stdbool.h>

typedef enum { GNEP_DECIMAL_POINT, GNEP_DECIMAL_COMMA } gnep_decimal_mark;

enum { GNEP_LONGEST_NUMERAL = 400 };

typedef struct {
  char plain[GNEP_LONGEST_NUMERAL + 16]; /* as gnep_parse_number reads it */
  int currency;                          /* its symbol, or 0 */
  bool has_mark;                         /* a point or a comma, in either role */
  bool is_count;                         /* spelled as a key may be: not 007, 5%, $5, 2E3 or inf */
} gnep_numeral;

/* Whether the text is a number when `mark` is the decimal mark. */
bool gnep_numeral_read(const char *begin, const char *end, gnep_decimal_mark mark, gnep_numeral *numeral);

#endif

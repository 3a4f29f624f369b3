/* Decimal digits that read back to the same double. printf and strtod would take most of the time of a large
 * solve, so values of everyday size are converted exactly in 128-bit integers. */
#include "compiler/library/write/number.h"

#include "runtime/base/text.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef unsigned __int128 wide;

static const double LEAST_FAST = 1e-13, GREATEST_FAST = 1e14;

/* Rounds value * 10^scale to an integer, and returns whether that still reads back as the value.
 * With value = m 2^e, the product is m 5^scale / 2^shift, and neighbouring doubles are 5^scale apart on that
 * grid. */
static bool round_scaled(double value, int scale, uint64_t *digits) {
  int exponent;
  uint64_t mantissa = (uint64_t)(frexp(value, &exponent) * 0x1p53);
  int shift = 53 - exponent - scale;
  wide spacing = 1;
  for (int i = 0; i < scale; i++)
    spacing *= 5;
  wide exact = mantissa * spacing;
  *digits = (uint64_t)((exact + ((wide)1 << (shift - 1))) >> shift);
  wide rounded = (wide)*digits << shift;
  if (rounded >= exact)
    return 2 * (rounded - exact) < spacing;
  return (mantissa == 1ULL << 52 ? 4 : 2) * (exact - rounded) < spacing; /* doubles are closer below 2^k */
}

/* Writes digits / 10^scale, with an exponent below 0.0001 as %g does. */
static void place_point(uint64_t digits, int scale, char *text) {
  for (; scale > 0 && digits % 10 == 0; scale--)
    digits /= 10;
  char reversed[NUMBER_SIZE];
  int count = 0;
  for (; digits; digits /= 10)
    reversed[count++] = (char)('0' + digits % 10);
  int exponent = count - 1 - scale;
  if (exponent < -4)
    scale = count - 1;
  while (count <= scale)
    reversed[count++] = '0';
  while (count--) {
    *text++ = reversed[count];
    if (count && count == scale)
      *text++ = '.';
  }
  if (exponent < -4) {
    text = stpcpy(text, "e-");
    *text++ = (char)('0' + -exponent / 10);
    *text++ = (char)('0' + -exponent % 10);
  }
  *text = '\0';
}

char *gnep_spell_number(double value, char text[NUMBER_SIZE]) {
  double size = fabs(value);
  if (size == 0)
    return memcpy(text, "0", 2);
  if (size >= LEAST_FAST && size < GREATEST_FAST) {
    int magnitude = (int)floor(log10(size));
    for (int scale = 14 - magnitude; scale <= 16 - magnitude; scale++) {
      uint64_t digits;
      if (round_scaled(size, scale, &digits)) {
        text[0] = '-';
        place_point(digits, scale, text + (value < 0));
        return text;
      }
    }
  }
  for (int digits = 15; digits <= 17; digits++) {
    gnep_print_into(text, NUMBER_SIZE, "%.*g", digits, value);
    double read;
    if (gnep_parse_number(text, &read) && read == value)
      break;
  }
  return text;
}

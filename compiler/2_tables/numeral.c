/*   numeral = [sign] [currency] [sign] (digits in groups) [mark digits] [exponent] [% or currency]
 *
 * or, for a negative number as accountants write it, the same in round brackets and with no sign.
 *
 * The digits are copied and the exponent adjusted, so that 12.5% is rounded once, exactly as 0.125 is. */
#include "compiler/2_tables/numeral.h"

#include "lang/characters.h"

#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

enum { LARGEST_EXPONENT = 100000 };

typedef struct {
  const char *at, *end;
  char *out;
  gnep_numeral *numeral;
} reader;

static bool is_digit(const reader *in, const char *at) {
  return at < in->end && *at >= '0' && *at <= '9';
}

static inline bool take(reader *in, const char *text) {
  if (in->at == in->end || *in->at != *text)
    return false;
  size_t length = strlen(text);
  bool found = (size_t)(in->end - in->at) >= length && !memcmp(in->at, text, length);
  in->at += found ? length : 0;
  return found;
}

/* -1, 1, or 0 for none. */
static int take_sign(reader *in) {
  return take(in, "-") || take(in, "−") || take(in, "–") || take(in, "‐") || take(in, "‑") ? -1
                                                                                           : take(in, "+");
}

static bool take_currency(reader *in) {
  if (in->at == in->end || is_digit(in, in->at) || in->numeral->currency)
    return false;
  const char *after = in->at;
  int symbol = gnep_next_character(&after);
  if (utf8proc_category(symbol) != UTF8PROC_CATEGORY_SC)
    return false;
  in->numeral->currency = symbol;
  in->at = after;
  return true;
}

static int copy_digits(reader *in) {
  int count = 0;
  for (; is_digit(in, in->at); count++)
    *in->out++ = *in->at++;
  return count;
}

static bool take_before_digit(reader *in, const char *separator) {
  reader ahead = *in;
  if (!take(&ahead, separator) || !is_digit(in, ahead.at))
    return false;
  *in = ahead;
  return true;
}

/* The groups after the first, all with one separator: of three digits, or of two before the last as in India.
 */
static bool copy_groups(reader *in, int first, gnep_decimal_mark mark) {
  const char *const separators[] = {mark == GNEP_DECIMAL_POINT ? "," : ".", " ", "'", "’"};
  for (int i = 0; i < 4 && in->at < in->end; i++) {
    const char *leading = in->at - first;
    if (!take_before_digit(in, separators[i]))
      continue;
    in->numeral->has_mark |= i == 0;
    int size = copy_digits(in), usual = size;
    bool indian = usual == 2 && first <= 2 && *separators[i] == ',';
    while (size == usual && take_before_digit(in, separators[i]))
      size = copy_digits(in);
    return first >= 1 && first <= 3 && *leading != '0' && size == 3 && (usual == 3 || indian);
  }
  return true;
}

static bool take_exponent(reader *in, int *exponent) {
  if (!take(in, "e") && !take(in, "E"))
    return true;
  int sign = take_sign(in), size = 0;
  if (!is_digit(in, in->at))
    return false;
  for (; is_digit(in, in->at); in->at++)
    size = size < LARGEST_EXPONENT ? 10 * size + (*in->at - '0') : size;
  *exponent += sign < 0 ? -size : size;
  in->numeral->is_count &= sign != 0; /* R writes 100000 as 1e+05, but 2E3 is a code */
  return true;
}

static bool take_infinity(reader *in) {
  static const char *const spellings[] = {"Infinity", "infinity", "inf", "Inf", "INF", "∞"};
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
    if (take(in, spellings[i]))
      return true;
  return false;
}

static bool copy_finite(reader *in, gnep_decimal_mark mark) {
  gnep_numeral *numeral = in->numeral;
  const char *first = in->at;
  int whole = copy_digits(in), fraction = 0;
  numeral->is_count = whole == 1 || (whole > 1 && *first != '0');
  if (!copy_groups(in, whole, mark))
    return false;
  if (take(in, mark == GNEP_DECIMAL_POINT ? "." : ",")) {
    numeral->has_mark = true;
    *in->out++ = '.';
    fraction = copy_digits(in);
    numeral->is_count &= fraction > 0;
  }
  int exponent = 0;
  if (whole + fraction == 0 || !take_exponent(in, &exponent))
    return false;
  numeral->is_count &= in->at == in->end && !numeral->currency;
  take(in, " ");
  if (!take_currency(in) && take(in, "%"))
    exponent -= 2;
  *in->out = '\0';
  if (exponent)
    snprintf(in->out, sizeof "e-2147483648", "e%d", exponent);
  return true;
}

bool gnep_numeral_read(const char *begin, const char *end, gnep_decimal_mark mark, gnep_numeral *numeral) {
  reader in = {begin, end, numeral->plain, numeral};
  numeral->currency = 0;
  numeral->has_mark = numeral->is_count = false;
  bool is_word = begin < end && *begin >= 'A' && *begin <= 'z' && *begin != 'i' && *begin != 'I';
  if (is_word || end - begin > GNEP_LONGEST_NUMERAL)
    return false;
  bool bracketed = end - begin > 2 && *begin == '(' && end[-1] == ')';
  in.at += bracketed;
  in.end -= bracketed;
  int sign = bracketed ? -1 : 0;
  if (!bracketed && !is_digit(&in, in.at))
    sign = take_sign(&in);
  if (take_currency(&in)) {
    take(&in, " ");
    sign = sign ? sign : take_sign(&in);
  }
  if (sign < 0)
    *in.out++ = '-';
  if (!is_digit(&in, in.at) && take_infinity(&in))
    memcpy(in.out, "inf", sizeof "inf");
  else if (!copy_finite(&in, mark))
    return false;
  numeral->is_count &= !bracketed;
  return in.at == in.end;
}

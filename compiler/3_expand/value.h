/* What an expression comes to: a number, or something else boxed in a NaN. A number itself is never NaN. */
#ifndef GNEP_VALUE_H
#define GNEP_VALUE_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef enum {
  GNEP_BOX_STRING = 0x7ff9, /* its number in the instance's strings */
  GNEP_BOX_NODE,            /* a variable or a row of the game */
  GNEP_BOX_SET,             /* its number among the sets that were computed */
  GNEP_BOX_UNSET,           /* not computed yet */
  GNEP_BOX_BUSY             /* being computed, in the attempt with this number */
} gnep_box_kind;

static inline uint64_t gnep_bits(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

static inline double gnep_box(gnep_box_kind kind, int content) {
  uint64_t bits = (uint64_t)kind << 48 | (uint32_t)content;
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

static inline bool gnep_is(gnep_box_kind kind, double value) {
  return gnep_bits(value) >> 48 == kind;
}

static inline int gnep_unbox(double value) {
  return (int)(gnep_bits(value) & INT32_MAX);
}

#endif

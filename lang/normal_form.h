/* Characters in, source text out: Unicode's normal form C, "\n" line ends, and no trace of typesetting. */
#ifndef GNEP_NORMAL_FORM_H
#define GNEP_NORMAL_FORM_H

#include "lang/writer.h"

enum { GNEP_MOST_PENDING = 96 };

/* Start one as {.out.memory = ...}. Characters wait in `pending` while later ones might combine with them. */
typedef struct {
  gnep_writer out;
  int pending[GNEP_MOST_PENDING], count;
  int returns; /* carriage returns just seen */
} gnep_normalizer;

void gnep_normalizer_add(gnep_normalizer *normalizer, int character);
/* Adds the plain ASCII at the start of some bytes, all at once, and returns its length. */
size_t gnep_normalizer_add_ascii(gnep_normalizer *normalizer, const unsigned char *bytes, size_t length);
/* Writes what is pending to `out`. */
void gnep_normalizer_finish(gnep_normalizer *normalizer);

#endif

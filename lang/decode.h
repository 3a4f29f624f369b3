/* From the bytes of a file, as any editor or spreadsheet saves them, to source text. */
#ifndef GNEP_DECODE_H
#define GNEP_DECODE_H

#include "lang/diagnostics.h"

/* Returns NULL, with an error in `notes`, if the bytes are not text. The name is copied. */
const gnep_source *gnep_source_decode(gnep_allocator memory, const char *name, const char *bytes,
                                      size_t length, gnep_notes *notes);
/* What the bytes are, if their signature is that of a format other than text ("a PDF file"); or NULL. */
const char *gnep_foreign_format(const char *bytes, size_t length);
/* A name or key from elsewhere (the command line, a host) in the normal form of source text. */
const char *gnep_normalize(gnep_allocator memory, const char *text);

#endif

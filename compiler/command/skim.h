/* A quick first pass over a large JSON result. Jansson takes seconds and gigabytes to hold millions of
 * members, so the sections that are plain lists of names and numbers are handed over one member at a time
 * instead. */
#ifndef GNEP_CLI_SKIM_H
#define GNEP_CLI_SKIM_H

#include <stdbool.h>
#include <stddef.h>

/* `number` is the member's value as text, which something else follows; or NULL for null. False ends the
 * pass. */
typedef bool (*cli_member_taker)(void *context, const char *section, const char *name, const char *number);

/* Returns the text with those sections emptied, for the caller to free; or NULL if the taker ended the pass.
 * It finds no faults: what it does not recognise stays in the text. */
char *gnep_cli_skim(const char *text, size_t *length, cli_member_taker take, void *context);

#endif

/* Reading a whole file, and writing one so that it is replaced whole or not at all. "-" is the standard
 * stream. Each function prints its own faults. */
#ifndef GNEP_CLI_FILES_H
#define GNEP_CLI_FILES_H

#include <stdbool.h>
#include <stdio.h>

/* The bytes, for the caller to free; or NULL. */
char *gnep_cli_read_file(const char *path, size_t *length);
/* How messages name the file. */
const char *gnep_cli_file_name(const char *path);
bool gnep_cli_same_file(const char *one, const char *other);

typedef struct {
  FILE *stream;
  const char *name;
  char *temporary, *target; /* NULL if the stream is a device or a pipe, which cannot be replaced */
  bool incomplete;          /* set by the writer of a study that was cut short */
  bool despite_fault;       /* set by a writer whose output describes the fault, and is worth keeping */
} cli_output;

/* `path` may be NULL for standard output. */
bool gnep_cli_output_open(cli_output *output, const char *path);
/* Whether two open outputs would end up in one place. */
bool gnep_cli_outputs_clash(const cli_output *one, const cli_output *other);
/* Puts what was written in the target's place or, if it is incomplete, beside it as TARGET.partial. Returns
 * whether all of it arrived. */
bool gnep_cli_output_commit(cli_output *output);
/* Leaves the target as it was. */
void gnep_cli_output_discard(cli_output *output);

#endif

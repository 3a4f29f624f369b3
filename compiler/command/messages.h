/* What the command says on standard error, and the memory that it cannot do without. */
#ifndef GNEP_CLI_MESSAGES_H
#define GNEP_CLI_MESSAGES_H

#include "gnep.h"

#include <stdbool.h>
#include <stdio.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

typedef enum { EXIT_SOLVED, EXIT_UNSOLVED, EXIT_FAULT } cli_exit;

/* Whether a person is reading the stream on a terminal that understands escape sequences. */
bool gnep_cli_is_terminal(FILE *stream);
/* Whether it is, and NO_COLOR is not set. */
bool gnep_cli_has_colour(FILE *stream);

/* Returns false, for the caller to pass on. */
PRINTF(1) bool gnep_cli_error(const char *format, ...);
PRINTF(1) void gnep_cli_warning(const char *format, ...);
/* A message that already has its place and its "error:" or "warning:". */
void gnep_cli_print_note(const char *text, bool is_error);
/* Prints the diagnostics of the model's last call, which returned `error`; true if it succeeded. */
bool gnep_cli_succeeded(const gnep_model *model, gnep_error error);

/* Without memory, these end the command. */
__attribute__((returns_nonnull)) void *gnep_cli_need(void *allocated);
void gnep_cli_need_ok(gnep_error error);
__attribute__((returns_nonnull)) void *gnep_cli_zeroed(size_t count, size_t size);
/* Makes room for item `count` in an array that only this function has enlarged. */
__attribute__((returns_nonnull)) void *gnep_cli_extend(void *items, int count, size_t size);
PRINTF(1) __attribute__((returns_nonnull)) char *gnep_cli_format(const char *format, ...);

#endif

/* The command line, parsed and checked as far as that needs no model. */
#ifndef GNEP_CLI_REQUEST_H
#define GNEP_CLI_REQUEST_H

#include "compiler/cli/messages.h"

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV } cli_format;

/* NAME=VALUE, or a name alone. The list owns the names; values point into the command line. */
typedef struct {
  char *name;
  const char *value;
} cli_pair;

typedef struct {
  cli_pair *at;
  int count;
} cli_list;

/* A number is NaN, and a choice -1, where the library's default holds. */
typedef struct {
  const char *model, *method, *start_from, *verify, *output;
  cli_list settings, params, starts, show;
  double tolerance, gain_tolerance, max_iterations, time_limit, seed, threads;
  int concept, certify, format, emit;
  bool trace, check, list_methods, help, version;
} cli_request;

/* `arguments` is as main has it. Prints what is wrong and returns false if the line is faulty. Free the
 * request either way. */
bool gnep_cli_parse(char **arguments, cli_request *request);
void gnep_cli_request_free(cli_request *request);
void gnep_cli_help(FILE *out);

/* Whether all of the text is a decimal number, or an infinity. */
bool gnep_cli_number(const char *text, double *number);

#endif

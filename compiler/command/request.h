/* The command line, parsed and checked as far as that needs no model. */
#ifndef GNEP_CLI_REQUEST_H
#define GNEP_CLI_REQUEST_H

#include "compiler/command/messages.h"

/* NAME=VALUE, or a name alone. The list owns the names; values point into the command line. */
typedef struct {
  char *name;
  const char *value;
} cli_pair;

typedef struct {
  cli_pair *at;
  int count;
} cli_list;

typedef struct {
  int part, parts; /* the part counts from 0 */
} cli_shard;

/* A number is NaN, and a choice -1, where the library's default holds. */
typedef struct {
  char **arguments; /* those after the command's name, up to a NULL */
  const char *model, *method, *start_from, *verify, *output, *report, *scenarios, *welfare, *encoding;
  cli_list settings, params, starts, show, compared, sweeps, sensitivities;
  cli_shard shard;
  double start_count; /* 0 without --starts */
  double tolerance, gain_tolerance, max_iterations, time_limit, seed, threads, digits;
  int concept, certify, format, emit;
  bool compare, planner, trace, check, list_methods, help, version;
} cli_request;

/* `arguments` is as main has it. Prints what is wrong and returns false if the line is faulty. Free the
 * request either way. */
bool gnep_cli_parse(char **arguments, cli_request *request);
void gnep_cli_request_free(cli_request *request);
/* Whether there is a sweep or a table of scenarios. */
bool gnep_cli_has_cases(const cli_request *request);
void gnep_cli_help(FILE *out);

typedef struct {
  double from, to;
  int count;
} cli_range;

/* Whether the text is FROM:TO:COUNT. */
bool gnep_cli_range(const char *text, cli_range *range);
/* Whether the text is values with commas between them, perhaps all in brackets. It adds them as names. */
bool gnep_cli_values(const char *text, cli_list *values);
void gnep_cli_list_free(cli_list *list);

#endif

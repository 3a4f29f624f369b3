/* From the request to the library's model, options and study. */
#ifndef GNEP_CLI_SETUP_H
#define GNEP_CLI_SETUP_H

#include "compiler/command/sink.h"

typedef struct {
  const cli_request *request;
  gnep_model *model;
  gnep_options *options;
  cli_sink *output;
  cli_sink *report; /* NULL without --report */
  cli_watch *watch;
  double began; /* compiling, on gnep_seconds */
} cli_session;

/* Returns false if standard input cannot be read. Otherwise the model holds the diagnostics, and *error says
 * whether it compiled. */
bool gnep_cli_compile(const cli_request *request, gnep_model *model, gnep_error *error);

/* Each of these prints its faults. */
bool gnep_cli_check_methods(const cli_request *request);
bool gnep_cli_set_options(const cli_session *session);
bool gnep_cli_set_study(const cli_request *request, gnep_study *study);

#endif

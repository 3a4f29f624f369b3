/* From the request to the library's model and options. */
#ifndef GNEP_CLI_SETUP_H
#define GNEP_CLI_SETUP_H

#include "compiler/cli/files.h"
#include "compiler/cli/request.h"
#include "compiler/cli/watch.h"

/* What every way of solving starts from. */
typedef struct {
  const cli_request *request;
  gnep_model *model; /* compiled */
  gnep_options *options;
  cli_output *output;
  cli_output *report; /* NULL without --report */
  cli_watch *watch;
} cli_session;

/* The method's index; or -1, after printing what may have been meant. */
int gnep_cli_find_method(const char *name);
/* Returns false if standard input cannot be read. Otherwise the model holds the diagnostics, and *error says
 * whether it compiled. */
bool gnep_cli_compile(const cli_request *request, gnep_model *model, gnep_error *error);
/* Sets everything, but under --compare no method's settings. Prints its faults. */
bool gnep_cli_set_options(const cli_request *request, const gnep_layout *layout, gnep_options *options);

#endif

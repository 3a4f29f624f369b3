/* What --check and --list-methods print. */
#ifndef GNEP_CLI_DESCRIBE_H
#define GNEP_CLI_DESCRIBE_H

#include "compiler/cli/request.h"

/* A model that has just compiled or, in JSON only, has just failed to. */
void gnep_cli_describe_model(FILE *out, const cli_request *request, const gnep_model *model, bool compiled);
void gnep_cli_list_methods(FILE *out, cli_format format);

#endif

/* --time-limit while a model is being compiled, which cannot be cancelled. If that outlasts the limit, the
 * command says so and ends. */
#ifndef GNEP_CLI_DEADLINE_H
#define GNEP_CLI_DEADLINE_H

#include "compiler/command/setup.h"

/* As gnep_cli_compile. */
bool gnep_cli_compile_in_time(cli_session *session, gnep_error *error);
/* The limit for each solve. A run of one solve is charged for what came before it. */
double gnep_cli_time_left(const cli_session *session);

#endif

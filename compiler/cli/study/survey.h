/* --starts: the distinct equilibria that many starts reach. */
#ifndef GNEP_CLI_SURVEY_H
#define GNEP_CLI_SURVEY_H

#include "compiler/cli/setup.h"

/* The survey is the caller's to free; NULL after a fault. */
cli_exit gnep_cli_survey(const cli_session *session, gnep_survey **survey);

#endif

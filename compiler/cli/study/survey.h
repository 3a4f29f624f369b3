/* --starts: the distinct equilibria that many starts reach. */
#ifndef GNEP_CLI_SURVEY_H
#define GNEP_CLI_SURVEY_H

#include "compiler/cli/setup.h"

/* The survey is the caller's to free; NULL after a fault. */
cli_exit gnep_cli_survey(const cli_session *session, gnep_survey **survey);

/* The first equilibrium, or else the run that came closest; NULL if no run ended. */
const gnep_result *gnep_cli_survey_lead(const gnep_survey *survey);
/* The two parts of the text: a sentence, and the results. */
void gnep_cli_print_survey_summary(FILE *out, const gnep_survey *survey);
void gnep_cli_print_survey_entries(FILE *out, cli_format format, const gnep_survey *survey,
                                   const cli_list *show);

#endif

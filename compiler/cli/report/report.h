/* --report: the page for each kind of run. Each is written after the result has been printed, so what it
 * computes cannot change that result, and each does nothing unless a page was asked for. */
#ifndef GNEP_CLI_REPORT_H
#define GNEP_CLI_REPORT_H

#include "compiler/cli/study/compare.h"
#include "compiler/cli/study/sweep.h"

void gnep_cli_report_result(const cli_session *session, cli_view *view, const cli_trail *trail);
void gnep_cli_report_survey(const cli_session *session, const gnep_survey *survey);
void gnep_cli_report_sweep(const cli_session *session, const cli_sweep *sweep);
void gnep_cli_report_comparison(const cli_session *session, const cli_comparison *comparison);

#endif

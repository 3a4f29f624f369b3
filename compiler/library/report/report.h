/* The page for each kind of run. Each is written after the session's output, so what it computes cannot
 * change that, and each does nothing unless the session has a page. */
#ifndef GNEP_REPORT_H
#define GNEP_REPORT_H

#include "compiler/library/studies/compare.h"
#include "compiler/library/studies/sweep.h"

void gnep_report_result(const gnep_session *session, gnep_exhibit *view);
void gnep_report_survey(const gnep_session *session, const gnep_survey *survey);
void gnep_report_sweep(const gnep_session *session, const gnep_sweep *sweep);
void gnep_report_comparison(const gnep_session *session, const gnep_method_table *comparison);

#endif

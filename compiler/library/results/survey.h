/* The distinct equilibria that many starts reached, in each format. */
#ifndef GNEP_RESULTS_SURVEY_H
#define GNEP_RESULTS_SURVEY_H

#include "compiler/library/results/listing.h"
#include "compiler/library/write/stream.h"

void gnep_print_survey(gnep_stream *out, const gnep_survey *survey, const gnep_names *show, bool is_partial);

/* The first equilibrium, or else the run that came closest; NULL if no run ended. */
const gnep_result *gnep_survey_lead(const gnep_survey *survey);
/* The two parts of the text: a sentence, and the results. */
void gnep_print_survey_summary(gnep_stream *out, const gnep_survey *survey, bool is_partial);
void gnep_print_survey_entries(gnep_stream *out, const gnep_survey *survey, const gnep_names *show);

#endif

/* From a point that is close by the solver's measure to one that the judge accepts.
 *
 * The judge measures each condition by its own terms, so the balance of an unused node must read 0 = 0, and
 * not 1e-17 = 0. Here such noise is cleared, and variables are landed on their bounds. These are proposals:
 * what counts is the judge's word on the point that results. */
#ifndef GNEP_FINISH_H
#define GNEP_FINISH_H

#include "runtime/certificate/judge.h"
#include "runtime/kit/run.h"

/* Puts the unknowns that are negligibly far from 0 or a bound exactly there, if that makes the conditions
 * hold, and says whether it did. No variable moves by more than `most`. The system is left anywhere. */
bool gnep_tidy(gnep_pool *pool, const gnep_judgement *judgement, double most, double *z);

/* Decides whether a run has reached a point at which the conditions hold, after finishing one that is close.
 * Sets its end and residual, and leaves the system measured at its result. */
void gnep_finish_run(gnep_run *run);

/* The residual of a result: the solver's, unless the judge disagrees about the tolerance. The system must be
 * at the judged point. */
double gnep_judged_residual(const gnep_judgement *judgement);

#endif

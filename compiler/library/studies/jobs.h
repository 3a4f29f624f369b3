/* Numbered solves, run on several threads with a model each, and delivered in order on the calling thread. */
#ifndef GNEP_JOBS_H
#define GNEP_JOBS_H

#include "compiler/library/results/result.h"
#include "compiler/library/studies/session.h"

typedef struct {
  gnep_pool *pool;
  gnep_model *model;
  gnep_options *options; /* the session's, with this worker's threads and callback */
  void *state;           /* the study's own, at first NULL */
} gnep_job_worker;

typedef struct {
  gnep_pool *pool;      /* freed once the outcome is delivered */
  gnep_result **result; /* held by the pool; it stays empty if there is none */
  const char *reason;   /* why there is none */
  gnep_slopes derivatives;
  int solve; /* its number in the whole study; at first the job's */
} gnep_outcome;

typedef struct {
  int first, end;
  int longest_run; /* of consecutive jobs given to one worker; a power of two */
  void *context;
  /* Fills in the outcome, which must not depend on which worker it is given. */
  void (*work)(void *context, gnep_job_worker *worker, int index, gnep_outcome *outcome);
  void (*deliver)(void *context, int index, const gnep_outcome *outcome);
} gnep_jobs;

/* Jobs that have not begun when the session is halted are left out, and the session is marked partial. */
void gnep_run_jobs(gnep_session *session, const gnep_jobs *jobs);

/* The study's shard of 0..count. */
void gnep_study_part(const gnep_study *study, int count, int *first, int *end);
/* Begins a solve and cancels it, so that a faulty setting or start is reported once, before the study. */
void gnep_rehearse(gnep_session *session, const gnep_options *options);

#endif

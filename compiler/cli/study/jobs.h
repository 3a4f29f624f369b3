/* Numbered jobs, run on several threads with a model each, and delivered in order as they finish. */
#ifndef GNEP_CLI_JOBS_H
#define GNEP_CLI_JOBS_H

#include "compiler/cli/setup.h"

typedef struct {
  gnep_model *model;
  int threads; /* for each of its solves */
  void *state; /* the study's own, at first NULL */
} cli_worker;

typedef struct {
  const char *noun; /* for the progress line: "case" */
  int first, end;
  int longest_run; /* of consecutive jobs given to one worker; a power of two */
  void *context;
  /* Returns the outcome, which must not depend on which worker it is given. */
  void *(*work)(void *context, cli_worker *worker, int index);
  /* Prints and frees an outcome. One thread at a time is in it. */
  void (*deliver)(void *context, int index, void *outcome);
  void (*retire)(cli_worker *worker); /* frees its state; may be NULL */
} cli_jobs;

/* Jobs that have not begun at a Ctrl-C or a failed write are left out, and the output is marked incomplete.
 */
void gnep_cli_run_jobs(const cli_session *session, const cli_jobs *jobs);

/* The part of 0..count that --shard asks for. */
void gnep_cli_shard(const cli_request *request, int count, int *first, int *end);
/* A copy of the options for one of the worker's solves. */
gnep_options *gnep_cli_worker_options(const cli_worker *worker, const gnep_options *options);
/* Begins a solve and cancels it, so that a faulty setting or start is reported once, before the study. */
bool gnep_cli_rehearse(gnep_model *model, const gnep_options *options);

#endif

/* What stands behind an output and a study, and the frame of a call that writes or runs one.
 *
 * Such a call makes many calls on its model, so it keeps its own notes, and leaves them in the model at the
 * end. */
#ifndef GNEP_SESSION_H
#define GNEP_SESSION_H

#include "compiler/1_names/dictionary.h"
#include "compiler/library/results/listing.h"
#include "compiler/library/studies/cases.h"
#include "compiler/library/write/stream.h"
#include "lang/diagnostics.h"

struct gnep_output {
  gnep_pool *pool;
  gnep_output_format format;
  gnep_writer writer;
  void *context;
  int digits;
  bool is_coloured;
  gnep_names show;
  const char *title, *caption; /* may be NULL */
  gnep_text kept;              /* if the host gave no writer */
};

typedef struct {
  const void *bytes;
  size_t length;
} gnep_saved;

struct gnep_study {
  gnep_pool *pool;
  GNEP_VECTOR(gnep_factor) sweeps;
  struct {
    const char *name, *bytes; /* NULL if there are none */
    size_t length;
  } scenarios;
  gnep_names sensitivities, methods;
  bool compares, verifies, has_planner;
  const char *welfare; /* NULL for the sum of the payoffs */
  int starts, shard, shards;
  gnep_dictionary saved; /* of gnep_saved, by the bytes of its solve's number */
  gnep_study_callback callback;
  void *context;
};

/* NULL if the solve has none. */
const gnep_saved *gnep_study_saved(const gnep_study *study, int solve);

struct gnep_study_progress {
  int done, total, solve;
  const gnep_result *result;
};

struct gnep_session {
  gnep_pool *pool;
  gnep_model *model; /* NULL for some outputs */
  const gnep_study *study;
  const gnep_options *options;
  const gnep_output *output, *report; /* either may be NULL; the second is a page */
  gnep_stream *out, *page;            /* theirs */
  const gnep_names *show;             /* may be NULL */
  gnep_notes notes;
  gnep_error error; /* what a thrown fault means */
  bool is_halted;   /* by a callback, or by a writer that failed */
  bool is_partial;  /* so that some of the work was left out */
  int done, total;  /* solves */
};

/* Opens the session's streams, runs the body, and flushes them. An output in HTML is taken as the page. */
gnep_error gnep_session_run(gnep_session *session, void (*body)(gnep_session *, void *), void *context);
/* Notes a fault in the request. gnep_session_check then throws, if there has been any. */
PRINTF(2) void gnep_session_fault(gnep_session *session, const char *format, ...);
void gnep_session_check(const gnep_session *session);
/* Both at once. */
PRINTF(2) _Noreturn void gnep_session_refuse(gnep_session *session, const char *format, ...);
/* Notes a fault for each name that is to be shown and chooses nothing. */
void gnep_session_check_show(gnep_session *session, const gnep_layout *layout);
/* Tells the study's callback of a finished solve or, with `solve` -1, only offers it to cancel. Returns
 * whether the session is halted. */
bool gnep_session_tell(gnep_session *session, int solve, const gnep_result *result);

#endif

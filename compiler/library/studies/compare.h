/* Several methods on one game, from its start or from seeded random ones. */
#ifndef GNEP_COMPARE_H
#define GNEP_COMPARE_H

#include "compiler/library/api/trail.h"
#include "compiler/library/studies/session.h"

typedef struct {
  const char *status; /* a status's name, or "error" */
  bool is_solved;
  double iterations, polish_iterations, residual_evaluations, jacobian_evaluations, residual, seconds;
  const char *message;
} gnep_method_trial;

typedef struct {
  const char *method;
  int number;                            /* among the methods */
  const char *refusal;                   /* why it does not accept the game; otherwise NULL */
  GNEP_VECTOR(gnep_method_trial) trials; /* one for each start */
  int solved;
  double least, median, greatest; /* iterations of the solved trials; NaN if there are none */
  double seconds;                 /* of all the trials */
  gnep_trail trail;               /* of the first trial, if there is a page */
} gnep_method_row;

typedef struct {
  int starts; /* random ones; 0 for the model's own */
  bool were_named;
  gnep_method_row *rows; /* of this shard */
  int row_count;
  int run, solved; /* rows with a trial; and with one that was solved */
} gnep_method_table;

gnep_method_table gnep_compare_methods(gnep_session *session);
void gnep_print_comparison(gnep_stream *out, const gnep_method_table *comparison);

#endif

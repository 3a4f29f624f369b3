/* --compare: several methods on one game, from its start or from seeded random ones. */
#ifndef GNEP_CLI_COMPARE_H
#define GNEP_CLI_COMPARE_H

#include "compiler/cli/report/trail.h"
#include "compiler/cli/setup.h"

typedef struct {
  const char *status; /* a status's name, or "error" */
  bool is_solved;
  double iterations, polish_iterations, residual_evaluations, jacobian_evaluations, residual, seconds;
  char *message;
} cli_trial;

typedef struct {
  const char *method;
  char *refusal; /* why it does not accept the game; otherwise NULL */
  gnep_options *options;
  cli_trial *trials; /* one for each start */
  int trial_count, solved;
  double least, median, greatest; /* iterations of the solved trials; NaN if there are none */
  double seconds;                 /* of all the trials */
  cli_trail trail;                /* of the first trial, with --report */
} cli_method_row;

typedef struct {
  int starts; /* random ones; 0 for the model's own */
  bool were_named;
  cli_method_row *rows; /* of this shard */
  int row_count;
} cli_comparison;

/* Free the comparison whatever is returned. */
cli_exit gnep_cli_compare(const cli_session *session, cli_comparison *comparison);
void gnep_cli_comparison_free(cli_comparison *comparison);

void gnep_cli_print_comparison(FILE *out, cli_format format, const cli_comparison *comparison);

#endif

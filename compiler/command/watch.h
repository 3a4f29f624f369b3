/* Watching a study: Ctrl-C, --trace, and a progress line on a terminal. */
#ifndef GNEP_CLI_WATCH_H
#define GNEP_CLI_WATCH_H

#include "compiler/command/request.h"

typedef struct {
  bool trace, on_terminal, is_drawn, has_heading;
  const char *noun;       /* what the progress line counts: "case"; NULL if it follows the iterates */
  double began, drawn_at; /* seconds */
  int iteration;
  double residual;
} cli_watch;

/* The study and its solves report to the watch, and heed Ctrl-C until they end. */
void gnep_cli_watch(cli_watch *watch, const cli_request *request, gnep_options *options, gnep_study *study);
void gnep_cli_watch_end(cli_watch *watch);
void gnep_cli_progress_erase(cli_watch *watch);

#endif

/* Watching a solve: Ctrl-C, --trace, and a progress line on a terminal. */
#ifndef GNEP_CLI_WATCH_H
#define GNEP_CLI_WATCH_H

#include "compiler/cli/messages.h"

typedef struct {
  bool trace, on_terminal, is_drawn, has_heading;
  double began, drawn_at; /* seconds */
  int iteration;
  double residual;
} cli_watch;

/* From here to gnep_cli_watch_end, Ctrl-C ends solves with these options in good order. */
void gnep_cli_watch_begin(cli_watch *watch, bool trace, gnep_options *options);
void gnep_cli_watch_end(cli_watch *watch);
/* For solves on other threads: they heed Ctrl-C and print nothing. */
void gnep_cli_watch_silently(gnep_options *options);

/* Redraws the progress line, if the work has been long and the last drawing is stale. */
PRINTF(2) void gnep_cli_progress(cli_watch *watch, const char *format, ...);
void gnep_cli_progress_erase(cli_watch *watch);

#endif

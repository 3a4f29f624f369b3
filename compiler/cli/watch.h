/* Watching a solve: Ctrl-C, --trace, and a progress line on a terminal. */
#ifndef GNEP_CLI_WATCH_H
#define GNEP_CLI_WATCH_H

#include "compiler/cli/messages.h"

#include <pthread.h>

typedef struct {
  bool trace, on_terminal, is_drawn, has_heading;
  bool follows_iterates;  /* otherwise a study draws its own progress */
  pthread_t thread;       /* the only one whose iterates are shown */
  double began, drawn_at; /* seconds */
  int iteration;
  double residual;
} cli_watch;

/* Solves with these options, and with copies of them, report to the watch and heed gnep_cli_interrupted. */
void gnep_cli_watch(cli_watch *watch, bool trace, gnep_options *options);
/* The callback that it sets, whose context is the watch. */
int gnep_cli_watch_iterate(const gnep_progress *progress, void *context);
/* Ends what gnep_cli_set_solving began, and clears the progress line. */
void gnep_cli_watch_end(cli_watch *watch);

/* Redraws the progress line, if the work has been long and the last drawing is stale. */
PRINTF(2) void gnep_cli_progress(cli_watch *watch, const char *format, ...);
void gnep_cli_progress_erase(cli_watch *watch);

#endif

/* The command's iteration callback, and the progress line. */
#include "compiler/cli/watch.h"

#include "compiler/cli/signals.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>

static const double QUIET_SECONDS = 0.5, REDRAW_SECONDS = 0.1;

static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

void gnep_cli_progress(cli_watch *watch, const char *format, ...) {
  if (!watch->on_terminal)
    return;
  double time = now();
  if (time - watch->began < QUIET_SECONDS || time - watch->drawn_at < REDRAW_SECONDS)
    return;
  char line[70];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  fprintf(stderr, "\r%s, %.1f s\033[K", line, time - watch->began);
  watch->drawn_at = time;
  watch->is_drawn = true;
}

void gnep_cli_progress_erase(cli_watch *watch) {
  if (watch->is_drawn)
    fputs("\r\033[K", stderr);
  watch->is_drawn = false;
}

static void trace_iterate(cli_watch *watch, const char *stage) {
  if (!watch->has_heading)
    fprintf(stderr, "%9s  %12s  %9s  %s\n", "iteration", "residual", "seconds", "stage");
  watch->has_heading = true;
  fprintf(stderr, "%9d  %12.5e  %9.4f  %s\n", watch->iteration, watch->residual, now() - watch->began, stage);
}

int gnep_cli_watch_iterate(const gnep_progress *progress, void *context) {
  cli_watch *watch = context;
  if (!(watch->trace || watch->follows_iterates) || !pthread_equal(watch->thread, pthread_self()))
    return gnep_cli_interrupted();
  const char *stage = gnep_progress_stage(progress);
  if (gnep_progress_iteration(progress) >= 0) {
    watch->iteration = gnep_progress_iteration(progress);
    watch->residual = gnep_progress_residual(progress);
    if (watch->trace)
      trace_iterate(watch, stage);
  }
  if (!strcmp(stage, "certificate"))
    gnep_cli_progress(watch, "testing deviations");
  else
    gnep_cli_progress(watch, "%s: iteration %d, residual %.1e", stage, watch->iteration, watch->residual);
  return gnep_cli_interrupted();
}

void gnep_cli_watch(cli_watch *watch, bool trace, gnep_options *options) {
  *watch = (cli_watch){.trace = trace,
                       .on_terminal = !trace && gnep_cli_is_terminal(stderr),
                       .follows_iterates = true,
                       .thread = pthread_self(),
                       .began = now(),
                       .residual = INFINITY};
  gnep_options_set_callback(options, gnep_cli_watch_iterate, watch);
}

void gnep_cli_watch_end(cli_watch *watch) {
  gnep_cli_set_solving(false);
  gnep_cli_progress_erase(watch);
}

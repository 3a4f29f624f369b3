/* The command's iteration callback, and the progress line. */
#include "compiler/command/watch.h"

#include "compiler/command/signals.h"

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

/* Redraws the progress line, if the work has been long and the last drawing is stale. */
PRINTF(2) static void draw_progress(cli_watch *watch, const char *format, ...) {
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

static int on_iterate(const gnep_progress *progress, void *context) {
  cli_watch *watch = context;
  if (!watch->trace && watch->noun)
    return gnep_cli_interrupted();
  const char *stage = gnep_progress_stage(progress);
  if (gnep_progress_iteration(progress) >= 0) {
    watch->iteration = gnep_progress_iteration(progress);
    watch->residual = gnep_progress_residual(progress);
    if (watch->trace)
      trace_iterate(watch, stage);
  }
  if (!strcmp(stage, "certificate"))
    draw_progress(watch, "testing deviations");
  else
    draw_progress(watch, "%s: iteration %d, residual %.1e", stage, watch->iteration, watch->residual);
  return gnep_cli_interrupted();
}

static int on_solve(const gnep_study_progress *progress, void *context) {
  int done = gnep_study_progress_done(progress), total = gnep_study_progress_total(progress);
  cli_watch *watch = context;
  if (gnep_study_progress_solve(progress) >= 0 && watch->noun)
    draw_progress(watch, "%d of %d %ss done", done, total, watch->noun);
  bool is_interrupted = gnep_cli_interrupted();
  if (total)
    gnep_cli_set_solving(done < total);
  return is_interrupted;
}

void gnep_cli_watch(cli_watch *watch, const cli_request *request, gnep_options *options, gnep_study *study) {
  *watch = (cli_watch){.trace = request->trace,
                       .on_terminal = !request->trace && gnep_cli_is_terminal(stderr),
                       .noun = gnep_cli_has_cases(request) ? "case" : NULL,
                       .began = now(),
                       .residual = INFINITY};
  if (request->compare)
    watch->noun = "run";
  if (watch->trace && watch->noun) /* only then are the iterates seen */
    gnep_cli_need_ok(gnep_options_set(options, GNEP_OPTION_THREADS, 1));
  gnep_options_set_callback(options, on_iterate, watch);
  gnep_study_set_callback(study, on_solve, watch);
}

void gnep_cli_watch_end(cli_watch *watch) {
  gnep_cli_set_solving(false);
  gnep_cli_progress_erase(watch);
}

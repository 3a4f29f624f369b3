/* Records iterates in bounded memory. */
#include "compiler/cli/report/trail.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATES = 1000, MOST_RUNS = 5, FIRST_RUNS = 3 };

static bool is_kept(const cli_trail *trail, int index, int next_stage) {
  const cli_iterate *each = &trail->at[index];
  return !index || each[-1].stage != each->stage || next_stage != each->stage ||
         fmod(each->count, trail->stride) == 0;
}

/* If the ends of stages alone fill the trail, its later half makes way. */
static void thin_out(cli_trail *trail) {
  int kept = 0;
  trail->stride *= trail->stride < 1 << 30 ? 2 : 1;
  for (int i = 0; i < trail->count - 1; i++)
    if (is_kept(trail, i, trail->at[i + 1].stage))
      trail->at[kept++] = trail->at[i];
  kept = kept == trail->count - 1 ? kept / 2 : kept;
  trail->at[kept] = trail->at[trail->count - 1];
  trail->count = kept + 1;
}

static void append(cli_trail *trail, const gnep_progress *progress) {
  int iteration = gnep_progress_iteration(progress);
  const double *point = gnep_progress_point(progress);
  cli_iterate next = {.residual = gnep_progress_residual(progress),
                      .x = trail->is_planar ? point[0] : NAN,
                      .y = trail->is_planar ? point[1] : NAN};
  snprintf(next.name, sizeof next.name, "%s", gnep_progress_stage(progress));
  if (trail->count) {
    const cli_iterate *last = &trail->at[trail->count - 1];
    bool goes_on = iteration > trail->last_iteration && !strcmp(last->name, next.name);
    next.stage = last->stage + !goes_on;
    next.run = last->run + !iteration;
    next.count = last->count + (goes_on ? iteration - trail->last_iteration : iteration > 0);
    trail->count -= !is_kept(trail, trail->count - 1, next.stage);
  }
  trail->last_iteration = iteration;
  trail->at[trail->count++] = next;
  if (trail->count == MOST_ITERATES)
    thin_out(trail);
}

static int on_iterate(const gnep_progress *progress, void *context) {
  cli_trail *trail = context;
  if (gnep_progress_iteration(progress) >= 0)
    append(trail, progress);
  return gnep_cli_watch_iterate(progress, trail->watch);
}

void gnep_cli_record(cli_trail *trail, cli_watch *watch, const gnep_layout *layout, gnep_options *options) {
  *trail = (cli_trail){.at = gnep_cli_zeroed(MOST_ITERATES, sizeof *trail->at),
                       .stride = 1,
                       .is_planar = gnep_layout_count(layout, GNEP_VARIABLES) >= 2,
                       .watch = watch};
  gnep_options_set_callback(options, on_iterate, trail);
}

int gnep_cli_trail_parts(const cli_trail *trail, cli_trail parts[2]) {
  if (!trail || trail->count < 2)
    return 0;
  parts[0] = parts[1] = *trail;
  int last_run = trail->at[trail->count - 1].run;
  if (last_run < MOST_RUNS)
    return 1;
  while (trail->at[parts[0].count - 1].run >= FIRST_RUNS)
    parts[0].count--;
  while (parts[1].at->run < last_run)
    parts[1].at++, parts[1].count--;
  return 2;
}

/* Records iterates in bounded memory. */
#include "compiler/library/api/trail.h"

#include "compiler/library/api/internal.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATES = 1000, MOST_RUNS = 5, FIRST_RUNS = 3 };

static bool is_kept(const gnep_trail *trail, int index, int next_stage) {
  const gnep_iterate *each = &trail->at[index];
  return !index || each[-1].stage != each->stage || next_stage != each->stage ||
         fmod(each->count, trail->stride) == 0;
}

/* If the ends of stages alone fill the trail, its later half makes way. */
static void thin_out(gnep_trail *trail) {
  int kept = 0;
  trail->stride *= trail->stride < 1 << 30 ? 2 : 1;
  for (int i = 0; i < trail->count - 1; i++)
    if (is_kept(trail, i, trail->at[i + 1].stage))
      trail->at[kept++] = trail->at[i];
  kept = kept == trail->count - 1 ? kept / 2 : kept;
  trail->at[kept] = trail->at[trail->count - 1];
  trail->count = kept + 1;
}

typedef struct {
  gnep_pool *pool;
  gnep_trail *trail;
  bool is_planar;
  const gnep_options *host;
} recorder;

static void append(const recorder *self, const gnep_progress *progress) {
  gnep_trail *trail = self->trail;
  int iteration = gnep_progress_iteration(progress);
  const double *point = gnep_progress_point(progress);
  gnep_iterate next = {.residual = gnep_progress_residual(progress),
                       .x = self->is_planar ? point[0] : NAN,
                       .y = self->is_planar ? point[1] : NAN};
  gnep_print_into(next.name, sizeof next.name, "%s", gnep_progress_stage(progress));
  if (trail->count) {
    const gnep_iterate *last = &trail->at[trail->count - 1];
    bool goes_on = iteration > trail->last_iteration && !strcmp(last->name, next.name);
    next.stage = last->stage + !goes_on;
    next.run = last->run + !iteration;
    next.count = last->count + (goes_on ? iteration - trail->last_iteration : iteration > 0);
    trail->count -= !is_kept(trail, trail->count - 1, next.stage);
  }
  trail->last_iteration = iteration;
  GNEP_PUSH(self->pool, *trail, next);
  if (trail->count == MOST_ITERATES)
    thin_out(trail);
}

static int on_iterate(const gnep_progress *progress, void *context) {
  const recorder *self = context;
  if (gnep_progress_iteration(progress) >= 0)
    append(self, progress);
  return self->host->callback && self->host->callback(progress, self->host->context);
}

const gnep_options *gnep_record_iterates(gnep_pool *pool, gnep_trail *trail, const gnep_layout *layout,
                                         const gnep_options *options) {
  *trail = (gnep_trail){.stride = 1, .tolerance = gnep_options_get(options, GNEP_OPTION_TOLERANCE)};
  recorder *self = GNEP_NEW(pool, recorder, 1);
  *self = (recorder){pool, trail, gnep_layout_count(layout, GNEP_VARIABLES) >= 2, options};
  gnep_options *recording = GNEP_COPY(pool, options, 1);
  gnep_options_set_callback(recording, on_iterate, self);
  return recording;
}

int gnep_trail_parts(const gnep_trail *trail, gnep_trail parts[2]) {
  if (!trail || trail->count < 2)
    return 0;
  parts[0] = parts[1] = *trail;
  int last_run = trail->at[trail->count - 1].run;
  if (last_run < MOST_RUNS)
    return 1;
  while (trail->at[parts[0].count - 1].run >= FIRST_RUNS)
    parts[0].count--;
  while (parts[1].at->run < last_run) {
    parts[1].at++;
    parts[1].count--;
  }
  return 2;
}

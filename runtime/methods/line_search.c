#include "runtime/methods/line_search.h"

#include "runtime/base/numeric.h"

double gnep_backtrack(const gnep_line *line, gnep_backtrack_kind kind) {
  double t = line->first;
  while (t >= line->least) {
    double merit = line->merit_at(line->context, t);
    if (kind == GNEP_BACKTRACK_NONE ? merit < INFINITY : merit <= line->reference + 1e-4 * t * line->slope)
      return t;
    double bend = merit - line->merit - t * line->slope; /* of the parabola through what is known */
    t *= kind == GNEP_BACKTRACK_QUADRATIC && bend > 0 && bend < INFINITY
             ? gnep_clip(-t * line->slope / (2 * bend), 0.1, 0.5)
             : 0.5;
  }
  return 0;
}

double gnep_projected_merit(void *path, double t) {
  const gnep_projected_path *along = path;
  gnep_system *system = along->system;
  for (int i = 0; i < system->size; i++)
    along->to[i] = gnep_clip(along->from[i] + t * along->direction[i], system->lower[i], system->upper[i]);
  gnep_system_evaluate(system, along->to);
  return gnep_equations_compute(along->equations, system);
}

void gnep_history_add(gnep_history *history, double before, double after) {
  double change = log(gnep_clip(after / before, 1e-100, 1e100));
  for (int k = GNEP_MEMORY - 1; k > 0; k--)
    history->recent[k] = history->recent[k - 1] - change;
  history->best -= change;
  history->since_best++;
  if (history->best > 0.05)
    history->best = 0, history->since_best = 0;
}

double gnep_history_reference(const gnep_history *history, double merit) {
  double highest = 0;
  for (int k = 0; k < GNEP_MEMORY; k++)
    highest = gnep_max(highest, history->recent[k]);
  return merit * exp(gnep_min(highest, log(100)));
}

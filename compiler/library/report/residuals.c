/* The residual by iteration, on a logarithmic scale, in a colour for each method that took part. */
#include "compiler/library/report/sections.h"

#include <string.h>

enum { MOST_SPOTS = 60, MOST_DIVIDERS = 30 };

static const double FLOOR = 1e-16;

static double height_of(const gnep_iterate *iterate) {
  return isfinite(iterate->residual) ? log10(fmax(FLOOR, iterate->residual)) : NAN;
}

void gnep_residual_span(const gnep_trail *trail, gnep_extent *span) {
  for (int i = 0; i < trail->count; i++)
    gnep_extent_add(span, height_of(&trail->at[i]));
}

static bool is_first_of_its_name(const gnep_trail *trail, int index) {
  for (int i = 0; i < index; i++)
    if (!strcmp(trail->at[i].name, trail->at[index].name))
      return false;
  return true;
}

/* A stage that took a step from where the last one ended, as the polish does, is joined to it. */
static void draw_method(gnep_plot *plot, const gnep_trail *trail, const char *name, int series) {
  const gnep_iterate *end = GNEP_PAST(*trail);
  gnep_path_begin(plot, gnep_series_ink("line", series).text);
  for (const gnep_iterate *each = trail->at; each < end; each++) {
    if (strcmp(each->name, name) != 0)
      continue;
    if (each > trail->at && each[-1].stage != each->stage) {
      gnep_path_break(plot);
      if (each[-1].run == each->run)
        gnep_path_to(plot, each[-1].count, height_of(each - 1));
    }
    gnep_path_to(plot, each->count, height_of(each));
  }
  gnep_path_end(plot);
  for (const gnep_iterate *each = trail->at; each < end; each++)
    if (!strcmp(each->name, name) && (trail->count <= MOST_SPOTS || each + 1 == end))
      gnep_plot_mark(plot, gnep_series_ink("spot", series).text, each->count, height_of(each));
  gnep_plot_key(plot, gnep_series_ink("line", series).text, "%s", name);
}

void gnep_plot_residuals(gnep_stream *out, const char *title, const gnep_trail *trail, gnep_extent span,
                         double tolerance) {
  const gnep_iterate *last = &trail->at[trail->count - 1];
  double goal = log10(tolerance);
  gnep_extent_add(&span, goal);
  gnep_plot plot = {
      .out = out,
      .kind = "residual",
      .x = {"iteration", {trail->at->count, fmax(trail->at->count + 1, last->count)}, SCALE_WHOLE, NULL},
      .y = {"residual", span, SCALE_POWERS, NULL}};
  gnep_plot_begin(&plot, "%s", title);
  gnep_plot_segment(&plot, "line guide", (gnep_xy){plot.x.span.low, goal}, (gnep_xy){plot.x.span.high, goal});
  for (const gnep_iterate *each = trail->at; each < last && last->stage - trail->at->stage <= MOST_DIVIDERS;
       each++)
    if (each[1].stage != each->stage)
      gnep_plot_segment(&plot, "line merit", (gnep_xy){each->count, plot.y.span.low},
                        (gnep_xy){each->count, plot.y.span.high});
  bool has_gaps = false;
  for (int i = 0, series = 0; i < trail->count; i++) {
    if (is_first_of_its_name(trail, i))
      draw_method(&plot, trail, trail->at[i].name, series++);

    has_gaps |= !isfinite(trail->at[i].residual);
  }
  gnep_plot_key(&plot, "line guide", "tolerance");
  gnep_plot_end(&plot, has_gaps ? "Iterates at which the game is undefined are left out."

                                : NULL);
}

/* A chart of horizontal bars, each with its name and its value. */
#include "compiler/library/report/plot.h"

enum { ROW_HEIGHT = 21 };

void gnep_bars_add(gnep_bars *bars, const char *label, double value, bool has_failed) {
  if (bars->count == MOST_BARS)
    return;
  bars->labels[bars->count] = gnep_string_copy(bars->pool, label);
  bars->values[bars->count] = value + 0.0;
  bars->has_failed[bars->count++] = has_failed;
}

static void draw_bar(gnep_plot *plot, double row, double value, bool has_failed) {
  gnep_extent length = {0, 0};
  gnep_extent_add(&length, value);
  gnep_path_begin(plot, has_failed ? "area failed" : "area s0");
  gnep_path_box(plot, length, (gnep_extent){row - 0.33, row + 0.33});
  gnep_path_end(plot);
  gnep_xy end = {length.high, row};
  if (isnan(value))
    gnep_plot_label(plot, end, "%s", has_failed ? "not solved" : "no value");
  else
    gnep_plot_label(plot, end, "%.*g%s", value == floor(value) ? 6 : 4, value, has_failed ? " ✗" : "");
}

void gnep_bars_draw(gnep_stream *out, gnep_bars *bars, const char *title, const char *note) {
  if (!bars->count)
    return;
  gnep_extent span = {0, 0};
  bool has_failed_bar = false;
  for (int i = 0; i < bars->count; i++) {
    gnep_extent_add(&span, bars->values[i]);
    has_failed_bar |= bars->has_failed[i] && !isnan(bars->values[i]);
  }
  span.high += span.high > span.low ? 0.45 * gnep_extent_width(span) : 1; /* room for the values */
  gnep_plot plot = {.out = out,
                    .kind = "bars",
                    .x.span = span,
                    .y = {.span = {1 - bars->count, 0}, .labels = bars->labels},
                    .height = ROW_HEIGHT * (bars->count + 0.2)};
  gnep_plot_begin(&plot, "%s", title);
  for (int i = 0; i < bars->count; i++)
    draw_bar(&plot, -i, bars->values[i], bars->has_failed[i]);

  if (has_failed_bar)
    gnep_plot_key(&plot, "area failed", "✗ ended without an equilibrium");
  gnep_plot_end(&plot, note);
}

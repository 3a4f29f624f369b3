/* A chart of horizontal bars, each with its name and its value. */
#include "compiler/cli/report/plot.h"

#include <stdlib.h>

enum { ROW_HEIGHT = 21 };

void gnep_cli_bars_add(cli_bars *bars, const char *label, double value, bool has_failed) {
  if (bars->count == MOST_BARS)
    return;
  bars->labels[bars->count] = gnep_cli_format("%s", label);
  bars->values[bars->count] = value + 0.0;
  bars->has_failed[bars->count++] = has_failed;
}

static void draw_bar(cli_plot *plot, double row, double value, bool has_failed) {
  cli_span length = {0, 0};
  gnep_cli_span_add(&length, value);
  gnep_cli_path_begin(plot, has_failed ? "area failed" : "area s0");
  gnep_cli_path_box(plot, length, (cli_span){row - 0.33, row + 0.33});
  gnep_cli_path_end(plot);
  cli_xy end = {length.high, row};
  if (isnan(value))
    gnep_cli_plot_label(plot, end, "%s", has_failed ? "not solved" : "no value");
  else
    gnep_cli_plot_label(plot, end, "%.*g%s", value == floor(value) ? 6 : 4, value, has_failed ? " ✗" : "");
}

void gnep_cli_bars_draw(FILE *out, cli_bars *bars, const char *title, const char *note) {
  if (!bars->count)
    return;
  cli_span span = {0, 0};
  bool has_failed_bar = false;
  for (int i = 0; i < bars->count; i++) {
    gnep_cli_span_add(&span, bars->values[i]);
    has_failed_bar |= bars->has_failed[i] && !isnan(bars->values[i]);
  }
  span.high += span.high > span.low ? 0.45 * gnep_cli_span_width(span) : 1; /* room for the values */
  cli_plot plot = {.out = out,
                   .kind = "bars",
                   .x.span = span,
                   .y = {.span = {1 - bars->count, 0}, .labels = (const char *const *)bars->labels},
                   .height = ROW_HEIGHT * (bars->count + 0.2)};
  gnep_cli_plot_begin(&plot, "%s", title);
  for (int i = 0; i < bars->count; i++) {
    draw_bar(&plot, -i, bars->values[i], bars->has_failed[i]);
    free(bars->labels[i]);
  }
  if (has_failed_bar)
    gnep_cli_plot_key(&plot, "area failed", "✗ ended without an equilibrium");
  gnep_cli_plot_end(&plot, note);
}

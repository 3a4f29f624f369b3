/* A figure in SVG: a title, two axes, what is drawn between them, and a legend.
 *
 * An ink is a list of the style's classes. The first is the shape: "line", "area", or one of the marks "dot",
 * "spot", "ring", "diamond" and "cross". The rest give the colour, as in "line s1" or "dot equilibrium". */
#ifndef GNEP_CLI_PLOT_H
#define GNEP_CLI_PLOT_H

#include "compiler/cli/report/html.h"

#include <math.h>

typedef struct {
  double low, high;
} cli_span;

#define EMPTY_SPAN ((cli_span){INFINITY, -INFINITY})

/* Ignores NaN, and values too large to compute with. */
void gnep_cli_span_add(cli_span *span, double value);
double gnep_cli_span_width(cli_span span);
/* The value at this share of the way from low to high. */
double gnep_cli_span_at(cli_span span, double share);

typedef enum {
  SCALE_LINEAR,
  SCALE_WHOLE, /* ticks at integers only */
  SCALE_POWERS /* values are logarithms to base 10 */
} cli_scale;

typedef struct {
  const char *title; /* may be NULL */
  cli_span span;     /* of the data; a margin is added */
  cli_scale scale;
  const char *const *labels; /* on the y axis: one for each of the rows 0, -1, ..., in place of numbers */
} cli_axis;

typedef struct {
  double x, y;
} cli_xy;

/* Fill in the first five members, and begin. */
typedef struct {
  FILE *out;
  const char *kind; /* the figure's class */
  cli_axis x, y;
  double height; /* between the axes, where the figure is 400 wide; 0 for the usual */
  double left;
  cli_draft legend;
  cli_xy last, drawn; /* the pen, in the figure's units: where it is, and where its stroke has reached */
} cli_plot;

enum { SERIES = 8 }; /* the colours s0, s1, ... */

PRINTF(2) void gnep_cli_plot_begin(cli_plot *plot, const char *format, ...);
/* `note` may be NULL. */
void gnep_cli_plot_end(cli_plot *plot, const char *note);
PRINTF(3) void gnep_cli_plot_key(cli_plot *plot, const char *ink, const char *format, ...);

/* A path is drawn from point to point, cut off at the axes, and broken at a point that is not finite. */
void gnep_cli_path_begin(cli_plot *plot, const char *ink);
void gnep_cli_path_to(cli_plot *plot, double x, double y);
void gnep_cli_path_break(cli_plot *plot);
/* Adds a closed shape, which must lie between the axes. */
void gnep_cli_path_polygon(cli_plot *plot, const cli_xy *corners, int count);
void gnep_cli_path_box(cli_plot *plot, cli_span x, cli_span y);
void gnep_cli_path_end(cli_plot *plot);

void gnep_cli_plot_segment(cli_plot *plot, const char *ink, cli_xy from, cli_xy to);
/* Nothing is drawn beyond the axes. */
void gnep_cli_plot_mark(cli_plot *plot, const char *ink, double x, double y);
/* Short text to the right of a point. */
PRINTF(3) void gnep_cli_plot_label(cli_plot *plot, cli_xy at, const char *format, ...);

typedef struct {
  char text[24];
} cli_ink;

/* The shape in the colour of a series, counted from 0. */
cli_ink gnep_cli_series_ink(const char *shape, int series);

/* ---- Bar charts ---- */

enum { MOST_BARS = 30 };

typedef struct {
  int count;
  char *labels[MOST_BARS];
  double values[MOST_BARS];
  bool has_failed[MOST_BARS];
} cli_bars;

/* Ignored if the chart is full. */
void gnep_cli_bars_add(cli_bars *bars, const char *label, double value, bool has_failed);
/* Draws the bars, if there are any, and frees their labels. `note` may be NULL. */
void gnep_cli_bars_draw(FILE *out, cli_bars *bars, const char *title, const char *note);

#endif

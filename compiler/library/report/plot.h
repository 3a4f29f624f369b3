/* A figure in SVG: a title, two axes, what is drawn between them, and a legend.
 *
 * An ink is a list of the style's classes. The first is the shape: "line", "area", or one of the marks "dot",
 * "spot", "ring", "diamond" and "cross". The rest give the colour, as in "line s1" or "dot equilibrium". */
#ifndef GNEP_PLOT_H
#define GNEP_PLOT_H

#include "compiler/library/report/html.h"

#include <math.h>

typedef struct {
  double low, high;
} gnep_extent;

#define EMPTY_SPAN ((gnep_extent){INFINITY, -INFINITY})

/* Ignores NaN, and values too large to compute with. */
void gnep_extent_add(gnep_extent *span, double value);
double gnep_extent_width(gnep_extent span);
/* The value at this share of the way from low to high. */
double gnep_extent_at(gnep_extent span, double share);

typedef enum {
  SCALE_LINEAR,
  SCALE_WHOLE, /* ticks at integers only */
  SCALE_POWERS /* values are logarithms to base 10 */
} gnep_axis_scale;

typedef struct {
  const char *title; /* may be NULL */
  gnep_extent span;  /* of the data; a margin is added */
  gnep_axis_scale scale;
  const char *const *labels; /* on the y axis: one for each of the rows 0, -1, ..., in place of numbers */
} gnep_axis;

typedef struct {
  double x, y;
} gnep_xy;

/* Fill in the first five members, and begin. */
typedef struct {
  gnep_stream *out;
  const char *kind; /* the figure's class */
  gnep_axis x, y;
  double height; /* between the axes, where the figure is 400 wide; 0 for the usual */
  double left;
  gnep_stream legend;
  gnep_xy last, drawn; /* the pen, in the figure's units: where it is, and where its stroke has reached */
} gnep_plot;

enum { SERIES = 8 }; /* the colours s0, s1, ... */

PRINTF(2) void gnep_plot_begin(gnep_plot *plot, const char *format, ...);
/* `note` may be NULL. */
void gnep_plot_end(gnep_plot *plot, const char *note);
PRINTF(3) void gnep_plot_key(gnep_plot *plot, const char *ink, const char *format, ...);

/* A path is drawn from point to point, cut off at the axes, and broken at a point that is not finite. */
void gnep_path_begin(gnep_plot *plot, const char *ink);
void gnep_path_to(gnep_plot *plot, double x, double y);
void gnep_path_break(gnep_plot *plot);
/* Adds a closed shape, which must lie between the axes. */
void gnep_path_polygon(gnep_plot *plot, const gnep_xy *corners, int count);
void gnep_path_box(gnep_plot *plot, gnep_extent x, gnep_extent y);
void gnep_path_end(gnep_plot *plot);

void gnep_plot_segment(gnep_plot *plot, const char *ink, gnep_xy from, gnep_xy to);
/* Nothing is drawn beyond the axes. */
void gnep_plot_mark(gnep_plot *plot, const char *ink, double x, double y);
/* Short text to the right of a point. */
PRINTF(3) void gnep_plot_label(gnep_plot *plot, gnep_xy at, const char *format, ...);

typedef struct {
  char text[24];
} gnep_ink;

/* The shape in the colour of a series, counted from 0. */
gnep_ink gnep_series_ink(const char *shape, int series);

/* ---- Bar charts ---- */

enum { MOST_BARS = 30 };

/* Start one as {.pool = pool}. */
typedef struct {
  gnep_pool *pool;
  int count;
  const char *labels[MOST_BARS];
  double values[MOST_BARS];
  bool has_failed[MOST_BARS];
} gnep_bars;

/* Ignored if the chart is full. */
void gnep_bars_add(gnep_bars *bars, const char *label, double value, bool has_failed);
/* Draws the bars, if there are any. `note` may be NULL. */
void gnep_bars_draw(gnep_stream *out, gnep_bars *bars, const char *title, const char *note);

#endif

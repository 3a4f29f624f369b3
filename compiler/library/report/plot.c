/* Axes, paths, marks and legends. */
#include "compiler/library/report/plot.h"

#include <stdarg.h>
#include <string.h>

/* In the figure's units. */
enum { WIDTH = 400, USUAL_HEIGHT = 200, TOP = 9, RIGHT = WIDTH - 14, TICK_ROOM = 24, TITLE_ROOM = 18 };
enum { CHARACTER_WIDTH = 8, MOST_TICKS = 12, MOST_LABEL_CHARACTERS = 20, MOST_KEY_CHARACTERS = 90 };

static const double LARGEST = 1e150, NARROWEST = 1e-6, MARGIN = 0.04, FINEST_STROKE = 0.4;

void gnep_extent_add(gnep_extent *span, double value) {
  if (fabs(value) < LARGEST)
    *span = (gnep_extent){fmin(span->low, value), fmax(span->high, value)};
}

double gnep_extent_width(gnep_extent span) {
  return span.high - span.low;
}

double gnep_extent_at(gnep_extent span, double share) {
  return share == 1 ? span.high : span.low + share * gnep_extent_width(span);
}

/* A span with no width to speak of is widened, so that rounding errors do not look like a trend. */
static void add_margin(gnep_axis *axis) {
  gnep_extent span = axis->span.low <= axis->span.high ? axis->span : (gnep_extent){0, 1};
  double size = fmax(fabs(span.low), fabs(span.high)), margin = MARGIN * gnep_extent_width(span);
  if (axis->labels)
    margin = 0.6;
  else if (size < 1 / LARGEST || (axis->scale != SCALE_LINEAR && gnep_extent_width(span) < 1))
    margin = 1;
  else if (gnep_extent_width(span) < NARROWEST * size)
    margin = size / 10;
  axis->span = (gnep_extent){span.low - margin, span.high + margin};
}

typedef struct {
  int count, longest;
  double values[MOST_TICKS];
  char texts[MOST_TICKS][24];
} ticks;

/* The first of 1, 2, 5 or 10 times a power of ten that is no less. */
static double round_step(double least) {
  double power = pow(10, floor(log10(least)));
  if (least > 5 * power)
    return 10 * power;
  if (least > 2 * power)
    return 5 * power;
  return least > power ? 2 * power : power;
}

/* At most `most` + 1 multiples of 1, 2 or 5 times a power of ten. */
static ticks choose_ticks(const gnep_axis *axis, int most) {
  double step = round_step(gnep_extent_width(axis->span) / most);
  step = axis->scale == SCALE_LINEAR ? step : fmax(1, step);
  double first = ceil(axis->span.low / step), size = fmax(fabs(axis->span.low), fabs(axis->span.high));
  int digits = (int)fmax(6, log10(size / step) + 2);
  ticks all = {0};
  for (; all.count < MOST_TICKS && (first + all.count) * step <= axis->span.high; all.count++) {
    double value = all.values[all.count] = (first + all.count) * step + 0.0;
    bool is_power = axis->scale == SCALE_POWERS;
    bool is_one = is_power && value == 0;
    int length = gnep_print_into(all.texts[all.count], sizeof *all.texts, "%s%.*g",
                                 is_power && !is_one ? "1e" : "", digits, is_one ? 1 : value);
    all.longest = length > all.longest ? length : all.longest;
  }
  return all;
}

static gnep_xy place(const gnep_plot *plot, double x, double y) {
  return (gnep_xy){plot->left +
                       (x - plot->x.span.low) / gnep_extent_width(plot->x.span) * (RIGHT - plot->left),
                   TOP + (plot->y.span.high - y) / gnep_extent_width(plot->y.span) * plot->height};
}

static void write_text(const gnep_plot *plot, const char *class, gnep_xy at, const char *text, int most) {
  gnep_print(plot->out, "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">", class, at.x, at.y);
  gnep_html_short(plot->out, text, most);
  gnep_put(plot->out, "</text>\n");
}

static void draw_x_axis(const gnep_plot *plot) {
  ticks all = choose_ticks(&plot->x, 7);
  for (int most = 6; most > 1 && all.count * (all.longest + 2) * CHARACTER_WIDTH > RIGHT - plot->left; most--)
    all = choose_ticks(&plot->x, most);
  double bottom = TOP + plot->height;
  for (int i = 0; i < all.count; i++) {
    double x = place(plot, all.values[i], 0).x;
    gnep_print(plot->out, "<path class=\"grid\" d=\"M%.1f %dV%.1f\"/>", x, TOP, bottom);
    if (x + (double)strlen(all.texts[i]) * CHARACTER_WIDTH / 2 <= WIDTH)
      write_text(plot, "x", (gnep_xy){x, bottom + 12}, all.texts[i], sizeof *all.texts);
  }
  if (plot->x.title)
    write_text(plot, "title", (gnep_xy){(plot->left + RIGHT) / 2, bottom + TICK_ROOM + 12}, plot->x.title,
               36);
}

static int row_count(const gnep_axis *axis) {
  return (int)-axis->span.low + 1;
}

/* Also settles where the axis stands, which depends on its longest label. */
static void draw_y_axis(gnep_plot *plot) {
  const char *const *labels = plot->y.labels;
  ticks all = labels ? (ticks){0} : choose_ticks(&plot->y, 7);
  for (int i = 0; labels && i < row_count(&plot->y); i++)
    all.longest = (int)fmin(MOST_LABEL_CHARACTERS, fmax(all.longest, (double)strlen(labels[i])));
  plot->left = (plot->y.title ? TITLE_ROOM : 0) + fmax(3, all.longest) * CHARACTER_WIDTH + 10;
  for (int i = 0; labels && i < row_count(&plot->y); i++)
    write_text(plot, "label", (gnep_xy){plot->left - 6, place(plot, 0, -i).y}, labels[i],
               MOST_LABEL_CHARACTERS);
  for (int i = 0; i < all.count; i++) {
    double y = place(plot, 0, all.values[i]).y;
    gnep_print(plot->out, "<path class=\"grid\" d=\"M%.1f %.1fH%d\"/>", plot->left, y, RIGHT);
    write_text(plot, "y", (gnep_xy){plot->left - 6, y}, all.texts[i], sizeof *all.texts);
  }
  if (!plot->y.title)
    return;
  gnep_put(plot->out, "<g transform=\"rotate(-90)\">");
  write_text(plot, "title", (gnep_xy){-TOP - plot->height / 2, 13}, plot->y.title, 24);
  gnep_put(plot->out, "</g>\n");
}

static void write_formatted(gnep_stream *out, const char *format, va_list arguments) {
  gnep_stream draft;
  gnep_vprint(gnep_draft_open(&draft, out), format, arguments);
  char *text = gnep_draft_text(&draft);
  gnep_html_short(out, text, MOST_KEY_CHARACTERS);
}

void gnep_plot_begin(gnep_plot *plot, const char *format, ...) {
  plot->height = plot->height ? plot->height : USUAL_HEIGHT;
  add_margin(&plot->x);
  add_margin(&plot->y);
  gnep_draft_open(&plot->legend, plot->out);
  gnep_print(plot->out, "<figure class=\"%s\"><figcaption>", plot->kind);
  va_list arguments;
  va_start(arguments, format);
  write_formatted(plot->out, format, arguments);
  va_end(arguments);
  gnep_print(plot->out, "</figcaption>\n<svg role=\"img\" aria-label=\"%s plot\" viewBox=\"0 0 %d %.0f\">\n",
             plot->kind, WIDTH, TOP + plot->height + TICK_ROOM + (plot->x.title ? TITLE_ROOM : 0));
  draw_y_axis(plot);
  draw_x_axis(plot);
}

void gnep_plot_end(gnep_plot *plot, const char *note) {
  char *legend = gnep_draft_text(&plot->legend);
  gnep_print(plot->out, "<path class=\"frame\" d=\"M%.1f %dv%.1fH%d\"/></svg>\n<div><ul>%s</ul>", plot->left,
             TOP, plot->height, RIGHT, legend);
  if (note)
    gnep_html_element(plot->out, "p class=\"note\"", "%s", note);
  gnep_put(plot->out, "</div></figure>\n");
}

static void write_shape(gnep_stream *out, const char *ink, gnep_xy at) {
  static const struct {
    const char *name, *outline; /* from the centre */
  } shapes[] = {{"line", "m-13 0h26"},
                {"area", "m-12 -6h24v12h-24z"},
                {"dot", "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0 -10 0"},
                {"ring", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0"},
                {"spot", "m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0 -4.4 0"},
                {"diamond", "m0 -7l7 7l-7 7l-7 -7z"},
                {"cross", "m-4 -4l8 8m0 -8l-8 8"}};
  for (int i = 0; i < GNEP_LENGTH(shapes); i++)
    if (!strncmp(ink, shapes[i].name, strlen(shapes[i].name)))
      gnep_print(out, "<path class=\"%s\" d=\"M%.1f %.1f%s\"/>", ink, at.x, at.y, shapes[i].outline);
}

void gnep_plot_key(gnep_plot *plot, const char *ink, const char *format, ...) {
  gnep_stream *legend = &plot->legend;
  gnep_put(legend, "<li><svg viewBox=\"0 0 28 14\" aria-hidden=\"true\">");
  write_shape(legend, ink, (gnep_xy){14, 7});
  gnep_put(legend, "</svg>");
  va_list arguments;
  va_start(arguments, format);
  write_formatted(legend, format, arguments);
  va_end(arguments);
  gnep_put(legend, "</li>\n");
}

static bool is_inside(const gnep_plot *plot, gnep_xy at) {
  return at.x >= plot->left - 0.01 && at.x <= RIGHT + 0.01 && at.y >= TOP - 0.01 &&
         at.y <= TOP + plot->height + 0.01;
}

void gnep_plot_mark(gnep_plot *plot, const char *ink, double x, double y) {
  if (is_inside(plot, place(plot, x, y)))
    write_shape(plot->out, ink, place(plot, x, y));
}

void gnep_plot_label(gnep_plot *plot, gnep_xy at, const char *format, ...) {
  at = place(plot, at.x, at.y);
  if (!is_inside(plot, at))
    return;
  gnep_print(plot->out, "<text class=\"value\" x=\"%.1f\" y=\"%.1f\">", at.x + 6, at.y);
  va_list arguments;
  va_start(arguments, format);
  write_formatted(plot->out, format, arguments);
  va_end(arguments);
  gnep_put(plot->out, "</text>\n");
}

void gnep_path_begin(gnep_plot *plot, const char *ink) {
  gnep_print(plot->out, "<path class=\"%s\" d=\"", ink);
  gnep_path_break(plot);
}

void gnep_path_break(gnep_plot *plot) {
  plot->last = plot->drawn = (gnep_xy){NAN, NAN};
}

/* Liang and Barsky: narrows `part` to the shares t for which from + t (to - from) lies in `allowed`. */
static void cut(gnep_extent *part, double from, double to, gnep_extent allowed) {
  if (from == to) {
    *part = from >= allowed.low - 0.01 && from <= allowed.high + 0.01 ? *part : EMPTY_SPAN;
    return;
  }
  double one = (allowed.low - from) / (to - from), other = (allowed.high - from) / (to - from);
  *part = (gnep_extent){fmax(part->low, fmin(one, other)), fmin(part->high, fmax(one, other))};
}

static gnep_xy along(gnep_xy from, gnep_xy to, double share) {
  return (gnep_xy){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
}

static bool is_near(gnep_xy one, gnep_xy other) {
  return hypot(one.x - other.x, one.y - other.y) < FINEST_STROKE;
}

void gnep_path_to(gnep_plot *plot, double x, double y) {
  gnep_xy from = plot->last, to = place(plot, x, y);
  if (!(fabs(to.x) + fabs(to.y) < 1e12)) { /* farther off, the cut would be lost to rounding */
    gnep_path_break(plot);
    return;
  }
  plot->last = to;
  gnep_extent part = {0, 1};
  cut(&part, from.x, to.x, (gnep_extent){plot->left, RIGHT});
  cut(&part, from.y, to.y, (gnep_extent){TOP, TOP + plot->height});
  if (isnan(from.x) || part.low > part.high)
    return;
  gnep_xy first = along(from, to, part.low), second = along(from, to, part.high);
  if (!is_near(plot->drawn, first))
    gnep_print(plot->out, "M%.1f %.1f", first.x, first.y);
  else if (is_near(plot->drawn, second))
    return;
  gnep_print(plot->out, "L%.1f %.1f", second.x, second.y);
  plot->drawn = second;
}

void gnep_path_polygon(gnep_plot *plot, const gnep_xy *corners, int count) {
  for (int i = 0; i < count; i++) {
    gnep_xy at = place(plot, corners[i].x, corners[i].y);
    gnep_print(plot->out, "%c%.1f %.1f%s", i ? 'L' : 'M', at.x, at.y, i == count - 1 ? "Z" : "");
  }
}

void gnep_path_box(gnep_plot *plot, gnep_extent x, gnep_extent y) {
  gnep_xy corners[] = {{x.low, y.low}, {x.high, y.low}, {x.high, y.high}, {x.low, y.high}};
  gnep_path_polygon(plot, corners, GNEP_LENGTH(corners));
}

void gnep_path_end(gnep_plot *plot) {
  gnep_put(plot->out, "\"/>\n");
}

void gnep_plot_segment(gnep_plot *plot, const char *ink, gnep_xy from, gnep_xy to) {
  gnep_path_begin(plot, ink);
  gnep_path_to(plot, from.x, from.y);
  gnep_path_to(plot, to.x, to.y);
  gnep_path_end(plot);
}

gnep_ink gnep_series_ink(const char *shape, int series) {
  gnep_ink ink;
  gnep_print_into(ink.text, sizeof ink.text, "%s s%d", shape, series % SERIES);
  return ink;
}

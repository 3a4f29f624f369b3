/* The figures of a sweep.
 *
 * Along the x axis runs the last sweep or, for scenarios, their only param or else their number. If other
 * params vary too, each of their combinations is a round: a figure then shows one item, with a curve for each
 * round, and otherwise a family of items, with a curve for each. A few scenarios are bars instead. */
#include "compiler/library/report/sections.h"

#include <string.h>

enum { MOST_FIGURES_OF_A_KIND = 9, MOST_POINTS = 400, MOST_SPOTS = 30 };

typedef struct {
  gnep_stream *out;
  const gnep_sweep *sweep;
  const gnep_names *sensitivities;
  const gnep_factor *across; /* NULL for the case's number */
  int round_length, first_round, rounds;
  bool has_bars;
} chart;

typedef struct {
  const gnep_sweep_column *column;
  int round;
} curve;

static bool is_ordered(const gnep_factor *factor) {
  bool rises = true, falls = !factor->is_scenario;
  for (int i = 0; factor->listed && i < factor->count; i++) {
    if (factor->listed[i].text)
      return false;
    rises &= !i || factor->listed[i - 1].number < factor->listed[i].number;
    falls &= !i || factor->listed[i - 1].number > factor->listed[i].number;
  }
  return rises || falls;
}

static bool can_be_axis(const gnep_cases *cases, const gnep_factor *factor) {
  return is_ordered(factor) && (!factor->is_scenario || (cases->factors.count == 1 && !cases->labels.listed));
}

static chart plan(gnep_stream *out, const gnep_sweep *sweep) {
  const gnep_cases *cases = &sweep->cases;
  chart self = {.out = out, .sweep = sweep, .round_length = cases->count};
  for (const gnep_factor *each = cases->factors.at; each < GNEP_PAST(cases->factors); each++)
    if (each->count > 1)
      self.across = can_be_axis(cases, each) ? each : NULL;
  if (self.across)
    self.round_length = self.across->count;
  self.first_round = sweep->rows.at[0].index / self.round_length;
  self.rounds = sweep->rows.at[sweep->rows.count - 1].index / self.round_length - self.first_round + 1;
  self.has_bars = !self.across && sweep->rows.count <= MOST_BARS;
  return self;
}

static double x_of(const chart *self, const gnep_case_row *row) {
  return self->across ? gnep_case_value(self->across, row->index).number : row->index + 1;
}

/* The point at which a failed case ended is no answer. */
static double y_of(const gnep_case_row *row, const gnep_sweep_column *column) {
  return row->is_solved && row->values ? row->values[column->slot] : NAN;
}

/* Its scenario's name and its params, but for the one along the axis. */
static char *describe_case(const chart *self, int index) {
  const gnep_cases *cases = &self->sweep->cases;
  gnep_stream draft;
  gnep_stream *text = gnep_draft_open(&draft, self->out);
  if (cases->labels.listed)
    gnep_put(text, gnep_case_value(&cases->labels, index).text);
  for (const gnep_factor *each = cases->factors.at; each < GNEP_PAST(cases->factors); each++) {
    if (each == self->across || (each->is_scenario && cases->labels.listed))
      continue;
    gnep_datum value = gnep_case_value(each, index);
    gnep_print(text, "%s%s = ", text->held.bytes.count ? ", " : "", each->name);
    if (value.text)
      gnep_put(text, value.text);
    else
      gnep_print(text, "%g", value.number);
  }
  return gnep_draft_text(&draft);
}

static bool is_on(const chart *self, const gnep_case_row *row, curve line) {
  return row->index / self->round_length == line.round;
}

static void draw_curve(const chart *self, gnep_plot *plot, curve line, int series) {
  const gnep_case_row *rows = self->sweep->rows.at, *end = rows + self->sweep->rows.count;
  int count = 0;
  for (const gnep_case_row *row = rows; row < end; row++)
    count += row->values && is_on(self, row, line);
  int stride = count / MOST_POINTS + 1, seen = 0;
  gnep_path_begin(plot, gnep_series_ink("line", series).text);
  for (const gnep_case_row *row = rows; row < end; row++)
    if (is_on(self, row, line) && !row->is_solved) {
      gnep_path_break(plot);
      seen += row->values != NULL;
    } else if (is_on(self, row, line) && row->values && (seen++ % stride == 0 || seen == count)) {
      gnep_path_to(plot, x_of(self, row), y_of(row, line.column));
      gnep_path_to(plot, x_of(self, row), y_of(row, line.column)); /* so that a lone case shows */
    }
  gnep_path_end(plot);
  for (const gnep_case_row *row = rows; row < end && count <= MOST_SPOTS; row++)
    if (is_on(self, row, line))
      gnep_plot_mark(plot, gnep_series_ink("spot", series).text, x_of(self, row), y_of(row, line.column));
}

static void mark_failures(const chart *self, gnep_plot *plot) {
  enum { PLACES = 60 };
  bool is_marked[PLACES + 1] = {0}, is_any = false;
  for (const gnep_case_row *row = self->sweep->rows.at; row < GNEP_PAST(self->sweep->rows); row++) {
    if (row->is_solved)
      continue;
    double share = (x_of(self, row) - plot->x.span.low) / gnep_extent_width(plot->x.span);
    bool *mark = &is_marked[(int)(PLACES * fmax(0, fmin(1, share)))];
    if (!*mark)
      gnep_plot_mark(plot, "cross failed", x_of(self, row), plot->y.span.low);
    *mark = is_any = true;
  }
  if (is_any)
    gnep_plot_key(plot, "cross failed", "not solved");
}

static void draw_curves(const chart *self, const char *title, const curve *lines, int count, int of) {
  gnep_plot plot = {.out = self->out,
                    .kind = "sweep",
                    .x = {self->across ? self->across->name : "case", EMPTY_SPAN,
                          self->across ? SCALE_LINEAR : SCALE_WHOLE, NULL},
                    .y.span = EMPTY_SPAN};
  for (const gnep_case_row *row = self->sweep->rows.at; row < GNEP_PAST(self->sweep->rows); row++) {
    if (!row->values)
      continue;
    gnep_extent_add(&plot.x.span, x_of(self, row));
    for (int i = 0; i < count; i++)
      gnep_extent_add(&plot.y.span, is_on(self, row, lines[i]) ? y_of(row, lines[i].column) : NAN);
  }
  gnep_plot_begin(&plot, "%s", title);
  for (int i = 0; i < count; i++) {
    draw_curve(self, &plot, lines[i], i);
    char *round = describe_case(self, lines[i].round * self->round_length);
    if (count > 1)
      gnep_plot_key(&plot, gnep_series_ink("line", i).text, "%s",
                    self->rounds > 1 ? round : lines[i].column->name);
  }
  mark_failures(self, &plot);
  char note[48];
  gnep_print_into(note, sizeof note, "%d of %d curves.", count, of);
  gnep_plot_end(&plot, count < of ? note : NULL);
}

static void draw_item(const chart *self, const gnep_sweep_column *column, const char *title) {
  if (!self->has_bars) {
    curve lines[SERIES];
    int count = self->rounds < SERIES ? self->rounds : SERIES;
    for (int i = 0; i < count; i++)
      lines[i] =
          (curve){column, self->first_round + (int)((self->rounds - 1L) * i / (count > 1 ? count - 1 : 1))};
    draw_curves(self, title, lines, count, self->rounds);
    return;
  }
  gnep_bars bars = {.pool = self->out->pool};
  for (const gnep_case_row *row = self->sweep->rows.at; row < GNEP_PAST(self->sweep->rows); row++) {
    char *label = describe_case(self, row->index);
    gnep_bars_add(&bars, label, y_of(row, column), !row->is_solved);
  }
  gnep_bars_draw(self->out, &bars, title, NULL);
}

/* "price of capacity"; and for its family, "d(q)/d(cap)" in place of "d(q[2])/d(cap)".
 */
static const char *title_of(const chart *self, const gnep_sweep_column *column, bool as_family) {
  const char *name = column->name, *open = strchr(name, '['), *close = strrchr(name, ']');
  bool is_cut = as_family && open && close && close > open;
  bool is_bare = column->kind == GNEP_VARIABLES || column->kind == GNEP_REPORTS;
  const char *title = gnep_format(self->out->pool, "%s%s%.*s%s", is_bare ? "" : gnep_kind_noun(column->kind),
                                  is_bare ? "" : " ", (int)(is_cut ? (size_t)(open - name) : strlen(name)),
                                  name, is_cut ? close + 1 : "");
  if (column->derivative == FACET_PLANNER && column->part == PLAN_ITEM)
    return gnep_format(self->out->pool, "planner: %s", title);
  if (column->derivative < 0)
    return title;
  return gnep_format(self->out->pool, "d(%s)/d(%s)", title, self->sensitivities->at[column->derivative]);
}

/* Draws the columns from `first` on that are of its family, and marks them done. */
static void draw_family(const chart *self, const gnep_sweep_column *first, const gnep_sweep_column *end,
                        const char *title, bool *is_done) {
  const char *family = title_of(self, first, true);
  curve lines[SERIES];
  int count = 0;
  for (const gnep_sweep_column *each = first; each < end && each->slot >= 0; each++) {
    const char *other = title_of(self, each, true);
    if (!strcmp(family, other)) {
      if (count < SERIES)
        lines[count] = (curve){each, self->first_round};
      is_done[each - self->sweep->columns.at] = true;
      count++;
    }
  }
  draw_curves(self, count > 1 ? family : title, lines, count < SERIES ? count : SERIES, count);
}

static bool has_numbers(const gnep_sweep *sweep, const gnep_sweep_column *column) {
  for (int i = 0; i < sweep->rows.count && column->slot >= 0; i++)
    if (isfinite(y_of(&sweep->rows.at[i], column)))
      return true;
  return false;
}

/* Columns of one kind and derivative follow one another. Returns whether any was left out. */
static bool draw_kind(const chart *self, const gnep_sweep_column *first, const gnep_sweep_column *end,
                      bool *is_done) {
  int figures = 0;
  for (const gnep_sweep_column *each = first; each < end; each++) {
    if (is_done[each - self->sweep->columns.at] || !has_numbers(self->sweep, each))
      continue;
    if (figures++ == MOST_FIGURES_OF_A_KIND)
      return true;
    const char *title = title_of(self, each, false);
    if (self->has_bars || self->rounds > 1)
      draw_item(self, each, title);
    else
      draw_family(self, each, end, title, is_done);
  }
  return end[-1].slot < 0;
}

void gnep_section_curves(gnep_stream *out, const gnep_sweep *sweep, const gnep_names *sensitivities) {
  const gnep_sweep_column *end = GNEP_PAST(sweep->columns);
  bool is_any = false, is_abridged = sweep->is_abridged;
  for (const gnep_sweep_column *each = sweep->columns.at; each < end && !is_any; each++)
    is_any = has_numbers(sweep, each);
  if (!is_any)
    return;
  chart self = plan(out, sweep);
  self.sensitivities = sensitivities;
  bool *is_done = gnep_alloc(out->pool, sweep->columns.count, sizeof *is_done);
  gnep_figures_begin(out, "figures pairs", "How the answer moves", NULL);
  for (const gnep_sweep_column *first = sweep->columns.at, *next = first; first < end; first = next) {
    while (next < end && next->kind == first->kind && next->derivative == first->derivative)
      next++;
    is_abridged |= draw_kind(&self, first, next, is_done);
  }
  gnep_figures_end(out);
  if (is_abridged)
    gnep_html_element(out, "p class=\"note\"", "Some items are left out; --show=NAME,... chooses them.");
}

/* Variables and reports over their subscripts: paths where one of those is time, and bars where they are
 * names.
 *
 * A model does not say which is time. It is taken to be a subscript of several integers that do not just
 * number the players. */
#include "compiler/3_expand/instance.h"
#include "compiler/library/report/sections.h"

#include <stdlib.h>

enum { LEAST_PERIODS = 4, MOST_SPOTS = 30, MOST_POINTS = 600, MOST_FIGURES_OF_A_KIND = 12 };

typedef struct {
  const gnep_scene *scene;
  const gnep_layout *layout;
  gnep_pool *pool;
  gnep_kind kind;
  const gnep_symbol *symbol;
  const double *values; /* of the whole kind */
  gnep_ints items;      /* those of the family that are shown, and are numbers */
} family;

static void key_of(const family *self, int item, double *key) {
  gnep_label label = gnep_instance_label(self->layout, self->kind, item);
  gnep_set_key(self->layout->stores[label.symbol].keys, label.element, key);
}

/* Empty if any is a string. */
static gnep_extent range_of(const family *self, int position) {
  gnep_extent range = EMPTY_SPAN;
  for (int i = 0; i < self->items.count; i++) {
    double key[GNEP_MOST_SUBSCRIPTS] = {0};
    key_of(self, self->items.at[i], key);
    if (isnan(key[position]))
      return EMPTY_SPAN;
    gnep_extent_add(&range, key[position]);
  }
  return range;
}

/* Whether each owner has one value of it, or for what nobody owns, whether a family of players runs over the
 * same range. */
static bool numbers_players(const family *self, int position, gnep_extent range) {
  double key[GNEP_MOST_SUBSCRIPTS] = {0}, before = NAN;
  if (gnep_layout_owner(self->layout, self->kind, self->items.at[0]) >= 0) {
    for (int i = 0, last_owner = -1; i < self->items.count; i++) {
      int owner = gnep_layout_owner(self->layout, self->kind, self->items.at[i]);
      key_of(self, self->items.at[i], key);
      if (owner == last_owner && key[position] != before)
        return false;
      last_owner = owner;
      before = key[position];
    }
    return true;
  }
  const gnep_symbols *players = &self->layout->program->players;
  for (int p = 0; p < players->count; p++) {
    const gnep_set *keys = self->layout->stores[players->at[p]->id].keys;
    if (keys->arity == 1 && !keys->listed && keys->low == range.low &&
        keys->low + keys->count - 1 == range.high)
      return true;
  }
  return false;
}

/* The position of the subscript to draw paths over, or -1. Players who are too many for bars get a path too.
 */
static int find_time(const family *self) {
  int time = -1;
  double longest = LEAST_PERIODS - 1;
  for (int position = 0; position < self->symbol->subscripts; position++) {
    gnep_extent range = range_of(self, position);
    double length = gnep_extent_width(range);
    bool needs_path = self->symbol->subscripts == 1 && self->items.count > MOST_BARS;
    if (length >= longest && (needs_path || !numbers_players(self, position, range))) {
      time = position;
      longest = length;
    }
  }
  return time;
}

/* The subscripts with commas between them, and * for the one at `free`. */
static const char *spell_key(const family *self, const double *key, int free) {
  gnep_text text = {.pool = self->pool};
  for (int k = 0; k < self->symbol->subscripts; k++) {
    gnep_text_add(&text, k ? "," : "");
    if (k == free)
      gnep_text_add(&text, "*");
    else
      gnep_write_key(self->layout, key[k], &text);
  }
  return gnep_text_string(&text);
}

typedef GNEP_VECTOR(gnep_xy) points;

static int by_x(const void *one, const void *other) {
  return gnep_by_size(&((const gnep_xy *)one)->x, &((const gnep_xy *)other)->x);
}

static void draw_path(gnep_plot *plot, points path, int series) {
  qsort(path.at, path.count, sizeof *path.at, by_x);
  int stride = path.count / MOST_POINTS + 1;
  gnep_path_begin(plot, gnep_series_ink("line", series).text);
  for (int i = 0; i < path.count; i++)
    if (i % stride == 0 || i == path.count - 1)
      gnep_path_to(plot, path.at[i].x, path.at[i].y);
  gnep_path_end(plot);
  for (int i = 0; i < path.count && path.count <= MOST_SPOTS; i++)
    gnep_plot_mark(plot, gnep_series_ink("spot", series).text, path.at[i].x, path.at[i].y);
}

/* The index that the declaration binds there, such as t; or NULL. */
static const char *index_name(const family *self, int position) {
  const gnep_expr *binder = self->symbol->statement->binders.items;
  if (self->symbol->statement->binders.count != self->symbol->subscripts)
    return NULL;
  while (position--)
    binder = binder->next;
  if (binder->kind == GNEP_EXPR_IN)
    binder = binder->items;
  return binder->kind == GNEP_EXPR_NAME ? binder->text : NULL;
}

static void draw_paths(const family *self, int time) {
  gnep_plot plot = {.out = self->scene->out,
                    .kind = "paths",
                    .x = {index_name(self, time), EMPTY_SPAN, SCALE_WHOLE, NULL},
                    .y.span = EMPTY_SPAN};
  gnep_set *others = gnep_set_new(self->pool, self->symbol->subscripts);
  points paths[SERIES] = {0};
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int i = 0; i < self->items.count; i++) {
    key_of(self, self->items.at[i], key);
    gnep_xy point = {key[time], self->values[self->items.at[i]]};
    key[time] = 0;
    int series = gnep_set_add(others, key);
    if (series >= SERIES)
      continue;
    GNEP_PUSH(self->pool, paths[series], point);
    gnep_extent_add(&plot.x.span, point.x);
    gnep_extent_add(&plot.y.span, point.y);
  }
  gnep_plot_begin(&plot, "%s", self->symbol->name);
  for (int series = 0; series < others->count && series < SERIES; series++) {
    draw_path(&plot, paths[series], series);
    gnep_set_key(others, series, key);
    if (self->symbol->subscripts > 1)
      gnep_plot_key(&plot, gnep_series_ink("line", series).text, "%s[%s]", self->symbol->name,
                    spell_key(self, key, time));
  }
  const char *note = gnep_format(self->pool, "The first %d of %d paths; --show=NAME,... chooses others.",
                                 SERIES, others->count);
  gnep_plot_end(&plot, others->count > SERIES ? note : NULL);
}

/* The least size that is among the largest MOST_BARS. */
static double least_drawn(const family *self) {
  if (self->items.count <= MOST_BARS)
    return 0;
  double *sizes = GNEP_NEW(self->pool, double, self->items.count);
  for (int i = 0; i < self->items.count; i++)
    sizes[i] = fabs(self->values[self->items.at[i]]);
  qsort(sizes, self->items.count, sizeof *sizes, gnep_by_size);
  return sizes[self->items.count - MOST_BARS];
}

static void draw_bars(const family *self) {
  gnep_bars bars = {.pool = self->pool};
  double least = least_drawn(self), key[GNEP_MOST_SUBSCRIPTS];
  int ties = MOST_BARS;
  for (int i = 0; i < self->items.count; i++)
    ties -= fabs(self->values[self->items.at[i]]) > least;
  for (int i = 0; i < self->items.count; i++) {
    double value = self->values[self->items.at[i]];
    if (fabs(value) < least || (fabs(value) == least && ties-- <= 0))
      continue;
    key_of(self, self->items.at[i], key);
    gnep_bars_add(&bars, spell_key(self, key, -1), value, false);
  }
  const char *note = gnep_format(self->pool, "The largest %d of %d.", bars.count, self->items.count);
  gnep_bars_draw(self->scene->out, &bars, self->symbol->name, bars.count < self->items.count ? note : NULL);
}

/* By symbol, the items of a kind that can be drawn. A reported variable is drawn as a variable. */
static gnep_ints *gather(const gnep_scene *scene, gnep_pool *pool, gnep_kind kind, const double *values) {
  const gnep_listing *items = &scene->view->items;
  const gnep_symbols *symbols = &items->layout->program->symbols;
  gnep_ints *members = GNEP_NEW(pool, gnep_ints, symbols->count);
  for (int i = -1; gnep_listing_next(items, kind, &i);) {
    int symbol = gnep_instance_label(items->layout, kind, i).symbol;
    if (isfinite(values[i]) && (kind == GNEP_VARIABLES || symbols->at[symbol]->kind != GNEP_SYMBOL_VARIABLE))
      GNEP_PUSH(pool, members[symbol], i);
  }
  return members;
}

/* Returns the figures so far. */
static int draw_kind(const gnep_scene *scene, gnep_kind kind, int figures, bool *is_abridged) {
  family self = {.scene = scene, .layout = scene->view->items.layout, .kind = kind};
  self.pool = gnep_pool_new(scene->out->pool);
  self.values = gnep_facet_shown_values(self.pool, gnep_facet_of(scene->view, -1), kind);
  const gnep_ints *members = gather(scene, self.pool, kind, self.values);
  const gnep_symbols *symbols = &self.layout->program->symbols;
  for (int s = 0, end = figures + MOST_FIGURES_OF_A_KIND; s < symbols->count; s++) {
    if (members[s].count < 2)
      continue;
    *is_abridged |= figures == end;
    if (figures == end)
      break;
    if (!figures++)
      gnep_figures_begin(scene->out, "figures pairs", "Over their subscripts", NULL);
    self.symbol = symbols->at[s];
    self.items = members[s];
    int time = find_time(&self);
    if (time >= 0)
      draw_paths(&self, time);
    else
      draw_bars(&self);
  }
  gnep_pool_free(self.pool);
  return figures;
}

bool gnep_section_indexed(const gnep_scene *scene) {
  bool is_abridged = false;
  int figures = draw_kind(scene, GNEP_VARIABLES, 0, &is_abridged);
  figures = draw_kind(scene, GNEP_REPORTS, figures, &is_abridged);
  if (figures)
    gnep_figures_end(scene->out);
  if (is_abridged)
    gnep_html_element(scene->out, "p class=\"note\"",
                      "Some items are left out; --show=NAME,... chooses them.");
  return figures;
}

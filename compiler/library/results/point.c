/* The tables of a text result: players and their decisions, constraints, reports, and derivatives. A table
 * that would be long is summarised by family, unless --show chose its items. */
#include "compiler/library/results/result.h"

#include <string.h>

enum { MOST_ROWS = 100 };

typedef struct {
  gnep_stream *out;
  gnep_listing *items;
  gnep_facet source;
  const char *summarised; /* the first family of variables, constraints or reports that was */
} printer;

const char *gnep_kind_noun(gnep_kind kind) {
  static const char *const nouns[KINDS] = {"objective of", "decision", "slack of", "price of",
                                           "price of",     "price of", "report"};
  return nouns[kind];
}

static void put_item(const printer *self, gnep_grid *grid, gnep_kind kind, int index) {
  gnep_grid_text(grid, gnep_listing_name(self->items, kind, index));
  gnep_grid_value(grid, self->source, kind, index);
}

static void put_blanks(gnep_grid *grid, int count) {
  while (count--)
    gnep_grid_text(grid, "");
}

static void put_decision(const printer *self, gnep_grid *grid, int variable) {
  static const char *const notes[] = {"", "at lower bound", "at upper bound", "fixed"};
  const gnep_layout *layout = self->items->layout;
  double value = gnep_facet_shown(self->source, GNEP_VARIABLES, variable);
  bool at_lower = value == gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_LOWER);
  bool at_upper = value == gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_UPPER);
  put_item(self, grid, GNEP_VARIABLES, variable);
  gnep_grid_text(grid, notes[at_lower + 2 * at_upper]);
}

static void print_players(const printer *self, bool leaders) {
  const gnep_layout *layout = self->items->layout;
  int variables = gnep_layout_count(layout, GNEP_VARIABLES);
  int begin = leaders ? 0 : gnep_count_leaders(layout);
  int end = leaders ? gnep_count_leaders(layout) : gnep_layout_count(layout, GNEP_PLAYERS);
  if (begin == end)
    return;
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lrllrl"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid,
                       leaders ? "leader|objective||decision|value" : "player|objective||decision|value");
    for (int player = begin, next = leaders ? 0 : gnep_count_led(layout); player < end; player++) {
      bool maximizes = gnep_layout_property(layout, GNEP_PLAYERS, player, GNEP_PROPERTY_MAXIMIZES) == 1;
      put_item(self, &grid, GNEP_PLAYERS, player);
      gnep_grid_text(&grid, maximizes ? "(max)" : "(min)");
      for (int first = next; next < variables && gnep_layout_owner(layout, GNEP_VARIABLES, next) == player;
           next++) {
        if (next > first) {
          gnep_grid_end_row(&grid);
          put_blanks(&grid, 3);
        }
        put_decision(self, &grid, next);
      }
      gnep_grid_end_row(&grid);
    }
  }
}

static bool has_unowned(const gnep_layout *layout) {
  return gnep_layout_owner(layout, GNEP_VARIABLES, gnep_layout_count(layout, GNEP_VARIABLES) - 1) < 0;
}

static const char *heading_of(const gnep_layout *layout, gnep_kind kind) {
  return kind == GNEP_VARIABLES && has_unowned(layout) ? "variable" : gnep_kind_noun(kind);
}

static void print_unowned(const printer *self) {
  const gnep_layout *layout = self->items->layout;
  if (!has_unowned(layout))
    return;
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lrl"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, "variable|value");
    for (int j = 0; j < gnep_layout_count(layout, GNEP_VARIABLES); j++)
      if (gnep_layout_owner(layout, GNEP_VARIABLES, j) < 0) {
        put_decision(self, &grid, j);
        gnep_grid_end_row(&grid);
      }
  }
}

static void put_family(gnep_grid *grid, const gnep_family *family) {
  gnep_grid_text(grid, family->name);
  gnep_grid_format(grid, "%d", family->count);
  double figures[] = {family->least, gnep_family_mean(family), family->greatest};
  for (int i = 0; i < GNEP_LENGTH(figures); i++)
    if (family->numbers && (family->count > 1 || i == 1))
      gnep_grid_number(grid, figures[i]);
    else
      put_blanks(grid, 1);
  if (family->numbers < family->count)
    gnep_grid_format(grid, "%d without a number", family->count - family->numbers);
  gnep_grid_end_row(grid);
}

static void print_summary(printer *self, gnep_kind kind) {
  gnep_family families[MOST_FAMILIES];
  int count = gnep_families(self->items->layout, kind,
                            gnep_facet_shown_values(self->out->pool, self->source, kind), families);
  if (!count)
    return;
  char headings[80];
  gnep_print_into(headings, sizeof headings, "%s|count|least|mean|greatest",
                  heading_of(self->items->layout, kind));
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lrrrrl"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, headings);
    for (int i = 0; i < count; i++)
      put_family(&grid, &families[i]);
  }
  for (int i = count - 1; i >= 0 && !self->summarised; i--)
    if (i == 0 || (families[i].count > MOST_ROWS && families[i].name[0] != '('))
      self->summarised = families[i].name;
}

static bool is_long(const printer *self, int rows) {
  return rows > MOST_ROWS && !self->items->is_filtered;
}

static void print_kind(printer *self, gnep_kind kind) {
  int count = gnep_listing_count(self->items, kind);
  if (is_long(self, count))
    print_summary(self, kind);
  if (is_long(self, count) || !count)
    return;
  char headings[80];
  gnep_print_into(headings, sizeof headings, "%s|%s", heading_of(self->items->layout, kind),
                  self->source.derivative ? "derivative" : "value");
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lr"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, headings);
    for (int i = -1; gnep_listing_next(self->items, kind, &i) && !self->out->has_failed;) {
      put_item(self, &grid, kind, i);
      gnep_grid_end_row(&grid);
    }
  }
}

typedef enum { SHARED, OWN, EQUATION } constraint_sort;

static constraint_sort sort_of(const gnep_layout *layout, int constraint) {
  if (gnep_layout_property(layout, GNEP_CONSTRAINTS, constraint, GNEP_PROPERTY_EQUATION) == 1)
    return EQUATION;
  return gnep_layout_owner(layout, GNEP_CONSTRAINTS, constraint) < 0 ? SHARED : OWN;
}

static bool prices_sort(const gnep_layout *layout, int multiplier, constraint_sort sort) {
  return sort_of(layout, gnep_layout_constraint(layout, multiplier)) == sort;
}

/* An equation with no perp holds at every solution, so there it is listed only on request. */
static bool lists_equation(const printer *self, int constraint) {
  const gnep_layout *layout = self->items->layout;
  bool is_solved = gnep_result_status(self->source.result) <= GNEP_LOCAL_EQUILIBRIUM;
  return sort_of(layout, constraint) == EQUATION &&
         (self->items->is_filtered || !is_solved ||
          gnep_layout_property(layout, GNEP_CONSTRAINTS, constraint, GNEP_PROPERTY_PERP) >= 0);
}

/* Returns false, having printed nothing, if that would be long. */
static bool print_equations(const printer *self) {
  const gnep_layout *layout = self->items->layout;
  int count = 0;
  bool is_any_paired = false;
  for (int i = -1; gnep_listing_next(self->items, GNEP_CONSTRAINTS, &i);) {
    count += lists_equation(self, i);
    is_any_paired |= gnep_layout_property(layout, GNEP_CONSTRAINTS, i, GNEP_PROPERTY_PERP) >= 0;
  }
  if (!count || is_long(self, count))
    return !count;
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lrl"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, is_any_paired ? "equation|slack|perp" : "equation|slack");
    for (int i = -1; gnep_listing_next(self->items, GNEP_CONSTRAINTS, &i) && !self->out->has_failed;) {
      if (!lists_equation(self, i))
        continue;
      put_item(self, &grid, GNEP_CONSTRAINTS, i);
      double partner = gnep_layout_property(layout, GNEP_CONSTRAINTS, i, GNEP_PROPERTY_PERP);
      if (partner >= 0)
        gnep_grid_text(&grid, gnep_listing_name(self->items, GNEP_VARIABLES, (int)partner));
      gnep_grid_end_row(&grid);
    }
  }
  return true;
}

/* A row for each multiplier, so one for each player where they have their own prices. Returns false, having
 * printed nothing, if that would be long. */
static bool print_constraints(const printer *self, constraint_sort sort) {
  static const char *const headings[] = {"shared constraint|slack|price", "own constraint|slack|price",
                                         "anticipated equation|slack|price"};
  const gnep_layout *layout = self->items->layout;
  int count = 0;
  for (int i = -1; gnep_listing_next(self->items, GNEP_MULTIPLIERS, &i);)
    count += prices_sort(layout, i, sort);
  if (!count || is_long(self, count))
    return !count;
  gnep_put_char(self->out, '\n');
  for (gnep_grid grid = gnep_grid_of(self->out, "lrr"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, headings[sort]);
    for (int i = -1; gnep_listing_next(self->items, GNEP_MULTIPLIERS, &i) && !self->out->has_failed;)
      if (prices_sort(layout, i, sort)) {
        gnep_grid_text(&grid, gnep_listing_name(self->items, GNEP_MULTIPLIERS, i));
        gnep_grid_value(&grid, self->source, GNEP_CONSTRAINTS, gnep_layout_constraint(layout, i));
        gnep_grid_value(&grid, self->source, GNEP_MULTIPLIERS, i);
        gnep_grid_end_row(&grid);
      }
  }
  return true;
}

/* On a page, a player and a decision with long names leave no room for the value in one row. */
static bool is_too_wide(const printer *self) {
  enum { MOST_NAME_BYTES = 40 };
  const gnep_layout *layout = self->items->layout;
  for (int j = 0; self->out->format == GNEP_FORMAT_HTML && j < gnep_layout_count(layout, GNEP_VARIABLES);
       j++) {
    int owner = gnep_layout_owner(layout, GNEP_VARIABLES, j);
    size_t length = strlen(gnep_listing_name(self->items, GNEP_VARIABLES, j));
    if (owner >= 0 && length + strlen(gnep_listing_name(self->items, GNEP_PLAYERS, owner)) > MOST_NAME_BYTES)
      return true;
  }
  return false;
}

static void print_values(printer *self) {
  const gnep_layout *layout = self->items->layout;
  if (self->items->is_filtered || gnep_layout_count(layout, GNEP_PLAYERS) > MOST_ROWS ||
      gnep_layout_count(layout, GNEP_VARIABLES) > MOST_ROWS || is_too_wide(self)) {
    if (!self->items->is_filtered && gnep_count_leaders(layout) <= MOST_ROWS &&
        gnep_count_led(layout) <= MOST_ROWS)
      print_players(self, true);
    print_kind(self, GNEP_VARIABLES);
    print_kind(self, GNEP_PLAYERS);
  } else {
    print_players(self, true);
    print_players(self, false);
    print_unowned(self);
  }
  bool equations_fit = print_equations(self);
  bool shared_fit = print_constraints(self, SHARED);
  bool own_fit = print_constraints(self, OWN);
  if (!equations_fit || !shared_fit || !own_fit) {
    print_summary(self, GNEP_CONSTRAINTS);
    print_summary(self, GNEP_MULTIPLIERS);
  }
  if (self->items->is_filtered) {
    print_constraints(self, EQUATION);
    print_kind(self, GNEP_LOWER_BOUNDS);
    print_kind(self, GNEP_UPPER_BOUNDS);
  }
  print_kind(self, GNEP_REPORTS);
}

static void print_derivatives(printer *self) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS, GNEP_MULTIPLIERS, GNEP_REPORTS};
  const gnep_slope *derivative = self->source.derivative;
  gnep_print_title(self->out);
  bool is_family = gnep_layout_find(self->items->layout, GNEP_PARAMS, derivative->param) < 0;
  gnep_print(self->out, "Derivatives with respect to %s%s:\n", derivative->param,
             is_family ? ", all its elements rising together" : "");
  gnep_print_paragraph(self->out, "warning: ", derivative->warning);
  for (int i = 0; derivative->values && i < GNEP_LENGTH(kinds); i++)
    print_kind(self, kinds[i]);
}

void gnep_print_point(gnep_stream *out, gnep_exhibit *view) {
  printer self = {.out = out, .items = &view->items, .source = gnep_facet_of(view, -1)};
  print_values(&self);
  for (int i = 0; i < view->derivatives.count; i++) {
    self.source = gnep_facet_of(view, i);
    print_derivatives(&self);
  }
  if (self.summarised)
    gnep_print(out,
               "\nThis is a summary. --show=%s lists one name in full; --format=csv or --format=json lists "
               "everything.\n",
               self.summarised);
}

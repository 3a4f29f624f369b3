/* The tables of a text result: players and their decisions, constraints, and reports. A table that would be
 * long is summarised by family, unless --show chose its items. */
#include "compiler/cli/result/result.h"
#include "compiler/cli/write/grid.h"

#include <math.h>

enum { MOST_ROWS = 100 };

static void put_name(cli_grid *grid, cli_view *view, gnep_kind kind, int index) {
  gnep_cli_grid_text(grid, gnep_cli_name(&view->items, kind, index));
}

static void put_value(cli_grid *grid, cli_view *view, gnep_kind kind, int index) {
  const char *text = kind == GNEP_REPORTS ? gnep_layout_string(view->items.layout, kind, index) : NULL;
  if (text)
    gnep_cli_grid_text(grid, text);
  else
    gnep_cli_grid_number(grid, gnep_result_values(view->result, kind)[index]);
}

static void put_blanks(cli_grid *grid, int count) {
  while (count--)
    gnep_cli_grid_text(grid, "");
}

static void put_decision(cli_grid *grid, cli_view *view, int variable) {
  double value = gnep_result_values(view->result, GNEP_VARIABLES)[variable];
  bool at_lower =
      value == gnep_layout_property(view->items.layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_LOWER);
  bool at_upper =
      value == gnep_layout_property(view->items.layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_UPPER);
  put_name(grid, view, GNEP_VARIABLES, variable);
  put_value(grid, view, GNEP_VARIABLES, variable);
  gnep_cli_grid_text(grid, at_lower && at_upper ? "fixed"
                           : at_lower           ? "at lower bound"
                           : at_upper           ? "at upper bound"
                                                : "");
}

static void print_players(FILE *out, cli_view *view) {
  const gnep_layout *layout = view->items.layout;
  int variables = gnep_layout_count(layout, GNEP_VARIABLES);
  fputc('\n', out);
  for (cli_grid grid = gnep_cli_grid(out, "llrlrl"); gnep_cli_grid_pass(&grid);) {
    gnep_cli_grid_headings(&grid, "player||objective|decision|value");
    for (int player = 0, next = 0; player < gnep_layout_count(layout, GNEP_PLAYERS); player++) {
      bool maximizes = gnep_layout_property(layout, GNEP_PLAYERS, player, GNEP_PROPERTY_MAXIMIZES) == 1;
      put_name(&grid, view, GNEP_PLAYERS, player);
      gnep_cli_grid_text(&grid, maximizes ? "max" : "min");
      put_value(&grid, view, GNEP_PLAYERS, player);
      for (int first = next; next < variables && gnep_layout_owner(layout, GNEP_VARIABLES, next) == player;
           next++) {
        if (next > first) {
          gnep_cli_grid_end_row(&grid);
          put_blanks(&grid, 3);
        }
        put_decision(&grid, view, next);
      }
      gnep_cli_grid_end_row(&grid);
    }
  }
}

static void print_list(FILE *out, cli_view *view, gnep_kind kind, const char *headings) {
  if (!gnep_cli_shown_count(&view->items, kind))
    return;
  fputc('\n', out);
  for (cli_grid grid = gnep_cli_grid(out, "lr"); gnep_cli_grid_pass(&grid);) {
    gnep_cli_grid_headings(&grid, headings);
    for (int i = -1; gnep_cli_next(&view->items, kind, &i) && !ferror_unlocked(out);) {
      put_name(&grid, view, kind, i);
      put_value(&grid, view, kind, i);
      gnep_cli_grid_end_row(&grid);
    }
  }
}

static void print_summary(FILE *out, cli_view *view, gnep_kind kind, const char *headings) {
  cli_family families[MOST_FAMILIES];
  int count = gnep_cli_families(view->items.layout, kind, gnep_result_values(view->result, kind), families);
  fputc('\n', out);
  for (cli_grid grid = gnep_cli_grid(out, "lrrrrl"); gnep_cli_grid_pass(&grid);) {
    char line[80];
    snprintf(line, sizeof line, "%s|count|least|mean|greatest", headings);
    gnep_cli_grid_headings(&grid, line);
    for (const cli_family *family = families; family < families + count; family++) {
      gnep_cli_grid_text(&grid, family->name);
      gnep_cli_grid_format(&grid, "%d", family->count);
      double figures[] = {family->least, family->total / family->numbers, family->greatest};
      for (int i = 0; i < LENGTH(figures); i++)
        if (family->numbers && (family->count > 1 || i == 1))
          gnep_cli_grid_number(&grid, figures[i]);
        else
          put_blanks(&grid, 1);
      if (family->numbers < family->count)
        gnep_cli_grid_format(&grid, "%d without a number", family->count - family->numbers);
      gnep_cli_grid_end_row(&grid);
    }
  }
}

static bool is_shared(const gnep_layout *layout, int multiplier) {
  return gnep_layout_owner(layout, GNEP_CONSTRAINTS, gnep_layout_constraint(layout, multiplier)) < 0;
}

static int count_constraints(cli_view *view, bool shared) {
  int count = 0;
  for (int i = -1; gnep_cli_next(&view->items, GNEP_MULTIPLIERS, &i);)
    count += is_shared(view->items.layout, i) == shared;
  return count;
}

/* A row for each multiplier, so one for each player where they have their own prices. */
static void print_constraints(FILE *out, cli_view *view, bool shared) {
  if (!count_constraints(view, shared))
    return;
  fputc('\n', out);
  for (cli_grid grid = gnep_cli_grid(out, "lrr"); gnep_cli_grid_pass(&grid);) {
    gnep_cli_grid_headings(&grid, shared ? "shared constraint|slack|price" : "own constraint|slack|price");
    for (int i = -1; gnep_cli_next(&view->items, GNEP_MULTIPLIERS, &i) && !ferror_unlocked(out);)
      if (is_shared(view->items.layout, i) == shared) {
        put_name(&grid, view, GNEP_MULTIPLIERS, i);
        put_value(&grid, view, GNEP_CONSTRAINTS, gnep_layout_constraint(view->items.layout, i));
        put_value(&grid, view, GNEP_MULTIPLIERS, i);
        gnep_cli_grid_end_row(&grid);
      }
  }
}

static void print_chosen(FILE *out, cli_view *view) {
  print_list(out, view, GNEP_PLAYERS, "player|objective");
  print_list(out, view, GNEP_VARIABLES, "decision|value");
  print_list(out, view, GNEP_LOWER_BOUNDS, "bound|price");
  print_list(out, view, GNEP_UPPER_BOUNDS, "bound|price");
  print_constraints(out, view, true);
  print_constraints(out, view, false);
  print_list(out, view, GNEP_REPORTS, "report|value");
}

/* The first kind that is too long to list, else `kind` if it is. KINDS stands for none. */
static int note_long(int summarised, gnep_kind kind) {
  return summarised < KINDS ? summarised : (int)kind;
}

void gnep_cli_print_point(FILE *out, cli_view *view) {
  if (view->items.is_filtered) {
    print_chosen(out, view);
    return;
  }
  const gnep_layout *layout = view->items.layout;
  int summarised = KINDS;
  if (gnep_layout_count(layout, GNEP_PLAYERS) > MOST_ROWS) {
    print_summary(out, view, GNEP_PLAYERS, "objective of");
    print_summary(out, view, summarised = GNEP_VARIABLES, "decision");
  } else if (gnep_layout_count(layout, GNEP_VARIABLES) > MOST_ROWS) {
    print_list(out, view, GNEP_PLAYERS, "player|objective");
    print_summary(out, view, summarised = GNEP_VARIABLES, "decision");
  } else
    print_players(out, view);
  int shared = count_constraints(view, true), own = count_constraints(view, false);
  if (shared <= MOST_ROWS)
    print_constraints(out, view, true);
  if (shared > MOST_ROWS || own > MOST_ROWS) {
    print_summary(out, view, GNEP_CONSTRAINTS, "slack of");
    print_summary(out, view, GNEP_MULTIPLIERS, "price of");
    summarised = note_long(summarised, GNEP_CONSTRAINTS);
  } else
    print_constraints(out, view, false);
  if (gnep_layout_count(layout, GNEP_REPORTS) > MOST_ROWS) {
    print_summary(out, view, GNEP_REPORTS, "report");
    summarised = note_long(summarised, GNEP_REPORTS);
  } else
    print_list(out, view, GNEP_REPORTS, "report|value");
  if (summarised < KINDS)
    fprintf(out,
            "\nThis is a summary. --show=%s lists one name in full; --format=csv or --format=json lists "
            "everything.\n",
            gnep_layout_family(layout, summarised, 0));
}

/* The columns of a sweep. They are printed before any case is solved, and a param may change the game's
 * shape, so the cases at each param's extremes are compiled first. If their items differ, so is every case,
 * and the columns are the union. */
#include "compiler/cli/study/sweep.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OF_A_KIND = 64 }; /* unless the format is CSV, or --show chose them */

static const gnep_kind order[] = {GNEP_VARIABLES,    GNEP_REPORTS,     GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS,
                                  GNEP_UPPER_BOUNDS, GNEP_CONSTRAINTS, GNEP_PLAYERS};

typedef struct {
  const cli_session *session;
  cli_sweep *sweep;
  json_t *names[KINDS]; /* each an ordered set */
  int probes;
  bool shapes_differ;
} planner;

static bool is_fixed_heading(const char *name) {
  static const char *const fixed[] = {"case",       "scenario", "status", "certificate",
                                      "iterations", "residual", "message"};
  for (int i = 0; i < LENGTH(fixed); i++)
    if (!strcmp(name, fixed[i]))
      return true;
  return false;
}

static char *heading_for(gnep_kind kind, const char *name) {
  bool is_bare =
      (kind == GNEP_VARIABLES || kind == GNEP_REPORTS || kind == GNEP_PARAMS) && !is_fixed_heading(name);
  return is_bare ? gnep_cli_format("%s", name) : gnep_cli_format("%s:%s", gnep_cli_kind_name(kind), name);
}

char *gnep_cli_factor_heading(const cli_factor *factor) {
  return heading_for(GNEP_PARAMS, factor->name);
}

/* Slacks and the multipliers of bounds have columns only if --show asks. */
static bool has_columns(const cli_items *items, gnep_kind kind) {
  return items->is_filtered || (KIND(kind) & DIFFERENTIATED_KINDS);
}

static void add_names(planner *self, cli_items *items, gnep_kind kind) {
  bool is_limited = self->session->request->format != FORMAT_CSV && !items->is_filtered;
  size_t before = json_object_size(self->names[kind]), seen = 0;
  for (int i = -1; has_columns(items, kind) && gnep_cli_next(items, kind, &i); seen++) {
    if (is_limited && seen == MOST_OF_A_KIND) {
      self->sweep->is_abridged = true;
      break;
    }
    if (json_object_set_nocheck(self->names[kind], gnep_cli_name(items, kind, i), json_null()))
      gnep_cli_need_ok(GNEP_ERROR_MEMORY);
  }
  self->shapes_differ |= self->probes && (seen != before || json_object_size(self->names[kind]) != before);
}

static void probe(planner *self, int index) {
  if (gnep_cli_enter_case(&self->sweep->cases, index, self->session->model)) {
    self->shapes_differ = true; /* it says nothing of the cases beside it */
    return;
  }
  cli_items items = gnep_cli_items(gnep_model_layout(self->session->model), &self->session->request->show);
  for (int i = 0; i < LENGTH(order); i++)
    add_names(self, &items, order[i]);
  gnep_cli_items_free(&items);
  self->probes++;
}

static void probe_extremes(planner *self, const cli_factor *factor) {
  int least = 0, greatest = factor->listed ? 0 : factor->count - 1;
  for (int i = 0; factor->listed && i < factor->count; i++) {
    self->shapes_differ |= factor->listed[i].text != NULL; /* words have no extremes */
    least = factor->listed[i].number < factor->listed[least].number ? i : least;
    greatest = factor->listed[i].number > factor->listed[greatest].number ? i : greatest;
  }
  if (least)
    probe(self, least * factor->stride);
  if (greatest)
    probe(self, greatest * factor->stride);
}

static void probe_all(planner *self) {
  for (int kind = 0; kind < KINDS; kind++)
    json_object_clear(self->names[kind]);
  for (int index = 0; index < self->sweep->cases.count; index++)
    probe(self, index);
}

static bool is_varied(const cli_cases *cases, const char *name) {
  for (int i = 0; i < cases->factor_count; i++)
    if (!strcmp(cases->factors[i].name, name))
      return true;
  return false;
}

static void add_columns(planner *self, gnep_kind kind, int derivative) {
  cli_sweep *sweep = self->sweep;
  const char *name;
  json_t *unused;
  int end_of_slots = sweep->slot_count + MOST_OF_A_KIND;
  json_object_foreach(self->names[kind], name, unused) {
    if (kind == GNEP_REPORTS && is_varied(&sweep->cases, name))
      continue;
    char *heading = heading_for(kind, name);
    if (derivative >= 0) {
      char *plain = heading;
      heading =
          gnep_cli_format("d(%s)/d(%s)", plain, self->session->request->sensitivities.at[derivative].name);
      free(plain);
    }
    sweep->columns = gnep_cli_extend(sweep->columns, sweep->column_count, sizeof *sweep->columns);
    sweep->columns[sweep->column_count++] =
        (cli_column){kind, gnep_cli_format("%s", name), heading, derivative,
                     sweep->slot_count < end_of_slots ? sweep->slot_count++ : -1};
  }
}

void gnep_cli_plan_columns(const cli_session *session, cli_sweep *sweep) {
  planner self = {.session = session, .sweep = sweep};
  for (int kind = 0; kind < KINDS; kind++)
    self.names[kind] = gnep_cli_need(json_object());
  probe(&self, 0);
  for (int i = 0; i < sweep->cases.factor_count; i++)
    probe_extremes(&self, &sweep->cases.factors[i]);
  if (!self.probes || (self.shapes_differ && session->request->format == FORMAT_CSV))
    probe_all(&self);
  for (int derivative = -1; derivative < session->request->sensitivities.count; derivative++)
    for (int i = 0; i < LENGTH(order); i++)
      if (derivative < 0 || (KIND(order[i]) & DIFFERENTIATED_KINDS))
        add_columns(&self, order[i], derivative);
  for (int kind = 0; kind < KINDS; kind++)
    json_decref(self.names[kind]);
}

bool gnep_cli_columns_cover(const cli_sweep *sweep, const cli_view *view) {
  const cli_items *items = &view->items;
  int lacking = 0;
  for (int i = 0; i < LENGTH(order); i++)
    lacking += has_columns(items, order[i]) ? gnep_cli_shown_count(items, order[i]) : 0;
  for (const cli_column *column = sweep->columns; column < sweep->columns + sweep->column_count; column++)
    lacking -= column->derivative < 0 && gnep_layout_find(items->layout, column->kind, column->name) >= 0;
  for (int i = 0; i < sweep->cases.factor_count; i++) {
    int report = gnep_layout_find(items->layout, GNEP_REPORTS, sweep->cases.factors[i].name);
    lacking -= report >= 0 && gnep_cli_is_shown(items, GNEP_REPORTS, report);
  }
  return lacking <= 0;
}

cli_value gnep_cli_column_value(const cli_column *column, const cli_view *view) {
  int index = view ? gnep_layout_find(view->items.layout, column->kind, column->name) : -1;
  if (index < 0)
    return (cli_value){.number = NAN};
  cli_source source = gnep_cli_source(view, column->derivative);
  const double *values = gnep_cli_values(source, column->kind);
  return (cli_value){values ? values[index] : NAN, (char *)gnep_cli_string(source, column->kind, index)};
}

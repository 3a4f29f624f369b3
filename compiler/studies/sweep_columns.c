/* The columns of a sweep. They are printed before any case is solved, and a param may change the game's
 * shape, so the cases at each param's extremes are compiled first. If their items differ, so is every case,
 * and the columns are the union. */
#include "compiler/api/layout.h"
#include "compiler/names/dictionary.h"
#include "compiler/studies/sweep.h"

#include <math.h>
#include <string.h>

enum { MOST_OF_A_KIND = 64 }; /* unless the format is CSV, or they were chosen by name */

static const gnep_kind order[] = {GNEP_VARIABLES,    GNEP_REPORTS,     GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS,
                                  GNEP_UPPER_BOUNDS, GNEP_CONSTRAINTS, GNEP_PLAYERS};

typedef struct {
  gnep_session *session;
  gnep_sweep *sweep;
  gnep_dictionary names[KINDS];
  int probes;
  bool is_csv, shapes_differ;
} survey;

static bool is_fixed_heading(const char *name) {
  static const char *const fixed[] = {"case",       "scenario", "status", "certificate",
                                      "iterations", "residual", "message"};
  for (int i = 0; i < GNEP_LENGTH(fixed); i++)
    if (!strcmp(name, fixed[i]))
      return true;
  return false;
}

static const char *heading_for(gnep_pool *pool, gnep_kind kind, const char *name) {
  bool is_bare =
      (kind == GNEP_VARIABLES || kind == GNEP_REPORTS || kind == GNEP_PARAMS) && !is_fixed_heading(name);
  return is_bare ? name : gnep_format(pool, "%s:%s", gnep_kind_name(kind), name);
}

const char *gnep_factor_heading(gnep_pool *pool, const gnep_factor *factor) {
  return heading_for(pool, GNEP_PARAMS, factor->name);
}

/* Slacks and the multipliers of bounds have columns only if they are chosen by name. */
static bool has_columns(const gnep_listing *items, gnep_kind kind) {
  return items->is_filtered || (KIND(kind) & DIFFERENTIATED_KINDS);
}

static void add_names(survey *self, gnep_listing *items, gnep_kind kind) {
  bool is_limited = !self->is_csv && !items->is_filtered;
  gnep_dictionary *names = &self->names[kind];
  int before = names->words.count, seen = 0;
  for (int i = -1; has_columns(items, kind) && gnep_listing_next(items, kind, &i); seen++) {
    if (is_limited && seen == MOST_OF_A_KIND) {
      self->sweep->is_abridged = true;
      break;
    }
    const char *name = gnep_listing_name(items, kind, i);
    gnep_dictionary_add(names, name, strlen(name));
  }
  self->shapes_differ |= self->probes && (seen != before || names->words.count != before);
}

static void probe(survey *self, int index) {
  gnep_model *model = self->session->model;
  gnep_pool *pool = gnep_pool_new(self->session->pool);
  if (gnep_enter_case(pool, &self->sweep->cases, index, model)) {
    self->shapes_differ = true; /* it says nothing of the cases beside it */
  } else {
    gnep_listing items = gnep_listing_of(pool, gnep_model_layout(model), self->session->show);
    for (int i = 0; i < GNEP_LENGTH(order); i++)
      add_names(self, &items, order[i]);
    self->probes++;
  }
  gnep_pool_free(pool);
}

static void probe_extremes(survey *self, const gnep_factor *factor) {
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

static void forget_names(survey *self) {
  for (int kind = 0; kind < KINDS; kind++)
    self->names[kind] = (gnep_dictionary){.pool = self->session->pool};
}

static void probe_all(survey *self) {
  forget_names(self);
  for (int index = 0; index < self->sweep->cases.count && !gnep_session_tell(self->session, -1, NULL);
       index++)
    probe(self, index);
}

static void add_columns(survey *self, gnep_kind kind, int derivative) {
  gnep_sweep *sweep = self->sweep;
  gnep_pool *pool = self->session->pool;
  int end_of_slots = sweep->slot_count + MOST_OF_A_KIND;
  for (int i = 0; i < self->names[kind].words.count; i++) {
    const char *name = self->names[kind].words.at[i].bytes;
    if (kind == GNEP_REPORTS && gnep_cases_vary(&sweep->cases, name))
      continue;
    const char *heading = heading_for(pool, kind, name);
    if (derivative >= 0)
      heading = gnep_format(pool, "d(%s)/d(%s)", heading, self->session->study->sensitivities.at[derivative]);
    int slot = sweep->slot_count < end_of_slots ? sweep->slot_count++ : -1;
    GNEP_PUSH(pool, sweep->columns, (gnep_sweep_column){kind, name, heading, derivative, slot});
  }
}

void gnep_plan_columns(gnep_session *session, gnep_sweep *sweep) {
  survey self = {
      .session = session, .sweep = sweep, .is_csv = session->out && session->out->format == GNEP_FORMAT_CSV};
  forget_names(&self);
  probe(&self, 0);
  for (int i = 0; i < sweep->cases.factors.count; i++)
    probe_extremes(&self, &sweep->cases.factors.at[i]);
  if (!self.probes || (self.shapes_differ && self.is_csv))
    probe_all(&self);
  for (int derivative = -1; derivative < session->study->sensitivities.count; derivative++)
    for (int i = 0; i < GNEP_LENGTH(order); i++)
      if (derivative < 0 || (KIND(order[i]) & DIFFERENTIATED_KINDS))
        add_columns(&self, order[i], derivative);
}

bool gnep_columns_cover(const gnep_sweep *sweep, const gnep_exhibit *view) {
  const gnep_listing *items = &view->items;
  int lacking = 0;
  for (int i = 0; i < GNEP_LENGTH(order); i++)
    lacking += has_columns(items, order[i]) ? gnep_listing_count(items, order[i]) : 0;
  for (int i = 0; i < sweep->columns.count; i++) {
    const gnep_sweep_column *column = &sweep->columns.at[i];
    lacking -= column->derivative < 0 && gnep_layout_look_up(items->layout, column->kind, column->name) >= 0;
  }
  for (int i = 0; i < sweep->cases.factors.count; i++) {
    int report = gnep_layout_look_up(items->layout, GNEP_REPORTS, sweep->cases.factors.at[i].name);
    lacking -= report >= 0 && gnep_listing_has(items, GNEP_REPORTS, report);
  }
  return lacking <= 0;
}

gnep_datum gnep_column_value(const gnep_sweep_column *column, const gnep_exhibit *view) {
  int index = view ? gnep_layout_look_up(view->items.layout, column->kind, column->name) : -1;
  if (index < 0)
    return (gnep_datum){.number = NAN};
  gnep_facet source = gnep_facet_of(view, column->derivative);
  const double *values = gnep_facet_values(source, column->kind);
  return (gnep_datum){.number = values ? values[index] : NAN,
                      .text = gnep_facet_string(source, column->kind, index)};
}

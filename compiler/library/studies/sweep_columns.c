/* The columns of a sweep. They are printed before any case is solved, and a param may change the game's
 * shape, so the cases at each param's extremes are compiled first. If their items differ, so is every case,
 * and the columns are the union. */
#include "compiler/1_names/dictionary.h"
#include "compiler/library/api/layout.h"
#include "compiler/library/results/calls.h"
#include "compiler/library/studies/sweep.h"

#include <math.h>
#include <string.h>

enum { MOST_OF_A_KIND = 64 }; /* unless the format is CSV, or they were chosen by name */

/* In terms expanded: some seconds of work before the first row is printed, and what any case costs. */
enum { MOST_WORK = 50000000, WORK_OF_A_CASE = 1000 };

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
  if (gnep_fails(gnep_enter_case(pool, &self->sweep->cases, index, model))) {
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

static void probe_ends(survey *self) {
  probe(self, 0);
  for (int i = 0; i < self->sweep->cases.factors.count; i++)
    probe_extremes(self, &self->sweep->cases.factors.at[i]);
}

/* A vast study has the columns of its first cases and of its extremes. */
static void probe_all(survey *self) {
  forget_names(self);
  long work = 0;
  int index = 0, count = self->sweep->cases.count;
  for (; index < count && work < MOST_WORK && !gnep_session_tell(self->session, -1, NULL); index++) {
    probe(self, index);
    work += WORK_OF_A_CASE + gnep_model_statistic(self->session->model, GNEP_STATISTIC_TERMS);
  }
  if (index < count && !self->session->is_halted)
    probe_ends(self);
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
    if (derivative == FACET_PLANNER)
      heading = gnep_format(pool, "planner:%s", heading);
    int slot = sweep->slot_count < end_of_slots ? sweep->slot_count++ : -1;
    GNEP_PUSH(pool, sweep->columns, (gnep_sweep_column){kind, name, heading, derivative, slot, PLAN_ITEM});
  }
}

static void add_planner_columns(survey *self) {
  static const char *const headings[] = {[PLAN_STATUS] = "planner:status",
                                         [PLAN_EQUILIBRIUM] = "welfare:equilibrium",
                                         [PLAN_OPTIMUM] = "welfare:planner",
                                         [PLAN_LOSS] = "welfare:loss",
                                         [PLAN_RELATIVE_LOSS] = "welfare:relative_loss"};
  gnep_sweep *sweep = self->sweep;
  for (gnep_plan_part part = PLAN_STATUS; part <= PLAN_RELATIVE_LOSS; part++) {
    gnep_sweep_column column = {GNEP_REPORTS,  headings[part],      headings[part],
                                FACET_PLANNER, sweep->slot_count++, part};
    GNEP_PUSH(self->session->pool, sweep->columns, column);
  }
  for (int i = 0; i < GNEP_LENGTH(order); i++)
    add_columns(self, order[i], FACET_PLANNER);
}

void gnep_plan_columns(gnep_session *session, gnep_sweep *sweep) {
  survey self = {
      .session = session, .sweep = sweep, .is_csv = session->out && session->out->format == GNEP_FORMAT_CSV};
  forget_names(&self);
  probe_ends(&self);
  if (!self.probes || (self.shapes_differ && self.is_csv))
    probe_all(&self);
  for (int derivative = -1; derivative < session->study->sensitivities.count; derivative++)
    for (int i = 0; i < GNEP_LENGTH(order); i++)
      if (derivative < 0 || (KIND(order[i]) & DIFFERENTIATED_KINDS))
        add_columns(&self, order[i], derivative);
  if (session->study->has_planner)
    add_planner_columns(&self);
}

bool gnep_columns_cover(const gnep_sweep *sweep, const gnep_exhibit *view) {
  const gnep_listing *items = &view->items;
  int lacking = 0;
  for (int i = 0; i < GNEP_LENGTH(order); i++)
    lacking += has_columns(items, order[i]) ? gnep_listing_count(items, order[i]) : 0;
  for (int i = 0; i < sweep->columns.count; i++) {
    const gnep_sweep_column *column = &sweep->columns.at[i];
    lacking -= column->derivative == FACET_RESULT &&
               gnep_layout_look_up(items->layout, column->kind, column->name) >= 0;
  }
  for (int i = 0; i < sweep->cases.factors.count; i++) {
    int report = gnep_layout_look_up(items->layout, GNEP_REPORTS, sweep->cases.factors.at[i].name);
    lacking -= report >= 0 && gnep_listing_has(items, GNEP_REPORTS, report);
  }
  return lacking <= 0;
}

static gnep_datum plan_value(gnep_plan_part part, const gnep_result *result) {
  const gnep_result *planner = gnep_result_planner(result);
  gnep_figure figure = GNEP_FIGURE_WELFARE;
  if (part == PLAN_STATUS)
    return (gnep_datum){.number = NAN, .text = gnep_status_or_error(planner)};
  if (part >= PLAN_LOSS)
    figure = part == PLAN_LOSS ? GNEP_FIGURE_LOSS : GNEP_FIGURE_RELATIVE_LOSS;
  result = part == PLAN_EQUILIBRIUM ? result : planner;
  return (gnep_datum){
      .number = gnep_is_solved(gnep_result_status(result)) ? gnep_result_figure(result, figure) : NAN};
}

gnep_datum gnep_column_value(const gnep_sweep_column *column, const gnep_exhibit *view, bool is_exact) {
  const gnep_datum none = {.number = NAN};
  gnep_facet source = view ? gnep_facet_of(view, column->derivative) : (gnep_facet){0};
  if (!source.result)
    return none;
  if (column->part != PLAN_ITEM)
    return plan_value(column->part, view->result);
  int index = gnep_layout_look_up(view->items.layout, column->kind, column->name);
  const double *values = gnep_facet_values(source, column->kind);
  if (index < 0 || !values || (column->derivative == FACET_PLANNER && !gnep_is_all_solved(source.result)))
    return none;
  return (gnep_datum){.number = is_exact ? values[index] : gnep_facet_shown(source, column->kind, index),
                      .text = gnep_facet_string(source, column->kind, index)};
}

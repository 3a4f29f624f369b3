/* What the formats of a result share. */
#include "compiler/library/results/result.h"

#include "compiler/library/api/internal.h"
#include "compiler/library/results/calls.h"

#include <math.h>
#include <string.h>

/* Derivatives come from one linear solve, whose rounding is in proportion to the largest of them. */
static const double SLOPE_NOISE = 1e-14;

static gnep_slope slope_of(gnep_pool *pool, gnep_model *model, const gnep_result *result, const char *param) {
  if (!gnep_is_solved(gnep_result_status(result)))
    return (gnep_slope){.param = param, .warning = "there is no equilibrium to differentiate"};
  gnep_sensitivity **values = gnep_hold_sensitivity(pool);
  if (gnep_differentiate(model, result, param, values))
    return (gnep_slope){.param = param, .warning = gnep_failure_reason(pool, model), .is_refused = true};
  gnep_slope slope = {.param = param, .values = *values, .warning = gnep_sensitivity_warning(*values)};
  for (gnep_kind kind = 0; kind <= GNEP_PARAMS; kind++) {
    const double *each = gnep_sensitivity_values(*values, kind);
    for (int i = 0; each && i < gnep_layout_count(result->instance, kind); i++)
      slope.largest[kind] =
          isfinite(each[i]) ? fmax(slope.largest[kind], fabs(each[i])) : slope.largest[kind];
  }
  return slope;
}

gnep_slopes gnep_slopes_of(gnep_pool *pool, gnep_model *model, const gnep_result *result,
                           const gnep_names *params) {
  gnep_slopes all = {GNEP_NEW(pool, gnep_slope, params->count), params->count};
  for (int i = 0; i < all.count; i++)
    all.at[i] = slope_of(pool, model, result, params->at[i]);
  return all;
}

gnep_exhibit gnep_exhibit_of(gnep_pool *pool, const gnep_result *result, const gnep_names *show) {
  return (gnep_exhibit){.result = result, .items = gnep_listing_of(pool, gnep_result_layout(result), show)};
}

gnep_facet gnep_facet_of(const gnep_exhibit *view, int derivative) {
  if (derivative == FACET_PLANNER)
    return (gnep_facet){view->result->planner, NULL};
  return (gnep_facet){view->result, derivative < 0 ? NULL : &view->derivatives.at[derivative]};
}

const double *gnep_facet_values(gnep_facet source, gnep_kind kind) {
  if (!source.derivative)
    return gnep_result_values(source.result, kind);
  return source.derivative->values ? gnep_sensitivity_values(source.derivative->values, kind) : NULL;
}

double gnep_facet_shown(gnep_facet source, gnep_kind kind, int index) {
  double value = gnep_facet_values(source, kind)[index];
  if (source.derivative)
    return fabs(value) < SLOPE_NOISE * source.derivative->largest[kind] ? 0 : value;
  const bool *is_noise = source.result->is_noise[kind];
  return is_noise && is_noise[index] ? 0 : value;
}

const double *gnep_facet_shown_values(gnep_pool *pool, gnep_facet source, gnep_kind kind) {
  const double *values = gnep_facet_values(source, kind);
  if (!values || (!source.derivative && !source.result->is_noise[kind]))
    return values;
  int count = gnep_layout_count(source.result->instance, kind);
  double *shown = GNEP_NEW(pool, double, count);
  for (int i = 0; i < count; i++)
    shown[i] = gnep_facet_shown(source, kind, i);
  return shown;
}

const char *gnep_facet_string(gnep_facet source, gnep_kind kind, int index) {
  return kind == GNEP_REPORTS && !source.derivative
             ? gnep_layout_string(gnep_result_layout(source.result), kind, index)
             : NULL;
}

void gnep_grid_value(gnep_grid *grid, gnep_facet source, gnep_kind kind, int index) {
  const char *text = gnep_facet_string(source, kind, index);
  if (text)
    gnep_grid_text(grid, text);
  else
    gnep_grid_number(grid, gnep_facet_shown(source, kind, index));
}

const char *gnep_status_or_error(const gnep_result *result) {
  return result ? gnep_status_name(gnep_result_status(result)) : "error";
}

const char *gnep_kind_name(gnep_kind kind) {
  static const char *const names[KINDS] = {"objective",  "variable",   "slack",  "multiplier",
                                           "multiplier", "multiplier", "report", "param"};
  return names[kind];
}

int gnep_by_size(const void *one, const void *other) {
  double first = *(const double *)one, second = *(const double *)other;
  return (first > second) - (first < second);
}

bool gnep_is_solved(gnep_status status) {
  return status == GNEP_EQUILIBRIUM || status == GNEP_STATIONARY;
}

bool gnep_is_all_solved(const gnep_result *result) {
  return gnep_is_solved(result->status) && (!result->planner || gnep_is_solved(result->planner->status));
}

bool gnep_is_verification(const gnep_result *result) {
  return !strcmp(gnep_result_method(result), "verify");
}

const char *gnep_certificate_name(const gnep_result *result) {
  static const char *const names[] = {"none", "proved", "searched"};
  return names[gnep_result_certificate(result)];
}

void gnep_print_result(gnep_stream *out, gnep_exhibit *view) {
  if (out->format == GNEP_FORMAT_JSON) {
    gnep_json json = {.out = out};
    gnep_json_begin(&json);
    gnep_result_json(&json, view);
    gnep_json_close(&json, '}');
  } else if (out->format == GNEP_FORMAT_CSV) {
    gnep_result_rows rows = {.csv = {.out = out}};
    gnep_result_csv_headings(&rows);
    gnep_result_csv(&rows, view);
  } else {
    if (gnep_is_in_cells(out) && !gnep_is_solved(view->result->status))
      gnep_print_title(out); /* so that no table of it is typeset without the verdict */
    gnep_print_verdict(out, view);
    gnep_print_point(out, view);
    gnep_print_work(out, view->result);
    if (view->result->planner) {
      gnep_print_planner_verdict(out, view->result->planner);
      gnep_print_planner_point(out, view);
    }
  }
}

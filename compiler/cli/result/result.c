/* What the formats of a result share. */
#include "compiler/cli/result/result.h"

#include <stdlib.h>
#include <string.h>

cli_derivatives gnep_cli_differentiate(gnep_model *model, const gnep_result *result, const cli_list *params) {
  cli_derivatives all = {gnep_cli_zeroed(params->count, sizeof *all.at), params->count};
  for (int i = 0; i < all.count; i++) {
    cli_derivative *each = &all.at[i];
    each->param = params->at[i].name;
    if (!gnep_cli_is_solved(gnep_result_status(result)))
      each->warning = gnep_cli_format("there is no equilibrium to differentiate");
    else if (gnep_differentiate(model, result, each->param, &each->values))
      *each = (cli_derivative){.param = each->param, .warning = gnep_cli_reason(model), .is_refused = true};
    else
      each->warning = gnep_cli_format("%s", gnep_sensitivity_warning(each->values));
  }
  return all;
}

cli_view gnep_cli_view(const gnep_result *result, const cli_list *show) {
  return (cli_view){.result = result, .items = gnep_cli_items(gnep_result_layout(result), show)};
}

void gnep_cli_view_free(cli_view *view) {
  for (int i = 0; i < view->derivatives.count; i++) {
    gnep_sensitivity_free(view->derivatives.at[i].values);
    free(view->derivatives.at[i].warning);
  }
  free(view->derivatives.at);
  gnep_cli_items_free(&view->items);
}

cli_source gnep_cli_source(const cli_view *view, int derivative) {
  return (cli_source){view->result, derivative < 0 ? NULL : &view->derivatives.at[derivative]};
}

const double *gnep_cli_values(cli_source source, gnep_kind kind) {
  if (!source.derivative)
    return gnep_result_values(source.result, kind);
  return source.derivative->values ? gnep_sensitivity_values(source.derivative->values, kind) : NULL;
}

const char *gnep_cli_string(cli_source source, gnep_kind kind, int index) {
  return kind == GNEP_REPORTS && !source.derivative
             ? gnep_layout_string(gnep_result_layout(source.result), kind, index)
             : NULL;
}

void gnep_cli_grid_value(cli_grid *grid, cli_source source, gnep_kind kind, int index) {
  const char *text = gnep_cli_string(source, kind, index);
  if (text)
    gnep_cli_grid_text(grid, text);
  else
    gnep_cli_grid_number(grid, gnep_cli_values(source, kind)[index]);
}

const char *gnep_cli_status_or_error(const gnep_result *result) {
  return result ? gnep_status_name(gnep_result_status(result)) : "error";
}

const char *gnep_cli_kind_name(gnep_kind kind) {
  static const char *const names[KINDS] = {"objective",  "variable",   "slack",  "multiplier",
                                           "multiplier", "multiplier", "report", "param"};
  return names[kind];
}

bool gnep_cli_is_solved(gnep_status status) {
  return status == GNEP_EQUILIBRIUM || status == GNEP_STATIONARY;
}

bool gnep_cli_is_verification(const gnep_result *result) {
  return !strcmp(gnep_result_method(result), "verify");
}

const char *gnep_cli_certificate_name(const gnep_result *result) {
  static const char *const names[] = {"none", "proved", "searched"};
  return names[gnep_result_certificate(result)];
}

void gnep_cli_write_result(FILE *out, cli_format format, cli_view *view) {
  if (format == FORMAT_JSON) {
    cli_json json = {.out = out};
    gnep_cli_json_begin(&json);
    gnep_cli_result_json(&json, view);
    gnep_cli_json_close(&json, '}');
  } else if (format == FORMAT_CSV) {
    cli_result_rows rows = {.csv = {.out = out}};
    gnep_cli_result_csv_headings(&rows);
    gnep_cli_result_csv(&rows, view);
  } else {
    gnep_cli_print_verdict(out, view);
    gnep_cli_print_point(out, format, view);
    gnep_cli_print_work(out, view->result);
  }
}

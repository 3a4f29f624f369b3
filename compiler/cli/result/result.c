/* What the formats of a result share. */
#include "compiler/cli/result/result.h"

#include <string.h>

cli_view gnep_cli_view(const gnep_result *result, const cli_list *show) {
  return (cli_view){.result = result, .items = gnep_cli_items(gnep_result_layout(result), show)};
}

void gnep_cli_view_free(cli_view *view) {
  gnep_cli_items_free(&view->items);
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
    gnep_cli_print_point(out, view);
    gnep_cli_print_work(out, view->result);
  }
}

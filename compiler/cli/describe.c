/* Descriptions of a model and of the methods. */
#include "compiler/cli/describe.h"

#include "compiler/cli/files.h"
#include "compiler/cli/items.h"
#include "compiler/cli/write/csv.h"
#include "compiler/cli/write/grid.h"
#include "compiler/cli/write/json.h"

static const struct {
  gnep_kind kind;
  const char *one, *many;
} parts[] = {{GNEP_PLAYERS, "player", "players"},
             {GNEP_VARIABLES, "variable", "variables"},
             {GNEP_CONSTRAINTS, "constraint", "constraints"},
             {GNEP_PARAMS, "param", "params"},
             {GNEP_REPORTS, "report", "reports"}};

static const struct {
  gnep_statistic which;
  const char *name;
} sizes[] = {{GNEP_STATISTIC_PATTERNS, "patterns"},
             {GNEP_STATISTIC_TERMS, "terms"},
             {GNEP_STATISTIC_INTERMEDIATES, "intermediates"},
             {GNEP_STATISTIC_NONZEROS, "nonzeros"}};

static void print_part(FILE *out, const gnep_layout *layout, gnep_kind kind) {
  cli_family families[MOST_FAMILIES];
  int count = gnep_cli_families(layout, kind, NULL, families);
  for (int i = 0; i < count; i++) {
    fprintf(out, "%s%s", i ? ", " : ": ", families[i].name);
    int scalar = kind == GNEP_PARAMS ? gnep_layout_find(layout, kind, families[i].name) : -1;
    if (families[i].count > 1)
      fprintf(out, " (%d)", families[i].count);
    else if (scalar >= 0 && gnep_layout_string(layout, kind, scalar)) {
      fputs(" = \"", out);
      gnep_cli_print_text(out, gnep_layout_string(layout, kind, scalar));
      fputc('"', out);
    } else if (scalar >= 0)
      fprintf(out, " = %.8g", gnep_layout_property(layout, kind, scalar, GNEP_PROPERTY_VALUE));
  }
  fputc('\n', out);
}

static void model_as_text(FILE *out, const char *name, const gnep_model *model) {
  const gnep_layout *layout = gnep_model_layout(model);
  fprintf(out, "%s compiles.\n", name);
  for (int i = 0; i < LENGTH(parts); i++) {
    int count = gnep_layout_count(layout, parts[i].kind);
    if (!count)
      continue;
    fprintf(out, "  %d %s", count, count == 1 ? parts[i].one : parts[i].many);
    print_part(out, layout, parts[i].kind);
  }
  for (int i = 0; i < LENGTH(sizes); i++)
    fprintf(out, "%s%s %ld", i ? ", " : "  compiled size: ", sizes[i].name,
            gnep_model_statistic(model, sizes[i].which));
  fputc('\n', out);
}

static void model_as_csv(FILE *out, const gnep_layout *layout) {
  cli_csv csv = {.out = out};
  fputs("kind,name,count\n", out);
  for (int i = 0; i < LENGTH(parts); i++) {
    cli_family families[MOST_FAMILIES];
    int count = gnep_cli_families(layout, parts[i].kind, NULL, families);
    for (const cli_family *family = families; family < families + count; family++) {
      gnep_cli_csv_text(&csv, parts[i].one);
      gnep_cli_csv_text(&csv, family->name);
      gnep_cli_csv_number(&csv, family->count);
      gnep_cli_csv_end_row(&csv);
    }
  }
}

static void diagnostic_as_json(cli_json *json, const gnep_diagnostic *diagnostic) {
  static const char *const positions[] = {"line", "column", "end_line", "end_column"};
  bool is_error = gnep_diagnostic_severity(diagnostic) == GNEP_SEVERITY_ERROR;
  gnep_cli_json_open(json, NULL, '{');
  gnep_cli_json_string(json, "severity", is_error ? "error" : "warning");
  gnep_cli_json_string(json, "file", gnep_diagnostic_file(diagnostic));
  for (int which = 0; which < LENGTH(positions); which++)
    gnep_cli_json_number(json, positions[which], gnep_diagnostic_position(diagnostic, which));
  gnep_cli_json_string(json, "message", gnep_diagnostic_message(diagnostic));
  gnep_cli_json_string(json, "hint", gnep_diagnostic_hint(diagnostic));
  gnep_cli_json_close(json, '}');
}

static void model_as_json(FILE *out, const gnep_model *model, bool compiled) {
  cli_json json = {.out = out};
  gnep_cli_json_begin(&json);
  gnep_cli_json_boolean(&json, "ok", compiled);
  gnep_cli_json_open(&json, "diagnostics", '[');
  for (int i = 0; i < gnep_model_diagnostic_count(model); i++)
    diagnostic_as_json(&json, gnep_model_diagnostic(model, i));
  gnep_cli_json_close(&json, ']');
  for (int i = 0; compiled && i < LENGTH(parts); i++)
    gnep_cli_json_number(&json, parts[i].many, gnep_layout_count(gnep_model_layout(model), parts[i].kind));
  for (int i = 0; compiled && i < LENGTH(sizes); i++)
    gnep_cli_json_number(&json, sizes[i].name, (double)gnep_model_statistic(model, sizes[i].which));
  gnep_cli_json_close(&json, '}');
}

void gnep_cli_describe_model(FILE *out, const cli_request *request, const gnep_model *model, bool compiled) {
  if (request->format == FORMAT_JSON)
    model_as_json(out, model, compiled);
  else if (request->format == FORMAT_CSV)
    model_as_csv(out, gnep_model_layout(model));
  else
    model_as_text(out, gnep_cli_file_name(request->model), model);
}

static const char *const about_keys[] = {"name", "summary", "accepts", "default"};

static void method_as_text(FILE *out, int method) {
  gnep_cli_paint(out, PAINT_BOLD);
  fprintf(out, "%s%s", method ? "\n" : "", gnep_method_about(method, GNEP_ABOUT_NAME));
  gnep_cli_paint(out, PAINT_PLAIN);
  fprintf(out, ": %s\n  accepts: %s\n", gnep_method_about(method, GNEP_ABOUT_SUMMARY),
          gnep_method_about(method, GNEP_ABOUT_ACCEPTS));
  for (int i = 0; i < gnep_method_setting_count(method); i++)
    fprintf(out, "  -o %s=%s  %s (%s)\n", gnep_method_setting_about(method, i, GNEP_ABOUT_NAME),
            gnep_method_setting_about(method, i, GNEP_ABOUT_DEFAULT),
            gnep_method_setting_about(method, i, GNEP_ABOUT_SUMMARY),
            gnep_method_setting_about(method, i, GNEP_ABOUT_ACCEPTS));
}

static void method_as_json(cli_json *json, int method) {
  gnep_cli_json_open(json, NULL, '{');
  for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_ACCEPTS; what++)
    gnep_cli_json_string(json, about_keys[what], gnep_method_about(method, what));
  gnep_cli_json_open(json, "settings", '[');
  for (int i = 0; i < gnep_method_setting_count(method); i++) {
    gnep_cli_json_open(json, NULL, '{');
    for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_DEFAULT; what++)
      gnep_cli_json_string(json, about_keys[what], gnep_method_setting_about(method, i, what));
    gnep_cli_json_close(json, '}');
  }
  gnep_cli_json_close(json, ']');
  gnep_cli_json_close(json, '}');
}

static void methods_as_json(FILE *out) {
  cli_json json = {.out = out};
  gnep_cli_json_begin(&json);
  gnep_cli_json_open(&json, "methods", '[');
  for (int method = 0; method < gnep_method_count(); method++)
    method_as_json(&json, method);
  gnep_cli_json_close(&json, ']');
  gnep_cli_json_close(&json, '}');
}

static void methods_as_csv(FILE *out) {
  cli_csv csv = {.out = out};
  fputs("name,summary,accepts\n", out);
  for (int method = 0; method < gnep_method_count(); method++) {
    for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_ACCEPTS; what++)
      gnep_cli_csv_text(&csv, gnep_method_about(method, what));
    gnep_cli_csv_end_row(&csv);
  }
}

void gnep_cli_list_methods(FILE *out, cli_format format) {
  if (format == FORMAT_JSON)
    methods_as_json(out);
  else if (format == FORMAT_CSV)
    methods_as_csv(out);
  else
    for (int method = 0; method < gnep_method_count(); method++)
      method_as_text(out, method);
}

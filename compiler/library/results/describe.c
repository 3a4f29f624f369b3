/* Descriptions of a model and of the methods. */
#include "compiler/library/results/describe.h"

#include "compiler/library/results/listing.h"
#include "compiler/library/write/csv.h"
#include "compiler/library/write/grid.h"
#include "compiler/library/write/json.h"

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

static void print_part(gnep_stream *out, const gnep_layout *layout, gnep_kind kind) {
  gnep_family families[MOST_FAMILIES];
  int count = gnep_families(layout, kind, NULL, families);
  for (int i = 0; i < count; i++) {
    gnep_print(out, "%s%s", i ? ", " : ": ", families[i].name);
    int scalar = kind == GNEP_PARAMS ? gnep_layout_find(layout, kind, families[i].name) : -1;
    if (families[i].count > 1)
      gnep_print(out, " (%d)", families[i].count);
    else if (scalar >= 0 && gnep_layout_string(layout, kind, scalar)) {
      gnep_put(out, " = \"");
      gnep_print_text(out, gnep_layout_string(layout, kind, scalar));
      gnep_put_char(out, '"');
    } else if (scalar >= 0)
      gnep_print(out, " = %.8g", gnep_layout_property(layout, kind, scalar, GNEP_PROPERTY_VALUE));
  }
  gnep_put_char(out, '\n');
}

static void model_as_text(gnep_stream *out, const char *name, const gnep_model *model) {
  const gnep_layout *layout = gnep_model_layout(model);
  gnep_print(out, "%s compiles.\n", name);
  for (int i = 0; i < GNEP_LENGTH(parts); i++) {
    int count = gnep_layout_count(layout, parts[i].kind);
    if (!count)
      continue;
    gnep_print(out, "  %d %s", count, count == 1 ? parts[i].one : parts[i].many);
    print_part(out, layout, parts[i].kind);
  }
  for (int i = 0; i < GNEP_LENGTH(sizes); i++)
    gnep_print(out, "%s%s %ld", i ? ", " : "  compiled size: ", sizes[i].name,
               gnep_model_statistic(model, sizes[i].which));
  gnep_put_char(out, '\n');
}

static void model_as_csv(gnep_stream *out, const gnep_layout *layout) {
  gnep_csv csv = {.out = out};
  gnep_put(out, "kind,name,count\n");
  for (int i = 0; i < GNEP_LENGTH(parts); i++) {
    gnep_family families[MOST_FAMILIES];
    int count = gnep_families(layout, parts[i].kind, NULL, families);
    for (const gnep_family *family = families; family < families + count; family++) {
      gnep_csv_text(&csv, parts[i].one);
      gnep_csv_text(&csv, family->name);
      gnep_csv_number(&csv, family->count);
      gnep_csv_end_row(&csv);
    }
  }
}

static void diagnostic_as_json(gnep_json *json, const gnep_diagnostic *diagnostic) {
  static const char *const positions[] = {"line", "column", "end_line", "end_column"};
  bool is_error = gnep_diagnostic_severity(diagnostic) == GNEP_SEVERITY_ERROR;
  gnep_json_open(json, NULL, '{');
  gnep_json_string(json, "severity", is_error ? "error" : "warning");
  gnep_json_string(json, "file", gnep_diagnostic_file(diagnostic));
  for (int which = 0; which < GNEP_LENGTH(positions); which++)
    gnep_json_figure(json, positions[which], gnep_diagnostic_position(diagnostic, which));
  gnep_json_string(json, "message", gnep_diagnostic_message(diagnostic));
  gnep_json_string(json, "hint", gnep_diagnostic_hint(diagnostic));
  gnep_json_close(json, '}');
}

static void model_as_json(gnep_stream *out, const gnep_model *model, bool compiled) {
  gnep_json json = {.out = out};
  gnep_json_begin(&json);
  gnep_json_boolean(&json, "ok", compiled);
  gnep_json_open(&json, "diagnostics", '[');
  for (int i = 0; i < gnep_model_diagnostic_count(model); i++)
    diagnostic_as_json(&json, gnep_model_diagnostic(model, i));
  gnep_json_close(&json, ']');
  for (int i = 0; compiled && i < GNEP_LENGTH(parts); i++)
    gnep_json_figure(&json, parts[i].many, gnep_layout_count(gnep_model_layout(model), parts[i].kind));
  for (int i = 0; compiled && i < GNEP_LENGTH(sizes); i++)
    gnep_json_figure(&json, sizes[i].name, (double)gnep_model_statistic(model, sizes[i].which));
  gnep_json_close(&json, '}');
}

void gnep_describe_model(gnep_stream *out, const char *name, const gnep_model *model, bool compiled) {
  if (out->format == GNEP_FORMAT_JSON)
    model_as_json(out, model, compiled);
  else if (out->format == GNEP_FORMAT_CSV)
    model_as_csv(out, gnep_model_layout(model));
  else
    model_as_text(out, name, model);
}

static const char *const about_keys[] = {"name", "summary", "accepts", "default"};

static void method_as_text(gnep_stream *out, int method) {
  gnep_paint(out, PAINT_BOLD);
  gnep_print(out, "%s%s", method ? "\n" : "", gnep_method_about(method, GNEP_ABOUT_NAME));
  gnep_paint(out, PAINT_PLAIN);
  gnep_print(out, ": %s\n  accepts: %s\n", gnep_method_about(method, GNEP_ABOUT_SUMMARY),
             gnep_method_about(method, GNEP_ABOUT_ACCEPTS));
  for (int i = 0; i < gnep_method_setting_count(method); i++)
    gnep_print(out, "  -o %s=%s  %s (%s)\n", gnep_method_setting_about(method, i, GNEP_ABOUT_NAME),
               gnep_method_setting_about(method, i, GNEP_ABOUT_DEFAULT),
               gnep_method_setting_about(method, i, GNEP_ABOUT_SUMMARY),
               gnep_method_setting_about(method, i, GNEP_ABOUT_ACCEPTS));
}

static void method_as_json(gnep_json *json, int method) {
  gnep_json_open(json, NULL, '{');
  for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_ACCEPTS; what++)
    gnep_json_string(json, about_keys[what], gnep_method_about(method, what));
  gnep_json_open(json, "settings", '[');
  for (int i = 0; i < gnep_method_setting_count(method); i++) {
    gnep_json_open(json, NULL, '{');
    for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_DEFAULT; what++)
      gnep_json_string(json, about_keys[what], gnep_method_setting_about(method, i, what));
    gnep_json_close(json, '}');
  }
  gnep_json_close(json, ']');
  gnep_json_close(json, '}');
}

static void methods_as_json(gnep_stream *out) {
  gnep_json json = {.out = out};
  gnep_json_begin(&json);
  gnep_json_open(&json, "methods", '[');
  for (int method = 0; method < gnep_method_count(); method++)
    method_as_json(&json, method);
  gnep_json_close(&json, ']');
  gnep_json_close(&json, '}');
}

static void methods_as_csv(gnep_stream *out) {
  gnep_csv csv = {.out = out};
  gnep_put(out, "name,summary,accepts\n");
  for (int method = 0; method < gnep_method_count(); method++) {
    for (int what = GNEP_ABOUT_NAME; what <= GNEP_ABOUT_ACCEPTS; what++)
      gnep_csv_text(&csv, gnep_method_about(method, what));
    gnep_csv_end_row(&csv);
  }
}

void gnep_describe_methods(gnep_stream *out) {
  if (out->format == GNEP_FORMAT_JSON)
    methods_as_json(out);
  else if (out->format == GNEP_FORMAT_CSV)
    methods_as_csv(out);
  else
    for (int method = 0; method < gnep_method_count(); method++)
      method_as_text(out, method);
}

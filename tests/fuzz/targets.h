/* What the fuzzers feed: each of our readers, through to the first use of what it read. A target aborts if
 * the input is neither accepted nor refused with a message. */
#ifndef GNEP_TESTS_FUZZ_TARGETS_H
#define GNEP_TESTS_FUZZ_TARGETS_H

#include "compiler/command/point_file.h"
#include "gnep.h"

#include <stdlib.h>
#include <string.h>

static inline gnep_model *new_confined_model(const char *table, size_t length) {
  gnep_model *model = gnep_model_new();
  gnep_model_confine(model, NULL);
  gnep_model_add_file(model, "t.csv", table, length);
  return model;
}

/* A complaint from libtcc would mean that we generated bad C. */
static inline int succeeds(const gnep_model *model, gnep_error error) {
  const gnep_diagnostic *last = gnep_model_diagnostic(model, gnep_model_diagnostic_count(model) - 1);
  if (error && (error == GNEP_ERROR_MEMORY || !last ||
                !strncmp(gnep_diagnostic_message(last), "libtcc could not", 16)))
    abort();
  return !error;
}

/* Every name must lead back to an item of the same name. */
static inline void check_names(const gnep_layout *layout) {
  for (int kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++)
    for (int i = 0; i < gnep_layout_count(layout, (gnep_kind)kind) && i < 8; i++) {
      char name[200], again[200];
      if (gnep_layout_name(layout, (gnep_kind)kind, i, name, sizeof name) >= (int)sizeof name)
        continue;
      gnep_layout_name(layout, (gnep_kind)kind, gnep_layout_find(layout, (gnep_kind)kind, name), again,
                       sizeof again);
      if (strcmp(name, again) != 0)
        abort();
    }
}

static inline void solve_briefly(gnep_model *model, gnep_options *options) {
  gnep_result *result = NULL;
  gnep_options_set(options, GNEP_OPTION_MAX_ITERATIONS, 6);
  gnep_options_set(options, GNEP_OPTION_TIME_LIMIT, 0.05);
  succeeds(model, gnep_solve(model, options, &result));
  gnep_result_free(result);
  gnep_options_free(options);
}

static inline void feed_model(const char *bytes, size_t length) {
  static const char table[] = "k,name,v\n1,a,10\n2,b,20\n";
  gnep_model *model = new_confined_model(table, strlen(table));
  const char *text;
  gnep_model_set_concept(model, length % 2 ? GNEP_GENERAL : GNEP_VARIATIONAL);
  if (succeeds(model, gnep_model_compile_string(model, "m.gnep", bytes, length))) {
    check_names(gnep_model_layout(model));
    if (gnep_model_statistic(model, GNEP_STATISTIC_TERMS) < 200 &&
        gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES) < 100) {
      succeeds(model, gnep_model_emit(model, length % 3 ? GNEP_EMIT_KKT : GNEP_EMIT_AST, &text));
      solve_briefly(model, gnep_options_new());
    }
  }
  gnep_model_free(model);
}

/* By keys in columns, and with the last subscript across the top. */
static inline void feed_table(const char *bytes, size_t length) {
  static const char *const texts[] = {
      ("set S = read(\"t.csv\", \"k\", \"name\"); param v[S] = read(\"t.csv\", \"k\", \"name\", \"v\");"
       "player p { var x[S] >= 0; minimize sum(x[k, n] for (k, n) in S); } report v;"),
      ("set K = read(\"t.csv\", \"k\"); set C = read_across(\"t.csv\", \"k\");"
       "param v[K, C] = read_across(\"t.csv\", \"k\") default 0;"
       "player p { var x[C] >= 0; minimize sum(x[c] for c in C); } report v;")};
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
    gnep_model *model = new_confined_model(bytes, length);
    if (succeeds(model, gnep_model_compile_string(model, "m.gnep", texts[k], strlen(texts[k]))))
      check_names(gnep_model_layout(model));
    gnep_model_free(model);
  }
}

static inline void feed_start(const char *bytes, size_t length) {
  static const char text[] =
      "player p[i in {1, \"a,b\"}] { var x[i] >= 0, <= 9; minimize x[i]; subject to band: 1 <= x[i] <= 5; }"
      "shared cap: x[1] + x[\"a,b\"] <= 8;";
  gnep_model *model = gnep_model_new();
  gnep_options *options = gnep_options_new();
  if (gnep_model_compile_string(model, "m.gnep", text, strlen(text)))
    abort();
  cli_point_notes notes = gnep_cli_read_point("s.json", bytes, length, gnep_model_layout(model),
                                              (cli_point_use)(length % 3), options);
  if (notes.error)
    gnep_options_free(options);
  else
    solve_briefly(model, options);
  free(notes.error);
  free(notes.warning);
  gnep_model_free(model);
}

#endif

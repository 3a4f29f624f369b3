/* What a host gives a model, before compiling and between solves. */
#include "tests/embedding/fixture.h"

static gnep_model *model;

static void begin(void) {
  model = gnep_model_new();
}

static void end(void) {
  gnep_model_free(model);
}

TestSuite(api_inputs, .init = begin, .fini = end);

static gnep_error compile(const char *text) {
  return gnep_model_compile_string(model, "game.gnep", text, strlen(text));
}

static void expect_work(long compiles, long analyses) {
  cr_expect_eq(gnep_model_statistic(model, GNEP_STATISTIC_COMPILES), compiles);
  cr_expect_eq(gnep_model_statistic(model, GNEP_STATISTIC_ANALYSES), analyses);
}

Test(api_inputs, params_are_set_whole_by_element_and_back) {
  MUST(model, gnep_model_set_param(model, "N", 3));
  MUST(model, gnep_model_set_param_array(model, "cost", (const double[]){2, 4, 6}, 3));
  MUST(model, compile(COURNOT));
  expect_solution(model, "q[3]", 2);
  MUST(model, gnep_model_set_param_text(model, "cost[3]", "2e0"));
  expect_solution(model, "q[3]", 5);
  MUST(model, gnep_model_set_param(model, "cost", 4));
  expect_solution(model, "q[3]", 4);
  MUST(model, gnep_model_reset_param(model, "cost"));
  MUST(model, gnep_model_reset_param(model, "N"));
  expect_solution(model, "q[1]", 7);
}

Test(api_inputs, new_numbers_need_no_compile_and_no_analysis) {
  MUST(model, compile(COURNOT));
  for (int cost = -1; cost <= 3; cost++) { /* through 0 and 1, which might be folded away */
    MUST(model, gnep_model_set_param(model, "cap", 9));
    MUST(model, gnep_model_set_param(model, "cost[1]", cost));
    expect_solution(model, "q[1]", (9.0 + 5 - cost) / 2);
  }
  expect_work(1, 1);
}

Test(api_inputs, a_new_shape_is_analysed_but_not_compiled) {
  MUST(model, compile(COURNOT));
  gnep_result *before = solve_with(model, NULL);
  MUST(model, gnep_model_set_param(model, "N", 3));
  MUST(model, gnep_model_update(model));
  cr_expect_eq(gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES), 3);
  expect_solution(model, "q[3]", 0.75);
  expect_work(1, 2);
  cr_expect_eq(gnep_layout_count(gnep_result_layout(before), GNEP_VARIABLES), 2);
  EXPECT_CLOSE(value_named(before, "q[2]"), 4, 1e-7);
  gnep_result_free(before);
}

Test(api_inputs, a_param_that_picks_another_formula_rebuilds) {
  MUST(model, compile("param kind = \"square\";"
                      "player p { var x; minimize (if kind == \"square\" then x^2 else exp(x)) - 4 * x; }"));
  expect_solution(model, "x", 2);
  MUST(model, gnep_model_set_param_text(model, "kind", "\"exponential\""));
  expect_solution(model, "x", log(4));
  expect_work(2, 2);
}

Test(api_inputs, a_table_from_memory_is_copied_and_can_be_replaced) {
  char table[] = COURNOT_TABLE;
  MUST(model, gnep_model_add_file(model, "firms.csv", table, strlen(table)));
  memset(table, '?', strlen(table));
  MUST(model, compile(COURNOT_FROM_TABLE));
  expect_solution(model, "q[north]", 7);
  MUST(model, gnep_model_add_file(model, "firms.csv", BYTES("firm;cost\nnorth;3,5\nsouth;5\n")));
  expect_solution(model, "q[north]", 6);
  expect_work(1, 1);
  MUST(model, gnep_model_add_file(model, "firms.csv", BYTES("firm,cost\neast,2\n")));
  expect_solution(model, "q[east]", 9);
}

Test(api_inputs, an_import_from_memory_can_be_replaced) {
  MUST(model, gnep_model_add_file(model, "aim.gnep", BYTES("let aim = 3;")));
  MUST(model, compile("import \"aim.gnep\"; player p { var x; minimize (x - aim)^2; }"));
  expect_solution(model, "x", 3);
  MUST(model, gnep_model_add_file(model, "aim.gnep", BYTES("let aim = 2 * pi;")));
  expect_solution(model, "x", 2 * M_PI);
}

Test(api_inputs, a_bad_setting_stays_pending_until_it_is_reset) {
  MUST(model, compile(COURNOT));
  MUST(model, gnep_model_set_param(model, "capp", 9));
  for (int attempt = 0; attempt < 2; attempt++) {
    cr_expect_neq(gnep_model_update(model), GNEP_OK);
    EXPECT_CONTAINS(gnep_model_error(model), "did you mean 'cap'?");
  }
  MUST(model, gnep_model_reset_param(model, "capp"));
  MUST(model, gnep_model_set_param_array(model, "cost", (const double[]){1, 2, 3}, 3));
  cr_expect_neq(gnep_model_update(model), GNEP_OK);
  MUST(model, gnep_model_reset_param(model, "cost"));
  expect_solution(model, "q[1]", 7);
}

Test(api_inputs, a_failed_compile_leaves_the_last_game) {
  MUST(model, compile(COURNOT));
  EXPECT_REFUSAL(model, compile("player p { var x; minimize y; }"), GNEP_ERROR_MODEL, "'y'");
  expect_solution(model, "q[1]", 7);
  cr_expect_str_empty(gnep_model_error(model));
}

Test(api_inputs, the_general_concept_gives_each_player_a_multiplier) {
  MUST(model, compile(COURNOT));
  MUST(model, gnep_model_set_concept(model, GNEP_GENERAL));
  MUST(model, gnep_model_update(model));
  const gnep_layout *layout = gnep_model_layout(model);
  cr_expect_eq(gnep_model_concept(model), GNEP_GENERAL);
  cr_expect_eq(gnep_layout_find(layout, GNEP_MULTIPLIERS, "firm[2].capacity"), 1);
  cr_expect_eq(gnep_layout_owner(layout, GNEP_MULTIPLIERS, 1), 1);
  cr_expect_eq(gnep_layout_constraint(layout, 1), 0);
}

Test(api_inputs, a_clone_has_the_settings_and_a_life_of_its_own) {
  gnep_model *clone;
  MUST(model, gnep_model_add_file(model, "firms.csv", BYTES(COURNOT_TABLE)));
  MUST(model, compile(COURNOT_FROM_TABLE));
  MUST(model, gnep_model_set_param(model, "cap", 9));
  MUST(model, gnep_model_clone(model, &clone));
  MUST(model, gnep_model_set_param(model, "cap", 7));
  expect_solution(model, "q[north]", 5);
  gnep_model_free(model);
  model = clone;
  expect_solution(model, "q[north]", 6);
}

static gnep_error compile_reading(const char *file) {
  char text[256];
  int length =
      snprintf(text, sizeof text, "set S = read(\"%s\", \"firm\"); player p { var x; minimize x^2; }", file);
  return gnep_model_compile_string(model, gnep_scratch_path("inside/game.gnep"), text, length);
}

Test(api_inputs, confinement_keeps_a_model_to_one_folder_or_to_none) {
  gnep_scratch_write("outside.csv", COURNOT_TABLE);
  EXPECT_EXIT(gnep_run_shell("mkdir inside inside-too && cp outside.csv inside/own.csv && "
                             "cp outside.csv inside-too && ln -s ../outside.csv inside/link.csv"),
              0);
  MUST(model, compile_reading("../outside.csv"));
  MUST(model, gnep_model_confine(model, gnep_scratch_path("inside")));
  MUST(model, compile_reading("own.csv"));
  const char *beyond[] = {"../outside.csv", "link.csv", "../inside-too/outside.csv", "../absent.csv"};
  for (int f = 0; f < 4; f++)
    EXPECT_REFUSAL(model, compile_reading(beyond[f]), GNEP_ERROR_MODEL, "folder that this model may read");

  MUST(model, gnep_model_confine(model, NULL));
  EXPECT_REFUSAL(model, compile_reading("own.csv"), GNEP_ERROR_MODEL, "may not read files");
  MUST(model, gnep_model_add_file(model, "firms.csv", BYTES(COURNOT_TABLE)));
  MUST(model, compile(COURNOT_FROM_TABLE));

  EXPECT_REFUSAL(model, gnep_model_confine(model, gnep_scratch_path("absent")), GNEP_ERROR_USAGE,
                 "no folder");
  EXPECT_REFUSAL(model, compile_reading("own.csv"), GNEP_ERROR_MODEL, "may not read files");
}

Test(api_inputs, diagnostics_are_data_with_spans_in_characters) {
  cr_assert_eq(compile("param cost = 1;\nplayer p { var θ; minimize θ * cots; }\nlet a = b;"),
               GNEP_ERROR_MODEL);
  cr_assert_eq(gnep_model_diagnostic_count(model), 2);
  const gnep_diagnostic *fault = gnep_model_diagnostic(model, 0);
  if (gnep_diagnostic_position(fault, GNEP_LINE) != 2)
    fault = gnep_model_diagnostic(model, 1);
  const int span[] = {2, 32, 2, 36};
  for (gnep_position which = GNEP_LINE; which <= GNEP_END_COLUMN; which++)
    cr_expect_eq(gnep_diagnostic_position(fault, which), span[which]);
  cr_expect_eq(gnep_diagnostic_severity(fault), GNEP_SEVERITY_ERROR);
  cr_expect_str_eq(gnep_diagnostic_file(fault), "game.gnep");
  cr_expect_str_eq(gnep_diagnostic_message(fault), "'cots' is not declared");
  cr_expect_str_eq(gnep_diagnostic_hint(fault), "did you mean 'cost'?");
  EXPECT_CONTAINS(gnep_model_error(model), gnep_diagnostic_text(fault));

  MUST(model, compile("player p { var x; var idle; minimize x^2; }"));
  cr_assert_eq(gnep_model_diagnostic_count(model), 1);
  cr_expect_eq(gnep_diagnostic_severity(gnep_model_diagnostic(model, 0)), GNEP_SEVERITY_WARNING);
}

/* One result, in each format. */
#include "tests/cli/games.h"

Test(cli_results, json_has_the_documented_keys) {
  const gnep_run *run = GNEPC(FACCHINEI, "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_eq(json_integer_value(json_object_get(run->json, "format")), 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "equilibrium");
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "message"), "");
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "method"), "auto");
  cr_assert_str_eq(gnep_json_text(run->json, "certificate", "kind"), "proved");
  EXPECT_NEAR(gnep_json_number(run->json, "certificate", "max_gain"), 0, 1e-6);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 0.75, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "budget"), 0.5, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "slacks", "budget"), 0, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "objectives", "two"), 0.0625, 1e-7);
  cr_assert_eq(json_object_size(json_object_get(run->json, "multipliers")), 1,
               "a free variable has no bounds");
  cr_assert(gnep_json_number(run->json, "evaluations", "residual") >=
            gnep_json_number(run->json, NULL, "iterations"));
  cr_assert(gnep_json_number(run->json, "seconds", "compile") >= 0);
  const char *key;
  json_t *value;
  json_object_foreach(run->json, key, value) {
    char quoted[40];
    snprintf(quoted, sizeof quoted, "`%s`", key);
    EXPECT_CONTAINS(gnep_scratch_read("docs/results.md"), quoted);
  }
}

Test(cli_results, finite_bounds_have_multipliers_and_objectives_keep_their_sign) {
  const char *model =
      "player p { var x >= 0, <= 1; var y >= 2; maximize 3 * x - y^2; }\nparam big = inf; report big;";
  const gnep_run *run = GNEPC_WITH_INPUT(model, "-", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "x.lower"), 0, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "x.upper"), 3, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "y.lower"), 4, 1e-7);
  EXPECT_LACKS(run->out, "y.upper");
  EXPECT_NEAR(gnep_json_number(run->json, "objectives", "p"), -1, 1e-7);
  cr_assert(json_is_null(json_object_get(json_object_get(run->json, "reports"), "big")));
}

Test(cli_results, a_chain_named_as_a_variable_repeats_no_key) {
  const gnep_run *run =
      GNEPC_WITH_INPUT("player p { var x >= 0; minimize x^2; } shared x: 1 <= x <= 2;", "-", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "x.lower"), 2, 1e-7);
}

Test(cli_results, general_equilibria_have_a_price_for_each_player) {
  const gnep_run *run = GNEPC(FACCHINEI, "--equilibrium=general", "--format=json");
  double x = gnep_json_number(run->json, "variables", "x");
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "one.budget"), 2 * (1 - x), 1e-6);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "two.budget"), 2 * (x - 0.5), 1e-6);
  EXPECT_CONTAINS(GNEPC(FACCHINEI, "--equilibrium=general")->out, "\ntwo.budget ");
}

Test(cli_results, text_gives_the_verdict_then_players_constraints_and_reports) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep");
  const char *parts[] = {"equilibrium (proved)", "\nfirm[1] ", "q[2] ",    "slack",
                         "\ncapacity ",          "\nprice ",   "iteration"};
  const char *place = run->out;
  cr_assert_eq(strstr(place, parts[0]), place);
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    EXPECT_CONTAINS(place, parts[i]);
    place = strstr(place, parts[i]);
  }
  EXPECT_NEAR(number_after(run->out, "\nfirm[1] "), 10, 1e-6);
  EXPECT_NEAR(number_after(run->out, "q[2] "), 2, 1e-6);
  EXPECT_NEAR(number_after(run->out, "\nprice "), 6, 1e-6);
  EXPECT_LACKS(run->out, " \n");
}

/* The first player has too many variables for subdivision. */
Test(cli_results, a_search_is_not_called_a_proof) {
  const char *model = "tests/models/edge/many-wells.gnep";
  const gnep_run *run = GNEPC(model);
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "equilibrium (searched, not proved)");
  EXPECT_CONTAINS(run->out, "Of 2 players: 1 proved, 1 searched, 0 neither");
  run = GNEPC(model, "--certify=proof");
  EXPECT_EXIT(run, 1);
  cr_expect_eq(strstr(run->out, "unproved"), run->out);
  EXPECT_EXIT(GNEPC(model, "--certify=proof", "--starts=2"), 1);
  EXPECT_EXIT(GNEPC(model, "--certify=proof", "--sweep", "n=2:12:2"), 1);
  run = GNEPC(model, "--certify=proof", "--set", "n=2");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "subdividing");
}

Test(cli_results, a_failure_explains_itself) {
  const gnep_run *run = GNEPC("tests/models/edge/infeasible.gnep");
  EXPECT_EXIT(run, 1);
  cr_assert_eq(strstr(run->out, "infeasible"), run->out);
  const char *message =
      gnep_json_text(GNEPC("tests/models/edge/infeasible.gnep", "--format=json")->json, NULL, "message");
  EXPECT_CONTAINS(message, "room");
  EXPECT_CONTAINS(run->out, message);
}

Test(cli_results, a_large_result_is_summarised_and_can_be_seen_whole) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--set", "N=500");
  cr_assert_lt(count_lines(run->out), 25);
  EXPECT_NEAR(number_after(strstr(run->out, "\nq "), " 500 "), 4.0 / 500, 1e-8);
  EXPECT_CONTAINS(run->out, "--show=q ");
  EXPECT_CONTAINS(run->out, "\ncapacity ");
  EXPECT_NEAR(number_after(GNEPC("game.gnep", "--set", "N=500", "--show=q")->out, "\nq[500] "), 4.0 / 500,
              1e-8);
}

Test(cli_results, csv_has_a_row_for_each_fact) {
  write_cournot();
  const char *csv = GNEPC("game.gnep", "--format=csv")->out;
  cr_assert_eq(strstr(csv, "kind,name,value\nresult,status,equilibrium\n"), csv);
  EXPECT_NEAR(number_after(csv, "\nvariable,q[2],"), 2, 1e-7);
  EXPECT_NEAR(number_after(csv, "\nmultiplier,capacity,"), 3, 1e-7);
  EXPECT_NEAR(number_after(csv, "\nobjective,firm[1],"), 10, 1e-6);
  EXPECT_NEAR(number_after(csv, "\nreport,price,"), 6, 1e-7);
}

Test(cli_results, show_takes_families_and_elements_in_every_format) {
  gnep_scratch_write(
      "m.gnep",
      "player p[i in 1..2] { var x[i, k in 1..2] >= 0; minimize sum((x[i, k] - 5)^2 for k in 1..2);\n"
      "  subject to band[k in 1..2]: 1 <= x[i, k] <= 2; }\nlet all = x[1, 1]; report all;");
  const char *formats[] = {"text", "json", "csv"};
  for (int i = 0; i < 3; i++) {
    const gnep_run *run =
        GNEPC("m.gnep", "--show=x[1,2],p[2].band", "--show", "p[1]", "--format", formats[i]);
    EXPECT_EXIT(run, 0);
    EXPECT_CONTAINS(run->out, "x[1,2]");
    EXPECT_CONTAINS(run->out, "p[2].band[1].upper");
    EXPECT_CONTAINS(run->out, "p[1]");
    EXPECT_LACKS(run->out, "x[1,1]");
    EXPECT_LACKS(run->out, "p[1].band");
    EXPECT_LACKS(run->out, "all");
  }
  const json_t *json = GNEPC("m.gnep", "--show=x,all,x.lower", "--format=json")->json;
  cr_assert_eq(json_object_size(json_object_get(json, "variables")), 4);
  cr_assert_eq(json_object_size(json_object_get(json, "multipliers")), 4);
  EXPECT_NEAR(gnep_json_number(json, "reports", "all"), 2, 1e-7);
}

Test(cli_results, names_from_data_stay_text) {
  gnep_scratch_write("firms.csv", "firm,note\n<script>,=1+1\n\"a,b\",@x\nred\033[31m,\"say \"\"no\"\"\"\n");
  gnep_scratch_write(
      "m.gnep",
      "set F = read(\"firms.csv\", \"firm\"); param note[F] = read(\"firms.csv\", \"firm\", \"note\");\n"
      "player p[f in F] { var x[f]; minimize (x[f] - 1)^2; }\nreport note;");
  const gnep_run *run = GNEPC("m.gnep", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_LACKS(run->out, "<");
  cr_assert_str_eq(gnep_json_text(run->json, "reports", "note[<script>]"), "=1+1");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x[\"a,b\"]"), 1, 1e-7);
  run = GNEPC("m.gnep", "--format=csv");
  EXPECT_CONTAINS(run->out, "\nreport,note[<script>],'=1+1\n");
  EXPECT_CONTAINS(run->out, "\nreport,\"note[\"\"a,b\"\"]\",'@x\n");
  EXPECT_CONTAINS(run->out, ",\"say \"\"no\"\"\"\n");
  EXPECT_LACKS(GNEPC("m.gnep")->out, "\033");
}

Test(cli_results, columns_line_up_under_wide_characters) {
  const char *model = "player p[c in {\"東京\", \"Köln\", \"Oslo\"}] { var x[c]; minimize (x[c] - 1)^2; }";
  EXPECT_CONTAINS(GNEPC_WITH_INPUT(model, "-", "--show=x")->out,
                  "x[東京]       1\nx[Köln]       1\nx[Oslo]       1\n");
}

Test(cli_results, colour_is_for_terminals_that_want_it) {
  const char *on_terminal = "env -u NO_COLOR TERM=xterm %s script -qec 'gnepc " FACCHINEI "' /dev/null";
  EXPECT_CONTAINS(gnep_run_shell(on_terminal, "")->out, "\033[1;32mequilibrium");
  const gnep_run *run = gnep_run_shell(on_terminal, "NO_COLOR=1");
  EXPECT_CONTAINS(run->out, "equilibrium");
  EXPECT_LACKS(run->out, "\033[1");
  EXPECT_LACKS(GNEPC(FACCHINEI)->out, "\033");
}

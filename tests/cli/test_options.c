/* The command line: the forms that work, and the faults that are explained. */
#include "tests/cli/games.h"

#include "gnep.h"

Test(cli_options, values_follow_a_sign_or_a_space_before_or_after_the_model) {
  const gnep_run *run =
      GNEPC("--set", "d=34", "--format", "json", DUOPOLY, "--set=cost = 1", "--start", "-1");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[2]"), 11, 1e-6);
}

Test(cli_options, the_model_may_come_from_standard_input_or_begin_with_a_dash) {
  const char *model = "player p { var x; minimize (x - 3)^2; }";
  EXPECT_NEAR(gnep_json_number(GNEPC_WITH_INPUT(model, "-", "--format=json")->json, "variables", "x"), 3,
              1e-7);
  gnep_scratch_write("-my modèl.gnep", model);
  EXPECT_EXIT(GNEPC("--", "-my modèl.gnep"), 0);
  EXPECT_CONTAINS(GNEPC_WITH_INPUT("player p { var x; minimize y; }", "-")->err, "<stdin>:1:28: error:");
}

Test(cli_options, set_replaces_one_element_even_if_its_key_holds_a_sign) {
  gnep_scratch_write("m.gnep", "set S = {\"a=b\", \"c\"}; param t[S] = [1, 2];\n"
                               "player p[s in S] { var x[s]; minimize (x[s] - t[s])^2; }");
  const gnep_run *run = GNEPC("m.gnep", "--set", "t[a=b]=7", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x[a=b]"), 7, 1e-7);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x[c]"), 2, 1e-7);
}

Test(cli_options, mistyped_words_get_a_suggestion) {
  EXPECT_FAULT("did you mean '--method'?", DUOPOLY, "--methd=newton");
  EXPECT_FAULT("did you mean '--tol'?", DUOPOLY, "--tolerance=1e-3");
  EXPECT_FAULT("did you mean '--output'?", DUOPOLY, "-output=x");
  EXPECT_FAULT("did you mean 'json'?", DUOPOLY, "--format=jsno");
  EXPECT_FAULT("did you mean 'interior-point'?", DUOPOLY, "--method=interior-piont");
  EXPECT_FAULT("did you mean 'cost'?", DUOPOLY, "--set", "cots=1");
  EXPECT_FAULT("did you mean 'budget'?", FACCHINEI, "--show=x,budgte");
  EXPECT_FAULT("from 'q[1]' to 'q[2]'", DUOPOLY, "--show=q[3]");
  EXPECT_FAULT("'budget'", FACCHINEI, "--start", "budgte=1");
  EXPECT_FAULT("nonsense", DUOPOLY, "-o", "nonsense=1");
}

Test(cli_options, bad_values_are_named) {
  const char *const faulty[] = {
      "--tol=0",        "--tol=-1",          "--tol=1e-8x",       "--tol=nan",         "--gain-tol=1,5",
      "--max-iter=1.5", "--max-iter=-1",     "--max-iter=1e10",   "--time-limit=-1",   "--threads=many",
      "--seed=0x10",    "--start=inf",       "--start=x=",        "--set=cost",        "--set==1",
      "--show=q,,",     "--starts=0",        "--shard=0/2",       "--shard=3/2",       "--shard=1",
      "--sweep=d=1:2",  "--sweep=d=1:2:0.5", "--sweep=d=1:2:3:4", "--sweep=d=1:inf:3", "--certify=maybe"};
  for (size_t i = 0; i < sizeof faulty / sizeof *faulty; i++)
    EXPECT_FAULT(strchr(faulty[i], '=') + 1, DUOPOLY, faulty[i]);
  EXPECT_FAULT("--method needs a value", DUOPOLY, "--method");
  EXPECT_FAULT("--output needs a value", DUOPOLY, "--output", "--trace");
  EXPECT_FAULT("--trace takes no value", DUOPOLY, "--trace=no");
}

Test(cli_options, requests_that_make_no_sense_are_refused) {
  EXPECT_FAULT("no model", "--trace");
  EXPECT_FAULT("two models", DUOPOLY, FACCHINEI);
  EXPECT_FAULT("a --set of its own", DUOPOLY, "--set", "d=1", "cost=2");
  EXPECT_FAULT("absent.gnep", "absent.gnep");
  EXPECT_FAULT("--check cannot be combined with --emit", DUOPOLY, "--emit=c", "--check");
  EXPECT_FAULT("--starts cannot be combined with --sweep", DUOPOLY, "--starts=2", "--sweep=d=1:2:2");
  EXPECT_FAULT("--shard divides a study", DUOPOLY, "--shard=1/2");
  EXPECT_FAULT("standard input", "-", "--verify=-");
}

Test(cli_options, every_option_in_the_help_is_in_the_manual) {
  const gnep_run *run = GNEPC("--help");
  EXPECT_EXIT(run, 0);
  int options = 0;
  for (const char *place = run->out; (place = strstr(place + 1, "\n  --")); options++) {
    char name[40];
    snprintf(name, sizeof name, "`%.*s", (int)strspn(place + 3, "abcdefghijklmnopqrstuvwxyz-"), place + 3);
    EXPECT_CONTAINS(gnep_scratch_read("docs/command.md"), name);
  }
  cr_assert_geq(options, 25);
  cr_assert_str_eq(GNEPC("--version")->out, "gnepc " GNEP_VERSION "\n");
}

Test(cli_options, methods_are_listed_with_their_settings) {
  const char *text = GNEPC("--list-methods")->out;
  const json_t *methods = json_object_get(GNEPC("--list-methods", "--format=json")->json, "methods");
  cr_assert_eq((int)json_array_size(methods), gnep_method_count());
  cr_assert_eq(count_lines(GNEPC("--list-methods", "--format=csv")->out), gnep_method_count() + 1);
  for (int i = 0; i < gnep_method_count(); i++) {
    cr_assert_str_eq(gnep_json_text(json_array_get(methods, i), NULL, "name"),
                     gnep_method_about(i, GNEP_ABOUT_NAME));
    EXPECT_CONTAINS(text, gnep_method_about(i, GNEP_ABOUT_ACCEPTS));
    for (int setting = 0; setting < gnep_method_setting_count(i); setting++)
      EXPECT_CONTAINS(text, gnep_method_setting_about(i, setting, GNEP_ABOUT_SUMMARY));
  }
}

Test(cli_options, stopping_options_reach_the_solver) {
  const gnep_run *run = GNEPC(MARKET, "--max-iter=1", "--format=json");
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "limit");
  cr_assert_str_eq(gnep_json_text(GNEPC(MARKET, "--time-limit=0", "--format=json")->json, NULL, "status"),
                   "limit");
  run = GNEPC(MARKET, "--certify=off", "--tol=1e-11", "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "stationary");
  EXPECT_NEAR(gnep_json_number(run->json, NULL, "residual"), 0, 1e-11);
}

Test(cli_options, the_trace_goes_to_standard_error) {
  const gnep_run *run = GNEPC(MARKET, "--trace", "--format=json");
  EXPECT_CONTAINS(run->err, "residual");
  cr_assert(count_lines(run->err) > gnep_json_number(run->json, NULL, "iterations"));
  cr_assert_str_empty(GNEPC(MARKET)->err);
}

Test(cli_options, check_describes_the_model) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--check", "--set", "N=7");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "7 players: firm (7)");
  EXPECT_CONTAINS(run->out, "1 constraint: capacity");
  EXPECT_CONTAINS(run->out, "cap = 4");
  EXPECT_CONTAINS(GNEPC("game.gnep", "--check", "--format=csv")->out, "\nvariable,q,2\n");
  run = GNEPC("game.gnep", "--check", "--format=json");
  cr_assert(json_is_true(json_object_get(run->json, "ok")));
  EXPECT_NEAR(gnep_json_number(run->json, NULL, "variables"), 2, 0);
}

Test(cli_options, check_gives_editors_spans_on_failure_and_on_success) {
  gnep_scratch_write("m.gnep", "param cost = 1;\nplayer p { var x; minimize x^2 - cots * x; }\n");
  const gnep_run *run = GNEPC("m.gnep", "--check", "--format=json");
  EXPECT_EXIT(run, 2);
  cr_assert(json_is_false(json_object_get(run->json, "ok")));
  const json_t *first = json_array_get(json_object_get(run->json, "diagnostics"), 0);
  cr_assert_str_eq(gnep_json_text(first, NULL, "severity"), "error");
  cr_assert_str_eq(gnep_json_text(first, NULL, "file"), "m.gnep");
  EXPECT_CONTAINS(gnep_json_text(first, NULL, "hint"), "'cost'");
  cr_assert(gnep_json_number(first, NULL, "line") == 2 && gnep_json_number(first, NULL, "end_line") == 2);
  cr_assert(gnep_json_number(first, NULL, "column") == 34 &&
            gnep_json_number(first, NULL, "end_column") == 38);

  run = GNEPC_WITH_INPUT("player p { var x; var y; minimize x^2; }", "-", "--check", "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_str_eq(
      gnep_json_text(json_array_get(json_object_get(run->json, "diagnostics"), 0), NULL, "severity"),
      "warning");
  cr_assert_not_null(GNEPC("not-utf8-\xFF.gnep", "--check", "--format=json")->json);
}

Test(cli_options, emit_prints_each_form) {
  EXPECT_CONTAINS(GNEPC(FACCHINEI, "--emit=c")->out, "double");
  EXPECT_CONTAINS(GNEPC(FACCHINEI, "--emit=ast")->out, "budget");
  EXPECT_CONTAINS(GNEPC(FACCHINEI, "--emit=kkt")->out, "budget");
}

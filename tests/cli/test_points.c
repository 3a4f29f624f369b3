/* Points given to the command: --start, --start-from and --verify. */
#include "tests/cli/games.h"

static const gnep_run *verify(const char *model, const char *variables, const char *format) {
  char point[200];
  snprintf(point, sizeof point, "{\"variables\": {%s}}", variables);
  return GNEPC_WITH_INPUT(point, model, "--verify=-", "--format", format);
}

Test(cli_points, starts_apply_in_order_after_the_file) {
  const gnep_run *run = GNEPC(DUOPOLY, "--start=3", "--start", "q[2]=4", "--max-iter=0",
                              "--method=projected-newton", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[1]"), 3, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[2]"), 4, 0);
  run = GNEPC_WITH_INPUT("{\"variables\": {\"x\": 1, \"y\": 2}, \"multipliers\": {\"budget\": 5}}", FACCHINEI,
                         "--start", "y=-7", "--start-from=-", "--max-iter=0", "--method=projected-newton",
                         "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 1, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "y"), -7, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "multipliers", "budget"), 5, 0);
}

Test(cli_points, a_result_is_a_start_that_needs_no_iteration_however_it_was_saved) {
  EXPECT_EXIT(GNEPC(MARKET, "--set", "N=20", "--output=saved.json"), 0);
  const char *filters[] = {"cat", "sed '1s/^/\\xEF\\xBB\\xBF/; s/$/\\r/'", "iconv -f UTF-8 -t UTF-16"};
  for (int i = 0; i < 3; i++) {
    const gnep_run *run = gnep_run_shell(
        "%s saved.json >point && gnepc " MARKET " --set N=20 --start-from=point --format=json", filters[i]);
    EXPECT_EXIT(run, 0);
    cr_assert_str_empty(run->err);
    EXPECT_NEAR(gnep_json_number(run->json, NULL, "iterations"), 0, 0);
  }
}

Test(cli_points, multipliers_of_another_kind_of_equilibrium_are_skipped_with_a_warning) {
  EXPECT_EXIT(GNEPC(FACCHINEI, "--equilibrium=general", "--output=saved.json"), 0);
  const gnep_run *run = GNEPC(FACCHINEI, "--start-from=saved.json", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->err, "warning: this game has no multiplier 'one.budget' (2 skipped");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 0.75, 1e-7);
}

Test(cli_points, a_faulty_file_is_refused_with_the_place) {
  const char *const cases[][2] = {
      {"", "p.json:1:1: error:"},
      {"{\"variables\": {\n\"q[1]\": 1,\n}}", "p.json:3:1: error:"},
      {"[1, 2]", "p.json:1:1: error: expected \"variables\""},
      {"{\"q[1]\": 1}", "expected \"variables\""},
      {"{\"variables\": [1, 2]}", "p.json:1:2: error: expected \"variables\""},
      {"{\"variables\": {\n  \"q[3]\": 1}}",
       "p.json:2:3: error: the model has no variable 'q[3]'; the elements run"},
      {"{\"variables\": {\"q[1]\": null}}", "p.json:1:16: error: the value of 'q[1]' is not a number"},
      {"{\"variables\": {\"q[1]\": \"1\"}}", "is not a number"},
      {"{\"variables\": {\"q[1]\": 1e999}}", "overflow"},
      {"{\"variables\": {\"q[1]\": 1, \"q[1]\": 2}}", "duplicate"},
      {"{\"variables\": {}, \"multipliers\": 3}", "expected \"multipliers\""},
      {"{\"variables\": {}}\n{\"variables\": {}}", "p.json:2:1: error:"},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    gnep_scratch_write("p.json", cases[i][0]);
    EXPECT_FAULT(cases[i][1], DUOPOLY, "--start-from=p.json");
  }
  EXPECT_FAULT("cannot read 'absent.json'", DUOPOLY, "--start-from=absent.json");
  EXPECT_FAULT("cannot read 'models'", DUOPOLY, "--verify=models");
}

Test(cli_points, verify_needs_every_variable) {
  const gnep_run *run = verify(FACCHINEI, "\"x\": 1", "text");
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, "'y' is missing");
}

Test(cli_points, verify_says_whether_an_equilibrium_is_variational) {
  const gnep_run *run = verify(FACCHINEI, "\"x\": 0.75, \"y\": 0.25", "json");
  EXPECT_EXIT(run, 0);
  cr_assert(json_is_true(json_object_get(run->json, "variational")));
  run = verify(FACCHINEI, "\"x\": 1, \"y\": 0", "json");
  EXPECT_EXIT(run, 0);
  cr_assert(json_is_false(json_object_get(run->json, "variational")));
  EXPECT_NEAR(gnep_json_number(run->json, "gaps", "nikaido_isoda"), 0, 1e-7);
  EXPECT_CONTAINS(verify(FACCHINEI, "\"x\": 1, \"y\": 0", "text")->out, "not variational");
}

/* Player one minimises -x^2 on [-1, 2], so at -1 gains 3 by moving to 2. */
Test(cli_points, a_refutation_names_the_player_the_deviation_and_the_gain) {
  const char *model = "tests/models/edge/false-minimum.gnep", *point = "\"x\": -1, \"y\": -1";
  const gnep_run *run = verify(model, point, "json");
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "local-equilibrium");
  cr_assert_str_eq(gnep_json_text(run->json, "certificate", "player"), "one");
  EXPECT_NEAR(gnep_json_number(run->json, "certificate", "gain"), 3, 1e-6);
  EXPECT_NEAR(gnep_json_number(json_object_get(run->json, "certificate"), "deviation", "x"), 2, 1e-6);
  run = verify(model, point, "text");
  EXPECT_NEAR(number_after(run->out, "Player one gains "), 3, 1e-6);
  EXPECT_NEAR(number_after(run->out, "x from -1 to "), 2, 1e-6);
  run = verify(model, point, "csv");
  EXPECT_NEAR(number_after(run->out, "\ngain,one,"), 3, 1e-6);
  EXPECT_NEAR(number_after(run->out, "\ndeviation,x,"), 2, 1e-6);
}

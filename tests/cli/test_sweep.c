/* --sweep and --scenarios, on threads and in shards. */
#include "tests/cli/games.h"

static double in_line(const gnep_run *run, int line, const char *section, const char *key) {
  return gnep_json_number(json_array_get(run->lines, line), section, key);
}

static const char *text_in_line(const gnep_run *run, int line, const char *key) {
  return gnep_json_text(json_array_get(run->lines, line), NULL, key);
}

Test(cli_sweep, each_value_gives_a_line_with_the_closed_form) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--sweep", "cap=0.5:9.5:10", "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_eq(json_array_size(run->lines), 10);
  for (int i = 0; i < 10; i++) {
    double cap = 0.5 + i;
    EXPECT_NEAR(in_line(run, i, NULL, "case"), i + 1, 0);
    EXPECT_NEAR(in_line(run, i, "params", "cap"), cap, 0);
    EXPECT_NEAR(in_line(run, i, "variables", "q[1]"), fmin(3, cap / 2), 1e-6);
    EXPECT_NEAR(in_line(run, i, "multipliers", "capacity"), fmax(0, 9 - 1.5 * cap), 1e-6);
  }
}

/* Facchinei and Kanzow (2010), A.16a to A.16d. */
Test(cli_sweep, the_capacities_of_a_published_oligopoly) {
  const gnep_run *run = GNEPC("models/library/fk-a16.gnep", "--sweep=cap=75:200:6", "--format=json");
  const double first[] = {10.40385, 14.05009, 23.58869, 35.78533},
               last[] = {18.77133, 24.13291, 32.41822, 38.69685};
  const int lines[] = {0, 1, 3, 5};
  for (int i = 0; i < 4; i++) {
    EXPECT_NEAR(in_line(run, lines[i], "variables", "q[1]"), first[i], 1e-4);
    EXPECT_NEAR(in_line(run, lines[i], "variables", "q[5]"), last[i], 1e-4);
  }
}

Test(cli_sweep, decimal_steps_are_exact_and_two_sweeps_make_a_grid) {
  const gnep_run *run =
      gnep_run_shell("gnepc " DUOPOLY " --sweep cost=0.4:-0.2:7 --format=csv | cut -d, -f2 | xargs");
  cr_assert_str_eq(run->out, "cost 0.4 0.3 0.2 0.1 0 -0.1 -0.2\n");
  run = gnep_run_shell("gnepc " DUOPOLY
                       " --sweep d=10:20:2 --sweep cost=1:3:3 --format=csv | cut -d, -f2,3 | xargs");
  cr_assert_str_eq(run->out, "d,cost 10,1 10,2 10,3 20,1 20,2 20,3\n");
}

Test(cli_sweep, a_case_starts_from_an_earlier_solution) {
  const gnep_run *run = GNEPC("models/library/fk-a16.gnep", "--sweep=cap=75:75:4", "--format=json");
  cr_assert(in_line(run, 0, NULL, "iterations") > 0);
  for (int i = 1; i < 4; i++)
    EXPECT_NEAR(in_line(run, i, NULL, "iterations"), 0, 0);
}

Test(cli_sweep, csv_has_columns_for_every_shape_of_the_game) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--sweep=N=1:3:3", "--format=csv", "--output=out.csv");
  EXPECT_EXIT(run, 0);
  cr_assert_str_empty(run->err);
  EXPECT_CONTAINS(gnep_scratch_read("out.csv"),
                  "case,N,status,certificate,iterations,residual,q[1],q[2],q[3],price,multiplier:capacity,"
                  "objective:firm[1],objective:firm[2],objective:firm[3],message\n");
  run = gnep_run_shell(
      "LC_ALL=C awk -F, 'NR > 1 { print NF, $9 == \"\" ? \"none\" : sprintf(\"%%.3f\", $9) }' out.csv");
  cr_assert_str_eq(run->out, "15 none\n15 none\n15 1.333\n");
}

Test(cli_sweep, a_start_from_a_file_serves_games_of_other_sizes) {
  write_cournot();
  EXPECT_EXIT(GNEPC("game.gnep", "--output=two.json"), 0);
  const gnep_run *run = GNEPC("game.gnep", "--start-from=two.json", "--sweep=N=4:5:2", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(in_line(run, 1, "variables", "q[5]"), 0.8, 1e-7);
}

Test(cli_sweep, headings_never_repeat) {
  const char *model =
      "param case = 1; player status { var status; minimize (status - case)^2; } report case;";
  const gnep_run *run = GNEPC_WITH_INPUT(model, "-", "--sweep=case=1:2:2", "--format=csv");
  EXPECT_CONTAINS(
      run->out,
      "case,param:case,status,certificate,iterations,residual,variable:status,objective:status,message\n");
  cr_assert_str_empty(run->err);
}

Test(cli_sweep, a_failed_case_is_a_row_and_the_rest_go_on) {
  gnep_scratch_write("m.gnep",
                     "param top = 1;\nplayer p { var x >= 0, <= top; minimize -x; }\nshared floor: x >= 2;");
  const gnep_run *run = GNEPC("m.gnep", "--sweep=top=-1:5:4", "--format=json");
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(text_in_line(run, 0, "status"), "error");
  EXPECT_CONTAINS(text_in_line(run, 0, "message"), "m.gnep:2:");
  cr_assert_str_eq(text_in_line(run, 1, "status"), "infeasible");
  EXPECT_NEAR(in_line(run, 2, "variables", "x"), 3, 1e-7);
  EXPECT_NEAR(in_line(run, 3, "variables", "x"), 5, 1e-7);
  run = GNEPC("m.gnep", "--sweep=top=-1:5:4", "--format=csv");
  cr_assert_eq(count_lines(run->out), 5);
  EXPECT_CONTAINS(run->out, "\n1,-1,error,none,,,,");
  EXPECT_CONTAINS(GNEPC("m.gnep", "--sweep=top=-1:5:4")->out,
                  "4 cases: 2 equilibrium, 1 infeasible, 1 error.");
}

Test(cli_sweep, text_has_columns_even_if_both_ends_are_faulty) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--sweep=N=1.5:2.5:3", "--show=price");
  EXPECT_EXIT(run, 1);
  EXPECT_NEAR(number_after(run->out, "2  equilibrium "), 6, 1e-6);
}

Test(cli_sweep, faults_are_reported_once_before_any_case) {
  EXPECT_FAULT("did you mean 'cost'?", DUOPOLY, "--sweep=cots=1:2:2");
  EXPECT_FAULT("already varied", DUOPOLY, "--sweep=d=1:2:2", "--sweep=d=3:4:2");
  EXPECT_FAULT("more than", DUOPOLY, "--sweep=d=1:2:1e6", "--sweep=cost=3:4:1e6");
  EXPECT_FAULT("nonsense", DUOPOLY, "--sweep=d=1:2:2", "-o", "nonsense=1");
  EXPECT_FAULT("nobody", DUOPOLY, "--sweep=d=1:2:2", "--start", "nobody=1");
}

Test(cli_sweep, scenarios_come_from_a_spreadsheet) {
  write_cournot();
  gnep_scratch_write("s.csv", "\xEF\xBB\xBFScenario;CAP;c[2]\r\n=1+1;2,5;1\r\n\r\n<script>;100;4\r\n");
  const gnep_run *run = GNEPC("game.gnep", "--scenarios=s.csv", "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_eq(json_array_size(run->lines), 2);
  cr_assert_str_eq(text_in_line(run, 1, "scenario"), "<script>");
  EXPECT_NEAR(in_line(run, 0, "variables", "q[2]"), 1.25, 1e-6);
  EXPECT_NEAR(in_line(run, 1, "variables", "q[1]"), (10 - 2 * 1 + 4) / 3.0, 1e-6);
  EXPECT_NEAR(in_line(run, 1, "variables", "q[2]"), (10 - 2 * 4 + 1) / 3.0, 1e-6);
  EXPECT_CONTAINS(GNEPC("game.gnep", "--scenarios=s.csv", "--format=csv")->out,
                  "\n1,'=1+1,2.5,1,equilibrium,");
  EXPECT_CONTAINS(GNEPC("game.gnep", "--scenarios=s.csv", "--sweep=a=10:11:2", "--format=csv")->out,
                  "\n3,<script>,100,4,10,");
}

Test(cli_sweep, a_scenario_may_set_a_string) {
  gnep_scratch_write(
      "m.gnep",
      "param mode = \"low\"; player p { var x; minimize (x - (if mode == \"high\" then 9 else 1))^2; }");
  const gnep_run *run = GNEPC_WITH_INPUT("mode\nhigh\nlow\n", "m.gnep", "--scenarios=-", "--format=json");
  EXPECT_NEAR(in_line(run, 0, "variables", "x"), 9, 1e-7);
  EXPECT_NEAR(in_line(run, 1, "variables", "x"), 1, 1e-7);
}

Test(cli_sweep, faulty_scenarios_are_refused_with_the_place) {
  const char *const cases[][2] = {
      {"cots\n1\n", "did you mean 'cost'?"},       {"d,cost\n1,2\n3,NA\n", "s.csv:3:2: error:"},
      {"d,D\n1,2\n", "two columns set 'd'"},       {"d\n", "no scenarios"},
      {"scenario\na\n", "no column sets a param"}, {"", "empty"}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    gnep_scratch_write("s.csv", cases[i][0]);
    EXPECT_FAULT(cases[i][1], DUOPOLY, "--scenarios=s.csv");
  }
}

/* Where a solve ends on this game's continuum depends on where it starts, so any difference in starts would
 * show. */
#define TOUCHY "gnepc models/library/fk-a16.gnep --equilibrium=general --sweep cap=60:220:37 --format=csv"

Test(cli_sweep, threads_give_the_very_same_answers) {
  const gnep_run *alone = gnep_run_shell(TOUCHY " --threads=1");
  EXPECT_EXIT(alone, 0);
  cr_assert_eq(count_lines(alone->out), 38);
  for (int threads = 2; threads < 12; threads += 3)
    cr_assert_str_eq(gnep_run_shell(TOUCHY " --threads=%d", threads)->out, alone->out);
}

Test(cli_sweep, shards_under_gnu_parallel_give_the_very_same_answers) {
  const gnep_run *whole = gnep_run_shell(TOUCHY " --threads=1");
  const gnep_run *parts =
      gnep_run_shell("HOME=$PWD parallel " TOUCHY " --shard={}/5 --output=part{}.csv ::: 1 2 3 4 5 && "
                     "awk 'NR == 1 || FNR > 1' part?.csv");
  EXPECT_EXIT(parts, 0);
  cr_assert_eq(count_lines(parts->out), 38);
  cr_assert_str_eq(parts->out, whole->out);
}

Test(cli_sweep, a_shard_with_no_cases_is_empty_and_succeeds) {
  const gnep_run *run = GNEPC(DUOPOLY, "--sweep=d=10:20:2", "--shard=1/9", "--format=json");
  EXPECT_EXIT(run, 0);
  cr_assert_str_empty(run->out);
}

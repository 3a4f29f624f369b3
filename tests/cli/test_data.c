/* Data that is supplied later, given by key, or read from a table with a subscript across its top. */
#include "tests/cli/games.h"

/* Each firm chooses q = cost + bonus. */
static void write_open_model(void) {
  gnep_scratch_write("open.gnep",
                     "set Firms; param cost[Firms]; param bonus[Firms] default 0;\n"
                     "player p[i in Firms] { var q[i]; minimize (q[i] - cost[i] - bonus[i])^2; }\n");
}

static const gnep_run *run_data(const char *data) {
  char model[1000];
  snprintf(model, sizeof model, "%s player p { var x; minimize x^2; } report d;", data);
  return GNEPC_WITH_INPUT(model, "-", "--format=json");
}

static void expect_data_fault(const char *data, const char *words) {
  const gnep_run *run = run_data(data);
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, words);
}

Test(cli_data, sets_and_params_come_from_the_command_line) {
  write_open_model();
  const gnep_run *run =
      GNEPC("open.gnep", "--set", "Firms=[north, \"New York\", 7]", "--set", "cost=[2, 3, 4]", "--set",
            "bonus={7: 0.5}", "--set", "cost[north]=1", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[north]"), 1, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[New York]"), 3, 1e-9);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[7]"), 4.5, 1e-9);
  run =
      GNEPC("open.gnep", "--set", "Firms=3..4", "--set", "cost=2", "--sensitivity=cost[4]", "--format=json");
  const json_t *slopes = json_object_get(json_object_get(run->json, "sensitivity"), "cost[4]");
  EXPECT_NEAR(gnep_json_number(slopes, "variables", "q[3]"), 0, 1e-9);
  EXPECT_NEAR(gnep_json_number(slopes, "variables", "q[4]"), 1, 1e-9);
}

Test(cli_data, what_is_not_supplied_is_named) {
  write_open_model();
  EXPECT_FAULT("open.gnep:1:5: error: set 'Firms' has not been given", "open.gnep");
  EXPECT_FAULT("param 'cost' has not been given", "open.gnep", "--set", "Firms=1..2");
  EXPECT_FAULT("param 'cost[2]' has not been given", "open.gnep", "--set", "Firms=1..2", "--set",
               "cost[1]=1");
  EXPECT_FAULT("param 'cost' has not been given", "open.gnep", "--set", "Firms=1..2", "--sweep", "bonus=1,2");
}

Test(cli_data, faulty_data_on_the_command_line_is_refused) {
  const char *const faults[][3] = {{"Firms=[a, a]", "cost=1", "repeated key: Firms[a]"},
                                   {"Firms=[1.5]", "cost=1", "an integer or a string"},
                                   {"Firms=3", "cost=1", "'Firms' is a set"},
                                   {"Firms=[(1, 2)]", "cost=1", "have 1 part, but those given have 2"},
                                   {"Firms=1..2", "cost=[1, 2, 3]", "takes 2 values, but 3"},
                                   {"Firms=1..2", "cost=[1, 2", "lacks a ',' or a ']'"},
                                   {"Firms=1..2", "cost=[1,, 2]", "lacks a value, at character 4"},
                                   {"Firms=1..2", "cost={1: 1, 1: 2}", "repeated key: cost[1]"},
                                   {"Firms=1..2", "cost={1: 1, 3: 2}", "no element 'cost[3]'"}};
  write_open_model();
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
    EXPECT_FAULT(faults[i][2], "open.gnep", "--set", faults[i][0], "--set", faults[i][1]);
}

Test(cli_data, a_matrix_keeps_its_shape_and_a_word_in_brackets_stays_a_word) {
  gnep_scratch_write(
      "m.gnep", "param A[1..2, 1..3]; param tag = \"\"; player p { var x; minimize x^2; } report A, tag;");
  const gnep_run *run =
      GNEPC("m.gnep", "--set", "A=[[1, 2, 3], [4, 5, 6]]", "--set", "tag=[draft]", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "A[2,1]"), 4, 0);
  cr_assert_str_eq(gnep_json_text(run->json, "reports", "tag"), "[draft]");
  EXPECT_FAULT("do not match its subscripts", "m.gnep", "--set", "A=[[1, 2], [3, 4], [5, 6]]");
}

Test(cli_data, a_set_of_tuples_has_the_parts_that_the_model_uses) {
  gnep_scratch_write("m.gnep", "set Arcs; param len[Arcs]; let total(E) = sum(len[i, j] for (i, j) in E);\n"
                               "player p { var x; minimize (x - total(Arcs))^2; }");
  const gnep_run *run = GNEPC("m.gnep", "--set", "Arcs=[(a, b), (b, 3)]", "--set",
                              "len={(b, 3): 2, a: {b: 5}}", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 7, 1e-9);
}

Test(cli_data, sweeps_and_scenarios_supply_data) {
  write_open_model();
  const gnep_run *run = gnep_run_shell(
      "gnepc open.gnep --set Firms=1..1 --sweep cost=0.5,1,-2 --format=csv | cut -d, -f2,7 | xargs");
  cr_assert_str_eq(run->out, "cost,q[1] 0.5,0.5 1,1 -2,-2\n");
  run = GNEPC("open.gnep", "--set", "Firms=1..2", "--sweep", "cost=[1,2],[3,4]", "--format=json");
  EXPECT_NEAR(gnep_json_number(json_array_get(run->lines, 1), "variables", "q[2]"), 4, 1e-9);
  gnep_scratch_write("cases.csv", "scenario,Firms,Cost\nsmall,1..2,5\nnamed,\"[a, b]\",6\n");
  run = GNEPC("open.gnep", "--scenarios=cases.csv", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(json_array_get(run->lines, 0), "variables", "q[2]"), 5, 1e-9);
  EXPECT_NEAR(gnep_json_number(json_array_get(run->lines, 1), "variables", "q[b]"), 6, 1e-9);
  EXPECT_FAULT("or a list", "open.gnep", "--sweep", "cost=1,,2");
}

Test(cli_data, values_are_given_by_key) {
  const gnep_run *run =
      run_data("param d[{\"north\", \"south\", 3}] = {3: 1 + 1, \"north\": 5,} default -1;");
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "d[north]"), 5, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "d[south]"), -1, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "d[3]"), 2, 0);
  run = run_data("param d[i in 1..3, j in 1..2] = {(3, 2): 9, 1: [4, 5], 2: {2: 7}} default 10 * i + j;");
  const double expected[] = {4, 5, 21, 7, 31, 9};
  for (int k = 0; k < 6; k++) {
    char name[32];
    snprintf(name, sizeof name, "d[%d,%d]", k / 2 + 1, k % 2 + 1);
    EXPECT_NEAR(gnep_json_number(run->json, "reports", name), expected[k], 0);
  }
  expect_data_fault("param d[1..2] = {1: 1};", "there is no value for d[2]");
  expect_data_fault("param d[1..2] = {1: 1, 1: 2};", "repeated key: d[1]");
  expect_data_fault("param d[1..2] = {3: 1} default 0;", "d[3] is outside the index set");
  expect_data_fault("param d[1..2] = {(1, 2): 1};", "has 1 subscript, but this key makes 2");
  expect_data_fault("param d[i in 1..2] = {i: 1};", "may not depend on its index");
  expect_data_fault("param d = {1: 1};", "the whole value of an indexed param");
}

#define WIDE_SETS "set P = read(\"wide.csv\", \"plant\"); set C = read_across(\"wide.csv\", \"plant\");"
#define WIDE_PARAM "param d[P, C] = read_across(\"wide.csv\", \"plant\")"

Test(cli_data, a_table_has_a_subscript_across_its_top) {
  gnep_scratch_write("wide.csv", "Miles\n\nplant;New York;2030\nSeattle;2,5;\nSanDiego;1,25;3\n");
  const gnep_run *run =
      run_data(WIDE_SETS WIDE_PARAM " default 9; param e = d[\"SanDiego\", 2030]; report e;");
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "d[Seattle,New York]"), 2.5, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "d[Seattle,2030]"), 9, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "e"), 3, 0);
  expect_data_fault(WIDE_SETS WIDE_PARAM ";", "has no value for d[Seattle,2030]");
  expect_data_fault(WIDE_SETS "param d[C, P] = read_across(\"wide.csv\", \"plant\");",
                    "across the top is the last");
  gnep_scratch_write("wide.csv", "plant,a,a\nx,1,2\n");
  expect_data_fault(WIDE_SETS WIDE_PARAM ";", "repeated key: d[x,a]");
  gnep_scratch_write("wide.csv", "plant,a,b,Total\nx,1,2,3\n");
  expect_data_fault(WIDE_SETS WIDE_PARAM ";", "adds up the others");
}

/* Input that could be misread in silence or refused without need, and output files that cannot be replaced.
 */
#include "tests/cli/games.h"

static void write_reader(void) {
  gnep_scratch_write("m.gnep",
                     "set S = read(\"t.csv\", \"name\"); param a[S] = read(\"t.csv\", \"name\", \"a\");\n"
                     "player p[i in S] { var x[i]; minimize (x[i] - a[i])^2; }");
}

Test(cli_edges, a_mistyped_number_is_not_taken_for_a_word) {
  gnep_scratch_write("m.gnep", "param c = 1; param mode = \"a\"; report mode;\n"
                               "player p { var x; minimize (x - (if c == 1 then 1 else 2))^2; }");
  EXPECT_FAULT("did you mean 1.0?", "m.gnep", "--set", "c=1,0");
  const char *mistyped[] = {"c=1/2", "c=50%", "c=1 000", "c=1e400", "c=-.5.", "c=nan"};
  for (size_t i = 0; i < sizeof mistyped / sizeof *mistyped; i++)
    EXPECT_FAULT("is not a number", "m.gnep", "--set", mistyped[i]);
  EXPECT_CONTAINS(GNEPC("m.gnep", "--sweep", "c=1,1/2")->out, "is not a number");
  EXPECT_CONTAINS(GNEPC("m.gnep", "--set", "c=true")->err, "warning: 'c' is a number in the model");
  const gnep_run *run = GNEPC("m.gnep", "--set", "c=\"1,0\"", "--set", "mode=1/2", "--format=json");
  cr_assert_str_empty(run->err);
  cr_assert_str_eq(gnep_json_text(run->json, "reports", "mode"), "1/2");
}

Test(cli_edges, a_legacy_encoding_is_warned_of_and_can_be_named) {
  const char *cases[][2] = {{"SHIFT_JIS", "東京"}, {"SHIFT_JIS", "ガス"}, {"EUC-KR", "서울"},
                            {"EUC-KR", "가"},      {"GBK", "北京"},       {"CP1251", "Москва"},
                            {"BIG5", "台北市"}};
  write_reader();
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    EXPECT_EXIT(
        gnep_run_shell("printf 'name,a\\n%s,3\\n' | iconv -f UTF-8 -t %s >t.csv", cases[i][1], cases[i][0]),
        0);
    EXPECT_CONTAINS(GNEPC("m.gnep")->err, "--encoding");
    const gnep_run *run = GNEPC("m.gnep", "--encoding", cases[i][0], "--format=json");
    char name[40];
    snprintf(name, sizeof name, "x[%s]", cases[i][1]);
    EXPECT_NEAR(gnep_json_number(run->json, "variables", name), 3, 1e-9);
    cr_assert_str_empty(run->err);
  }
  EXPECT_EXIT(
      gnep_run_shell("printf 'name,a\\nConceição,1\\n“Île” ±5°C,2\\n' | iconv -f UTF-8 -t CP1252 >t.csv"), 0);
  cr_assert_str_empty(GNEPC("m.gnep")->err);
  EXPECT_FAULT("t.csv:2:1: error: this line is not ASCII text", "m.gnep", "--encoding=ASCII");
  EXPECT_FAULT("no encoding 'klingon'", "m.gnep", "--encoding=klingon");
}

Test(cli_edges, keys_that_differ_in_case_alone_get_a_warning) {
  write_reader();
  gnep_scratch_write("t.csv", "name,a\nÅlder,1\nBirch,2\nålder,3\n");
  const gnep_run *run = GNEPC("m.gnep");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->err, "warning: 'Ålder' and 'ålder' in 't.csv' differ in case alone");
}

Test(cli_edges, a_firm_named_total_is_read_if_some_column_does_not_add_up) {
  write_reader();
  gnep_scratch_write("t.csv", "name,a,b\nBP,1,5\nShell,2,9\nTotal,3,4\n");
  const gnep_run *run = GNEPC("m.gnep", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x[Total]"), 3, 1e-9);
  EXPECT_CONTAINS(run->err, "warning: 'Total' is read as a key");
  gnep_scratch_write("t.csv", "name,a,b,c\nBP,1,5,1\nShell,2,9,1\nTotal,3,7,\n");
  EXPECT_FAULT("adds up the others", "m.gnep");
}

Test(cli_edges, scenarios_may_have_remarks_and_capitals) {
  gnep_scratch_write(
      "m.gnep",
      "param θ = 1; param c[{\"north\"}] = 1; player p { var x; minimize (x - θ * c[\"north\"])^2; }");
  gnep_scratch_write("s.csv", "SCENARIO,Θ,C[NORTH],Remarks,checked by\nbase,2,3,,Ann\nhigh,4,5,12,Bo\n");
  const gnep_run *run = GNEPC("m.gnep", "--scenarios=s.csv", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(json_array_get(run->lines, 1), "variables", "x"), 20, 1e-9);
  EXPECT_CONTAINS(run->err, "the column 'checked by' is taken for remarks");
  EXPECT_LACKS(run->err, "'Remarks'");
  gnep_scratch_write("s.csv", "θ,weight\n1,2\n");
  EXPECT_FAULT("'weight' is not a param", "m.gnep", "--scenarios=s.csv");
}

Test(cli_edges, a_vast_sweep_prints_from_its_first_case) {
  write_cournot();
  const gnep_run *run =
      gnep_run_shell("gnepc game.gnep --sweep=N=1:2:2000000001 --format=csv | head -3 || true");
  cr_assert_eq(count_lines(run->out), 3);
  EXPECT_CONTAINS(run->out, ",q[1],q[2],");
  EXPECT_CONTAINS(run->out, "\n1,1,equilibrium,");
}

/* As onto a file that is mounted into a container. */
Test(cli_edges, an_output_that_cannot_be_renamed_onto_is_written_in_place) {
  gnep_scratch_write(
      "busy.c", "#include <errno.h>\nint rename(const char *a, const char *b) { errno = EBUSY; return -1; }");
  gnep_scratch_write("out.json", "an older result");
  const gnep_run *run = gnep_run_shell(
      "cc -shared -fPIC busy.c -o busy.so && seq 2000 >>out.json && ASAN_OPTIONS=verify_asan_link_order=0 "
      "LD_PRELOAD=./busy.so gnepc " DUOPOLY
      " --output=out.json && ! ls .gnepc-* 2>/dev/null && cat out.json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[1]"), 16.0 / 3, 1e-8);
}

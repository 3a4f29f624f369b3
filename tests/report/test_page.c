/* The page as a file: where it may go, and that it changes nothing else. */
#include "tests/report/figure.h"

#include <glob.h>

Test(report_page, the_result_is_the_same_with_a_page) {
  static const char *const commands[] = {
      HARKER " --method=bfgs-mwwp", HARKER " --equilibrium=general --starts=20",
      "tests/models/edge/false-minimum.gnep"
      " --method=newton",
      DUOPOLY " --sweep d=10:30:9 --sensitivity=d", HARKER " --compare=newton,jacobi --starts=3"};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    const char *untimed = i == 4 ? "cut -d, -f1-7" : "grep -v seconds";
    const gnep_run *without = gnep_run_shell("gnepc %s --format=csv | %s", commands[i], untimed);
    const gnep_run *with =
        gnep_run_shell("gnepc %s --format=csv --report=page.html | %s", commands[i], untimed);
    page_after(with, without->code);
    cr_assert_gt(count_lines(without->out), 2);
    cr_assert_str_eq(with->out, without->out);
    cr_assert_str_eq(with->err, without->err);
  }
}

Test(report_page, every_awkward_game_gets_a_page_with_only_numbers_in_its_paths) {
  glob_t games;
  cr_assert_eq(glob(EDGE("*"), 0, NULL, &games), 0);
  for (size_t i = 0; i < games.gl_pathc; i++) {
    const gnep_run *run = GNEPC(games.gl_pathv[i], "--report=page.html");
    cr_assert_leq(run->code, 1, "%s: %s", games.gl_pathv[i], run->err);
    EXPECT_CONTAINS(page_after(run, run->code), run->code ? "\"verdict bad\"" : "\"verdict good\"");
    EXPECT_EXIT(gnep_run_shell("grep -E ' [dxy]=\"[^\"]*(nan|inf)' page.html"), 1);
  }
  globfree(&games);
}

Test(report_page, a_verified_point_and_a_solve_cut_short_have_pages) {
  gnep_scratch_write("point.json", "{\"variables\": {\"x\": 2, \"y\": 9}}");
  figure one = find_figure(PAGE(1, HARKER, "--verify=point.json"), "Player one minimises");
  expect_only_mark(one, "cross failed", 2, -16);
  expect_only_mark(one, "diamond deviation", 5, -25);
  const char *page = PAGE(1, HARKER, "--max-iter=1");
  EXPECT_CONTAINS(page, "limit: ");
  cr_assert_eq(read_ink(find_figure(page, PLANE), "dot equilibrium")->count, 0);
}

Test(report_page, a_fault_leaves_the_old_page) {
  gnep_scratch_write("page.html", "old");
  EXPECT_FAULT("nothing", HARKER, "--set", "nothing=1", "--report=page.html");
  const gnep_run *cut =
      gnep_run_shell("ulimit -f 4; gnepc " HARKER " --report=page.html --output=result.json");
  EXPECT_EXIT(cut, 2);
  EXPECT_CONTAINS(cut->err, "cannot write 'page.html'");
  cr_assert_str_eq(gnep_scratch_read("page.html"), "old");
  EXPECT_CONTAINS(gnep_scratch_read("result.json"), "equilibrium");
  EXPECT_LACKS(gnep_run_shell("ls -A")->out, ".gnepc-");
}

Test(report_page, an_interrupted_study_says_so_beside_the_old_page) {
  gnep_scratch_write("page.html", "old");
  EXPECT_EXIT(gnep_run_shell("set -m; gnepc " DUOPOLY " --sweep d=5:6:100000000 --report=page.html >rows & "
                             "until grep -qs equilibrium rows; do sleep 0.01; done; kill -INT $!; wait $!"),
              1);
  cr_assert_str_eq(gnep_scratch_read("page.html"), "old");
  EXPECT_CONTAINS(gnep_scratch_read("page.html.partial"), "was interrupted");
}

Test(report_page, it_takes_the_place_of_no_input_and_no_result) {
  write_cournot();
  gnep_scratch_write("point.json", "{}");
  EXPECT_FAULT("overwrite the input", "game.gnep", "--report=./game.gnep");
  EXPECT_FAULT("overwrite the input", "game.gnep", "--start-from=point.json", "--report=point.json");
  EXPECT_FAULT("one file", "game.gnep", "--report=same", "--output=./same");
  EXPECT_FAULT("standard output", "game.gnep", "--report=-");
  EXPECT_FAULT("cannot write 'no/page.html'", "game.gnep", "--report=no/page.html");
  EXPECT_FAULT("cannot be combined", "game.gnep", "--check", "--report=page.html");
  cr_assert_null(gnep_scratch_read("same"));
  EXPECT_CONTAINS(GNEPC("game.gnep", "--report=-", "--output=result.txt")->out, "</html>");
}

Test(report_page, a_refutation_is_told_once_in_text_and_whole_in_json) {
  const gnep_run *run = GNEPC(EDGE("false-minimum"), "--method=newton");
  EXPECT_CONTAINS(run->out, "Player one gains 4 by moving\n  x from 0 to 2\nTry --method=auto");
  EXPECT_LACKS(run->out, "by choosing");
  run = GNEPC(EDGE("false-minimum"), "--method=newton", "--format=json");
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "Player one gains 4 by choosing x = 2. Try");
  gnep_scratch_write("names.gnep",
                     "player p[i in {\"a. b = 1. c\"}] { var x[i] >= -1, <= 2; minimize -x[i]^2; }");
  EXPECT_CONTAINS(GNEPC("names.gnep", "--method=newton")->out, "from 0 to 2\nTry --method=auto");
}

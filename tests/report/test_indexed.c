/* Variables and reports over their subscripts, and the note on variational equilibria. */
#include "tests/report/figure.h"

static double falling(double t) {
  return 20 - t;
}

Test(report_indexed, time_is_a_path_and_names_are_bars) {
  gnep_scratch_write(
      "m.gnep", "param size[{\"north\", \"south\"}] = [1, 2]; set T = 0..9;\n"
                "player p[i in {\"north\", \"south\"}] { var u[i, t in T]; var k[i];\n"
                "  minimize sum((u[i, t] - size[i] * (20 - t))^2 for t in T) + (k[i] - 3 * size[i])^2; }\n"
                "report gap[t in T] = u[\"south\", t] - u[\"north\", t];");
  const char *page = PAGE(0, "m.gnep");
  expect_graph(read_ink(find_figure(page, "u"), "line s0"), falling, 10, 0.05);
  EXPECT_NEAR(read_ink(find_figure(page, "u"), "line s1")->greatest.y, 40, 0.05);
  expect_graph(read_ink(find_figure(page, "gap"), "line s0"), falling, 10, 0.05);
  EXPECT_CONTAINS(page, "u[south,*]</li>");
  EXPECT_NEAR(read_ink(find_figure(page, "k"), "area s0")->greatest.x, 6, 0.05);
  page = PAGE(0, "m.gnep", "--show=u[south,*]");
  EXPECT_NEAR(read_ink(find_figure(page, "u"), "line s0")->greatest.y, 40, 0.05);
  EXPECT_LACKS(page, "<figcaption>k<");
}

Test(report_indexed, numbered_players_are_bars_and_many_names_are_the_largest) {
  write_cournot();
  EXPECT_CONTAINS(PAGE(0, "game.gnep", "--set=N=6"), "<figure class=\"bars\"><figcaption>q<");
  EXPECT_EXIT(gnep_run_shell("(echo name,size; for i in $(seq 50); do echo n$i,$i; done) >sizes.csv"), 0);
  gnep_scratch_write(
      "m.gnep",
      "set S = read(\"sizes.csv\", \"name\"); param a[S] = read(\"sizes.csv\", \"name\", \"size\");\n"
      "player p[i in S] { var x[i]; minimize (x[i] - a[i])^2; }");
  const char *page = PAGE(0, "m.gnep");
  EXPECT_CONTAINS(page, "The largest 30 of 50.");
  EXPECT_CONTAINS(page, ">n21</text>");
  EXPECT_LACKS(page, ">n20</text>");
}

Test(report_indexed, it_says_when_only_variational_equilibria_were_sought) {
  const char *words = "Only variational equilibria were sought";
  EXPECT_CONTAINS(PAGE(0, HARKER), words);
  EXPECT_CONTAINS(PAGE(0, HARKER, "--starts=3"), words);
  EXPECT_LACKS(PAGE(0, HARKER, "--equilibrium=general"), words);
  EXPECT_LACKS(PAGE(0, DUOPOLY), words);
}

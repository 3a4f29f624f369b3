/* Tables for a paper: LaTeX and Markdown, digits, wildcards, and rounding noise. */
#include "tests/cli/games.h"

static void write_awkward(void) {
  gnep_scratch_write("m.gnep", "set S = {\"R&D_1 50% #$\", \"\\input{x}^~\", \"<b>|*a*](u)\"};\n"
                               "param θ = -1.5e-7; param cap = 1; param tag = \"[x]--\";\n"
                               "player p[i in S] { var x_1[i]; minimize (x_1[i] - 1234.5678)^2; }\n"
                               "player o { var y >= 0; minimize y; subject to y <= cap; } report θ, tag;");
}

Test(cli_tables, latex_escapes_text_and_typesets) {
  write_awkward();
  const gnep_run *run = GNEPC("m.gnep", "--format=latex", "--digits=6");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "% equilibrium (proved)");
  EXPECT_CONTAINS(run->out, "x\\_1[R\\&D\\_1 50\\% \\#\\$] & 1234.57");
  EXPECT_CONTAINS(run->out, "\\textbackslash{}input\\{x\\}\\textasciicircum{}\\textasciitilde{}");
  EXPECT_CONTAINS(run->out, "$\\theta$ & $-1.5 \\times 10^{-7}$ \\\\\n");
  EXPECT_CONTAINS(run->out, "tag & {}[x]-{}- \\\\\n");
  run = gnep_run_shell(
      "gnepc m.gnep --planner --sensitivity=cap --output=a.tex; gnepc m.gnep --sweep=cap=-1,1 "
      "--output=b.tex\n"
      "gnepc m.gnep --compare=auto,newton --output=c.tex; gnepc m.gnep --starts=2 --output=d.tex\n"
      "echo '\\documentclass{article}\\begin{document}\\input a \\input b \\input c \\input d "
      "\\end{document}' >p.tex\n"
      "latex -halt-on-error -no-shell-escape p.tex </dev/null && grep -c 'begin{tabular}' b.tex");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "p.log.\n1\n");
}

Test(cli_tables, a_failure_is_not_hidden_in_a_comment) {
  write_awkward();
  const gnep_run *run = GNEPC("m.gnep", "--format=latex", "--set=cap=-1");
  EXPECT_EXIT(run, 1);
  cr_assert(!strncmp(run->out, "infeasible", strlen("infeasible")), "%s", run->out);
}

Test(cli_tables, markdown_escapes_text) {
  write_awkward();
  const gnep_run *run = GNEPC("m.gnep", "--format=markdown", "--show=x_1", "--digits=2");
  EXPECT_CONTAINS(run->out,
                  "\n\n| decision | value |\n| :-- | --: |\n| x\\_1[R&amp;D\\_1 50% \\#\\$] | 1200 |\n");
  EXPECT_CONTAINS(run->out, "&lt;b&gt;\\|\\*a\\*]\\(u)");
  write_cournot();
  run = GNEPC("game.gnep", "--format=markdown", "--sweep=cap=2,4", "--show=price");
  EXPECT_CONTAINS(run->out, "| cap | status | price |\n| --: | :-- | --: |\n| 2 | equilibrium | 8 |\n| 4 |");
}

Test(cli_tables, digits_leave_json_and_csv_exact) {
  EXPECT_CONTAINS(GNEPC(DUOPOLY, "--digits=3")->out, " 5.33\n");
  EXPECT_CONTAINS(GNEPC(DUOPOLY, "--digits=3", "--format=csv")->out, ",5.333333");
  EXPECT_CONTAINS(GNEPC(DUOPOLY, "--digits=3", "--format=json")->out, " 5.333333");
  EXPECT_FAULT("from 1 to 17", DUOPOLY, "--digits=0");
}

Test(cli_tables, a_star_stands_for_any_subscript) {
  gnep_scratch_write("m.gnep",
                     "set T = {1, 11, \"a,b\"}; player p[i in 1..2] { var u[i, T];\n"
                     "minimize sum(u[i, t]^2 for t in T); subject to band[t in T]: 1 <= u[i, t] <= 2; }");
  const char *cases[][2] = {{"u[1,*]", "u[1,1] u[1,11] u[1,\"a,b\"] "},
                            {"u[ * , 1]", "u[1,1] u[2,1] "},
                            {"u[*,\"a,b\"],p[*]", "u[1,\"a,b\"] u[2,\"a,b\"] p[1] p[2] "},
                            {"p[*].band[11].upper", "p[1].band[11].upper p[2].band[11].upper "}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const gnep_run *run =
        gnep_run_shell("gnepc m.gnep --show '%s' | grep -o '^[up]\\[[^ ]*' | tr '\\n' ' '", cases[i][0]);
    cr_expect_str_eq(run->out, cases[i][1]);
  }
  EXPECT_FAULT("the elements run from 'u[1,1]'", "m.gnep", "--show=u[3,*]");
  EXPECT_FAULT("the elements run from", "m.gnep", "--show=u[*]");
}

Test(cli_tables, rounding_noise_is_0_but_for_json) {
  gnep_scratch_write("m.gnep", "player p { var x; minimize (3 * x - 0.3)^2; } report gap = 3 * x - 0.3;");
  gnep_scratch_write("x.json", "{\"variables\": {\"x\": 0.1}}");
  const gnep_run *run = GNEPC("m.gnep", "--verify=x.json", "--format=json");
  EXPECT_NEAR(gnep_json_number(run->json, "reports", "gap"), 3 * 0.1 - 0.3, 0);
  run = gnep_run_shell("gnepc m.gnep --verify=x.json --report=page.html | tr -s ' '");
  EXPECT_CONTAINS(run->out, "p 0 (min) x 0.1\n");
  EXPECT_CONTAINS(run->out, "gap 0\n");
  EXPECT_CONTAINS(gnep_scratch_read("page.html"), "<td>gap</td><td class=\"r\">0</td>");
}

Test(cli_tables, so_is_what_is_left_of_a_stock_that_is_used_up) {
  const gnep_run *run = gnep_run_shell("gnepc models/dynamics/oil.gnep --show=field | tr -s ' '");
  EXPECT_CONTAINS(run->out, "producer[large].field 0 ");
  EXPECT_CONTAINS(run->out, "producer[small].field 0 ");
}

Test(cli_tables, a_variable_on_a_steep_bound_is_shown_there) {
  gnep_scratch_write("m.gnep", "player p { var x >= 0, <= 1; minimize sqrt(x) / 2; } report r = 1 + x^0.25;");
  const gnep_run *run = gnep_run_shell("gnepc m.gnep | tr -s ' '");
  EXPECT_CONTAINS(run->out, "p 0 (min) x 0 at lower bound\n");
  EXPECT_CONTAINS(run->out, "r 1\n");
}

Test(cli_tables, what_is_small_and_true_is_shown) {
  gnep_scratch_write("m.gnep",
                     "let s[t in 0..200] = if t < 2 then y * t else 2 * s[t - 1] - s[t - 2];\n"
                     "player p { var x; minimize (x - 2e-20)^2 + 3e-40; }\n"
                     "player q { var y; minimize (y - 50)^2; } report tail = exp(-y), last = s[200];");
  const gnep_run *run = gnep_run_shell("gnepc m.gnep --digits=3 | tr -s ' '");
  EXPECT_CONTAINS(run->out, "p 3e-40 (min) x 2e-20\n");
  EXPECT_CONTAINS(run->out, "tail 1.93e-22\nlast 10000\n");
}

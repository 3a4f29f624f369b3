/* --compare. */
#include "tests/cli/games.h"

#include "gnep.h"

static const json_t *row(const gnep_run *run, int index) {
  return json_array_get(json_object_get(run->json, "methods"), index);
}

Test(cli_compare, a_row_is_what_the_method_does_alone) {
  const char *methods[] = {"interior-point", "auto"};
  const gnep_run *run = GNEPC(FACCHINEI, "--compare", "interior-point,auto", "--format=json");
  EXPECT_EXIT(run, 0);
  for (int i = 0; i < 2; i++) {
    const json_t *alone = GNEPC(FACCHINEI, "--method", methods[i], "--format=json")->json;
    const char *keys[] = {"method", "status", "iterations", "polish_iterations", "evaluations", "residual"};
    for (size_t key = 0; key < sizeof keys / sizeof *keys; key++)
      cr_assert(json_equal(json_object_get(row(run, i), keys[key]), json_object_get(alone, keys[key])), "%s",
                keys[key]);
  }
  EXPECT_CONTAINS(GNEPC(FACCHINEI, "--compare=auto", "--format=csv")->out,
                  "seconds,message\nauto,equilibrium,");
  EXPECT_CONTAINS(GNEPC("--compare=auto", FACCHINEI)->out, "\nauto    equilibrium ");
}

Test(cli_compare, every_method_is_run_or_refused) {
  const gnep_run *run = GNEPC("--compare", FACCHINEI, "--format=json");
  EXPECT_EXIT(run, 0);
  size_t listed = json_array_size(json_object_get(run->json, "methods")) +
                  json_array_size(json_object_get(run->json, "refused"));
  cr_assert_eq((int)listed, gnep_method_count());
}

/* The BFGS methods keep a dense matrix. */
Test(cli_compare, a_named_method_that_does_not_fit_says_why) {
  const gnep_run *run =
      GNEPC(MARKET, "--set=N=10000", "--max-iter=0", "--compare=auto,bfgs-mwwp", "--format=csv");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->out, "\nbfgs-mwwp,refused,,");
  EXPECT_FAULT("bfgs-mwwp", MARKET, "--set=N=10000", "--compare=bfgs-mwwp");
}

Test(cli_compare, a_setting_goes_to_the_methods_that_have_it) {
  const gnep_run *run =
      GNEPC(FACCHINEI, "--compare=auto,levenberg-marquardt", "-o", "phi=min", "--format=json");
  EXPECT_EXIT(run, 0);
  const json_t *alone = GNEPC(FACCHINEI, "--method=levenberg-marquardt", "-ophi=min", "--format=json")->json;
  EXPECT_NEAR(gnep_json_number(row(run, 1), NULL, "iterations"), gnep_json_number(alone, NULL, "iterations"),
              0);
  EXPECT_FAULT("none of the methods", FACCHINEI, "--compare=auto", "-o", "phi=min");
  EXPECT_FAULT("perhaps", FACCHINEI, "--compare=levenberg-marquardt", "-o", "phi=perhaps");
  EXPECT_FAULT("did you mean 'auto'?", FACCHINEI, "--compare=interior-point,atuo");
}

Test(cli_compare, random_starts_give_a_rate_and_a_spread_of_iterations) {
  const gnep_run *run = GNEPC(FACCHINEI, "--compare=auto,interior-point", "--starts=20", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(row(run, 0), NULL, "solved"), 20, 0);
  EXPECT_NEAR(gnep_json_number(row(run, 0), NULL, "solve_rate"), 1, 0);
  double least = gnep_json_number(row(run, 1), "iterations", "least"),
         median = gnep_json_number(row(run, 1), "iterations", "median");
  cr_assert(least < median && median < gnep_json_number(row(run, 1), "iterations", "greatest"));
  run = GNEPC("tests/models/edge/infeasible.gnep", "--compare=auto", "--starts=2", "--format=csv");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->out, "\nauto,2,0,0,,,,");
}

Test(cli_compare, the_seed_alone_decides_the_figures) {
  const char *line = "gnepc " FACCHINEI " --compare=auto,interior-point,levenberg-marquardt --starts=9 "
                     "--format=csv %s | cut -d, -f1-7 | tail -n +2";
  const char *alone = gnep_run_shell(line, "--threads=1")->out;
  cr_assert_eq(count_lines(alone), 3);
  cr_assert_str_eq(gnep_run_shell(line, "--threads=4")->out, alone);
  cr_assert_str_neq(gnep_run_shell(line, "--seed=2")->out, alone);
  cr_assert_str_eq(gnep_run_shell(line, "--shard=2/2")->out, strchr(alone, '\n') + 1);
}

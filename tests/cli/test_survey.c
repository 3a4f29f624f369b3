/* --starts and --sensitivity. */
#include "tests/cli/games.h"

#define FIVE "tests/models/edge/five-equilibria.gnep" /* x = y = -2, -1, 0, 1, 2 */

Test(cli_survey, distinct_equilibria_are_listed_with_their_counts) {
  const gnep_run *run = GNEPC(FIVE, "--starts=200", "--format=json");
  EXPECT_EXIT(run, 0);
  const json_t *list = json_object_get(run->json, "equilibria");
  cr_assert_eq(json_array_size(list), 5);
  double hits = 0, signature = 0;
  for (int i = 0; i < 5; i++) {
    const json_t *entry = json_array_get(list, i);
    cr_assert_str_eq(gnep_json_text(entry, NULL, "status"), "equilibrium");
    cr_assert(json_is_true(json_object_get(entry, "isolated")));
    hits += gnep_json_number(entry, NULL, "count");
    signature += pow(10, round(gnep_json_number(entry, "variables", "x")) + 2);
  }
  cr_assert(hits >= 5 && hits <= 200);
  EXPECT_NEAR(signature, 11111, 0);
  EXPECT_CONTAINS(GNEPC(FIVE, "--starts=200")->out,
                  "200 starts found 5 isolated equilibria. There may be others.\n");
  EXPECT_CONTAINS(GNEPC(FIVE, "--starts=200", "--format=csv")->out, "\n5,1,result,dimension,0\n");
}

Test(cli_survey, a_continuum_is_one_entry_with_samples) {
  const gnep_run *run = GNEPC(FACCHINEI, "--equilibrium=general", "--starts=50", "--format=json");
  const json_t *list = json_object_get(run->json, "equilibria"),
               *samples = json_object_get(json_array_get(list, 0), "samples");
  cr_assert_eq(json_array_size(list), 1);
  EXPECT_NEAR(gnep_json_number(json_array_get(list, 0), NULL, "dimension"), 1, 0);
  cr_assert_gt(json_array_size(samples), 1);
  for (size_t i = 0; i < json_array_size(samples); i++) {
    double x = gnep_json_number(json_array_get(samples, i), "variables", "x");
    EXPECT_NEAR(x, 0.75, 0.25 + 1e-6);
    EXPECT_NEAR(gnep_json_number(json_array_get(samples, i), "variables", "y"), 1 - x, 1e-6);
  }
  run = GNEPC("models/papers/harker.gnep", "--equilibrium=general", "--starts=200");
  EXPECT_CONTAINS(run->out, "1 isolated equilibrium and 1 continuum of equilibria. There may be others.");
  EXPECT_CONTAINS(run->out, "sample 2");
}

Test(cli_survey, finding_none_shows_the_closest_run) {
  const gnep_run *run = GNEPC("tests/models/edge/infeasible.gnep", "--starts=3", "--format=json");
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "infeasible");
  EXPECT_CONTAINS(run->out, "\"equilibria\": []");
  EXPECT_CONTAINS(GNEPC("tests/models/edge/infeasible.gnep", "--starts=3")->out, "There may still be one.");
}

Test(cli_survey, threads_change_nothing_and_shards_share_the_starts) {
  const char *alone = GNEPC(FIVE, "--starts=60", "--format=csv", "--threads=1")->out;
  EXPECT_CONTAINS(alone, "\n2,1,variable,x,");
  cr_assert_str_eq(GNEPC(FIVE, "--starts=60", "--format=csv", "--threads=3")->out, alone);
  double first =
      gnep_json_number(GNEPC(FIVE, "--starts=61", "--shard=1/2", "--format=json")->json, NULL, "starts");
  double second =
      gnep_json_number(GNEPC(FIVE, "--starts=61", "--shard=2/2", "--format=json")->json, NULL, "starts");
  cr_assert(first > 0 && second > 0 && first + second == 61);
}

/* With the cap binding, q = cap / 2, its price is a - c - 1.5 cap, and a firm earns (a - c - cap) cap / 2. */
Test(cli_sensitivity, derivatives_match_the_closed_form_in_every_format) {
  write_cournot();
  const gnep_run *run = GNEPC("game.gnep", "--sensitivity=cap,a", "--format=json");
  EXPECT_EXIT(run, 0);
  const json_t *all = json_object_get(run->json, "sensitivity"), *by_cap = json_object_get(all, "cap");
  cr_assert_str_eq(gnep_json_text(by_cap, NULL, "warning"), "");
  EXPECT_NEAR(gnep_json_number(by_cap, "variables", "q[1]"), 0.5, 1e-6);
  EXPECT_NEAR(gnep_json_number(by_cap, "multipliers", "capacity"), -1.5, 1e-6);
  EXPECT_NEAR(gnep_json_number(by_cap, "objectives", "firm[2]"), 0.5, 1e-6);
  EXPECT_NEAR(gnep_json_number(by_cap, "reports", "price"), -1, 1e-6);
  EXPECT_NEAR(gnep_json_number(json_object_get(all, "a"), "multipliers", "capacity"), 1, 1e-6);
  EXPECT_NEAR(number_after(GNEPC("game.gnep", "--sensitivity=cap", "--format=csv")->out,
                           "\nd(multiplier)/d(cap),capacity,"),
              -1.5, 1e-6);
  const char *text = strstr(GNEPC("game.gnep", "--sensitivity=cap")->out, "with respect to cap");
  cr_assert_not_null(text);
  EXPECT_NEAR(number_after(text, "\ncapacity "), -1.5, 1e-6);
}

Test(cli_sensitivity, a_kink_is_warned_of) {
  write_cournot();
  EXPECT_CONTAINS(GNEPC("game.gnep", "--set=cap=6", "--sensitivity=cap")->out, "\nwarning: ");
}

Test(cli_sensitivity, a_sweep_has_columns_of_derivatives) {
  write_cournot();
  const gnep_run *run = gnep_run_shell(
      "gnepc game.gnep --sweep cap=4:8:2 --sensitivity=a --show=q[1] --format=csv | cut -d, -f8");
  EXPECT_NEAR(number_after(run->out, "d(q[1])/d(a)\n"), 0, 1e-6);
  EXPECT_NEAR(number_after(strchr(run->out, '\n') + 1, "\n"), 1.0 / 3, 1e-6);
}

Test(cli_sensitivity, what_cannot_be_differentiated_is_explained) {
  write_cournot();
  EXPECT_FAULT("did you mean 'cap'?", "game.gnep", "--sensitivity=cpa");
  gnep_scratch_write("m.gnep", "param mode = \"low\"; player p { var x; minimize x^2; }");
  EXPECT_FAULT("--sensitivity: cannot differentiate by 'mode'", "m.gnep", "--sensitivity=mode");
  const gnep_run *run = GNEPC("game.gnep", "--set=cap=-1", "--sensitivity=a");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->out, "no equilibrium to differentiate");
}

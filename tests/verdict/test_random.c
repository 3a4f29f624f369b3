/* Random games, rewritten as modellers do, against a judge that has nothing of ours. */
#include "tests/support/command.h"

Test(random_verdicts, none_is_false_and_most_are_proofs) {
  const gnep_run *run = gnep_run_shell("python3 -B tests/verdict/random_games.py gnepc 11 200");
  EXPECT_EXIT(run, 0);
  double proved = gnep_json_number(run->json, NULL, "nonconvex_proved");
  double searched = gnep_json_number(run->json, NULL, "nonconvex_searched");
  cr_expect(proved >= 30 && !(searched > proved / 9), "%s", run->out);
  cr_expect(gnep_json_number(run->json, NULL, "true_infeasible") >= 10, "%s", run->out);
  cr_expect(gnep_json_number(run->json, NULL, "true_refutation") >= 10, "%s", run->out);
}

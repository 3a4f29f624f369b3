/* The command under limits of time, memory and stack. */
#include "tests/support/command.h"

/* Expanding it takes 1.5e9 steps, which is many seconds on any machine, and little memory. */
static const char SLOW_TO_COMPILE[] = "param c = sum(mod(i * j, 7) for i in 1..50000, j in 1..30000);"
                                      "player p { var x; minimize (x - c)^2; }";

Test(limits, the_time_limit_holds_while_compiling) {
  gnep_scratch_write("slow.gnep", SLOW_TO_COMPILE);
  const gnep_run *run = GNEPC("slow.gnep", "--time-limit=0.1", "--format=json");
  EXPECT_EXIT(run, 1);
  cr_expect_str_eq(gnep_json_text(run->json, NULL, "status"), "limit");
  EXPECT_CONTAINS(gnep_json_text(run->json, NULL, "message"), "being compiled");
  const char *key;
  json_t *value;
  json_t *whole = GNEPC("models/papers/harker.gnep", "--format=json")->json;
  json_object_foreach(whole, key, value) {
    cr_expect(json_object_get(run->json, key), "it lacks '%s'", key);
  }
}

Test(limits, a_compile_that_runs_out_of_time_leaves_the_output_file_alone) {
  gnep_scratch_write("slow.gnep", SLOW_TO_COMPILE);
  gnep_scratch_write("result.json", "earlier");
  const gnep_run *run = GNEPC("slow.gnep", "--time-limit=0.1", "--format=json", "--output=result.json");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->err, "being compiled");
  cr_expect_str_eq(gnep_scratch_read("result.json"), "earlier");
  cr_expect_str_eq(gnep_run_shell("ls -A | grep result")->out, "result.json\n");
}

static const char DENSE[] =
    "param n = 250; param a = 1;"
    "player p[i in 1..n] { var x[i];"
    "  minimize x[i]^4 + x[i]^2 + x[i] * sum(sin(i * j + i) / n * x[j] for j in 1..n) - a * cos(i) * x[i]; }";

/* With no limit, threads get 2 MiB by default, which OpenBLAS overruns. */
Test(limits, threads_have_their_own_stacks_whatever_the_limit) {
  gnep_scratch_write("dense.gnep", DENSE);
  const char *const limits[] = {"$(ulimit -H -s)", "1024"};
  for (int k = 0; k < 2; k++) {
    const gnep_run *run =
        gnep_run_shell("ulimit -s %s; gnepc dense.gnep --sweep a=1:2:4 --threads=2 --show='x[1]'", limits[k]);
    EXPECT_EXIT(run, 0);
    EXPECT_CONTAINS(run->out, "4 cases: 4 equilibrium");
  }
}

Test(limits, dense_digits_do_not_depend_on_the_threads_of_openblas) {
  gnep_scratch_write("dense.gnep", DENSE);
  const char *command = "OPENBLAS_NUM_THREADS=%d gnepc dense.gnep --format=csv --show=x | cksum";
  const gnep_run *one = gnep_run_shell(command, 1);
  EXPECT_EXIT(one, 0);
  cr_expect_str_eq(gnep_run_shell(command, 4)->out, one->out);
}

#ifndef __SANITIZE_ADDRESS__ /* which needs terabytes of address space */
Test(limits, a_model_too_large_for_the_memory_is_refused_with_its_place) {
  gnep_scratch_write("many.gnep", "param N = 5;\nparam c[i in 1..N] = i;\n"
                                  "player f[i in 1..N] { var q[i] >= 0; maximize (c[i] - q[i]) * q[i]; }");
  const gnep_run *run = gnep_run_shell("ulimit -v 1000000; gnepc many.gnep --set N=6000000");
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, "many.gnep:3:");
  EXPECT_CONTAINS(run->err, "GiB of memory, and the process may have 0.95");
  EXPECT_EXIT(gnep_run_shell("ulimit -v 1000000; gnepc many.gnep --set N=100000 --show='q[1]' --threads=1"),
              0);
}
#endif

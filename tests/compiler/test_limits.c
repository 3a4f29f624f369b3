/* The limits of docs/limits.md: past one the refusal is clear, and below them large models work. Each run has
 * a cap on memory and on processor time, far above its need, so that a square or an exponential shows as a
 * failure. */
#include "runtime/base/text.h"
#include "tests/support/command.h"

#ifdef __SANITIZE_ADDRESS__ /* its shadow memory alone is above any cap */
#define CAPS "ulimit -t 200"
#else
#define CAPS "ulimit -t 60 -v 2000000"
#endif

static gnep_text model;

static void open_model(void) {
  model = (gnep_text){.pool = gnep_pool_new(NULL)};
}

static void close_model(void) {
  gnep_pool_free(model.pool);
}

TestSuite(limits, .init = open_model, .fini = close_model);

static const gnep_run *run_capped(const char *ending) {
  gnep_text_add(&model, ending);
  gnep_scratch_write("m.gnep", gnep_text_string(&model));
  model.bytes.count = 0;
  return gnep_run_shell(CAPS "; gnepc m.gnep --format=json --show=x --threads=1");
}

static void expect_refusal(const char *ending, const char *phrase) {
  const gnep_run *run = run_capped(ending);
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, phrase);
}

static void expect_x(const char *ending, double x) {
  const gnep_run *run = run_capped(ending);
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), x, 1e-7 * x);
}

#define SEEK(target) "player p { var x; minimize (x - " target ")^2; }"

static void add_nested(const char *opening, const char *core, int depth) {
  for (int k = 0; k < depth; k++)
    gnep_text_add(&model, opening);
  gnep_text_add(&model, core);
  for (int k = 0; k < depth; k++)
    gnep_text_add(&model, ")");
}

Test(limits, deep_brackets_are_refused) {
  gnep_text_add(&model, "param a = ");
  add_nested("(", "1", 200000);
  expect_refusal(";" SEEK("a"), "nested");
}

Test(limits, vast_sets_are_refused) {
  expect_refusal("set S = 1..1e12;" SEEK("1"), "the limit is 1e8");
  expect_refusal(
      "set S = 1..1e6; set E = {(i, j, k) for i in S, j in S, k in S if i + j == k + 1e7};" SEEK("1"),
      "too large");
  expect_refusal("set S = 1..1e5; param a[S, S] = 1;" SEEK("1"), "too large");
  expect_refusal("set S = 1..1e5; player p[i in S] { var x[i]; minimize sum((x[i] - x[j])^2 for j in S); }",
                 "too large");
  expect_refusal("set S = 1..1e5; param a[i in S] = sum(sin(i * j) for j in S);" SEEK("1"), "too large");
}

Test(limits, functions_that_multiply_are_refused) {
  gnep_text_add(&model, "let f0(a) = a + 1;\n");
  for (int k = 1; k <= 60; k++)
    gnep_text_print(&model, "let f%d(a) = f%d(a) + f%d(a + 1);\n", k, k - 1, k - 1);
  expect_refusal(SEEK("f60(x)"), "too large");
}

Test(limits, long_chains_of_definitions_are_refused_or_work) {
  for (int k = 0; k < 5000; k++)
    gnep_text_print(&model, "set S%d = S%d;\n", k, k + 1);
  expect_refusal("set S5000 = 1..2;" SEEK("card(S0)"), "nested");
  for (int k = 0; k < 5000; k++)
    gnep_text_print(&model, "let f%d(a) = f%d(a);\n", k, k + 1);
  expect_refusal("let f5000(a) = a;" SEEK("f0(1)"), "nested");
  for (int k = 0; k < 50000; k++)
    gnep_text_print(&model, "let a%d = a%d + 1;\n", k, k + 1);
  expect_x("let a50000 = 0;" SEEK("a0"), 50000);
}

/* Written out, the argument would double sixty times. */
Test(limits, nested_calls_share_their_arguments) {
  gnep_text_add(&model, "let half(a) = (a + a) / 2; player p { var x; minimize (3 - ");
  add_nested("half(", "x", 60);
  expect_x(")^2; }", 3);
}

Test(limits, a_sum_of_100000_written_terms_works) {
  for (int inside = 0; inside < 2; inside++) {
    gnep_text_add(&model, inside ? "player p { var x; minimize (-5e9" : "player p { var x; minimize 0");
    for (int k = 1; k <= 100000; k++)
      gnep_text_print(&model, inside ? " + %d * x" : " + (x - %d)^2", k);
    expect_x(inside ? ")^2; }" : "; }", inside ? 5e9 / 5000050000 : 50000.5);
  }
}

Test(limits, a_recursion_100000_deep_works_in_either_direction) {
  expect_x("param T = 100000; let s[t in 0..T] = if t == 0 then x else s[t - 1] + 1;"
           "player p { var x; minimize (s[T] - 2 * T)^2; }",
           100000);
  expect_x("param T = 100000; let s[t in 0..T] = if t == T then x else s[t + 1] + 1;"
           "player p { var x; minimize (s[0] - 2 * T)^2; }",
           100000);
  expect_x("param T = 100000; param c[t in 0..T] = if t == T then 0 else c[t + 1] + 1;" SEEK("c[0]"), 100000);
}

Test(limits, a_table_of_a_million_rows_works) {
  EXPECT_EXIT(gnep_run_shell("(echo key,value; seq 1000000 | sed 's/.*/k&,&/') >big.csv"), 0);
  expect_x("set S = read(\"big.csv\", \"key\"); param v[S] = read(\"big.csv\", \"key\", \"value\");" SEEK(
               "sum(v[k] for k in S) / card(S)"),
           500000.5);
}

Test(limits, an_oversized_file_is_refused) {
  EXPECT_EXIT(gnep_run_shell("truncate -s 300M huge.csv"), 0);
  expect_refusal("set S = read(\"huge.csv\", \"key\");" SEEK("1"), "limit of 256 MiB");
}

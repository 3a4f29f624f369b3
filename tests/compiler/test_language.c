/* Every form of docs/language.md, against values worked out by hand. */
#include "runtime/base/text.h"
#include "tests/support/game.h"

#include <string.h>

static const char *const idle_player = "player idle { var idle_choice; minimize idle_choice^2; }";

/* The value of `let v`, or of `param v`, in a model that is otherwise trivial. */
static void expect_value(const char *statements, double expected) {
  gnep_pool *pool = gnep_pool_new(NULL);
  gnep_result *result = solve_text(gnep_format(pool, "%s\n%s report v;", statements, idle_player));
  cr_expect(gnep_result_status(result) == GNEP_EQUILIBRIUM &&
                is_near(value_named(result, "v"), expected, 1e-9),
            "%s\ngives %.12g, not %.12g", statements, value_named(result, "v"), expected);
  gnep_result_free(result);
  gnep_pool_free(pool);
}

Test(language, operators) {
  expect_value("let v = -2^2 + 2^3^2 + 2^-1 + 2**3;", -4 + 512 + 0.5 + 8);
  expect_value("let v = 7 / 2 - 1 - 1 + .5e1 * 2;", 11.5);
  expect_value("let v = 3 × 2 − 1 · 2;", 4);
  expect_value("let v = mod(-7, 3) + 10 * mod(7, -3) + 100 * mod(7.5, 2);", 2 - 20 + 150);
  expect_value("let v = floor(-0.5) + 10 * ceil(0.2) + min(3, 1, 2) * max(4, 6, 5);", -1 + 10 + 6);
  expect_value("let v = if not 1 > 2 and (1 ≠ 1 or 2 in 1..3) then pi else 0;", M_PI);
  expect_value("let v = if 1 < 2 < 2 then 1 else if (1, 2) == (1, 2) and \"a\" < \"b\" then 2 else 3;", 2);
  expect_value("let v = min(inf, 3) + exp(-inf);", 3);
}

Test(language, sets) {
  expect_value("set S = 3..1; let v = card(S) + sum(1 for i in S) + prod(5 for i in S);", 1);
  expect_value("set S = {3, 1, 3, 2, 1}; param p[S] = [100, 10, 1]; let v = sum(i * p[i] for i in S);", 312);
  expect_value("set S = 1..4; set E = {(i, j) for i in S, j in S if i < j}; let v = card(E);", 6);
  expect_value("let v = card({mod(i, 3) for i in 1..100}) + card({1..3, 7, 2}) + card({});", 7);
  expect_value("set E = {(1, 2), (2, 3), (1, 3)}; let v = sum(i * sum(to for (i, to) in E) for i in 1..3);",
               11);
  expect_value("set E = {(1, 2), (2, 3), (1, 3)}; let v = sum(from for j in {3}, (from, j) in E);", 3);
  expect_value("let v = sum(s for t in 1..3, s in 1..t);", 10);
  expect_value("set S = {-1, 0, 1, -2}; param p[i in S] = i; let v = p[-2] + p[0 * -1];", -2);
  expect_value("set S = if 1 > 2 then {1} else 1..5; let v = max(i for i in S) - min(i for i in S);", 4);
}

Test(language, params) {
  expect_value("param A[1..2, {\"a\", \"b\"}] = [[1, 2], [3, 4]]; let v = A[2, \"a\"];", 3);
  expect_value("param L[i in 1..2, 1..i] = [[1], [2, 3]]; let v = L[2, 2];", 3);
  expect_value("param best = \"b\"; param c[{\"a\", \"b\"}] = [1, 2]; let v = c[best];", 2);
  expect_value("param v = f[10]; param f[n in 0..10] = if n < 2 then n else f[n - 1] + f[n - 2];", 55);
  expect_value("param c[1..3] = [1, 2, 3]; let v = sum(c[i - 1] for i in 1..3 if i > 1 and c[i - 1] > 0);",
               3);
}

Test(language, scope) {
  expect_value("param min = 1; param pi = 3; param inf = 2; let v = min + pi + inf;", 6);
  expect_value("param i = 100; let v = sum(i for i in 1..3) + i;", 106);
  expect_value(
      "param θ = 2; param λ₁ = 3; param start = 1; param default = 1; let v = θ * λ₁ + start + default;", 8);
  expect_value("param k = 10; let f(a) = sum(a * j for j in 1..2) + k; let v = sum(f(sum(j for j in 1..k)) "
               "for k in 1..2);",
               32);
  expect_value(
      "let pick(c, a) = if c then a else 0; param p[1..1] = [5]; let v = pick(0, p[2]) + pick(1, p[1]);", 5);
  expect_value("let a = 1; player p[i in 1..2] { var x[i]; let a = 10 * i; let f(u) = u + a + i; minimize "
               "(x[i] - f(0))^2; }"
               "let v = x[2] + a;",
               23);
  expect_value("player x { var x; minimize (x - 4)^2; subject to x: x <= 3; } let v = x;", 3);
}

Test(language, variables) {
  expect_value("player a { var x[1]; minimize (x[1] - 1)^2; } player b { var x[2]; var x[\"far\"] <= 2;"
               " minimize (x[2] - x[1] - 1)^2 - x[\"far\"]; } let v = x[2] * x[\"far\"];",
               4);
  expect_value("set E = {(1, 2), (1, 3), (2, 3)}; player p[i in 1..2] { var f[(i, j) in E];"
               " minimize sum((f[i, j] - 10 * i - j)^2 for (i, j) in E); } let v = f[1, 3] + f[2, 3];",
               36);
  expect_value("player p { var x[1..5] >= 0; maximise prod(x[i] + 1 for i in 1..5); subject to [i in 1..5]: "
               "x[i] <= i; }"
               "let v = max(x[i] for i in 1..5) + prod(x[i] for i in 1..5);",
               125);
  expect_value("param cap = inf; player p { var x; minimise (x - 9)^2; } shared x <= cap; let v = x;", 9);
}

/* A price-taker sells where the price meets their marginal cost, 10 - q = q; a monopolist where 10 - 2 q = q.
 */
Test(language, given) {
  expect_value("player p { var q; maximize given(10 - q) * q - q^2 / 2; } let v = q;", 5);
  expect_value("player p { var q; maximize (10 - q) * q - q^2 / 2; } let v = q;", 10 / 3.0);
}

/* Cournot with price 100 - supply: each of N firms sells 100 / (N + 1). */
Test(language, sums_over_rivals_cost_no_square) {
  gnep_model *model = compile_text("param N = 3000; set S = 1..N; player p[i in S] { var q[i] >= 0;"
                                   " maximize 100 * q[i] - q[i]^2 - sum(q[i] * q[j] for j in S if j != i);"
                                   " subject to sum(q[j] for j in S) <= 200; }");
  cr_expect(gnep_model_statistic(model, GNEP_STATISTIC_TERMS) <= 8L * 3000);
  gnep_result *result = solve_with(model, NULL);
  cr_expect(gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED);
  EXPECT_CLOSE(value_named(result, "q[17]"), 100 / 3001.0, 1e-10);
  gnep_result_free(result);
  gnep_model_free(model);
}

Test(language, multipliers_have_their_names_and_signs) {
  gnep_result *result =
      solve_text("player firm[i in {\"a,b\", \"c\"}] { var x[i] >= 1; var y[i] <= 0; var z[i]; var w[i];"
                 " minimize 2 * x[i] - 3 * y[i] + z[i]^2 + w[i]^2; subject to band: 5 >= z[i] >= 2; subject "
                 "to w[i] == 3; }"
                 "player last { var u; maximize u; } shared 0 <= u <= 7;");
  EXPECT_CLOSE(value_named(result, "x[\"a,b\"].lower"), 2, 1e-9);
  EXPECT_CLOSE(value_named(result, "y[c].upper"), 3, 1e-9);
  EXPECT_CLOSE(value_named(result, "firm[c].band.lower"), 4, 1e-9);
  EXPECT_CLOSE(value_named(result, "firm[c].band.upper"), 0, 1e-9);
  EXPECT_CLOSE(value_named(result, "firm[\"a,b\"]._1"), -6, 1e-9);
  EXPECT_CLOSE(value_named(result, "_1.upper"), 1, 1e-9);
  EXPECT_CLOSE(gnep_result_value(result, GNEP_PLAYERS, "last"), 7, 1e-9);
  gnep_result_free(result);
}

Test(language, every_name_is_distinct_and_finds_its_item) {
  gnep_model *model = compile_text("set S = {\"x]\", 'say \"hi\"', \" \", \"7\", 8}; param c[S, -1..0] = 1; "
                                   "let total = sum(q[i] for i in S); report c, total;"
                                   "player p[i in S] { var q[i]; minimize q[i]^2; subject to cap[k in 1..2]: "
                                   "-k <= q[i] <= k; subject to q[i] <= 9; }"
                                   "shared cap[k in 1..2]: -k <= total <= k; shared total <= 9;");
  for (int general = 0; general < 2; general++) {
    gnep_model_set_concept(model, general ? GNEP_GENERAL : GNEP_VARIATIONAL);
    cr_assert(gnep_model_update(model) == GNEP_OK);
    const gnep_layout *layout = gnep_model_layout(model);
    cr_expect(gnep_layout_count(layout, GNEP_MULTIPLIERS) == (general ? 50 : 30));
    for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++)
      for (int i = 0; i < gnep_layout_count(layout, kind); i++) {
        char name[80];
        gnep_layout_name(layout, kind, i, name, sizeof name);
        cr_expect(gnep_layout_find(layout, kind, name) == i, "%s", name);
      }
  }
  gnep_model_free(model);
}

static gnep_result *solve_with_files(const char *text, const char *const *files, int count) {
  gnep_model *model = gnep_model_new();
  for (int f = 0; f < count; f += 2)
    gnep_model_add_file(model, files[f], files[f + 1], strlen(files[f + 1]));
  cr_assert(gnep_model_compile_string(model, "m.gnep", text, strlen(text)) == GNEP_OK, "%s",
            gnep_model_error(model));
  gnep_result *result = solve_with(model, NULL);
  gnep_model_free(model);
  return result;
}

Test(language, tables_and_imports) {
  const char *const files[] = {
      "arcs.csv",  "from,to,length\n1,007,2.5\n1,2,4\n2,007,8\n",
      "data.gnep", "import \"base.gnep\"; set E = read(\"arcs.csv\", \"from\", \"to\");",
      "base.gnep", "set From = read(\"arcs.csv\", \"from\"); param twice = 2 * once;"};
  gnep_result *result = solve_with_files(
      "import \"data.gnep\"; import \"base.gnep\"; param once = 3;"
      "param len[E] = read(\"arcs.csv\", \"from\", \"to\", \"length\");"
      "param wide[From, {2, \"007\"}] = read(\"arcs.csv\", \"from\", \"to\", \"length\") default -1;"
      "player p { var x; minimize (x - twice * len[1, \"007\"] - wide[2, 2] - card(From))^2; }",
      files, GNEP_LENGTH(files));
  EXPECT_CLOSE(value_named(result, "x"), 6 * 2.5 - 1 + 2, 1e-9);
  gnep_result_free(result);
}

static char *emitted_c(gnep_model *model) {
  const char *code = NULL;
  cr_assert(gnep_model_emit(model, GNEP_EMIT_C, &code) == GNEP_OK);
  return strdup(code);
}

Test(language, generated_code_holds_no_data_and_no_name) {
  gnep_model *model = compile_path("models/scale/market.gnep");
  char *small = emitted_c(model);
  gnep_model_set_param(model, "N", 20000);
  char *large = emitted_c(model);
  cr_expect_str_eq(small, large);
  cr_expect(gnep_model_statistic(model, GNEP_STATISTIC_COMPILES) == 1);
  gnep_model_free(model);

  model = compile_text("set S = {\"*/ system(1); /*\"}; player execve[i in S] { var abort[i]; minimize "
                       "cosh(abort[i] - 12345); }");
  char *code = emitted_c(model);
  cr_expect(strstr(code, "f_cosh(t") && !strstr(code, "system") && !strstr(code, "execve") &&
            !strstr(code, "abort") && !strstr(code, "12345"));
  gnep_model_free(model);
  free(small);
  free(large);
  free(code);
}

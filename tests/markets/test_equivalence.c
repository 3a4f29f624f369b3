/* Seeded property tests: a game has the same answer, verdict and sensitivities however it is written. */
#include "runtime/base/numeric.h"
#include "runtime/base/text.h"
#include "tests/support/game.h"

enum { GAMES = 60, PLAYERS = 3, STATES = 3 };

typedef enum { AS_LETS, AS_EQUATIONS, AS_MIXED_EQUATIONS } spelling;

/* State k, in the choices and the earlier states. */
static const char *random_state(gnep_pool *pool, gnep_random *random, int k, bool is_affine) {
  gnep_text text = {.pool = pool};
  gnep_text_print(&text, "%.3f * shift", gnep_uniform(random, 0.5, 2));
  for (int p = 0; p < PLAYERS; p++)
    if (gnep_uniform(random, 0, 1) < 0.7)
      gnep_text_print(&text, " + %.3f * x[%d]", gnep_uniform(random, -1, 1), p);
  for (int earlier = 0; earlier < k; earlier++)
    gnep_text_print(&text, gnep_uniform(random, 0, 1) < 0.2 ? " + %.3f * given(s%d)" : " + %.3f * s%d",
                    gnep_uniform(random, -0.5, 0.5), earlier);
  if (!is_affine)
    gnep_text_print(&text, " + %.3f * sin(x[%d])", gnep_uniform(random, -0.4, 0.4), k % PLAYERS);
  return gnep_text_string(&text);
}

/* Mixed, each equation is a combination of all the definitions, so that they must be solved together. */
static void write_states(gnep_text *text, gnep_random *random, spelling how, bool is_affine) {
  const char *formula[STATES];
  for (int k = 0; k < STATES; k++)
    formula[k] = random_state(text->pool, random, k, is_affine);
  for (int k = 0; k < STATES; k++) {
    if (how == AS_LETS)
      gnep_text_print(text, "let s%d = %s;\n", k, formula[k]);
    else
      gnep_text_print(text, "var s%d; equation 2 * s%d == 2 * (%s)", k, k, formula[k]);
    if (how == AS_MIXED_EQUATIONS)
      gnep_text_print(text, " + 0.5 * (s%d - (%s))", (k + 1) % STATES, formula[(k + 1) % STATES]);
    gnep_text_add(text, how == AS_LETS ? "" : ";\n");
  }
}

static const char *random_game(gnep_pool *pool, int seed, spelling how) {
  gnep_random random = gnep_random_stream(13, (uint64_t)seed);
  gnep_text text = {.pool = pool};
  gnep_text_add(&text, "param shift = 1; report s0, s1, s2;\n");
  write_states(&text, &random, how, seed % 3);
  for (int p = 0; p < PLAYERS; p++) {
    gnep_text_print(&text, "player p%d { var x[%d] >= -1, <= 3; minimize 4 * (x[%d] - %.3f)^2", p, p, p,
                    gnep_uniform(&random, -2, 4));
    gnep_text_print(&text, " + %.3f * x[%d] * s%d", gnep_uniform(&random, -1, 1), p, p);
    gnep_text_print(&text, seed % 2 ? " + exp(s%d / 4);" : " + x[0] * given(s%d) / 2;", (p + 1) % STATES);
    if (seed % 4 == p)
      gnep_text_print(&text, " subject to x[%d] + s0 / 4 <= 2;", p);
    gnep_text_add(&text, " }\n");
  }
  if (seed % 5 < 2)
    gnep_text_print(&text, "shared cap: x[0] + x[1] + x[2] + s2 / 4 <= %.3f;\n", gnep_uniform(&random, 1, 4));
  return gnep_text_string(&text);
}

typedef struct {
  gnep_model *model;
  gnep_result *result;
  gnep_sensitivity *slopes;
} solution;

static solution solve_and_differentiate(const char *text) {
  solution found = {.model = compile_text(text)};
  found.result = solve_with(found.model, NULL);
  cr_assert_eq(gnep_result_status(found.result), GNEP_EQUILIBRIUM, "%s\n%s",
               gnep_result_message(found.result), text);
  cr_assert_eq(gnep_differentiate(found.model, found.result, "shift", &found.slopes), GNEP_OK);
  return found;
}

/* Each item of the second that the first has too. */
static void expect_same(const solution *a, const solution *b, gnep_kind kind, const char *text) {
  const gnep_layout *layout = gnep_result_layout(b->result);
  for (int i = 0; i < gnep_layout_count(layout, kind); i++) {
    char name[40];
    gnep_layout_name(layout, kind, i, name, sizeof name);
    int other = gnep_layout_find(gnep_result_layout(a->result), kind, name);
    if (other < 0)
      continue;
    cr_assert(
        is_near(gnep_result_values(b->result, kind)[i], gnep_result_values(a->result, kind)[other], 1e-7),
        "%s differs in\n%s", name, text);
    cr_assert(is_near(gnep_sensitivity_values(b->slopes, kind)[i],
                      gnep_sensitivity_values(a->slopes, kind)[other], 1e-6),
              "the derivative of %s differs in\n%s", name, text);
  }
}

/* Returns whether both are proved. */
static bool expect_equivalent(const char *first, const char *second) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS, GNEP_MULTIPLIERS, GNEP_REPORTS};
  solution both[] = {solve_and_differentiate(first), solve_and_differentiate(second)};
  gnep_certificate certificate = gnep_result_certificate(both[0].result);
  cr_assert_eq(gnep_result_certificate(both[1].result), certificate, "%s", second);
  for (int k = 0; k < GNEP_LENGTH(kinds); k++)
    expect_same(&both[0], &both[1], kinds[k], second);
  for (int k = 0; k < 2; k++) {
    gnep_sensitivity_free(both[k].slopes);
    gnep_result_free(both[k].result);
    gnep_model_free(both[k].model);
  }
  return certificate == GNEP_CERTIFICATE_PROVED;
}

Test(equivalence, an_equation_is_a_let) {
  int proved = 0;
  for (int seed = 0; seed < GAMES; seed++) {
    gnep_pool *pool = gnep_pool_new(NULL);
    proved += expect_equivalent(random_game(pool, seed, AS_LETS), random_game(pool, seed, AS_EQUATIONS));
    expect_equivalent(random_game(pool, seed, AS_LETS), random_game(pool, seed, AS_MIXED_EQUATIONS));
    gnep_pool_free(pool);
  }
  cr_expect_geq(proved, GAMES * 2 / 3, "those with affine equations are convex");
}

static gnep_result *verify_choices(const char *text, gnep_concept concept, const double *x) {
  gnep_model *model = compile_text(text);
  gnep_options *options = gnep_options_new();
  gnep_result *result = NULL;
  gnep_model_set_concept(model, concept);
  for (int p = 0; p < PLAYERS; p++)
    gnep_options_start_at(options, GNEP_VARIABLES, (const char[]){'x', '[', (char)('0' + p), ']', 0}, x[p]);
  cr_assert_eq(gnep_verify(model, options, &result), GNEP_OK, "%s", gnep_model_error(model));
  gnep_options_free(options);
  gnep_model_free(model);
  return result;
}

Test(equivalence, a_deviation_is_worth_what_it_is_with_a_let) {
  int refuted = 0;
  for (int seed = 0; seed < GAMES; seed++) {
    gnep_pool *pool = gnep_pool_new(NULL);
    gnep_concept concept = seed % 2 ? GNEP_GENERAL : GNEP_VARIATIONAL;
    const double x[] = {0.1, -0.5, 0.2};
    gnep_result *lets = verify_choices(random_game(pool, seed, AS_LETS), concept, x);
    gnep_result *equations = verify_choices(random_game(pool, seed, AS_MIXED_EQUATIONS), concept, x);
    EXPECT_STATUS(equations, gnep_result_status(lets));
    cr_expect_eq(gnep_result_deviator(equations), gnep_result_deviator(lets), "seed %d", seed);
    if (gnep_result_deviator(lets) >= 0) {
      EXPECT_CLOSE(gnep_result_figure(equations, GNEP_FIGURE_GAIN),
                   gnep_result_figure(lets, GNEP_FIGURE_GAIN), 1e-6);
      refuted++;
    }
    gnep_result_free(equations);
    gnep_result_free(lets);
    gnep_pool_free(pool);
  }
  cr_expect_geq(refuted, GAMES / 2);
}

/* Firms with rising costs sell in markets whose prices may have floors and ceilings. */
static const char *random_market(gnep_pool *pool, int seed, bool has_dummy) {
  gnep_random random = gnep_random_stream(14, (uint64_t)seed);
  gnep_text text = {.pool = pool};
  gnep_text_add(&text, "param shift = 1;\n");
  for (int p = 0; p < PLAYERS; p++)
    gnep_text_print(
        &text,
        "player firm%d { var q[%d, m in 0..2] >= 0; subject to size: sum(q[%d, m] for m in 0..2) <= %.3f;"
        " maximize sum((price[m] - %.3f - m) * q[%d, m] - q[%d, m]^2 for m in 0..2); }\n",
        p, p, p, gnep_uniform(&random, 2, 9), gnep_uniform(&random, 0, 4), p, p);
  for (int m = 0; m < 3; m++) {
    bool is_capped = gnep_uniform(&random, 0, 1) < 0.4;
    const char *price = gnep_format(pool, "var price[%d] >= %.3f%s;", m, gnep_uniform(&random, 0, 5),
                                    is_capped ? ", <= 6" : "");
    const char *supply = gnep_format(pool, "sum(q[i, %d] for i in 0..2)", m);
    const char *demand = gnep_format(pool, "%.3f * shift * exp(-price[%d] / 5) + price[%d] / 10",
                                     gnep_uniform(&random, 2, 30), m, (m + 1) % 3);
    if (has_dummy)
      gnep_text_print(&text, "player market%d { %s minimize price[%d] * given(%s - (%s)); }\n", m, price, m,
                      supply, demand);
    else if (is_capped || m == 0)
      gnep_text_print(&text, "%s equation %s %s %s perp price[%d];\n", price, supply,
                      is_capped ? "==" : ">=", demand, m);
    else
      gnep_text_print(&text, "%s equation %s <= %s ⊥ price[%d];\n", price, demand, supply, m);
  }
  return gnep_text_string(&text);
}

Test(equivalence, perp_is_a_dummy_player) {
  for (int seed = 0; seed < GAMES; seed++) {
    gnep_pool *pool = gnep_pool_new(NULL);
    cr_expect(expect_equivalent(random_market(pool, seed, true), random_market(pool, seed, false)));
    gnep_pool_free(pool);
  }
}

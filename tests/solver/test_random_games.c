/* Seeded property tests of the default method and its verdict. */
#include "runtime/base/numeric.h"
#include "runtime/base/text.h"
#include "tests/support/game.h"

enum { MOST = 12 };

/* F(x) = (B'B + I/10 + skew) (x - x*) + cubic terms - the planted multipliers' pull. That is strongly
 * monotone, so x* is the only variational equilibrium. Money and each quantity are in units of their own. */
typedef struct {
  int players, each, n, rows;
  double matrix[MOST][MOST], a[MOST][MOST], star[MOST], unit[MOST], pull[MOST], money;
} planted;

static void plant_matrix(planted *game, gnep_random *random) {
  double b[MOST][MOST] = {0};
  for (int i = 0; i < game->n * game->n; i++)
    b[i / game->n][i % game->n] = gnep_uniform(random, -1, 1);
  for (int i = 0; i < game->n; i++)
    for (int j = 0; j <= i; j++) {
      double symmetric = gnep_dot(b[i], b[j], game->n) + (i == j ? 0.1 : 0);
      double skew = i / game->each == j / game->each ? 0 : gnep_uniform(random, -3, 3);
      game->matrix[i][j] = symmetric + skew;
      game->matrix[j][i] = symmetric - skew;
    }
}

static void write_shared(planted *game, gnep_random *random, gnep_text *text) {
  for (int k = 0; k < game->rows; k++) {
    double kind = gnep_uniform(random, 0, 3), price = kind < 2 ? gnep_uniform(random, 0.1, 3) : 0,
           level = kind < 2 ? 0 : 0.5;
    gnep_text_add(text, "shared 0");
    for (int j = 0; j < game->n; j++) {
      game->a[k][j] = gnep_uniform(random, -1, 1);
      game->pull[j] += price * game->a[k][j];
      level += game->a[k][j] * game->star[j];
      gnep_text_print(text, " + %.17g * x[%d]", game->a[k][j] / game->unit[j], j);
    }
    gnep_text_print(text, " %s %.17g;\n", kind < 0.5 ? "==" : "<=", level);
  }
}

static void write_player(planted *game, gnep_random *random, int p, gnep_text *text) {
  gnep_text_print(text, "player p%d {\n", p);
  for (int i = p * game->each; i < (p + 1) * game->each; i++) {
    double kind =
        gnep_uniform(random, 0, 4); /* at the lower bound, at the upper one, between them, or free */
    if (kind < 2)
      game->pull[i] += (kind < 1 ? -1 : 1) * gnep_uniform(random, 0.1, 2);
    gnep_text_print(text, kind < 3 ? "  var x[%d] >= %.17g, <= %.17g;\n" : "  var x[%d];\n", i,
                    (game->star[i] - (kind < 1 ? 0 : 2)) * game->unit[i],
                    (game->star[i] + ((int)kind == 1 ? 0 : 3)) * game->unit[i]);
  }
  gnep_text_print(text, "  minimize %.17g * (0", game->money);
  for (int i = p * game->each; i < (p + 1) * game->each; i++) {
    gnep_text_print(text, " + d[%d]^4 / 8 - %.17g * d[%d]", i, game->pull[i], i);
    for (int j = 0; j < game->n; j++)
      gnep_text_print(text, " + %.17g * d[%d] * d[%d]", game->matrix[i][j] / (j / game->each == p ? 2 : 1), i,
                      j);
  }
  gnep_text_add(text, ");\n}\n");
}

static void solve_planted(int seed, double spread) {
  gnep_random random = gnep_random_stream(11, (uint64_t)seed);
  planted game = {.players = 2 + seed % 3, .each = 1 + seed / 3 % 3, .rows = seed % 4};
  gnep_text text = {.pool = gnep_pool_new(NULL)};
  game.n = game.players * game.each;
  game.money = pow(10, gnep_uniform(&random, -spread, spread));
  double common = pow(10, gnep_uniform(&random, -spread, spread));
  plant_matrix(&game, &random);
  gnep_text_print(&text, "let d[j in 0..%d] = 0", game.n - 1);
  for (int j = 0; j < game.n; j++) {
    game.star[j] = gnep_uniform(&random, -2, 2);
    game.unit[j] = common * pow(10, gnep_uniform(&random, -spread / 3, spread / 3));
    gnep_text_print(&text, " + (if j == %d then x[j] / %.17g - %.17g else 0)", j, game.unit[j], game.star[j]);
  }
  gnep_text_add(&text, ";\n");
  write_shared(&game, &random, &text);
  for (int p = 0; p < game.players; p++)
    write_player(&game, &random, p, &text);

  gnep_result *result = solve_text(gnep_text_string(&text));
  bool right = gnep_result_status(result) == GNEP_EQUILIBRIUM &&
               gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED;
  for (int j = 0; j < game.n; j++)
    right &= is_near(gnep_result_values(result, GNEP_VARIABLES)[j] / game.unit[j], game.star[j], 1e-6);
  cr_expect(right, "seed %d ends as %s: %s\n%s", seed, gnep_status_name(gnep_result_status(result)),
            gnep_result_message(result), gnep_text_string(&text));
  gnep_result_free(result);
  gnep_pool_free(text.pool);
}

Test(random_games, planted_equilibria_are_found_and_proved) {
  for (int seed = 0; seed < 200; seed++)
    solve_planted(seed, 0);
}

Test(random_games, planted_equilibria_are_found_in_any_units) {
  for (int seed = 0; seed < 200; seed++)
    solve_planted(seed, 9);
}

/* Player p's cost: a polynomial and a wave in their own choice, both shifted by the rivals'. */
typedef struct {
  int players;
  double c[3][7];
} wavy;

static double wavy_cost(const wavy *game, int p, const double *x, double own) {
  const double *c = game->c[p];
  double next = x[(p + 1) % game->players], last = game->players == 2 ? next : x[(p + 2) % 3];
  return c[0] * pow(own, 4) / 4 + c[1] * pow(own, 3) / 2 + c[2] * own * own + 2 * c[3] * own * next +
         c[4] * own * own * last + c[5] * sin(8 * c[6] * own + next);
}

static gnep_model *compile_wavy(wavy *game, gnep_random *random) {
  gnep_text text = {.pool = gnep_pool_new(NULL)};
  for (int p = 0; p < game->players; p++) {
    double *c = game->c[p];
    int next = (p + 1) % game->players, last = game->players == 2 ? next : (p + 2) % 3;
    for (int k = 0; k < 7; k++)
      c[k] = gnep_uniform(random, -1, 1);
    gnep_text_print(
        &text,
        "player p%d { var x[%d] >= -2, <= 2; let v = x[%d]; minimize %.17g * v^4 / 4 + %.17g * v^3 / 2 + "
        "%.17g * v^2"
        " + 2 * %.17g * v * x[%d] + %.17g * v^2 * x[%d] + %.17g * sin(8 * %.17g * v + x[%d]); }\n",
        p, p, p, c[0], c[1], c[2], c[3], next, c[4], last, c[5], c[6], next);
  }
  gnep_model *model = compile_text(gnep_text_string(&text));
  gnep_pool_free(text.pool);
  return model;
}

static double best_gain_on_grid(const wavy *game, const double *x) {
  double best = 0;
  for (int p = 0; p < game->players; p++)
    for (int k = 0; k <= 4000; k++)
      best = gnep_max(best, wavy_cost(game, p, x, x[p]) - wavy_cost(game, p, x, -2 + k / 1000.0));
  return best;
}

/* The default method goes on until it finds an equilibrium; one Newton run also stops at the points to be
 * refuted. */
Test(random_games, no_verdict_is_contradicted_by_a_grid) {
  int accepted = 0, refuted = 0;
  for (int seed = 0; seed < 300; seed++) {
    gnep_random random = gnep_random_stream(13, (uint64_t)seed);
    wavy game = {.players = 2 + seed / 2 % 2};
    gnep_model *model = compile_wavy(&game, &random);
    gnep_result *result = solve_by(model, seed % 2 ? "projected-newton" : "auto", NULL);
    const double *x = gnep_result_values(result, GNEP_VARIABLES),
                 *deviation = gnep_result_deviation(result, NULL, NULL);
    int p = gnep_result_deviator(result);
    if (gnep_result_status(result) == GNEP_EQUILIBRIUM) {
      accepted++;
      cr_expect(best_gain_on_grid(&game, x) <= 1e-5, "seed %d: a player gains %g", seed,
                best_gain_on_grid(&game, x));
    } else if (deviation) {
      refuted++;
      double gain = wavy_cost(&game, p, x, x[p]) - wavy_cost(&game, p, x, *deviation);
      cr_expect(gain > 0 && fabs(*deviation) <= 2, "seed %d: the deviation gains %g", seed, gain);
      EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_GAIN), gain, 1e-9);
    }
    gnep_result_free(result);
    gnep_model_free(model);
  }
  cr_expect(accepted >= 100 && refuted >= 50, "%d accepted and %d refuted", accepted, refuted);
}

/* Nothing is monotone in a matrix game. At an equilibrium no pure strategy earns more than the mixture. */
Test(random_games, mixed_strategies_are_found) {
  enum { MOVES = 30 };
  gnep_model *model = compile_text(
      "param s = 1; set S = 1..30;"
      "player row { var x[S] >= 0; maximize sum(sin(s * i * j + i * i) * x[i] * y[j] for i in S, j in S);"
      " subject to sum(x[i] for i in S) == 1; }"
      "player column { var y[S] >= 0; maximize sum(cos(s * i * j * j + 3 * j) * x[i] * y[j] for i in S, j in "
      "S);"
      " subject to sum(y[i] for i in S) == 1; }");
  for (int s = 1; s <= 8; s++) {
    gnep_model_set_param(model, "s", s);
    gnep_result *result = solve_with(model, NULL);
    const double *x = gnep_result_values(result, GNEP_VARIABLES), *y = x + MOVES;
    double best[2] = {-INFINITY, -INFINITY};
    for (int i = 1; i <= MOVES; i++) {
      double earned[2] = {0, 0};
      for (int j = 1; j <= MOVES; j++)
        earned[0] += sin(s * i * j + i * i) * y[j - 1], earned[1] += cos(s * j * i * i + 3 * i) * x[j - 1];
      best[0] = gnep_max(best[0], earned[0]);
      best[1] = gnep_max(best[1], earned[1]);
    }
    EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
    EXPECT_CLOSE(gnep_result_value(result, GNEP_PLAYERS, "row"), best[0], 1e-7);
    EXPECT_CLOSE(gnep_result_value(result, GNEP_PLAYERS, "column"), best[1], 1e-7);
    gnep_result_free(result);
  }
  gnep_model_free(model);
}

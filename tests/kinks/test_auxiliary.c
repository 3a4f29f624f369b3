/* Seeded convex piecewise games, against the same games with an auxiliary variable above each kink. Their
 * smooth part is strongly monotone, so the equilibrium is unique. */
#include "runtime/base/numeric.h"
#include "runtime/base/text.h"
#include "tests/support/game.h"

enum { EACH = 3, MOST_PIECES = 4 };

typedef struct {
  gnep_pool *pool;
  gnep_random random;
  gnep_text kinked, smooth; /* the two models */
  gnep_text auxiliaries;    /* their declarations and constraints, for the player being written */
  int count;                /* of auxiliary variables */
} twins;

/* Few digits make kinks coincide, as in a model typed by hand. */
static double draw(twins *game, double low, double high) {
  return round(2 * gnep_uniform(&game->random, low, high)) / 2;
}

static const char *affine(twins *game, int player) {
  gnep_text text = {.pool = game->pool};
  gnep_text_print(&text, "(%g", draw(game, -2, 2));
  for (int j = 0; j < EACH; j++)
    gnep_text_print(&text, " + %g * x[%d]", draw(game, -1.2, 1.2), player * EACH + j);
  gnep_text_add(&text, ")");
  return gnep_text_string(&text);
}

static void write_both(twins *game, const char *text) {
  gnep_text_add(&game->kinked, text);
  gnep_text_add(&game->smooth, text);
}

/* Writes the largest of some affine pieces, in one of its spellings; and for the smooth model a variable
 * above them. */
static void write_kink(twins *game, int player) {
  const char *piece[MOST_PIECES];
  for (int k = 0; k < MOST_PIECES; k++)
    piece[k] = affine(game, player);
  int count = 2;
  switch ((int)gnep_uniform(&game->random, 0, 5)) {
  case 0:
    piece[1] = gnep_format(game->pool, "-%s", piece[0]);
    gnep_text_print(&game->kinked, "abs(%s)", piece[0]);
    break;
  case 1: gnep_text_print(&game->kinked, "(-min(-%s, -%s))", piece[0], piece[1]); break;
  case 2:
    gnep_text_print(&game->kinked, "(if %s > %s then %s else %s)", piece[0], piece[1], piece[0], piece[1]);
    break;
  case 3:
    count = 3;
    gnep_text_print(&game->kinked, "max(%s, max(%s, %s))", piece[0], piece[1], piece[2]);
    break;
  default:
    count = 4;
    gnep_text_print(
        &game->kinked,
        "max(if k == 1 then %s else if k == 2 then %s else if k == 3 then %s else %s for k in 1..4)",
        piece[0], piece[1], piece[2], piece[3]);
  }
  int above = game->count++;
  gnep_text_print(&game->smooth, "above%d", above);
  gnep_text_print(&game->auxiliaries, " var above%d;", above);
  for (int k = 0; k < count; k++)
    gnep_text_print(&game->auxiliaries, " subject to above%d >= %s;", above, piece[k]);
}

static void write_player(twins *game, int player, int players) {
  game->auxiliaries = (gnep_text){.pool = game->pool};
  write_both(game, gnep_format(game->pool, "player p%d { var x[%d..%d] >= -3, <= 4; minimize 0", player,
                               player * EACH, player * EACH + EACH - 1));
  for (int j = player * EACH; j < (player + 1) * EACH; j++) {
    int rival = (j + EACH) % (players * EACH);
    write_both(game, gnep_format(game->pool, " + (x[%d] - %g)^2 + %g * x[%d] * x[%d]", j, draw(game, -3, 3),
                                 draw(game, -0.7, 0.7), j, rival));
  }
  for (int k = (int)gnep_uniform(&game->random, 1, 5); k > 0; k--) {
    write_both(game, gnep_format(game->pool, " + %g * ", draw(game, 0.5, 5)));
    write_kink(game, player);
  }
  write_both(game, ";");
  gnep_text_add(&game->smooth, gnep_text_string(&game->auxiliaries));
  write_both(game, " }\n");
}

static void compare(int seed) {
  gnep_pool *pool = gnep_pool_new(NULL);
  twins game = {.pool = pool,
                .random = gnep_random_stream(14, (uint64_t)seed),
                .kinked = {.pool = pool},
                .smooth = {.pool = pool}};
  int players = 1 + seed % 4;
  for (int p = 0; p < players; p++)
    write_player(&game, p, players);
  if (seed % 3 == 0) {
    gnep_text_print(&game.kinked, "shared max(abs(x[j] + x[0]) for j in 1..%d) <= 1.5;", players * EACH - 1);
    gnep_text_print(&game.smooth, "shared [j in 1..%d]: -1.5 <= x[j] + x[0] <= 1.5;", players * EACH - 1);
  }
  const char *text = gnep_text_string(&game.kinked);
  gnep_result *kinked = solve_text(text);
  gnep_result *smooth = solve_text(gnep_text_string(&game.smooth));
  cr_expect(gnep_result_status(kinked) == GNEP_EQUILIBRIUM, "%s\n%s", text, gnep_result_message(kinked));
  EXPECT_STATUS(smooth, GNEP_EQUILIBRIUM);
  cr_expect(gnep_result_certificate(kinked) == GNEP_CERTIFICATE_PROVED, "not proved: %s", text);
  for (int j = 0; j < players * EACH; j++) {
    const char *name = gnep_format(pool, "x[%d]", j);
    cr_expect(is_near(value_named(kinked, name), value_named(smooth, name), 1e-7), "%s differs in %s", name,
              text);
  }
  gnep_result_free(kinked);
  gnep_result_free(smooth);
  gnep_pool_free(pool);
}

Test(auxiliary, random_convex_piecewise_games_agree) {
  for (int seed = 0; seed < 150; seed++)
    compare(seed);
}

/* Seeded random games of one leader with one or two variables, against a fine scan of their choices. At each
 * point of the scan every active set of the followers is tried, which finds all of their equilibria. */
#include "runtime/base/numeric.h"
#include "runtime/base/text.h"
#include "runtime/linear/dense.h"
#include "tests/support/game.h"

enum { GAMES = 250, RANGE = 6, MOST = 6 };
typedef enum { LINEAR, CONVEX, INDEFINITE, COORDINATION, WAVY, FAMILIES } family;

/* w = (x, y) and z = (y, multipliers). F = matrix z + by_choice x + constant, with z in [0, cap]. */
typedef struct {
  int choices, followers, unknowns, width;
  double matrix[MOST][MOST], by_choice[MOST][2], constant[MOST], cap[MOST];
  double linear[MOST], square[MOST][MOST], wave[MOST];
  double limit[MOST], room; /* the leader's constraint: limit w <= room */
} game;

static double draw(gnep_random *random, double low, double high) {
  return round(100 * gnep_uniform(random, low, high)) / 100;
}

static void draw_followers(game *g, family kind, gnep_random *random) {
  for (int i = 0; i < g->followers; i++) {
    for (int k = 0; kind != LINEAR && k < g->followers; k++)
      if (kind == COORDINATION)
        g->matrix[i][k] = i == k ? 1 : draw(random, -2.5, 0);
      else
        g->matrix[i][k] = i == k ? draw(random, 2, 4) : draw(random, -0.9, 0.9);
    for (int j = 0; kind != LINEAR && j < g->choices; j++)
      g->by_choice[i][j] = draw(random, -3, 3);
    g->constant[i] = draw(random, -8, 8) + 0.005;
    g->cap[i] = draw(random, 2, 6);
  }
  for (int m = g->followers; m < g->unknowns; m++) {
    g->constant[m] = draw(random, 0.5, 3);
    g->cap[m] = INFINITY;
    for (int i = 0; i < g->followers; i++) {
      g->matrix[i][m] = draw(random, -3, 3) + 0.005;
      g->matrix[m][i] = -g->matrix[i][m];
      g->constant[m] += g->matrix[i][m] * g->cap[i] / 2;
    }
    for (int j = 0; j < g->choices; j++) {
      g->by_choice[m][j] = draw(random, -2, 2);
      g->constant[m] -= g->by_choice[m][j] * RANGE / 2;
    }
  }
}

static void draw_leader(game *g, family kind, gnep_random *random) {
  double root[MOST][MOST];
  bool is_limited = gnep_uniform(random, 0, 1) < 0.3;
  g->room = 1;
  for (int a = 0; a < g->width; a++) {
    g->linear[a] = draw(random, -5, 5);
    g->wave[a] = kind == WAVY ? draw(random, -1.5, 1.5) : 0;
    g->limit[a] = is_limited ? draw(random, -3, 3) : 0;
    g->room += g->limit[a] * (a < g->choices ? RANGE : g->cap[a - g->choices]) / 2;
    for (int b = 0; b < g->width; b++)
      root[a][b] = draw(random, -1, 1);
  }
  for (int a = 0; kind != LINEAR && a < g->width; a++)
    for (int b = 0; b < g->width; b++)
      g->square[a][b] = kind == CONVEX ? gnep_dot(root[a], root[b], g->width) : root[a][b];
}

static game draw_game(int number) {
  gnep_random random = gnep_random_stream(15, (uint64_t)number);
  family kind = (family)(number % FAMILIES);
  game g = {.choices = 1 + number / FAMILIES % 2, .followers = (int)gnep_uniform(&random, 2, 4)};
  g.unknowns = g.followers + (kind == LINEAR ? 3 : (int)gnep_uniform(&random, 0, 2));
  g.width = g.choices + g.followers;
  draw_followers(&g, kind, &random);
  draw_leader(&g, kind, &random);
  return g;
}

static void write_line(gnep_text *text, const double *weights, int first, int count) {
  gnep_text_add(text, "(0");
  for (int a = 0; a < count; a++)
    if (weights[a] != 0)
      gnep_text_print(text, " + %.17g * w[%d]", weights[a], first + a);
  gnep_text_add(text, ")");
}

/* Row i of F without the multipliers, with a follower's own term scaled. */
static void write_row(gnep_text *text, const game *g, int i, double own) {
  double weights[MOST] = {0};
  for (int k = 0; k < g->followers; k++)
    weights[k] = g->matrix[i][k] * (k == i ? own : 1);
  gnep_text_print(text, "(%.17g + ", g->constant[i]);
  write_line(text, g->by_choice[i], 0, g->choices);
  gnep_text_add(text, " + ");
  write_line(text, weights, g->choices, g->followers);
  gnep_text_add(text, ")");
}

static const char *model_of(gnep_pool *pool, const game *g) {
  gnep_text text = {.pool = pool};
  gnep_text_print(&text, "leader top { var w[j in 0..%d] >= 0, <= %d;\n minimize 4 * sin", g->choices - 1,
                  RANGE);
  write_line(&text, g->wave, 0, g->width);
  for (int a = 0; a < g->width; a++) {
    gnep_text_print(&text, " + w[%d] * (%.17g + 0.5 * ", a, g->linear[a]);
    write_line(&text, g->square[a], 0, g->width);
    gnep_text_add(&text, ")");
  }
  gnep_text_add(&text, ";\n subject to ");
  write_line(&text, g->limit, 0, g->width);
  gnep_text_print(&text, " <= %.17g; }\n", g->room);
  for (int i = 0; i < g->unknowns; i++) {
    if (i < g->followers)
      gnep_text_print(&text, "player p%d { var w[%d] >= 0, <= %.17g; minimize w[%d] * ", i, g->choices + i,
                      g->cap[i], g->choices + i);
    else
      gnep_text_add(&text, "shared 0 <= ");
    write_row(&text, g, i, 0.5);
    gnep_text_add(&text, i < g->followers ? "; }\n" : ";\n");
  }
  return gnep_text_string(&text);
}

static double cost_at(const game *g, const double *w, double slack) {
  double cost = gnep_dot(g->linear, w, g->width) + 4 * sin(gnep_dot(g->wave, w, g->width));
  for (int a = 0; a < g->width; a++)
    cost += w[a] * gnep_dot(g->square[a], w, g->width) / 2;
  return gnep_dot(g->limit, w, g->width) <= g->room + slack ? cost : INFINITY;
}

typedef struct {
  int side[MOST]; /* -1 at 0, 1 at the cap, and 0 where F is 0 */
  double factors[MOST * MOST];
  int pivots[MOST];
} active_set;

/* Numbered in base 3. False if there is none such, or it fixes no point. */
static bool choose_set(const game *g, int number, active_set *set) {
  int n = g->unknowns;
  for (int i = 0; i < n; i++, number /= 3) {
    set->side[i] = number % 3 - 1;
    if (set->side[i] == 1 && isinf(g->cap[i]))
      return false;
    for (int k = 0; k < n; k++)
      set->factors[i * n + k] = set->side[i] ? i == k : g->matrix[i][k];
  }
  if (!gnep_dense_factor(set->factors, set->pivots, n))
    return false;
  for (int i = 0; i < n; i++)
    if (fabs(set->factors[i * n + i]) < 1e-10)
      return false;
  return true;
}

/* Completes w from its choices, if the set gives an equilibrium there. */
static bool reply(const game *g, const active_set *set, double slack, double *w) {
  double constant[MOST];
  double z[MOST];
  for (int i = 0; i < g->unknowns; i++) {
    constant[i] = g->constant[i] + gnep_dot(g->by_choice[i], w, g->choices);
    z[i] = set->side[i] == 1 ? g->cap[i] : 0;
    z[i] -= set->side[i] ? 0 : constant[i];
  }
  gnep_dense_solve(set->factors, set->pivots, g->unknowns, z);
  for (int i = 0; i < g->unknowns; i++) {
    double pressure = -set->side[i] * (constant[i] + gnep_dot(g->matrix[i], z, g->unknowns));
    if (!(set->side[i] ? pressure >= -slack : z[i] >= -slack && z[i] <= g->cap[i] + slack))
      return false;
  }
  gnep_copy(w + g->choices, z, g->followers);
  return true;
}

static int count_sets(const game *g) {
  return (int)lround(pow(3, g->unknowns));
}

/* The least cost on a grid about `centre`, which moves to the best point. */
static double scan_grid(const game *g, int steps, double reach, double best, double *centre) {
  const double middle[] = {centre[0], centre[1]};
  active_set set;
  for (int number = 0; number < count_sets(g); number++)
    for (int point = choose_set(g, number, &set) ? (g->choices == 1 ? steps : steps * steps) : 0;
         point-- > 0;) {
      const int place[] = {point % steps, point / steps};
      double w[MOST] = {0};
      for (int j = 0; j < 2; j++)
        w[j] = gnep_clip(middle[j] + reach * (2.0 * place[j] / (steps - 1) - 1), 0, RANGE);
      double cost = reply(g, &set, 0, w) ? cost_at(g, w, 0) : INFINITY;
      if (cost < best) {
        best = cost;
        gnep_copy(centre, w, g->choices);
      }
    }
  return best;
}

static double scan(const game *g) {
  int steps = g->choices == 1 ? 1001 : 61;
  double centre[] = {RANGE / 2.0, RANGE / 2.0};
  double best = INFINITY;
  for (int zoom = 0; zoom < 3; zoom++)
    best = scan_grid(g, steps, RANGE / 2.0 * pow(4.0 / steps, zoom), best, centre);
  return best;
}

static bool is_reply(const game *g, const double *answer) {
  active_set set;
  for (int number = 0; number < count_sets(g); number++) {
    double w[MOST] = {answer[0], answer[1]};
    bool is_same = choose_set(g, number, &set) && reply(g, &set, 1e-7, w);
    for (int a = 0; a < g->width; a++)
      is_same &= fabs(w[a] - answer[a]) <= 1e-6;
    if (is_same)
      return true;
  }
  return false;
}

Test(random_leaders, no_proof_is_beaten_and_nearly_every_search_is_global) {
  int proved = 0;
  int searched = 0;
  int global = 0;
  for (int number = 0; number < GAMES; number++) {
    gnep_pool *pool = gnep_pool_new(NULL);
    game g = draw_game(number);
    const char *text = model_of(pool, &g);
    gnep_result *result = solve_text(text);
    double least = scan(&g);
    if (gnep_result_status(result) == GNEP_EQUILIBRIUM) {
      const double *w = gnep_result_values(result, GNEP_VARIABLES);
      double cost = cost_at(&g, w, 1e-7);
      bool is_global = cost <= least + 1e-6 * (1 + fabs(cost));
      bool is_proved = gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED;
      cr_expect(is_reply(&g, w) && isfinite(cost), "%d is not open to the leader:\n%s", number, text);
      cr_expect(is_global || !is_proved, "%d: %.9g is beaten by %.9g:\n%s", number, cost, least, text);
      cr_expect(is_proved || number % FAMILIES != LINEAR, "%d is linear, but not proved:\n%s", number, text);
      proved += is_proved;
      searched += !is_proved;
      global += !is_proved && is_global;
    } else {
      cr_expect(isinf(least), "%d: %s\n%s", number, gnep_result_message(result), text);
    }
    gnep_result_free(result);
    gnep_pool_free(pool);
  }
  cr_log_info("%d proved; of %d searched, %d are global", proved, searched, global);
  cr_expect(proved >= GAMES / 3 && global >= 0.98 * searched, "%d proved; %d of %d", proved, global,
            searched);
}

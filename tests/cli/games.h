/* Games with closed-form answers, and checks that the command's tests share. */
#ifndef GNEP_TESTS_CLI_GAMES_H
#define GNEP_TESTS_CLI_GAMES_H

#include "tests/support/command.h"

/* q[i] = (d - cost) / (3 rho), with d = 20, cost = 4, rho = 1. */
#define DUOPOLY "models/papers/duopoly.gnep"
/* x = 0.75, y = 0.25, and the budget's price is 0.5. Every (a, 1 - a) with a in [0.5, 1] is an equilibrium.
 */
#define FACCHINEI "models/papers/facchinei.gnep"
#define MARKET "models/scale/market.gnep"

/* Writes "game.gnep". With N firms of equal cost c, q[i] = min((a - c) / (N + 1), cap / N), and the price of
 * capacity is max(0, a - c - (N + 1) cap / N). As written: q[i] = 2, the price of capacity is 3, and `price`
 * is 6. */
static inline void write_cournot(void) {
  gnep_scratch_write("game.gnep",
                     "param N = 2; param a = 10; param cap = 4; param c[i in 1..N] = 1;\n"
                     "let price = a - sum(q[j] for j in 1..N);\n"
                     "player firm[i in 1..N] { var q[i] >= 0; maximize (price - c[i]) * q[i]; }\n"
                     "shared capacity: sum(q[j] for j in 1..N) <= cap;\n"
                     "report price;\n");
}

/* A fault: exit code 2, nothing on standard output, and these words on standard error. */
#define EXPECT_FAULT(words, ...)                                                                             \
  do {                                                                                                       \
    const gnep_run *refused = GNEPC(__VA_ARGS__);                                                            \
    EXPECT_EXIT(refused, 2);                                                                                 \
    EXPECT_CONTAINS(refused->err, words);                                                                    \
    cr_assert_str_empty(refused->out);                                                                       \
  } while (0)

/* The number after the first occurrence of `before`; NaN if there is none. */
static inline double number_after(const char *text, const char *before) {
  const char *place = strstr(text, before);
  char *end;
  double number = place ? strtod(place += strlen(before), &end) : NAN;
  return place && end != place ? number : NAN;
}

static inline int count_lines(const char *text) {
  int count = 0;
  for (; *text; text++)
    count += *text == '\n';
  return count;
}

#endif

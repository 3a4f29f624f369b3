/* Infinite slopes at a bound, with no start and no small lower bound. */
#include "tests/support/verdict.h"

/* Cobb-Douglas spends the exponents' shares. Under CES with rho = 1/2, x is in proportion to 1 / price^2. */
Test(steep_bounds, consumers_start_at_the_origin) {
  expect_proof("player c { var x[1..8] >= 0; maximize prod(x[g]^(g / 36) for g in 1..8);"
               " subject to sum(x[g] for g in 1..8) <= 36; }",
               "x[5]", 5);
  expect_proof("player c { var x[1..3] >= 0; maximize sum(x[g]^0.5 for g in 1..3)^2;"
               " subject to sum(g * x[g] for g in 1..3) <= 11; }",
               "x[2]", 1.5);
}

/* The unit cost (5 / 0.3)^0.3 (0.9 / 0.7)^0.7 = 2.77 exceeds the price of 2, though labour alone is cheap. In
 * the second game the first firm is left a monopolist in sqrt(k), with (10 - s) s - s^2. */
Test(steep_bounds, a_firm_exits) {
  expect_proof("player f { var k >= 0; var l >= 0; maximize 2 * k^0.3 * l^0.7 - 5 * k - 0.9 * l; }", "l", 0);
  const char *duopoly = "player f[i in 1..2] { var k[i] >= 0;"
                        " maximize (18 - 8 * i - sqrt(k[1]) - sqrt(k[2])) * sqrt(k[i]) - k[i]; }";
  expect_answer(duopoly, "k[1]", 6.25);
  expect_answer(duopoly, "k[2]", 0);
}

/* x[k] is in proportion to exp(-5 k), which from k = 150 is too small to be a number. */
Test(steep_bounds, probabilities_underflow) {
  const char *logit =
      "player p { var x[1..200] >= 0; maximize sum(-5 * k * x[k] - x[k] * log(x[k]) for k in 1..200);"
      " subject to sum(x[k] for k in 1..200) == 1; }";
  expect_proof(logit, "x[15]", exp(-70) * (1 - exp(-5)));
  expect_proof("player p { var x >= 0, <= 1; maximize 100 * x - x * log(x) - (1 - x) * log(1 - x); }", "x",
               1);
}

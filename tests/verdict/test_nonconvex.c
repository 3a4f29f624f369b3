/* Subdivision and the search. */
#include "runtime/certificate/interval.h"
#include "tests/support/verdict.h"

Test(subdivision, finds_a_needle_that_no_search_would) {
  expect_proof(
      "player p { var x >= 0, <= 100; maximize -0.001 * (x - 50)^2 + 10 * exp(-1e8 * (x - 7.3)^2); }", "x",
      7.3);
  expect_proof(
      "player p { var x >= 0, <= 100; var y >= 0, <= 100; maximize -0.001 * ((x - 50)^2 + (y - 50)^2)"
      " + 10 * exp(-1e4 * ((x - 7.3)^2 + (y - 81)^2)); }",
      "y", 81);
}

/* Hock and Schittkowski's problem 24, which is flat along y = 0. */
Test(subdivision, proves_a_corner_of_constraints) {
  expect_proof("player p { var x >= 0, start 1; var y >= 0, start 0.5; minimize ((x - 3)^2 - 9) * y^3 / (27 "
               "* sqrt(3));"
               " subject to sqrt(3) * y <= x; subject to x + sqrt(3) * y <= 6; }",
               "y", sqrt(3));
}

Test(subdivision, proves_along_a_curved_equality_and_through_a_tie) {
  expect_proof(
      "player p { var x >= -2, <= 2; var y >= -2, <= 2; minimize x + y; subject to x^2 + y^2 == 2; }", "x",
      -1);
  expect_proof("player p { var x >= -3, <= 3, start 2; minimize (x^2 - 1)^2; }", "x", 1);
}

/* Against long double, which has eleven more bits. */
Test(subdivision, intervals_enclose_every_operator) {
  static const struct {
    gnep_op op;
    long double (*exact)(long double);
  } unary[] = {{GNEP_OP_EXP, expl},   {GNEP_OP_LOG, logl},   {GNEP_OP_SQRT, sqrtl}, {GNEP_OP_SIN, sinl},
               {GNEP_OP_COS, cosl},   {GNEP_OP_TAN, tanl},   {GNEP_OP_ASIN, asinl}, {GNEP_OP_ACOS, acosl},
               {GNEP_OP_COSH, coshl}, {GNEP_OP_TANH, tanhl}, {GNEP_OP_ERF, erfl},   {GNEP_OP_ABS, fabsl}};
  enum { UNARY = sizeof unary / sizeof *unary };
  static const gnep_op binary[] = {GNEP_OP_ADD, GNEP_OP_MULTIPLY, GNEP_OP_DIVIDE, GNEP_OP_POWER};
  gnep_random random = gnep_random_stream(5, 0);
  int escapes = 0;
  for (int trial = 0; trial < 64000; trial++) {
    gnep_interval operand[3] = {0};
    long double at[2];
    int which = trial % (UNARY + 4);
    for (int k = 0; k < (which < UNARY ? 1 : 2); k++) {
      double low = gnep_uniform(&random, -4, 4);
      double width = trial % 3 ? pow(10, gnep_uniform(&random, -16, 1)) : 0;
      if (k == 1 && trial % 5 == 0) {
        low = round(low);
        width = 0;
      }
      operand[k] = (gnep_interval){low, low + width};
      at[k] = gnep_clip(low + width * gnep_uniform(&random, -0.5, 1.5), low, low + width);
    }
    long double exact;
    if (which < UNARY)
      exact = unary[which].exact(at[0]);
    else
      exact = (long double[]){at[0] + at[1], at[0] * at[1], at[0] / at[1], powl(at[0], at[1])}[which - UNARY];
    gnep_regularity regularity = GNEP_SMOOTH;
    gnep_interval range =
        gnep_outward_apply(which < UNARY ? unary[which].op : binary[which - UNARY], operand, &regularity);
    if (isnan(exact))
      escapes += regularity < GNEP_BROKEN;
    else if (isfinite(exact))
      escapes += !(range.low <= exact && exact <= range.high) || regularity == GNEP_NOWHERE;
  }
  cr_expect_eq(escapes, 0);
}

/* With x = y, 24 x = 2 (1 + x^2)^2. The twelve idle variables rule subdivision out. */
Test(search, tries_every_order_of_magnitude) {
  expect_answer("player p { var x >= 0, <= 1e7; var y >= 0, <= 1e7; var w[1..12] >= 0, <= 1;"
                " maximize 12 * x * y / (1 + x * y) - x - y - sum(w[k] for k in 1..12); }",
                "x", 1.963030998);
}

/* The weak colonel wins 10 / (1 + (1 / 0.55)^1.5) = 2.897 fields by an even split, and 2.909 by abandoning
 * one. */
Test(search, drops_one_activity) {
  double even[20];
  for (int k = 0; k < 20; k++)
    even[k] = k < 10 ? 1 : 0.55;
  gnep_result *result =
      verify_text("param B[1..2] = [10, 5.5]; player colonel[i in 1..2] { var x[i, 1..10] >= 0;"
                  " maximize sum(x[i, k]^1.5 / (x[1, k]^1.5 + x[2, k]^1.5) for k in 1..10);"
                  " subject to sum(x[i, k] for k in 1..10) == B[i]; }",
                  even);
  cr_expect_eq(gnep_result_deviator(result), 1);
  EXPECT_CLOSE(gnep_result_figure(result, GNEP_FIGURE_GAIN),
               9 / (1 + pow(9 / 5.5, 1.5)) - 10 / (1 + pow(1 / 0.55, 1.5)), 1e-6);
  gnep_result_free(result);
}

/* Plant 17 has the same scale economies as plant 3, and is cheaper. */
Test(search, shifts_between_two_activities) {
  expect_verdict("player f { var x[1..20] >= 0; minimize sum((if k == 17 then 1 else if k == 3 then 2 else "
                 "9) * x[k] / (1 + x[k])"
                 " for k in 1..20); subject to sum(x[k] for k in 1..20) == 9; }",
                 (double[20]){[2] = 9}, GNEP_LOCAL_EQUILIBRIUM, "gains 0.9");
}

Test(search, skips_no_firm_of_a_mixed_logit_market) {
  gnep_result *result =
      solve_text("set F = 1..5; set J = 1..8; set T = 1..200; let e[t in T, f in F, j in J] = exp(1 + sin(f "
                 "* j + t) - (0.5 + t / 100) * p[f, j]);"
                 "let all[t in T] = 1 + sum(e[t, f, j] for f in F, j in J); player firm[f in F] { var p[f, "
                 "J] >= 0, start 1;"
                 " maximize sum((p[f, j] - 0.1 * j) * e[t, f, j] / all[t] for j in J, t in T); }");
  EXPECT_STATUS(result, GNEP_EQUILIBRIUM);
  cr_expect_eq(gnep_result_figure(result, GNEP_FIGURE_PLAYERS_SEARCHED), 5);
  gnep_result_free(result);
}

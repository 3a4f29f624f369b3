/* One small game with a closed form, shared by these tests.
 *
 * N firms sell at the price 20 - supply, and firm i's cost is 3 i - 1 unless it is set. While all produce,
 * with C the sum of the costs and m the capacity's multiplier,
 *     supply = min(cap, (20 N - C) / (N + 1)),   m = (20 N - C - (N + 1) supply) / N,
 *     q[i] = 20 - supply - cost[i] - m.
 * So q is (7, 4) as it stands, and (6, 3) with m = 3 when cap is 9. */
#ifndef GNEP_TESTS_COURNOT_H
#define GNEP_TESTS_COURNOT_H

#define COURNOT_FIRMS                                                                                        \
  "import economics;\n"                                                                                      \
  "param cap = 100;\n"                                                                                       \
  "let supply = sum(q[j] for j in Firms);\n"                                                                 \
  "let price = linear_price(supply, 20, 1);\n"                                                               \
  "player firm[i in Firms] {\n"                                                                              \
  "  var q[i] >= 0, <= 50, start 1;\n"                                                                       \
  "  maximize (price - cost[i]) * q[i];\n"                                                                   \
  "}\n"                                                                                                      \
  "shared capacity: supply <= cap;\n"                                                                        \
  "report price;\n"

#define COURNOT "param N = 2; set Firms = 1..N; param cost[i in Firms] = 3 * i - 1;\n" COURNOT_FIRMS

#define COURNOT_FROM_TABLE                                                                                   \
  "set Firms = read(\"firms.csv\", \"firm\");\n"                                                             \
  "param cost[Firms] = read(\"firms.csv\", \"firm\", \"cost\");\n" COURNOT_FIRMS
#define COURNOT_TABLE "firm,cost\nnorth,2\nsouth,5\n"

/* A string literal as the two arguments that the library takes for bytes. */
#define BYTES(literal) literal, sizeof(literal) - 1

#endif

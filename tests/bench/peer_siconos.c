/* market.gnep and dense.gnep as a user of Siconos would write them: conditions and Jacobian by hand, for its
 * Fischer-Burmeister Newton solver. That takes 0 <= z _|_ F(z), so z = (x - lower, the upper bounds'
 * multipliers, the shared constraint's), and that constraint is divided by N.
 *
 *     peer_siconos market|dense N
 *
 * Prints the solve's seconds and the answer as JSON. Without Siconos's headers it only says so. */
#include "runtime/base/numeric.h"

#include <stdio.h>
#include <stdlib.h>

#if __has_include(<siconos/numerics/MCP_cst.h>)
#include <siconos/numerics/MCP_cst.h>
#include <siconos/numerics/MixedComplementarityProblem.h>
#include <siconos/numerics/NonSmoothDrivers.h>
#include <siconos/numerics/NumericsMatrix.h>
#include <siconos/numerics/SolverOptions.h>

typedef struct {
  int n;
  bool market;
  double lower, limit;            /* of every x; of the shared constraint */
  double *width, *weight, *slope; /* of each x: its range, its weight in the constraint, its linear cost */
  double *rivals;                 /* dense: by columns */
} game;

static double total(const double *z, int n) {
  double sum = 0;
  for (int i = 0; i < n; i++)
    sum += z[i];
  return sum;
}

static double price_at(const game *g, double supply) {
  return 60 * pow(g->n / supply, 1 / 1.1);
}

static void conditions(void *data, int size, double *z, double *F) {
  const game *g = data;
  int n = g->n;
  double supply = total(z, n), price = price_at(g, supply);
  F[size - 1] = g->limit / n;
  for (int i = 0; i < n; i++) {
    F[i] = g->slope[i] + z[n + i] + g->weight[i] * z[size - 1] +
           (g->market ? z[i] * (price / (1.1 * supply) + 2 / g->width[i]) - price : 2 * (z[i] + g->lower));
    F[n + i] = g->width[i] - z[i];
    F[size - 1] -= g->weight[i] * (z[i] + g->lower) / n;
  }
  for (int j = 0; !g->market && j < n; j++)
    gnep_advance(F, F, z[j] + g->lower, g->rivals + (size_t)j * n, n);
}

static void jacobian(void *data, int size, double *z, NumericsMatrix *matrix) {
  const game *g = data;
  int n = g->n;
  double supply = total(z, n), fall = price_at(g, supply) / (1.1 * supply),
         *last = matrix->matrix0 + (size_t)(size - 1) * size;
  memset(matrix->matrix0, 0, (size_t)size * size * sizeof(double));
  for (int j = 0; j < n; j++) {
    double *column = matrix->matrix0 + (size_t)j * size;
    for (int i = 0; i < n; i++)
      column[i] = g->market ? fall - z[i] * fall * (1 + 1 / 1.1) / supply : g->rivals[(size_t)j * n + i];
    column[j] += g->market ? fall + 2 / g->width[j] : 2;
    column[n + j] = -1;
    column[size - 1] = -g->weight[j] / n;
    matrix->matrix0[(size_t)(n + j) * size + j] = 1;
    last[j] = g->weight[j];
  }
}

int main(int argc, char **argv) {
  int n = argc == 3 ? (int)strtol(argv[2], NULL, 10) : 0, size = 2 * n + 1;
  double *z = n > 0 ? calloc((size_t)n * n + 3 * (size_t)n + 2 * (size_t)size, sizeof *z) : NULL;
  if (!z)
    return 2;
  bool market = !strcmp(argv[1], "market");
  double *F = z + size, *data = F + size;
  game g = {n,    market,   market ? 0 : -1, market ? 2.0 * n : -n / 10.0,
            data, data + n, data + 2 * n,    data + 3 * n};
  for (int i = 1; i <= n; i++) {
    g.width[i - 1] = market ? 2 + 3 * i % 11 : 2;
    g.weight[i - 1] = market ? 0.5 + 5 * i % 13 / 12.0 : 1;
    g.slope[i - 1] = market ? 1 + 7 * i % 19 : 3 * cos(i);
    for (int j = 1; !market && j <= n; j++)
      g.rivals[(size_t)(j - 1) * n + i - 1] = i == j ? 0 : sin(i * j + i) / sqrt(n);
    z[i - 1] = 1;
  }
  MixedComplementarityProblem problem = {0, size, conditions, jacobian, NM_create(NM_DENSE, size, size), &g};
  SolverOptions *options = solver_options_create(SICONOS_MCP_NEWTON_FB_FBLSA);
  options->dparam[SICONOS_DPARAM_TOL] = 1e-8;
  options->iparam[SICONOS_IPARAM_MAX_ITER] = 200;
  double began = gnep_seconds();
  int failed = mcp_driver(&problem, z, F, options);
  printf("{\"seconds\": %g, \"iterations\": %d, \"first\": %.12g, \"multiplier\": %.12g}\n",
         gnep_seconds() - began, options->iparam[SICONOS_IPARAM_ITER_DONE], z[0] + g.lower, z[size - 1]);
  free(z);
  return failed != 0;
}
#else
int main(void) {
  fputs("built without libsiconos-numerics-dev\n", stderr);
  return 2;
}
#endif

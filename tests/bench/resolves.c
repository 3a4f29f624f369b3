/* Solves a second on a small game, as a controller would ask for them: change a param, and solve again from
 * the last result. The game is models/library/fk-a16.gnep, whose firms together sell exactly the capacity
 * while it is below 200.
 *
 *     resolves MODEL CERTIFY */
#include "gnep.h"
#include "runtime/base/numeric.h"

#include <stdio.h>

int main(int argc, char **argv) {
  enum { SOLVES = 10000 };
  gnep_model *model = gnep_model_new();
  gnep_options *options = gnep_options_new();
  bool right = argc == 3 && !gnep_model_compile_file(model, argv[1]) &&
               !gnep_options_set(options, GNEP_OPTION_CERTIFY, *argv[2] == '1');
  double began = gnep_seconds();
  for (int k = 0; right && k < SOLVES; k++) {
    gnep_result *result = NULL;
    double cap = 130 + 60 * sin(k / 50.0);
    right = !gnep_model_set_param(model, "cap", cap) && !gnep_solve(model, options, &result) &&
            gnep_result_status(result) <= GNEP_STATIONARY &&
            fabs(gnep_result_value(result, GNEP_REPORTS, "supply") - cap) < 1e-6 &&
            !gnep_options_start_from(options, result);
    gnep_result_free(result);
  }
  right &= gnep_model_statistic(model, GNEP_STATISTIC_COMPILES) == 1 &&
           gnep_model_statistic(model, GNEP_STATISTIC_ANALYSES) == 1;
  printf("%.0f\n", SOLVES / (gnep_seconds() - began));
  fputs(gnep_model_error(model), stderr);
  gnep_options_free(options);
  gnep_model_free(model);
  return !right;
}

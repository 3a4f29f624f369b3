/* A method that does not fit a game says why, and names one that does. */
#include "tests/support/game.h"

#include <string.h>

static void expect_refusal(gnep_model *model, const char *method, const char *settings, const char *reason,
                           const char *instead) {
  gnep_options *options = options_for(method, settings), *other = options_for(instead, NULL);
  cr_expect(gnep_model_accepts(model, options) == GNEP_ERROR_METHOD, "%s", method);
  cr_expect(strstr(gnep_model_error(model), reason) && strstr(gnep_model_error(model), instead), "%s",
            gnep_model_error(model));
  cr_expect(gnep_model_accepts(model, other) == GNEP_OK, "%s", instead);
  gnep_options_free(options);
  gnep_options_free(other);
}

Test(refusals, of_games_that_are_not_jointly_convex) {
  const char *methods[] = {"relaxation", "gap-descent", "splitting", "splitting-he", "admm"};
  gnep_model *model = compile_text(
      "let both = exp(x + y);\n"
      "player one { var x; minimize x^2; subject to both^2 <= 9; } player two { var y; minimize y^2; }");
  for (int m = 0; m < 5; m++)
    expect_refusal(model, methods[m], NULL, "rival's variable", "newton");
  gnep_model_free(model);
}

Test(refusals, of_nonlinear_shared_constraints) {
  const char *games[] = {
      "let both = x * y; player one { var x; minimize x^2; } player two { var y; minimize y^2; } shared 2 * "
      "both <= 1;",
      "player one { var x; minimize x^2; } player two { var y; minimize y^2; } shared abs(x) + y <= 1;"};
  for (int g = 0; g < 2; g++) {
    gnep_model *model = compile_text(games[g]);
    expect_refusal(model, "splitting", NULL, "not linear", "newton");
    gnep_model_free(model);
  }
}

Test(refusals, of_games_that_are_too_large) {
  gnep_model *model = compile_path("models/scale/market.gnep");
  gnep_model_set_param(model, "N", 5000);
  expect_refusal(model, "bfgs-mwwp", NULL, "15001 variables and multipliers", "newton");
  expect_refusal(model, "bfgs-armijo", NULL, "dense", "newton");
  expect_refusal(model, "gauss-seidel", NULL, "in turn", "jacobi");
  expect_refusal(model, "admm", NULL, "in turn", "splitting");
  gnep_model_free(model);
  model = compile_text("player one { var x[i in 1..501]; minimize sum(x[i]^2 for i in 1..501); }");
  expect_refusal(model, "descent-newton", NULL, "dense", "newton");
  expect_refusal(model, "jacobi-trust-region", NULL, "dense", "newton");
  gnep_model_free(model);
}

Test(refusals, of_settings_that_contradict_each_other) {
  gnep_model *model = compile_path("models/papers/harker.gnep");
  expect_refusal(model, "bfgs-mwwp", "c=0.1 c1=0.2", "c1 < c < c2", "bfgs-armijo");
  expect_refusal(model, "gap-descent", "alpha=2 beta=1", "alpha < beta", "relaxation");
  expect_refusal(model, "potential-reduction", "zeta=5", "which is 5", "interior-point");
  gnep_model_free(model);
}

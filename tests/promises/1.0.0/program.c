#include <gnep.h>
#include <stdio.h>
#include <string.h>

static const char game[] = "import economics;\n"
                           "set Firms = read(\"firms.csv\", \"firm\");\n"
                           "param cost[Firms] = read(\"firms.csv\", \"firm\", \"cost\");\n"
                           "param cap = 100;\n"
                           "let supply = sum(q[j] for j in Firms);\n"
                           "player firm[i in Firms] {\n"
                           "  var q[i] >= 0;\n"
                           "  maximize (linear_price(supply, 20, 1) - cost[i]) * q[i];\n"
                           "}\n"
                           "shared capacity: supply <= cap;\n";
static const char table[] = "firm,cost\nnorth,2\nsouth,5\n";

int main(void) {
  gnep_model *model = gnep_model_new();
  gnep_options *options = gnep_options_new();
  int failed = !model || !options || gnep_model_add_file(model, "firms.csv", table, strlen(table)) ||
               gnep_model_compile_string(model, "cournot.gnep", game, strlen(game));

  for (int cap = 13; cap >= 7 && !failed; cap -= 3) {
    gnep_result *result = NULL;
    failed = gnep_model_set_param(model, "cap", cap) || gnep_solve(model, options, &result);
    if (failed)
      break;
    printf("cap %d: %s, north makes %.2f, a unit of capacity is worth %.2f\n", cap,
           gnep_status_name(gnep_result_status(result)),
           gnep_result_value(result, GNEP_VARIABLES, "q[north]"),
           gnep_result_value(result, GNEP_MULTIPLIERS, "capacity"));
    gnep_options_start_from(options, result); /* the options keep what they need of it */
    gnep_result_free(result);
  }

  if (failed)
    fputs(gnep_model_error(model), stderr);
  gnep_options_free(options);
  gnep_model_free(model);
  return failed;
}

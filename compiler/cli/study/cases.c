/* Numbers the cases of a study, and gives the params of each. */
#include "compiler/cli/study/cases.h"

#include "compiler/cli/items.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

cli_factor *gnep_cli_add_factor(cli_cases *cases, const char *name) {
  cases->factors = gnep_cli_extend(cases->factors, cases->factor_count, sizeof *cases->factors);
  cases->factors[cases->factor_count] = (cli_factor){.name = gnep_cli_format("%s", name), .stride = 1};
  return &cases->factors[cases->factor_count++];
}

static bool add_sweep(cli_cases *cases, const cli_pair *sweep, const gnep_layout *layout) {
  cli_range range;
  if (!gnep_cli_check_param(layout, "--sweep", sweep->name) || !gnep_cli_range(sweep->value, &range))
    return false;
  if (cases->count > INT_MAX / range.count)
    return gnep_cli_error("the study has more than %d cases", INT_MAX);
  for (int i = 0; i < cases->factor_count; i++)
    cases->factors[i].stride *= range.count;
  cases->labels.stride *= range.count;
  cases->count *= range.count;
  cli_factor *factor = gnep_cli_add_factor(cases, sweep->name);
  factor->count = range.count, factor->from = range.from, factor->to = range.to;
  return true;
}

bool gnep_cli_plan_cases(const cli_request *request, const gnep_layout *layout, cli_cases *cases) {
  *cases = (cli_cases){.count = 1, .labels.stride = 1};
  if (request->scenarios && !gnep_cli_read_scenarios(request->scenarios, layout, cases))
    return false;
  for (int i = 0; i < request->sweeps.count; i++) {
    for (int earlier = 0; earlier < cases->factor_count; earlier++)
      if (!strcmp(cases->factors[earlier].name, request->sweeps.at[i].name))
        return gnep_cli_error("--sweep: '%s' is already varied by this study", request->sweeps.at[i].name);
    if (!add_sweep(cases, &request->sweeps.at[i], layout))
      return false;
  }
  return true;
}

static void free_factor(cli_factor *factor) {
  for (int i = 0; factor->listed && i < factor->count; i++)
    free(factor->listed[i].text);
  free(factor->listed);
  free(factor->name);
}

void gnep_cli_cases_free(cli_cases *cases) {
  for (int i = 0; i < cases->factor_count; i++)
    free_factor(&cases->factors[i]);
  free_factor(&cases->labels);
  free(cases->factors);
}

/* Rounded at the 15th digit of the larger end, so that steps of 0.1 give 0.3 and 0, and integers stay
 * integers. */
static double between(double from, double to, int step, int steps) {
  if (step == 0 || step == steps)
    return step ? to : from;
  long double value = ((long double)from * (steps - step) + (long double)to * step) / steps;
  double larger = fmax(fabs(from), fabs(to));
  int digits = value != 0 ? 15 - (int)(floor(log10(larger)) - floorl(log10l(fabsl(value)))) : 0;
  if (digits < 1)
    return 0;
  char text[40];
  snprintf(text, sizeof text, "%.*Le", digits - 1, value);
  return strtod(text, NULL);
}

cli_value gnep_cli_case_value(const cli_factor *factor, int index) {
  int step = index / factor->stride % factor->count;
  if (factor->listed)
    return factor->listed[step];
  return (cli_value){.number = between(factor->from, factor->to, step, factor->count - 1)};
}

gnep_error gnep_cli_enter_case(const cli_cases *cases, int index, gnep_model *model) {
  gnep_error error = GNEP_OK;
  for (int i = 0; i < cases->factor_count && !error; i++) {
    const char *name = cases->factors[i].name;
    cli_value value = gnep_cli_case_value(&cases->factors[i], index);
    char *quoted = value.text ? gnep_cli_format("\"%s\"", value.text) : NULL;
    error = quoted ? gnep_model_set_param_text(model, name, quoted)
                   : gnep_model_set_param(model, name, value.number);
    free(quoted);
  }
  return error ? error : gnep_model_update(model);
}

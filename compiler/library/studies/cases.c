/* Numbers the cases of a study, and gives the params of each. */
#include "compiler/1_names/pool_allocator.h"
#include "compiler/library/api/internal.h"
#include "compiler/library/api/layout.h"
#include "compiler/library/studies/session.h"
#include "lang/decode.h"

#include <limits.h>
#include <math.h>
#include <string.h>

bool gnep_is_input(gnep_session *session, const char *name) {
  const gnep_model *model = session->model;
  const char *family = gnep_normalize(gnep_pool_allocator(session->pool),
                                      gnep_format(session->pool, "%.*s", (int)strcspn(name, "["), name));
  const gnep_symbol *symbol = gnep_dictionary_get(&model->program->model.names, family);
  if (!symbol || !gnep_symbol_is_data(symbol))
    return false;
  return !strchr(name, '[') || !model->instance ||
         gnep_layout_look_up(model->instance, GNEP_PARAMS, name) >= 0;
}

const char *gnep_advise_on_input(gnep_session *session, const char *name) {
  const gnep_model *model = session->model;
  if (model->instance)
    return gnep_advise_on_name(session->pool, model->instance, KIND(GNEP_PARAMS), name);
  gnep_guess guess = {.word = name};
  for (int s = 0; s < model->program->symbols.count; s++)
    if (gnep_symbol_is_data(model->program->symbols.at[s]))
      gnep_guess_offer(&guess, model->program->symbols.at[s]->name);
  return guess.best ? gnep_format(session->pool, "; did you mean '%s'?", guess.best) : "";
}

void gnep_check_param(gnep_session *session, const char *option, const char *name) {
  if (gnep_is_input(session, name))
    return;
  const char *advice = gnep_advise_on_input(session, name);
  gnep_session_fault(session, "%s: the model has no param '%s'%s", option, name,
                     *advice ? advice : "; --check lists the params");
}

bool gnep_cases_vary(const gnep_cases *cases, const char *param) {
  for (int i = 0; i < cases->factors.count; i++)
    if (!strcmp(cases->factors.at[i].name, param))
      return true;
  return false;
}

static void add_sweep(gnep_session *session, gnep_cases *cases, gnep_factor sweep) {
  if (gnep_cases_vary(cases, sweep.name))
    gnep_session_refuse(session, "--sweep: '%s' is already varied by this study", sweep.name);
  gnep_check_param(session, "--sweep", sweep.name);
  gnep_session_check(session);
  if (cases->count > INT_MAX / sweep.count)
    gnep_session_refuse(session, "the study has more than %d cases", INT_MAX);
  for (int i = 0; i < cases->factors.count; i++)
    cases->factors.at[i].stride *= sweep.count;
  cases->labels.stride *= sweep.count;
  cases->count *= sweep.count;
  GNEP_PUSH(session->pool, cases->factors, sweep);
}

gnep_cases gnep_plan_cases(gnep_session *session) {
  gnep_cases cases = {.count = 1, .labels.stride = 1};
  if (session->study->scenarios.bytes)
    gnep_read_scenarios(session, &cases);
  for (int i = 0; i < session->study->sweeps.count; i++)
    add_sweep(session, &cases, session->study->sweeps.at[i]);
  return cases;
}

/* Rounded at the 15th digit of the larger end, so that steps of 0.1 give 0.3 and 0, and integers stay
 * integers. */
static double between(double from, double to, int step, int steps) {
  if (step == 0 || step == steps)
    return step ? to : from;
  long double value = ((long double)from * (steps - step) + (long double)to * step) / steps;
  double larger = fmax(fabs(from), fabs(to)), rounded = (double)value;
  int digits = value != 0 ? 15 - (int)(floor(log10(larger)) - floorl(log10l(fabsl(value)))) : 0;
  if (digits < 1)
    return 0;
  char text[40];
  gnep_print_into(text, sizeof text, "%.*Le", digits - 1, value);
  gnep_parse_number(text, &rounded);
  return rounded;
}

gnep_datum gnep_case_value(const gnep_factor *factor, int index) {
  int step = index / factor->stride % factor->count;
  if (factor->listed)
    return factor->listed[step];
  return (gnep_datum){.number = between(factor->from, factor->to, step, factor->count - 1)};
}

static gnep_error set_param(gnep_pool *pool, gnep_model *model, const char *name, gnep_datum value) {
  if (!value.text)
    return gnep_model_set_param(model, name, value.number);
  return gnep_model_set_param_text(model, name,
                                   value.is_bare ? value.text : gnep_format(pool, "\"%s\"", value.text));
}

gnep_error gnep_enter_case(gnep_pool *pool, const gnep_cases *cases, int index, gnep_model *model) {
  gnep_error error = GNEP_OK;
  for (int i = 0; i < cases->factors.count && !error; i++)
    error = set_param(pool, model, cases->factors.at[i].name, gnep_case_value(&cases->factors.at[i], index));
  return error ? error : gnep_model_update(model);
}

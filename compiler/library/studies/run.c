/* Runs a study: checks it against the model, and does the one thing that it asks. */
#include "compiler/library/api/internal.h"
#include "compiler/library/report/report.h"
#include "compiler/library/results/calls.h"
#include "compiler/library/results/survey.h"

/* If so many cases all fail to expand, the fault is taken to be the model's. */
enum { MOST_FIRST_CASES = 100 };

typedef struct {
  gnep_session session;
  const gnep_options *host; /* whose callback the session's options stand in for */
  gnep_study_end end;
} running;

static int on_iterate(const gnep_progress *progress, void *context) {
  running *self = context;
  if (self->host->callback && self->host->callback(progress, self->host->context))
    self->session.is_halted = true;
  bool is_idle = gnep_progress_iteration(progress) <= 0;
  return is_idle ? gnep_session_tell(&self->session, -1, NULL) : self->session.is_halted;
}

static bool solve_once(gnep_session *session) {
  gnep_result **result = gnep_hold_result(session->pool);
  session->total = 1;
  const gnep_saved *saved = gnep_study_saved(session->study, 0);
  if (saved)
    gnep_need(gnep_result_load(session->model, saved->bytes, saved->length, result));
  else
    gnep_need(
        (session->study->verifies ? gnep_verify : gnep_solve)(session->model, session->options, result));
  if (session->study->has_planner && !saved)
    gnep_need(gnep_solve_planner(session->model, session->options, session->study->welfare, *result));
  gnep_session_tell(session, 0, *result);
  gnep_exhibit view = gnep_exhibit_of(session->pool, *result, session->show);
  view.derivatives = gnep_slopes_of(session->pool, session->model, *result, &session->study->sensitivities);
  for (int i = 0; i < view.derivatives.count; i++)
    if (view.derivatives.at[i].is_refused)
      gnep_session_fault(session, "--sensitivity: %s", view.derivatives.at[i].warning);
  gnep_session_check(session);
  if (session->out)
    gnep_print_result(session->out, &view);
  gnep_report_result(session, &view);
  return gnep_is_all_solved(*result);
}

static bool compare(gnep_session *session) {
  gnep_method_table comparison = gnep_compare_methods(session);
  if (session->out)
    gnep_print_comparison(session->out, &comparison);
  gnep_report_comparison(session, &comparison);
  return comparison.solved || !comparison.run;
}

static bool survey(gnep_session *session) {
  const gnep_study *study = session->study;
  gnep_survey **found = gnep_hold_survey(session->pool);
  session->total = 1;
  gnep_need(
      gnep_survey_run(session->model, session->options, study->starts, study->shard, study->shards, found));
  session->is_partial = session->is_halted;
  gnep_session_tell(session, 0, gnep_survey_lead(*found));
  if (session->out)
    gnep_print_survey(session->out, *found, session->show, session->is_partial);
  gnep_report_survey(session, *found);
  bool solved = false;
  for (int i = 0; i < gnep_survey_count(*found); i++)
    solved |= gnep_is_solved(gnep_result_status(gnep_survey_sample(*found, i, 0)));
  return solved;
}

static bool sweep(gnep_session *session, gnep_cases cases) {
  gnep_sweep table = {.cases = cases};
  gnep_run_sweep(session, &table);
  gnep_report_sweep(session, &table);
  return table.complete == session->total;
}

/* A model that waits for data is brought to the first case that gives it a game. */
static gnep_cases prepare_cases(gnep_session *session) {
  gnep_error error = gnep_model_update(session->model);
  if (error != GNEP_ERROR_INCOMPLETE)
    gnep_need(error);
  gnep_cases cases = gnep_plan_cases(session);
  gnep_model_borrow_params(session->model, session->pool);
  for (int index = 0; error && index < cases.count && index < MOST_FIRST_CASES; index++) {
    error = gnep_enter_case(session->pool, &cases, index, session->model);
    gnep_fails(error);
  }
  gnep_need(error);
  return cases;
}

static bool has_cases(const gnep_study *study) {
  return study->sweeps.count || study->scenarios.bytes;
}

static void check_request(gnep_session *session) {
  const gnep_study *study = session->study;
  if (!study)
    gnep_session_refuse(session, "'study' is NULL");
  if (study->shard >= study->shards)
    gnep_session_refuse(session, "there is no shard %d of %d; they count from 0", study->shard,
                        study->shards);
  bool is_many = study->compares || study->starts;
  if (is_many + has_cases(study) + study->verifies > 1 ||
      (is_many && (study->sensitivities.count || study->has_planner)))
    gnep_session_refuse(session, "a study verifies, or has cases, or else has methods or starts; and with "
                                 "those it has no sensitivities and no planner");
}

static void run(gnep_session *session, void *context) {
  running *self = context;
  const gnep_study *study = session->study;
  check_request(session);
  gnep_cases cases = {0};
  if (has_cases(study))
    cases = prepare_cases(session);
  gnep_need(gnep_model_update(session->model));
  gnep_session_check_show(session, gnep_model_layout(session->model));
  for (int i = 0; i < study->sensitivities.count; i++)
    gnep_check_param(session, "--sensitivity", study->sensitivities.at[i]);
  gnep_session_check(session);
  gnep_options *options = gnep_hold_options(session->pool, self->host);
  gnep_options_set_callback(options, on_iterate, self);
  if (session->page && !has_cases(study))
    gnep_options_set(options, GNEP_OPTION_KEEP_ITERATES, 1);
  session->options = options;
  bool is_solved;
  if (study->compares)
    is_solved = compare(session);
  else if (study->starts)
    is_solved = survey(session);
  else
    is_solved = has_cases(study) ? sweep(session, cases) : solve_once(session);
  self->end = is_solved ? GNEP_STUDY_SOLVED : GNEP_STUDY_UNSOLVED;
}

gnep_error gnep_study_run(gnep_model *model, const gnep_options *options, const gnep_study *study,
                          gnep_output *output, gnep_output *report, gnep_study_end *end) {
  running self = {.session = {.model = model, .study = study, .output = output, .report = report},
                  .host = options ? options : &gnep_default_options,
                  .end = GNEP_STUDY_UNSOLVED};
  gnep_error error = model ? gnep_session_run(&self.session, run, &self) : GNEP_ERROR_USAGE;
  if (end)
    *end = self.session.is_partial ? GNEP_STUDY_INTERRUPTED : self.end;
  return error;
}

static void enter_case(gnep_session *session, void *context) {
  int index = *(const int *)context;
  check_request(session);
  if (!session->model->program)
    gnep_session_refuse(session, "no model has been compiled");
  gnep_cases cases = gnep_plan_cases(session);
  if (index < 0 || index >= cases.count)
    gnep_session_refuse(session, "there is no case %d of %d; they count from 0", index, cases.count);
  gnep_need(gnep_enter_case(session->pool, &cases, index, session->model));
}

gnep_error gnep_study_enter_case(gnep_model *model, const gnep_study *study, int index) {
  gnep_session session = {.model = model, .study = study};
  return model ? gnep_session_run(&session, enter_case, &index) : GNEP_ERROR_USAGE;
}

/* Runs a comparison: a job for each method that fits, and each start. */
#include "compiler/cli/study/compare.h"

#include "compiler/cli/result/result.h"
#include "compiler/cli/study/jobs.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const cli_session *session;
  const cli_comparison *comparison;
  cli_method_row **running; /* the rows of the methods that fit */
  int trials_each;
} study;

static bool has_setting(int method, const char *key) {
  for (int i = 0; i < gnep_method_setting_count(method); i++)
    if (!strcmp(gnep_method_setting_about(method, i, GNEP_ABOUT_NAME), key))
      return true;
  return false;
}

/* Fills `methods` with those named, or with all; returns their number, or -1. */
static int choose_methods(const cli_list *named, int *methods) {
  int count = 0;
  for (; !named->count && count < gnep_method_count(); count++)
    methods[count] = count;
  for (; count < named->count; count++)
    if ((methods[count] = gnep_cli_find_method(named->at[count].name)) < 0)
      return -1;
  return count;
}

static bool check_settings(const cli_list *settings, const int *methods, int count) {
  for (int i = 0; i < settings->count; i++) {
    bool is_used = false;
    for (int each = 0; each < count; each++)
      is_used |= has_setting(methods[each], settings->at[i].name);
    if (!is_used)
      return gnep_cli_error(
          "none of the methods compared has the setting '%s'; --list-methods lists the settings",
          settings->at[i].name);
  }
  return true;
}

/* A method is given those of the settings that it has. */
static bool prepare_row(const cli_session *session, int method, cli_method_row *row) {
  *row = (cli_method_row){.method = gnep_method_about(method, GNEP_ABOUT_NAME),
                          .options = gnep_cli_need(gnep_options_copy(session->options))};
  gnep_cli_need_ok(gnep_options_set_method(row->options, row->method));
  const cli_list *settings = &session->request->settings;
  for (int i = 0; i < settings->count; i++)
    if (has_setting(method, settings->at[i].name))
      gnep_cli_need_ok(gnep_options_set_setting(row->options, settings->at[i].name, settings->at[i].value));
  gnep_error error = gnep_model_accepts(session->model, row->options);
  if (error == GNEP_ERROR_METHOD)
    row->refusal = gnep_cli_reason(session->model);
  else if (error)
    return gnep_cli_succeeded(session->model, error);
  return row->refusal || gnep_cli_rehearse(session->model, row->options);
}

static bool prepare_rows(const cli_session *session, cli_comparison *comparison) {
  const cli_request *request = session->request;
  int *methods = gnep_cli_zeroed(gnep_method_count() + request->compared.count, sizeof *methods);
  int count = choose_methods(&request->compared, methods), first = 0, end = 0;
  bool fine = count >= 0 && check_settings(&request->settings, methods, count);
  if (fine)
    gnep_cli_shard(request, count, &first, &end);
  comparison->rows = gnep_cli_zeroed(end - first, sizeof *comparison->rows);
  for (int i = first; i < end && fine; i++)
    fine = prepare_row(session, methods[i], &comparison->rows[comparison->row_count++]);
  free(methods);
  return fine;
}

static cli_trial summarise(const gnep_result *result) {
  return (cli_trial){.status = gnep_cli_status_or_error(result),
                     .is_solved = gnep_cli_is_solved(gnep_result_status(result)),
                     .iterations = gnep_result_figure(result, GNEP_FIGURE_ITERATIONS),
                     .polish_iterations = gnep_result_figure(result, GNEP_FIGURE_POLISH_ITERATIONS),
                     .residual_evaluations = gnep_result_figure(result, GNEP_FIGURE_RESIDUAL_EVALUATIONS),
                     .jacobian_evaluations = gnep_result_figure(result, GNEP_FIGURE_JACOBIAN_EVALUATIONS),
                     .residual = gnep_result_figure(result, GNEP_FIGURE_RESIDUAL),
                     .seconds = gnep_result_figure(result, GNEP_FIGURE_SOLVE_SECONDS),
                     .message = gnep_cli_format("%s", gnep_result_message(result))};
}

static void *work(void *context, cli_worker *worker, int index) {
  const study *self = context;
  cli_method_row *row = self->running[index / self->trials_each];
  gnep_options *options = gnep_cli_worker_options(worker, row->options);
  if (self->session->report && index % self->trials_each == 0)
    gnep_cli_record(&row->trail, self->session->watch, gnep_model_layout(worker->model), options);
  if (self->comparison->starts)
    gnep_cli_need_ok(gnep_options_start_random(options, index % self->trials_each));
  gnep_result *result = NULL;
  cli_trial *trial = gnep_cli_zeroed(1, sizeof *trial);
  if (gnep_solve(worker->model, options, &result))
    *trial = (cli_trial){gnep_cli_status_or_error(NULL), false, NAN, NAN, NAN, NAN, NAN, 0,
                         gnep_cli_reason(worker->model)};
  else
    *trial = summarise(result);
  gnep_result_free(result);
  gnep_options_free(options);
  return trial;
}

static void deliver(void *context, int index, void *outcome) {
  const study *self = context;
  cli_method_row *row = self->running[index / self->trials_each];
  row->trials = gnep_cli_extend(row->trials, row->trial_count, sizeof *row->trials);
  row->trials[row->trial_count++] = *(cli_trial *)outcome;
  free(outcome);
}

static void tally(cli_method_row *row) {
  double *iterations = gnep_cli_zeroed(row->trial_count, sizeof *iterations);
  int count = 0;
  for (int i = 0; i < row->trial_count; i++) {
    row->seconds += row->trials[i].seconds;
    if (row->trials[i].is_solved)
      iterations[count++] = row->trials[i].iterations;
  }
  qsort(iterations, count, sizeof *iterations, gnep_cli_by_size);
  row->solved = count;
  row->least = count ? iterations[0] : NAN;
  row->median = count ? (iterations[(count - 1) / 2] + iterations[count / 2]) / 2 : NAN;
  row->greatest = count ? iterations[count - 1] : NAN;
  free(iterations);
}

static bool run(const cli_session *session, cli_comparison *comparison) {
  study self = {session, comparison, gnep_cli_zeroed(comparison->row_count, sizeof *self.running),
                comparison->starts ? comparison->starts : 1};
  int fitting = 0;
  for (int i = 0; i < comparison->row_count; i++)
    if (!comparison->rows[i].refusal)
      self.running[fitting++] = &comparison->rows[i];
  bool fine =
      fitting <= INT_MAX / self.trials_each || gnep_cli_error("the study has more than %d runs", INT_MAX);
  for (int i = 0; !fitting && session->request->shard.parts == 1 && i < comparison->row_count; i++)
    fine = gnep_cli_error("%s", comparison->rows[i].refusal);
  if (fine) {
    cli_jobs jobs = {.noun = "run",
                     .end = fitting * self.trials_each,
                     .longest_run = 1,
                     .context = &self,
                     .work = work,
                     .deliver = deliver};
    gnep_cli_run_jobs(session, &jobs);
  }
  free(self.running);
  return fine;
}

cli_exit gnep_cli_compare(const cli_session *session, cli_comparison *comparison) {
  const cli_request *request = session->request;
  *comparison =
      (cli_comparison){.starts = (int)request->start_count, .were_named = request->compared.count > 0};
  if (!prepare_rows(session, comparison) || !run(session, comparison))
    return EXIT_FAULT;
  bool any_solved = false, any_run = false;
  for (int i = 0; i < comparison->row_count; i++) {
    tally(&comparison->rows[i]);
    any_solved |= comparison->rows[i].solved > 0;
    any_run |= comparison->rows[i].trial_count > 0;
  }
  gnep_cli_print_comparison(session->output->stream, request->format, comparison);
  return (any_solved || !any_run) && !session->output->incomplete ? EXIT_SOLVED : EXIT_UNSOLVED;
}

void gnep_cli_comparison_free(cli_comparison *comparison) {
  for (int i = 0; i < comparison->row_count; i++) {
    cli_method_row *row = &comparison->rows[i];
    for (int trial = 0; trial < row->trial_count; trial++)
      free(row->trials[trial].message);
    free(row->trials);
    free(row->trail.at);
    free(row->refusal);
    gnep_options_free(row->options);
  }
  free(comparison->rows);
}

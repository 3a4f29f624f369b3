/* Runs a comparison: a job for each method that fits, and each start. */
#include "compiler/library/studies/compare.h"

#include "compiler/library/api/internal.h"
#include "compiler/library/results/calls.h"
#include "compiler/library/studies/jobs.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
  gnep_session *session;
  gnep_method_row **running; /* the rows of the methods that fit */
  int trials_each;
} study;

static bool has_setting(int method, const char *key) {
  for (int i = 0; i < gnep_method_setting_count(method); i++)
    if (!strcmp(gnep_method_setting_about(method, i, GNEP_ABOUT_NAME), key))
      return true;
  return false;
}

/* The library's own refusal of an unknown name says what may have been meant. */
static int find_method(gnep_session *session, const char *name) {
  for (int i = 0; i < gnep_method_count(); i++)
    if (!strcmp(gnep_method_about(i, GNEP_ABOUT_NAME), name))
      return i;
  gnep_options *options = gnep_hold_options(session->pool, NULL);
  gnep_need(gnep_options_set_method(options, name));
  gnep_need(gnep_model_accepts(session->model, options));
  gnep_session_refuse(session, "unknown method '%s'", name);
}

static void check_settings(gnep_session *session, const int *methods, int count) {
  for (int i = 0; i < session->options->settings.count; i++) {
    const char *key = session->options->settings.at[i].key;
    bool is_used = false;
    for (int each = 0; each < count; each++)
      is_used |= has_setting(methods[each], key);
    if (!is_used)
      gnep_session_refuse(
          session, "none of the methods compared has the setting '%s'; --list-methods lists the settings",
          key);
  }
}

/* A method is given those of the settings that it has. */
static gnep_options *options_for(gnep_pool *pool, const gnep_options *common, const gnep_method_row *row) {
  gnep_options *options = gnep_hold_options(pool, common);
  gnep_need(gnep_options_set_method(options, row->method));
  int kept = 0;
  for (int i = 0; i < options->settings.count; i++)
    if (has_setting(row->number, options->settings.at[i].key))
      options->settings.at[kept++] = options->settings.at[i];
  options->settings.count = kept;
  return options;
}

static gnep_method_row prepare_row(gnep_session *session, int method) {
  gnep_method_row row = {.method = gnep_method_about(method, GNEP_ABOUT_NAME), .number = method};
  gnep_options *options = options_for(session->pool, session->options, &row);
  gnep_error error = gnep_model_accepts(session->model, options);
  if (error == GNEP_ERROR_METHOD) {
    row.refusal = gnep_failure_reason(session->pool, session->model);
    return row;
  }
  gnep_need(error);
  gnep_rehearse(session, options);
  return row;
}

static void prepare_rows(gnep_session *session, gnep_method_table *comparison) {
  const gnep_names *named = &session->study->methods;
  int count = named->count ? named->count : gnep_method_count(), first, end;
  int *methods = GNEP_NEW(session->pool, int, count);
  for (int i = 0; i < count; i++)
    methods[i] = named->count ? find_method(session, named->at[i]) : i;
  check_settings(session, methods, count);
  gnep_study_part(session->study, count, &first, &end);
  comparison->rows = GNEP_NEW(session->pool, gnep_method_row, end - first);
  for (int i = first; i < end; i++)
    comparison->rows[comparison->row_count++] = prepare_row(session, methods[i]);
}

static void work(void *context, gnep_job_worker *worker, int index, gnep_outcome *done) {
  const study *self = context;
  int start = index % self->trials_each;
  const gnep_method_row *row = self->running[index / self->trials_each];
  done->solve = row->number * self->trials_each + start;
  const gnep_saved *saved = gnep_study_saved(self->session->study, done->solve);
  gnep_options *options = options_for(done->pool, worker->options, row);
  if (start)
    gnep_options_set(options, GNEP_OPTION_KEEP_ITERATES, 0);
  if (self->session->study->starts)
    gnep_need(gnep_options_start_random(options, start));
  if (saved ? gnep_result_load(worker->model, saved->bytes, saved->length, done->result)
            : gnep_solve(worker->model, options, done->result))
    done->reason = gnep_failure_reason(done->pool, worker->model);
}

static gnep_method_trial summarise(gnep_pool *pool, const gnep_outcome *done) {
  const gnep_result *result = *done->result;
  if (!result)
    return (gnep_method_trial){gnep_status_or_error(NULL),          false, NAN, NAN, NAN, NAN, NAN, 0,
                               gnep_string_copy(pool, done->reason)};
  return (gnep_method_trial){
      .status = gnep_status_or_error(result),
      .is_solved = gnep_is_solved(gnep_result_status(result)),
      .iterations = gnep_result_figure(result, GNEP_FIGURE_ITERATIONS),
      .polish_iterations = gnep_result_figure(result, GNEP_FIGURE_POLISH_ITERATIONS),
      .residual_evaluations = gnep_result_figure(result, GNEP_FIGURE_RESIDUAL_EVALUATIONS),
      .jacobian_evaluations = gnep_result_figure(result, GNEP_FIGURE_JACOBIAN_EVALUATIONS),
      .residual = gnep_result_figure(result, GNEP_FIGURE_RESIDUAL),
      .seconds = gnep_result_figure(result, GNEP_FIGURE_SOLVE_SECONDS),
      .message = gnep_string_copy(pool, gnep_result_message(result))};
}

static void deliver(void *context, int index, const gnep_outcome *done) {
  const study *self = context;
  gnep_pool *pool = self->session->pool;
  gnep_method_row *row = self->running[index / self->trials_each];
  GNEP_PUSH(pool, row->trials, summarise(pool, done));
  if (*done->result && index % self->trials_each == 0) {
    row->trail = (*done->result)->trail;
    row->trail.at = GNEP_COPY(pool, row->trail.at, row->trail.count);
  }
}

static void tally(gnep_pool *pool, gnep_method_row *row) {
  double *iterations = GNEP_NEW(pool, double, row->trials.count);
  int count = 0;
  for (int i = 0; i < row->trials.count; i++) {
    row->seconds += row->trials.at[i].seconds;
    if (row->trials.at[i].is_solved)
      iterations[count++] = row->trials.at[i].iterations;
  }
  qsort(iterations, count, sizeof *iterations, gnep_by_size);
  row->solved = count;
  row->least = count ? iterations[0] : NAN;
  row->median = count ? (iterations[(count - 1) / 2] + iterations[count / 2]) / 2 : NAN;
  row->greatest = count ? iterations[count - 1] : NAN;
}

static void run(gnep_session *session, gnep_method_table *comparison) {
  study self = {session, GNEP_NEW(session->pool, gnep_method_row *, comparison->row_count),
                comparison->starts ? comparison->starts : 1};
  int fitting = 0;
  for (int i = 0; i < comparison->row_count; i++)
    if (!comparison->rows[i].refusal)
      self.running[fitting++] = &comparison->rows[i];
  if (gnep_method_count() > INT_MAX / self.trials_each)
    gnep_session_refuse(session, "the study has more than %d runs", INT_MAX);
  for (int i = 0; !fitting && session->study->shards == 1 && i < comparison->row_count; i++) {
    session->error = GNEP_ERROR_METHOD;
    gnep_session_fault(session, "%s", comparison->rows[i].refusal);
  }
  gnep_session_check(session);
  gnep_run_jobs(session, &(gnep_jobs){.end = fitting * self.trials_each,
                                      .longest_run = 1,
                                      .context = &self,
                                      .work = work,
                                      .deliver = deliver});
}

gnep_method_table gnep_compare_methods(gnep_session *session) {
  gnep_method_table comparison = {.starts = session->study->starts,
                                  .were_named = session->study->methods.count > 0};
  prepare_rows(session, &comparison);
  run(session, &comparison);
  for (int i = 0; i < comparison.row_count; i++) {
    tally(session->pool, &comparison.rows[i]);
    comparison.solved += comparison.rows[i].solved > 0;
    comparison.run += comparison.rows[i].trials.count > 0;
  }
  return comparison;
}

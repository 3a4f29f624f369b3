/* Solves the cases of a sweep.
 *
 * A case starts from the solution of its parent, whose index is its own with the lowest set bit cleared: 7
 * from 6, 6 from 4, 4 from 0. Half the cases so start from their neighbour, yet a thread or a shard that
 * begins anywhere needs only a logarithmic number of extra solves to have the very same starts, and so the
 * same answers, as a single run. */
#include "compiler/cli/study/sweep.h"

#include "compiler/cli/study/jobs.h"

#include <stdlib.h>

enum { MOST_GENERATIONS = 32, LONGEST_RUN = 64, MOST_CASES_KEPT = 20000 };

/* A worker's latest case of each generation, which is the number of bits set in the index. */
typedef struct {
  bool is_known;
  int index;
  gnep_options *start; /* where its children start; NULL for the user's own start */
} ancestor;

typedef struct {
  gnep_result *result;
  char *reason; /* if there is no result */
  cli_derivatives derivatives;
} outcome;

typedef struct {
  const cli_session *session;
  cli_sweep *sweep;
  cli_sweep_printer printer;
  int keeping_stride; /* every so many cases are kept for the page */
  bool has_warned;
} study;

static bool is_solved(const gnep_result *result) {
  return result && gnep_cli_is_solved(gnep_result_status(result));
}

/* A case that fails from a warm start is solved again as if it stood alone. NULL leaves the reason in the
 * model. */
static gnep_result *solve_case(const study *self, cli_worker *worker, int index, const gnep_options *warm) {
  gnep_result *result = NULL;
  if (gnep_cli_enter_case(&self->sweep->cases, index, worker->model))
    return NULL;
  if (warm && !gnep_solve(worker->model, warm, &result) &&
      (is_solved(result) || gnep_result_status(result) == GNEP_INTERRUPTED))
    return result;
  gnep_result_free(result);
  gnep_options *cold = gnep_cli_worker_options(worker, self->session->options);
  gnep_error error = gnep_solve(worker->model, cold, &result);
  gnep_options_free(cold);
  return error ? NULL : result;
}

/* A case that failed passes on the start that it was given. */
static void remember(const study *self, cli_worker *worker, int index, const gnep_result *result,
                     const gnep_options *given) {
  ancestor *entry = (ancestor *)worker->state + __builtin_popcount(index);
  gnep_options_free(entry->start);
  *entry = (ancestor){.is_known = true, .index = index};
  if (is_solved(result)) {
    entry->start = gnep_cli_worker_options(worker, self->session->options);
    gnep_cli_need_ok(gnep_options_start_from(entry->start, result));
  } else if (given)
    entry->start = gnep_cli_need(gnep_options_copy(given));
}

static const gnep_options *start_for(const study *self, cli_worker *worker, int index) {
  if (!index)
    return NULL;
  int parent = index & (index - 1);
  const ancestor *entry = (ancestor *)worker->state + __builtin_popcount(parent);
  if (!entry->is_known || entry->index != parent) {
    const gnep_options *start = start_for(self, worker, parent);
    gnep_result *result = solve_case(self, worker, parent, start);
    remember(self, worker, parent, result, start);
    gnep_result_free(result);
  }
  return entry->start;
}

static void *work(void *context, cli_worker *worker, int index) {
  const study *self = context;
  if (!worker->state)
    worker->state = gnep_cli_zeroed(MOST_GENERATIONS, sizeof(ancestor));
  const gnep_options *start = start_for(self, worker, index);
  outcome *done = gnep_cli_zeroed(1, sizeof *done);
  done->result = solve_case(self, worker, index, start);
  if (done->result)
    done->derivatives =
        gnep_cli_differentiate(worker->model, done->result, &self->session->request->sensitivities);
  else
    done->reason = gnep_cli_reason(worker->model);
  if (index % 2 == 0) /* an odd case has no children */
    remember(self, worker, index, done->result, start);
  return done;
}

static void retire(cli_worker *worker) {
  ancestor *lineage = worker->state;
  for (int i = 0; lineage && i < MOST_GENERATIONS; i++)
    gnep_options_free(lineage[i].start);
  free(lineage);
}

static void collect(study *self, int index, const cli_view *view, const char *reason) {
  cli_sweep *sweep = self->sweep;
  cli_case_row row = {.index = index,
                      .status = gnep_cli_status_or_error(view ? view->result : NULL),
                      .is_solved = view && is_solved(view->result)};
  if (self->session->report &&
      (sweep->row_count % self->keeping_stride == 0 || index == sweep->cases.count - 1)) {
    row.values = gnep_cli_zeroed(sweep->slot_count, sizeof *row.values);
    for (const cli_column *column = sweep->columns; column < sweep->columns + sweep->column_count; column++)
      if (column->slot >= 0)
        row.values[column->slot] = gnep_cli_column_value(column, view).number;
    const char *message = gnep_cli_case_message(view, reason);
    row.message = *message ? gnep_cli_format("%s", message) : NULL;
  }
  sweep->rows = gnep_cli_extend(sweep->rows, sweep->row_count, sizeof *sweep->rows);
  sweep->rows[sweep->row_count++] = row;
}

static void deliver(void *context, int index, void *finished) {
  study *self = context;
  outcome *done = finished;
  cli_view storage, *view = NULL;
  if (done->result) {
    storage = gnep_cli_view(done->result, &self->session->request->show);
    storage.derivatives = done->derivatives;
    view = &storage;
  }
  collect(self, index, view, done->reason);
  gnep_cli_sweep_print_case(&self->printer, index, view, done->reason);
  if (view && self->printer.format == FORMAT_CSV && !self->has_warned &&
      !gnep_cli_columns_cover(self->sweep, view)) {
    gnep_cli_warning(
        "case %d has items with no column, as its game has another shape; --format=json has them all",
        index + 1);
    self->has_warned = true;
  }
  if (view)
    gnep_cli_view_free(view);
  gnep_result_free(done->result);
  free(done->reason);
  free(done);
}

cli_exit gnep_cli_sweep(const cli_session *session, cli_sweep *sweep) {
  const cli_request *request = session->request;
  *sweep = (cli_sweep){0};
  if (!gnep_cli_plan_cases(request, gnep_model_layout(session->model), &sweep->cases) ||
      !gnep_cli_rehearse(session->model, session->options))
    return EXIT_FAULT;
  gnep_cli_plan_columns(session, sweep);
  study self = {.session = session,
                .sweep = sweep,
                .printer = {.sweep = sweep,
                            .out = session->output->stream,
                            .format = request->format,
                            .is_filtered = request->show.count > 0}};
  cli_jobs jobs = {.noun = "case",
                   .longest_run = LONGEST_RUN,
                   .context = &self,
                   .work = work,
                   .deliver = deliver,
                   .retire = retire};
  gnep_cli_shard(request, sweep->cases.count, &jobs.first, &jobs.end);
  self.keeping_stride = (jobs.end - jobs.first) / MOST_CASES_KEPT + 1;
  gnep_cli_sweep_print_head(&self.printer);
  gnep_cli_run_jobs(session, &jobs);
  gnep_cli_sweep_print_foot(&self.printer);
  int solved = 0;
  for (int i = 0; i < sweep->row_count; i++)
    solved += sweep->rows[i].is_solved;
  return solved == jobs.end - jobs.first ? EXIT_SOLVED : EXIT_UNSOLVED;
}

void gnep_cli_sweep_free(cli_sweep *sweep) {
  for (int i = 0; i < sweep->column_count; i++) {
    free(sweep->columns[i].name);
    free(sweep->columns[i].heading);
  }
  for (int i = 0; i < sweep->row_count; i++) {
    free(sweep->rows[i].values);
    free(sweep->rows[i].message);
  }
  free(sweep->columns);
  free(sweep->rows);
  gnep_cli_cases_free(&sweep->cases);
}

/* Solves the cases of a sweep.
 *
 * A case starts from the solution of its parent, whose index is its own with the lowest set bit cleared: 7
 * from 6, 6 from 4, 4 from 0. Half the cases so start from their neighbour, yet a thread or a shard that
 * begins anywhere needs only a logarithmic number of extra solves to have the very same starts, and so the
 * same answers, as a single run. */
#include "compiler/library/studies/sweep.h"

#include "compiler/library/results/calls.h"
#include "compiler/library/studies/jobs.h"

enum { MOST_GENERATIONS = 32, LONGEST_RUN = 64, MOST_CASES_KEPT = 20000 };

/* A worker's latest case of each generation, which is the number of bits set in the index. */
typedef struct {
  gnep_pool *pool; /* NULL until there is one */
  int index;
  gnep_options *start; /* where its children start; NULL for the user's own start */
} ancestor;

typedef struct {
  gnep_session *session;
  gnep_sweep *sweep;
  gnep_sweep_printer printer;
  int keeping_stride; /* every so many cases are kept for the page */
  bool has_warned;
} study;

static bool is_solved(const gnep_result *result) {
  return result && gnep_is_solved(gnep_result_status(result));
}

/* A case that fails from a warm start is solved again as if it stood alone. If *result stays NULL, the reason
 * is in the model. */
static void solve_case(const study *self, gnep_job_worker *worker, int index, const gnep_options *warm,
                       gnep_pool *pool, gnep_result **result) {
  if (gnep_fails(gnep_enter_case(pool, &self->sweep->cases, index, worker->model)))
    return;
  if (warm && !gnep_fails(gnep_solve(worker->model, warm, result)) &&
      (is_solved(*result) || gnep_result_status(*result) == GNEP_INTERRUPTED))
    return;
  gnep_result_free(*result);
  gnep_fails(gnep_solve(worker->model, worker->options, result));
}

/* A case that failed passes on the start that it was given. */
static void remember(gnep_job_worker *worker, int index, const gnep_result *result,
                     const gnep_options *given) {
  ancestor *entry = (ancestor *)worker->state + __builtin_popcount(index);
  gnep_pool *pool = entry->pool ? entry->pool : gnep_pool_new(worker->pool);
  gnep_pool_clear(pool);
  *entry = (ancestor){.pool = pool, .index = index};
  if (is_solved(result)) {
    entry->start = gnep_hold_options(pool, worker->options);
    gnep_need(gnep_options_start_from(entry->start, result));
  } else if (given)
    entry->start = gnep_hold_options(pool, given);
}

static const gnep_options *start_for(const study *self, gnep_job_worker *worker, int index) {
  if (!index)
    return NULL;
  int parent = index & (index - 1);
  const ancestor *entry = (ancestor *)worker->state + __builtin_popcount(parent);
  if (!entry->pool || entry->index != parent) {
    const gnep_options *start = start_for(self, worker, parent);
    gnep_pool *pool = gnep_pool_new(worker->pool);
    gnep_result **result = gnep_hold_result(pool);
    solve_case(self, worker, parent, start, pool, result);
    remember(worker, parent, *result, start);
    gnep_pool_free(pool);
  }
  return entry->start;
}

static void add_planner(const study *self, gnep_job_worker *worker, gnep_outcome *done) {
  const gnep_study *plan = self->session->study;
  if (!*done->result || !plan->has_planner ||
      !gnep_solve_planner(worker->model, worker->options, plan->welfare, *done->result))
    return;
  gnep_result_free(*done->result);
  *done->result = NULL;
}

/* Returns false if the case is still to be solved. */
static bool load_case(const study *self, gnep_job_worker *worker, int index, gnep_outcome *done) {
  const gnep_study *plan = self->session->study;
  if (!plan->saved.words.count)
    return false;
  if (gnep_enter_case(done->pool, &self->sweep->cases, index, worker->model))
    return true;
  const gnep_saved *saved = gnep_study_saved(plan, index);
  if (saved)
    gnep_result_load(worker->model, saved->bytes, saved->length, done->result);
  return saved;
}

static void work(void *context, gnep_job_worker *worker, int index, gnep_outcome *done) {
  const study *self = context;
  if (!worker->state)
    worker->state = GNEP_NEW(worker->pool, ancestor, MOST_GENERATIONS);
  if (!load_case(self, worker, index, done)) {
    const gnep_options *start = start_for(self, worker, index);
    solve_case(self, worker, index, start, done->pool, done->result);
    if (index % 2 == 0) /* an odd case has no children */
      remember(worker, index, *done->result, start);
    add_planner(self, worker, done);
  }
  const gnep_session *session = self->session;
  if (!*done->result)
    done->reason = gnep_failure_reason(done->pool, worker->model);
  else if (session->out || session->page)
    done->derivatives =
        gnep_slopes_of(done->pool, worker->model, *done->result, &session->study->sensitivities);
}

static void collect(study *self, int index, const gnep_exhibit *view, const char *reason) {
  gnep_sweep *sweep = self->sweep;
  gnep_pool *pool = self->session->pool;
  gnep_case_row row = {.index = index,
                       .status = gnep_status_or_error(view ? view->result : NULL),
                       .is_solved = view && is_solved(view->result)};
  if (self->session->page &&
      (sweep->rows.count % self->keeping_stride == 0 || index == sweep->cases.count - 1)) {
    row.values = GNEP_NEW(pool, double, sweep->slot_count);
    for (int i = 0; i < sweep->columns.count; i++)
      if (sweep->columns.at[i].slot >= 0)
        row.values[sweep->columns.at[i].slot] = gnep_column_value(&sweep->columns.at[i], view, false).number;
    const char *message = gnep_case_message(view, reason);
    row.message = *message ? gnep_string_copy(pool, message) : NULL;
  }
  GNEP_PUSH(pool, sweep->rows, row);
  sweep->solved += row.is_solved;
  sweep->complete += view && gnep_is_all_solved(view->result);
}

static void warn_of_lost_items(study *self, int index, const gnep_exhibit *view) {
  gnep_session *session = self->session;
  if (session->out->format != GNEP_FORMAT_CSV || self->has_warned || gnep_columns_cover(self->sweep, view))
    return;
  const char *message = gnep_format(
      session->pool,
      "case %d has items with no column, as its game has another shape; --format=json has them all",
      index + 1);
  gnep_note_add(&session->notes, false, (gnep_span){0}, message, NULL);
  self->has_warned = true;
}

static void deliver(void *context, int index, const gnep_outcome *done) {
  study *self = context;
  gnep_exhibit storage, *view = NULL;
  if (*done->result) {
    storage = gnep_exhibit_of(done->pool, *done->result, self->session->show);
    storage.derivatives = done->derivatives;
    view = &storage;
  }
  collect(self, index, view, done->reason);
  if (!self->session->out)
    return;
  gnep_sweep_print_case(&self->printer, index, view, done->reason);
  if (view)
    warn_of_lost_items(self, index, view);
}

void gnep_run_sweep(gnep_session *session, gnep_sweep *sweep) {
  gnep_rehearse(session, session->options);
  if (session->out || session->page)
    gnep_plan_columns(session, sweep);
  study self = {.session = session,
                .sweep = sweep,
                .printer = {.sweep = sweep,
                            .out = session->out,
                            .is_filtered = session->show && session->show->count > 0}};
  gnep_jobs jobs = {.longest_run = LONGEST_RUN, .context = &self, .work = work, .deliver = deliver};
  gnep_study_part(session->study, sweep->cases.count, &jobs.first, &jobs.end);
  self.keeping_stride = (jobs.end - jobs.first) / MOST_CASES_KEPT + 1;
  if (session->out)
    gnep_sweep_print_head(&self.printer);
  gnep_run_jobs(session, &jobs);
  if (session->out)
    gnep_sweep_print_foot(&self.printer);
}

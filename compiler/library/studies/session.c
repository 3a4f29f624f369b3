/* The frame of a call that writes an output or runs a study. */
#include "compiler/library/studies/session.h"

#include "compiler/1_names/pool_allocator.h"
#include "compiler/library/api/internal.h"
#include "compiler/library/write/grid.h"
#include "compiler/library/write/typeset.h"

static void note_fault(gnep_session *session, const char *format, va_list arguments) {
  gnep_text message = {.pool = session->pool};
  gnep_text_vprint(&message, format, arguments);
  gnep_note_add(&session->notes, true, (gnep_span){0}, gnep_text_string(&message), NULL);
}

void gnep_session_fault(gnep_session *session, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  note_fault(session, format, arguments);
  va_end(arguments);
}

void gnep_session_check(const gnep_session *session) {
  if (session->notes.errors)
    gnep_throw(GNEP_THROWN_FAULT);
}

void gnep_session_refuse(gnep_session *session, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  note_fault(session, format, arguments);
  va_end(arguments);
  gnep_throw(GNEP_THROWN_FAULT);
}

void gnep_session_check_show(gnep_session *session, const gnep_layout *layout) {
  for (int i = 0; session->show && i < session->show->count; i++) {
    const char *name = session->show->at[i];
    if (gnep_listing_knows(session->pool, layout, name))
      continue;
    const char *advice = gnep_advise_on_name(session->pool, layout, KIND(GNEP_PARAMS) - 1, name);
    gnep_session_fault(session, "--show: no variable, constraint, report or player is named '%s'%s", name,
                       *advice ? advice : "; a let or a param is shown once a 'report' statement names it");
  }
}

bool gnep_session_tell(gnep_session *session, int solve, const gnep_result *result) {
  const gnep_study *study = session->study;
  session->done += solve >= 0;
  gnep_note_slowness(&session->notes, result);
  gnep_study_progress progress = {session->done, session->total, solve, result};
  if (study->callback && study->callback(&progress, study->context))
    session->is_halted = true;
  session->is_halted |= session->out && session->out->has_failed;
  return session->is_halted;
}

static gnep_stream *open_stream(gnep_pool *pool, const gnep_output *output) {
  if (!output)
    return NULL;
  gnep_stream *stream = GNEP_NEW(pool, gnep_stream, 1);
  *stream = (gnep_stream){.pool = pool,
                          .held.pool = pool,
                          .writer = output->writer,
                          .context = output->context,
                          .format = output->format,
                          .digits = output->digits,
                          .is_coloured = output->is_coloured && output->format == GNEP_FORMAT_TEXT};
  return stream;
}

typedef struct {
  gnep_session *session;
  void (*body)(gnep_session *, void *);
  void *context;
} call;

static void run_body(void *context) {
  const call *made = context;
  gnep_session *session = made->session;
  session->pool = gnep_pool_new(NULL);
  session->notes.memory = gnep_pool_allocator(session->pool);
  if (session->report && session->report->format != GNEP_FORMAT_HTML)
    gnep_session_refuse(session, "the format of a report is HTML");
  const gnep_output *leading = session->output ? session->output : session->report;
  session->show = leading ? &leading->show : NULL;
  if (session->output && session->output->format == GNEP_FORMAT_HTML) {
    if (session->report)
      gnep_session_refuse(session, "--report would write the same page as the output");
    session->report = session->output;
    session->output = NULL;
  }
  session->out = open_stream(session->pool, session->output);
  session->page = open_stream(session->pool, session->report);
  gnep_stream *out = session->out;
  if (out && gnep_is_in_cells(out))
    session->out = gnep_draft_open(GNEP_COPY(session->pool, out, 1), out);
  made->body(session, made->context);
  if (session->out != out)
    gnep_typeset(out, session->out);
  session->out = out;
  if (session->out)
    gnep_flush(session->out);
  if (session->page)
    gnep_flush(session->page);
}

static void copy_notes(gnep_notes *to, gnep_pool *pool, const gnep_notes *from) {
  for (const gnep_note *each = from->first; each; each = each->next) {
    gnep_note *note = GNEP_COPY(pool, each, 1);
    note->file = gnep_string_copy(pool, each->file);
    note->message = gnep_string_copy(pool, each->message);
    note->hint = gnep_string_copy(pool, each->hint);
    note->rendered = gnep_string_copy(pool, each->rendered);
    note->next = NULL;
    *(to->last ? &to->last->next : &to->first) = note;
    to->last = note;
    to->count++;
    to->errors += note->is_error;
    to->warnings += !note->is_error;
  }
}

static void leave_notes(gnep_model *model, void *context) {
  const gnep_session *session = context;
  if (session->error == GNEP_ERROR_MEMORY)
    gnep_throw(GNEP_THROWN_MEMORY);
  copy_notes(&model->notes, model->call_pool, &session->notes);
  if (session->error == GNEP_ERROR_WRITE)
    gnep_refuse(model, GNEP_ERROR_WRITE, NULL, "the output could not be written");
  model->error = session->error;
  if (session->error)
    gnep_throw(GNEP_THROWN_FAULT);
}

/* An output that keeps its own text can fail only for lack of memory. */
static gnep_error error_of(const gnep_stream *stream, const gnep_output *output) {
  if (!stream || !stream->has_failed)
    return GNEP_OK;
  return output->context == output ? GNEP_ERROR_MEMORY : GNEP_ERROR_WRITE;
}

gnep_error gnep_session_run(gnep_session *session, void (*body)(gnep_session *, void *), void *context) {
  gnep_model *model = session->model;
  if (model && model->scratch) /* a callback has called the model that is being solved */
    return GNEP_ERROR_USAGE;
  session->error = GNEP_ERROR_USAGE;
  gnep_thrown thrown = gnep_try(run_body, &(call){session, body, context});
  bool is_the_models = thrown == GNEP_THROWN_FAULT && !session->notes.errors && model;
  if (thrown == GNEP_THROWN_MEMORY)
    session->error = GNEP_ERROR_MEMORY;
  else if (!thrown)
    session->error = error_of(session->out, session->output);
  if (!session->error)
    session->error = error_of(session->page, session->report);
  gnep_error error = session->error;
  if (model)
    error = is_the_models ? model->error : gnep_call_model(model, leave_notes, session);
  gnep_pool_free(session->pool);
  return error;
}

/* The frame of every call on a model, and the diagnostics that it leaves. */
#include "compiler/library/api/internal.h"

#include "compiler/1_names/pool_allocator.h"

typedef struct {
  gnep_model *model;
  void (*body)(gnep_model *, void *);
  void *context;
} call;

static void run_body(void *context) {
  const call *made = context;
  made->model->scratch = gnep_pool_new(made->model->call_pool);
  made->body(made->model, made->context);
}

static void join_notes(void *context) {
  gnep_model *model = context;
  gnep_text text = {.pool = model->call_pool};
  for (const gnep_note *note = model->notes.first; note; note = note->next)
    gnep_text_add(&text, note->rendered);
  model->error_text = gnep_text_string(&text);
}

gnep_error gnep_call_model(gnep_model *model, void (*body)(gnep_model *, void *), void *context) {
  static const gnep_note no_memory = {true, "", "out of memory",          "",  0, 0,
                                      0,    0,  "error: out of memory\n", NULL};
  if (!model || model->scratch) /* the second: a callback has called the model that is being solved */
    return GNEP_ERROR_USAGE;
  gnep_pool_clear(model->call_pool);
  model->error_text = "";
  model->notes = (gnep_notes){.memory = gnep_pool_allocator(model->call_pool)};
  model->error = GNEP_ERROR_MODEL;
  gnep_thrown thrown = gnep_try(run_body, &(call){model, body, context});
  if (thrown && model->system) { /* a solve may have been cut short in the middle of a change to it */
    model->system->proximal = model->system->centre = NULL;
    gnep_system_forget(model->system);
  }
  gnep_pool_free(model->scratch);
  model->scratch = NULL;
  if (thrown == GNEP_THROWN_MEMORY || gnep_try(join_notes, model)) {
    model->notes = (gnep_notes){.first = (gnep_note *)&no_memory, .count = 1, .errors = 1};
    model->error_text = no_memory.rendered;
    return GNEP_ERROR_MEMORY;
  }
  return thrown ? model->error : GNEP_OK;
}

typedef struct {
  size_t size;
  void (*fill)(gnep_pool *, void *, const void *);
  const void *from;
  gnep_pool *pool;
  void *handle;
} making;

static void make_handle(void *context) {
  making *job = context;
  job->pool = gnep_pool_new(NULL);
  job->handle = gnep_alloc(job->pool, 1, job->size);
  job->fill(job->pool, job->handle, job->from);
}

void *gnep_handle_new(size_t size, void (*fill)(gnep_pool *, void *, const void *), const void *from) {
  making job = {size, fill, from, NULL, NULL};
  if (!gnep_try(make_handle, &job))
    return job.handle;
  gnep_pool_free(job.pool);
  return NULL;
}

void gnep_refuse(gnep_model *model, gnep_error error, const char *hint, const char *format, ...) {
  gnep_text message = {.pool = model->scratch};
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(&message, format, arguments);
  va_end(arguments);
  gnep_note_add(&model->notes, true, (gnep_span){0}, gnep_text_string(&message), hint);
  model->error = error;
  gnep_throw(GNEP_THROWN_FAULT);
}

void gnep_require(gnep_model *model, const void *argument, const char *name) {
  if (!argument)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "'%s' is NULL", name);
}

const char *gnep_hint_from(gnep_pool *pool, const gnep_guess *guess) {
  return guess->best ? gnep_format(pool, "did you mean '%s'?", guess->best) : NULL;
}

const char *gnep_version(void) {
  return GNEP_VERSION;
}

const char *gnep_suggest(const char *word, const char *const *candidates, int count) {
  gnep_guess guess = {.word = word};
  for (int c = 0; word && candidates && c < count; c++)
    if (candidates[c])
      gnep_guess_offer(&guess, candidates[c]);
  return guess.best;
}

const char *gnep_model_error(const gnep_model *model) {
  return model ? model->error_text : "error: there is no model\n";
}

int gnep_model_diagnostic_count(const gnep_model *model) {
  return model ? model->notes.count : 0;
}

const gnep_diagnostic *gnep_model_diagnostic(const gnep_model *model, int index) {
  const gnep_note *note = model && index >= 0 ? model->notes.first : NULL;
  for (; note && index > 0; index--)
    note = note->next;
  return (const gnep_diagnostic *)note;
}

static const gnep_note *note_of(const gnep_diagnostic *diagnostic) {
  static const gnep_note none = {.is_error = true, .file = "", .message = "", .hint = "", .rendered = ""};
  return diagnostic ? (const gnep_note *)diagnostic : &none;
}

gnep_severity gnep_diagnostic_severity(const gnep_diagnostic *diagnostic) {
  return note_of(diagnostic)->is_error ? GNEP_SEVERITY_ERROR : GNEP_SEVERITY_WARNING;
}

const char *gnep_diagnostic_message(const gnep_diagnostic *diagnostic) {
  return note_of(diagnostic)->message;
}

const char *gnep_diagnostic_hint(const gnep_diagnostic *diagnostic) {
  return note_of(diagnostic)->hint;
}

const char *gnep_diagnostic_file(const gnep_diagnostic *diagnostic) {
  return note_of(diagnostic)->file;
}

int gnep_diagnostic_position(const gnep_diagnostic *diagnostic, gnep_position which) {
  const gnep_note *note = note_of(diagnostic);
  switch (which) {
  case GNEP_LINE: return note->line;
  case GNEP_COLUMN: return note->column;
  case GNEP_END_LINE: return note->end_line;
  default: return note->end_column;
  }
}

const char *gnep_diagnostic_text(const gnep_diagnostic *diagnostic) {
  return note_of(diagnostic)->rendered;
}

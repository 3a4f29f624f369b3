/* Outputs, and writing to one what needs no solve. */
#include "compiler/library/api/internal.h"
#include "compiler/library/report/report.h"
#include "compiler/library/results/calls.h"
#include "compiler/library/results/describe.h"
#include "compiler/library/results/survey.h"

/* More would show the noise of the binary form, and no more of the number. */
enum { MOST_DIGITS = 17 };

typedef struct {
  gnep_output *output;
  const char *bytes;
  size_t length;
} piece;

static void append_piece(void *context) {
  const piece *given = context;
  gnep_text_append(&given->output->kept, given->bytes, given->length);
}

static int keep(const char *bytes, size_t length, void *output) {
  return gnep_try(append_piece, &(piece){output, bytes, length});
}

const char *gnep_output_text(const gnep_output *output, size_t *length) {
  if (length)
    *length = output ? output->kept.bytes.count : 0;
  return output ? gnep_text_string(&output->kept) : "";
}

static void create(gnep_pool *pool, void *handle, const void *from) {
  gnep_output *output = handle;
  *output = *(const gnep_output *)from;
  output->pool = pool;
  output->kept.pool = pool;
  if (!output->writer) {
    output->writer = keep;
    output->context = output;
  }
}

gnep_output *gnep_output_new(gnep_output_format format, gnep_writer writer, void *context) {
  if ((unsigned)format > GNEP_FORMAT_HTML)
    return NULL;
  return gnep_handle_new(sizeof(gnep_output), create,
                         &(gnep_output){.format = format, .writer = writer, .context = context});
}

void gnep_output_free(gnep_output *output) {
  gnep_pool_free(output ? output->pool : NULL);
}

gnep_error gnep_output_set(gnep_output *output, gnep_output_option which, int value) {
  if (output && which == GNEP_OUTPUT_COLOUR)
    output->is_coloured = value;
  else if (output && which == GNEP_OUTPUT_DIGITS && value >= 0 && value <= MOST_DIGITS)
    output->digits = value;
  else
    return GNEP_ERROR_USAGE;
  return GNEP_OK;
}

typedef struct {
  gnep_output *output;
  const char *name, *caption;
} change;

static gnep_error apply(void (*put)(void *), change what) {
  if (!what.output || !what.name)
    return GNEP_ERROR_USAGE;
  return gnep_try(put, &what) ? GNEP_ERROR_MEMORY : GNEP_OK;
}

static void put_shown(void *context) {
  const change *what = context;
  gnep_names_add(what->output->pool, &what->output->show, what->name);
}

gnep_error gnep_output_show(gnep_output *output, const char *name) {
  return apply(put_shown, (change){output, name, NULL});
}

static void put_title(void *context) {
  const change *what = context;
  gnep_output *output = what->output;
  const char *caption = what->caption ? gnep_string_copy(output->pool, what->caption) : NULL;
  output->title = gnep_string_copy(output->pool, what->name);
  output->caption = caption;
}

gnep_error gnep_output_set_title(gnep_output *output, const char *title, const char *caption) {
  return apply(put_title, (change){output, title, caption});
}

static gnep_error write_to(const gnep_output *output, gnep_model *model, void (*body)(gnep_session *, void *),
                           const void *subject) {
  if (!output || !subject)
    return GNEP_ERROR_USAGE;
  return gnep_session_run(&(gnep_session){.model = model, .output = output}, body, (void *)subject);
}

/* A page evaluates the model at the result's point, so the two must have the same items. */
static void check_pairing(gnep_session *session, const gnep_result *result) {
  const gnep_layout *layout = gnep_result_layout(result);
  gnep_session_check_show(session, layout);
  gnep_session_check(session);
  if (!session->model || !session->page)
    return;
  gnep_need(gnep_model_update(session->model));
  for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_CONSTRAINTS; kind++)
    if (gnep_layout_count(layout, kind) != gnep_layout_count(gnep_model_layout(session->model), kind))
      gnep_session_refuse(session, "the result is not of this model as it is now");
}

static void write_result(gnep_session *session, void *result) {
  check_pairing(session, result);
  gnep_exhibit view = gnep_exhibit_of(session->pool, result, session->show);
  if (session->out)
    gnep_print_result(session->out, &view);
  gnep_report_result(session, &view);
}

gnep_error gnep_output_result(gnep_output *output, gnep_model *model, const gnep_result *result) {
  return write_to(output, model, write_result, result);
}

static void write_survey(gnep_session *session, void *survey) {
  if (gnep_survey_lead(survey))
    check_pairing(session, gnep_survey_lead(survey));
  if (session->out)
    gnep_print_survey(session->out, survey, session->show, false);
  gnep_report_survey(session, survey);
}

gnep_error gnep_output_survey(gnep_output *output, gnep_model *model, const gnep_survey *survey) {
  return write_to(output, model, write_survey, survey);
}

static gnep_stream *plain_stream(gnep_session *session) {
  if (session->output && session->output->format <= GNEP_FORMAT_CSV)
    return session->out;
  gnep_session_refuse(session, "a description is text, JSON or CSV");
}

static void write_model(gnep_session *session, void *context) {
  const gnep_model *model = context;
  gnep_stream *out = plain_stream(session);
  bool compiled = model->instance && !model->notes.errors;
  if (!compiled && out->format != GNEP_FORMAT_JSON)
    gnep_session_refuse(session, "no model has been compiled");
  gnep_describe_model(out, compiled ? model->main->name : "", model, compiled);
}

gnep_error gnep_output_model(gnep_output *output, const gnep_model *model) {
  return write_to(output, NULL, write_model, model);
}

static void write_methods(gnep_session *session, void *unused) {
  (void)unused;
  gnep_describe_methods(plain_stream(session));
}

gnep_error gnep_output_methods(gnep_output *output) {
  return write_to(output, NULL, write_methods, output);
}

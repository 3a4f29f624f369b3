/* gnepc: reads the command line, compiles the model, and has the library do the one thing that was asked. */
#include "compiler/command/deadline.h"
#include "compiler/command/signals.h"

#include <stdlib.h>

/* A write that failed is reported when the file is closed, where its cause is known. */
static cli_exit exit_after(const gnep_model *model, gnep_error error, cli_exit otherwise) {
  if (error == GNEP_ERROR_WRITE)
    return EXIT_UNSOLVED;
  return gnep_cli_succeeded(model, error) ? otherwise : EXIT_FAULT;
}

static cli_exit run_study(const cli_session *session, gnep_study *study) {
  const cli_request *request = session->request;
  if (!gnep_cli_set_options(session) || !gnep_cli_set_study(request, study))
    return EXIT_FAULT;
  gnep_cli_watch(session->watch, request, session->options, study);
  gnep_study_end end;
  gnep_error error = gnep_study_run(session->model, session->options, study, session->output->format,
                                    session->report ? session->report->format : NULL, &end);
  gnep_cli_watch_end(session->watch);
  session->output->file->incomplete = end == GNEP_STUDY_INTERRUPTED;
  if (session->report)
    session->report->file->incomplete = end == GNEP_STUDY_INTERRUPTED;
  return exit_after(session->model, error, end == GNEP_STUDY_SOLVED ? EXIT_SOLVED : EXIT_UNSOLVED);
}

static cli_exit solve(const cli_session *session) {
  gnep_study *study = gnep_cli_need(gnep_study_new());
  cli_exit outcome = run_study(session, study);
  gnep_study_free(study);
  return outcome;
}

static cli_exit emit(const cli_session *session) {
  const char *text;
  gnep_error error = gnep_model_emit(session->model, session->request->emit, &text);
  if (error)
    return exit_after(session->model, error, EXIT_FAULT);
  fputs(text, session->output->file->stream);
  return EXIT_SOLVED;
}

static bool wants_diagnostics(const cli_request *request) {
  return request->check && request->format == GNEP_FORMAT_JSON;
}

static cli_exit run_model(cli_session *session) {
  const cli_request *request = session->request;
  gnep_error error;
  if (!gnep_cli_check_methods(request) || !gnep_cli_compile_in_time(session, &error))
    return EXIT_FAULT;
  bool waits_for_cases = error == GNEP_ERROR_INCOMPLETE && gnep_cli_has_cases(request);
  if (!wants_diagnostics(request) && !waits_for_cases && !gnep_cli_succeeded(session->model, error))
    return EXIT_FAULT;
  if (!request->check)
    return request->emit >= 0 ? emit(session) : solve(session);
  session->output->file->despite_fault = true;
  return exit_after(NULL, gnep_output_model(session->output->format, session->model),
                    error ? EXIT_FAULT : EXIT_SOLVED);
}

static cli_exit run_library(const cli_request *request, cli_output *output, cli_output *report) {
  cli_watch watch = {0};
  cli_sink result, page = {0};
  gnep_cli_sink_open(&result, request, request->format, output, &watch);
  if (report)
    gnep_cli_sink_open(&page, request, GNEP_FORMAT_HTML, report, &watch);
  cli_session session = {.request = request,
                         .model = gnep_cli_need(gnep_model_new()),
                         .options = gnep_cli_need(gnep_options_new()),
                         .output = &result,
                         .report = report ? &page : NULL,
                         .watch = &watch};
  cli_exit outcome = request->list_methods ? exit_after(NULL, gnep_output_methods(result.format), EXIT_SOLVED)
                                           : run_model(&session);
  gnep_options_free(session.options);
  gnep_model_free(session.model);
  gnep_output_free(result.format);
  gnep_output_free(page.format);
  return outcome;
}

static cli_exit run(const cli_request *request, cli_output *output, cli_output *report) {
  if (request->help)
    gnep_cli_help(output->stream);
  else if (request->version)
    fprintf(output->stream, "gnepc %s\n", gnep_version());
  else
    return run_library(request, output, report);
  return EXIT_SOLVED;
}

static bool spares_inputs(const char *option, const char *path, const char *const *inputs, int count) {
  for (int i = 0; i < count; i++)
    if (path && inputs[i] && gnep_cli_same_file(path, inputs[i]))
      return gnep_cli_error("%s would overwrite the input '%s'", option, inputs[i]);
  return true;
}

static cli_exit close_output(cli_output *output, cli_exit outcome) {
  if (outcome != EXIT_FAULT || output->despite_fault)
    return gnep_cli_output_commit(output) ? outcome : EXIT_FAULT;
  gnep_cli_output_discard(output);
  return EXIT_FAULT;
}

/* The result is kept even if the page cannot be. */
static cli_exit run_with_report(const cli_request *request, cli_output *output) {
  cli_output report;
  if (!gnep_cli_output_open(&report, request->report))
    return close_output(output, EXIT_FAULT);
  bool clash = gnep_cli_outputs_clash(output, &report);
  if (clash)
    gnep_cli_error("the page and the result would both go to %s; give --report or --output another file",
                   output->name ? "one file" : "standard output");
  return close_output(&report, close_output(output, clash ? EXIT_FAULT : run(request, output, &report)));
}

/* Outputs are opened first, so that a long solve is not lost to a mistyped folder. A result may replace the
 * point that it started from. */
static cli_exit run_into_output(const cli_request *request) {
  const char *inputs[] = {request->model, request->scenarios, request->start_from, request->verify};
  cli_output output;
  if (!spares_inputs("--output", request->output, inputs, 2) ||
      !spares_inputs("--report", request->report, inputs, LENGTH(inputs)) ||
      !gnep_cli_output_open(&output, request->output))
    return EXIT_FAULT;
  if (request->report && !request->help && !request->version && !request->list_methods)
    return run_with_report(request, &output);
  return close_output(&output, run(request, &output, NULL));
}

int main(int count, char **arguments) {
  setenv("OPENBLAS_NUM_THREADS", "1", true); /* or it would start idle threads as it is loaded */
  gnep_cli_catch_signals();
  cli_request request = {0};
  cli_exit outcome = count && gnep_cli_parse(arguments, &request) ? run_into_output(&request) : EXIT_FAULT;
  gnep_cli_request_free(&request);
  return outcome;
}

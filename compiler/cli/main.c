/* gnepc: reads the command line, compiles the model, and does the one thing that was asked. */
#include "compiler/cli/describe.h"
#include "compiler/cli/result/result.h"
#include "compiler/cli/setup.h"
#include "compiler/cli/signals.h"
#include "compiler/cli/watch.h"

static cli_exit solve_once(const cli_session *session) {
  const cli_request *request = session->request;
  gnep_result *result = NULL;
  cli_watch watch;
  gnep_cli_watch_begin(&watch, request->trace, session->options);
  gnep_error error = (request->verify ? gnep_verify : gnep_solve)(session->model, session->options, &result);
  gnep_cli_watch_end(&watch);
  if (error) {
    gnep_cli_succeeded(session->model, error);
    return EXIT_FAULT;
  }
  cli_view view = gnep_cli_view(result, &request->show);
  gnep_cli_write_result(session->output->stream, request->format, &view);
  bool solved = gnep_cli_is_solved(gnep_result_status(result));
  gnep_cli_view_free(&view);
  gnep_result_free(result);
  return solved ? EXIT_SOLVED : EXIT_UNSOLVED;
}

static cli_exit solve(cli_session *session) {
  const cli_request *request = session->request;
  const gnep_layout *layout = gnep_model_layout(session->model);
  if (!gnep_cli_set_options(request, layout, session->options) ||
      !gnep_cli_check_show(layout, &request->show))
    return EXIT_FAULT;
  for (int i = 0; i < request->settings.count; i++)
    gnep_cli_need_ok(gnep_options_set_setting(session->options, request->settings.at[i].name,
                                              request->settings.at[i].value));
  return solve_once(session);
}

static cli_exit emit(const cli_session *session) {
  const char *text;
  gnep_error error = gnep_model_emit(session->model, session->request->emit, &text);
  if (error) {
    gnep_cli_succeeded(session->model, error);
    return EXIT_FAULT;
  }
  fputs(text, session->output->stream);
  return EXIT_SOLVED;
}

static bool wants_diagnostics(const cli_request *request) {
  return request->check && request->format == FORMAT_JSON;
}

static cli_exit run_model(cli_session *session) {
  const cli_request *request = session->request;
  gnep_error error;
  if ((request->method && gnep_cli_find_method(request->method) < 0) ||
      !gnep_cli_compile(request, session->model, &error))
    return EXIT_FAULT;
  if (!wants_diagnostics(request) && !gnep_cli_succeeded(session->model, error))
    return EXIT_FAULT;
  if (!request->check)
    return request->emit >= 0 ? emit(session) : solve(session);
  gnep_cli_describe_model(session->output->stream, request, session->model, !error);
  session->output->despite_fault = true;
  return error ? EXIT_FAULT : EXIT_SOLVED;
}

static cli_exit run(const cli_request *request, cli_output *output) {
  if (request->help)
    gnep_cli_help(output->stream);
  else if (request->version)
    fprintf(output->stream, "gnepc %s\n", gnep_version());
  else if (request->list_methods)
    gnep_cli_list_methods(output->stream, request->format);
  else {
    cli_session session = {request, gnep_cli_need(gnep_model_new()), gnep_cli_need(gnep_options_new()),
                           output};
    cli_exit outcome = run_model(&session);
    gnep_options_free(session.options);
    gnep_model_free(session.model);
    return outcome;
  }
  return EXIT_SOLVED;
}

/* The output is opened first, so that a long solve is not lost to a mistyped folder. */
static cli_exit run_into_output(const cli_request *request) {
  if (request->output && request->model && gnep_cli_same_file(request->output, request->model)) {
    gnep_cli_error("--output would overwrite the model '%s'", request->model);
    return EXIT_FAULT;
  }
  cli_output output;
  if (!gnep_cli_output_open(&output, request->output))
    return EXIT_FAULT;
  cli_exit outcome = run(request, &output);
  if (outcome != EXIT_FAULT || output.despite_fault)
    return gnep_cli_output_commit(&output) ? outcome : EXIT_FAULT;
  gnep_cli_output_discard(&output);
  return EXIT_FAULT;
}

int main(int count, char **arguments) {
  gnep_cli_catch_signals();
  cli_request request = {0};
  cli_exit outcome = count && gnep_cli_parse(arguments, &request) ? run_into_output(&request) : EXIT_FAULT;
  gnep_cli_request_free(&request);
  return outcome;
}

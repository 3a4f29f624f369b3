/* gnepc: reads the command line, compiles the model, and does the one thing that was asked. */
#include "compiler/cli/describe.h"
#include "compiler/cli/report/report.h"
#include "compiler/cli/result/result.h"
#include "compiler/cli/setup.h"
#include "compiler/cli/signals.h"
#include "compiler/cli/study/compare.h"
#include "compiler/cli/study/survey.h"
#include "compiler/cli/study/sweep.h"

#include <stdlib.h>

static cli_exit print_result(const cli_session *session, const gnep_result *result, const cli_trail *trail) {
  const cli_request *request = session->request;
  cli_view view = gnep_cli_view(result, &request->show);
  view.derivatives = gnep_cli_differentiate(session->model, result, &request->sensitivities);
  cli_exit outcome = gnep_cli_is_solved(gnep_result_status(result)) ? EXIT_SOLVED : EXIT_UNSOLVED;
  for (int i = 0; i < view.derivatives.count; i++)
    if (view.derivatives.at[i].is_refused) {
      gnep_cli_error("--sensitivity: %s", view.derivatives.at[i].warning);
      outcome = EXIT_FAULT;
    }
  if (outcome != EXIT_FAULT) {
    gnep_cli_write_result(session->output->stream, request->format, &view);
    gnep_cli_report_result(session, &view, trail);
  }
  gnep_cli_view_free(&view);
  return outcome;
}

static cli_exit solve_once(const cli_session *session) {
  gnep_result *result = NULL;
  cli_trail trail = {0};
  if (session->report)
    gnep_cli_record(&trail, session->watch, gnep_model_layout(session->model), session->options);
  gnep_cli_set_solving(true);
  gnep_error error =
      (session->request->verify ? gnep_verify : gnep_solve)(session->model, session->options, &result);
  gnep_cli_watch_end(session->watch);
  if (error)
    gnep_cli_succeeded(session->model, error);
  cli_exit outcome = error ? EXIT_FAULT : print_result(session, result, &trail);
  free(trail.at);
  gnep_result_free(result);
  return outcome;
}

static bool check_names(const cli_request *request, const gnep_layout *layout) {
  bool known = gnep_cli_check_show(layout, &request->show);
  for (int i = 0; i < request->sensitivities.count; i++)
    known &= gnep_cli_check_param(layout, "--sensitivity", request->sensitivities.at[i].name);
  return known;
}

static cli_exit solve(const cli_session *session) {
  const cli_request *request = session->request;
  const gnep_layout *layout = gnep_model_layout(session->model);
  if (!check_names(request, layout) || !gnep_cli_set_options(request, layout, session->options))
    return EXIT_FAULT;
  gnep_cli_watch(session->watch, request->trace, session->options);
  cli_exit outcome;
  if (request->compare) {
    cli_comparison comparison;
    outcome = gnep_cli_compare(session, &comparison);
    if (outcome != EXIT_FAULT)
      gnep_cli_report_comparison(session, &comparison);
    gnep_cli_comparison_free(&comparison);
  } else if (request->start_count) {
    gnep_survey *survey;
    outcome = gnep_cli_survey(session, &survey);
    if (outcome != EXIT_FAULT)
      gnep_cli_report_survey(session, survey);
    gnep_survey_free(survey);
  } else if (gnep_cli_has_cases(request)) {
    cli_sweep sweep;
    outcome = gnep_cli_sweep(session, &sweep);
    if (outcome != EXIT_FAULT)
      gnep_cli_report_sweep(session, &sweep);
    gnep_cli_sweep_free(&sweep);
  } else
    outcome = solve_once(session);
  return outcome;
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

static cli_exit run_model(const cli_session *session) {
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

static cli_exit run(const cli_request *request, cli_output *output, cli_output *report) {
  if (request->help)
    gnep_cli_help(output->stream);
  else if (request->version)
    fprintf(output->stream, "gnepc %s\n", gnep_version());
  else if (request->list_methods)
    gnep_cli_list_methods(output->stream, request->format);
  else {
    cli_watch watch;
    cli_session session = {
        request, gnep_cli_need(gnep_model_new()), gnep_cli_need(gnep_options_new()), output, report, &watch};
    cli_exit outcome = run_model(&session);
    gnep_options_free(session.options);
    gnep_model_free(session.model);
    return outcome;
  }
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
  gnep_cli_catch_signals();
  cli_request request = {0};
  cli_exit outcome = count && gnep_cli_parse(arguments, &request) ? run_into_output(&request) : EXIT_FAULT;
  gnep_cli_request_free(&request);
  return outcome;
}

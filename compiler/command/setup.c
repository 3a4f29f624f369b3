/* Compiles the model and fills in the options and the study, as the command line asks. */
#include "compiler/command/setup.h"

#include "compiler/command/deadline.h"
#include "compiler/command/point_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool check_method(const char *name) {
  int count = gnep_method_count();
  for (int i = 0; i < count; i++)
    if (!strcmp(gnep_method_about(i, GNEP_ABOUT_NAME), name))
      return true;
  const char **names = gnep_cli_zeroed(count, sizeof *names), *longer = NULL;
  for (int i = count - 1; i >= 0; i--) {
    names[i] = gnep_method_about(i, GNEP_ABOUT_NAME);
    if (strlen(name) >= 3 && strcasestr(names[i], name))
      longer = names[i]; /* bfgs, interior */
  }
  const char *meant = gnep_suggest(name, names, count);
  if (meant || longer)
    gnep_cli_error("unknown method '%s'; did you mean '%s'?", name, meant ? meant : longer);
  else
    gnep_cli_error("unknown method '%s'; --list-methods lists the methods", name);
  free(names);
  return false;
}

bool gnep_cli_check_methods(const cli_request *request) {
  bool are_known = !request->method || check_method(request->method);
  for (int i = 0; i < request->compared.count && are_known; i++)
    are_known = check_method(request->compared.at[i].name);
  return are_known;
}

bool gnep_cli_compile(const cli_request *request, gnep_model *model, gnep_error *error) {
  *error = gnep_model_set_concept(model, request->concept);
  if (!*error)
    *error = gnep_model_set_encoding(model, request->encoding);
  for (int i = 0; i < request->params.count && !*error; i++)
    *error = gnep_model_set_param_text(model, request->params.at[i].name, request->params.at[i].value);
  if (*error)
    return true;
  if (strcmp(request->model, "-") != 0) {
    *error = gnep_model_compile_file(model, request->model);
    return true;
  }
  size_t length;
  char *text = gnep_cli_read_file(request->model, &length);
  if (!text)
    return false;
  *error = gnep_model_compile_string(model, gnep_cli_file_name(request->model), text, length);
  free(text);
  return true;
}

static bool start_from_file(const char *path, cli_point_use use, const gnep_layout *layout,
                            gnep_options *options) {
  size_t length;
  char *bytes = gnep_cli_read_file(path, &length);
  if (!bytes)
    return false;
  cli_point_notes notes = gnep_cli_read_point(gnep_cli_file_name(path), bytes, length, layout, use, options);
  bool fine = !notes.error;
  if (notes.error || notes.warning)
    gnep_cli_print_note(fine ? notes.warning : notes.error, !fine);
  free(notes.error);
  free(notes.warning);
  free(bytes);
  return fine;
}

static void set_numbers(const cli_request *request, gnep_options *options) {
  const double values[] = {[GNEP_OPTION_TOLERANCE] = request->tolerance,
                           [GNEP_OPTION_GAIN_TOLERANCE] = request->gain_tolerance,
                           [GNEP_OPTION_MAX_ITERATIONS] = request->max_iterations,
                           [GNEP_OPTION_TIME_LIMIT] = NAN,
                           [GNEP_OPTION_CERTIFY] = request->certify < 0 ? NAN : (double)request->certify,
                           [GNEP_OPTION_SEED] = request->seed,
                           [GNEP_OPTION_THREADS] = request->threads};
  for (int which = 0; which < LENGTH(values); which++)
    if (!isnan(values[which]))
      gnep_cli_need_ok(gnep_options_set(options, which, values[which]));
}

bool gnep_cli_set_options(const cli_session *session) {
  const cli_request *request = session->request;
  gnep_options *options = session->options;
  set_numbers(request, options);
  if (request->method)
    gnep_cli_need_ok(gnep_options_set_method(options, request->method));
  for (int i = 0; i < request->settings.count; i++)
    gnep_cli_need_ok(
        gnep_options_set_setting(options, request->settings.at[i].name, request->settings.at[i].value));
  const char *path = request->verify ? request->verify : request->start_from;
  cli_point_use to_start = gnep_cli_has_cases(request) ? POINT_TO_START_ANY_SHAPE : POINT_TO_START;
  cli_point_use use = request->verify ? POINT_TO_VERIFY : to_start;
  if (path && !gnep_model_layout(session->model))
    return gnep_cli_error("--start-from needs the whole game: also give its data with --set");
  if (path && !start_from_file(path, use, gnep_model_layout(session->model), options))
    return false;
  for (const cli_pair *start = request->starts.at;
       start && start < request->starts.at + request->starts.count; start++) {
    const gnep_kind either = GNEP_PLAYERS; /* any other kind: a variable, or else a multiplier */
    gnep_cli_need_ok(gnep_options_start_at(options, *start->name ? either : GNEP_VARIABLES,
                                           *start->name ? start->name : NULL, strtod(start->value, NULL)));
  }
  if (!isnan(request->time_limit))
    gnep_cli_need_ok(gnep_options_set(options, GNEP_OPTION_TIME_LIMIT, gnep_cli_time_left(session)));
  return true;
}

static bool read_scenarios(const char *path, gnep_study *study) {
  size_t length;
  char *bytes = gnep_cli_read_file(path, &length);
  if (!bytes)
    return false;
  gnep_cli_need_ok(gnep_study_scenarios(study, gnep_cli_file_name(path), bytes, length));
  free(bytes);
  return true;
}

static void add_sweep(const cli_pair *sweep, gnep_study *study) {
  cli_range range;
  if (gnep_cli_range(sweep->value, &range)) {
    gnep_cli_need_ok(gnep_study_sweep_range(study, sweep->name, range.from, range.to, range.count));
    return;
  }
  cli_list values = {0};
  gnep_cli_values(sweep->value, &values);
  const char **texts = gnep_cli_zeroed(values.count, sizeof *texts);
  for (int i = 0; i < values.count; i++)
    texts[i] = values.at[i].name;
  gnep_cli_need_ok(gnep_study_sweep_list(study, sweep->name, texts, values.count));
  free(texts);
  gnep_cli_list_free(&values);
}

bool gnep_cli_set_study(const cli_request *request, gnep_study *study) {
  const int values[] = {[GNEP_STUDY_STARTS] = (int)request->start_count,
                        [GNEP_STUDY_SHARD] = request->shard.part,
                        [GNEP_STUDY_SHARDS] = request->shard.parts,
                        [GNEP_STUDY_VERIFY] = request->verify != NULL};
  for (int which = 0; which < LENGTH(values); which++)
    gnep_cli_need_ok(gnep_study_set(study, which, values[which]));
  if (request->planner)
    gnep_cli_need_ok(gnep_study_planner(study, request->welfare));
  if (request->compare)
    gnep_cli_need_ok(gnep_study_compare(study, NULL));
  for (int i = 0; i < request->compared.count; i++)
    gnep_cli_need_ok(gnep_study_compare(study, request->compared.at[i].name));
  for (int i = 0; i < request->sensitivities.count; i++)
    gnep_cli_need_ok(gnep_study_differentiate(study, request->sensitivities.at[i].name));
  for (int i = 0; i < request->sweeps.count; i++)
    add_sweep(&request->sweeps.at[i], study);
  return !request->scenarios || read_scenarios(request->scenarios, study);
}

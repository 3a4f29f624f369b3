/* Reads the command line by the table of options, and checks that what it asks for makes sense together. */
#include "compiler/command/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An option, and those that would have no meaning beside it; each name stands between spaces. */
static const struct {
  const char *name, *excluded;
} conflicts[] = {
    {"check", " verify emit starts compare sweep scenarios sensitivity report planner "},
    {"emit", " verify starts compare sweep scenarios sensitivity report planner "},
    {"verify", " start start-from starts compare sweep scenarios "},
    {"compare", " method sweep scenarios sensitivity show planner "},
    {"starts", " sweep scenarios sensitivity planner "},
};

static const cli_option *find_option(const char *name, size_t length) {
  for (const cli_option *each = gnep_cli_options(); each->name; each++)
    if (strlen(each->name) == length && !strncmp(each->name, name, length))
      return each;
  return NULL;
}

static void refuse_option(const char *argument) {
  const char *names[MOST_OPTIONS], *name = argument + strspn(argument, "-"), *meant = NULL;
  char *word = gnep_cli_need(strndup(name, strcspn(name, "=")));
  int count = 0;
  for (const cli_option *each = gnep_cli_options(); each->name; each++) {
    names[count++] = each->name;
    size_t shorter = strlen(word) < strlen(each->name) ? strlen(word) : strlen(each->name);
    if (!meant && shorter >= 3 && !strncmp(word, each->name, shorter))
      meant = each->name; /* --tolerance, --equil */
  }
  const char *near = find_option(word, strlen(word)) ? word : gnep_suggest(word, names, count);
  int length = (int)strcspn(argument, "=");
  if (near || meant)
    gnep_cli_error("unknown option '%.*s'; did you mean '--%s'?", length, argument, near ? near : meant);
  else
    gnep_cli_error("unknown option '%.*s'; --help lists the options", length, argument);
  free(word);
}

/* Finds the option in "--name", "--name=value", "-o" or "-okey=value", and the value if it is attached. */
static const cli_option *identify(const char *argument, const char **value) {
  size_t length = strcspn(argument, "=");
  if (argument[1] == '-') {
    *value = argument[length] ? argument + length + 1 : NULL;
    return find_option(argument + 2, length - 2);
  }
  *value = argument[2] ? argument + 2 + (argument[2] == '=') : NULL;
  if (find_option(argument + 1, length - 1))
    return NULL; /* -output=x is a long option short of a dash */
  for (const cli_option *each = gnep_cli_options(); each->name; each++)
    if (each->letter == argument[1])
      return each;
  return NULL;
}

/* "--compare newton,auto" has a value, and "--compare model.gnep" has none. */
static bool lists_methods(const char *text) {
  size_t length = strcspn(text, ",");
  for (int i = 0; i < gnep_method_count(); i++) {
    const char *name = gnep_method_about(i, GNEP_ABOUT_NAME);
    if (strlen(name) == length && !strncmp(name, text, length))
      return true;
  }
  return false;
}

/* Reads the option at *cursor and steps to its last argument. */
static bool read_option(char ***cursor, cli_request *request, bool *given) {
  const char *value, *next = (*cursor)[1];
  const cli_option *found = identify(**cursor, &value);
  if (!found) {
    refuse_option(**cursor);
    return false;
  }
  bool needs_value = found->value && found->value[0] != '[';
  bool takes_methods = !strcmp(found->name, "compare");
  if (!value && next && (needs_value ? strncmp(next, "--", 2) != 0 : takes_methods && lists_methods(next)))
    value = *++*cursor;
  if (needs_value && (!value || !*value))
    return gnep_cli_error("--%s needs a value: --%s%s", found->name, found->name, found->value);
  given[found - gnep_cli_options()] = true;
  return found->read(found, value, (char *)request + found->field);
}

static bool check_conflicts(const bool *given) {
  const cli_option *options = gnep_cli_options();
  for (int i = 0; i < LENGTH(conflicts); i++) {
    if (!given[find_option(conflicts[i].name, strlen(conflicts[i].name)) - options])
      continue;
    for (int other = 0; options[other].name; other++) {
      char word[32];
      snprintf(word, sizeof word, " %s ", options[other].name);
      if (given[other] && strstr(conflicts[i].excluded, word))
        return gnep_cli_error("--%s cannot be combined with --%s", conflicts[i].name, options[other].name);
    }
  }
  return true;
}

static bool has_ending(const char *path, const char *wanted) {
  const char *ending = path ? strrchr(path, '.') : NULL;
  return ending && !strcasecmp(ending, wanted);
}

static gnep_output_format format_for(const char *path) {
  if (has_ending(path, ".json") || has_ending(path, ".jsonl"))
    return GNEP_FORMAT_JSON;
  if (has_ending(path, ".tex"))
    return GNEP_FORMAT_LATEX;
  if (has_ending(path, ".md"))
    return GNEP_FORMAT_MARKDOWN;
  return has_ending(path, ".csv") ? GNEP_FORMAT_CSV : GNEP_FORMAT_TEXT;
}

static bool is_workbook(const char *path) {
  return has_ending(path, ".xlsx") || has_ending(path, ".xls") || has_ending(path, ".ods");
}

bool gnep_cli_has_cases(const cli_request *request) {
  return request->sweeps.count || request->scenarios;
}

static bool check_study(const cli_request *request) {
  if (request->shard.parts > 1 && !gnep_cli_has_cases(request) && !request->compare && !request->start_count)
    return gnep_cli_error("--shard divides a study: add --sweep, --scenarios, --starts or --compare");
  if (request->start_count && !request->compare && request->shard.parts > request->start_count)
    return gnep_cli_error("there are more shards than starts");
  if (request->start_count && request->compare && (request->starts.count || request->start_from))
    return gnep_cli_error("--compare with --starts uses random starts; leave out --start and --start-from");
  return true;
}

static bool check_whole(const cli_request *request, const bool *given) {
  if (request->help || request->version || request->list_methods)
    return true;
  if (!request->model)
    return gnep_cli_error("no model was given\nUsage: gnepc MODEL.gnep [options]; --help lists the options");
  const char *inputs[] = {request->model, request->verify, request->start_from, request->scenarios};
  int piped = 0;
  for (int i = 0; i < LENGTH(inputs); i++)
    piped += inputs[i] && !strcmp(inputs[i], "-");
  if (piped > 1)
    return gnep_cli_error("only one file can come from standard input");
  return check_conflicts(given) && check_study(request);
}

static const char *advice_on_stray(const cli_request *request, const char *argument) {
  if (strchr(argument, '='))
    return "; each NAME=VALUE needs a --set of its own";
  return request->planner && !request->welfare ? "; a welfare is named as in --planner=NAME" : "";
}

bool gnep_cli_parse(char **arguments, cli_request *request) {
  *request = (cli_request){.arguments = arguments + 1,
                           .tolerance = NAN,
                           .gain_tolerance = NAN,
                           .max_iterations = NAN,
                           .time_limit = NAN,
                           .seed = NAN,
                           .certify = -1,
                           .format = -1,
                           .emit = -1,
                           .shard.parts = 1};
  bool given[MOST_OPTIONS] = {0}, options_ended = false;
  for (char **cursor = arguments + 1; *cursor; cursor++) {
    const char *argument = *cursor;
    if (!options_ended && !strcmp(argument, "--"))
      options_ended = true;
    else if (!options_ended && argument[0] == '-' && argument[1]) {
      if (!read_option(&cursor, request, given))
        return false;
    } else if (request->model)
      return gnep_cli_error("two models were given, '%s' and '%s'%s", request->model, argument,
                            advice_on_stray(request, argument));
    else
      request->model = argument;
  }
  if (request->format < 0 && is_workbook(request->output))
    return gnep_cli_error("'%s' would not be a workbook; write a .csv file, which a spreadsheet opens",
                          request->output);
  if (request->format < 0)
    request->format = format_for(request->output);
  if (request->format > GNEP_FORMAT_CSV && (request->check || request->list_methods))
    request->format = GNEP_FORMAT_TEXT; /* these have no table */
  return check_whole(request, given);
}

void gnep_cli_list_free(cli_list *list) {
  for (int item = 0; item < list->count; item++)
    free(list->at[item].name);
  free(list->at);
}

void gnep_cli_request_free(cli_request *request) {
  cli_list *lists[] = {&request->settings, &request->params, &request->starts,       &request->show,
                       &request->compared, &request->sweeps, &request->sensitivities};
  for (int i = 0; i < LENGTH(lists); i++)
    gnep_cli_list_free(lists[i]);
}

/* The command line. One table of options drives parsing, --help and "did you mean". */
#include "compiler/cli/request.h"

#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef struct option option;

struct option {
  const char *name;
  const char *value; /* as --help shows it after the name; NULL for a flag */
  const char *help;
  bool (*read)(const option *self, const char *text, void *field);
  size_t field;
  const char *section; /* on the first option of each */
  char letter;
};

bool gnep_cli_number(const char *text, double *number) {
  char *end;
  *number = strtod(text, &end);
  return end != text && !*end && !isnan(*number) && !strpbrk(text, "xX");
}

static bool refuse(const option *self, const char *text, const char *wanted) {
  return gnep_cli_error("--%s takes %s, not '%s'", self->name, wanted, text);
}

static bool read_flag(const option *self, const char *text, void *field) {
  *(bool *)field = true;
  return !text || gnep_cli_error("--%s takes no value", self->name);
}

static bool read_text(const option *self, const char *text, void *field) {
  (void)self;
  *(const char **)field = text;
  return true;
}

static bool read_positive(const option *self, const char *text, void *field) {
  double *number = field;
  return (gnep_cli_number(text, number) && *number > 0 && isfinite(*number)) ||
         refuse(self, text, "a positive number");
}

static bool read_seconds(const option *self, const char *text, void *field) {
  double *number = field;
  return (gnep_cli_number(text, number) && *number >= 0) || refuse(self, text, "a number of seconds");
}

static bool is_whole(const char *text, int least, double *number) {
  return gnep_cli_number(text, number) && *number >= least && *number <= INT_MAX && *number == floor(*number);
}

static bool read_whole(const option *self, const char *text, void *field) {
  return is_whole(text, 0, field) || refuse(self, text, "a whole number from 0 to 2147483647");
}

/* Stores the position of the text among the option's "=a|b|c". */
static bool read_choice(const option *self, const char *text, void *field) {
  char copy[64], *rest = copy;
  const char *choices[8];
  int count = 0;
  snprintf(copy, sizeof copy, "%s", self->value + 1);
  for (; rest; count++) {
    choices[count] = strsep(&rest, "|");
    if (!strcmp(choices[count], text)) {
      *(int *)field = count;
      return true;
    }
  }
  const char *meant = gnep_suggest(text, choices, count);
  if (meant)
    return gnep_cli_error("--%s takes %s, not '%s'; did you mean '%s'?", self->name, self->value + 1, text,
                          meant);
  return refuse(self, text, self->value + 1);
}

/* The first `mark` outside a name's subscripts, or the end. */
static const char *find_outside_brackets(const char *text, char mark) {
  bool inside = false, quoted = false;
  for (; *text && (inside || *text != mark); text++)
    if (inside && *text == '"')
      quoted = !quoted;
    else if (quoted && *text == '\\' && text[1])
      text++;
    else if (!quoted && (*text == '[' || *text == ']'))
      inside = *text == '[';
  return text;
}

/* Returns whether the name, less the spaces around it, has any characters. */
static bool append(cli_list *list, const char *name, const char *end, const char *value) {
  while (name < end && *name == ' ')
    name++;
  while (end > name && end[-1] == ' ')
    end--;
  list->at = gnep_cli_extend(list->at, list->count, sizeof *list->at);
  list->at[list->count++] = (cli_pair){gnep_cli_need(strndup(name, end - name)), value};
  return end > name;
}

static bool read_pair(const option *self, const char *text, void *field) {
  const char *sign = find_outside_brackets(text, '=');
  if (*sign) {
    const char *value = sign + 1 + strspn(sign + 1, " ");
    if (*value && append(field, text, sign, value))
      return true;
  }
  return refuse(self, text, self->value + 1);
}

/* A value alone is stored under the empty name. */
static bool read_start(const option *self, const char *text, void *field) {
  cli_list *starts = field;
  if (!*find_outside_brackets(text, '='))
    append(starts, text, text, text);
  else if (!read_pair(self, text, field))
    return false;
  double value;
  return (gnep_cli_number(starts->at[starts->count - 1].value, &value) && isfinite(value)) ||
         refuse(self, text, "a finite number, or NAME=NUMBER");
}

static bool read_names(const option *self, const char *text, void *field) {
  for (const char *name = text, *end;; name = end + 1) {
    end = find_outside_brackets(name, ',');
    if (!append(field, name, end, NULL))
      return refuse(self, text, "names separated by commas");
    if (!*end)
      return true;
  }
}

#define INTO(member) .field = offsetof(cli_request, member)

/* Choices are in the order of the enum that they stand for. */
static const option options[] = {
    {"set", " NAME=VALUE", "replace a param, or one element: --set 'cost[2]=3'", read_pair, INTO(params),
     .section = "The game"},
    {"equilibrium", "=variational|general", "one price for a shared constraint (default), or one a player",
     read_choice, INTO(concept)},

    {"method", "=NAME", "the method (default auto)", read_text, INTO(method), .section = "Solving"},
    {"option", " KEY=VALUE", "a setting of the method", read_pair, INTO(settings), .letter = 'o'},
    {"start", " [NAME=]VALUE", "start all variables, or a variable or multiplier, there", read_start,
     INTO(starts)},
    {"start-from", "=FILE.json", "start at an earlier result", read_text, INTO(start_from)},
    {"tol", "=NUMBER", "the residual to reach (default 1e-8)", read_positive, INTO(tolerance)},
    {"gain-tol", "=NUMBER", "the relative gain that refutes a point (default 1e-6)", read_positive,
     INTO(gain_tolerance)},
    {"max-iter", "=N", "stop after N iterations", read_whole, INTO(max_iterations)},
    {"time-limit", "=SECONDS", "stop each solve after this long", read_seconds, INTO(time_limit)},
    {"certify", "=off|on", "test the point for profitable deviations (default on)", read_choice,
     INTO(certify)},
    {"seed", "=N", "the seed of every random choice (default 1)", read_whole, INTO(seed)},
    {"threads", "=N", "threads to use (default: one for each core)", read_whole, INTO(threads)},

    {"format", "=text|json|csv", "default: by the ending of --output, else text", read_choice, INTO(format),
     .section = "Output"},
    {"output", "=FILE", "write there; the file is replaced whole or not at all", read_text, INTO(output)},
    {"show", "=NAME,...", "print only these variables, constraints, reports, players", read_names,
     INTO(show)},
    {"trace", NULL, "a line for each iteration, on standard error", read_flag, INTO(trace)},

    {"check", NULL, "compile and describe the model", read_flag, INTO(check),
     .section = "Instead of solving"},
    {"verify", "=FILE.json", "judge whether a given point is an equilibrium", read_text, INTO(verify)},
    {"emit", "=c|ast|kkt", "print the generated C, syntax tree or optimality conditions", read_choice,
     INTO(emit)},
    {"list-methods", NULL, "each method, the games it accepts, and its settings", read_flag,
     INTO(list_methods)},
    {"help", NULL, "print this page", read_flag, INTO(help), .letter = 'h'},
    {"version", NULL, "print the version", read_flag, INTO(version)},
};

/* An option, and those that would have no meaning beside it; each name stands between spaces. */
static const struct {
  const char *name, *excluded;
} conflicts[] = {
    {"check", " verify emit "},
    {"emit", " verify "},
    {"verify", " start start-from "},
};

void gnep_cli_help(FILE *out) {
  fputs("Usage: gnepc MODEL.gnep [options]\n"
        "Finds an equilibrium of a game, and checks that no player can do better.\n"
        "MODEL may be - for standard input. Options take --name=value or --name value.\n",
        out);
  for (const option *each = options; each < options + LENGTH(options); each++) {
    if (each->section)
      fprintf(out, "\n%s:\n", each->section);
    int width = each->letter ? fprintf(out, "  -%c, ", each->letter) : fprintf(out, "  ");
    width += fprintf(out, "--%s%s", each->name, each->value ? each->value : "");
    fprintf(out, "%*s%s\n", width < 36 ? 37 - width : 1, "", each->help);
  }
  fputs(
      "\nExit status: 0 an equilibrium; 1 none was found; 2 a fault in the model, its data or the command.\n",
      out);
}

static const option *find_option(const char *name, size_t length) {
  for (const option *each = options; each < options + LENGTH(options); each++)
    if (strlen(each->name) == length && !strncmp(each->name, name, length))
      return each;
  return NULL;
}

static void refuse_option(const char *argument) {
  const char *names[LENGTH(options)], *name = argument + strspn(argument, "-"), *meant = NULL;
  char *word = gnep_cli_need(strndup(name, strcspn(name, "=")));
  for (int i = 0; i < LENGTH(options); i++) {
    names[i] = options[i].name;
    size_t shorter = strlen(word) < strlen(names[i]) ? strlen(word) : strlen(names[i]);
    if (!meant && shorter >= 3 && !strncmp(word, names[i], shorter))
      meant = names[i]; /* --tolerance, --equil */
  }
  const char *near = find_option(word, strlen(word)) ? word : gnep_suggest(word, names, LENGTH(options));
  int length = (int)strcspn(argument, "=");
  if (near || meant)
    gnep_cli_error("unknown option '%.*s'; did you mean '--%s'?", length, argument, near ? near : meant);
  else
    gnep_cli_error("unknown option '%.*s'; --help lists the options", length, argument);
  free(word);
}

/* Finds the option in "--name", "--name=value", "-o" or "-okey=value", and the value if it is attached. */
static const option *identify(const char *argument, const char **value) {
  size_t length = strcspn(argument, "=");
  if (argument[1] == '-') {
    *value = argument[length] ? argument + length + 1 : NULL;
    return find_option(argument + 2, length - 2);
  }
  *value = argument[2] ? argument + 2 + (argument[2] == '=') : NULL;
  if (find_option(argument + 1, length - 1))
    return NULL; /* -output=x is a long option short of a dash */
  for (const option *each = options; each < options + LENGTH(options); each++)
    if (each->letter == argument[1])
      return each;
  return NULL;
}

/* Reads the option at *cursor and steps to its last argument. */
static bool read_option(char ***cursor, cli_request *request, bool *given) {
  const char *value, *next = (*cursor)[1];
  const option *found = identify(**cursor, &value);
  if (!found) {
    refuse_option(**cursor);
    return false;
  }
  bool needs_value = found->value && found->value[0] != '[';
  if (needs_value && !value && next && strncmp(next, "--", 2) != 0)
    value = *++*cursor;
  if (needs_value && (!value || !*value))
    return gnep_cli_error("--%s needs a value: --%s%s", found->name, found->name, found->value);
  given[found - options] = true;
  return found->read(found, value, (char *)request + found->field);
}

static bool check_conflicts(const bool *given) {
  for (int i = 0; i < LENGTH(conflicts); i++) {
    if (!given[find_option(conflicts[i].name, strlen(conflicts[i].name)) - options])
      continue;
    for (int other = 0; other < LENGTH(options); other++) {
      char word[32];
      snprintf(word, sizeof word, " %s ", options[other].name);
      if (given[other] && strstr(conflicts[i].excluded, word))
        return gnep_cli_error("--%s cannot be combined with --%s", conflicts[i].name, options[other].name);
    }
  }
  return true;
}

static cli_format format_for(const char *path) {
  const char *ending = path ? strrchr(path, '.') : NULL;
  if (ending && (!strcasecmp(ending, ".json") || !strcasecmp(ending, ".jsonl")))
    return FORMAT_JSON;
  return ending && !strcasecmp(ending, ".csv") ? FORMAT_CSV : FORMAT_TEXT;
}

static bool check_whole(const cli_request *request, const bool *given) {
  if (request->help || request->version || request->list_methods)
    return true;
  if (!request->model)
    return gnep_cli_error("no model was given\nUsage: gnepc MODEL.gnep [options]; --help lists the options");
  const char *point = request->verify ? request->verify : request->start_from;
  if (point && !strcmp(point, "-") && !strcmp(request->model, "-"))
    return gnep_cli_error("the model and the point cannot both come from standard input");
  return check_conflicts(given);
}

bool gnep_cli_parse(char **arguments, cli_request *request) {
  *request = (cli_request){.tolerance = NAN,
                           .gain_tolerance = NAN,
                           .max_iterations = NAN,
                           .time_limit = NAN,
                           .seed = NAN,
                           .certify = -1,
                           .format = -1,
                           .emit = -1};
  bool given[LENGTH(options)] = {0}, options_ended = false;
  for (char **cursor = arguments + 1; *cursor; cursor++) {
    const char *argument = *cursor;
    if (!options_ended && !strcmp(argument, "--"))
      options_ended = true;
    else if (!options_ended && argument[0] == '-' && argument[1]) {
      if (!read_option(&cursor, request, given))
        return false;
    } else if (request->model)
      return gnep_cli_error("two models were given, '%s' and '%s'%s", request->model, argument,
                            strchr(argument, '=') ? "; each NAME=VALUE needs a --set of its own" : "");
    else
      request->model = argument;
  }
  if (request->format < 0)
    request->format = format_for(request->output);
  return check_whole(request, given);
}

void gnep_cli_request_free(cli_request *request) {
  cli_list *lists[] = {&request->settings, &request->params, &request->starts, &request->show};
  for (int i = 0; i < LENGTH(lists); i++) {
    for (int item = 0; item < lists[i]->count; item++)
      free(lists[i]->at[item].name);
    free(lists[i]->at);
  }
}

/* Each option, how its value is read, and the help page. */
#include "compiler/command/options.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_number(const char *text, double *number) {
  char *end;
  *number = strtod(text, &end);
  return end != text && !*end && !isnan(*number) && !strpbrk(text, "xX");
}

static bool refuse(const cli_option *self, const char *text, const char *wanted) {
  return gnep_cli_error("--%s takes %s, not '%s'", self->name, wanted, text);
}

static bool read_flag(const cli_option *self, const char *text, void *field) {
  *(bool *)field = true;
  return !text || gnep_cli_error("--%s takes no value", self->name);
}

static bool read_text(const cli_option *self, const char *text, void *field) {
  (void)self;
  *(const char **)field = text;
  return true;
}

static bool read_positive(const cli_option *self, const char *text, void *field) {
  double *number = field;
  return (is_number(text, number) && *number > 0 && isfinite(*number)) ||
         refuse(self, text, "a positive number");
}

static bool read_seconds(const cli_option *self, const char *text, void *field) {
  double *number = field;
  return (is_number(text, number) && *number >= 0) || refuse(self, text, "a number of seconds");
}

static bool is_whole(const char *text, int least, double *number) {
  return is_number(text, number) && *number >= least && *number <= INT_MAX && *number == floor(*number);
}

static bool read_whole(const cli_option *self, const char *text, void *field) {
  return is_whole(text, 0, field) || refuse(self, text, "a whole number from 0 to 2147483647");
}

/* Stores the position of the text among the option's "=a|b|c". */
static bool read_choice(const cli_option *self, const char *text, void *field) {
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

static bool read_pair(const cli_option *self, const char *text, void *field) {
  const char *sign = find_outside_brackets(text, '=');
  if (*sign) {
    const char *value = sign + 1 + strspn(sign + 1, " ");
    if (*value && append(field, text, sign, value))
      return true;
  }
  return refuse(self, text, self->value + 1);
}

/* A value alone is stored under the empty name. */
static bool read_start(const cli_option *self, const char *text, void *field) {
  cli_list *starts = field;
  if (!*find_outside_brackets(text, '='))
    append(starts, text, text, text);
  else if (!read_pair(self, text, field))
    return false;
  double value;
  return (is_number(starts->at[starts->count - 1].value, &value) && isfinite(value)) ||
         refuse(self, text, "a finite number, or NAME=NUMBER");
}

static void drop_repeat(cli_list *list) {
  for (int i = 0; i < list->count - 1; i++)
    if (!strcmp(list->at[i].name, list->at[list->count - 1].name)) {
      free(list->at[--list->count].name);
      return;
    }
}

static bool read_names(const cli_option *self, const char *text, void *field) {
  for (const char *name = text, *end;; name = end + 1) {
    end = find_outside_brackets(name, ',');
    if (!append(field, name, end, NULL))
      return refuse(self, text, "names separated by commas");
    drop_repeat(field);
    if (!*end)
      return true;
  }
}

static bool read_count(const cli_option *self, const char *text, void *field) {
  return is_whole(text, 1, field) || refuse(self, text, "a whole number from 1 to 2147483647");
}

/* Whether the text is `count` numbers with the separator between them. */
static bool split_numbers(const char *text, const char *separator, double *numbers, int count) {
  char *copy = gnep_cli_format("%s", text), *rest = copy;
  int read = 0;
  while (read < count && rest && is_number(strsep(&rest, separator), &numbers[read]) &&
         isfinite(numbers[read]))
    read++;
  bool is_all = read == count && !rest;
  free(copy);
  return is_all;
}

static bool is_count(double number) {
  return number >= 1 && number <= INT_MAX && number == floor(number);
}

bool gnep_cli_range(const char *text, cli_range *range) {
  double numbers[3];
  if (!split_numbers(text, ":", numbers, 3) || !is_count(numbers[2]))
    return false;
  *range = (cli_range){numbers[0], numbers[1], (int)numbers[2]};
  return true;
}

/* The first of the marks outside quotes and brackets, or the end. */
static const char *find_outermost(const char *text, const char *marks) {
  int depth = 0;
  for (bool is_quoted = false; *text && (depth || is_quoted || !strchr(marks, *text)); text++)
    if (*text == '"')
      is_quoted = !is_quoted;
    else if (!is_quoted)
      depth += (strchr("[{(", *text) != NULL) - (strchr("]})", *text) != NULL);
  return text;
}

bool gnep_cli_values(const char *text, cli_list *values) {
  size_t length = strlen(text);
  bool is_wrapped = *text == '[' && text[length - 1] == ']' && !*find_outermost(text, ",");
  char *inside = gnep_cli_need(strndup(text + is_wrapped, length - (is_wrapped ? 2 : 0)));
  bool is_list = !*find_outermost(inside, ":");
  for (const char *value = inside, *end = value; is_list && *end; value = end + 1) {
    end = find_outermost(value, ",");
    is_list = append(values, value, end, NULL);
  }
  free(inside);
  return is_list && values->count;
}

static bool read_sweep(const cli_option *self, const char *text, void *field) {
  cli_list *sweeps = field, values = {0};
  if (!read_pair(self, text, field))
    return false;
  cli_range range;
  const char *given = sweeps->at[sweeps->count - 1].value;
  bool is_read = gnep_cli_range(given, &range) || gnep_cli_values(given, &values);
  gnep_cli_list_free(&values);
  return is_read ||
         refuse(self, text,
                "NAME=FROM:TO:COUNT, where COUNT is how many values there are, as in cap=50:150:11; "
                "or a list, as in cap=50,75,150");
}

static bool read_shard(const cli_option *self, const char *text, void *field) {
  double numbers[2];
  if (!split_numbers(text, "/", numbers, 2) || !is_count(numbers[0]) || !is_count(numbers[1]) ||
      numbers[0] > numbers[1])
    return refuse(self, text, "K/N with K from 1 to N");
  *(cli_shard *)field = (cli_shard){(int)numbers[0] - 1, (int)numbers[1]};
  return true;
}

/* Its field is the whole request. */
static bool read_compare(const cli_option *self, const char *text, void *field) {
  cli_request *request = field;
  request->compare = true;
  return !text || read_names(self, text, &request->compared);
}

/* Its field is the whole request. */
static bool read_planner(const cli_option *self, const char *text, void *field) {
  cli_request *request = field;
  request->planner = true;
  request->welfare = text;
  return !text || *text || refuse(self, text, "the name of a report");
}

static bool read_digits(const cli_option *self, const char *text, void *field) {
  return (is_whole(text, 1, field) && *(double *)field <= 17) ||
         refuse(self, text, "a whole number from 1 to 17");
}

#define INTO(member) .field = offsetof(cli_request, member)

/* Choices are in the order of the enum that they stand for. */
static const cli_option options[] = {
    {"set", " NAME=VALUE", "give a param, an element or a set: --set 'cost=[1, 2]'", read_pair, INTO(params),
     .section = "The game"},
    {"equilibrium", "=variational|general", "one price for a shared constraint (default), or one a player",
     read_choice, INTO(concept)},
    {"encoding", "=NAME", "of files that are not Unicode, such as SHIFT_JIS (default CP1252)", read_text,
     INTO(encoding)},

    {"method", "=NAME", "the method (default auto)", read_text, INTO(method), .section = "Solving"},
    {"option", " KEY=VALUE", "a setting of the method", read_pair, INTO(settings), .letter = 'o'},
    {"start", " [NAME=]VALUE", "start all variables, or a variable or multiplier, there", read_start,
     INTO(starts)},
    {"start-from", "=FILE.json", "start at an earlier result", read_text, INTO(start_from)},
    {"tol", "=NUMBER", "the residual to reach (default 1e-8)", read_positive, INTO(tolerance)},
    {"gain-tol", "=NUMBER", "the relative gain that refutes a point (default 1e-6)", read_positive,
     INTO(gain_tolerance)},
    {"max-iter", "=N", "stop after N iterations", read_whole, INTO(max_iterations)},
    {"time-limit", "=SECONDS", "stop after this long; in a study, each solve", read_seconds,
     INTO(time_limit)},
    {"certify", "=off|on|proof", "test for deviations (default on), or accept only a proof", read_choice,
     INTO(certify)},
    {"seed", "=N", "the seed of every random choice (default 1)", read_whole, INTO(seed)},
    {"threads", "=N", "threads to use (default: one for each core)", read_whole, INTO(threads)},

    {"starts", "=N", "solve from N seeded starts, and list the distinct equilibria", read_count,
     INTO(start_count), .section = "Studies"},
    {"compare", "[=METHOD,...]", "a table of the methods that fit, or of those named", read_compare,
     .field = 0},
    {"sweep", " NAME=FROM:TO:COUNT", "solve for each of COUNT values of a param, or of NAME=A,B,C",
     read_sweep, INTO(sweeps)},
    {"scenarios", "=FILE.csv", "solve for each row of a table of params", read_text, INTO(scenarios)},
    {"sensitivity", "=NAME,...", "derivatives of the solution with respect to a param", read_names,
     INTO(sensitivities)},
    {"planner", "[=WELFARE]", "also the best point for the sum of the payoffs, or for a report", read_planner,
     .field = 0},
    {"shard", "=K/N", "do only the K-th of N parts of a study", read_shard, INTO(shard)},

    {"format", "=text|json|csv|latex|markdown", "default: by the ending of --output, else text", read_choice,
     INTO(format), .section = "Output"},
    {"output", "=FILE", "write there; the file is replaced whole or not at all", read_text, INTO(output)},
    {"report", "=FILE.html", "also write a page of tables and plots", read_text, INTO(report)},
    {"show", "=NAME,...", "print only these items; * is any subscript, as in 'u[1,*]'", read_names,
     INTO(show)},
    {"digits", "=N", "significant digits in tables (default 8); JSON and CSV are exact", read_digits,
     INTO(digits)},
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
    {0},
};
_Static_assert(LENGTH(options) <= MOST_OPTIONS, "raise MOST_OPTIONS");

const cli_option *gnep_cli_options(void) {
  return options;
}

void gnep_cli_help(FILE *out) {
  fputs("Usage: gnepc MODEL.gnep [options]\n"
        "Finds an equilibrium of a game, and checks that no player can do better.\n"
        "MODEL may be - for standard input. Options take --name=value or --name value.\n",
        out);
  for (const cli_option *each = options; each->name; each++) {
    if (each->section)
      fprintf(out, "\n%s:\n", each->section);
    int width = each->letter ? fprintf(out, "  -%c, ", each->letter) : fprintf(out, "  ");
    width += fprintf(out, "--%s%s", each->name, each->value ? each->value : "");
    fprintf(out, "%*s%s\n", width < 36 ? 37 - width : 2, "", each->help);
  }
  fputs(
      "\nExit status: 0 an equilibrium; 1 none was found; 2 a fault in the model, its data or the command.\n",
      out);
}

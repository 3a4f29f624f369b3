/* The cases of --sweep and --scenarios: every combination of a scenario and a value of each sweep, with the
 * last sweep varying fastest. Cases count from 0 here, and from 1 in output. */
#ifndef GNEP_CLI_CASES_H
#define GNEP_CLI_CASES_H

#include "compiler/cli/request.h"

typedef struct {
  double number;
  char *text; /* NULL for a number */
} cli_value;

/* A param that varies. In case c it has its value number (c / stride) % count. */
typedef struct {
  char *name;
  int count, stride;
  double from, to;   /* of a sweep */
  cli_value *listed; /* `count` of them for a column of scenarios; otherwise NULL */
} cli_factor;

typedef struct {
  int count;
  cli_factor *factors;
  int factor_count;
  cli_factor labels; /* the scenarios' names, if `listed` is not NULL */
} cli_cases;

/* Prints its faults. Free the cases either way. */
bool gnep_cli_plan_cases(const cli_request *request, const gnep_layout *layout, cli_cases *cases);
void gnep_cli_cases_free(cli_cases *cases);
cli_value gnep_cli_case_value(const cli_factor *factor, int index);
/* Sets the case's params and updates the model. */
gnep_error gnep_cli_enter_case(const cli_cases *cases, int index, gnep_model *model);

/* Appends a zeroed factor with a copy of the name. */
cli_factor *gnep_cli_add_factor(cli_cases *cases, const char *name);
/* Adds a factor for each column of the file, and sets the count. Prints its faults. */
bool gnep_cli_read_scenarios(const char *path, const gnep_layout *layout, cli_cases *cases);

#endif

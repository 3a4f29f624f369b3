/* The cases of sweeps and scenarios: every combination of a scenario and a value of each sweep, with the last
 * sweep varying fastest. Cases count from 0 here, and from 1 in output. */
#ifndef GNEP_CASES_H
#define GNEP_CASES_H

#include "compiler/gnep.h"
#include "runtime/base/memory.h"

#include <stdbool.h>

typedef struct gnep_session gnep_session;

typedef struct {
  double number;
  const char *text; /* NULL for a number */
  bool is_bare;     /* the text had no quotes, so it may be data, or a mistyped number */
} gnep_datum;

/* A param that varies. In case c it has its value number (c / stride) % count. */
typedef struct {
  const char *name;
  int count, stride;
  double from, to;    /* of a range */
  gnep_datum *listed; /* `count` of them; NULL for a range */
  bool is_scenario;   /* a column of the scenarios */
} gnep_factor;

typedef struct {
  int count;
  GNEP_VECTOR(gnep_factor) factors;
  gnep_factor labels; /* the scenarios' names, if `listed` is not NULL */
} gnep_cases;

/* Those of the session's study. */
gnep_cases gnep_plan_cases(gnep_session *session);
gnep_datum gnep_case_value(const gnep_factor *factor, int index);
bool gnep_cases_vary(const gnep_cases *cases, const char *param);
/* Sets the case's params and updates the model. */
gnep_error gnep_enter_case(gnep_pool *pool, const gnep_cases *cases, int index, gnep_model *model);

/* Whether a study may vary what has this name: a set, a param or an element. While the model waits for its
 * data, any subscripts pass. */
bool gnep_is_input(gnep_session *session, const char *name);
/* What to add to a fault about a name that is not: "; did you mean 'cap'?"; or "". */
const char *gnep_advise_on_input(gnep_session *session, const char *name);
/* Notes a fault that begins with the option, if it is not. */
void gnep_check_param(gnep_session *session, const char *option, const char *name);

/* Adds a factor for each column of the study's table, and sets the count. */
void gnep_read_scenarios(gnep_session *session, gnep_cases *cases);

#endif

/* The table of scenarios: a column for each param, a row for each case, and perhaps a column of names. It is
 * read by the reader of a model's own tables, so the same files work. */
#include "compiler/api/internal.h"
#include "compiler/studies/session.h"
#include "compiler/tables/table.h"

#include <string.h>

static const char *const label_headings[] = {"scenario", "name", "label", "case", "id"};

static bool is_label(const char *heading) {
  for (int i = 0; i < GNEP_LENGTH(label_headings); i++)
    if (!strcasecmp(heading, label_headings[i]))
      return true;
  return false;
}

static _Noreturn void refuse(gnep_session *session, const char *message, const char *hint) {
  gnep_note_cell(&session->notes, session->study->scenarios.name, 0, 0, message, hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

/* The param that a heading names, in its own letter case or else in that of one param alone; or NULL. */
static const char *param_for(gnep_session *session, const char *heading) {
  const gnep_symbols *symbols = &session->model->program->symbols;
  if (gnep_is_input(session, heading))
    return heading;
  const char *match = NULL;
  size_t length = strcspn(heading, "[");
  for (int s = 0; s < symbols->count; s++) {
    const char *family = symbols->at[s]->name;
    if (symbols->at[s]->kind != GNEP_SYMBOL_PARAM || symbols->at[s]->module->standard ||
        strncasecmp(family, heading, length) != 0 || family[length])
      continue;
    if (match && strcmp(match, family) != 0)
      return NULL;
    match = family;
  }
  match = match ? gnep_format(session->pool, "%s%s", match, heading + length) : NULL;
  return match && gnep_is_input(session, match) ? match : NULL;
}

static gnep_factor *factor_for(gnep_session *session, gnep_cases *cases, const char *heading) {
  gnep_pool *pool = session->pool;
  const char *param = param_for(session, heading);
  if (!param && is_label(heading) && !cases->labels.listed)
    return &cases->labels;
  if (!param) {
    const char *advice = gnep_advise_on_input(session, heading);
    refuse(session, gnep_format(pool, "the heading '%s' is not a param of the model", heading),
           *advice ? advice + strlen("; ")
                   : "head each column with a param, and one column of names with 'scenario'");
  }
  if (gnep_cases_vary(cases, param))
    refuse(session, gnep_format(pool, "two columns set '%s'", param), "remove one of them");
  GNEP_PUSH(pool, cases->factors, (gnep_factor){.name = param, .stride = 1, .is_scenario = true});
  return &cases->factors.at[cases->factors.count - 1];
}

static void read_column(gnep_session *session, gnep_cases *cases, gnep_table *table, int column) {
  gnep_factor *factor = factor_for(session, cases, gnep_table_heading(table, column));
  bool are_labels = factor == &cases->labels;
  factor->count = gnep_table_rows(table);
  factor->listed = GNEP_NEW(session->pool, gnep_datum, factor->count);
  for (int row = 0; row < factor->count; row++) {
    gnep_datum *value = &factor->listed[row];
    const char *text = (are_labels ? gnep_table_key : gnep_table_value)(table, row, column, &value->number);
    if (text)
      value->text = gnep_string_copy(session->pool, text);
    else if (are_labels)
      value->text = gnep_format(session->pool, "%.0f", value->number);
    value->is_list = text && gnep_looks_like_data(text);
  }
}

void gnep_read_scenarios(gnep_session *session, gnep_cases *cases) {
  const gnep_study *study = session->study;
  gnep_table *table = gnep_table_read(session->pool, study->scenarios.name, study->scenarios.bytes,
                                      study->scenarios.length, NULL, 0, &session->notes);
  for (int column = 0; column < gnep_table_columns(table); column++)
    read_column(session, cases, table, column);
  cases->count = gnep_table_rows(table);
  if (!cases->factors.count)
    refuse(session, "no column sets a param", "the first row should name params of the model");
  if (!cases->count)
    refuse(session, "there are no scenarios under the headings", NULL);
}

/* The table of scenarios: a column for each param, a row for each case, and perhaps a column of names. It is
 * read by the reader of a model's own tables, so the same files work. */
#include "compiler/2_tables/table.h"
#include "compiler/library/api/internal.h"
#include "compiler/library/studies/session.h"

#include <string.h>

/* Whether the heading is among the words, each of which stands between spaces. */
static bool is_among(gnep_pool *pool, const char *heading, const char *words) {
  const char *word = gnep_format(pool, " %s ", heading);
  return strchr(word + 1, ' ') == strrchr(word, ' ') && strcasestr(words, word);
}

static _Noreturn void refuse(gnep_session *session, const char *message, const char *hint) {
  gnep_note_cell(&session->notes, session->study->scenarios.name, 0, 0, message, hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

/* Keeps the name if it is the heading in another case. A second such name leaves "". */
static void offer(gnep_pool *pool, const char **match, const char *folded_heading, const char *name) {
  gnep_text folded = {.pool = pool};
  if (!strcmp(gnep_fold_case(&folded, name), folded_heading))
    *match = *match ? "" : gnep_string_copy(pool, name);
}

/* The set, param or element that a heading names, in its own letter case or else in that of one alone; or
 * NULL.
 */
static const char *param_for(gnep_session *session, const char *heading) {
  if (gnep_is_input(session, heading))
    return heading;
  gnep_pool *pool = session->pool;
  const gnep_symbols *symbols = &session->model->program->symbols;
  int length = (int)strcspn(heading, "[");
  const char *folded = gnep_fold_case(&(gnep_text){.pool = pool}, gnep_format(pool, "%.*s", length, heading));
  const char *family = NULL, *element = NULL;
  for (int s = 0; s < symbols->count; s++)
    if (gnep_symbol_is_data(symbols->at[s]) && !symbols->at[s]->module->standard)
      offer(pool, &family, folded, symbols->at[s]->name);
  if (!family || !*family)
    return NULL;
  const char *name = gnep_format(pool, "%s%s", family, heading + length);
  if (gnep_is_input(session, name))
    return name;
  gnep_listing items = gnep_listing_of(pool, gnep_model_layout(session->model), NULL);
  folded = gnep_fold_case(&(gnep_text){.pool = pool}, name);
  for (int i = -1; gnep_listing_next(&items, GNEP_PARAMS, &i);)
    if (!strcmp(gnep_layout_family(items.layout, GNEP_PARAMS, i), family))
      offer(pool, &element, folded, gnep_listing_name(&items, GNEP_PARAMS, i));
  return element && *element ? element : NULL;
}

/* NULL for a column of remarks. One of numbers, or one with nearly a param's name, is more likely a mistake.
 */
static gnep_factor *factor_for(gnep_session *session, gnep_cases *cases, gnep_table *table, int column) {
  const char *heading = gnep_table_heading(table, column);
  gnep_pool *pool = session->pool;
  const char *param = param_for(session, heading);
  if (!param && is_among(pool, heading, " scenario name label case id ") && !cases->labels.listed)
    return &cases->labels;
  if (!param && is_among(pool, heading, " remark remarks note notes comment comments description source "))
    return NULL;
  if (!param) {
    const char *advice = gnep_advise_on_input(session, heading);
    if (!*advice && gnep_table_has_words(table, column)) {
      const char *message =
          gnep_format(pool, "the column '%s' is taken for remarks, as no param has that name", heading);
      gnep_note_add(&session->notes, false, (gnep_span){0}, message, NULL);
      return NULL;
    }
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
  gnep_factor *factor = factor_for(session, cases, table, column);
  if (!factor)
    return;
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
    double number;
    value->is_bare = text && *text != '"' && !gnep_parse_number(text, &number);
  }
}

void gnep_read_scenarios(gnep_session *session, gnep_cases *cases) {
  const gnep_study *study = session->study;
  gnep_file file = {
      .name = study->scenarios.name, .bytes = study->scenarios.bytes, .length = study->scenarios.length};
  file = gnep_files_recode(&session->model->files, session->pool, &file, &session->notes);
  gnep_table *table =
      gnep_table_read(session->pool, file.name, file.bytes, file.length, NULL, 0, &session->notes);
  for (int column = 0; column < gnep_table_columns(table); column++)
    read_column(session, cases, table, column);
  cases->count = gnep_table_rows(table);
  if (!cases->factors.count)
    refuse(session, "no column sets a param", "the first row should name params of the model");
  if (!cases->count)
    refuse(session, "there are no scenarios under the headings", NULL);
}

/* A study only records what it is told. It is checked against a model when it is run. */
#include "compiler/library/api/internal.h"
#include "compiler/library/studies/session.h"

#include <math.h>

typedef struct {
  gnep_study *study;
  const char *name, *bytes;
  size_t length;
  gnep_factor sweep;
  const char *const *values;
  int solve;
} change;

static gnep_error apply(void (*put)(void *), change what, bool is_valid) {
  if (!what.study || !is_valid)
    return GNEP_ERROR_USAGE;
  return gnep_try(put, &what) ? GNEP_ERROR_MEMORY : GNEP_OK;
}

static void create(gnep_pool *pool, void *study, const void *unused) {
  (void)unused;
  *(gnep_study *)study = (gnep_study){.pool = pool, .shards = 1, .saved.pool = pool};
}

gnep_study *gnep_study_new(void) {
  return gnep_handle_new(sizeof(gnep_study), create, NULL);
}

void gnep_study_free(gnep_study *study) {
  gnep_pool_free(study ? study->pool : NULL);
}

gnep_error gnep_study_set(gnep_study *study, gnep_study_option which, int value) {
  if (!study || value < (which == GNEP_STUDY_SHARDS))
    return GNEP_ERROR_USAGE;
  switch (which) {
  case GNEP_STUDY_STARTS: study->starts = value; return GNEP_OK;
  case GNEP_STUDY_SHARD: study->shard = value; return GNEP_OK;
  case GNEP_STUDY_SHARDS: study->shards = value; return GNEP_OK;
  case GNEP_STUDY_VERIFY: study->verifies = value; return GNEP_OK;
  default: return GNEP_ERROR_USAGE;
  }
}

static gnep_datum read_cell(gnep_pool *pool, const char *text) {

  int length = (int)strlen(text);
  bool is_quoted = length >= 2 && text[0] == '"' && text[length - 1] == '"';
  gnep_datum cell = {.is_bare = !is_quoted};
  if (!gnep_parse_number(text, &cell.number))
    cell.text = is_quoted ? gnep_format(pool, "%.*s", length - 2, text + 1) : gnep_string_copy(pool, text);
  return cell;
}

static void put_sweep(void *context) {
  const change *what = context;
  gnep_pool *pool = what->study->pool;
  gnep_factor sweep = what->sweep;
  sweep.name = gnep_string_copy(pool, what->name);
  sweep.stride = 1;
  sweep.listed = what->values ? GNEP_NEW(pool, gnep_datum, sweep.count) : NULL;
  for (int i = 0; what->values && i < sweep.count; i++)
    sweep.listed[i] = read_cell(pool, what->values[i]);
  GNEP_PUSH(pool, what->study->sweeps, sweep);
}

gnep_error gnep_study_sweep_range(gnep_study *study, const char *param, double from, double to, int count) {
  change what = {.study = study, .name = param, .sweep = {.count = count, .from = from, .to = to}};
  return apply(put_sweep, what, param && count > 0 && isfinite(from) && isfinite(to));
}

gnep_error gnep_study_sweep_list(gnep_study *study, const char *param, const char *const *values, int count) {
  bool is_valid = param && values && count > 0;
  for (int i = 0; is_valid && i < count; i++)
    is_valid = values[i];
  change what = {.study = study, .name = param, .sweep.count = count, .values = values};
  return apply(put_sweep, what, is_valid);
}

static void put_scenarios(void *context) {
  const change *what = context;
  gnep_study *study = what->study;
  const char *name = gnep_string_copy(study->pool, what->name ? what->name : "<scenarios>");
  study->scenarios.bytes = GNEP_COPY(study->pool, what->bytes, what->length);
  study->scenarios.length = what->length;
  study->scenarios.name = name;
}

gnep_error gnep_study_scenarios(gnep_study *study, const char *name, const char *bytes, size_t length) {
  return apply(put_scenarios, (change){.study = study, .name = name, .bytes = bytes, .length = length},
               bytes);
}

static void put_method(void *context) {
  const change *what = context;
  if (what->name)
    gnep_names_add(what->study->pool, &what->study->methods, what->name);
  what->study->compares = true;
}

gnep_error gnep_study_compare(gnep_study *study, const char *method) {
  return apply(put_method, (change){.study = study, .name = method}, true);
}

static void put_sensitivity(void *context) {
  const change *what = context;
  gnep_names_add(what->study->pool, &what->study->sensitivities, what->name);
}

gnep_error gnep_study_differentiate(gnep_study *study, const char *param) {
  return apply(put_sensitivity, (change){.study = study, .name = param}, param);
}

static void put_planner(void *context) {
  const change *what = context;
  what->study->welfare = what->name ? gnep_string_copy(what->study->pool, what->name) : NULL;
  what->study->has_planner = true;
}

gnep_error gnep_study_planner(gnep_study *study, const char *welfare) {
  return apply(put_planner, (change){.study = study, .name = welfare}, true);
}

static void put_saved(void *context) {
  const change *what = context;
  gnep_study *study = what->study;
  gnep_saved *saved = GNEP_NEW(study->pool, gnep_saved, 1);
  *saved = (gnep_saved){GNEP_COPY(study->pool, what->bytes, what->length), what->length};
  int word = gnep_dictionary_add(&study->saved, &what->solve, sizeof what->solve);
  study->saved.words.at[word].value = saved;
}

gnep_error gnep_study_supply(gnep_study *study, int solve, const void *bytes, size_t length) {
  change what = {.study = study, .bytes = bytes, .length = length, .solve = solve};
  return apply(put_saved, what, bytes && solve >= 0);
}

const gnep_saved *gnep_study_saved(const gnep_study *study, int solve) {
  int word = gnep_dictionary_find(&study->saved, &solve, sizeof solve);
  return word < 0 ? NULL : study->saved.words.at[word].value;
}

int gnep_study_progress_done(const gnep_study_progress *progress) {
  return progress ? progress->done : 0;
}

int gnep_study_progress_total(const gnep_study_progress *progress) {
  return progress ? progress->total : 0;
}

int gnep_study_progress_solve(const gnep_study_progress *progress) {
  return progress ? progress->solve : -1;
}

const gnep_result *gnep_study_progress_result(const gnep_study_progress *progress) {
  return progress ? progress->result : NULL;
}

void gnep_study_set_callback(gnep_study *study, gnep_study_callback callback, void *context) {
  if (!study)
    return;
  study->callback = callback;
  study->context = context;
}

/* What a host sets on a model: params, files, and the kind of equilibrium. */
#include "compiler/library/api/internal.h"

#include "compiler/1_names/pool_allocator.h"
#include "lang/decode.h"

#include <limits.h>
#include <math.h>

/* Drops the values given for this name and, if it is a whole param, for its elements. */
static void drop_overrides(gnep_model *model, const char *name) {
  size_t length = strlen(name);
  int kept = 0;
  for (int k = 0; k < model->overrides.count; k++) {
    gnep_override old = model->overrides.at[k];
    if (!strncmp(old.name, name, length) && (!old.name[length] || old.name[length] == '['))
      gnep_pool_free(old.pool);
    else
      model->overrides.at[kept++] = old;
  }
  model->overrides.count = kept;
  model->stale = true;
}

static void check_values(gnep_model *model, const gnep_override *given) {
  long words = 0;
  for (size_t k = 0; k < given->words_length; k++)
    words += !given->words[k];
  for (int k = 0; k < (given->count < 0 ? 1 : given->count); k++)
    words -= isnan(given->count < 0 ? given->value : given->values[k]) != 0;
  if (words && !given->words_length)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "the value given for '%s' is not a number", given->name);
  if (words || (given->words_length && given->words[given->words_length - 1]))
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "the data for '%s' needs one terminated word for each NaN",
                given->name);
}

/* In the normal form of a model's own text, which plain ASCII has already. */
static void copy_words(gnep_model *model, gnep_override *given) {
  gnep_text words = {.pool = given->pool};
  for (size_t at = 0; at < given->words_length; at += strlen(given->words + at) + 1) {
    const char *word = given->words + at, *rest = word;
    while (*rest >= ' ' && *rest <= '~')
      rest++;
    word = *rest ? gnep_normalize(gnep_pool_allocator(model->scratch), word) : word;
    gnep_text_append(&words, word, strlen(word) + 1);
  }
  given->words = words.bytes.at;
  given->words_length = words.bytes.count;
}

void gnep_model_override(gnep_model *model, gnep_override given) {
  gnep_require(model, given.name, "name");
  check_values(model, &given);
  given.pool = gnep_pool_new(model->scratch);
  given.name = gnep_normalize(gnep_pool_allocator(given.pool), given.name);
  given.name = gnep_string_copy(given.pool, given.name);
  if (given.string)
    given.string =
        gnep_string_copy(given.pool, gnep_normalize(gnep_pool_allocator(given.pool), given.string));
  given.values = given.count > 0 ? GNEP_COPY(given.pool, given.values, given.count) : NULL;
  copy_words(model, &given);
  GNEP_RESERVE(model->pool, model->overrides, 1);
  bool has_keys = given.columns > 1 || (given.string && !given.is_quoted && given.string[0] == '{');
  if (!has_keys) /* otherwise it may be only some of the elements */
    drop_overrides(model, given.name);
  gnep_pool_move(given.pool, model->pool);
  model->overrides.at[model->overrides.count++] = given;
  model->stale = true;
}

typedef struct {
  gnep_model *model;
  gnep_override *own;
  int count;
} loan;

static void return_params(void *context) {
  const loan *lent = context;
  gnep_overrides *overrides = &lent->model->overrides;
  for (int k = 0; k < overrides->count; k++)
    gnep_pool_free(overrides->at[k].pool);
  for (int k = 0; k < lent->count; k++)
    overrides->at[k] = lent->own[k];
  overrides->count = lent->count;
  lent->model->stale = true;
}

/* Without its pool, a value that is replaced in the meantime is not freed. */
void gnep_model_borrow_params(gnep_model *model, gnep_pool *pool) {
  loan *lent = GNEP_NEW(pool, loan, 1);
  *lent = (loan){model, GNEP_COPY(pool, model->overrides.at, model->overrides.count), model->overrides.count};
  gnep_pool_defer(pool, return_params, lent);
  for (int k = 0; k < model->overrides.count; k++)
    model->overrides.at[k].pool = NULL;
}

static void set_number(gnep_model *model, void *given) {
  gnep_model_override(model, *(gnep_override *)given);
}

gnep_error gnep_model_set_param(gnep_model *model, const char *name, double value) {
  return gnep_call_model(model, set_number, &(gnep_override){.name = name, .count = -1, .value = value});
}

static void set_text(gnep_model *model, void *context) {
  gnep_override given = *(gnep_override *)context;
  gnep_require(model, given.string, "text");
  int length = (int)strlen(given.string);
  given.is_quoted = length >= 2 && given.string[0] == '"' && given.string[length - 1] == '"';
  if (gnep_parse_number(given.string, &given.value))
    given.string = NULL;
  else if (given.is_quoted)
    given.string = gnep_format(model->scratch, "%.*s", length - 2, given.string + 1);
  gnep_model_override(model, given);
}

gnep_error gnep_model_set_param_text(gnep_model *model, const char *name, const char *text) {
  return gnep_call_model(model, set_text, &(gnep_override){.name = name, .string = text, .count = -1});
}

static void set_array(gnep_model *model, void *context) {
  const gnep_override *given = context;
  if (given->count < 0 || (given->count && !given->values))
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "the array of values is missing");
  gnep_model_override(model, *given);
}

gnep_error gnep_model_set_param_array(gnep_model *model, const char *name, const double *values, int count) {
  return gnep_call_model(model, set_array,
                         &(gnep_override){.name = name, .values = values, .count = count, .columns = 1});
}

gnep_error gnep_model_set_data(gnep_model *model, const char *name, const double *cells, int rows,
                               int columns, const char *words, size_t length) {
  bool is_valid = rows >= 0 && columns >= 1 && rows <= INT_MAX / columns && (words || !length);
  return gnep_call_model(model, set_array,
                         &(gnep_override){.name = name,
                                          .values = cells,
                                          .count = is_valid ? rows * columns : -1,
                                          .columns = columns,
                                          .words = words,
                                          .words_length = length});
}

static void reset(gnep_model *model, void *name) {
  gnep_require(model, name, "name");
  drop_overrides(model, gnep_normalize(gnep_pool_allocator(model->scratch), name));
}

gnep_error gnep_model_reset_param(gnep_model *model, const char *name) {
  return gnep_call_model(model, reset, (void *)name);
}

static void set_concept(gnep_model *model, void *context) {
  gnep_concept which = *(gnep_concept *)context;
  if (which != GNEP_VARIATIONAL && which != GNEP_GENERAL)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "%d is not a kind of equilibrium", (int)which);
  model->stale |= which != model->concept;
  model->concept = which;
}

gnep_error gnep_model_set_concept(gnep_model *model, gnep_concept which) {
  return gnep_call_model(model, set_concept, &which);
}

gnep_concept gnep_model_concept(const gnep_model *model) {
  return model ? model->concept : GNEP_VARIATIONAL;
}

static void confine(gnep_model *model, void *folder) {
  model->files.confined = true;
  model->files.folder = NULL;
  gnep_files_forget(&model->files);
  if (folder && !(model->files.folder = gnep_real_path(model->pool, folder)))
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "there is no folder '%s', so no file may be read",
                (const char *)folder);
}

gnep_error gnep_model_confine(gnep_model *model, const char *folder) {
  return gnep_call_model(model, confine, (void *)folder);
}

static void add_file(gnep_model *model, void *context) {
  const gnep_file *file = context;
  gnep_require(model, file->name, "name");
  gnep_require(model, file->bytes, "bytes");
  if (file->length > GNEP_MOST_FILE_BYTES)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "'%s' is larger than the limit of 256 MiB", file->name);
  const char *name = gnep_normalize(gnep_pool_allocator(model->scratch), file->name);
  gnep_files_supply(&model->files, name, file->bytes, file->length);
  model->stale = true;
  model->reload |= model->program && gnep_dictionary_get(&model->program->import_names, name);
}

gnep_error gnep_model_add_file(gnep_model *model, const char *name, const char *bytes, size_t length) {
  return gnep_call_model(model, add_file, &(gnep_file){name, name, bytes, length, NULL});
}

static void restore_file(gnep_model *model, void *context) {
  const gnep_file *file = context;
  gnep_require(model, file->name, "path");
  gnep_require(model, file->bytes, "bytes");
  if (!model->defers || file->length > GNEP_MOST_FILE_BYTES)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL,
                "a file is restored after gnep_model_defer, and has at most 256 MiB");
  gnep_files_recall(&model->files, file->name, file->bytes, file->length);
}

gnep_error gnep_model_restore_file(gnep_model *model, const char *path, const char *bytes, size_t length) {
  return gnep_call_model(model, restore_file, &(gnep_file){path, path, bytes, length, NULL});
}

static void set_encoding(gnep_model *model, void *name) {
  if (name && !gnep_is_encoding(name))
    gnep_refuse(model, GNEP_ERROR_USAGE, "'iconv -l' lists them, such as SHIFT_JIS, EUC-KR, GBK and CP1251",
                "--encoding: there is no encoding '%s'", (const char *)name);
  model->files.encoding = name ? gnep_string_copy(model->pool, name) : NULL;
  model->stale = true;
  model->reload = model->program != NULL;
}

gnep_error gnep_model_set_encoding(gnep_model *model, const char *name) {
  return gnep_call_model(model, set_encoding, (void *)name);
}

/* Params and sets that are given as data: by a list, by a table, or from outside the model. */
#include "compiler/expand/expander.h"

#include "compiler/tables/table.h"

static double intern(gnep_expander *x, const char *string) {
  return gnep_box(GNEP_BOX_STRING, gnep_dictionary_add(&x->instance->strings, string, strlen(string)));
}

/* ---- Tables ---- */

typedef struct {
  gnep_table *table;
  const char *file;
  int columns[GNEP_MOST_SUBSCRIPTS];
} reader;

static reader open_table(gnep_expander *x, const gnep_ir *read) {
  const char *names[GNEP_MOST_SUBSCRIPTS + 1] = {""};
  for (int i = 0; i < read->count; i++) {
    double value = gnep_constant(x, read->args[i]);
    if (!gnep_is(GNEP_BOX_STRING, value))
      gnep_fail(x, read->args[i], NULL, "read needs %s here, in quotes",
                i ? "a column's name" : "a file's name");
    names[i] = x->instance->strings.words.at[gnep_unbox(value)].bytes;
  }
  const gnep_file *file = gnep_files_open(x->recipe->files, names[0], read->args[0]->span, x->notes);
  reader opened = {gnep_dictionary_get(&x->tables, file->identity), file->name, {0}};
  if (!opened.table) {
    opened.table = gnep_table_read(x->scratch, file->name, file->bytes, file->length, names + 1,
                                   read->count - 1, x->notes);
    *gnep_dictionary_slot(&x->tables, file->identity) = opened.table;
  }
  for (int i = 1; i < read->count; i++)
    opened.columns[i - 1] = gnep_table_column(opened.table, names[i], read->args[i]->span);
  return opened;
}

static void read_key(gnep_expander *x, const reader *from, int row, int arity, double *key) {
  for (int k = 0; k < arity; k++) {
    const char *string = gnep_table_key(from->table, row, from->columns[k], &key[k]);
    key[k] = string ? intern(x, string) : key[k] + 0.0;
  }
}

gnep_set *gnep_read_set(gnep_expander *x, const gnep_ir *read) {
  reader from = open_table(x, read);
  gnep_set *set = gnep_set_new(x->instance->pool, read->arity);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int row = 0; row < gnep_table_rows(from.table); row++) {
    read_key(x, &from, row, read->arity, key);
    gnep_set_add(set, key);
  }
  return set;
}

static const char *element_name(gnep_expander *x, const gnep_symbol *param, const double *key) {
  gnep_text name = {.pool = x->scratch};
  gnep_write_element(x->instance, param->name, key, param->subscripts, &name);
  return gnep_text_string(&name);
}

static void read_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store) {
  reader from = open_table(x, param->value);
  int *row_of = GNEP_NEW(x->scratch, int, store->keys->count); /* plus one */
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int row = 0; row < gnep_table_rows(from.table); row++) {
    read_key(x, &from, row, param->subscripts, key);
    int element = gnep_set_find(store->keys, key);
    if (element < 0)
      gnep_table_fail(from.table, row, from.columns[0],
                      gnep_format(x->scratch, "the key of %s is outside the index set of '%s'",
                                  element_name(x, param, key), param->name),
                      NULL);
    if (row_of[element])
      gnep_table_fail(from.table, row, from.columns[0],
                      gnep_format(x->scratch, "repeated key: %s is given twice", element_name(x, param, key)),
                      gnep_format(x->scratch, "the first is in row %d",
                                  gnep_table_row_number(from.table, row_of[element] - 1)));
    row_of[element] = row + 1;
    const char *string =
        gnep_table_value(from.table, row, from.columns[param->subscripts], &store->values[element]);
    if (string)
      store->values[element] = intern(x, string);
  }
  for (int element = 0; element < store->keys->count; element++) {
    if (row_of[element])
      continue;
    gnep_set_key(store->keys, element, x->frame);
    if (!param->fallback)
      gnep_fail(x, &(gnep_ir){.span = param->value->span},
                "to fill the gaps, add 'default 0' after read(...)", "missing key: '%s' has no row for %s",
                from.file, element_name(x, param, x->frame));
    store->values[element] = gnep_constant(x, param->fallback);
    if (store->formulas)
      store->formulas[element] = param->fallback;
  }
}

/* ---- Lists: one level for each binder ---- */

typedef struct {
  const gnep_symbol *param;
  gnep_store *store;
  const gnep_ir *list;
  int binder, seen, *element;
} list_level;

static void read_level(gnep_expander *x, list_level level);

static void read_entry(gnep_expander *x, void *context) {
  list_level *level = context;
  if (level->seen++ >= level->list->count)
    return;
  const gnep_ir *entry = level->list->args[level->seen - 1];
  if (level->binder + 1 < level->param->loop.count) {
    read_level(x, (list_level){level->param, level->store, entry, level->binder + 1, 0, level->element});
    return;
  }
  if (level->store->formulas)
    level->store->formulas[*level->element] = entry;
  level->store->values[(*level->element)++] = gnep_constant(x, entry);
}

static void read_level(gnep_expander *x, list_level level) {
  gnep_binder *binder = &level.param->loop.binders[level.binder];
  gnep_each(x, &(gnep_loop){binder, 1, binder->slot, binder->slot + binder->arity, level.list->span},
            read_entry, &level);
  if (level.seen != level.list->count)
    gnep_fail(x, &(gnep_ir){.span = level.list->span}, NULL,
              "this list has %d entr%s, but '%s' needs %d here, one for each element of its set",
              level.list->count, level.list->count == 1 ? "y" : "ies", level.param->name, level.seen);
}

/* ---- Values from outside ---- */

static const gnep_ir nowhere;

/* Whether the name is this param's. If so, *element is the one that it names, or -1 for all. */
static bool names_param(gnep_expander *x, const char *text, const gnep_symbol *param, int *element) {
  size_t length = strlen(param->name);
  if (strncmp(text, param->name, length) != 0 || (text[length] && text[length] != '['))
    return false;
  gnep_name name;
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  *element = -1;
  if (text[length] && gnep_parse_name(x->scratch, text, &name) && !name.rest)
    *element = gnep_find_element(x->instance, x->instance->stores[param->id].keys, &name, key, 0);
  if (text[length] && *element < 0)
    gnep_fail(x, &nowhere, NULL, "param '%s' has no element '%s'", param->name, text);
  return true;
}

static void apply_override(gnep_expander *x, const gnep_override *given, gnep_store *store, int element) {
  if (given->count >= 0 && (element >= 0 || given->count != store->keys->count))
    gnep_fail(x, &nowhere, NULL, "'%s' takes %d values, but %d were given", given->name,
              element >= 0 ? 1 : store->keys->count, given->count);
  double value = given->string ? intern(x, given->string) : given->value;
  for (int e = element < 0 ? 0 : element; e < (element < 0 ? store->keys->count : element + 1); e++) {
    store->values[e] = given->count >= 0 ? given->values[e] : value;
    if (store->fixed)
      store->fixed[e] = true;
  }
}

void gnep_load_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store) {
  const gnep_overrides *overrides = x->recipe->overrides;
  bool replaced = false, tabled = param->value->kind == GNEP_IR_READ,
       listed = param->value->kind == GNEP_IR_LIST;
  int element = 0;
  for (int k = 0; k < overrides->count; k++)
    replaced |= !strcmp(overrides->at[k].name, param->name);
  if (param->moves) {
    store->fixed = GNEP_NEW(x->instance->pool, bool, store->keys->count);
    store->formulas =
        tabled || listed ? GNEP_NEW(x->instance->pool, const gnep_ir *, store->keys->count) : NULL;
  }
  x->context = "a param";
  if (tabled && !replaced)
    read_param(x, param, store);
  else if (listed && !replaced)
    read_level(x, (list_level){param, store, param->value, 0, 0, &element});
  for (int k = 0; k < overrides->count; k++)
    if (names_param(x, overrides->at[k].name, param, &element))
      apply_override(x, &overrides->at[k], store, element);
  if (param == x->instance->program->promoted)
    names_param(x, x->recipe->promoted, param, &x->promoted_element);
}

static void check_param_name(gnep_expander *x, const void *text) {
  const gnep_program *program = x->instance->program;
  const char *family = gnep_format(x->scratch, "%.*s", (int)strcspn(text, "["), (const char *)text);
  const gnep_symbol *symbol = gnep_dictionary_get(&program->model.names, family);
  if (symbol && symbol->kind == GNEP_SYMBOL_PARAM)
    return;
  if (symbol)
    gnep_fail(x, &nowhere, symbol->kind == GNEP_SYMBOL_VARIABLE ? "to start it somewhere, use --start" : NULL,
              "'%s' is not a param", family);
  gnep_guess guess = {.word = family};
  for (int p = 0; p < x->instance->params.count; p++)
    gnep_guess_offer(&guess, x->instance->params.at[p]->name);
  gnep_fail(x, &nowhere, guess.best ? gnep_format(x->scratch, "did you mean '%s'?", guess.best) : NULL,
            "the model has no param '%s'", family);
}

void gnep_check_overrides(gnep_expander *x) {
  for (int k = 0; k < x->recipe->overrides->count; k++)
    gnep_expand_guarded(x, check_param_name, x->recipe->overrides->at[k].name);
  if (x->recipe->promoted)
    gnep_expand_guarded(x, check_param_name, x->recipe->promoted);
}

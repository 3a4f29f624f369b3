/* Sets and params that are given from outside the model. Values apply in the order in which they were given,
 * from the last that covers every element. */
#include "compiler/3_expand/data.h"

static const gnep_ir nowhere;

void gnep_fail_lacking(gnep_expander *x, const gnep_symbol *symbol, const double *key) {
  const char *name = key ? gnep_name_of_key(x, symbol, key) : symbol->name;
  bool is_set = symbol->kind == GNEP_SYMBOL_SET;
  const char *example = symbol->subscripts && !key ? "[1, 2, 3]" : "1";
  if (x->recipe->lacking)
    ++*x->recipe->lacking;
  gnep_fail(x, &(gnep_ir){.span = symbol->statement->name_span},
            gnep_format(x->scratch, "supply it, as in --set '%s=%s'", name, is_set ? "[1, 2, 3]" : example),
            is_set ? "set '%s' has not been given its elements" : "param '%s' has not been given a value",
            name);
}

static bool is_data(const gnep_override *given, const gnep_symbol *symbol) {
  if (given->count >= 0 || !given->string || given->is_quoted)
    return given->count >= 0;
  return symbol->kind == GNEP_SYMBOL_SET ||
         (symbol->subscripts && !strcmp(given->name, symbol->name) && gnep_is_literal(given->string));
}

static gnep_rows rows_of(gnep_expander *x, const gnep_override *given) {
  if (given->count < 0)
    return gnep_read_literal(x, given->name, given->string);
  gnep_rows rows = {.cells = {(double *)given->values, given->count, 0}, .columns = given->columns};
  if (!given->words_length)
    return rows;
  rows.cells.at = GNEP_COPY(x->scratch, given->values, given->count);
  const char *word = given->words;
  for (int k = 0; k < given->count; k++)
    if (isnan(rows.cells.at[k])) {
      rows.cells.at[k] = gnep_intern(x, word);
      word += strlen(word) + 1;
    }
  return rows;
}

static void copy_key(gnep_expander *x, const gnep_symbol *symbol, const double *cells, int arity,
                     double *key) {
  for (int k = 0; k < arity; k++) {
    if (!isnan(cells[k]) && (cells[k] != floor(cells[k]) || !(fabs(cells[k]) < 0x1p52)))
      gnep_fail(x, &nowhere, NULL, "a key given for '%s' must be an integer or a string, but one is %.15g",
                symbol->name, cells[k]);
    key[k] = isnan(cells[k]) ? cells[k] : cells[k] + 0.0;
  }
}

static gnep_set *make_set(gnep_expander *x, const gnep_symbol *symbol, const gnep_override *given) {
  if (!is_data(given, symbol))
    gnep_fail(x, &nowhere, "give its elements, as in [1, 2, 3] or [\"a\", \"b\"]",
              "'%s' is a set, and is not a param that takes one value", symbol->name);
  gnep_rows rows = rows_of(x, given);
  int arity = symbol->value->arity > 0 ? symbol->value->arity : 1;
  if (rows.ends.count && rows.ends.at[0] == arity && rows.cells.count == rows.ends.count * arity)
    rows.columns = arity; /* tuples as JSON has them */
  if (rows.cells.count && rows.columns != arity)
    gnep_fail(x, &nowhere, NULL, "the elements of set '%s' have %d part%s, but those given have %d",
              symbol->name, arity, arity == 1 ? "" : "s", rows.columns);
  gnep_set *set = gnep_set_new(x->instance->pool, arity);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int row = 0; row < rows.cells.count / arity; row++) {
    copy_key(x, symbol, rows.cells.at + (size_t)row * arity, arity, key);
    if (gnep_set_add(set, key) != row)
      gnep_fail(x, &nowhere, NULL, "repeated key: %s is given twice", gnep_name_of_key(x, symbol, key));
  }
  return set;
}

/* A fault leaves the store busy, so that whatever needs the set ends without another message. */
void gnep_supply_set(gnep_expander *x, const void *subject) {
  const gnep_symbol *set = subject;
  const gnep_overrides *overrides = x->recipe->overrides;
  gnep_store *store = &x->instance->stores[set->id];
  store->busy = x->attempt;
  for (int k = overrides->count - 1; k >= 0 && !set->module->standard && !store->keys; k--)
    if (!strcmp(overrides->at[k].name, set->name))
      store->keys = make_set(x, set, &overrides->at[k]);
  if (!store->keys && set->value->kind == GNEP_IR_ABSENT)
    gnep_fail_lacking(x, set, NULL);
  store->busy = 0;
}

/* As in a name, "2" may stand for the integer and 2 for the string. */
static int element_named(gnep_expander *x, const gnep_symbol *param, const char *text) {
  gnep_name name;
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  int element = -1;
  if (gnep_parse_name(x->scratch, text, &name) && !name.rest)
    element = gnep_find_element(x->instance, x->instance->stores[param->id].keys, &name, key, 0);
  if (element < 0)
    gnep_fail(x, &nowhere, NULL, "param '%s' has no element '%s'", param->name, text);
  return element;
}

static bool names_param(const char *text, const gnep_symbol *param) {
  size_t length = strlen(param->name);
  return !strncmp(text, param->name, length) && (!text[length] || text[length] == '[');
}

static void put(gnep_store *store, int element, double value) {
  store->values[element] = value;
  if (store->fixed)
    store->fixed[element] = true;
}

static void put_by_key(gnep_expander *x, const gnep_symbol *param, gnep_store *store, gnep_rows rows) {
  int arity = rows.columns - 1;
  if (arity != param->subscripts)
    gnep_fail(x, &nowhere, NULL, "param '%s' has %d subscript%s, but the keys given have %d", param->name,
              param->subscripts, param->subscripts == 1 ? "" : "s", arity);
  bool *is_given = GNEP_NEW(x->scratch, bool, store->keys->count);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int first = 0; first < rows.cells.count; first += rows.columns) {
    copy_key(x, param, rows.cells.at + first, arity, key);
    int element = gnep_set_find(store->keys, key);
    if (element < 0)
      element = element_named(x, param, gnep_name_of_key(x, param, key));
    if (is_given[element])
      gnep_fail(x, &nowhere, NULL, "repeated key: %s is given twice", gnep_name_of_key(x, param, key));
    is_given[element] = true;
    put(store, element, rows.cells.at[first + arity]);
  }
}

/* Refuses inner lists that are not the param's rows, as when a matrix is transposed. */
static void check_shape(gnep_expander *x, const gnep_symbol *param, const gnep_set *keys, gnep_ints ends) {
  size_t outer = (param->loop.count > 1 ? param->loop.binders[0].arity : 1) * sizeof(double);
  double key[GNEP_MOST_SUBSCRIPTS], before[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int element = 0, row = 0; ends.count && element < keys->count; element++) {
    bool begins_row = false;
    for (; row < ends.count && ends.at[row] == element; row++)
      begins_row = true;
    gnep_set_key(keys, element, key);
    if (element && begins_row != (memcmp(key, before, outer) != 0))
      gnep_fail(x, &nowhere, "there is an inner list for each value of the first subscript",
                "the rows given for '%s' do not match its subscripts, at %s", param->name,
                gnep_name_of_key(x, param, key));
    memcpy(before, key, outer);
  }
}

static void put_rows(gnep_expander *x, const gnep_symbol *param, gnep_store *store, gnep_rows rows) {
  if (rows.columns > 1) {
    put_by_key(x, param, store, rows);
    return;
  }
  if (rows.cells.count != store->keys->count)
    gnep_fail(x, &nowhere, NULL, "'%s' takes %d values, but %d were given", param->name, store->keys->count,
              rows.cells.count);
  check_shape(x, param, store->keys, rows.ends);
  for (int element = 0; element < rows.cells.count; element++)
    put(store, element, rows.cells.at[element]);
}

typedef enum { HOLDS_EITHER, HOLDS_NUMBERS, HOLDS_STRINGS } holding;

/* What the model's own text gives a param. */
static holding holding_of(const gnep_ir *ir) {
  switch (ir->kind) {
  case GNEP_IR_STRING: return HOLDS_STRINGS;
  case GNEP_IR_LIST:
  case GNEP_IR_MAP:
  case GNEP_IR_IF: return ir->count ? holding_of(ir->args[ir->count - 1]) : HOLDS_EITHER;
  case GNEP_IR_ABSENT:
  case GNEP_IR_READ:
  case GNEP_IR_VALUE:
  case GNEP_IR_INDEX: return HOLDS_EITHER;
  default: return HOLDS_NUMBERS;
  }
}

static bool resembles_number(const char *word) {
  return !strcasecmp(word, "nan") || (strpbrk(word, "0123456789") && !strchr("eE", *word) &&
                                      !word[strspn(word, "0123456789.,eE+-/%$' _")]);
}

/* A word where a number was meant equals no number, and so would take the other branch of an `if` in silence.
 */
static void check_word(gnep_expander *x, const gnep_symbol *param, const gnep_override *given) {
  holding usual = holding_of(param->value);
  if (!given->string || given->is_quoted || usual == HOLDS_STRINGS)
    return;
  if (resembles_number(given->string)) {
    char *mended = gnep_string_copy(x->scratch, given->string), *comma = strchr(mended, ',');
    double number;
    if (comma)
      *comma = '.';
    gnep_fail(x, &nowhere,
              comma && gnep_parse_number(mended, &number)
                  ? gnep_format(x->scratch, "did you mean %s? A number has no comma, and a list goes in [ ]",
                                mended)
                  : "write a number as 1500 or 0.5, and put a string in double quotes",
              "--set: '%s', given for '%s', is not a number", given->string, given->name);
  }
  if (usual == HOLDS_NUMBERS)
    gnep_note_add(x->notes, false, (gnep_span){0},
                  gnep_format(x->scratch, "'%s' is a number in the model, but is given the string '%s'",
                              given->name, given->string),
                  "if that is meant, put it in double quotes");
}

static void apply(gnep_expander *x, const gnep_symbol *param, gnep_store *store, const gnep_override *given) {
  int element = strcmp(given->name, param->name) ? element_named(x, param, given->name) : -1;
  if (element >= 0 && given->count >= 0)
    gnep_fail(x, &nowhere, NULL, "'%s' takes 1 values, but %d were given", given->name, given->count);
  if (is_data(given, param)) {
    put_rows(x, param, store, rows_of(x, given));
    return;
  }
  check_word(x, param, given);
  double value = given->string ? gnep_intern(x, given->string) : given->value;
  if (element >= 0)
    put(store, element, value);
  for (int each = 0; element < 0 && each < store->keys->count; each++)
    put(store, each, value);
}

static bool covers(gnep_expander *x, const gnep_override *given, const gnep_symbol *param, int elements) {
  if (strcmp(given->name, param->name) != 0 || !is_data(given, param))
    return !strcmp(given->name, param->name);
  gnep_rows rows = {.cells.count = given->count, .columns = given->columns};
  if (given->count < 0)
    rows = gnep_read_literal(x, given->name, given->string);
  return rows.columns == 1 || rows.cells.count / rows.columns >= elements;
}

void gnep_supply_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store,
                       void (*load)(gnep_expander *, const gnep_symbol *, gnep_store *)) {
  const gnep_overrides *overrides = x->recipe->overrides;
  int first = overrides->count - 1;
  while (first >= 0 && !covers(x, &overrides->at[first], param, store->keys->count))
    first--;
  if (first < 0)
    load(x, param, store);
  for (int k = first < 0 ? 0 : first; k < overrides->count; k++)
    if (names_param(overrides->at[k].name, param))
      apply(x, param, store, &overrides->at[k]);
  const char *promoted = x->recipe->promoted;
  if (param == x->instance->program->promoted && strcmp(promoted, param->name) != 0)
    x->promoted_element = element_named(x, param, promoted);
}

static void check_name(gnep_expander *x, const void *text) {
  const gnep_program *program = x->instance->program;
  const char *family = gnep_format(x->scratch, "%.*s", (int)strcspn(text, "["), (const char *)text);
  const gnep_symbol *symbol = gnep_dictionary_get(&program->model.names, family);
  bool may_be_set = text != x->recipe->promoted && !strcmp(family, text);
  if (symbol && (symbol->kind == GNEP_SYMBOL_PARAM || (symbol->kind == GNEP_SYMBOL_SET && may_be_set)))
    return;
  if (symbol)
    gnep_fail(x, &nowhere, symbol->kind == GNEP_SYMBOL_VARIABLE ? "to start it somewhere, use --start" : NULL,
              "'%s' is not a param", family);
  gnep_guess guess = {.word = family};
  for (int s = 0; s < program->symbols.count; s++)
    if (gnep_symbol_is_data(program->symbols.at[s]) && !program->symbols.at[s]->module->standard)
      gnep_guess_offer(&guess, program->symbols.at[s]->name);
  gnep_fail(x, &nowhere, guess.best ? gnep_format(x->scratch, "did you mean '%s'?", guess.best) : NULL,
            "the model has no param '%s'", family);
}

void gnep_check_overrides(gnep_expander *x) {
  for (int k = 0; k < x->recipe->overrides->count; k++)
    gnep_expand_guarded(x, check_name, x->recipe->overrides->at[k].name);
  if (x->recipe->promoted)
    gnep_expand_guarded(x, check_name, x->recipe->promoted);
}

/* A param's data: lists and keys in the model's text, and the order in which its sources apply. */
#include "compiler/3_expand/data.h"

#include <stdlib.h>

double gnep_intern(gnep_expander *x, const char *string) {
  return gnep_box(GNEP_BOX_STRING, gnep_dictionary_add(&x->instance->strings, string, strlen(string)));
}

const char *gnep_name_of_key(gnep_expander *x, const gnep_symbol *symbol, const double *key) {
  int count = symbol->kind == GNEP_SYMBOL_SET ? abs(symbol->value->arity) : symbol->subscripts;
  gnep_text name = {.pool = x->scratch};
  gnep_write_element(x->instance, symbol->name, key, count, &name);
  return gnep_text_string(&name);
}

/* The subscripts that the levels outside have settled are in the frame. */
typedef struct {
  const gnep_symbol *param;
  gnep_store *store;
  const gnep_ir *data; /* a list, a map, or the value of one element */
  int known, seen;     /* subscripts; entries of a list */
} level;

static void read_level(gnep_expander *x, level here);

static void read_value(gnep_expander *x, level here) {
  int element = gnep_set_find(here.store->keys, x->frame);
  const gnep_ir place = {.span = here.data->span};
  if (element < 0)
    gnep_fail(x, &place, NULL, "the key of %s is outside the index set of '%s'",
              gnep_name_of_key(x, here.param, x->frame), here.param->name);
  if (!gnep_is(GNEP_BOX_UNSET, here.store->values[element]))
    gnep_fail(x, &place, NULL, "repeated key: %s is given twice", gnep_name_of_key(x, here.param, x->frame));
  if (here.store->formulas)
    here.store->formulas[element] = here.data;
  here.store->values[element] = gnep_constant(x, here.data);
}

static void read_entry(gnep_expander *x, void *context) {
  level *list = context;
  if (list->seen++ < list->data->count)
    read_level(x, (level){list->param, list->store, list->data->args[list->seen - 1], list->known, 0});
}

static void read_list(gnep_expander *x, level list) {
  gnep_binder *binder = &list.param->loop.binders[list.data->index];
  list.known = binder->slot + binder->arity;
  gnep_expand_each(x, &(gnep_loop){binder, 1, binder->slot, list.known, list.data->span}, read_entry, &list);
  if (list.seen != list.data->count)
    gnep_fail(x, &(gnep_ir){.span = list.data->span}, NULL,
              "this list has %d entr%s, but '%s' needs %d here, one for each element of its set",
              list.data->count, list.data->count == 1 ? "y" : "ies", list.param->name, list.seen);
}

static void read_map(gnep_expander *x, level map) {
  for (int i = 0; i < map.data->count; i += 2) {
    const gnep_ir *key = map.data->args[i];
    for (int k = 0; k < key->count; k++)
      x->frame[map.known + k] = gnep_key_value(x, key->args[k]);
    read_level(x, (level){map.param, map.store, map.data->args[i + 1], map.known + key->count, 0});
  }
}

static void read_level(gnep_expander *x, level here) {
  if (here.data->kind == GNEP_IR_LIST)
    read_list(x, here);
  else if (here.data->kind == GNEP_IR_MAP)
    read_map(x, here);
  else
    read_value(x, here);
}

/* `file` is NULL for keys in the model's text. */
static _Noreturn void fail_missing(gnep_expander *x, const gnep_symbol *param, const char *file) {
  const gnep_ir place = {.span = param->value->span};
  const char *name = gnep_name_of_key(x, param, x->frame);
  if (!file)
    gnep_fail(x, &place, "to fill the gaps, add 'default 0' after the braces",
              "missing key: there is no value for %s", name);
  gnep_fail(x, &place, "to fill the gaps, add 'default 0' after read(...)",
            "missing key: '%s' has no %s for %s", file, param->value->is_across ? "value" : "row", name);
}

static void fill_gaps(gnep_expander *x, const gnep_symbol *param, gnep_store *store, const char *file) {
  for (int element = 0; element < store->keys->count; element++) {
    if (!gnep_is(GNEP_BOX_UNSET, store->values[element]))
      continue;
    gnep_set_key(store->keys, element, x->frame);
    if (!param->fallback)
      fail_missing(x, param, file);
    store->values[element] = gnep_constant(x, param->fallback);
    if (store->formulas)
      store->formulas[element] = param->fallback;
  }
}

static void load_own_data(gnep_expander *x, const gnep_symbol *param, gnep_store *store) {
  gnep_ir_kind kind = param->value->kind;
  if (kind == GNEP_IR_READ) {
    fill_gaps(x, param, store, gnep_read_param(x, param, store));
  } else if (kind == GNEP_IR_LIST || kind == GNEP_IR_MAP) {
    read_level(x, (level){param, store, param->value, 0, 0});
    fill_gaps(x, param, store, NULL);
  } else if (kind == GNEP_IR_ABSENT && param->fallback) {
    fill_gaps(x, param, store, NULL);
  }
}

static void check_supplied(gnep_expander *x, const gnep_symbol *param, const gnep_store *store) {
  int first = -1, lacking = 0;
  for (int element = 0; element < store->keys->count; element++)
    if (gnep_is(GNEP_BOX_UNSET, store->values[element]) && !lacking++)
      first = element;
  if (!lacking)
    return;
  gnep_set_key(store->keys, first, x->frame);
  gnep_fail_lacking(x, param, lacking < store->keys->count ? x->frame : NULL);
}

void gnep_load_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store) {
  gnep_ir_kind kind = param->value->kind;
  bool is_data =
      kind == GNEP_IR_LIST || kind == GNEP_IR_MAP || kind == GNEP_IR_READ || kind == GNEP_IR_ABSENT;
  if (param->moves) {
    store->fixed = GNEP_NEW(x->instance->pool, bool, store->keys->count);
    store->formulas = is_data ? GNEP_NEW(x->instance->pool, const gnep_ir *, store->keys->count) : NULL;
  }
  x->context = "a param";
  gnep_supply_param(x, param, store, load_own_data);
  if (kind == GNEP_IR_ABSENT)
    check_supplied(x, param, store);
}

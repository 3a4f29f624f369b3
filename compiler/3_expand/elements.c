/* The elements of sets, params and lets, each computed when first demanded.
 * A recursion may be far deeper than a stack, so a demand that finds the stack full goes on in a new
 * thread's. */
#include "compiler/3_expand/expander.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

enum {
  FIRST_STACK = 128 << 10,
  FURTHER_STACK = 64 << 20,
  STACK_RESERVE = 8 << 20,
  MOST_STACKS = 24,
  MOST_IN_CIRCLE = 6
};

typedef struct {
  gnep_expander *x;
  const gnep_symbol *symbol;
  int element; /* or -1 for the symbol's keys */
  bool as_node;
  const gnep_ir *use;
  double result;
  gnep_thrown thrown;
} request;

static void add_key(gnep_expander *x, void *keys) {
  x->steps += GNEP_STEPS_TO_STORE;
  x->bytes += GNEP_BYTES_FOR_AN_ELEMENT;
  gnep_set_add(keys, x->frame);
}

/* The set whose members are exactly the symbol's keys, or NULL. */
static const gnep_ir *whole_set_of(const gnep_symbol *symbol) {
  const gnep_loop *loop = &symbol->loop;
  if (symbol->kind == GNEP_SYMBOL_SET)
    return symbol->value;
  bool is_plain = loop->count == 1 && !loop->binders[0].condition && !loop->binders[0].selected;
  return is_plain ? loop->binders[0].set : NULL;
}

static gnep_set *keys_of(gnep_expander *x, const gnep_symbol *symbol) {
  const gnep_loop *loop = &symbol->loop;
  const gnep_ir *whole = whole_set_of(symbol);
  if (whole) {
    gnep_set range, *set = gnep_set_of(x, whole, &range);
    return set == &range ? GNEP_COPY(x->instance->pool, &range, 1) : set;
  }
  gnep_set *keys = gnep_set_new(x->instance->pool, loop->end);
  gnep_expand_each(x, loop, add_key, keys);
  return keys;
}

static double *unset_values(gnep_expander *x, int count) {
  double *values = GNEP_NEW(x->instance->pool, double, count);
  gnep_fill(values, gnep_box(GNEP_BOX_UNSET, 0), count);
  return values;
}

static void open_store(gnep_expander *x, const gnep_symbol *symbol) {
  gnep_store *store = &x->instance->stores[symbol->id];
  store->busy = x->attempt;
  store->keys = keys_of(x, symbol);
  if (symbol->kind == GNEP_SYMBOL_PARAM || symbol->kind == GNEP_SYMBOL_LET) {
    x->steps += (long)GNEP_STEPS_TO_STORE / 4 * store->keys->count;
    if ((double)x->steps > GNEP_MOST_STEPS)
      gnep_fail(x, &(gnep_ir){.span = symbol->loop.span}, NULL,
                "the model is too large: it has too many elements");
    x->bytes += (symbol->moves ? 2.0 : 1.0) * sizeof(double) * store->keys->count;
    gnep_forecast_memory(x, symbol->loop.span, 0);
    store->values = unset_values(x, store->keys->count);
    store->nodes = symbol->moves ? unset_values(x, store->keys->count) : NULL;
  }
  if (symbol->kind == GNEP_SYMBOL_PARAM)
    gnep_load_param(x, symbol, store);
  store->busy = 0;
}

static double compute_element(gnep_expander *x, const request *asked) {
  const gnep_symbol *symbol = asked->symbol;
  const gnep_store *store = &x->instance->stores[symbol->id];
  gnep_set_key(store->keys, asked->element, x->frame);
  if (symbol->kind == GNEP_SYMBOL_LET)
    return asked->as_node ? gnep_expand_operand(x, symbol->value) : gnep_constant(x, symbol->value);
  x->context = "a param";
  if (!asked->as_node)
    return gnep_constant(x, symbol->value);
  double value = gnep_demand_element(x, symbol, asked->element, false, asked->use);
  const gnep_ir *formula = store->formulas ? store->formulas[asked->element] : symbol->value;
  if (isnan(value))
    return value;
  if (symbol == x->instance->program->promoted &&
      (x->promoted_element < 0 || x->promoted_element == asked->element))
    return gnep_expand_promote(x, symbol->value, value);
  return store->fixed[asked->element] || !formula ? value : gnep_expand_operand(x, formula);
}

static void serve(void *context) {
  request *asked = context;
  gnep_expander *x = asked->x;
  double frame[asked->symbol->slots + 1], *outer_frame = x->frame;
  const char *outer_context = x->context;
  gnep_turn once = gnep_one_off_turn(x);
  bool given = x->given;
  gnep_demand demand = {{asked->symbol->id, asked->element}, x->demands};
  gnep_fill(frame, 0, asked->symbol->slots + 1);
  x->frame = frame;
  x->demands = &demand;
  x->turns = &once;
  x->given = false;
  if (asked->element < 0)
    open_store(x, asked->symbol);
  else
    asked->result = compute_element(x, asked);
  gnep_end_one_off(x, &once);
  x->frame = outer_frame;
  x->demands = demand.outer;
  x->given = given;
  x->context = outer_context;
}

static void *serve_on_new_stack(void *context) {
  request *asked = context;
  asked->x->stack_start = __builtin_frame_address(0);
  asked->thrown = gnep_try(serve, asked);
  return NULL;
}

static double submit(request asked) {
  gnep_expander *x = asked.x;
  const char *start = x->stack_start;
  if ((uintptr_t)start - (uintptr_t)__builtin_frame_address(0) <
      (x->stack_segments ? FURTHER_STACK - STACK_RESERVE : FIRST_STACK)) {
    serve(&asked);
    return asked.result;
  }
  if (++x->stack_segments > MOST_STACKS)
    gnep_fail(x, asked.use, NULL, "the recursion of '%s' is too deep: it needs more than 1.5 GiB",
              asked.symbol->name);
  pthread_t thread;
  if (!gnep_start_thread(&thread, FURTHER_STACK, serve_on_new_stack, &asked))
    gnep_throw(GNEP_THROWN_MEMORY);
  pthread_join(thread, NULL);
  x->stack_start = start;
  x->stack_segments--;
  if (asked.thrown)
    gnep_throw(asked.thrown);
  return asked.result;
}

/* Something that an earlier statement left unfinished has had its fault reported. */
_Noreturn static void fail_circular(gnep_expander *x, gnep_label label, int attempt, const gnep_ir *use) {
  if (attempt != x->attempt)
    gnep_throw(GNEP_THROWN_FAULT);
  gnep_label circle[MOST_IN_CIRCLE]; /* the last ones met are the first ones demanded */
  int length = 0;
  for (const gnep_demand *each = x->demands;
       each && (each->label.symbol != label.symbol || each->label.element != label.element);
       each = each->outer)
    circle[length++ % MOST_IN_CIRCLE] = each->label;
  gnep_text name = {.pool = x->scratch}, path = {.pool = x->scratch};
  gnep_write_label(x->instance, label, &name);
  for (int k = length - 1; k >= 0 && k >= length - MOST_IN_CIRCLE; k--) {
    gnep_text_add(&path, " -> ");
    gnep_write_label(x->instance, circle[k % MOST_IN_CIRCLE], &path);
  }
  const char *first = gnep_text_string(&name);
  gnep_fail(x, use, NULL, "'%s' is defined in terms of itself (circular: %s%s%s -> %s)", first, first,
            gnep_text_string(&path), length > MOST_IN_CIRCLE ? " -> ..." : "", first);
}

gnep_store *gnep_open_store(gnep_expander *x, const gnep_symbol *symbol, const gnep_ir *use) {
  gnep_store *store = &x->instance->stores[symbol->id];
  if (store->busy)
    fail_circular(x, (gnep_label){symbol->id, -1}, store->busy, use);
  submit((request){x, symbol, -1, false, use, 0, GNEP_THROWN_NOTHING});
  return store;
}

double gnep_demand_element(gnep_expander *x, const gnep_symbol *symbol, int element, bool as_node,
                           const gnep_ir *use) {
  const gnep_store *store = &x->instance->stores[symbol->id];
  double *kept = (as_node ? store->nodes : store->values) + element;
  if (gnep_is(GNEP_BOX_BUSY, *kept))
    fail_circular(x, (gnep_label){symbol->id, element}, gnep_unbox(*kept), use);
  if (gnep_is(GNEP_BOX_UNSET, *kept)) {
    *kept = gnep_box(GNEP_BOX_BUSY, x->attempt);
    *kept = submit((request){x, symbol, element, as_node, use, 0, GNEP_THROWN_NOTHING});
  }
  return *kept;
}

_Noreturn static void fail_outside(gnep_expander *x, const gnep_ir *reference, const gnep_set *keys,
                                   const double *key) {
  const gnep_symbol *symbol = reference->symbol;
  int hidden = reference->count - symbol->subscripts;
  gnep_set *players = symbol->player ? gnep_store_of(x, symbol->player, reference)->keys : NULL;
  if (players && gnep_set_find(players, key) < 0) { /* as in objective(firm[0]) */
    symbol = symbol->player;
    keys = players;
    hidden = 0;
  }
  gnep_text name = {.pool = x->scratch}, hint = {.pool = x->scratch};
  gnep_write_element(x->instance, symbol->name, key + hidden, symbol->subscripts, &name);
  if (keys->count && !hidden) {
    gnep_text_add(&hint, "its elements run from ");
    gnep_write_label(x->instance, (gnep_label){symbol->id, 0}, &hint);
    gnep_text_add(&hint, " to ");
    gnep_write_label(x->instance, (gnep_label){symbol->id, keys->count - 1}, &hint);
  }
  gnep_fail(x, reference, gnep_text_string(&hint), "subscript out of range: %s is not declared",
            gnep_text_string(&name));
}

int gnep_element_of(gnep_expander *x, const gnep_ir *reference, gnep_store *store) {
  double key[reference->count + 1];
  key[0] = 0;
  for (int k = 0; k < reference->count; k++) {
    const gnep_ir *subscript = reference->args[k];
    key[k] = subscript->kind == GNEP_IR_INDEX ? x->frame[subscript->index] : gnep_key_value(x, subscript);
  }
  int element = gnep_set_find(store->keys, key);
  if (element < 0)
    fail_outside(x, reference, store->keys, key);
  return element;
}

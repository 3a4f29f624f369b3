/* Sets, running through binders, and results that are kept for reuse. */
#include "compiler/3_expand/expander.h"

#include "runtime/base/machine.h"

enum { FORECASTS = 500, TURNS_FOR_A_FORECAST = 8, MOST_LEVELS = 1000 };

static double bytes_so_far(const gnep_expander *x) {
  return x->bytes + (double)GNEP_BYTES_FOR_A_VARIABLE * x->game->variables;
}

void gnep_forecast_memory(gnep_expander *x, gnep_span span, double more) {
  const double slight = 0x1p26; /* not worth asking the system about */
  const double gibibyte = 0x1p30;
  double needed = bytes_so_far(x) + more;
  double allowed = needed > slight ? gnep_memory_allowed() : INFINITY;
  if (needed <= allowed)
    return;
  x->steps = (long)GNEP_MOST_STEPS + 1; /* so that no other statement is tried */
  gnep_fail(
      x, &(gnep_ir){.span = span}, "check the sizes of the sets, or allow more memory",
      "the model is too large: with this it needs at least %.2f GiB of memory, and the process may have %.2f",
      needed / gibibyte, allowed / gibibyte);
}

/* A loop that would pass the limit is refused as soon as its first turns show that, not once it has. */
static void forecast(gnep_expander *x) {
  x->next_forecast = x->steps + (long)(GNEP_MOST_STEPS / FORECASTS);
  double pass = 0; /* the steps of one whole pass of the loop within */
  int levels = 0;
  for (const gnep_turn *turn = x->turns; turn && levels < MOST_LEVELS; turn = turn->outer, levels++) {
    double each = pass;
    double repeated = pass; /* what a turn will cost again in the next pass */
    if (turn->done >= TURNS_FOR_A_FORECAST) {
      each = (double)(x->steps - turn->steps_after_first) / turn->done;
      repeated = each - (double)(x->one_off_steps - turn->one_off_after_first) / turn->done;
    }
    if (turn->loop && (double)x->steps + each * (turn->count - turn->done - 1) > GNEP_MOST_STEPS) {
      x->steps = (long)GNEP_MOST_STEPS + 1;
      gnep_fail(x, &(gnep_ir){.span = turn->loop->span},
                "in place of a filter over all pairs, run over the pairs that exist: (i, j) in Arcs",
                "the model is too large: expanding this would pass the limit of 2e9 steps or 1e8 terms and "
                "elements");
    }
    if (turn->loop && turn->done >= TURNS_FOR_A_FORECAST)
      gnep_forecast_memory(x, turn->loop->span,
                           (bytes_so_far(x) - turn->bytes_after_first) / turn->done *
                               (turn->count - turn->done - 1));
    pass = turn->fixed_size ? repeated * turn->count : 0;
  }
}

void gnep_begin_turn(gnep_expander *x, gnep_turn *turn) {
  if (turn->done == 1) {
    turn->steps_after_first = x->steps;
    turn->bytes_after_first = bytes_so_far(x);
    turn->one_off_after_first = x->one_off_steps;
  }
  if (++x->steps > x->next_forecast)
    forecast(x);
}

gnep_turn gnep_one_off_turn(const gnep_expander *x) {
  return (gnep_turn){
      .count = 1, .steps_after_first = x->steps, .one_off_after_first = x->one_off_steps, .outer = x->turns};
}

void gnep_end_one_off(gnep_expander *x, const gnep_turn *once) {
  x->one_off_steps = once->one_off_after_first + x->steps - once->steps_after_first;
  x->turns = once->outer;
}

typedef struct {
  const gnep_loop *loop;
  void (*visit)(gnep_expander *, void *);
  void *context;
} walk;

static void run_binder(gnep_expander *x, const walk *all, int b);

static inline void take_turn(gnep_expander *x, const walk *all, int b) {
  const gnep_ir *condition = all->loop->binders[b].condition;
  if (condition && !gnep_expand_holds(x, condition))
    return;
  if (b + 1 == all->loop->count)
    all->visit(x, all->context);
  else
    run_binder(x, all, b + 1);
}

static const int *select_elements(gnep_expander *x, const gnep_binder *binder, gnep_set *set, int *count) {
  double values[GNEP_MOST_SUBSCRIPTS];
  for (int k = 0, given = 0; k < binder->arity; k++)
    if (binder->selector[k])
      values[given++] = gnep_key_value(x, binder->selector[k]);
  return gnep_set_select(set, binder->selected, values, count);
}

static void run_binder(gnep_expander *x, const walk *all, int b) {
  const gnep_binder *binder = &all->loop->binders[b];
  if (!binder->set) {
    x->frame[binder->slot] = gnep_key_value(x, binder->selector[0]);
    take_turn(x, all, b);
    return;
  }
  gnep_set range, *set = gnep_set_of(x, binder->set, &range);
  gnep_turn turn = {.loop = all->loop,
                    .count = set->count,
                    .fixed_size = !binder->selected && !binder->set->uses,
                    .outer = x->turns};
  const int *selected = binder->selected && set->count ? select_elements(x, binder, set, &turn.count) : NULL;
  x->turns = &turn;
  for (; turn.done < turn.count; turn.done++) {
    gnep_begin_turn(x, &turn);
    gnep_set_key(set, selected ? selected[turn.done] : turn.done, x->frame + binder->slot);
    take_turn(x, all, b);
  }
  x->turns = turn.outer;
}

/* The slots are put back afterwards: a function's argument may run its own loop inside one of the function's.
 */
void gnep_expand_each(gnep_expander *x, const gnep_loop *loop, void (*visit)(gnep_expander *, void *),
                      void *context) {
  if (!loop->count) {
    visit(x, context);
    return;
  }
  int slots = loop->end - loop->first;
  double kept[slots];
  for (int k = 0; k < slots; k++)
    kept[k] = x->frame[loop->first + k];
  run_binder(x, &(walk){loop, visit, context}, 0);
  for (int k = 0; k < slots; k++)
    x->frame[loop->first + k] = kept[k];
}

const gnep_ir *gnep_shortcut_of(gnep_expander *x, const gnep_ir *sum) {
  gnep_set range;
  return sum->shortcut && gnep_set_of(x, sum->loop->binders[0].set, &range)->count > GNEP_LARGEST_PLAIN_SUM
             ? sum->shortcut
             : NULL;
}

static int memo_entry(gnep_expander *x, const gnep_ir *ir, gnep_memo *memo) {
  double key[GNEP_MOST_SLOTS];
  int arity = 0;
  key[0] = 0;
  for (uint64_t slots = ir->uses; slots; slots &= slots - 1)
    key[arity++] = x->frame[__builtin_ctzll(slots)];
  if (!memo->keys)
    memo->keys = gnep_set_new(x->scratch, arity);
  int entry = gnep_set_add(memo->keys, key);
  if (entry == memo->results.count) {
    GNEP_PUSH(x->scratch, memo->results, gnep_box(GNEP_BOX_UNSET, 0));
    x->steps += GNEP_STEPS_TO_STORE;
  }
  return entry;
}

double gnep_memoized(gnep_expander *x, const gnep_ir *ir, bool as_node,
                     double (*compute)(gnep_expander *, const gnep_ir *)) {
  if (!ir->memo)
    return compute(x, ir);
  gnep_memo *memo = &x->memos[2 * ir->memo + as_node];
  int entry = memo_entry(x, ir, memo);
  if (gnep_is(GNEP_BOX_UNSET, memo->results.at[entry])) {
    gnep_turn once = gnep_one_off_turn(x);
    x->turns = &once;
    double result = compute(x, ir);
    memo->results.at[entry] = result;
    gnep_end_one_off(x, &once);
  }
  return memo->results.at[entry];
}

typedef struct {
  gnep_set *set;
  const gnep_ir *tuple;
} collection;

static void collect(gnep_expander *x, void *context) {
  const collection *into = context;
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  for (int k = 0; k < into->tuple->count; k++)
    key[k] = gnep_key_value(x, into->tuple->args[k]);
  x->steps += GNEP_STEPS_TO_STORE;
  x->bytes += GNEP_BYTES_FOR_AN_ELEMENT;
  gnep_set_add(into->set, key);
}

static void unite(gnep_expander *x, gnep_set *set, const gnep_ir *part) {
  gnep_set range;
  const gnep_set *more = gnep_set_of(x, part, &range);
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  if ((double)(x->steps += (long)GNEP_STEPS_TO_STORE * more->count) > GNEP_MOST_STEPS)
    gnep_fail(x, part, NULL, "the model is too large: its sets would pass the limit of 1e8 elements");
  for (int e = 0; e < more->count; e++) {
    gnep_set_key(more, e, key);
    gnep_set_add(set, key);
  }
}

static double make_set(gnep_expander *x, const gnep_ir *ir) {
  gnep_set *set = gnep_set_new(x->instance->pool, ir->arity > 0 ? ir->arity : 1);
  if (ir->kind == GNEP_IR_COMPREHENSION)
    gnep_expand_each(x, ir->loop, collect, &(collection){set, ir->args[0]});
  for (int i = 0; ir->kind == GNEP_IR_UNION && i < ir->count; i++)
    if (ir->args[i]->kind == GNEP_IR_TUPLE)
      collect(x, &(collection){set, ir->args[i]});
    else
      unite(x, set, ir->args[i]);
  GNEP_PUSH(x->scratch, x->sets, set);
  return gnep_box(GNEP_BOX_SET, x->sets.count - 1);
}

static double range_end(gnep_expander *x, const gnep_ir *ir) {
  double value = gnep_expand_number_for(x, ir, "the end of a range");
  if (value != floor(value) || !(fabs(value) < 0x1p52))
    gnep_fail(x, ir, value != floor(value) ? "round it with floor(...) or ceil(...)" : NULL,
              "the end of a range must be an integer below 2^52, but this is %.15g", value);
  return value + 0.0;
}

gnep_set *gnep_set_of(gnep_expander *x, const gnep_ir *ir, gnep_set *range) {
  if (ir->kind == GNEP_IR_SET)
    return gnep_store_of(x, ir->symbol, ir)->keys;
  if (ir->kind == GNEP_IR_IF)
    return gnep_set_of(x, ir->args[gnep_expand_holds(x, ir->args[0]) ? 1 : 2], range);
  if (ir->kind == GNEP_IR_READ)
    return gnep_read_set(x, ir);
  if (ir->kind != GNEP_IR_RANGE) {
    int number = gnep_unbox(gnep_memoized(x, ir, false, make_set));
    return x->sets.at[number];
  }
  double low = range_end(x, ir->args[0]), count = range_end(x, ir->args[1]) - low + 1;
  if (count > GNEP_MOST_ELEMENTS)
    gnep_fail(x, ir, NULL, "this range has %.15g elements, and the limit is 1e8", count);
  *range = (gnep_set){.pool = x->instance->pool, .arity = 1, .count = count > 0 ? (int)count : 0, .low = low};
  return range;
}

/* From an expression to the terms of a row.
 *
 * Sums, signs and constant factors are taken apart, and what remains of each summand is spelled as a pattern
 * with its leaves and constants. All numbers but literal exponents are constants of the term, so that terms
 * which differ in their data alone share a pattern. */
#include "compiler/3_expand/expander.h"

#include "runtime/base/numeric.h"

enum { LARGEST_LITERAL_EXPONENT = 64, LONGEST_QUOTE = 60 };

/* Where the term being spelled begins on the expander's stacks. */
typedef struct {
  int token, leaf, constant;
} spelling;

static spelling begin_term(gnep_expander *x) {
  spelling start = {x->tokens.count, x->leaves.count, x->constants.count};
  GNEP_PUSH(x->scratch, x->constants, 1); /* the coefficient */
  return start;
}

static void push_token(gnep_expander *x, gnep_op op, int number) {
  GNEP_PUSH(x->scratch, x->tokens, (gnep_token){(int16_t)op, (int16_t)number});
}

static void push_operand(gnep_expander *x, const gnep_ir *at, spelling start, double operand) {
  if (gnep_is(GNEP_BOX_STRING, operand))
    gnep_expand_fail_string(x, at, operand);
  if (!isnan(operand)) {
    GNEP_PUSH(x->scratch, x->constants, operand);
    push_token(x, GNEP_OP_CONSTANT, 0);
    return;
  }
  int leaf = 2 * gnep_unbox(operand) + x->given, k = start.leaf;
  while (k < x->leaves.count && x->leaves.at[k] != leaf)
    k++;
  if (k == x->leaves.count)
    GNEP_PUSH(x->scratch, x->leaves, leaf);
  push_token(x, GNEP_OP_LEAF, 2 * (k - start.leaf) + x->given);
}

/* The standard library branches only to keep its digits, but its min and max are real. */
static bool joins_smoothly(const gnep_ir *at, gnep_op op) {
  return at->standard && (op == GNEP_OP_ABS || gnep_is_comparison(op));
}

/* An operator whose operands all turned out constant is done at once. */
static void push_operator(gnep_expander *x, const gnep_ir *at, gnep_op op) {
  int arity = gnep_operators[op].arity;
  for (int k = 1; k <= arity; k++)
    if (x->tokens.at[x->tokens.count - k].op != GNEP_OP_CONSTANT) {
      push_token(x, op, joins_smoothly(at, op));
      return;
    }
  x->tokens.count -= arity - 1;
  x->constants.count -= arity - 1;
  double *a = &x->constants.at[x->constants.count - 1];
  *a = gnep_expand_fold(x, at, op, a[0], arity > 1 ? a[1] : 0, arity > 2 ? a[2] : 0);
}

static void spell(gnep_expander *x, const gnep_ir *ir, spelling start);

static void spell_operation(gnep_expander *x, const gnep_ir *ir, spelling start) {
  const gnep_ir *last = ir->args[ir->count - 1];
  for (int i = 0; i < ir->count - 1; i++)
    spell(x, ir->args[i], start);
  if (ir->op == GNEP_OP_POWER && last->kind == GNEP_IR_NUMBER &&
      fabs(last->number) <= LARGEST_LITERAL_EXPONENT && 2 * last->number == floor(2 * last->number) &&
      x->tokens.at[x->tokens.count - 1].op != GNEP_OP_CONSTANT)
    push_token(x, GNEP_OP_NUMBER, (int)(2 * last->number));
  else
    spell(x, last, start);
  if (ir->op == GNEP_OP_DIVIDE && x->tokens.at[x->tokens.count - 1].op == GNEP_OP_CONSTANT &&
      x->constants.at[x->constants.count - 1] == 0)
    gnep_fail(x, ir, NULL, "this divides by zero");
  push_operator(x, ir, ir->op);
}

static void spell_sum(gnep_expander *x, const gnep_ir *ir, spelling start) {
  spell(x, ir->args[0], start);
  for (int i = 1; i < ir->count; i++) {
    const gnep_ir *item = ir->args[i];
    bool subtracted = item->kind == GNEP_IR_OPERATE && item->op == GNEP_OP_NEGATE && item->moves;
    spell(x, subtracted ? item->args[0] : item, start);
    push_operator(x, ir, subtracted ? GNEP_OP_SUBTRACT : GNEP_OP_ADD);
  }
}

static void spell(gnep_expander *x, const gnep_ir *ir, spelling start) {
  if (!ir->moves) {
    push_operand(x, ir, start, gnep_constant(x, ir));
  } else if (ir->kind == GNEP_IR_ADD) {
    spell_sum(x, ir, start);
  } else if (ir->kind == GNEP_IR_IF && !ir->args[0]->varies) {
    spell(x, ir->args[gnep_expand_holds(x, ir->args[0]) ? 1 : 2], start);
  } else if (ir->kind == GNEP_IR_OPERATE || ir->kind == GNEP_IR_IF) {
    spell_operation(x, ir, start);
  } else if (ir->kind == GNEP_IR_GIVEN) {
    bool outer = x->given;
    x->given = !x->recipe->ignores_given;
    spell(x, ir->args[0], start);
    x->given = outer;
  } else {
    push_operand(x, ir, start, gnep_expand_operand(x, ir));
  }
}

static int table_for(gnep_expander *x, const gnep_token *tokens, int count) {
  bool linear = count == 1 && tokens[0].number == 0;
  int number = linear ? 0 : gnep_patterns_find(x->recipe->patterns, tokens, count) + 1;
  while (x->table_of.count <= number)
    GNEP_PUSH(x->scratch, x->table_of, 0);
  if (!x->table_of.at[number])
    x->table_of.at[number] =
        1 +
        gnep_game_table(x->game, linear ? &gnep_linear : gnep_patterns_at(x->recipe->patterns, number - 1));
  return x->table_of.at[number] - 1;
}

static void describe_if_sought(gnep_expander *x, const gnep_ir *at, const gnep_term *made) {
  const gnep_term *sought = x->sought;
  if (made->row != sought->row || made->pattern != sought->pattern ||
      memcmp(made->leaf, sought->leaf, (size_t)made->pattern->leaves * sizeof(int)) != 0)
    return;
  for (int k = 0; k < made->pattern->constants; k++)
    if (made->constant[k] != sought->constant[k])
      return;
  const char *source = at->span.source->text + at->span.begin;
  int whole = at->span.end - at->span.begin, length = 0, line, column;
  while (length < whole && source[length] != '\n' &&
         (length < LONGEST_QUOTE || (source[length] & 0xc0) == 0x80))
    length++;
  gnep_span_locate(at->span, &line, &column);
  gnep_text_print(x->description, "'%.*s%s' (%s:%d:%d", length, source, length < whole ? "..." : "",
                  at->span.source->name, line, column);
  gnep_write_indices(x, at->indices, x->description);
  gnep_text_add(x->description, ")");
  x->sought = NULL;
}

static void add_offset(gnep_expander *x, const gnep_ir *at, gnep_sink *sink, double coefficient,
                       double value) {
  sink->offset = gnep_expand_fold(x, at, GNEP_OP_ADD, sink->offset,
                                  gnep_expand_fold(x, at, GNEP_OP_MULTIPLY, coefficient, value, 0), 0);
}

static void end_term(gnep_expander *x, const gnep_ir *at, spelling start, gnep_sink *sink,
                     double coefficient) {
  double *constants = x->constants.at + start.constant;
  int *leaves = x->leaves.at + start.leaf, count = x->leaves.count - start.leaf;
  if (!count) {
    add_offset(x, at, sink, coefficient, constants[1]);
  } else {
    if (isinf(coefficient))
      gnep_fail(x, at, NULL, "this is multiplied by an infinite constant");
    int table = table_for(x, x->tokens.at + start.token, x->tokens.count - start.token);
    for (int k = 0; k < count; k++)
      leaves[k] /= 2;
    constants[0] = coefficient;
    sink->row = sink->row < 0 ? gnep_game_add_row(x->game, 0) : sink->row;
    gnep_game_add_term(x->game, table, sink->row, leaves, constants);
    x->steps += GNEP_STEPS_TO_STORE;
    x->bytes += GNEP_BYTES_FOR_A_TERM;
    if (x->sought)
      describe_if_sought(x, at,
                         &(gnep_term){x->game->tables.at[table].pattern, leaves, constants, sink->row, 0, 0});
  }
  x->tokens.count = start.token;
  x->leaves.count = start.leaf;
  x->constants.count = start.constant;
}

int gnep_close_sink(gnep_expander *x, gnep_sink *sink) {
  sink->row = sink->row < 0 ? gnep_game_add_row(x->game, 0) : sink->row;
  *gnep_game_offset(x->game, sink->row) = sink->offset;
  return sink->row;
}

static double sink_operand(gnep_expander *x, gnep_sink *sink) {
  return sink->row < 0 ? sink->offset : gnep_box(GNEP_BOX_NODE, gnep_close_sink(x, sink));
}

typedef struct {
  gnep_sink *sink;
  const gnep_ir *ir;
  double coefficient;
} summand;

static void add_summand(gnep_expander *x, void *context) {
  const summand *each = context;
  gnep_add_terms(x, each->sink, each->ir, each->coefficient);
}

static void add_sum(gnep_expander *x, gnep_sink *sink, const gnep_ir *sum, double coefficient) {
  const gnep_ir *shortcut = gnep_shortcut_of(x, sum);
  if (shortcut)
    gnep_add_terms(x, sink, shortcut, coefficient);
  else
    gnep_expand_each(x, sum->loop, add_summand, &(summand){sink, sum->args[0], coefficient});
}

/* The operand that a sign or a constant factor applies to, with the factor taken into the coefficient; or
 * NULL. */
static const gnep_ir *strip_factor(gnep_expander *x, const gnep_ir *ir, double *coefficient) {
  if (ir->op == GNEP_OP_NEGATE) {
    *coefficient = -*coefficient;
    return ir->args[0];
  }
  if (ir->op != GNEP_OP_MULTIPLY && ir->op != GNEP_OP_DIVIDE)
    return NULL;
  int factor = !ir->args[1]->moves;
  if (!factor && (ir->op == GNEP_OP_DIVIDE || ir->args[0]->moves))
    return NULL;
  double value = gnep_expand_number(x, ir->args[factor]);
  if (ir->op == GNEP_OP_DIVIDE && value == 0)
    gnep_fail(x, ir, NULL, "this divides by zero");
  *coefficient = gnep_expand_fold(x, ir, ir->op, *coefficient, value, 0);
  return ir->args[1 - factor];
}

void gnep_add_terms(gnep_expander *x, gnep_sink *sink, const gnep_ir *ir, double coefficient) {
  const gnep_ir *inner = ir->moves && ir->kind == GNEP_IR_OPERATE ? strip_factor(x, ir, &coefficient) : NULL;
  if (inner) {
    gnep_add_terms(x, sink, inner, coefficient);
  } else if (!ir->moves) {
    add_offset(x, ir, sink, coefficient, gnep_expand_number(x, ir));
  } else if (ir->kind == GNEP_IR_ADD) {
    for (int i = 0; i < ir->count; i++)
      gnep_add_terms(x, sink, ir->args[i], coefficient);
  } else if (ir->kind == GNEP_IR_IF && !ir->args[0]->varies) {
    gnep_add_terms(x, sink, ir->args[gnep_expand_holds(x, ir->args[0]) ? 1 : 2], coefficient);
  } else if (ir->kind == GNEP_IR_GIVEN) {
    bool outer = x->given;
    x->given = !x->recipe->ignores_given;
    gnep_add_terms(x, sink, ir->args[0], coefficient);
    x->given = outer;
  } else if (ir->kind == GNEP_IR_REDUCE && ir->op == GNEP_OP_ADD && !ir->memo) {
    add_sum(x, sink, ir, coefficient);
  } else {
    spelling start = begin_term(x);
    spell(x, ir, start);
    end_term(x, ir, start, sink, coefficient);
  }
}

/* A product, minimum, maximum or logsumexp over a set, as a balanced tree of rows: partial[k] covers 2^k
 * elements. */
typedef struct {
  const gnep_ir *ir;
  double partial[32];
  unsigned count;
} tournament;

static double combine(gnep_expander *x, const gnep_ir *ir, double a, double b) {
  gnep_sink sink = {-1, 0};
  spelling start = begin_term(x);
  push_operand(x, ir->args[0], start, a);
  push_operand(x, ir->args[0], start, b);
  push_operator(x, ir, ir->op);
  end_term(x, ir, start, &sink, 1);
  return sink_operand(x, &sink);
}

static void enter_tournament(gnep_expander *x, void *context) {
  tournament *all = context;
  double operand = gnep_expand_operand(x, all->ir->args[0]);
  int k = 0;
  for (; all->count >> k & 1; k++)
    operand = combine(x, all->ir, all->partial[k], operand);
  all->partial[k] = operand;
  all->count++;
}

static double play_tournament(gnep_expander *x, const gnep_ir *ir) {
  tournament *all = GNEP_COPY(x->scratch, &(tournament){.ir = ir}, 1);
  gnep_expand_each(x, ir->loop, enter_tournament, all);
  if (!all->count && ir->op != GNEP_OP_MULTIPLY)
    gnep_fail(x, ir, NULL, "this '%s' runs over nothing", gnep_operators[ir->op].name);
  double result = 1;
  for (int k = 0; k < 32; k++)
    if (all->count >> k & 1)
      result = all->count & ((1u << k) - 1) ? combine(x, ir, all->partial[k], result) : all->partial[k];
  return result;
}

/* Whether a row is given is up to the leaf that uses it, so inside it nothing is. */
static double make_row(gnep_expander *x, const gnep_ir *ir) {
  gnep_sink sink = {-1, 0};
  bool outer = x->given;
  double result;
  x->given = false;
  if (ir->kind == GNEP_IR_SHARED) {
    result = gnep_expand_operand(x, ir->args[0]);
  } else if (ir->kind == GNEP_IR_REDUCE && ir->op != GNEP_OP_ADD) {
    result = play_tournament(x, ir);
  } else {
    (ir->kind == GNEP_IR_REDUCE ? add_sum : gnep_add_terms)(x, &sink, ir, 1);
    result = sink_operand(x, &sink);
  }
  x->given = outer;
  return result;
}

static double read_multiplier(gnep_expander *x, const gnep_ir *ir) {
  gnep_reading reading = {.player = GNEP_SHARED};
  if (ir->count > 1) {
    gnep_store *players = gnep_store_of(x, ir->args[1]->symbol, ir);
    reading.player = players->first + gnep_element_of(x, ir->args[1], players);
  }
  int element = gnep_element_of(x, ir->args[0], gnep_store_of(x, ir->symbol, ir));
  reading.constraint = element * gnep_halves(ir->symbol) + ir->index;
  reading.row = gnep_game_add_row(x->game, 0);
  GNEP_PUSH(x->game->pool, x->game->readings, reading);
  GNEP_PUSH(x->scratch, x->read_symbols, ir->symbol->id);
  return gnep_box(GNEP_BOX_NODE, reading.row);
}

double gnep_expand_operand(gnep_expander *x, const gnep_ir *ir) {
  if (!ir->moves)
    return gnep_constant(x, ir);
  if (ir->kind == GNEP_IR_IF && !ir->args[0]->varies)
    return gnep_expand_operand(x, ir->args[gnep_expand_holds(x, ir->args[0]) ? 1 : 2]);
  if (ir->kind == GNEP_IR_MULTIPLIER)
    return read_multiplier(x, ir);
  if (ir->kind != GNEP_IR_VARIABLE && ir->kind != GNEP_IR_VALUE)
    return gnep_memoized(x, ir, true, make_row);
  gnep_store *store = gnep_store_of(x, ir->symbol, ir);
  int element = gnep_element_of(x, ir, store);
  return ir->kind == GNEP_IR_VARIABLE ? gnep_box(GNEP_BOX_NODE, store->variables.at[element])
                                      : gnep_demand_element(x, ir->symbol, element, true, ir);
}

double gnep_expand_promote(gnep_expander *x, const gnep_ir *at, double value) {
  gnep_sink sink = {-1, value};
  spelling start = begin_term(x);
  x->given = true;
  push_operand(x, at, start, gnep_box(GNEP_BOX_NODE, x->instance->variables));
  x->given = false;
  end_term(x, at, start, &sink, 1);
  return sink_operand(x, &sink);
}

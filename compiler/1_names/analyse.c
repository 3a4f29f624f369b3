/* Decides, once for the whole text, what the expansion will do with each node: which parts are constant,
 * which become rows of their own, which results are kept for reuse, and which sums have a cheaper equal. */
#include "compiler/1_names/program.h"
#include "runtime/base/text.h"

/* Whether its operands go into the same pattern as it does. */
static bool is_written_in_pattern(const gnep_ir *ir) {
  return ir->kind == GNEP_IR_ADD || ir->kind == GNEP_IR_OPERATE || ir->kind == GNEP_IR_IF ||
         ir->kind == GNEP_IR_GIVEN;
}

/* A heavier operand of a nonlinear operator becomes a row, which keeps patterns and their Hessians small. */
enum { HEAVIEST_OPERAND = 24, MOST_WEIGHT = 1 << 20 };

typedef struct {
  gnep_program *program;
} analyser;

static void analyse(const analyser *state, gnep_ir *ir);

/* Marks every declaration that depends on `source`, however indirectly. */
static void spread(gnep_program *program, gnep_symbol *source, bool varies) {
  gnep_symbols pending = {0};
  source->moves = true;
  source->varies |= varies;
  GNEP_PUSH(program->pool, pending, source);
  while (pending.count) {
    const gnep_symbol *symbol = pending.at[--pending.count];
    for (int u = 0; u < symbol->users.count; u++) {
      gnep_symbol *user = symbol->users.at[u];
      bool takes = varies
                       ? user->kind == GNEP_SYMBOL_LET && !user->varies
                       : (user->kind == GNEP_SYMBOL_LET || user->kind == GNEP_SYMBOL_PARAM) && !user->moves;
      if (takes) {
        user->moves = true;
        user->varies |= varies;
        GNEP_PUSH(program->pool, pending, user);
      }
    }
  }
}

static void find_mentioned(gnep_program *program) {
  gnep_symbols pending = {0};
  for (int s = 0; s < program->symbols.count; s++) {
    gnep_symbol *symbol = program->symbols.at[s];
    if (symbol->reported || (symbol->kind != GNEP_SYMBOL_LET && symbol->kind != GNEP_SYMBOL_FUNCTION))
      GNEP_PUSH(program->pool, pending, symbol);
  }
  while (pending.count) {
    gnep_symbol *symbol = pending.at[--pending.count];
    for (int u = 0; !symbol->mentioned && u < symbol->uses.count; u++)
      GNEP_PUSH(program->pool, pending, symbol->uses.at[u]);
    symbol->mentioned = true;
  }
}

static void analyse_loop(const analyser *state, const gnep_loop *loop) {
  for (int b = 0; b < loop->count; b++) {
    analyse(state, loop->binders[b].set);
    analyse(state, loop->binders[b].condition);
    for (int k = 0; k < loop->binders[b].arity; k++)
      analyse(state, loop->binders[b].selector[k]);
  }
}

/* Whether enclosing loops would compute the same thing again. */
static bool is_repeated(const gnep_ir *ir) {
  return ir->repeats & ~ir->uses;
}

static gnep_ir *make(const analyser *state, const gnep_ir *like, gnep_ir_kind kind, gnep_op op, gnep_ir *a,
                     gnep_ir *b) {
  return gnep_ir_make(state->program->pool, kind, op, like, a, b, NULL);
}

/* A product, as the factors that depend on the slot and those that do not. NULL stands for 1. */
typedef struct {
  gnep_ir *inside, *outside;
} factors;

static gnep_ir *times(const analyser *state, gnep_op op, gnep_ir *a, gnep_ir *b) {
  if (!b || (!a && op == GNEP_OP_MULTIPLY))
    return a ? a : b;
  if (!a) {
    a = gnep_ir_new(state->program->pool, GNEP_IR_NUMBER, 0, b);
    a->number = 1;
  }
  return make(state, b, GNEP_IR_OPERATE, op, a, b);
}

static factors factorise(const analyser *state, gnep_ir *ir, uint64_t slot) {
  if (!(ir->uses & slot))
    return (factors){NULL, ir};
  if (ir->kind != GNEP_IR_OPERATE ||
      (ir->op != GNEP_OP_MULTIPLY && ir->op != GNEP_OP_DIVIDE && ir->op != GNEP_OP_NEGATE))
    return (factors){ir, NULL};
  factors a = factorise(state, ir->args[0], slot);
  if (ir->op == GNEP_OP_NEGATE)
    return (factors){make(state, ir, GNEP_IR_OPERATE, GNEP_OP_NEGATE, a.inside, NULL), a.outside};
  factors b = factorise(state, ir->args[1], slot);
  return (factors){times(state, ir->op, a.inside, b.inside), times(state, ir->op, a.outside, b.outside)};
}

/* The e of a condition `j != e`, or NULL. */
static gnep_ir *excluded_by(const gnep_ir *condition, int slot) {
  if (condition->kind != GNEP_IR_OPERATE || condition->op != GNEP_OP_NOT ||
      condition->args[0]->kind != GNEP_IR_OPERATE || condition->args[0]->op != GNEP_OP_EQUAL)
    return NULL;
  gnep_ir **sides = condition->args[0]->args;
  for (int k = 0; k < 2; k++)
    if (sides[k]->kind == GNEP_IR_INDEX && sides[k]->index == slot && !(sides[1 - k]->uses >> slot & 1))
      return sides[1 - k];
  return NULL;
}

static gnep_ir *sum_over(const analyser *state, const gnep_ir *like, gnep_binder binder, gnep_ir *body) {
  gnep_pool *pool = state->program->pool;
  gnep_ir *sum = gnep_ir_new(pool, GNEP_IR_REDUCE, 1, like);
  sum->op = GNEP_OP_ADD;
  sum->args[0] = body;
  sum->is_shortcut = true;
  sum->loop = GNEP_COPY(pool, like->loop, 1);
  sum->loop->binders = GNEP_COPY(pool, &binder, 1);
  return gnep_ir_seal(sum);
}

/* sum(a * f[j] for j in S if j != e)  =  a * (sum(f[j] for j in S) - f[e]),  where the new sum is shared by
 * the enclosing loops although the old one was not. */
static gnep_ir *find_shortcut(const analyser *state, gnep_ir *sum) {
  gnep_binder binder = sum->loop->binders[0];
  if (sum->op != GNEP_OP_ADD || sum->loop->count != 1 || binder.arity != 1 || sum->is_shortcut)
    return NULL;
  gnep_ir *excluded = binder.condition ? excluded_by(binder.condition, binder.slot) : NULL;
  if (binder.condition && !excluded)
    return NULL;
  factors body = factorise(state, sum->args[0], (uint64_t)1 << binder.slot);
  if (!body.inside)
    return NULL;
  binder.condition = NULL;
  gnep_ir *result = sum_over(state, sum, binder, body.inside);
  if (!(sum->uses & ~result->uses & sum->repeats))
    return NULL;
  if (excluded) {
    gnep_ir *element = make(state, sum, GNEP_IR_TUPLE, GNEP_OP_NUMBER, excluded, NULL);
    gnep_binder only = {.selector = element->args,
                        .slot = binder.slot,
                        .arity = 1,
                        .condition = make(state, sum, GNEP_IR_MEMBER, GNEP_OP_NUMBER, element, binder.set)};
    gnep_ir *own = sum_over(state, sum, only, body.inside);
    own->repeats = 0; /* one term is not worth a row */
    result = make(state, sum, GNEP_IR_ADD, GNEP_OP_ADD, result,
                  make(state, sum, GNEP_IR_OPERATE, GNEP_OP_NEGATE, own, NULL));
  }
  return times(state, GNEP_OP_MULTIPLY, body.outside, result);
}

/* Whether the expansion hands a coefficient through this node, in place of making it part of a pattern. */
static bool is_linear(const gnep_ir *ir) {
  if (ir->kind == GNEP_IR_IF)
    return !ir->args[0]->varies;
  return ir->kind != GNEP_IR_OPERATE || ir->op == GNEP_OP_NEGATE ||
         ((ir->op == GNEP_OP_MULTIPLY || ir->op == GNEP_OP_DIVIDE) && !ir->args[1]->moves) ||
         (ir->op == GNEP_OP_MULTIPLY && !ir->args[0]->moves);
}

static void weigh(const analyser *state, gnep_ir *ir) {
  bool linear = is_linear(ir);
  ir->weight = ir->kind == GNEP_IR_ADD ? ir->count : 1;
  for (int i = 0; i < ir->count; i++) {
    /* A comparison stays with its `if`, where its kink can be solved for. */
    int heaviest = ir->kind == GNEP_IR_IF && i == 0 ? 2 * HEAVIEST_OPERAND + 1 : HEAVIEST_OPERAND;
    if (!linear && ir->args[i]->weight > heaviest) {
      ir->args[i] = make(state, ir->args[i], GNEP_IR_SHARED, GNEP_OP_NUMBER, ir->args[i], NULL);
      analyse(state, ir->args[i]);
    }
    ir->weight += ir->weight < MOST_WEIGHT ? ir->args[i]->weight : 0;
  }
}

static void analyse(const analyser *state, gnep_ir *ir) {
  if (!ir || ir->analysed)
    return;
  ir->analysed = true;
  ir->weight = 1;
  if (ir->loop)
    analyse_loop(state, ir->loop);
  bool passes = is_written_in_pattern(ir) || ir->kind == GNEP_IR_REDUCE || ir->kind == GNEP_IR_SHARED ||
                ir->kind == GNEP_IR_LIST;
  for (int i = 0; i < ir->count; i++) {
    analyse(state, ir->args[i]);
    ir->varies |= passes && ir->args[i]->varies;
    ir->moves |= passes && ir->args[i]->moves;
  }
  if (ir->kind == GNEP_IR_VALUE || ir->kind == GNEP_IR_VARIABLE) {
    ir->varies = ir->symbol->varies;
    ir->moves = ir->symbol->moves;
  }
  if (ir->kind == GNEP_IR_MULTIPLIER)
    ir->varies = ir->moves = true;
  if (ir->kind == GNEP_IR_OPERATE && !gnep_operators[ir->op].smooth && !gnep_operators[ir->op].name)
    ir->moves = ir->varies; /* a comparison of constants has no derivative */
  if (ir->moves && is_written_in_pattern(ir))
    weigh(state, ir);

  bool is_set = ir->kind == GNEP_IR_UNION || ir->kind == GNEP_IR_COMPREHENSION;
  if (!ir->memo &&
      (is_set || ((ir->kind == GNEP_IR_REDUCE || ir->kind == GNEP_IR_SHARED) && is_repeated(ir))))
    ir->memo = ++state->program->memos;
  if (ir->kind == GNEP_IR_REDUCE)
    analyse(state, ir->shortcut = find_shortcut(state, ir));
}

void gnep_program_analyse(gnep_program *program) {
  const analyser state = {program};
  find_mentioned(program);
  for (int s = 0; s < program->symbols.count; s++)
    if (program->symbols.at[s]->kind == GNEP_SYMBOL_VARIABLE || program->symbols.at[s]->outcome)
      spread(program, program->symbols.at[s], true);
  if (program->promoted)
    spread(program, program->symbols.at[program->promoted->id], false);
  for (int s = 0; s < program->symbols.count; s++) {
    const gnep_symbol *symbol = program->symbols.at[s];
    analyse_loop(&state, &symbol->loop);
    analyse(&state, symbol->value);
    analyse(&state, symbol->fallback);
    analyse(&state, symbol->partner);
    for (int d = 0; d < symbol->decisions.count; d++) {
      const gnep_decision *decision = &symbol->decisions.at[d];
      analyse_loop(&state, &decision->loop);
      analyse(&state, decision->lower);
      analyse(&state, decision->upper);
      analyse(&state, decision->start);
    }
  }
}

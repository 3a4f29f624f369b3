/* The patterns that stand for a pattern's kinks: see gnep_kinks. */
#include "compiler/4_codegen/patterns.h"

typedef struct {
  gnep_pool *scratch;
  GNEP_VECTOR(gnep_node) nodes;
} blender;

static int add(blender *state, gnep_op op, int a, int b) {
  GNEP_PUSH(state->scratch, state->nodes, (gnep_node){op, {a, b, 0}, 0});
  return state->nodes.count - 1;
}

/* A branch with no weight does not count, even where it is undefined. */
static int blend(blender *state, int weight, int a, int b) {
  GNEP_PUSH(state->scratch, state->nodes, (gnep_node){GNEP_OP_NUMBER, {0}, 1});
  int rest = add(state, GNEP_OP_SUBTRACT, state->nodes.count - 1, weight);
  int first = add(state, GNEP_OP_SCALE, weight, a);
  return add(state, GNEP_OP_ADD, first, add(state, GNEP_OP_SCALE, rest, b));
}

/* Returns the node that replaces the kink, whose operands are already replaced. */
static int replace(blender *state, gnep_node kink, int leaf, int *gap) {
  int a = kink.operand[0];
  int b = kink.op == GNEP_OP_ABS ? add(state, GNEP_OP_NEGATE, a, 0) : kink.operand[1];
  if (kink.op == GNEP_OP_ABS)
    *gap = b;
  else
    *gap = kink.op == GNEP_OP_MAX ? add(state, GNEP_OP_SUBTRACT, b, a) : add(state, GNEP_OP_SUBTRACT, a, b);
  int weight = add(state, GNEP_OP_LEAF, leaf, 0);
  return gnep_is_comparison(kink.op) ? weight : blend(state, weight, a, b);
}

static bool is_kink(const gnep_node *node) {
  bool bends = node->op == GNEP_OP_ABS || node->op == GNEP_OP_MIN || node->op == GNEP_OP_MAX;
  return (bends || gnep_is_comparison(node->op)) && node->number == 0;
}

static gnep_ints find_kinks(gnep_pool *pool, const gnep_pattern *pattern, uint64_t *leaves) {
  gnep_ints found = {0};
  uint64_t *uses = GNEP_NEW(pool, uint64_t, pattern->value + 1);
  for (int i = 0; i <= pattern->value; i++) {
    const gnep_node *node = &pattern->nodes[i];
    uses[i] = node->op == GNEP_OP_LEAF ? (uint64_t)1 << node->operand[0] & ~pattern->given : 0;
    for (int k = 0; k < gnep_operators[node->op].arity; k++)
      uses[i] |= uses[node->operand[k]];
    if (uses[i] && is_kink(node)) {
      GNEP_PUSH(pool, found, i);
      *leaves |= uses[i];
    }
  }
  return found;
}

gnep_kinks *gnep_blend_kinks(gnep_pool *pool, const gnep_pattern *pattern) {
  if (gnep_pattern_is_smooth(pattern))
    return NULL;
  uint64_t leaves = 0;
  gnep_ints found = find_kinks(pool, pattern, &leaves);
  if (!found.count || pattern->leaves + found.count > GNEP_MOST_LEAVES)
    return NULL;
  blender state = {.scratch = gnep_pool_new(pool)};
  int *place = GNEP_NEW(state.scratch, int, pattern->value + 1);
  bool *is_weight =
      GNEP_NEW(state.scratch, bool, pattern->value + 1); /* a truth that may lie between 0 and 1 */
  int *gap_node = GNEP_NEW(state.scratch, int, found.count);
  gnep_pattern form = {.leaves = pattern->leaves, .constants = pattern->constants, .given = pattern->given};
  for (int i = 0, next = 0; i <= pattern->value; i++) {
    gnep_node node = pattern->nodes[i];
    bool on_weight = false;
    for (int k = 0; k < gnep_operators[node.op].arity; k++) {
      is_weight[i] |= is_weight[node.operand[k]] && (node.op == GNEP_OP_NOT || node.op == GNEP_OP_SELECT);
      on_weight |= k == 0 && is_weight[node.operand[k]];
      node.operand[k] = place[node.operand[k]];
    }
    if (next < found.count && found.at[next] == i) {
      form.given |= (uint64_t)1 << form.leaves;
      place[i] = replace(&state, node, form.leaves++, &gap_node[next++]);
      is_weight[i] = gnep_is_comparison(node.op);
    } else if (node.op == GNEP_OP_SELECT && on_weight) {
      place[i] = blend(&state, node.operand[0], node.operand[1], node.operand[2]);
    } else {
      place[i] = state.nodes.count;
      GNEP_PUSH(state.scratch, state.nodes, node);
    }
  }
  const gnep_pattern **gaps = GNEP_NEW(pool, const gnep_pattern *, found.count);
  for (int k = 0; k < found.count; k++)
    gaps[k] = gnep_differentiate_graph(pool, state.nodes.at, gap_node[k], &form);
  gnep_kinks *kinks = GNEP_NEW(pool, gnep_kinks, 1);
  *kinks = (gnep_kinks){found.count, found.at, leaves,
                        gnep_differentiate_graph(pool, state.nodes.at, place[pattern->value], &form), gaps};
  gnep_pool_free(state.scratch);
  return kinks;
}

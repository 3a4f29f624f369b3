/* Whether a leader's problem is convex on a piece, or on a relaxation of some.
 *
 * The certificate's test takes the objective as it stands. But a leader's revenue, price times quantity, is
 * concave only along the followers' reply. So a quadratic objective under linear constraints is also tested
 * in the directions that the equalities leave. */
#include "runtime/certificate/examiner.h"
#include "runtime/leaders/mpec.h"

enum { ZERO = -1, HIGH = 3 };   /* degrees: of what is always 0, and of anything beyond a quadratic */
enum { MOST_DENSE_SIZE = 400 }; /* unknowns, for a test that takes their cube */
/* In scaled matrices. A smaller pivot counts as none, which can only add directions to the test. */
static const double LEAST_PIVOT = 1e-7;
/* A share of a curvature's terms that their rounding may leave. */
static const double ROUNDING = 1e-13;

static int higher(int a, int b) {
  return a > b ? a : b;
}

static int at_most_high(double degree) {
  return degree < HIGH ? (int)degree : HIGH;
}

static int degree_of_power(const gnep_term *term, const gnep_node *exponent, int base) {
  double power = exponent->op == GNEP_OP_CONSTANT ? term->constant[exponent->operand[0]] : exponent->number;
  bool is_known = exponent->op == GNEP_OP_CONSTANT || exponent->op == GNEP_OP_NUMBER;
  return is_known && power >= 0 && power == floor(power) ? at_most_high(power * base) : HIGH;
}

static int degree_of_node(const gnep_term *term, const gnep_node *node, const int *degree,
                          const int *of_leaf) {
  if (node->op == GNEP_OP_LEAF)
    return of_leaf[term->leaf[node->operand[0]]];
  if (node->op == GNEP_OP_CONSTANT)
    return term->constant[node->operand[0]] == 0 ? ZERO : 0;
  int highest = 0;
  for (int k = 0; k < gnep_operators[node->op].arity; k++)
    highest = higher(highest, degree[node->operand[k]]);
  if (highest == 0)
    return 0;
  int a = degree[node->operand[0]];
  int b = degree[node->operand[1]];
  switch (node->op) {
  case GNEP_OP_ADD:
  case GNEP_OP_SUBTRACT:
  case GNEP_OP_NEGATE: return highest;
  case GNEP_OP_MULTIPLY:
  case GNEP_OP_SCALE: return a == ZERO || b == ZERO ? ZERO : at_most_high(a + b);
  case GNEP_OP_DIVIDE: return b <= 0 ? a : HIGH;
  case GNEP_OP_POWER: return degree_of_power(term, &term->pattern->nodes[node->operand[1]], a);
  default: return HIGH;
  }
}

static bool is_quadratic_programme(gnep_pool *pool, const gnep_game *game) {
  int *of_node = GNEP_NEW(pool, int, gnep_game_nodes(game));
  gnep_ints degree = {0};
  for (int j = 0; j < game->variables; j++)
    if (game->lower.at[j] < game->upper.at[j])
      of_node[j] = 1;
    else if (game->lower.at[j] == 0)
      of_node[j] = ZERO;
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    GNEP_RESERVE(pool, degree, term.pattern->value + 1);
    for (int i = 0; i <= term.pattern->value; i++)
      degree.at[i] = degree_of_node(&term, &term.pattern->nodes[i], degree.at, of_node);
    if (term.constant[0] != 0)
      of_node[term.row] = higher(of_node[term.row], degree.at[term.pattern->value]);
  }
  for (int k = 0; k < game->constraints.count; k++)
    if (of_node[game->constraints.at[k].row] > 1)
      return false;
  return of_node[game->objective.at[0]] <= 2;
}

/* The Jacobian, in units, as the equalities eliminate one variable after another. */
typedef struct {
  int size, variables;
  double *matrix;
  double *gross; /* what each entry would be if nothing had cancelled */
  bool *is_free; /* by variable */
} reduction;

/* Adds a multiple of one line to another: of rows for a stride of 1, and of columns for one of `size`. */
static void combine(reduction *state, int to, int from, double factor, int stride, int count) {
  int across = stride == 1 ? state->size : 1;
  for (int i = 0; i < count; i++) {
    size_t target = (size_t)to * across + (size_t)i * stride;
    size_t origin = (size_t)from * across + (size_t)i * stride;
    state->matrix[target] += factor * state->matrix[origin];
    state->gross[target] += fabs(factor) * state->gross[origin];
  }
}

/* Substitutes for the variable with the largest entry in a row, all over the matrix. */
static void eliminate(reduction *state, int row, int pivot) {
  const double *entries = state->matrix + (size_t)row * state->size;
  state->is_free[pivot] = false;
  for (int j = 0; j < state->variables; j++) {
    if (!state->is_free[j] || entries[j] == 0)
      continue;
    double factor = -entries[j] / entries[pivot];
    combine(state, j, pivot, factor, state->size, state->size);
    combine(state, j, pivot, factor, 1, state->variables);
  }
}

static void use_equality(reduction *state, int row) {
  const double *entries = state->matrix + (size_t)row * state->size;
  const double *gross = state->gross + (size_t)row * state->size;
  int pivot = -1;
  for (int j = 0; j < state->variables; j++)
    if (state->is_free[j] && fabs(entries[j]) > LEAST_PIVOT * gross[j] &&
        (pivot < 0 || fabs(entries[j]) > fabs(entries[pivot])))
      pivot = j;
  if (pivot >= 0)
    eliminate(state, row, pivot);
}

/* Cholesky's method, which is elimination by the Hessian's own rows. What is left without a diagonal must be
 * 0. */
static bool is_semidefinite(reduction *state) {
  size_t size = (size_t)state->size;
  while (true) {
    int pivot = -1;
    double largest = LEAST_PIVOT;
    for (int j = 0; j < state->variables; j++)
      if (state->is_free[j] && state->matrix[j * size + j] > largest * state->gross[j * size + j]) {
        largest = state->matrix[j * size + j] / state->gross[j * size + j];
        pivot = j;
      }
    if (pivot < 0)
      break;
    eliminate(state, pivot, pivot);
  }
  for (int i = 0; i < state->variables; i++)
    for (int j = 0; state->is_free[i] && j < state->variables; j++)
      if (state->is_free[j] && !(fabs(state->matrix[i * size + j]) <= ROUNDING * state->gross[i * size + j]))
        return false;
  return true;
}

static bool is_convex_along_equalities(gnep_pool *pool, gnep_system *system) {
  size_t size = (size_t)system->size;
  reduction state = {system->size, system->variables, GNEP_NEW(pool, double, size *size),
                     GNEP_NEW(pool, double, size *size), GNEP_NEW(pool, bool, system->variables)};
  gnep_system_linearize(system);
  gnep_system_dense(system, state.matrix);
  for (size_t e = 0; e < size * size; e++) {
    state.matrix[e] *= system->unit[e / size] * system->unit[e % size];
    state.gross[e] = fabs(state.matrix[e]);
  }
  for (int j = 0; j < system->variables; j++)
    state.is_free[j] = system->lower[j] < system->upper[j];
  for (int i = system->variables; i < system->size; i++)
    if (isinf(system->lower[i]))
      use_equality(&state, i);
  return is_semidefinite(&state);
}

bool gnep_mpec_is_convex(gnep_mpec *mpec, gnep_control *control, const double *u) {
  gnep_system *system = mpec->system;
  gnep_pool *scratch = gnep_pool_new(mpec->pool);
  double *point = GNEP_NEW(scratch, double, system->size);
  gnep_copy(point, u, system->variables);
  const gnep_judgement *judgement = gnep_judge(scratch, system, point, control->tolerance);
  bool convex = false;
  if (system->defined) {
    gnep_examiner *examiner = gnep_examiner_new(scratch, judgement, control);
    gnep_examine(examiner, 0);
    convex = gnep_prove_convex(examiner) ||
             (system->size <= MOST_DENSE_SIZE && is_quadratic_programme(scratch, mpec->game) &&
              is_convex_along_equalities(scratch, system));
  }
  gnep_pool_free(scratch);
  return convex;
}

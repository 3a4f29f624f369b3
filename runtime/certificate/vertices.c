/* Under fixed costs or economies of scale, the best choice is a vertex of the feasible set, which neither
 * sampling nor a descent meets. A walk reaches one: it keeps some of the limits that bind now, goes in a
 * random direction along them until another binds, and repeats. Constraints are taken as linear, and mended
 * after. */
#include "runtime/certificate/examiner.h"

enum { MOST_VARIABLES = 100, MOST_NODES = 4000 };
/* In arithmetic operations for each walk that is asked for; a large player gets fewer walks. */
static const double WORK = 1e5;
/* A normal or a rate that projection has shrunk to this share is rounding. */
static const double DEPENDENT = 1e-9;

/* normal' (y - x) <= room, in spans. */
typedef struct {
  const double *normal; /* of length 1 */
  double room;
  bool equality;
} limit;

typedef struct {
  gnep_examiner *examiner;
  gnep_random random;
  int n;
  GNEP_VECTOR(limit) limits;
  double *span;
  double *basis; /* orthonormal rows, which span the normals that are kept */
  int rank;
  double *move, *direction, *y;
} walker;

static void add_limit(walker *state, double *normal, double room, bool equality) {
  double length = gnep_norm(normal, state->n);
  if (!isfinite(room / length) || isinf(length))
    return;
  for (int j = 0; j < state->n; j++)
    normal[j] /= length;
  GNEP_PUSH(state->examiner->pool, state->limits, (limit){normal, gnep_max(room / length, 0), equality});
}

static void list_limits(walker *state) {
  gnep_examiner *examiner = state->examiner;
  int n = state->n;
  for (int j = 0; j < n; j++) {
    bool is_fixed = examiner->lower[j] == examiner->upper[j];
    state->span[j] = is_fixed ? 1 : gnep_max(fabs(examiner->x[j]), gnep_examiner_span(examiner, j));
    for (int sign = -1; sign <= 1; sign += 2) {
      double *normal = GNEP_NEW(examiner->pool, double, n);
      normal[j] = sign * state->span[j];
      add_limit(state, normal, sign * ((sign > 0 ? examiner->upper : examiner->lower)[j] - examiner->x[j]),
                is_fixed);
    }
  }
  double *gradients = gnep_examiner_gradients(examiner);
  gnep_examiner_sweep(examiner, examiner->x);
  for (int k = 0; k < examiner->constraint_count; k++) {
    gnep_own_constraint constraint = examiner->constraints[k];
    double *normal = gradients + (size_t)constraint.row * n;
    for (int j = 0; j < n; j++)
      normal[j] *= state->span[j];
    add_limit(state, normal, -examiner->node[constraint.row], constraint.equality);
  }
}

/* Makes v orthogonal to the basis, twice over for accuracy, and returns its length. */
static double project(const walker *state, double *v) {
  for (int k = 0; k < 2 * state->rank; k++) {
    const double *row = state->basis + (size_t)(k % state->rank) * state->n;
    gnep_advance(v, v, -gnep_dot(v, row, state->n), row, state->n);
  }
  return gnep_norm(v, state->n);
}

static void keep_to(walker *state, const limit *kept) {
  if (state->rank == state->n)
    return;
  double *row = state->basis + (size_t)state->rank * state->n;
  gnep_copy(row, kept->normal, state->n);
  double length = project(state, row);
  for (int j = 0; j < state->n; j++)
    row[j] /= length;
  state->rank += length > DEPENDENT;
}

/* The first limit met along sign * direction, with the signed step to it; or NULL. */
static const limit *first_met(const walker *state, int sign, double *step) {
  const limit *met = NULL;
  double length = gnep_norm(state->direction, state->n);
  double nearest = INFINITY;
  for (const limit *each = state->limits.at; each < GNEP_PAST(state->limits); each++) {
    double rate = sign * gnep_dot(each->normal, state->direction, state->n);
    if (rate <= DEPENDENT * length)
      continue;
    double distance = gnep_max(each->room - gnep_dot(each->normal, state->move, state->n), 0) / rate;
    if (distance < nearest) {
      nearest = distance;
      met = each;
    }
  }
  *step = sign * nearest;
  return met;
}

/* Goes whichever way is not blocked at once, and not endless. */
static bool go_on(walker *state) {
  for (int j = 0; j < state->n; j++)
    state->direction[j] = gnep_uniform(&state->random, -1, 1);
  project(state, state->direction);
  double step;
  double back;
  const limit *met = first_met(state, 1, &step);
  const limit *behind = !met || step < DEPENDENT ? first_met(state, -1, &back) : NULL;
  if (!met && !behind)
    return false;
  gnep_advance(state->move, state->move, behind ? back : step, state->direction, state->n);
  int rank = state->rank;
  keep_to(state, behind ? behind : met);
  return state->rank > rank;
}

/* A fixed cost is saved only exactly on the bound. */
static void offer_vertex(const walker *state) {
  gnep_examiner *examiner = state->examiner;
  double length = gnep_norm(state->move, state->n);
  for (int j = 0; j < state->n; j++) {
    double y = examiner->x[j] + state->move[j] * state->span[j];
    double rounding = DEPENDENT * length * state->span[j];
    if (y <= examiner->lower[j] + rounding)
      y = examiner->lower[j];
    state->y[j] = y >= examiner->upper[j] - rounding ? examiner->upper[j] : y;
  }
  gnep_offer_mended(examiner, state->y, -1);
}

/* Each limit that binds is let go with this chance. */
static void walk(walker *state, double chance) {
  state->rank = 0;
  gnep_fill(state->move, 0, state->n);
  for (const limit *each = state->limits.at; each < GNEP_PAST(state->limits); each++)
    if (each->equality || (each->room <= DEPENDENT && gnep_uniform(&state->random, 0, 1) >= chance))
      keep_to(state, each);
  while (state->rank < state->n && go_on(state))
    continue;
  offer_vertex(state);
}

void gnep_try_vertices(gnep_examiner *examiner, int walks) {
  int n = examiner->count;
  if (n < 2 || n > MOST_VARIABLES || examiner->size > MOST_NODES || examiner->follower)
    return;
  gnep_pool *pool = examiner->pool;
  walker state = {.examiner = examiner,
                  .random = gnep_random_stream(examiner->control->seed + 3, (uint64_t)examiner->player),
                  .n = n,
                  .span = GNEP_NEW(pool, double, n),
                  .basis = GNEP_NEW(pool, double, ((size_t)n * n)),
                  .move = GNEP_NEW(pool, double, n),
                  .direction = GNEP_NEW(pool, double, n),
                  .y = GNEP_NEW(pool, double, n)};
  list_limits(&state);
  double most = walks * gnep_min(1, WORK / ((double)n * n * (n + state.limits.count)));
  for (int k = 0; k < most && !gnep_halted(examiner->control); k++)
    walk(&state, pow(n, gnep_uniform(&state.random, -1, 0)));
}

/* Whether an equilibrium is isolated. A singular Jacobian only suggests directions: each must be confirmed by
 * an equilibrium that lies some way along it. */
#include "runtime/study/finding.h"

#include "runtime/study/tangent.h"

enum { MOST_MISSES = 4, MOST_SHAKES = 8, LARGEST_DENSE = 3000 };
/* Beyond this, the least-squares steps of a quick look would take longer than a solve is felt to. */
enum { MOST_ENTRIES_FOR_A_LOOK = 20000 };

/* How far to move, in units. */
static const double PROBE = 0.05;
/* How far the point reached lies along the probe, as shares of it: at least the first if something blocks the
 * way, and otherwise the second; and not beyond the third. */
static const double BLOCKED_WAY = 0.002;
static const double FAIR_WAY = 0.3;
static const double OVERSHOOT = 2;
/* A shake must end more than PROBE over this away. A gentle one moves about so many variables. */
static const double SHAKE_DIVISOR = 5;
static const double FEW = 2;
/* Well below the growth that tangent.c calls singular, so that a doubtful point is probed. */
static const double REGULAR_GROWTH = 1e6;
/* What must be left of a direction of one unit, once the known ones are taken out. */
static const double NEW_PART = 1e-5;
/* In naming a loose variable, the move of one that nobody chooses counts this many times. */
static const double UNOWNED_WEIGHT = 10;

bool gnep_is_regular(const gnep_task *base, const gnep_finding *finding) {
  gnep_pool *scratch = gnep_pool_new(base->pool);
  const gnep_tangent *tangent = gnep_tangent_new(scratch, base->system, finding->task.z);
  bool regular = !tangent->weak_count && tangent->growth < REGULAR_GROWTH;
  gnep_pool_free(scratch);
  return regular;
}

typedef struct {
  const gnep_task *base;
  const gnep_finding *centre;
  gnep_pool *pool;
  gnep_tangent *tangent;
  double *basis[GNEP_MOST_PROBED]; /* the directions confirmed; their variables are orthonormal, in units */
  int count;
} probe;

static double inner(const probe *state, const double *a, const double *b) {
  double sum = 0;
  for (int j = 0; j < state->base->system->variables; j++)
    sum += a[j] / state->centre->unit[j] * b[j] / state->centre->unit[j];
  return sum;
}

/* A null direction that is new in the variables, or NULL. Each miss tries another choice of weak unknowns. */
static double *propose(probe *state, int misses) {
  gnep_system *system = state->base->system;
  gnep_tangent *tangent = state->tangent;
  gnep_system_measure(system, state->centre->task.z);
  for (int i = 0; i < system->size; i++)
    if (tangent->weak[i])
      tangent->held[i] = misses == 1 || (misses > 1 && gnep_uniform(&tangent->random, -1, 1) > 0);
  gnep_tangent_factor(tangent);
  double *direction = GNEP_NEW(state->pool, double, system->size);
  if (!gnep_tangent_null_direction(tangent, direction))
    return NULL;
  for (int b = 0; b < state->count; b++)
    gnep_advance(direction, direction, -inner(state, direction, state->basis[b]), state->basis[b],
                 system->size);
  double length = sqrt(inner(state, direction, direction));
  for (int i = 0; i < system->size; i++)
    direction[i] /= length;
  return length > NEW_PART ? direction : NULL;
}

/* Whether a bound or a constraint has come into play between the centre and the point. */
static bool is_blocked(const probe *state, const gnep_finding *point) {
  const gnep_tangent *there = gnep_tangent_new(state->pool, state->base->system, point->task.z);
  for (int i = 0; i < state->base->system->size; i++)
    if (there->weak[i] && !state->tangent->weak[i])
      return true;
  return false;
}

/* An equilibrium some way along the direction, or NULL. A short way counts only if the continuum ends there,
 * since rounding also leaves a little room around a degenerate point. */
static gnep_finding *confirm(const probe *state, const double *direction, double step) {
  const gnep_system *system = state->base->system;
  double *z = GNEP_NEW(state->pool, double, system->size), largest = 0;
  for (int j = 0; j < system->variables; j++)
    largest = gnep_max(largest, fabs(direction[j]) / state->centre->unit[j]);
  gnep_advance(z, state->centre->task.z, step / largest, direction, system->size);
  gnep_finding *reached = gnep_settle(state->base, z);
  if (!reached)
    return NULL;
  gnep_advance(z, reached->task.z, -1, state->centre->task.z, system->size);
  double along = inner(state, z, direction) * largest / step;
  if (along > BLOCKED_WAY && along < OVERSHOOT && (along > FAIR_WAY || is_blocked(state, reached)) &&
      gnep_are_connected(state->base, state->centre, reached, true))
    return reached;
  gnep_pool_free(reached->pool);
  return NULL;
}

/* At a corner the multipliers may hold every variable in place, although other multipliers would not. So this
 * moves the variables inwards at random: all of them, or `gently` only a few of those at a bound. */
static gnep_finding *shake(const probe *state, bool gently) {
  const gnep_system *system = state->base->system;
  double *z = GNEP_COPY(state->pool, state->centre->task.z, system->size);
  int bound = 0;
  int shown = gnep_game_shown(system->game);
  for (int j = 0; j < shown; j++)
    bound += state->tangent->side[j] != 0;
  for (int j = 0; j < shown; j++) {
    if (gently && !(state->tangent->side[j] && gnep_uniform(&state->tangent->random, 0, bound) < FEW))
      continue;
    double move = PROBE * state->centre->unit[j] * gnep_uniform(&state->tangent->random, -1, 1);
    z[j] += state->tangent->side[j] ? -state->tangent->side[j] * fabs(move) : move;
  }
  gnep_finding *reached = gnep_settle(state->base, z);
  if (reached && gnep_finding_distance(reached, state->centre) > PROBE / SHAKE_DIVISOR &&
      gnep_are_connected(state->base, state->centre, reached, true))
    return reached;
  gnep_pool_free(reached ? reached->pool : NULL);
  return NULL;
}

int gnep_local_dimension(const gnep_task *base, const gnep_finding *finding, gnep_finding_list *neighbours) {
  gnep_system *system = base->system;
  probe state = {.base = base, .centre = finding, .pool = gnep_pool_new(base->pool)};
  state.tangent = gnep_tangent_new(state.pool, system, finding->task.z);
  for (int misses = 0; misses < MOST_MISSES && state.count < GNEP_MOST_PROBED && !base->control->halt;) {
    double *direction = propose(&state, misses);
    gnep_finding *reached = direction ? confirm(&state, direction, PROBE) : NULL;
    if (direction && !reached)
      reached = confirm(&state, direction, -PROBE);
    if (reached) {
      state.basis[state.count++] = direction;
      GNEP_PUSH(base->pool, *neighbours, reached);
    } else {
      misses += direction || state.tangent->weak_count ? 1 : MOST_MISSES;
    }
  }
  for (int misses = 0; misses < MOST_SHAKES && !state.count; misses++) {
    gnep_finding *reached = shake(&state, misses % 2);
    if (reached) {
      state.count = 1;
      GNEP_PUSH(base->pool, *neighbours, reached);
    }
  }
  if (state.count == GNEP_MOST_PROBED && system->size <= LARGEST_DENSE) {
    gnep_system_measure(system, finding->task.z);
    gnep_system_linearize(system);
    state.count = (int)gnep_max(state.count, gnep_tangent_freedom(state.tangent, state.pool));
  }
  gnep_pool_free(state.pool);
  return state.count;
}

static int most_moved(const gnep_finding *from, const gnep_finding *to) {
  const gnep_game *game = from->task.system->game;
  int found = 0;
  double largest = 0;
  for (int j = 0; j < game->variables; j++) {
    double weight = game->owner.at[j] == GNEP_NOBODY ? UNOWNED_WEIGHT : 1;
    double move = weight * fabs(to->task.z[j] - from->task.z[j]) / from->unit[j];
    if (move > largest) {
      largest = move;
      found = j;
    }
  }
  return found;
}

int gnep_find_loose_variable(const gnep_task *task) {
  if (gnep_system_entry_count(task->system) > MOST_ENTRIES_FOR_A_LOOK)
    return -1;
  gnep_control quiet = {.tolerance = task->control->tolerance, .deadline = task->control->deadline};
  gnep_task base = *task;
  base.pool = gnep_pool_new(task->pool);
  base.control = &quiet;
  gnep_watch outer = gnep_task_watch(&base);
  probe state = {.base = &base, .centre = gnep_finding_new(base.pool, &base, 0), .pool = base.pool};
  state.tangent = gnep_tangent_new(base.pool, base.system, base.z);
  const double *direction = gnep_tangent_is_singular(state.tangent) ? propose(&state, 0) : NULL;
  const gnep_finding *reached = direction ? confirm(&state, direction, PROBE) : NULL;
  if (direction && !reached)
    reached = confirm(&state, direction, -PROBE);
  int variable = reached ? most_moved(state.centre, reached) : -1;
  gnep_watch_set(outer);
  gnep_pool_free(base.pool);
  return variable;
}

/* A singular Jacobian only suggests a continuum. Every claim here rests on moving, solving again, and
 * certifying the point reached. */
#include "runtime/study/finding.h"

#include "runtime/study/tangent.h"

enum {
  BRIEF_CHAIN = 16,
  LONGEST_CHAIN = 400,
  MOST_SHAKES = 8,
  MOST_MISSES = 4,
  MOST_STRIDES = 16,
  LARGEST_DENSE = 3000
};

/* Distances, in units. */
static const double SAME = 1e-6, ADJACENT = 1e-3, SHORT = 0.03, PROBE = 0.05, LONGEST_STRIDE = 0.25;

gnep_finding *gnep_finding_new(gnep_pool *pool, const gnep_task *task, double seconds) {
  gnep_system *system = task->system;
  pool = gnep_pool_new(pool);
  gnep_finding *finding = GNEP_NEW(pool, gnep_finding, 1);
  gnep_system_judge(system, task->z);
  *finding = (gnep_finding){pool, *task, GNEP_COPY(pool, system->unit, system->variables), seconds};
  gnep_task *kept = &finding->task;
  kept->pool = pool;
  kept->z = GNEP_COPY(pool, task->z, system->size);
  kept->message = gnep_string_copy(pool, task->message ? task->message : "");
  kept->attempts.at = GNEP_COPY(pool, task->attempts.at, task->attempts.count);
  if (task->findings.made && task->findings.player >= 0) {
    const int *first = system->game->first_variable.at + task->findings.player;
    kept->findings.deviation = GNEP_COPY(pool, task->findings.deviation, first[1] - first[0]);
  }
  return finding;
}

void gnep_judge_task(gnep_task *task) {
  task->findings = (gnep_findings){.player = -1};
  if (task->end > GNEP_END_STATIONARY || !task->control->certify)
    return;
  task->findings = gnep_task_certify(task, task->z, false);
  task->end = task->findings.end;
}

bool gnep_is_accepted(const gnep_task *task) {
  return task->end <= GNEP_END_STATIONARY;
}

double gnep_finding_distance(const gnep_finding *a, const gnep_finding *b) {
  double largest = 0;
  for (int j = 0; j < a->task.system->variables; j++)
    largest = gnep_max(largest, fabs(a->task.z[j] - b->task.z[j]) / gnep_max(a->unit[j], b->unit[j]));
  return largest;
}

bool gnep_findings_coincide(const gnep_finding *a, const gnep_finding *b) {
  return gnep_finding_distance(a, b) <= SAME;
}

/* Fits the multipliers to the variables that are off their bounds. Otherwise settling would rather move the
 * variables back to where the multipliers came from. */
static void fit_multipliers(gnep_pool *pool, gnep_system *system, double *z) {
  int size = system->size;
  if (!system->multipliers || isinf(gnep_system_judge(system, z)) || gnep_system_residual(system) < 1e-3)
    return;
  double *d1 = GNEP_NEW(pool, double, size), *d2 = GNEP_NEW(pool, double, size);
  double *damping = GNEP_NEW(pool, double, size), *step = GNEP_NEW(pool, double, size);
  for (int i = 0; i < size; i++) {
    double room = gnep_min(z[i] - system->lower[i], system->upper[i] - z[i]) / system->unit[i];
    bool variable = i < system->variables, slack = !variable && system->F[i] > PROBE * system->norm[i];
    d2[i] = variable && room > GNEP_NEGLIGIBLE ? 1 / system->norm[i] : 0;
    step[i] = -d2[i] * system->F[i];
    damping[i] = (variable || slack ? 10 : 1e-3) / system->unit[i];
  }
  gnep_system_linearize(system);
  if (gnep_system_least_squares(system, d1, d2, damping, step))
    gnep_advance(z + system->variables, z + system->variables, 1, step + system->variables,
                 system->multipliers);
}

/* A point that is a solution already is left alone, since a Newton step may slide along the continuum. The
 * tolerance is not the user's: a lax one would let a point beside an isolated solution pass. */
static bool project(gnep_task *task) {
  gnep_run run = {.pool = task->pool,
                  .system = task->system,
                  .control = task->control,
                  .tolerance = gnep_min(1e-10, task->control->tolerance),
                  .max_iterations = 40,
                  .z = task->z};
  gnep_clip_to_bounds(task->system, task->z);
  fit_multipliers(task->pool, task->system, task->z);
  run.residual = gnep_system_judge(task->system, task->z);
  if (run.residual > run.tolerance)
    gnep_run_method(&run, gnep_levenberg_marquardt);
  if (run.residual > run.tolerance && run.residual <= 1e-3)
    gnep_sharpen(task->pool, task->control, task->system, task->z);
  task->iterations = run.iterations;
  task->residual = gnep_system_judge(task->system, task->z);
  return task->residual <= run.tolerance;
}

gnep_finding *gnep_settle(const gnep_task *base, const double *z) {
  double began = gnep_seconds();
  gnep_task task = *base;
  task.pool = gnep_pool_new(base->pool);
  task.z = GNEP_COPY(task.pool, z, base->system->size);
  task.end = !gnep_halted(task.control) && project(&task) ? GNEP_END_STATIONARY : GNEP_END_STALLED;
  gnep_judge_task(&task);
  gnep_finding *finding =
      gnep_is_accepted(&task) ? gnep_finding_new(base->pool, &task, gnep_seconds() - began) : NULL;
  gnep_pool_free(task.pool);
  return finding;
}

/* The point a + t (b - a), settled. `drift` receives how far settling took it. */
static gnep_finding *settle_on_line(const gnep_task *base, const gnep_finding *a, const gnep_finding *b,
                                    double t, double *drift) {
  gnep_finding aim = *b;
  gnep_pool *scratch = gnep_pool_new(base->pool);
  aim.task.z = GNEP_NEW(scratch, double, base->system->size);
  for (int i = 0; i < base->system->size; i++)
    aim.task.z[i] = a->task.z[i] + t * (b->task.z[i] - a->task.z[i]);
  gnep_finding *reached = gnep_settle(base, aim.task.z);
  *drift = reached ? gnep_finding_distance(reached, &aim) : INFINITY;
  gnep_pool_free(scratch);
  return reached;
}

/* Whether the point is nearer to each end than they are to each other, in one scale for all three. */
static bool lies_between(const gnep_finding *a, const gnep_finding *middle, const gnep_finding *b) {
  double whole = 0, first = 0, second = 0;
  for (int j = 0; j < a->task.system->variables; j++) {
    double unit = gnep_max(a->unit[j], b->unit[j]);
    double before = (middle->task.z[j] - a->task.z[j]) / unit,
           after = (b->task.z[j] - middle->task.z[j]) / unit;
    first += before * before, second += after * after, whole += (before + after) * (before + after);
  }
  return gnep_max(first, second) < 0.9 * whole;
}

/* Halves the way until each piece is nearly straight and, unless `briefly`, short. At a gap, the middle falls
 * back to one end. `budget` counts down the points that may be solved for. */
static bool bisect(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, bool briefly,
                   int *budget) {
  double distance = gnep_finding_distance(a, b), drift = 0;
  if (distance <= ADJACENT)
    return true;
  gnep_finding *middle = --*budget >= 0 ? settle_on_line(base, a, b, 0.5, &drift) : NULL;
  if (!middle)
    return false;
  bool settled = briefly ? drift <= 0.3 * distance : drift <= 0.1 * distance && distance <= 2 * SHORT;
  bool connected =
      lies_between(a, middle, b) &&
      (settled || (bisect(base, a, middle, briefly, budget) && bisect(base, middle, b, briefly, budget)));
  gnep_pool_free(middle->pool);
  return connected;
}

bool gnep_are_connected(const gnep_task *base, const gnep_finding *a, const gnep_finding *b, bool briefly) {
  return bisect(base, a, b, briefly, &(int){briefly ? BRIEF_CHAIN : LONGEST_CHAIN});
}

bool gnep_is_regular(const gnep_task *base, const gnep_finding *finding) {
  gnep_pool *scratch = gnep_pool_new(base->pool);
  const gnep_tangent *tangent = gnep_tangent_new(scratch, base->system, finding->task.z);
  bool regular = !tangent->weak_count && tangent->growth < 1e6;
  gnep_pool_free(scratch);
  return regular;
}

/* ---- The dimension ---- */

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
  gnep_system_judge(system, state->centre->task.z);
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
  return length > 1e-5 ? direction : NULL;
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
  if (along > 0.002 && along < 2 && (along > 0.3 || is_blocked(state, reached)) &&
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
  for (int j = 0; j < system->variables; j++)
    bound += state->tangent->side[j] != 0;
  for (int j = 0; j < system->variables; j++) {
    if (gently && !(state->tangent->side[j] && gnep_uniform(&state->tangent->random, 0, bound) < 2))
      continue;
    double move = PROBE * state->centre->unit[j] * gnep_uniform(&state->tangent->random, -1, 1);
    z[j] += state->tangent->side[j] ? -state->tangent->side[j] * fabs(move) : move;
  }
  gnep_finding *reached = gnep_settle(state->base, z);
  if (reached && gnep_finding_distance(reached, state->centre) > PROBE / 5 &&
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
    reached = reached || !direction ? reached : confirm(&state, direction, -PROBE);
    if (reached) {
      state.basis[state.count++] = direction;
      GNEP_PUSH(base->pool, *neighbours, reached);
    } else {
      misses += direction || state.tangent->weak_count ? 1 : MOST_MISSES;
    }
  }
  for (int misses = 0; misses < MOST_SHAKES && !state.count; misses++) {
    gnep_finding *reached = shake(&state, misses % 2);
    if (reached)
      state.count = 1, GNEP_PUSH(base->pool, *neighbours, reached);
  }
  if (state.count == GNEP_MOST_PROBED && system->size <= LARGEST_DENSE) {
    gnep_system_judge(system, finding->task.z);
    gnep_system_linearize(system);
    state.count = (int)gnep_max(state.count, gnep_tangent_freedom(state.tangent, state.pool));
  }
  gnep_pool_free(state.pool);
  return state.count;
}

void gnep_follow(const gnep_task *base, const gnep_finding *from, const gnep_finding *to, bool briefly,
                 gnep_finding_list *passed) {
  double stride = PROBE, drift = 0;
  for (int k = 0; k < (briefly ? MOST_STRIDES / 2 : MOST_STRIDES) && stride > ADJACENT; k++) {
    gnep_finding *next = settle_on_line(base, from, to, 1 + stride / gnep_finding_distance(from, to), &drift);
    if (next && gnep_findings_coincide(next, to)) {
      gnep_pool_free(next->pool);
      return;
    }
    if (next && drift < stride && gnep_are_connected(base, to, next, briefly)) {
      GNEP_PUSH(base->pool, *passed, next);
      from = to, to = next, stride = gnep_min(2 * stride, LONGEST_STRIDE);
    } else {
      gnep_pool_free(next ? next->pool : NULL);
      stride /= 3;
    }
  }
}

/* A primal-dual interior-point method. Each finite bound has a gap g > 0 and a multiplier w > 0, and Newton
 * steps follow
 *
 *     F(z) = w_lower - w_upper,      g w = mu c,
 *
 * as mu falls to 0. The weights c are the products at the start, which makes the start central in any units.
 */
#include "runtime/base/numeric.h"
#include "runtime/methods/line_search.h"
#include "runtime/methods/registry.h"

enum { PATIENCE = 20 };

typedef struct {
  int index;
  double sign, bound; /* the gap is sign * (z - bound) */
  double w, dw, weight;
} barrier;

typedef struct {
  gnep_system *system;
  GNEP_VECTOR(barrier) barriers;
  double *z, *direction, *next, *d1, *d2, *miss;
  double target; /* the mu that this step aims at */
} interior;

static double gap(const barrier *b, const double *z) {
  return b->sign * (z[b->index] - b->bound);
}

static bool is_fixed(const gnep_system *system, int i) {
  return system->lower[i] == system->upper[i];
}

void gnep_enter_interior(gnep_system *system, double *z, double *scratch) {
  gnep_clip_to_bounds(system, z);
  gnep_system_judge(system, z);
  for (int attempt = 0; attempt < 12; attempt++) {
    for (int i = 0; i < system->size; i++) {
      double room = gnep_min(system->unit[i], system->upper[i] - system->lower[i]);
      double margin = i < system->variables ? 0.2 * pow(0.2, attempt) * room : 0.5 * room;
      scratch[i] = gnep_clip(z[i], system->lower[i] + margin, system->upper[i] - margin);
    }
    if (gnep_system_evaluate(system, scratch))
      break;
  }
  gnep_copy(z, scratch, system->size);
  gnep_system_judge(system, z);
}

static void raise_barriers(gnep_pool *pool, interior *state) {
  const gnep_system *system = state->system;
  for (int i = 0; i < system->size; i++)
    for (int sign = 1; sign >= -1; sign -= 2) {
      barrier b = {.index = i, .sign = sign, .bound = sign > 0 ? system->lower[i] : system->upper[i]};
      if (isinf(b.bound) || is_fixed(system, i))
        continue;
      b.w = system->norm[i] * gnep_min(1, system->unit[i] / gap(&b, state->z));
      b.weight = b.w * gap(&b, state->z);
      GNEP_PUSH(pool, state->barriers, b);
    }
}

/* The mean of g w / c after a step of length t. */
static double centrality(const interior *state, double t) {
  double sum = 0;
  for (const barrier *b = state->barriers.at; b < state->barriers.at + state->barriers.count; b++)
    sum += (gap(b, state->z) + t * b->sign * state->direction[b->index]) * (b->w + t * b->dw) / b->weight;
  return state->barriers.count ? sum / state->barriers.count : 0;
}

static double merit_at(void *context, double t) {
  interior *state = context;
  gnep_system *system = state->system;
  gnep_advance(state->next, state->z, t, state->direction, system->size);
  if (!gnep_system_evaluate(system, state->next))
    return INFINITY;
  double sum = 0;
  gnep_copy(state->miss, system->F, system->size);
  for (const barrier *b = state->barriers.at; b < state->barriers.at + state->barriers.count; b++) {
    double w = b->w + t * b->dw, off_path = gap(b, state->next) * w / b->weight - state->target;
    if (!(gap(b, state->next) > 0))
      return INFINITY;
    state->miss[b->index] -= b->sign * w;
    sum += off_path * off_path;
  }
  for (int i = 0; i < system->size; i++)
    sum += is_fixed(system, i) ? 0 : pow(state->miss[i] / system->norm[i], 2);
  return sum / 2;
}

static bool factor(interior *state, double shift) {
  gnep_system *system = state->system;
  for (int i = 0; i < system->size; i++) {
    state->d1[i] = (is_fixed(system, i) ? 1 : shift) / system->unit[i];
    state->d2[i] = is_fixed(system, i) ? 0 : 1 / system->norm[i];
  }
  for (const barrier *b = state->barriers.at; b < state->barriers.at + state->barriers.count; b++)
    state->d1[b->index] += state->d2[b->index] * b->w / gap(b, state->z);
  gnep_system_linearize(system);
  return gnep_system_factor(system, state->d1, state->d2);
}

/* The Newton direction toward the target. Returns the longest step that keeps gaps and multipliers positive,
 * or 0. */
static double aim(interior *state) {
  gnep_system *system = state->system;
  barrier *end = state->barriers.at + state->barriers.count;
  for (int i = 0; i < system->size; i++)
    state->direction[i] = -system->F[i] * state->d2[i];
  for (const barrier *b = state->barriers.at; b < end; b++)
    state->direction[b->index] +=
        state->d2[b->index] * b->sign * state->target * b->weight / gap(b, state->z);
  if (!gnep_system_solve(system, state->direction))
    return 0;
  double fastest = 1e-300;
  for (barrier *b = state->barriers.at; b < end; b++) {
    double g = gap(b, state->z), dg = b->sign * state->direction[b->index];
    b->dw = (state->target * b->weight - b->w * dg) / g - b->w;
    fastest = gnep_max(fastest, gnep_max(-dg / g, -b->dw / b->w));
  }
  for (int i = 0; i < system->size; i++)
    state->direction[i] = is_fixed(system, i) ? 0 : state->direction[i];
  return 1 / fastest;
}

/* Mehrotra's rule picks the target: the better a pure Newton step would do, the lower. Returns the step
 * taken, or 0. */
static double step(interior *state, gnep_history *history, double shift) {
  gnep_system_evaluate(state->system, state->z);
  state->target = 0;
  double longest = factor(state, shift) ? aim(state) : 0;
  if (longest == 0)
    return 0;
  double mu = centrality(state, 0), ratio = mu > 0 ? centrality(state, gnep_min(longest, 1)) / mu : 0;
  state->target = mu * gnep_clip(ratio * ratio, 0.02, 0.6);
  longest = aim(state);
  if (longest == 0)
    return 0;
  double merit = merit_at(state, 0), first = gnep_min(1, 0.99 * longest);
  gnep_line line = {merit_at, state,       merit, -2 * merit, gnep_history_reference(history, merit),
                    first,    1e-4 * first};
  double t = gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC);
  if (t == 0)
    return 0;
  gnep_history_add(history, merit, merit_at(state, t));
  gnep_copy(state->z, state->next, state->system->size);
  for (barrier *b = state->barriers.at; b < state->barriers.at + state->barriers.count; b++)
    b->w += t * b->dw;
  return t;
}

void gnep_interior_point(gnep_run *run) {
  interior state = {.system = run->system, .z = run->z};
  double **vectors[] = {&state.direction, &state.next, &state.d1, &state.d2, &state.miss};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);
  GNEP_RESERVE(run->pool, state.barriers, 1);
  gnep_history history = {0};
  double proximal = 1e-4;

  gnep_enter_interior(run->system, state.z, state.next);
  raise_barriers(run->pool, &state);
  while (gnep_run_continue(run, state.z)) {
    for (double t = 0; t == 0;) {
      if (proximal > 1e4 || history.since_best > PATIENCE || gnep_halted(run->control)) {
        gnep_run_stop(run, GNEP_END_STALLED);
        return;
      }
      t = step(&state, &history, proximal * gnep_min(run->residual, 1));
      proximal = t == 0     ? gnep_max(100 * proximal, 1e-2)
                 : t < 0.02 ? gnep_min(10 * proximal, 10)
                            : gnep_max(proximal / 10, 1e-6);
    }
  }
  if (run->end == GNEP_END_STATIONARY)
    gnep_run_polish(run, 3);
}

const gnep_method gnep_interior_point_method = {
    .name = "interior-point",
    .summary = "primal-dual path following; at its best on large, degenerate or nearly linear games",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_interior_point};

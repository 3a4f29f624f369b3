#include "runtime/study/round.h"

#include "runtime/study/deflation.h"
#include "runtime/study/tangent.h"

enum { CANDIDATES = 4, ITERATIONS = 50, STREAM = 7 };
/* One start in this many deflates at long range. */
enum { FAR_EVERY = 3 };
/* An inequality's multiplier is drawn from here to 1 and clipped, so that a third of them start at 0. */
static const double LEAST_DRAW = -0.5;

typedef struct {
  const gnep_task *base;
  gnep_landmark known[2 * GNEP_ROUND]; /* solutions of the conditions, whether equilibria or not */
  int known_count;
} round_state;

/* Which of a continuum's points is reached depends on the multipliers too, so every other start draws them,
 * in the sizes that they would need to matter. */
static void draw(const gnep_task *task, int number, uint64_t seed, double *z) {
  gnep_system *system = task->system;
  gnep_random random = gnep_random_stream(seed + STREAM, (uint64_t)number);
  gnep_random_start(system, seed, number + number / GNEP_ROUND, z);
  if (!gnep_repair(task->pool, system, task->control, z) || gnep_uniform(&random, -1, 1) < 0)
    return;
  gnep_system_measure(system, z);
  for (int i = system->variables; i < system->size; i++)
    z[i] = system->unit[i] * gnep_uniform(&random, system->lower[i] < 0 ? -1 : LEAST_DRAW, 1);
  gnep_clip_to_bounds(system, z);
}

static double clearance(const round_state *round, const double *z) {
  double least = INFINITY;
  for (int k = 0; k < round->known_count; k++)
    least = gnep_min(least, gnep_landmark_distance(&round->known[k], z, round->base->system->variables));
  return least;
}

/* A named method runs as it is, so its start is the farthest of a few from the known solutions. */
static void draw_afar(const round_state *round, gnep_task *task, int number) {
  double *candidate = GNEP_NEW(task->pool, double, task->system->size);
  draw(task, number, task->control->seed, task->z);
  for (int c = 1; c < CANDIDATES && round->known_count; c++) {
    draw(task, number, gnep_mix(task->control->seed + (uint64_t)c), candidate);
    if (clearance(round, candidate) > clearance(round, task->z))
      gnep_copy(task->z, candidate, task->system->size);
  }
}

static void attempt(gnep_task *task, const gnep_method *method) {
  task->end = gnep_task_attempt(task, method->name, method, NULL, ITERATIONS, task->z).end;
  gnep_judge_task(task);
  task->attempts.at[task->attempts.count - 1].end = task->end;
}

/* In place of auto, whose ladder would bring starts of its own. */
static void drive_briefly(gnep_task *task) {
  const gnep_system *system = task->system;
  const double *start = GNEP_COPY(task->pool, task->z, system->size);
  attempt(task, &gnep_projected_newton_method);
  if (!gnep_end_meets_conditions(task->end) && !task->control->halt) {
    gnep_copy(task->z, start, system->size);
    attempt(task, &gnep_interior_point_method);
  }
  if (task->findings.deviation) {
    gnep_deviate(system->game, &task->findings, task->z);
    task->piece = gnep_may_jump(system->game) ? GNEP_PRESENT_PIECE : GNEP_BLENDED;
    attempt(task, &gnep_projected_newton_method);
  }
}

static const gnep_method brief_auto = {.name = "auto", .drive = drive_briefly};

/* Points are told apart far more finely than the tolerance places them, so each is sharpened. The verdict
 * must be on the point that is reported. */
static gnep_finding *solve(const round_state *round, gnep_task task, double began) {
  gnep_task_solve(&task);
  gnep_finding *reached = gnep_finding_new(round->base->pool, &task, gnep_seconds() - began);
  if (!gnep_is_accepted(&task))
    return reached;
  gnep_sharpen(task.pool, task.control, task.system, task.z);
  if (!memcmp(task.z, reached->task.z, (size_t)task.system->size * sizeof *task.z))
    return reached;
  gnep_judge_task(&task);
  if (!gnep_is_accepted(&task))
    return reached;
  task.message = NULL;
  gnep_task_explain(&task);
  gnep_pool_free(reached->pool);
  return gnep_finding_new(round->base->pool, &task, gnep_seconds() - began);
}

static void remember(round_state *round, const gnep_finding *reached) {
  if (gnep_end_meets_conditions(reached->task.end) && clearance(round, reached->task.z) > GNEP_AT_LANDMARK)
    round->known[round->known_count++] = (gnep_landmark){reached->task.z, reached->unit};
}

/* Solves from where deflation leads; NULL if that is no equilibrium. */
static gnep_finding *solve_elsewhere(round_state *round, gnep_task task, bool far, double began) {
  task.z = GNEP_COPY(task.pool, task.z, task.system->size);
  if (!gnep_deflate(task.pool, task.control, task.system, round->known, round->known_count, far, task.z))
    return NULL;
  gnep_finding *reached = solve(round, task, began);
  remember(round, reached);
  return gnep_is_accepted(&reached->task) ? reached : NULL;
}

static gnep_finding *run_start(round_state *round, int number) {
  double began = gnep_seconds();
  gnep_task task = *round->base;
  task.pool = gnep_pool_new(task.pool);
  task.z = GNEP_COPY(task.pool, task.z, task.system->size);
  gnep_system_forget(task.system);
  gnep_system_reset_pivots(task.system);
  gnep_finding *reached = NULL;
  if (number > 0 && task.method == &gnep_auto_method) {
    task.method = &brief_auto;
    draw(&task, number, task.control->seed, task.z);
    reached = round->known_count ? solve_elsewhere(round, task, number % FAR_EVERY == 0, began) : NULL;
  } else if (number > 0) {
    draw_afar(round, &task, number);
  }
  if (!reached) {
    reached = solve(round, task, began);
    remember(round, reached);
  }
  gnep_pool_free(task.pool);
  return reached;
}

int gnep_run_round(const gnep_task *base, int first, int count, gnep_finding **outcomes) {
  round_state round = {.base = base};
  int done = 0;
  do
    outcomes[done] = run_start(&round, first + done);
  while (++done < count && !gnep_halted(base->control));
  return done;
}

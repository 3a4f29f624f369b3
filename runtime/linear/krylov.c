/* Each step preconditions the residual, makes that direction's image orthogonal to those of the steps before,
 * and goes as far along it as lowers the residual most. */
#include "runtime/linear/krylov.h"

#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"

enum { REMEMBERED = 12 }; /* directions, after which it starts again */

/* A product with balanced rows is wrong by about this share of the solution. */
static const double ROUNDING = 4e-16;
/* Unstable factors give a vast solution, whose rounding would excuse any residual. */
static const double MOST_ROUNDING = 1e-3;

struct gnep_krylov {
  gnep_pool *pool;
  const gnep_compressed *matrix;
  double *residual;
  double *direction[REMEMBERED], *image[REMEMBERED]; /* allocated at first use */
  double square[REMEMBERED];                         /* of each image's length */
};

gnep_krylov *gnep_krylov_new(gnep_pool *pool, const gnep_compressed *matrix) {
  gnep_krylov *krylov = GNEP_NEW(pool, gnep_krylov, 1);
  *krylov = (gnep_krylov){.pool = pool, .matrix = matrix, .residual = GNEP_NEW(pool, double, matrix->size)};
  return krylov;
}

/* Summed in lanes, so that it is vectorised. */
static double dot(const double *a, const double *b, int count) {
  enum { LANES = 8 };
  double lanes[LANES] = {0};
  int whole = count - count % LANES;
  for (int first = 0; first < whole; first += LANES)
    for (int i = 0; i < LANES; i++)
      lanes[i] += a[first + i] * b[first + i];
  double sum = gnep_dot(a + whole, b + whole, count - whole);
  for (int i = 0; i < LANES; i++)
    sum += lanes[i];
  return sum;
}

/* False if it finds no new direction. */
static bool step(gnep_krylov *krylov, const gnep_krylov_task *task, int slot, double *solution) {
  int size = krylov->matrix->size;
  if (!krylov->image[slot]) {
    krylov->direction[slot] = GNEP_NEW(krylov->pool, double, size);
    krylov->image[slot] = GNEP_NEW(krylov->pool, double, size);
  }
  double *direction = krylov->direction[slot];
  double *image = krylov->image[slot];
  task->precondition(task->context, krylov->residual, direction);
  gnep_compressed_multiply(krylov->matrix, direction, task->threads, image);
  for (int k = 0; k < slot; k++) {
    double overlap = dot(image, krylov->image[k], size) / krylov->square[k];
    gnep_advance(image, image, -overlap, krylov->image[k], size);
    gnep_advance(direction, direction, -overlap, krylov->direction[k], size);
  }
  krylov->square[slot] = dot(image, image, size);
  double length = dot(image, krylov->residual, size) / krylov->square[slot];
  if (!isfinite(length))
    return false;
  gnep_advance(solution, solution, length, direction, size);
  gnep_advance(krylov->residual, krylov->residual, -length, image, size);
  return true;
}

/* Whether, at the mean pace so far, it would take over twice the steps allowed. The first few do not tell. */
static bool is_hopeless(const gnep_krylov_task *task, const gnep_krylov_outcome *outcome) {
  enum { STEPS_THAT_TELL = 6 };
  return outcome->steps >= STEPS_THAT_TELL && 8 * outcome->steps >= task->most_steps &&
         log(outcome->residual) * 2 * task->most_steps > log(task->accuracy) * outcome->steps;
}

gnep_krylov_outcome gnep_krylov_solve(gnep_krylov *krylov, const gnep_krylov_task *task,
                                      const double *right_side, double *solution) {
  int size = krylov->matrix->size;
  double start = sqrt(dot(right_side, right_side, size));
  gnep_krylov_outcome outcome = {.converged = start == 0, .residual = start == 0 ? 0 : 1};
  gnep_copy(krylov->residual, right_side, size);
  gnep_fill(solution, 0, size);
  while (!outcome.converged && outcome.steps < task->most_steps && !is_hopeless(task, &outcome) &&
         !gnep_should_stop() && step(krylov, task, outcome.steps % REMEMBERED, solution)) {
    outcome.steps++;
    outcome.residual = sqrt(dot(krylov->residual, krylov->residual, size)) / start;
    bool is_rounding = outcome.residual <= MOST_ROUNDING &&
                       outcome.residual * start <= ROUNDING * sqrt(dot(solution, solution, size));
    outcome.converged = outcome.residual <= task->accuracy || is_rounding;
  }
  return outcome;
}

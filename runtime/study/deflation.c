/* Deflation (Farrell, Birkisson and Funke, 2015) solves m(x) Phi(z) = 0, where
 *
 *     m(x) = product over the known solutions of (1 + 1 / distance^2)
 *
 * has a pole at each. Its Newton step is that of Phi, times 1 / (1 - (log m)' d). Near a known solution the
 * factor is negative, so the iterates are thrown back. They are not made to descend, since they have to climb
 * out of that solution's basin.
 *
 * That m fades with the distance. To look far away, m is the product of 1 / distance, which does not. */
#include "runtime/study/deflation.h"

#include "runtime/base/numeric.h"
#include "runtime/kit/complementarity.h"

enum { MOST_STEPS = 30, MOST_HALVINGS = 12 };
/* From this residual an ordinary solve takes over. */
static const double CLOSE = 1e-5;
/* The factor has a pole, so it is clipped. */
static const double LONGEST_STRETCH = 10;
/* A proximal term of this share of the residual keeps the step defined on a continuum. */
static const double PROXIMAL = 1e-4;

double gnep_landmark_distance(const gnep_landmark *landmark, const double *z, int variables) {
  double sum = 0;
  for (int j = 0; j < variables; j++) {
    double gap = (z[j] - landmark->z[j]) / landmark->unit[j];
    sum += gap * gap;
  }
  return sum;
}

static double stretch(const gnep_system *system, const gnep_landmark *known, int count, bool far,
                      const double *step) {
  double rise = 0;
  for (const gnep_landmark *landmark = known; landmark < known + count; landmark++) {
    double square = gnep_landmark_distance(landmark, system->z, system->variables), along = 0;
    for (int j = 0; j < system->variables; j++)
      along += (system->z[j] - landmark->z[j]) / landmark->unit[j] * step[j] / landmark->unit[j];
    double fading = far ? 1 : 2 / (1 + square);
    if (square > 0)
      rise -= along / square * fading;
  }
  return gnep_clip(1 / (1 - rise), -LONGEST_STRETCH, LONGEST_STRETCH);
}

static bool newton_step(gnep_system *system, gnep_equations *equations, double residual, double *step) {
  gnep_equations_compute(equations, system);
  for (int i = 0; i < system->size; i++) {
    equations->d1[i] +=
        PROXIMAL * gnep_min(residual, 1) * equations->d2[i] * system->norm[i] / system->unit[i];
    step[i] = -equations->value[i];
  }
  gnep_system_linearize(system);
  return gnep_system_factor(system, equations->d1, equations->d2) && gnep_system_solve(system, step);
}

/* Only the game's domain shortens a step. */
static bool advance(gnep_system *system, const double *z, double t, const double *step, double *next) {
  for (int halving = 0; halving < MOST_HALVINGS; halving++) {
    gnep_advance(next, z, ldexp(t, -halving), step, system->size);
    gnep_clip_to_bounds(system, next);
    if (gnep_system_evaluate(system, next))
      return true;
  }
  return false;
}

bool gnep_deflate(gnep_pool *pool, gnep_control *control, gnep_system *system, const gnep_landmark *known,
                  int count, bool far, double *z) {
  gnep_equations equations = gnep_equations_new(pool, system, GNEP_PHI_FB, true);
  double *step = GNEP_NEW(pool, double, system->size), *next = GNEP_NEW(pool, double, system->size);
  for (int k = 0; k < MOST_STEPS && !gnep_halted(control); k++) {
    double residual = gnep_system_measure(system, z);
    if (residual <= CLOSE)
      return true;
    if (isinf(residual) || !newton_step(system, &equations, residual, step) ||
        !advance(system, z, stretch(system, known, count, far, step), step, next))
      return false;
    gnep_copy(z, next, system->size);
  }
  return false;
}

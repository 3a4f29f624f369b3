/* The judge's allowances come from slopes at the point. Where a verdict hangs on what they say about other
 * points, those points are looked at. */
#include "runtime/certificate/judge.h"

#include "runtime/base/numeric.h"
#include "runtime/kinks/lifting.h"

/* The variables of about the largest size, unless a bound accounts for it or F resists their shrinking. */
static double *find_loose_ray(gnep_pool *pool, const gnep_judgement *judgement) {
  const double comparable = 1e-4; /* of the largest */
  gnep_system *system = judgement->system;
  double *ray = GNEP_NEW(pool, double, system->size);
  double *change = GNEP_NEW(pool, double, system->size);
  double largest = 0;
  for (int j = 0; j < system->variables; j++)
    largest = gnep_max(largest, judgement->size[j] > 0 ? fabs(system->z[j]) : 0);
  if (largest <= GNEP_HAIR)
    return NULL;
  for (int j = 0; j < system->variables; j++)
    ray[j] = judgement->size[j] > 0 && fabs(system->z[j]) >= comparable * largest ? system->z[j] : 0;
  gnep_system_multiply(system, ray, change);
  for (int i = 0; i < system->size; i++)
    if (!gnep_is_pressed(system, i) &&
        fabs(change[i]) > 10 * gnep_allowance(judgement, i) + judgement->rounding[i] / comparable)
      return NULL;
  return ray;
}

/* x = y + 1 and y = x + 1 both hold to any relative tolerance, far enough out. Such a point lies on a ray,
 * nearer in on which the conditions plainly fail, and by no more than they do out here. */
static bool is_adrift(gnep_pool *pool, const gnep_judgement *far, const double *ray, const double *z,
                      const double *unresolved) {
  enum { MOST_SHRINKINGS = 8, BITS = 20 };
  gnep_system *system = far->system;
  double *nearer = GNEP_COPY(pool, z, system->size);
  for (int k = 1; k <= MOST_SHRINKINGS; k++) {
    for (int j = 0; j < system->variables; j++)
      if (ray[j] != 0)
        nearer[j] = gnep_clip(ldexp(ray[j], -BITS * k), system->lower[j], system->upper[j]);
    const gnep_judgement *near = gnep_measure_conditions(pool, system, nearer, far->tolerance);
    if (gnep_conditions_hold(near))
      continue;
    bool adrift = system->defined;
    for (int i = 0; adrift && i < system->size; i++)
      adrift = gnep_judged_error(near, i) <= far->tolerance ||
               (fabs(system->F[i]) > near->rounding[i] && fabs(system->F[i]) <= unresolved[i]);
    return adrift;
  }
  return false;
}

/* Whether F_i passes although its terms do not cancel, as 2 (x - 3) does close to 3. */
static bool passes_by_curvature(const gnep_judgement *judgement, int i) {
  const double cancelled = 1e-4; /* of the terms: the root of the usual tolerance */
  const gnep_system *system = judgement->system;
  return fabs(system->F[i]) > gnep_max(cancelled, judgement->tolerance) * judgement->terms[i] + GNEP_HAIR &&
         !gnep_is_pressed(system, i) && gnep_judged_error(judgement, i) <= judgement->tolerance;
}

/* The claim is that a move within the tolerance would change F_i by more than itself. Beside a pole, or under
 * sin(x) at 1e17, the slope promises that, and a real move does not deliver it. */
static bool *find_illusions(gnep_pool *pool, gnep_pool *scratch, const gnep_judgement *judgement) {
  const double well_past = 100;
  gnep_system *system = judgement->system;
  int size = system->size;
  bool *suspect = GNEP_NEW(pool, bool, size);
  bool any = false;
  for (int i = 0; i < size; i++)
    any |= suspect[i] = passes_by_curvature(judgement, i);
  if (!any)
    return NULL;
  const double *before = GNEP_COPY(scratch, system->F, size);
  double *moved = GNEP_NEW(scratch, double, size);
  double *promised = GNEP_NEW(scratch, double, size);
  gnep_random random = gnep_random_stream(0, 0);
  for (int i = 0; i < size; i++) {
    double z = system->z[i];
    double length = well_past * (judgement->tolerance * judgement->size[i] + GNEP_TERM_ROUNDING * fabs(z));
    double direction = before[i] > 0 ? -1 : 1;
    moved[i] =
        gnep_clip(z + direction * gnep_uniform(&random, 1, 2) * length, system->lower[i], system->upper[i]);
    promised[i] = moved[i] - z;
  }
  gnep_system_multiply(system, promised, promised);
  long evaluations = system->evaluations;
  gnep_system_evaluate(system, moved);
  system->evaluations = evaluations;
  any = false;
  for (int i = 0; i < size; i++) {
    suspect[i] &=
        fabs(promised[i]) > 8 * fabs(before[i]) && !(fabs(system->F[i] - before[i]) > 1.5 * fabs(before[i]));
    any |= suspect[i];
  }
  return any ? suspect : NULL;
}

static gnep_judgement *judge_as_written(gnep_pool *pool, gnep_system *system, const double *z,
                                        double tolerance) {
  gnep_judgement *judgement = gnep_measure_conditions(pool, system, z, tolerance);
  if (!system->defined)
    return judgement;
  gnep_pool *scratch = gnep_pool_new(pool);
  const double *point = z == system->z ? GNEP_COPY(scratch, z, system->size) : z;
  const double *ray = gnep_conditions_hold(judgement) ? find_loose_ray(scratch, judgement) : NULL;
  double *unresolved = GNEP_NEW(scratch, double, ray ? system->size : 0);
  for (int i = 0; ray && i < system->size; i++)
    unresolved[i] = gnep_is_pressed(system, i) ? 0 : 2 * fabs(system->F[i]) + judgement->rounding[i];
  judgement->illusory = find_illusions(pool, scratch, judgement);
  judgement->adrift = ray && is_adrift(scratch, judgement, ray, point, unresolved);
  if (judgement->illusory || judgement->adrift)
    judgement->error = 1;
  gnep_system_measure(system, point);
  gnep_pool_free(scratch);
  return judgement;
}

gnep_judgement *gnep_judge(gnep_pool *pool, gnep_system *system, const double *z, double tolerance) {
  if (!gnep_has_kinks(system->game))
    return judge_as_written(pool, system, z, tolerance);
  gnep_system_forget(system); /* its F may be that of an earlier judgement */
  gnep_judgement *plain = judge_as_written(pool, system, z, tolerance);
  return gnep_conditions_hold(plain) || !system->defined ? plain : gnep_judge_on_kinks(pool, plain);
}

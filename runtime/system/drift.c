/* False solutions at infinity. A relative residual is also small where the unknowns have run so far off that
 * the model's constants no longer count: x = y + 1 and y = x + 1 both hold to eleven digits at x = y = 1e11.
 *
 * An equation whose constant has become faint is still fine if its large terms are large for a reason: a
 * bound, or another equation whose constant does count. If they are not, it must hold to a small part of that
 * constant. */
#include "runtime/system/scaling.h"

#include "runtime/base/numeric.h"

#include <fenv.h>

enum { MOST_ROUNDS = 8 };
static const double faint = 1e-6;

/* Whether F_i has to be 0, as against pressing z_i on a bound. */
static bool must_vanish(const gnep_system *system, int i) {
  return system->lower[i] < system->upper[i] &&
         (fabs(system->F[i]) <= faint * system->norm[i] ||
          gnep_system_error(system, i) == system->F[i] / system->norm[i]);
}

static bool is_faint(const gnep_system *system, int i) {
  double anchor = system->scaling->anchor[i];
  return anchor > 0 && anchor < faint * system->magnitude[i] && must_vanish(system, i);
}

static double nearest_bound(const gnep_system *system, int i) {
  double lower = fabs(system->lower[i]), upper = fabs(system->upper[i]);
  return gnep_max(isinf(lower) ? 0 : lower, isinf(upper) ? 0 : upper);
}

/* Leaves in scaling->passes the equations whose size has a reason. */
static void find_reasons(gnep_system *system, gnep_pool *scratch) {
  struct gnep_scaling *scaling = system->scaling;
  double *sizes = GNEP_NEW(scratch, double, system->size), *inverse = GNEP_NEW(scratch, double, system->size);
  const double *nothing = GNEP_NEW(scratch, double, system->unknowns);
  for (int i = 0; i < system->size; i++)
    scaling->passes[i] = scaling->anchor[i] >= faint * system->magnitude[i];
  for (int round = 0, added = 1; round < MOST_ROUNDS && added; round++) {
    gnep_spread_backward(system, inverse, system->sweep);
    for (int i = 0; i < system->size; i++) {
      double size = fabs(system->z[i]);
      sizes[i] = size * system->sweep[i] >= faint || nearest_bound(system, i) >= faint * size ? size : 0;
    }
    gnep_spread_forward(system, nothing, sizes, system->sweep);
    added = 0;
    for (int i = 0; i < system->size; i++)
      if (!scaling->passes[i] && system->sweep[i] >= 1e3 * faint * system->magnitude[i])
        scaling->passes[i] = true, added++;
  }
}

/* exp(x) has no slope at -800, but only because the slope is too small to be a number. */
static bool underflows(gnep_system *system) {
  fexcept_t before;
  gnep_values values = system->values;
  values.threads = 1;
  fegetexceptflag(&before, FE_UNDERFLOW);
  feclearexcept(FE_UNDERFLOW);
  gnep_values_compute(&values, system->game, system->z);
  bool raised = fetestexcept(FE_UNDERFLOW);
  fesetexceptflag(&before, FE_UNDERFLOW);
  return raised;
}

double gnep_system_drift(gnep_system *system) {
  const struct gnep_scaling *scaling = system->scaling;
  bool any_faint = false, any_flat = false;
  for (int i = 0; i < system->size; i++) {
    any_faint |= is_faint(system, i);
    if (scaling->anchor[i] > 0 && system->magnitude[i] <= 1e-300 && must_vanish(system, i)) {
      if (system->F[i] != 0)
        return 1;
      any_flat = true;
    }
  }
  if (any_flat && underflows(system))
    return 1;
  if (!any_faint)
    return 0;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  find_reasons(system, scratch);
  gnep_pool_free(scratch);
  double drift = 0;
  for (int i = 0; i < system->size; i++)
    if (is_faint(system, i) && !scaling->passes[i]) {
      double uncertain = (fabs(gnep_system_error(system, i)) + 1e-15) * system->magnitude[i];
      drift = gnep_max(drift, gnep_min(1, 1e-5 * uncertain / scaling->anchor[i]));
    }
  return drift;
}

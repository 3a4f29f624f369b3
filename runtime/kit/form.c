#include "runtime/kit/form.h"

#include "runtime/game/derived.h"

/* How far inside a bound an undefined start is moved, as a share of the variable's size: enough for a finite
 * slope, and still about the same start. */
static const double MARGIN = 1e-3;

static bool has_bound(const gnep_system *system, int j, int side) {
  return side ? isfinite(system->upper[j]) && system->lower[j] < system->upper[j]
              : isfinite(system->lower[j]);
}

long gnep_form_size(const gnep_system *system) {
  long size = system->size;
  for (int j = 0; j < system->variables; j++)
    size += has_bound(system, j, 0) + has_bound(system, j, 1);
  return size;
}

double *gnep_form_vector(const gnep_form *form) {
  return GNEP_NEW(form->run->pool, double, form->size);
}

/* A slope may be infinite on a bound, as that of sqrt(x) is at 0, and no finite multiplier balances it. */
static void step_inside(gnep_form *form) {
  const gnep_system *source = form->run->system;
  for (int j = 0; j < source->variables; j++) {
    double margin = MARGIN * gnep_min(source->upper[j] - source->lower[j], 1 + fabs(form->z[j]));
    form->z[j] = gnep_clip(form->z[j], source->lower[j] + margin, source->upper[j] - margin);
  }
}

static void start(gnep_form *form) {
  const gnep_run *run = form->run;
  int adjoints = run->system->adjoints;
  int before = run->system->size - adjoints;
  gnep_copy(form->z, run->z, before);
  gnep_copy(form->z + form->size - adjoints, run->z + before, adjoints);
  for (int j = 0, i = before; j < run->system->variables; j++)
    for (int side = 0; side < 2; side++)
      if (has_bound(run->system, j, side))
        form->z[i++] = run->bound_multipliers[side] ? run->bound_multipliers[side][j] : 0;
  if (!gnep_system_evaluate(form->system, form->z)) {
    step_inside(form);
    gnep_system_evaluate(form->system, form->z);
  }
  if (form->at.scaled && form->system->defined)
    gnep_system_rescale(form->system);
  form->merit = gnep_equations_compute(&form->at, form->system);
}

gnep_form *gnep_form_new(gnep_run *run, gnep_phi_kind phi, bool scaled) {
  gnep_pool *pool = run->pool;
  gnep_system *system =
      gnep_system_new(pool, gnep_game_with_explicit_bounds(pool, run->system->game), run->system->general);
  system->values.threads = run->system->values.threads;
  gnep_form *form = GNEP_NEW(pool, gnep_form, 1);
  *form = (gnep_form){.run = run, .system = system, .size = system->size};
  form->at = gnep_equations_new(pool, system, phi, scaled);
  form->tried = gnep_equations_new(pool, system, phi, scaled);
  double **vectors[] = {&form->z, &form->next, &form->unit, &form->d1, &form->d2, &form->scratch};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_form_vector(form);
  gnep_fill(form->unit, 1, form->size);
  start(form);
  return form;
}

bool gnep_form_continue(gnep_form *form) {
  gnep_run_charge(form->run, form->system);
  int adjoints = form->system->adjoints;
  int before = form->run->system->size - adjoints;
  gnep_copy(form->scratch, form->z, before);
  gnep_copy(form->scratch + before, form->z + form->size - adjoints, adjoints);
  if (gnep_run_report(form->run, form->scratch))
    return true;
  gnep_run_land(form->run);
  return false;
}

void gnep_form_stop(gnep_form *form, gnep_end end) {
  gnep_run_charge(form->run, form->system);
  gnep_run_stop(form->run, end);
}

void gnep_form_linearize(gnep_form *form) {
  gnep_system_evaluate(form->system, form->z);
  gnep_system_linearize(form->system);
  if (form->at.scaled) {
    gnep_system_rescale(form->system);
    gnep_copy(form->unit, form->system->unit, form->size);
    form->merit = gnep_equations_compute(&form->at, form->system);
  }
  gnep_copy(form->d1, form->at.d1, form->size);
  gnep_copy(form->d2, form->at.d2, form->size);
}

void gnep_form_multiply(gnep_form *form, const double *v, double *product) {
  for (int i = 0; i < form->size; i++)
    form->scratch[i] = form->unit[i] * v[i];
  gnep_system_multiply(form->system, form->scratch, product);
  for (int i = 0; i < form->size; i++)
    product[i] = form->d1[i] * form->scratch[i] + form->d2[i] * product[i];
}

void gnep_form_multiply_transposed(gnep_form *form, const double *v, double *product) {
  for (int i = 0; i < form->size; i++)
    form->scratch[i] = form->d2[i] * v[i];
  gnep_system_multiply_transposed(form->system, form->scratch, product);
  for (int i = 0; i < form->size; i++)
    product[i] = form->unit[i] * (form->d1[i] * v[i] + product[i]);
}

double gnep_form_try(gnep_form *form, double t, const double *step) {
  for (int i = 0; i < form->size; i++)
    form->next[i] = form->z[i] + t * form->unit[i] * step[i];
  if (gnep_halted(form->run->control))
    return form->tried_merit = INFINITY;
  gnep_system_evaluate(form->system, form->next);
  return form->tried_merit = gnep_equations_compute(&form->tried, form->system);
}

bool gnep_form_moves(const gnep_form *form) {
  return memcmp(form->z, form->next, (size_t)form->size * sizeof *form->z) != 0;
}

void gnep_form_accept(gnep_form *form) {
  gnep_equations spare = form->at;
  form->at = form->tried;
  form->tried = spare;
  form->merit = form->tried_merit;
  gnep_copy(form->z, form->next, form->size);
}

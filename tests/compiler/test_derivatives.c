/* Seeded property tests: the compiled F and Jacobian against a plain evaluation of the syntax tree and
 * against central differences, and the sparse solves against the dense ones. */
#include "compiler/library/api/internal.h"
#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"
#include "tests/support/game.h"
#include "tests/support/random_model.h"
#include "tests/support/reference.h"

typedef struct {
  gnep_pool *pool;
  const char *text;
  gnep_model *model;
  const gnep_layout *layout;
  gnep_random random;
  int n, size;
  double *z, *F, *jacobian;
} trial;

static double *random_vector(trial *t, double low, double high) {
  double *v = GNEP_NEW(t->pool, double, t->size);
  for (int i = 0; i < t->size; i++)
    v[i] = gnep_uniform(&t->random, low, high);
  return v;
}

static trial begin_trial(int seed, int firms) {
  trial t = {.pool = gnep_pool_new(NULL), .random = gnep_random_stream(7, (uint64_t)seed)};
  t.text = random_model(t.pool, seed, firms);
  t.model = compile_text(t.text);
  gnep_model_set_concept(t.model, seed % 2 ? GNEP_GENERAL : GNEP_VARIATIONAL);
  cr_assert(gnep_model_update(t.model) == GNEP_OK);
  t.layout = gnep_model_layout(t.model);
  t.n = gnep_layout_count(t.layout, GNEP_VARIABLES);
  t.size = t.n + gnep_layout_count(t.layout, GNEP_MULTIPLIERS);
  t.z = random_vector(&t, 0.2, 1.3);
  t.F = GNEP_NEW(t.pool, double, t.size);
  t.jacobian = GNEP_NEW(t.pool, double, t.size *t.size);
  cr_assert(gnep_evaluate_conditions(t.model, t.z, t.F, t.jacobian) == GNEP_OK);
  return t;
}

static void end_trial(trial t) {
  gnep_model_free(t.model);
  gnep_pool_free(t.pool);
}

static void check(const trial *t, const char *what, int i, double actual, double expected, double tolerance) {
  if (!is_near(actual, expected, tolerance))
    cr_assert_fail("%s %d is %.12g, not %.12g, in:\n%s", what, i, actual, expected, t->text);
}

static void compare_with_reference(trial *t, int stride) {
  const double h = 1e-6;
  reference plain = reference_new(t->text, t->layout);
  double *objectives = GNEP_NEW(t->pool, double, t->size), *y = GNEP_COPY(t->pool, t->z, t->size);
  cr_assert(gnep_evaluate(t->model, GNEP_PLAYERS, t->z, objectives) == GNEP_OK);
  for (int j = 0; j < t->n; j += stride) {
    int player = gnep_layout_owner(t->layout, GNEP_VARIABLES, j);
    check(t, "objective", player, objectives[player], reference_objective(&plain, player, t->z), 1e-11);
    y[j] = t->z[j] + h;
    double above = reference_lagrangian(&plain, player, y, t->z);
    y[j] = t->z[j] - h;
    check(t, "F", j, t->F[j], (above - reference_lagrangian(&plain, player, y, t->z)) / (2 * h), 1e-6);
    y[j] = t->z[j];
  }
  for (int i = t->n; i < t->size; i += stride)
    check(t, "slack", i, t->F[i], reference_slack(&plain, i - t->n, t->z), 1e-11);
  gnep_pool_free(plain.pool);
}

Test(derivatives, conditions_match_the_syntax_tree) {
  for (int seed = 0; seed < 120; seed++) {
    trial t = begin_trial(seed, 2 + seed % 5 / 3);
    compare_with_reference(&t, 1);
    end_trial(t);
  }
}

/* Above 32 elements a sum over rivals is computed as a total less one term. */
Test(derivatives, shortcuts_match_the_syntax_tree) {
  for (int seed = 0; seed < 30; seed++) {
    trial t = begin_trial(seed, 34);
    compare_with_reference(&t, 17);
    end_trial(t);
  }
}

Test(derivatives, jacobian_matches_central_differences) {
  const double h = 1e-6;
  for (int seed = 0; seed < 160; seed++) {
    trial t = begin_trial(seed, seed < 150 ? 2 + seed % 4 : 34);
    double *above = GNEP_NEW(t.pool, double, t.size), *below = GNEP_NEW(t.pool, double, t.size);
    for (int j = 0; j < t.size; j++) {
      double kept = t.z[j];
      t.z[j] = kept + h;
      gnep_evaluate_conditions(t.model, t.z, above, NULL);
      t.z[j] = kept - h;
      gnep_evaluate_conditions(t.model, t.z, below, NULL);
      t.z[j] = kept;
      for (int i = 0; i < t.size; i++)
        check(&t, "the Jacobian in row", i, t.jacobian[i * t.size + j], (above[i] - below[i]) / (2 * h),
              2e-6);
    }
    end_trial(t);
  }
}

Test(derivatives, products_match_the_dense_jacobian) {
  for (int seed = 0; seed < 60; seed++) {
    trial t = begin_trial(seed, 3);
    double *v = random_vector(&t, -1, 1), *product = random_vector(&t, -1, 1);
    for (int transposed = 0; transposed < 2; transposed++) {
      cr_assert(gnep_evaluate_product(t.model, t.z, transposed, v, product) == GNEP_OK);
      for (int i = 0; i < t.size; i++) {
        double expected = 0;
        for (int j = 0; j < t.size; j++)
          expected += t.jacobian[transposed ? j * t.size + i : i * t.size + j] * v[j];
        check(&t, "the product's entry", i, product[i], expected, 1e-11);
      }
    }
    end_trial(t);
  }
}

/* Each solver's step is put back into the equations that define it, written with the dense Jacobian. */
static void check_steps(trial *t, gnep_solver_kind kind) {
  gnep_system *system = t->model->system;
  int n = t->size;
  double *d1 = random_vector(t, 1, 3), *d2 = random_vector(t, 0.1, 1), *damping = random_vector(t, 0.01, 1);
  double *r = random_vector(t, -1, 1), *d = GNEP_COPY(t->pool, r, n), *miss = GNEP_NEW(t->pool, double, n);
  d2[0] = 0;
  gnep_system_measure(system, t->z);
  gnep_system_use_solver(system, kind);
  cr_assert(gnep_system_factor(system, d1, d2) && gnep_system_solve(system, d));
  for (int i = 0; i < n; i++)
    check(t, "the step's equation", i, d1[i] * d[i] + d2[i] * gnep_dot(t->jacobian + i * n, d, n), r[i],
          1e-8);

  gnep_copy(d, r, n);
  cr_assert(gnep_system_least_squares(system, d1, d2, damping, d));
  for (int i = 0; i < n; i++)
    miss[i] = d1[i] * d[i] + d2[i] * gnep_dot(t->jacobian + i * n, d, n) - r[i];
  for (int j = 0; j < n; j++) {
    double slope = d1[j] * miss[j] + damping[j] * damping[j] * d[j];
    for (int i = 0; i < n; i++)
      slope += d2[i] * t->jacobian[i * n + j] * miss[i];
    check(t, "the least-squares slope", j, slope, 0, 1e-8);
  }
}

Test(derivatives, every_solver_solves_the_same_equations) {
  for (int seed = 0; seed < 66; seed++) {
    trial t = begin_trial(seed, seed < 60 ? 2 + seed % 4 : 34);
    for (gnep_solver_kind kind = GNEP_CHOOSE_SOLVER; kind <= GNEP_SPARSE_SOLVER; kind++)
      check_steps(&t, kind);
    end_trial(t);
  }
}

#include "runtime/kit/lsqr.h"

/* Exact arithmetic would need one step for each unknown; rounding makes it many. */
static const double STEPS_AN_UNKNOWN = 20;
/* A large game gets only so many steps times unknowns, but at least FEWEST_STEPS. */
static const double MOST_WORK = 2e7;
static const double FEWEST_STEPS = 200;
/* |M' r| / |r| is rounding error below this share of |M|. */
static const double ROUNDING = 1e-13;

gnep_lsqr gnep_lsqr_new(gnep_form *form) {
  return (gnep_lsqr){
      form, gnep_form_vector(form), gnep_form_vector(form), gnep_form_vector(form), gnep_form_vector(form),
      0};
}

/* One half of a bidiagonalisation step: length v <- product - previous v, with |v| = 1. */
static double orthonormalize(double *v, const double *product, double previous, int n) {
  gnep_advance(v, product, -previous, v, n);
  double length = gnep_norm(v, n);
  for (int i = 0; length > 0 && i < n; i++)
    v[i] /= length;
  return length;
}

double gnep_lsqr_solve(gnep_lsqr *solver, double forcing, double *d) {
  gnep_form *form = solver->form;
  int n = form->size,
      most = (int)gnep_min(STEPS_AN_UNKNOWN * (n + 1), gnep_max(MOST_WORK / (n + 1), FEWEST_STEPS));
  double *u = solver->u, *v = solver->v, *w = solver->w, *product = solver->product;
  gnep_fill(d, 0, n);
  gnep_fill(u, 0, n);
  gnep_fill(v, 0, n);
  double start = orthonormalize(u, form->at.value, 0, n);
  gnep_form_multiply_transposed(form, u, product);
  double alpha = orthonormalize(v, product, 0, n), rho_bar = alpha, residual = start, size_of_m = alpha;
  gnep_copy(w, v, n);

  /* |rho_bar| is |M' r| / |r|, which vanishes at a least-squares solution. */
  for (solver->steps = 0; solver->steps < most && residual > forcing * start &&
                          fabs(rho_bar) > ROUNDING * size_of_m && !gnep_halted(form->run->control);
       solver->steps++) {
    gnep_form_multiply(form, v, product);
    double beta = orthonormalize(u, product, alpha, n);
    gnep_form_multiply_transposed(form, u, product);
    alpha = orthonormalize(v, product, beta, n);
    size_of_m = gnep_max(size_of_m, hypot(alpha, beta));

    double rho = hypot(rho_bar, beta), cosine = rho_bar / rho, sine = beta / rho;
    gnep_advance(d, d, -cosine * residual / rho, w, n);
    gnep_advance(w, v, -sine * alpha / rho, w, n);
    rho_bar = -cosine * alpha;
    residual *= sine;
  }
  return residual / start;
}

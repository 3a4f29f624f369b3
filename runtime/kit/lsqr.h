/* LSQR (Paige and Saunders, 1982): least squares from products alone. It needs no regular matrix, and the
 * residual's length falls at every step. */
#ifndef GNEP_LSQR_H
#define GNEP_LSQR_H

#include "runtime/kit/form.h"

typedef struct {
  gnep_form *form;
  double *u, *v, *w, *product;
  int steps; /* of the last solve */
} gnep_lsqr;

gnep_lsqr gnep_lsqr_new(gnep_form *form);
/* Seeks d with |M d + Phi| <= forcing |Phi|, and stops at the first that it meets. Otherwise d is the
 * least-squares step, as far as it was found. Returns |M d + Phi| / |Phi|. */
double gnep_lsqr_solve(gnep_lsqr *solver, double forcing, double *d);

#endif

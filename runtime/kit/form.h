/* The game as the papers state it: free variables, a multiplier for each finite bound, and the equations
 *
 *     Phi(z) = ( gradients of the Lagrangians, equalities, phi(multiplier, slack) ) = 0.
 *
 * The run's z is the beginning of this z. Steps are measured in `unit`, and M is the Jacobian of Phi by such
 * steps; without scaling every unit is 1. */
#ifndef GNEP_FORM_H
#define GNEP_FORM_H

#include "runtime/kit/complementarity.h"
#include "runtime/kit/published.h"

/* The most unknowns for which a method keeps a dense matrix. */
enum { GNEP_MOST_DENSE = 2000 };

typedef struct {
  gnep_run *run;
  gnep_system *system;
  int size;                  /* of every vector here */
  double *z, *next;          /* the iterate, and the point tried last */
  gnep_equations at, tried;  /* Phi at those two */
  double merit, tried_merit; /* |Phi|^2 / 2 */
  double *unit, *d1, *d2;    /* as of the last linearisation, M = (diag(d1) + diag(d2) J) diag(unit) */
  double *scratch;
} gnep_form;

/* The length of the form's z. */
long gnep_form_size(const gnep_system *system);
gnep_form *gnep_form_new(gnep_run *run, gnep_phi_kind phi, bool scaled);
double *gnep_form_vector(const gnep_form *form);

/* gnep_run_continue and gnep_run_stop for form->z. */
bool gnep_form_continue(gnep_form *form);
void gnep_form_stop(gnep_form *form, gnep_end end);

/* Computes M at z; a scaled form is scaled anew, which changes Phi and the merit. */
void gnep_form_linearize(gnep_form *form);
void gnep_form_multiply(gnep_form *form, const double *v, double *product);
void gnep_form_multiply_transposed(gnep_form *form, const double *v, double *product);

/* The merit at z + t step; infinite outside the domain. */
double gnep_form_try(gnep_form *form, double t, const double *step);
/* Whether the point tried last differs from z. */
bool gnep_form_moves(const gnep_form *form);
/* Makes it the iterate. */
void gnep_form_accept(gnep_form *form);

#endif

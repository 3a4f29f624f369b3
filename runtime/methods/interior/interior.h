/* The state of the primal-dual interior-point method. Each finite bound has a gap g > 0 and a multiplier w >
 * 0, and Newton steps follow
 *
 *     F(z) = w_lower - w_upper,      g w = mu,
 *
 * as mu falls to 0. */
#ifndef GNEP_INTERIOR_H
#define GNEP_INTERIOR_H

#include "runtime/kit/line_search.h"
#include "runtime/kit/run.h"

#include <float.h>

typedef struct {
  int index;
  double sign;          /* 1 for a lower bound, and -1 for an upper */
  double gap;           /* sign * (z - bound), kept apart since z cannot show a gap below its rounding */
  double w, dw;         /* the multiplier, and its direction */
  double aim, last_aim; /* the g w that this step's equation asks for */
} gnep_barrier;

typedef struct {
  gnep_run *run;
  gnep_system *system;
  gnep_scale scale; /* the units are the first ones, or the size of z if that is more; the norms follow */
  double *first_unit;
  double width; /* how far inside the bounds the last start was, in first units */
  GNEP_VECTOR(gnep_barrier) barriers;
  double first_mu, target; /* mu at the start, and what the present step aims at */
  double error;            /* the largest scaled miss */
  double bend;             /* the mean of gap times the miss that F's curvature added in the last step */
  gnep_history history;

  /* As long as z. */
  double *z, *direction, *next, *d1, *d2, *spare;
  double *miss; /* F - w_lower + w_upper */
} gnep_interior;

#define GNEP_EACH_BARRIER(state, b)                                                                          \
  for (gnep_barrier * (b) = (state)->barriers.at; (b) < (state)->barriers.at + (state)->barriers.count; (b)++)

static inline bool gnep_is_fixed(const gnep_system *system, int i) {
  return system->lower[i] == system->upper[i];
}

/* Sets d1 and d2 to the Newton matrix without barriers, with `shift` added to its scaled diagonal. */
void gnep_interior_shift(gnep_interior *state, double shift);
/* Linearises the system at z, and sets the scaling there. */
void gnep_interior_rescale(gnep_interior *state);
/* Moves z well inside its bounds, and sets the scaling and the barriers. */
void gnep_interior_start(gnep_interior *state);
/* Starts again from z, as far inside as Newton's step is long, or else this many times further. */
void gnep_interior_widen(gnep_interior *state, double factor);
/* The mean of g w after a step of length t along the direction. */
double gnep_interior_mu(const gnep_interior *state, double t);
/* Takes a step with this further shift of the matrix. Returns its length, or 0 if it found none. */
double gnep_interior_step(gnep_interior *state, double shift);
/* Guesses from the barriers which bounds hold, and solves for the rest. True if that gives a solution, which
 * is then in `next`. */
bool gnep_interior_finish(gnep_interior *state);

#endif

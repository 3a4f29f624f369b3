/* The judge of the optimality conditions. It reads the game's terms and slopes at one point, and nothing that
 * the solver has estimated: no scaling, no start, and no bound but to tighten a test.
 *
 * Each unknown is on a bound that its F presses it against, or else
 *
 *     |F_i| <= tolerance * scale_i + rounding_i.
 *
 * The scale is how much F_i would change if every input moved by its own size. See docs/solver.md. */
#ifndef GNEP_JUDGE_H
#define GNEP_JUDGE_H

#include "runtime/system/system.h"

#include <float.h>

/* A term is a few operations and library calls, each good to an ulp or two. */
#define GNEP_TERM_ROUNDING (16 * DBL_EPSILON)

/* How the slopes that a term was judged by differ from those of the branches that it takes. */
typedef enum __attribute__((packed)) {
  GNEP_AS_WRITTEN,
  GNEP_BENT,     /* they lie between the two sides of an abs, min or max */
  GNEP_SWITCHED, /* or between those of a comparison, at which the term does not jump */
  GNEP_WALLED    /* the player is held at a comparison as if by a constraint */
} gnep_bending;

typedef struct {
  gnep_system *system; /* evaluated and linearised at the point */
  double tolerance;
  double *size;     /* by entry of z: its distance from 0, or from a bound if that is nearer; limited for a
                       variable */
  double *terms;    /* by unknown: the absolute sum of its equation's terms */
  double *scale;    /* by unknown */
  double *rounding; /* by unknown: how far rounding may have moved its equation */
  bool *lost;       /* by entry of z, or NULL: its F is 0 only by underflow */
  bool *illusory;   /* likewise: its F passes only by a curvature that is gone a step further on */
  gnep_bending *bendings; /* by term, or NULL */
  bool *sharp;            /* by variable, or NULL: it has no slope here, so its condition says nothing */

  double error; /* the largest; infinite outside the domain */
  bool adrift; /* the conditions hold only because the point is too far out to resolve the game's constants */
} gnep_judgement;

/* Judges z, and leaves the system measured there. */
gnep_judgement *gnep_judge(gnep_pool *pool, gnep_system *system, const double *z, double tolerance);

static inline bool gnep_conditions_hold(const gnep_judgement *judgement) {
  return judgement->error <= judgement->tolerance;
}

/* How far condition i is from holding, as a share of its scale, from 0 to 1. */
double gnep_judged_error(const gnep_judgement *judgement, int i);
/* Whether z_i is fixed, or on a bound that F_i presses it against. */
bool gnep_is_pressed(const gnep_system *system, int i);
bool gnep_is_on_bound(double value, double bound);

/* What F_i may be, where it has to be 0. */
static inline double gnep_allowance(const gnep_judgement *judgement, int i) {
  return judgement->tolerance * judgement->scale[i] + judgement->rounding[i];
}

/* Whether rounding hides the constant of some constraint, so that a conflict among them would not show. */
bool gnep_hides_a_constant(const gnep_judgement *judgement);

/* Between the judge's files. */

/* The test above, with nothing but the point itself. */
gnep_judgement *gnep_measure_conditions(gnep_pool *pool, gnep_system *system, const double *z,
                                        double tolerance);
/* By entry of z: whether its F has nothing but terms that underflowed; or NULL. */
bool *gnep_find_lost_slopes(gnep_pool *pool, const gnep_judgement *judgement);

#endif

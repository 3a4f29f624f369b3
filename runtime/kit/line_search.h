/* Choosing how far to go along a direction. A point outside the domain has an infinite merit, so it shortens
 * the step. */
#ifndef GNEP_LINE_SEARCH_H
#define GNEP_LINE_SEARCH_H

#include "runtime/kit/complementarity.h"

/* In the order of GNEP_BACKTRACK_CHOICES. With none, only the domain shortens the step. */
typedef enum { GNEP_BACKTRACK_NONE, GNEP_BACKTRACK_GEOMETRIC, GNEP_BACKTRACK_QUADRATIC } gnep_backtrack_kind;

#define GNEP_BACKTRACK_CHOICES "none|geometric|quadratic"

typedef struct {
  double (*merit_at)(void *context, double t);
  void *context;
  double merit, slope; /* at t = 0 */
  double reference;    /* what a step must improve on: the merit, or more if the search is nonmonotone */
  double first, least; /* steps */
} gnep_line;

/* The share of the predicted decrease that a step must reach, as in Dennis and Schnabel (1983), section 6.3.
 */
#define GNEP_ARMIJO 1e-4

/* Armijo's rule: the first t with merit_at(t) <= reference + GNEP_ARMIJO t slope, halving or interpolating,
 * or 0 if there is none. The last call of merit_at is for the step returned. */
double gnep_backtrack(const gnep_line *line, gnep_backtrack_kind kind);
/* What to multiply a failed step by, if the merit along it is  slope t + bend t^2  for t up to 1. */
double gnep_interpolate_cut(double slope, double bend);

/* Rules with two inequalities: the first bounds the step from above, the second from below. */
typedef enum { GNEP_STEP_LONG, GNEP_STEP_SHORT, GNEP_STEP_FITS } gnep_step_fit;

/* Armijo and Goldstein's rule:  c t |slope| <= decrease <= (1 - c) t |slope|. */
gnep_step_fit gnep_goldstein(double c, double t, double slope, double decrease);

/* The modified weak Wolfe-Powell rule of Yuan, Wei and Lu, for a direction d:
 *
 *     -decrease  <= c t slope + t min(-c1 slope, c t |d|^2 / 2)
 *     slope at t >= c2 slope + min(-c1 slope, c t |d|^2)
 *
 * The slope at t costs a gradient, so the two are asked in turn. */
typedef struct {
  double c, c1, c2, slope, squared_length;
} gnep_mwwp;

bool gnep_mwwp_decreases(const gnep_mwwp *rule, double t, double decrease);
bool gnep_mwwp_flattens(const gnep_mwwp *rule, double t, double slope_at_t);

typedef struct {
  double t;      /* 0 if every step is too long */
  bool off_grid; /* the longest step of the grid that is not too long was too short */
} gnep_grid_step;

/* Searches the grid first / 2^i, i <= 200. Where it passes from too long to too short, it bisects between the
 * two; failing that, it takes the short one. The last call of `fit` is for the step returned. */
gnep_grid_step gnep_search_grid(gnep_step_fit (*fit)(void *context, double t), void *context, double first);

/* The merit of some equations along clip(from + t direction), as a merit_at. It leaves them computed at `to`.
 */
typedef struct {
  gnep_system *system;
  gnep_equations *equations;
  const double *from, *direction;
  double *to;
} gnep_projected_path;

double gnep_projected_merit(void *path, double t);

/* The recent course of a merit whose scaling changes between iterations. It records only the ratios of each
 * step. */
enum { GNEP_MEMORY = 6 };
typedef struct {
  double recent[GNEP_MEMORY]; /* logarithms, relative to the present merit */
  double best;                /* likewise */
  int since_best;             /* steps since it last fell clearly below the best */
} gnep_history;

/* However high the recent merits were, a step may raise the present one by no more than this factor. */
#define GNEP_MOST_RISE 100

void gnep_history_add(gnep_history *history, double before, double after);
/* The largest recent merit, in the scale of the present one. */
double gnep_history_reference(const gnep_history *history, double merit);

/* Whether a method is still converging. It starts as {0}. */
typedef struct {
  double mark;
  int since;
} gnep_pace;

/* Takes each iteration's measure of error, and says whether `patience` of them have failed to halve it. */
bool gnep_pace_is_lost(gnep_pace *pace, double measure, int patience);

#endif

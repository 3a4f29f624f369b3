/* Choosing how far to go along a direction. A point outside the domain has an infinite merit, so it shortens
 * the step. */
#ifndef GNEP_LINE_SEARCH_H
#define GNEP_LINE_SEARCH_H

#include "runtime/methods/complementarity.h"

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

/* Armijo's rule: the first t with merit_at(t) <= reference + 1e-4 t slope, halving or interpolating, or 0 if
 * there is none. The last call of merit_at is for the step returned. */
double gnep_backtrack(const gnep_line *line, gnep_backtrack_kind kind);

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

void gnep_history_add(gnep_history *history, double before, double after);
/* The largest recent merit, in the scale of the present one. */
double gnep_history_reference(const gnep_history *history, double merit);

#endif

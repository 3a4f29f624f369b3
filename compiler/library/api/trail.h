/* The iterates of one solve, kept for the page. A long solve keeps every second, fourth, ... of them, and
 * always the first and last of a stage. */
#ifndef GNEP_TRAIL_H
#define GNEP_TRAIL_H

#include "compiler/gnep.h"
#include "runtime/base/memory.h"

typedef struct {
  double count; /* of iterations, over all stages */
  double residual;
  double x, y;    /* the first two variables, or NaN */
  int stage, run; /* both count up: a run begins at a fresh start, and its polish is another stage */
  char name[32];
} gnep_iterate;

typedef struct {
  gnep_iterate *at;
  int count, capacity;
  int stride, last_iteration;
  double tolerance;
} gnep_trail;

/* Options for one solve of the layout's game, which fill the trail and still call their callback. They and
 * the iterates are in the pool, and they borrow from `options`. */
const gnep_options *gnep_record_iterates(gnep_pool *pool, gnep_trail *trail, const gnep_layout *layout,
                                         const gnep_options *options);

/* What is worth drawing: the whole trail or, if it has many runs, its first few and its last. Fills `parts`,
 * which borrow the iterates, and returns their number. */
int gnep_trail_parts(const gnep_trail *trail, gnep_trail parts[2]);

#endif

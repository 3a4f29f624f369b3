/* What lies under a system, for runtime/system/ and for the code that judges or explains a point term by
 * term. No method includes this.
 *
 * J is a sparse matrix over more unknowns: z, then the weights (the derivative of a player's Lagrangian by an
 * intermediate), then the intermediates. Their equations are triangular, so a product with J is one sweep,
 * and a Newton step is one sparse solve. See docs/architecture.md. */
#ifndef GNEP_INTERNALS_H
#define GNEP_INTERNALS_H

#include "runtime/system/system.h"

/* weight[target] += weight[source] * gradient[slot]. A target below `size` is an entry of F. */
typedef struct {
  int target, source, slot;
} gnep_edge;

/* A point between two players' edges. Those on its two sides have no target in common. */
typedef struct {
  int edge, weight; /* the first of each after it */
} gnep_edge_cut;

typedef struct {
  int entry, factor;
} gnep_weighted_entry;

/* Entry e is at (row[e], column[e]) and equals gradient[derivative[e]], or -gradient[~derivative[e]] where
 * that is negative; some are also multiplied by weight[factor]. Entries at one place add up, and the
 * auxiliary rows have a further -1 on the diagonal. An auxiliary row's entries come before its column's. */
typedef struct {
  gnep_ints row, column, derivative;
  GNEP_VECTOR(gnep_weighted_entry) weighted;
  double *value, *spare;
  const double *factored; /* values that a solve will still read, so that the next ones go to `spare` */
} gnep_entries;

enum { GNEP_WEIGHT_ONE = -1, GNEP_WEIGHT_MINUS_ONE = -2 };

struct gnep_internals {
  int first_intermediate, unknowns; /* weights lie between `size` and the first */
  double *weight;                   /* [first_intermediate], preceded by the constants -1 and 1 */
  GNEP_VECTOR(gnep_edge) edges;
  GNEP_VECTOR(gnep_edge_cut) edge_cuts;
  int *unknown_of; /* by node: its column, or -1 */
  bool *undefined; /* by node, at the last point: whether it is not finite, and that matters */
  gnep_entries entries;
  double *sweep; /* `unknowns`, scratch */
  struct gnep_scaling *scaling;
  bool has_anchors; /* for the game's present numbers */
  struct gnep_stepper *stepper;

  /* Kept here for runtime/kinks/, in a pool of its own that a refresh frees. */
  struct gnep_lifting *lifting;
  gnep_pool *lifting_pool;
};

/* The choice is dense for a small or truly dense game, and otherwise by blocks if the matrix has that shape.
 */
typedef enum { GNEP_CHOOSE_SOLVER, GNEP_DENSE_SOLVER, GNEP_SPARSE_SOLVER } gnep_solver_kind;
void gnep_system_use_solver(gnep_system *system, gnep_solver_kind kind);

/* Between the files of runtime/system/. */
void gnep_system_find_weights(gnep_system *system);
void gnep_system_find_entries(gnep_system *system);
void gnep_system_assemble(gnep_system *system);
/* The values and weights at z, which may be outside the domain. It is not a point evaluated. */
void gnep_system_sweep_roughly(gnep_system *system, const double *z);
/* Calls `visit` on parts that cover the edges, side by side where they have no target in common. */
typedef void (*gnep_edge_visitor)(void *context, gnep_edge_cut from, gnep_edge_cut to);
void gnep_visit_edges(const gnep_system *system, gnep_edge_visitor visit, void *context);
void gnep_system_find_anchors(gnep_system *system);

#endif

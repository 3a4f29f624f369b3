/* A plain evaluation of a model's syntax tree, which shares nothing with the compiler but the parser. It is
 * slow, and knows only what random_model.h writes: ranges as sets, and at most one subscript for each name.
 */
#ifndef GNEP_TESTS_REFERENCE_H
#define GNEP_TESTS_REFERENCE_H

#include "gnep.h"
#include "lang/syntax.h"
#include "runtime/base/memory.h"

typedef struct {
  gnep_pool *pool;
  const gnep_statement *statements;
  const gnep_layout *layout; /* says where each variable and multiplier is, by name */
} reference;

reference reference_new(const char *text, const gnep_layout *layout);

/* A player's objective as written. */
double reference_objective(const reference *model, int player, const double *x);
/* The slack of the constraint that a multiplier belongs to. */
double reference_slack(const reference *model, int multiplier, const double *x);
/* A player's Lagrangian at the variables y, with the multipliers and everything given taken from z. */
double reference_lagrangian(const reference *model, int player, const double *y, const double *z);

#endif

/* A player's problem across its kinks and jumps, where a descent stalls: it is solved with weights on the
 * kinks, or on one piece, on which each comparison keeps a truth. */
#include "runtime/certificate/examiner.h"

#include "runtime/kinks/lifting.h"

/* As a share of the terms: closely enough for a solution to count as feasible. */
static const double ACCURACY = 1e-10;
/* A piece is numbered by a bit for each. */
enum { MOST_COMPARISONS = 30 };

/* Solves from z, and offers the solution, which it leaves in `found`. Returns its cost. */
static double solve_on(gnep_examiner *examiner, int piece, const double *z, double *found) {
  gnep_system *own = examiner->own;
  if (!gnep_system_evaluate(own, z))
    return INFINITY;
  double cost = INFINITY;
  gnep_pool *scratch = gnep_pool_new(examiner->pool);
  gnep_lifting *lifting =
      piece == GNEP_BLENDED ? gnep_lifting_of(own) : gnep_lifting_new(scratch, own, piece);
  gnep_raise(scratch, lifting, z, ACCURACY);
  if (gnep_solve_subproblem(scratch, examiner->control, lifting->system, ACCURACY, lifting->z)) {
    gnep_keep_to_piece(lifting, examiner->control);
    gnep_lower(lifting, found);
    cost = gnep_offer_mended(examiner, found, -1);
  }
  gnep_pool_free(scratch);
  return cost;
}

void gnep_descend_along_kinks(gnep_examiner *examiner, double *z) {
  const int pieces[] = {GNEP_BLENDED, GNEP_PRESENT_PIECE};
  double least = gnep_examiner_try(examiner, z);
  double *found = GNEP_NEW(examiner->pool, double, examiner->own->size);
  for (int k = 0; k <= gnep_may_jump(examiner->own->game); k++) {
    double cost = solve_on(examiner, pieces[k], z, found);
    if (cost < least)
      gnep_copy(z, found, examiner->own->size);
    least = gnep_min(cost, least);
  }
}

static int number_of(const gnep_lifted *lifted) {
  int piece = 0;
  int bit = 0;
  for (int k = 0; k < lifted->kinks.count; k++)
    if (lifted->kinks.at[k].weight < 0)
      piece |= lifted->kinks.at[k].truth << bit++;
  return piece;
}

/* The next larger number with as many bits set (Gosper's rule). */
static long next_of_as_many(long flips) {
  long lowest = flips & -flips;
  long carried = flips + lowest;
  return carried | ((flips ^ carried) / lowest >> 2);
}

void gnep_try_pieces(gnep_examiner *examiner, int most) {
  if (!most || !gnep_may_jump(examiner->system->game))
    return;
  double *z;
  gnep_system *own = gnep_examiner_own(examiner, &z);
  if (!gnep_may_jump(own->game) || !gnep_system_evaluate(own, z))
    return;
  gnep_lifted lifted = gnep_lift(examiner->pool, own, GNEP_PRESENT_PIECE);
  if (lifted.comparisons > MOST_COMPARISONS)
    return;
  int present = number_of(&lifted);
  double *found = GNEP_NEW(examiner->pool, double, own->size);
  for (int distance = 1; distance <= lifted.comparisons; distance++)
    for (long flips = (1L << distance) - 1; flips < 1L << lifted.comparisons;
         flips = next_of_as_many(flips)) {
      if (most-- == 0 || gnep_examiner_refuted(examiner) || gnep_halted(examiner->control))
        return;
      solve_on(examiner, present ^ (int)flips, z, found);
    }
}

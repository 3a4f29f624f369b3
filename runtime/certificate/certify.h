/* The certificate: whether any player can gain by deviating from the system's point. */
#ifndef GNEP_CERTIFY_H
#define GNEP_CERTIFY_H

#include "runtime/methods/run.h"

typedef struct {
  /* GNEP_END_EQUILIBRIUM, _LOCAL_EQUILIBRIUM or _NOT_EQUILIBRIUM; _UNBOUNDED, for which no certificate is
   * made; or the control's halt. */
  gnep_end end;
  bool made;
  int proved, searched; /* players; the rest were tested locally and at a few points */
  long points;
  double max_gain;   /* relative */
  double total_gain; /* absolute, over all players */

  /* After a refutation. */
  int player;
  double *deviation, gain;
  bool unbounded; /* the player has no best choice at all */

  bool recedes; /* GNEP_END_UNBOUNDED, because the best value of `variable` lies at infinity */
  int variable;
} gnep_findings;

/* The system must have been judged at the point. With `descend`, every player also descends from it, as is
 * needed where the optimality conditions do not hold. */
gnep_findings gnep_certify(gnep_pool *pool, const gnep_system *system, gnep_control *control, bool descend);

/* Writes a player's best choice into their part of `z`, as far as a search finds it. Returns
 * GNEP_END_STATIONARY, GNEP_END_UNBOUNDED or GNEP_END_INFEASIBLE. */
gnep_end gnep_respond(gnep_pool *pool, const gnep_system *system, gnep_control *control, int player,
                      double *z);

/* A player whose payoff has no bound at the system's point, or -1. In a large game only some are tried. */
int gnep_find_unbounded(gnep_pool *pool, const gnep_system *system, gnep_control *control);

#endif

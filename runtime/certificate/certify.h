/* The certificate: whether any player can gain by deviating from a judged point. */
#ifndef GNEP_CERTIFY_H
#define GNEP_CERTIFY_H

#include "runtime/certificate/judge.h"
#include "runtime/kit/run.h"

typedef struct {
  /* GNEP_END_EQUILIBRIUM, _LOCAL_EQUILIBRIUM or _NOT_EQUILIBRIUM; _UNBOUNDED, _INACCURATE or (for singular
   * equations) _UNDEFINED, for which no certificate is made; or the control's halt. */
  gnep_end end;
  bool made;
  int proved, searched; /* players; the rest were tested locally and at a few points */
  int subdivided;       /* of those proved: by subdivision, and not by convexity */
  long points;
  double error;      /* of the conditions that an equilibrium rests on */
  double max_gain;   /* relative */
  double total_gain; /* absolute, over all players */

  /* After a refutation. */
  int player;
  double *deviation, gain;
  const double *reply; /* to a leader: all variables after the deviation; otherwise NULL */
  bool unbounded;      /* the player has no best choice at all */
  bool large;          /* the gain is a fair share of their payoff's terms, and so no matter of accuracy */

  bool recedes; /* GNEP_END_UNBOUNDED, because the best value of `variable` lies at infinity */
  int variable;
  bool vast_multipliers; /* GNEP_END_INACCURATE, because the player's conditions hold only by those */
} gnep_findings;

/* Where the conditions do not hold, this may refute the point; if it does not, it ends GNEP_END_INACCURATE.
 */
gnep_findings gnep_certify(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control);

/* Its two halves: for a game that anticipates variables, and going through the players. */
gnep_findings gnep_certify_anticipating(gnep_pool *pool, const gnep_judgement *judgement,
                                        gnep_control *control);
gnep_findings gnep_certify_players(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control);

/* Writes a player's best choice against the system's point into their part of `response`, with the variables
 * that it moves, as far as a search finds it. Returns GNEP_END_STATIONARY, GNEP_END_UNBOUNDED,
 * GNEP_END_INFEASIBLE or GNEP_END_UNDEFINED. */
gnep_end gnep_respond(gnep_pool *pool, gnep_system *system, gnep_control *control, int player,
                      double *response);

/* Moves the refuting player's variables in z to their deviation. */
void gnep_deviate(const gnep_game *game, const gnep_findings *findings, double *z);

#endif

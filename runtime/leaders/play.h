/* The leaders' turns: each makes their best choice against the others, until nobody gains. */
#ifndef GNEP_PLAY_H
#define GNEP_PLAY_H

#include "runtime/leaders/leader.h"

/* What one round of turns found. A leader is named by their number, or -1 for none. */
typedef struct {
  int proved;
  int unbounded;
  bool recedes;        /* their payoff has a bound, which it never reaches */
  bool prices_differ;  /* the leaders have no common price for a constraint among them */
  int blocked;         /* has no choice that is open to them */
  bool surely_blocked; /* and that is proved */
  int unsettled;       /* is not at a local optimum, although they found no gain */
  bool held;           /* some leader is stopped by the bound of an anticipated variable */
  double share;        /* the largest gain, as a share of the cost's size */
  double total_gain;

  /* The largest gain beyond the tolerance. */
  int gainer;
  double gain;
  bool nearby; /* a local search from the point finds one */
} gnep_round;

typedef struct {
  gnep_task *task;
  gnep_subgame *followers;
  int length;
  double *z;      /* as a prospect's */
  bool has_reply; /* z holds one */
  double *better; /* as z, where the last round's gainer went */
  double *prices; /* by written constraint: the largest that a leader has put on it in this round, or NaN */
  long points;
  bool cycles;
} gnep_play;

typedef enum {
  GNEP_TURN_LOCAL,
  GNEP_TURN_GLOBAL,
  GNEP_TURN_JUDGING /* global, but nobody moves */
} gnep_turn_kind;

/* At the task's point. */
gnep_play *gnep_play_new(gnep_task *task);
gnep_round gnep_play_round(gnep_play *play, gnep_turn_kind kind);
/* Clears `prices_differ`, and sets the prices, if there are common ones at which the point stands. */
void gnep_agree_on_prices(gnep_play *play, gnep_round *round);
/* Plays to the end. Returns the last round, which was played at the final point. */
gnep_round gnep_play_out(gnep_play *play);

#endif

/* The followers' game, with the leaders' variables as constants, and its replies to their choices.
 *
 * Points are those of the written system, whose F holds the followers' conditions and 0 for the leaders. */
#ifndef GNEP_LEADERS_FOLLOWERS_H
#define GNEP_LEADERS_FOLLOWERS_H

#include "runtime/solve/task.h"

typedef struct {
  gnep_task *whole;     /* on the written system */
  gnep_control control; /* of every inner solve: it shows the host no iterates */
  gnep_game *game;
  gnep_system *system;
  int led;               /* the leaders' variables, which come first */
  int *place;            /* by entry of their z: where it is in the written one */
  gnep_ints constraints; /* the written number of each of theirs, and then of each condition */
  bool wary;             /* their conditions may not suffice, so every reply is certified */
  bool jumps;            /* they have a comparison, or a solution of their conditions was refuted */
} gnep_subgame;

/* Its rows and terms have the written numbers; its variables and players count from the first that is not a
 * leader's, and it lacks the leaders' constraints. */
gnep_game *gnep_followers_game(gnep_pool *pool, const gnep_game *written);
gnep_subgame *gnep_subgame_new(gnep_task *whole);

/* An unsolved task on their game, with the leaders' choices and the start taken from z. */
gnep_task *gnep_subgame_task(gnep_subgame *followers, gnep_pool *pool, const double *z);
/* Copies such a task's point into z. */
void gnep_take_reply(const gnep_subgame *followers, const gnep_task *task, double *z);

/* Replaces the followers' part of z by a solution of their conditions, sought briefly from there. */
bool gnep_reply(gnep_subgame *followers, double *z);
/* The same with all that the method has, and the certificate. */
bool gnep_reply_thoroughly(gnep_subgame *followers, double *z);

typedef enum { GNEP_REPLY_STANDS, GNEP_REPLY_MOVED, GNEP_REPLY_FAILS } gnep_standing;
/* Puts a reply to the certificate. If that refutes it, z moves on to one that passes, if one is found. */
gnep_standing gnep_certify_reply(gnep_subgame *followers, double *z);

#endif

/* One leader's search for their best choice, with the other leaders held.
 *
 * The parts only propose. A proposal counts once the followers have been solved at its choice, and the
 * certificate has accepted their reply. See docs/leaders.md. */
#ifndef GNEP_LEADER_H
#define GNEP_LEADER_H

#include "runtime/base/numeric.h"
#include "runtime/leaders/followers.h"
#include "runtime/leaders/mpec.h"

/* A choice with a reply, and what it is worth to the leader. */
typedef struct {
  double *z;     /* the written z, followed by the slope of their Lagrangian in each leader's variable */
  double cost;   /* infinite if there is no reply, or the cost is undefined */
  double size;   /* how much the cost would change if everything moved by its own size */
  double breach; /* of their constraints, as a share of such a size; 0 if they hold */
  int broken;    /* the constraint with that breach */
  bool settled;  /* it is a local optimum */
} gnep_prospect;

typedef struct {
  gnep_pool *pool;
  gnep_subgame *followers;
  gnep_control *control;
  gnep_system *written;
  int player, first, count; /* their variables are [first, first + count) */
  int length;               /* of a prospect's z */
  gnep_mpec *mpec;
  gnep_random random;
  double *sizes; /* by written node, scratch */

  gnep_prospect best; /* open to them, and certified; its z is the start until there is one */
  bool proved;        /* nothing is better than `best`; if there is none, nothing is open to them */
  bool unbounded;     /* they have no best choice */
  bool recedes;       /* because their payoff improves by ever less */
  int eased;          /* a constraint that may be broken by `easing`, while its price is sought */
  double easing;
  long points; /* choices at which the followers were solved */
  double work; /* spent on all that: each Newton step counts as its problem's size. A second is some 1e7 */
} gnep_leader;

/* ---- prospects.c ---- */

/* In a new child of `pool`. It has no best choice yet. */
gnep_leader *gnep_leader_new(gnep_pool *pool, gnep_subgame *followers, int player, const double *z);
/* The worth of z, which holds a reply. It keeps the pointer. */
gnep_prospect gnep_appraise(gnep_leader *leader, double *z);
/* Clips the choice in z, solves the followers from there, and appraises that. */
gnep_prospect gnep_try_choice(gnep_leader *leader, double *z);
/* Keeps a copy, if it is the best so far and its reply is certified. */
void gnep_offer_prospect(gnep_leader *leader, gnep_prospect prospect);
/* Whether a saves more over b than this share of their sizes. */
bool gnep_beats(const gnep_prospect *a, const gnep_prospect *b, double share);
/* Counts a subproblem as an iteration, and solves it; see gnep_mpec_minimise. */
gnep_end gnep_leader_minimise(gnep_leader *leader, gnep_mpec *mpec, gnep_approach approach, double *u);
/* How many of something fit in a budget, if each takes work in proportion to the problem's size. */
int gnep_leader_afford(const gnep_leader *leader, double budget, int least, int most);

void gnep_leader_spend(gnep_leader *leader, const gnep_system *system, double steps);
/* The `work` at which a search must stop that begins now, with its share of a budget for all leaders. */
double gnep_leader_allow(const gnep_leader *leader, double budget);

static inline bool gnep_is_open(const gnep_prospect *prospect) {
  return prospect->cost < INFINITY && prospect->breach == 0;
}

static inline bool gnep_leader_is_done(const gnep_leader *leader) {
  return leader->proved || leader->unbounded || gnep_halted(leader->control);
}

/* ---- Proposals ---- */

/* From u, a point of the leader's problem, in the piece given or else the nearest, to a local optimum. */
void gnep_walk_piece(gnep_leader *leader, const gnep_side *sides, const double *u, gnep_approach approach);
/* The same from a written point. */
void gnep_walk_from(gnep_leader *leader, const double *z, gnep_approach approach);
/* Writes the number-th of a sequence of choices, which fills their range, into z. */
void gnep_draw_choice(gnep_leader *leader, int number, double *z);
/* Solves the followers at choices all over the leader's range, and walks from the best. */
void gnep_scan_choices(gnep_leader *leader);
/* From the best choice, changes one variable at a time by any amount, and walks from there. */
void gnep_vary_singly(gnep_leader *leader);
/* Relaxes the pairs and tightens them again, from several starts, and walks from where that ends. */
void gnep_relax(gnep_leader *leader);
/* Goes through all pieces by branch and bound, if they are few enough. It may set `proved`. */
void gnep_branch(gnep_leader *leader);
/* For a leader with one or two variables and no equality: ever shorter steps from a choice, without
 * derivatives. Unless it is done `roughly`, that settles it. */
bool gnep_can_probe(const gnep_leader *leader);
void gnep_probe(gnep_leader *leader, gnep_prospect from, bool roughly);
/* Sets `recedes` and `unbounded`, if the best choice lies at infinity. */
void gnep_check_receding(gnep_leader *leader);

/* ---- best_choice.c ---- */

/* From the leader's start, which need not hold a reply. Unless that `is_all`, it may leave the choice
 * unsettled. */
void gnep_find_local_choice(gnep_leader *leader, bool is_all);
/* Goes on from there, all over their range. */
void gnep_find_best_choice(gnep_leader *leader);
/* Whether they would go further but for the bound of a variable that the followers anticipate. It leaves
 * their problem without those bounds. */
bool gnep_is_held_by_domain(gnep_leader *leader);

#endif

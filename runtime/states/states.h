/* Anticipated variables as a function of everything else: their equations, solved again. */
#ifndef GNEP_STATES_H
#define GNEP_STATES_H

#include "runtime/game/derived.h"
#include "runtime/kit/run.h"

/* The equations as a game of their own, in which every other variable is a row with no terms. */
typedef struct {
  gnep_pool *pool;
  gnep_system *system;
  gnep_game *game;
  int *variable;                   /* by unknown: the source's */
  GNEP_VECTOR(gnep_origin) inputs; /* a row, and the source's variable that it stands for */
  double *z;
} gnep_states;

/* For those of the conditions that are anticipated. Their rows and variables are the source's, and need not
 * be conditions of it. */
gnep_states *gnep_states_new(gnep_pool *pool, const gnep_game *source, const gnep_condition *conditions,
                             int count);
/* Takes the inputs, and the unknowns' start, from the source's variables x. */
void gnep_states_load(gnep_states *states, const double *x);
/* Writes the unknowns into x. */
void gnep_states_store(const gnep_states *states, double *x);
/* Moves the unknowns in x, which belong to the inputs in `from`, to where x's own inputs take them: by
 * Newton's method, in shorter stages if it fails. False if there was no solution on the way. */
bool gnep_states_follow(gnep_states *states, gnep_control *control, const double *from, double *x);

/* A player's own problem in the full space: their choices, then the variables that they move. */
typedef struct {
  gnep_game *game;     /* as from gnep_part_of_player, frozen at the point */
  double *x;           /* its variables there */
  gnep_states *states; /* NULL if they move none */
  bool is_linear;      /* the equations are, in those variables, so that they have one solution at most */
} gnep_own_problem;

/* The equations are shifted to hold exactly at the point. */
gnep_own_problem gnep_own_problem_at(gnep_pool *pool, const gnep_view *view, const gnep_values *at);

/* At the system's last point: a condition whose circle does not fix its variables there, or -1. */
int gnep_find_singular(gnep_pool *pool, const gnep_system *system);

#endif

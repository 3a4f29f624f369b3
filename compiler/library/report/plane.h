/* The plane of a game of two players with one decision each: player 0 chooses x, and player 1 chooses y.
 * Any other variable is one that they anticipate. */
#ifndef GNEP_PLANE_H
#define GNEP_PLANE_H

#include "compiler/library/report/sections.h"

typedef struct {
  const gnep_scene *scene;
  gnep_plot plot;
  gnep_extent window[2];    /* for each player: what is in view and within their bounds */
  int steps;                /* of the grid, along each side */
  double *point, *response; /* scratch, for all the variables */
  double *slacks;           /* scratch, for all the constraints */
} gnep_plane;

/* All the variables, when a player chooses `own` and the other one `rival`. Valid until the next call. */
double *gnep_plane_point(const gnep_plane *plane, int player, double own, double rival);
/* The player's best choice against the rival's; NaN if they have none. */
double gnep_plane_response(const gnep_plane *plane, int player, double rival);
void gnep_plane_draw_response(gnep_plane *plane, int player);
/* The feasible set and the merit's contours. Returns a note on them. */
char *gnep_plane_draw_ground(gnep_plane *plane);

#endif

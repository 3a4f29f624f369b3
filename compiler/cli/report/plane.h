/* The plane of a game of two players with one decision each: player 0 chooses x, and player 1 chooses y.
 * Any other variable is one that they anticipate. */
#ifndef GNEP_CLI_PLANE_H
#define GNEP_CLI_PLANE_H

#include "compiler/cli/report/sections.h"

typedef struct {
  const cli_scene *scene;
  cli_plot plot;
  cli_span window[2]; /* for each player: what is in view and within their bounds */
  int steps;          /* of the grid, along each side */
  double *point;      /* scratch, for all the variables */
} cli_plane;

/* All the variables, when a player chooses `own` and the other one `rival`. Valid until the next call. */
double *gnep_cli_plane_point(const cli_plane *plane, int player, double own, double rival);
/* The player's best choice against the rival's; NaN if they have none. */
double gnep_cli_plane_response(const cli_plane *plane, int player, double rival);
void gnep_cli_plane_draw_response(cli_plane *plane, int player);
/* The feasible set and the merit's contours. Returns a note on them, for the caller to free. */
char *gnep_cli_plane_draw_ground(cli_plane *plane);

#endif

/* The iterates of one solve, kept for the page. A long solve keeps every second, fourth, ... of them, and
 * always the first and last of a stage. */
#ifndef GNEP_CLI_TRAIL_H
#define GNEP_CLI_TRAIL_H

#include "compiler/cli/watch.h"

typedef struct {
  double count; /* of iterations, over all stages */
  double residual;
  double x, y;    /* the first two variables, in a game that has just those */
  int stage, run; /* both count up: a run begins at a fresh start, and its polish is another stage */
  char name[32];
} cli_iterate;

typedef struct {
  cli_iterate *at;
  int count;
  int stride, last_iteration;
  bool is_planar;
  cli_watch *watch;
} cli_trail;

/* A solve with these options fills the trail, and still reports to the watch. The caller frees `at`. */
void gnep_cli_record(cli_trail *trail, cli_watch *watch, const gnep_layout *layout, gnep_options *options);

/* What is worth drawing: the whole trail or, if it has many runs, its first few and its last. Fills `parts`,
 * which borrow the iterates, and returns their number. */
int gnep_cli_trail_parts(const cli_trail *trail, cli_trail parts[2]);

#endif

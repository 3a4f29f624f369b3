/* Many starts, on several threads, and the distinct equilibria that they reach. */
#ifndef GNEP_SURVEY_H
#define GNEP_SURVEY_H

#include "runtime/study/atlas.h"

typedef struct {
  gnep_atlas atlas;
  int starts;            /* that were run to their end */
  gnep_finding *closest; /* of the runs that reached no equilibrium, or NULL */
} gnep_census;

/* Runs the starts numbered from `begin` to before `end`. `base` is an unsolved task, whose pool holds all
 * that is returned. */
gnep_census gnep_take_census(const gnep_task *base, int begin, int end);

#endif

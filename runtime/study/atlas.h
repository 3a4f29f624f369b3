/* The equilibria known so far, grouped into isolated points and connected continua. */
#ifndef GNEP_ATLAS_H
#define GNEP_ATLAS_H

#include "runtime/study/finding.h"

typedef struct {
  gnep_finding_list points;
  int hits, dimension;
  int next_measure; /* the hits at which a new point's dimension is measured again */
  bool regular;     /* its one point is plainly isolated */
} gnep_component;

typedef struct {
  gnep_task base; /* an unsolved task: the pool, the system and the limits to work with */
  GNEP_VECTOR(gnep_component) components;
} gnep_atlas;

/* Takes over an equilibrium. False if it was dropped, because time ran out before it could be placed. */
bool gnep_atlas_add(gnep_atlas *atlas, gnep_finding *finding);
/* Leaves each component with one point or a few that are far apart, and sorts all by their variables. */
void gnep_atlas_finish(gnep_atlas *atlas);
/* The last of those steps alone. */
void gnep_atlas_sort(gnep_atlas *atlas);

#endif

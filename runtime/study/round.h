/* A round of starts. Each steers clear of the solutions that the earlier ones of its round reached, and knows
 * nothing of other rounds. So a start's outcome depends on its number and the seed alone, however the rounds
 * are dealt out to threads and shards. */
#ifndef GNEP_ROUND_H
#define GNEP_ROUND_H

#include "runtime/study/finding.h"

enum { GNEP_ROUND = 8 };

/* Runs the starts from `first`, a multiple of GNEP_ROUND, for at most `count`, or until the control halts.
 * Returns how many, with where each ended in `outcomes`. Start 0 is base->z, solved as it would be alone. */
int gnep_run_round(const gnep_task *base, int first, int count, gnep_finding **outcomes);

#endif

/* Seeded random models that use every operator, nested and recursive lets, functions, given, and all kinds of
 * constraint. They are defined wherever every variable lies in [0.1, 1.5]. */
#ifndef GNEP_TESTS_RANDOM_MODEL_H
#define GNEP_TESTS_RANDOM_MODEL_H

#include "runtime/base/memory.h"

/* `firms` is the size of its family of players. */
const char *random_model(gnep_pool *pool, int seed, int firms);

#endif

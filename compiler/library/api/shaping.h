/* Uses of a param that no derivative can follow. */
#ifndef GNEP_SHAPING_H
#define GNEP_SHAPING_H

#include "compiler/1_names/program.h"

/* How the promoted param, or something computed from it, also shapes the game ("a set", "a subscript", ...);
 * NULL if it does not. The program is of no further use for analysis. */
const char *gnep_find_shaping(gnep_program *program);

#endif

/* Forwards to the header's own place. */
#include "runtime/methods/subproblem.h"

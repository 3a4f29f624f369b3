/* Forwards to the header's own place. */
#include "runtime/states/states.h"

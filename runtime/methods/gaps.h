/* Forwards to the header's own place. */
#include "runtime/methods/gaps/gaps.h"

/* Forwards to the header's own place. */
#include "runtime/kit/scope.h"

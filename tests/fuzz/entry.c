/* libFuzzer's way in. fuzz.mk builds it once for each target. */
#include "tests/fuzz/targets.h"

#include <stdint.h>

#ifndef FEED
#define FEED feed_model
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
  FEED((const char *)bytes, length);
  return 0;
}

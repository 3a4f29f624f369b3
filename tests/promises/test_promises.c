/* What was written against a release, or stored with it, works in every later one. Each release leaves a
 * folder here, which is never changed; check.py says what it holds. */
#include "tests/embedding/fixture.h"

Test(promises, every_release_is_kept, .init = skip_under_sanitizers) {
  const gnep_run *run =
      script("for release in tests/promises/*/; do python3 -B tests/promises/check.py \"$release\"; done");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->err, "Ran 5 tests");
}

/* Feeds the fuzzers' targets their seeds, the inputs that once failed, and seeded damage to each. A target
 * aborts on a fault, and the sanitizers see the rest. */
#include "runtime/base/numeric.h"
#include "tests/fuzz/targets.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>

enum { LONGEST = 2000 };

/* Copies a short stretch over another, which keeps most of the text meaningful. */
static void damage(char *bytes, size_t length, gnep_random *random) {
  size_t span = (size_t)gnep_uniform(random, 1, gnep_min(8, length));
  size_t from = (size_t)gnep_uniform(random, 0, length - span),
         to = (size_t)gnep_uniform(random, 0, length - span);
  memmove(bytes + to, bytes + from, span);
}

static void replay(const char *pattern, void (*feed)(const char *, size_t), int damages) {
  glob_t files;
  cr_assert(glob(pattern, GLOB_BRACE, NULL, &files) == 0, "%s", pattern);
  for (size_t f = 0; f < files.gl_pathc; f++) {
    char original[LONGEST], bytes[LONGEST];
    FILE *file = fopen(files.gl_pathv[f], "rb");
    cr_assert(file, "%s", files.gl_pathv[f]);
    size_t length = fread(original, 1, LONGEST, file);
    fclose(file);
    gnep_random random = gnep_random_stream(3, f);
    feed(original, length);
    for (int k = 0; k < damages && length > 1; k++) {
      damage(memcpy(bytes, original, length), length, &random);
      feed(bytes, length);
    }
  }
  globfree(&files);
}

Test(replay, models) {
  replay("{tests/fuzz/found/model/*,tests/models/edge/*.gnep,models/papers/*.gnep}", feed_model, 60);
}

Test(replay, tables) {
  replay("tests/fuzz/{found,seeds}/table/*", feed_table, 500);
}

Test(replay, starts) {
  replay("tests/fuzz/{found,seeds}/start/*", feed_start, 1000);
}

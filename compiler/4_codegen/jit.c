/* The table of a model's patterns, and their way to machine code. */
#include "compiler/4_codegen/patterns.h"

#include "compiler/4_codegen/machine_code.h"

#include <math.h>
#include <string.h>

/* A pattern that has no spelling goes by its address, with a byte more, so that no tokens have that length.
 */
static void add_unspelled(gnep_patterns *patterns, const gnep_pattern *pattern) {
  char key[sizeof pattern + 1] = {0};
  memcpy(key, &pattern, sizeof pattern);
  int number = gnep_dictionary_add(&patterns->known, key, sizeof key);
  patterns->known.words.at[number].value = (gnep_pattern *)pattern;
}

int gnep_patterns_find(gnep_patterns *patterns, const gnep_token *tokens, int count) {
  size_t length = (size_t)count * sizeof *tokens;
  int number = gnep_dictionary_find(&patterns->known, tokens, length);
  if (number < 0) {
    gnep_pattern *pattern = gnep_differentiate_pattern(patterns->known.pool, tokens, count);
    const gnep_kinks *kinks = pattern->kinks = gnep_blend_kinks(patterns->known.pool, pattern);
    for (int k = 0; kinks && k <= kinks->count; k++)
      add_unspelled(patterns, k < kinks->count ? kinks->gap[k] : kinks->blended);
    number = gnep_dictionary_add(&patterns->known, tokens, length);
    patterns->known.words.at[number].value = pattern;
  }
  return number;
}

/* The patterns are this table's own, so it may add to them. */
static void add_slopes(gnep_patterns *patterns, const gnep_pattern *pattern) {
  if (pattern->slopes)
    return;
  gnep_pool *pool = patterns->known.pool;
  const gnep_pattern **slopes = GNEP_NEW(pool, const gnep_pattern *, pattern->leaves);
  for (int k = 0; k < pattern->leaves; k++) {
    slopes[k] = gnep_differentiate_graph(pool, pattern->nodes, pattern->gradient[k], pattern);
    add_unspelled(patterns, slopes[k]);
  }
  ((gnep_pattern *)pattern)->slopes = slopes;
}

void gnep_patterns_add_slopes(gnep_patterns *patterns, const gnep_game *game) {
  for (int t = 0; t < game->tables.count; t++) {
    const gnep_pattern *pattern = game->tables.at[t].pattern;
    if (pattern != &gnep_linear)
      add_slopes(patterns, pattern->kinks ? pattern->kinks->blended : pattern);
  }
}

static gnep_link_list maths_functions(gnep_pool *pool) {
  gnep_link_list functions = {0};
  GNEP_PUSH(pool, functions, (gnep_link){"pow", (const void *)pow});
  GNEP_PUSH(pool, functions, (gnep_link){"f_logsumexp", (const void *)gnep_logsumexp});
  for (const gnep_operator *op = gnep_operators; op < gnep_operators + GNEP_OP_COUNT; op++)
    if (op->function)
      GNEP_PUSH(pool, functions,
                (gnep_link){gnep_format(pool, "f_%s", op->name), (const void *)op->function});
  return functions;
}

const char *gnep_patterns_compile(gnep_patterns *patterns, gnep_pool *scratch) {
  int count = patterns->known.words.count;
  if (patterns->compiled == count)
    return NULL;
  gnep_text source = {.pool = scratch};
  gnep_link_list kernels = {0};
  gnep_emit_prototypes(&source);
  for (int p = patterns->compiled; p < count; p++) {
    gnep_emit_kernels(&source, gnep_patterns_at(patterns, p), p);
    GNEP_PUSH(scratch, kernels, (gnep_link){.name = gnep_format(scratch, "first_%d", p)});
    GNEP_PUSH(scratch, kernels, (gnep_link){.name = gnep_format(scratch, "second_%d", p)});
  }
  gnep_link_list functions = maths_functions(scratch);
  const char *complaint =
      gnep_make_machine_code(patterns->known.pool, scratch, gnep_text_string(&source), &functions, &kernels);
  if (complaint)
    return complaint;
  for (const gnep_link *pair = kernels.at; patterns->compiled < count; pair += 2) {
    gnep_pattern *pattern = gnep_patterns_at(patterns, patterns->compiled++);
    pattern->first_order = (gnep_kernel)pair[0].address;
    pattern->second_order = pattern->curvatures ? (gnep_kernel)pair[1].address : NULL;
  }
  patterns->compiles++;
  return NULL;
}

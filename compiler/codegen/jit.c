/* Machine code for patterns, from libtcc. The code is linked to nothing but the maths functions registered
 * here. */
#include "compiler/codegen/patterns.h"

#include <libtcc.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* libtcc's references to libc's data are renamed to these (see the Makefile). */
FILE *gnep_tcc_stdout, *gnep_tcc_stderr;
char **gnep_tcc_environ;

/* libtcc keeps global state. Nothing may throw while this is held. */
static pthread_mutex_t libtcc_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct {
  TCCState *state;
  char complaint[200];
} machine_code;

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

static void release(void *object) {
  machine_code *code = object;
  pthread_mutex_lock(&libtcc_lock);
  if (code->state)
    tcc_delete(code->state);
  pthread_mutex_unlock(&libtcc_lock);
}

static void complain(void *object, const char *message) {
  machine_code *code = object;
  if (!code->complaint[0])
    snprintf(code->complaint, sizeof code->complaint, "%s", message);
}

static bool relocate(TCCState *state) {
#ifdef TCC_RELOCATE_AUTO
  return tcc_relocate(state, TCC_RELOCATE_AUTO) >= 0;
#else
  return tcc_relocate(state) >= 0;
#endif
}

static gnep_kernel kernel_named(TCCState *state, const char *order, int number) {
  char name[32];
  snprintf(name, sizeof name, "%s_%d", order, number);
  return (gnep_kernel)tcc_get_symbol(state, name);
}

static bool compile(machine_code *code, const char *source, const gnep_patterns *patterns) {
  gnep_tcc_stdout = stdout, gnep_tcc_stderr = stderr;
  TCCState *state = code->state = tcc_new();
  if (!state)
    return false;
  tcc_set_error_func(state, code, complain);
  tcc_set_options(state, "-nostdlib -nostdinc -Werror");
  tcc_set_output_type(state, TCC_OUTPUT_MEMORY);
  if (tcc_compile_string(state, source) < 0)
    return false;
  tcc_add_symbol(state, "pow", (const void *)pow);
  tcc_add_symbol(state, "f_logsumexp", (const void *)gnep_logsumexp);
  for (int op = 0; op < GNEP_OP_COUNT; op++)
    if (gnep_operators[op].function) {
      char name[32];
      snprintf(name, sizeof name, "f_%s", gnep_operators[op].name);
      tcc_add_symbol(state, name, (const void *)gnep_operators[op].function);
    }
  if (!relocate(state))
    return false;
  for (int p = patterns->compiled; p < patterns->known.words.count; p++) {
    gnep_pattern *pattern = gnep_patterns_at(patterns, p);
    pattern->first_order = kernel_named(state, "first", p);
    pattern->second_order = pattern->curvatures ? kernel_named(state, "second", p) : NULL;
  }
  return true;
}

const char *gnep_patterns_compile(gnep_patterns *patterns, gnep_pool *scratch) {
  if (patterns->compiled == patterns->known.words.count)
    return NULL;
  gnep_text source = {.pool = scratch};
  gnep_emit_prototypes(&source);
  for (int p = patterns->compiled; p < patterns->known.words.count; p++)
    gnep_emit_kernels(&source, gnep_patterns_at(patterns, p), p);
  machine_code *code = GNEP_NEW(patterns->known.pool, machine_code, 1);
  gnep_pool_defer(patterns->known.pool, release, code);

  pthread_mutex_lock(&libtcc_lock);
  bool compiled = compile(code, gnep_text_string(&source), patterns);
  pthread_mutex_unlock(&libtcc_lock);
  if (!compiled)
    return code->complaint;
  patterns->compiled = patterns->known.words.count;
  patterns->compiles++;
  return NULL;
}

/* Options only record what they are told. They are checked against a model in solve.c and starts.c. */
#include "compiler/library/api/internal.h"

#include <limits.h>
#include <math.h>

const gnep_options gnep_default_options = {.numbers = {[GNEP_OPTION_TOLERANCE] = 1e-8,
                                                       [GNEP_OPTION_GAIN_TOLERANCE] = 1e-6,
                                                       [GNEP_OPTION_MAX_ITERATIONS] = -1,
                                                       [GNEP_OPTION_TIME_LIMIT] = INFINITY,
                                                       [GNEP_OPTION_CERTIFY] = 1,
                                                       [GNEP_OPTION_SEED] = 1,
                                                       [GNEP_OPTION_THREADS] = 1},
                                           .method = "auto"};

typedef struct {
  gnep_options *options;
  gnep_pair setting;
  gnep_start start;
} change;

/* A copy that takes the place of `old`, which came from here or is NULL, so that a host may change a method
 * or a setting for ever in the same memory. */
static const char *replace(gnep_pool *pool, const char *old, const char *text) {
  enum { ROOM = 64 };
  size_t size = strlen(text) + 1;
  return memcpy(old && size <= ROOM ? (char *)old : GNEP_NEW(pool, char, size < ROOM ? ROOM : size), text,
                size);
}

static void put_setting(void *context) {
  gnep_options *options = ((change *)context)->options;
  gnep_pair given = ((change *)context)->setting;
  if (!given.key) {
    options->method = replace(options->pool, options->method, given.value);
    return;
  }
  for (int s = 0; s < options->settings.count; s++)
    if (!strcmp(options->settings.at[s].key, given.key)) {
      options->settings.at[s].value = replace(options->pool, options->settings.at[s].value, given.value);
      return;
    }
  gnep_pair added = {gnep_string_copy(options->pool, given.key), replace(options->pool, NULL, given.value)};
  GNEP_PUSH(options->pool, options->settings, added);
}

static void put_start(void *context) {
  gnep_options *options = ((change *)context)->options;
  gnep_start start = ((change *)context)->start;
  start.name = start.name ? gnep_string_copy(options->start_pool, start.name) : NULL;
  start.values =
      start.how == GNEP_START_ARRAY ? GNEP_COPY(options->start_pool, start.values, start.count) : NULL;
  GNEP_PUSH(options->start_pool, options->starts, start);
}

static gnep_error apply(void (*put)(void *), change what, bool valid) {
  if (!what.options || !valid)
    return GNEP_ERROR_USAGE;
  return gnep_try(put, &what) ? GNEP_ERROR_MEMORY : GNEP_OK;
}

static void copy(gnep_pool *pool, void *handle, const void *from) {
  const gnep_options *source = from;
  gnep_options *options = handle;
  *options = (gnep_options){.pool = pool,
                            .start_pool = gnep_pool_new(pool),
                            .callback = source->callback,
                            .context = source->context};
  memcpy(options->numbers, source->numbers, sizeof options->numbers);
  options->method = replace(pool, NULL, source->method);
  for (int s = 0; s < source->settings.count; s++)
    put_setting(&(change){.options = options, .setting = source->settings.at[s]});
  for (int s = 0; s < source->starts.count; s++)
    put_start(&(change){.options = options, .start = source->starts.at[s]});
  if ((options->warm = source->warm))
    options->warm->references++;
}

gnep_options *gnep_options_copy(const gnep_options *options) {
  return gnep_handle_new(sizeof *options, copy, options ? options : &gnep_default_options);
}

gnep_options *gnep_options_new(void) {
  return gnep_options_copy(NULL);
}

void gnep_options_free(gnep_options *options) {
  if (!options)
    return;
  gnep_result_free(options->warm);
  gnep_pool_free(options->pool);
}

gnep_error gnep_options_set(gnep_options *options, gnep_option which, double value) {
  static const struct {
    double least, most;
    bool whole;
  } allowed[] = {[GNEP_OPTION_TOLERANCE] = {1e-300, 1e300, false},
                 [GNEP_OPTION_GAIN_TOLERANCE] = {0, 1e300, false},
                 [GNEP_OPTION_MAX_ITERATIONS] = {-1, INT_MAX, true},
                 [GNEP_OPTION_TIME_LIMIT] = {0, INFINITY, false},
                 [GNEP_OPTION_CERTIFY] = {0, 2, true},
                 [GNEP_OPTION_SEED] = {0, 0x1p53, true},
                 [GNEP_OPTION_THREADS] = {0, INT_MAX, true},
                 [GNEP_OPTION_KEEP_ITERATES] = {0, 1, true}};
  if (!options || (unsigned)which > GNEP_OPTION_KEEP_ITERATES ||
      !(value >= allowed[which].least && value <= allowed[which].most) ||
      (allowed[which].whole && value != floor(value)))
    return GNEP_ERROR_USAGE;
  options->numbers[which] = value;
  return GNEP_OK;
}

double gnep_options_get(const gnep_options *options, gnep_option which) {
  if ((unsigned)which > GNEP_OPTION_KEEP_ITERATES)
    return NAN;
  return (options ? options : &gnep_default_options)->numbers[which];
}

gnep_error gnep_options_set_method(gnep_options *options, const char *name) {
  return apply(put_setting, (change){.options = options, .setting = {NULL, name}}, name);
}

gnep_error gnep_options_set_setting(gnep_options *options, const char *key, const char *value) {
  return apply(put_setting, (change){.options = options, .setting = {key, value}}, key && value);
}

gnep_error gnep_options_start_at(gnep_options *options, gnep_kind kind, const char *name, double value) {
  return apply(put_start,
               (change){.options = options, .start = {GNEP_START_NAMED, kind, name, NULL, value, 0}}, true);
}

gnep_error gnep_options_start_array(gnep_options *options, gnep_kind kind, const double *values, int count) {
  bool startable = kind == GNEP_VARIABLES || kind == GNEP_MULTIPLIERS || kind == GNEP_LOWER_BOUNDS ||
                   kind == GNEP_UPPER_BOUNDS;
  return apply(put_start,
               (change){.options = options, .start = {GNEP_START_ARRAY, kind, NULL, values, 0, count}},
               startable && (count == 0 || (count > 0 && values)));
}

gnep_error gnep_options_start_random(gnep_options *options, int number) {
  return apply(
      put_start,
      (change){.options = options, .start = {GNEP_START_RANDOM, GNEP_VARIABLES, NULL, NULL, 0, number}},
      number >= 0);
}

void gnep_options_clear_starts(gnep_options *options) {
  if (!options)
    return;
  gnep_result_free(options->warm);
  gnep_pool_clear(options->start_pool);
  options->warm = NULL;
  memset(&options->starts, 0, sizeof options->starts);
}

gnep_error gnep_options_start_from(gnep_options *options, const gnep_result *result) {
  if (!options || !result)
    return GNEP_ERROR_USAGE;
  gnep_result *shared = (gnep_result *)result;
  shared->references++;
  gnep_options_clear_starts(options);
  options->warm = shared;
  return GNEP_OK;
}

void gnep_options_set_callback(gnep_options *options, gnep_callback callback, void *context) {
  if (options) {
    options->callback = callback;
    options->context = context;
  }
}

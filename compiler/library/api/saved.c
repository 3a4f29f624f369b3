/* A result as bytes, for another process that has the same model. One function walks a result's parts, to
 * write them or to read them. A checksum at the end keeps damaged bytes from being read at all. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"

/* It changes with the order or the form of the parts. */
static const char SIGNATURE[] = "gnep result 1";

typedef struct {
  gnep_model *model; /* NULL when writing */
  gnep_pool *pool;   /* for what is read */
  char *bytes;       /* NULL to count them only */
  size_t at, length;
} archive;

static _Noreturn void refuse(const archive *self, const char *complaint) {
  gnep_refuse(self->model, GNEP_ERROR_USAGE, NULL, "the saved result %s", complaint);
}

static void pass(archive *self, void *part, size_t size) {
  if (self->model && size > self->length - self->at)
    refuse(self, "is cut short");
  if (size && part && self->model && self->bytes)
    memcpy(part, self->bytes + self->at, size);
  else if (size && part && self->bytes)
    memcpy(self->bytes + self->at, part, size);
  self->at += size;
}

#define PASS(self, part) pass(self, &(part), sizeof(part))

/* Passes *count and so many items, and returns where they are. */
static void *pass_array(archive *self, const void *items, int *count, size_t size) {
  pass(self, count, sizeof *count);
  if (self->model && (*count < 0 || *count * size > self->length))
    refuse(self, "is cut short");
  void *place = self->model ? gnep_alloc(self->pool, *count + 1, size) : (void *)items;
  pass(self, place, *count * size);
  return place;
}

static const char *pass_string(archive *self, const char *text) {
  int length = text ? (int)strlen(text) : 0;
  return pass_array(self, text, &length, 1);
}

static double *pass_numbers(archive *self, const double *numbers, int count) {
  int saved = count;
  double *passed = pass_array(self, numbers, &saved, sizeof *numbers);
  if (saved != count)
    refuse(self, "is of another model, or of other params");
  return passed;
}

static void pass_work(archive *self, gnep_result *result) {
  int figures = GNEP_LENGTH(result->figures);
  memmove(result->figures, pass_numbers(self, result->figures, figures), sizeof result->figures);
  int attempts = result->attempts.count;
  PASS(self, attempts);
  for (int a = 0; a < attempts; a++) {
    gnep_attempt attempt = self->model ? (gnep_attempt){0} : result->attempts.at[a];
    attempt.name = pass_string(self, attempt.name);
    PASS(self, attempt.end);
    PASS(self, attempt.iterations);
    if (self->model)
      GNEP_PUSH(self->pool, result->attempts, attempt);
  }
  for (gnep_counter *each = result->counters; each < result->counters + GNEP_MOST_COUNTERS; each++) {
    const char *name = pass_string(self, each->name);
    each->name = name && *name ? name : NULL;
    PASS(self, each->value);
  }
  result->trail.at = pass_array(self, result->trail.at, &result->trail.count, sizeof *result->trail.at);
  PASS(self, result->trail.tolerance);
}

static void pass_noise(archive *self, gnep_result *result, gnep_kind kind) {
  int count = result->is_noise[kind] ? gnep_instance_count(result->instance, kind) : 0;
  bool *flags = pass_array(self, result->is_noise[kind], &count, sizeof *flags);
  result->is_noise[kind] = count && count == gnep_instance_count(result->instance, kind) ? flags : NULL;
}

static gnep_result *new_result(gnep_pool *parent) {
  gnep_pool *pool = gnep_pool_new(parent);
  gnep_result *result = GNEP_NEW(pool, gnep_result, 1);
  *result = (gnep_result){.pool = pool, .references = 1};
  return result;
}

static void pass_result(archive *self, gnep_result *result);

static void pass_planner(archive *self, gnep_result *result) {
  const char *welfare = pass_string(self, result->welfare);
  result->welfare = welfare && *welfare ? welfare : NULL;
  bool has_planner = result->planner;
  PASS(self, has_planner);
  if (has_planner && self->model) {
    gnep_result *planner = new_result(self->model->scratch);
    pass_result(self, planner);
    gnep_result_adopt(result, planner);
  } else if (has_planner) {
    gnep_result copy = *result->planner;
    pass_result(self, &copy);
  }
}

static void pass_verdict(archive *self, gnep_result *result) {
  PASS(self, result->status);
  PASS(self, result->certificate);
  PASS(self, result->deviator);
  result->message = pass_string(self, result->message);
  result->advice = pass_string(self, result->advice);
  result->method = pass_string(self, result->method);
  if (result->deviator >= result->instance->players)
    refuse(self, "is of another model, or of other params");
  bool has_deviation = result->deviation;
  PASS(self, has_deviation);
  if (has_deviation) {
    const int *first = result->instance->game->first_variable.at + result->deviator;
    result->deviation = pass_numbers(self, result->deviation, first[1] - first[0]);
    if (gnep_game_is_leader(result->instance->game, result->deviator))
      result->reply = pass_numbers(self, result->reply, result->instance->variables);
  }
}

/* Writing changes nothing, but it does assign, so it is given a copy of a result that others may be reading.
 */
static void pass_result(archive *self, gnep_result *result) {
  self->pool = result->pool;
  bool general = result->instance && result->instance->general;
  PASS(self, general);
  if (self->model)
    gnep_result_name(self->model, result, general);
  for (gnep_kind kind = GNEP_PLAYERS; kind <= GNEP_PARAMS; kind++) {
    result->values[kind] =
        pass_numbers(self, result->values[kind], gnep_instance_count(result->instance, kind));
    pass_noise(self, result, kind);
  }
  pass_verdict(self, result);
  pass_work(self, result);
  pass_planner(self, result);
}

static uint64_t checksum(const char *bytes, size_t length) {
  uint64_t sum = length;
  for (size_t at = 0; at < length; at += sizeof sum) {
    uint64_t word = 0;
    memcpy(&word, bytes + at, length - at < sizeof word ? length - at : sizeof word);
    sum = gnep_mix(sum + word);
  }
  return sum;
}

static size_t write_all(const gnep_result *result, archive self) {
  gnep_result copy = *result;
  pass(&self, (void *)SIGNATURE, sizeof SIGNATURE);
  pass_result(&self, &copy);
  uint64_t sum = self.bytes ? checksum(self.bytes, self.at) : 0;
  PASS(&self, sum);
  return self.at;
}

size_t gnep_result_save(const gnep_result *result, void *buffer, size_t size) {
  size_t length = result ? write_all(result, (archive){0}) : 0;
  return result && buffer && size >= length ? write_all(result, (archive){.bytes = buffer}) : length;
}

typedef struct {
  archive source;
  gnep_result **result, *made;
} request;

static void check_whole(archive *self) {
  uint64_t sum;
  if (self->length < sizeof SIGNATURE + sizeof sum || memcmp(self->bytes, SIGNATURE, sizeof SIGNATURE) != 0)
    refuse(self, "is not one that this release writes");
  self->length -= sizeof sum;
  self->at = sizeof SIGNATURE;
  memcpy(&sum, self->bytes + self->length, sizeof sum);
  if (sum != checksum(self->bytes, self->length))
    refuse(self, "is damaged");
}

static void load(gnep_model *model, void *context) {
  request *asked = context;
  archive *self = &asked->source;
  gnep_require(model, asked->result, "result");
  gnep_require(model, self->bytes, "bytes");
  check_whole(self);
  gnep_model_ready(model);
  gnep_result *result = new_result(model->scratch);
  pass_result(self, result);
  gnep_pool_move(result->pool, NULL);
  asked->made = result;
}

gnep_error gnep_result_load(gnep_model *model, const void *bytes, size_t length, gnep_result **result) {
  request asked = {{.model = model, .bytes = (char *)bytes, .length = length}, result, NULL};
  gnep_error error = gnep_call_model(model, load, &asked);
  if (error)
    gnep_result_free(asked.made);
  if (result)
    *result = error ? NULL : asked.made;
  return error;
}

/* A second thread waits for the compiler, or for the time to run out. */
#include "compiler/command/deadline.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

#include <errno.h>
#include <semaphore.h>
#include <unistd.h>

/* A model that compiles within this much more still gets its start judged and printed. */
static const double GRACE_SECONDS = 0.5;
/* Longer than any run, and short enough for any clock. */
static const double LONGEST_SECONDS = 1e9;
static const char MESSAGE[] = "The time ran out while the model was being compiled. Raise --time-limit.";

typedef struct {
  const cli_session *session;
  sem_t compiled;
} guard;

/* A result with no point. */
static void write_json(const cli_session *session) {
  const char *method = session->request->method ? session->request->method : "auto";
  fprintf(session->output->file->stream,
          "{\n  \"format\": 1,\n  \"status\": \"limit\",\n  \"message\": \"%s\",\n  \"method\": \"%s\",\n"
          "  \"iterations\": 0,\n  \"polish_iterations\": 0,\n"
          "  \"evaluations\": {\"residual\": 0, \"jacobian\": 0},\n  \"residual\": null,\n"
          "  \"variables\": {},\n  \"multipliers\": {},\n  \"slacks\": {},\n  \"objectives\": {},\n"
          "  \"reports\": {},\n  \"certificate\": {\"kind\": \"none\", \"max_gain\": null},\n"
          "  \"attempts\": [],\n  \"counters\": {},\n"
          "  \"seconds\": {\"compile\": %.3f, \"solve\": 0, \"certify\": 0}\n}\n",
          MESSAGE, session->request->verify ? "verify" : method, gnep_seconds() - session->began);
}

static bool is_one_solve(const cli_request *request) {
  return !gnep_cli_has_cases(request) && !request->start_count && !request->compare;
}

/* A file keeps the result that it had, which may be the start of the next try. */
_Noreturn static void give_up(const cli_session *session) {
  const cli_request *request = session->request;
  cli_output *output = session->output->file;
  if (request->format == GNEP_FORMAT_JSON && !output->target)
    write_json(session);
  else
    fprintf(stderr, "limit: %s\n", MESSAGE);
  fflush(output->stream);
  gnep_cli_output_discard(output);
  if (session->report)
    gnep_cli_output_discard(session->report->file);
  _exit(EXIT_UNSOLVED);
}

static void *keep_watch(void *argument) {
  guard *self = argument;
  double end = self->session->began + self->session->request->time_limit + GRACE_SECONDS;
  struct timespec until = {(time_t)end, (long)(1e9 * (end - floor(end)))};
  while (sem_clockwait(&self->compiled, CLOCK_MONOTONIC, &until))
    if (errno == ETIMEDOUT)
      give_up(self->session);
  return NULL;
}

bool gnep_cli_compile_in_time(cli_session *session, gnep_error *error) {
  const cli_request *request = session->request;
  guard self = {.session = session};
  pthread_t thread;
  session->began = gnep_seconds();
  bool is_guarded = request->time_limit < LONGEST_SECONDS && is_one_solve(request) && !request->check &&
                    request->emit < 0 && !sem_init(&self.compiled, 0, 0) &&
                    gnep_start_thread(&thread, GNEP_THREAD_STACK, keep_watch, &self);
  bool was_read = gnep_cli_compile(request, session->model, error);
  if (is_guarded) {
    sem_post(&self.compiled);
    pthread_join(thread, NULL);
  }
  return was_read;
}

double gnep_cli_time_left(const cli_session *session) {
  double spent = is_one_solve(session->request) ? gnep_seconds() - session->began : 0;
  return gnep_max(0, session->request->time_limit - spent);
}

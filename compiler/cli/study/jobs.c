/* A pool of threads over a study. Workers claim aligned runs of jobs, and whoever finishes the oldest
 * undelivered job delivers all that are ready. Nobody works more than a window ahead of the output, which
 * bounds the memory. */
#include "compiler/cli/study/jobs.h"

#include "compiler/cli/signals.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

enum { MOST_WORKERS = 1024, RUNS_AHEAD = 4 };
/* Each worker holds a copy of the game, so a larger one has more than one only if --threads asks. */
enum { MOST_TERMS_TO_COPY = 500000 };

typedef struct {
  bool is_done;
  void *outcome; /* NULL if the job was left out */
} slot;

typedef struct {
  const cli_session *session;
  const cli_jobs *jobs;
  int run, window;
  pthread_mutex_t lock; /* guards the rest, and the output */
  pthread_cond_t advanced;
  int claimed, delivered; /* the next job of each */
  slot *slots;            /* `window` of them, in a ring */
} pool;

typedef struct {
  pool *shared;
  cli_worker worker;
  pthread_t thread;
} member;

void gnep_cli_shard(const cli_request *request, int count, int *first, int *end) {
  *first = (int)((long)count * request->shard.part / request->shard.parts);
  *end = (int)((long)count * (request->shard.part + 1) / request->shard.parts);
}

gnep_options *gnep_cli_worker_options(const cli_worker *worker, const gnep_options *options) {
  gnep_options *copy = gnep_cli_need(gnep_options_copy(options));
  gnep_cli_need_ok(gnep_options_set(copy, GNEP_OPTION_THREADS, worker->threads));
  return copy;
}

static int cancel(const gnep_progress *progress, void *context) {
  (void)progress, (void)context;
  return 1;
}

bool gnep_cli_rehearse(gnep_model *model, const gnep_options *options) {
  gnep_options *copy = gnep_cli_need(gnep_options_copy(options));
  gnep_options_set_callback(copy, cancel, NULL);
  gnep_result *result = NULL;
  gnep_error error = gnep_solve(model, copy, &result);
  gnep_result_free(result);
  gnep_options_free(copy);
  return !error || gnep_cli_succeeded(model, error);
}

static void deliver_ready(pool *self) {
  const cli_jobs *jobs = self->jobs;
  FILE *out = self->session->output->stream;
  for (slot *next; (next = &self->slots[self->delivered % self->window])->is_done; self->delivered++) {
    gnep_cli_progress_erase(self->session->watch);
    if (next->outcome)
      jobs->deliver(jobs->context, self->delivered, next->outcome);
    *next = (slot){0};
  }
  if (fflush(out) || ferror(out))
    gnep_cli_interrupt();
  gnep_cli_progress(self->session->watch, "%d of %d %ss done", self->delivered - jobs->first,
                    jobs->end - jobs->first, jobs->noun);
  pthread_cond_broadcast(&self->advanced);
}

/* Called with the lock held. False when there is nothing more to do. */
static bool claim(pool *self, int *first, int *end) {
  while (self->claimed - self->delivered > self->window - self->run)
    pthread_cond_wait(&self->advanced, &self->lock);
  if (self->claimed == self->jobs->end || gnep_cli_interrupted())
    return false;
  *first = self->claimed;
  long boundary = ((long)*first / self->run + 1) * self->run;
  self->claimed = *end = boundary < self->jobs->end ? (int)boundary : self->jobs->end;
  return true;
}

static void *work(void *argument) {
  member *me = argument;
  pool *self = me->shared;
  pthread_mutex_lock(&self->lock);
  for (int index, end; claim(self, &index, &end);)
    for (; index < end; index++) {
      pthread_mutex_unlock(&self->lock);
      void *outcome =
          gnep_cli_interrupted() ? NULL : self->jobs->work(self->jobs->context, &me->worker, index);
      pthread_mutex_lock(&self->lock);
      self->slots[index % self->window] = (slot){true, outcome};
      deliver_ready(self);
    }
  pthread_mutex_unlock(&self->lock);
  if (self->jobs->retire)
    self->jobs->retire(&me->worker);
  return NULL;
}

static int count_workers(const cli_session *session, int jobs) {
  int workers = (int)session->request->threads;
  if (session->request->trace ||
      (!workers && gnep_model_statistic(session->model, GNEP_STATISTIC_TERMS) > MOST_TERMS_TO_COPY))
    return 1;
  cpu_set_t cores;
  if (!workers)
    workers = sched_getaffinity(0, sizeof cores, &cores) ? 1 : CPU_COUNT(&cores);
  if (workers > MOST_WORKERS)
    workers = MOST_WORKERS;
  return workers < jobs ? workers : jobs ? jobs : 1;
}

/* Without the memory for another model or thread, the study goes on with those that it has. */
static bool enlist(member *helper, pool *shared) {
  *helper = (member){.shared = shared, .worker.threads = 1};
  if (gnep_model_clone(shared->session->model, &helper->worker.model))
    return false;
  if (!pthread_create(&helper->thread, NULL, work, helper))
    return true;
  gnep_model_free(helper->worker.model);
  return false;
}

void gnep_cli_run_jobs(const cli_session *session, const cli_jobs *jobs) {
  int count = jobs->end - jobs->first, wanted = count_workers(session, count), workers = 1;
  pool shared = {.session = session,
                 .jobs = jobs,
                 .run = jobs->longest_run,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .advanced = PTHREAD_COND_INITIALIZER,
                 .claimed = jobs->first,
                 .delivered = jobs->first};
  while (shared.run > 1 && shared.run * wanted > count)
    shared.run /= 2;
  shared.window = RUNS_AHEAD * wanted * shared.run;
  shared.slots = gnep_cli_zeroed(shared.window, sizeof *shared.slots);
  member *members = gnep_cli_zeroed(wanted, sizeof *members);
  members[0] = (member){.shared = &shared,
                        .worker = {session->model, wanted > 1 ? 1 : (int)session->request->threads, NULL}};
  session->watch->follows_iterates = false;
  gnep_cli_set_solving(true);
  while (workers < wanted && !gnep_cli_interrupted() && enlist(&members[workers], &shared))
    workers++;
  work(&members[0]);
  while (--workers) {
    pthread_join(members[workers].thread, NULL);
    gnep_model_free(members[workers].worker.model);
  }
  gnep_cli_watch_end(session->watch);
  session->output->incomplete = gnep_cli_interrupted();
  free(members);
  free(shared.slots);
}

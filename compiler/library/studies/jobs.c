/* A crew of threads over a study. Workers claim aligned runs of jobs, and the calling thread delivers the
 * outcomes, so that it alone calls the host. Nobody works more than a window ahead of the output, which
 * bounds the memory. */
#include "compiler/library/studies/jobs.h"

#include "compiler/library/results/calls.h"
#include "runtime/base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

enum { MOST_WORKERS = 1024, RUNS_AHEAD = 4 };
/* Each worker holds a copy of the game, so a larger one has more than one only if the options ask. */
enum { MOST_TERMS_TO_COPY = 500000 };
/* How long the host waits for its next chance to cancel. */
enum { POLL_NANOSECONDS = 20000000, NANOSECONDS = 1000000000 };

typedef struct {
  bool is_done;
  gnep_outcome outcome; /* without a pool if the job was left out */
} slot;

typedef struct {
  gnep_session *session;
  const gnep_jobs *jobs;
  int run, window;
  atomic_bool is_halted, lacks_memory;
  pthread_mutex_t lock; /* guards the rest */
  pthread_cond_t advanced, finished;
  int claimed, delivered; /* the next job of each */
  slot *slots;            /* `window` of them, in a ring */
} crew;

typedef struct {
  crew *shared;
  gnep_job_worker worker;
  pthread_t thread;
  int index;
  gnep_outcome outcome;
} member;

void gnep_study_part(const gnep_study *study, int count, int *first, int *end) {
  *first = (int)((long)count * study->shard / study->shards);
  *end = (int)((long)count * (study->shard + 1) / study->shards);
}

static int cancel(const gnep_progress *progress, void *context) {
  (void)progress;
  (void)context;
  return 1;
}

void gnep_rehearse(gnep_session *session, const gnep_options *options) {
  gnep_pool *pool = gnep_pool_new(session->pool);
  gnep_options *copy = gnep_hold_options(pool, options);
  gnep_options_set_callback(copy, cancel, NULL);
  gnep_result **result = gnep_hold_result(pool);
  gnep_need(gnep_solve(session->model, copy, result));
  if (session->study->has_planner)
    gnep_need(gnep_solve_planner(session->model, copy, session->study->welfare, *result));
  gnep_pool_free(pool);
}

static void deliver(gnep_session *session, const gnep_jobs *jobs, int index, const gnep_outcome *outcome) {
  if (session->out)
    session->out->pool = outcome->pool;
  jobs->deliver(jobs->context, index, outcome);
  if (session->out) {
    session->out->pool = session->pool;
    gnep_flush(session->out);
  }
  gnep_session_tell(session, outcome->solve, *outcome->result);
}

static void work_alone(gnep_session *session, const gnep_jobs *jobs) {
  gnep_job_worker worker = {gnep_pool_new(session->pool), session->model, NULL, NULL};
  worker.options = gnep_hold_options(worker.pool, session->options);
  for (int index = jobs->first; index < jobs->end && !session->is_halted; index++) {
    gnep_outcome outcome = {.pool = gnep_pool_new(worker.pool), .solve = index};
    outcome.result = gnep_hold_result(outcome.pool);
    jobs->work(jobs->context, &worker, index, &outcome);
    deliver(session, jobs, index, &outcome);
    gnep_pool_free(outcome.pool);
  }
  gnep_pool_free(worker.pool);
}

/* ---- The workers ---- */

static int heed_halt(const gnep_progress *progress, void *shared) {
  (void)progress;
  return ((crew *)shared)->is_halted;
}

/* Called with the lock held. False when there is nothing more to do. */
static bool claim(crew *self, int *first, int *end) {
  while (!self->is_halted && self->claimed - self->delivered > self->window - self->run)
    pthread_cond_wait(&self->advanced, &self->lock);
  if (self->claimed == self->jobs->end || self->is_halted)
    return false;
  *first = self->claimed;
  long boundary = ((long)*first / self->run + 1) * self->run;
  *end = boundary < self->jobs->end ? (int)boundary : self->jobs->end;
  self->claimed = *end;
  return true;
}

static void do_job(void *argument) {
  member *me = argument;
  me->outcome.solve = me->index;
  me->outcome.pool = gnep_pool_new(NULL);
  me->outcome.result = gnep_hold_result(me->outcome.pool);
  me->shared->jobs->work(me->shared->jobs->context, &me->worker, me->index, &me->outcome);
}

static void try_job(member *me) {
  me->outcome = (gnep_outcome){0};
  if (me->shared->is_halted || !gnep_try(do_job, me))
    return;
  gnep_pool_free(me->outcome.pool);
  me->outcome = (gnep_outcome){0};
  me->shared->lacks_memory = true;
  me->shared->is_halted = true;
}

static void *work(void *argument) {
  member *me = argument;
  crew *self = me->shared;
  pthread_mutex_lock(&self->lock);
  for (int end; claim(self, &me->index, &end);)
    for (; me->index < end; me->index++) {
      pthread_mutex_unlock(&self->lock);
      try_job(me);
      pthread_mutex_lock(&self->lock);
      self->slots[me->index % self->window] = (slot){true, me->outcome};
      if (me->index == self->delivered)
        pthread_cond_signal(&self->finished);
    }
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

/* ---- The calling thread ---- */

typedef enum { READY, PENDING, NEVER } prospect;

/* Waits a short while for the oldest undelivered job. */
static prospect await_next(crew *self, const slot *next) {
  struct timespec until;
  clock_gettime(CLOCK_MONOTONIC, &until);
  until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / NANOSECONDS;
  until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % NANOSECONDS;
  pthread_mutex_lock(&self->lock);
  bool is_over = self->delivered == self->claimed && (self->is_halted || self->claimed == self->jobs->end);
  if (!is_over && !next->is_done)
    pthread_cond_clockwait(&self->finished, &self->lock, CLOCK_MONOTONIC, &until);
  bool is_done = next->is_done;
  pthread_mutex_unlock(&self->lock);
  if (is_over)
    return NEVER;
  return is_done ? READY : PENDING;
}

static void advance(crew *self, slot *next) {
  gnep_pool_free(next->outcome.pool);
  pthread_mutex_lock(&self->lock);
  *next = (slot){0};
  self->delivered++;
  pthread_cond_broadcast(&self->advanced);
  pthread_mutex_unlock(&self->lock);
}

static void collect(void *shared) {
  crew *self = shared;
  for (;;) {
    slot *next = &self->slots[self->delivered % self->window];
    prospect state = await_next(self, next);
    if (state == NEVER)
      return;
    if (state == PENDING)
      gnep_session_tell(self->session, -1, NULL);
    else if (next->outcome.pool)
      deliver(self->session, self->jobs, self->delivered, &next->outcome);
    if (self->session->is_halted)
      self->is_halted = true;
    if (state == READY)
      advance(self, next);
  }
}

/* Without the memory for another model, the study goes on with those that it has. Returns their number. */
static int equip(crew *shared, member *members, int wanted) {
  gnep_session *session = shared->session;
  int count = 0;
  for (; count < wanted && !(count && gnep_session_tell(session, -1, NULL)); count++) {
    gnep_job_worker worker = {.pool = gnep_pool_new(session->pool), .model = session->model};
    gnep_model **clone = gnep_hold_model(worker.pool);
    if (count && gnep_model_clone(session->model, clone))
      break;
    worker.model = count ? *clone : session->model;
    worker.options = gnep_hold_options(worker.pool, session->options);
    gnep_options_set(worker.options, GNEP_OPTION_THREADS, 1);
    gnep_options_set_callback(worker.options, heed_halt, shared);
    members[count] = (member){.shared = shared, .worker = worker};
  }
  return count;
}

/* False if no thread could be started. */
static bool work_together(gnep_session *session, const gnep_jobs *jobs, int wanted) {
  crew shared = {.session = session,
                 .jobs = jobs,
                 .run = jobs->longest_run,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .advanced = PTHREAD_COND_INITIALIZER,
                 .finished = PTHREAD_COND_INITIALIZER,
                 .claimed = jobs->first,
                 .delivered = jobs->first};
  while (shared.run > 1 && shared.run * wanted > jobs->end - jobs->first)
    shared.run /= 2;
  shared.window = RUNS_AHEAD * wanted * shared.run;
  shared.slots = GNEP_NEW(session->pool, slot, shared.window);
  member *members = GNEP_NEW(session->pool, member, wanted);
  int equipped = equip(&shared, members, wanted), started = 0;
  shared.is_halted = session->is_halted;
  while (started < equipped &&
         gnep_start_thread(&members[started].thread, GNEP_THREAD_STACK, work, &members[started]))
    started++;
  gnep_thrown thrown = started ? gnep_try(collect, &shared) : GNEP_THROWN_NOTHING;
  pthread_mutex_lock(&shared.lock);
  shared.is_halted = true;
  pthread_cond_broadcast(&shared.advanced);
  pthread_mutex_unlock(&shared.lock);
  for (int i = 0; i < started; i++)
    pthread_join(members[i].thread, NULL);
  for (int i = 0; i < equipped; i++)
    gnep_pool_free(members[i].worker.pool);
  for (int i = 0; i < shared.window; i++)
    gnep_pool_free(shared.slots[i].outcome.pool);
  if (thrown || shared.lacks_memory)
    gnep_throw(thrown ? thrown : GNEP_THROWN_MEMORY);
  return started;
}

static int count_workers(const gnep_session *session, int jobs) {
  int workers = (int)gnep_options_get(session->options, GNEP_OPTION_THREADS);
  if (!workers && gnep_model_statistic(session->model, GNEP_STATISTIC_TERMS) > MOST_TERMS_TO_COPY)
    return 1;
  cpu_set_t cores;
  if (!workers)
    workers = sched_getaffinity(0, sizeof cores, &cores) ? 1 : CPU_COUNT(&cores);
  if (workers > MOST_WORKERS)
    workers = MOST_WORKERS;
  return workers < jobs ? workers : jobs;
}

void gnep_run_jobs(gnep_session *session, const gnep_jobs *jobs) {
  session->total = jobs->end - jobs->first;
  if (session->out)
    gnep_flush(session->out);
  gnep_session_tell(session, -1, NULL);
  int wanted = count_workers(session, session->total);
  if (wanted <= 1 || !work_together(session, jobs, wanted))
    work_alone(session, jobs);
  session->is_partial = session->is_halted;
}

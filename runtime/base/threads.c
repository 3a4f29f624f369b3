#include "runtime/base/threads.h"

#include "runtime/base/memory.h"
#include "runtime/base/numeric.h"
#include "runtime/base/watch.h"

enum { ITEMS_WORTH_A_THREAD = 20000 };

bool gnep_start_thread(pthread_t *thread, size_t stack, void *(*body)(void *), void *argument) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes))
    return false;
  bool started =
      !pthread_attr_setstacksize(&attributes, stack) && !pthread_create(thread, &attributes, body, argument);
  pthread_attr_destroy(&attributes);
  return started;
}

typedef struct {
  void (*body)(void *, int);
  void *context;
  gnep_watch watch;
  pthread_t thread;
  int worker;
  gnep_thrown thrown;
  bool started;
} job;

static void work(void *argument) {
  job *mine = argument;
  gnep_watch_set(mine->watch);
  mine->body(mine->context, mine->worker);
}

static void *guarded(void *argument) {
  ((job *)argument)->thrown = gnep_try(work, argument);
  return NULL;
}

void gnep_parallel(int workers, void (*body)(void *, int), void *context) {
  if (workers == 1) {
    body(context, 0);
    return;
  }
  job jobs[GNEP_MOST_THREADS];
  for (int w = 0; w < workers; w++) {
    jobs[w] = (job){.body = body, .context = context, .watch = gnep_watch_current(), .worker = w};
    jobs[w].started = w > 0 && gnep_start_thread(&jobs[w].thread, GNEP_THREAD_STACK, guarded, &jobs[w]);
  }
  for (int w = 0; w < workers; w++)
    if (jobs[w].started)
      pthread_join(jobs[w].thread, NULL);
    else
      guarded(&jobs[w]);
  for (int w = 0; w < workers; w++)
    if (jobs[w].thrown)
      gnep_throw(jobs[w].thrown);
}

int gnep_workers(int threads, long items, long grain) {
  long workers = items / grain < threads ? items / grain : threads;
  if (workers < 1)
    return 1;
  return workers > GNEP_MOST_THREADS ? GNEP_MOST_THREADS : (int)workers;
}

typedef struct {
  void (*body)(void *, int, int);
  void *context;
  int count, workers;
} range_job;

static void run_share(void *context, int worker) {
  const range_job *all = context;
  all->body(all->context, gnep_share(all->count, worker, all->workers),
            gnep_share(all->count, worker + 1, all->workers));
}

void gnep_parallel_range(int threads, int count, void (*body)(void *, int, int), void *context) {
  if (threads == 1 || count < 2 * ITEMS_WORTH_A_THREAD) {
    body(context, 0, count);
    return;
  }
  range_job all = {body, context, count, gnep_workers(threads, count, ITEMS_WORTH_A_THREAD)};
  gnep_parallel(all.workers, run_share, &all);
}

typedef struct {
  double (*body)(void *, int, int);
  void *context;
  int count, parts, workers;
  double results[GNEP_MOST_THREADS];
} folding;

static void run_parts(void *context, int worker) {
  folding *all = context;
  for (int part = gnep_share(all->parts, worker, all->workers);
       part < gnep_share(all->parts, worker + 1, all->workers); part++)
    all->results[part] = all->body(all->context, gnep_share(all->count, part, all->parts),
                                   gnep_share(all->count, part + 1, all->parts));
}

static double fold(int threads, int count, double (*body)(void *, int, int), void *context, bool sums) {
  if (count < 2 * ITEMS_WORTH_A_THREAD)
    return body(context, 0, count);
  folding all = {body, context, count, GNEP_MOST_THREADS, gnep_workers(threads, count, ITEMS_WORTH_A_THREAD),
                 {0}};
  gnep_parallel(all.workers, run_parts, &all);
  double result = 0;
  for (int part = 0; part < all.parts; part++)
    result = sums ? result + all.results[part] : gnep_max(result, all.results[part]);
  return result;
}

double gnep_parallel_sum(int threads, int count, double (*body)(void *, int, int), void *context) {
  return fold(threads, count, body, context, true);
}

double gnep_parallel_max(int threads, int count, double (*body)(void *, int, int), void *context) {
  return fold(threads, count, body, context, false);
}

typedef struct {
  double *to;
  const double *from;
} copying;

static void copy_part(void *context, int from, int to) {
  const copying *both = context;
  gnep_copy(both->to + from, both->from + from, to - from);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the parts write it
void gnep_parallel_copy(int threads, double *to, const double *from, int count) {
  if (to != from)
    gnep_parallel_range(threads, count, copy_part, &(copying){to, from});
}

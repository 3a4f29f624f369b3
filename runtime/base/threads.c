#include "runtime/base/threads.h"

#include "runtime/base/memory.h"
#include "runtime/base/watch.h"

#include <pthread.h>
#include <stdbool.h>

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
    jobs[w].started = w > 0 && pthread_create(&jobs[w].thread, NULL, guarded, &jobs[w]) == 0;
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
  return workers < 1 ? 1 : workers > GNEP_MOST_THREADS ? GNEP_MOST_THREADS : (int)workers;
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
  enum { ITEMS_WORTH_A_THREAD = 20000 };
  if (threads == 1 || count < 2 * ITEMS_WORTH_A_THREAD) {
    body(context, 0, count);
    return;
  }
  range_job all = {body, context, count, gnep_workers(threads, count, ITEMS_WORTH_A_THREAD)};
  gnep_parallel(all.workers, run_share, &all);
}

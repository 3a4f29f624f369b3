/* The watch of each thread, and waiting under it. */
#include "runtime/base/watch.h"

#include "runtime/base/threads.h"

#include <stdlib.h>
#include <time.h>

enum { NANOSECONDS = 1000000000, NANOSECONDS_BETWEEN_LOOKS = NANOSECONDS / 50 };

static _Thread_local gnep_watch current;

gnep_watch gnep_watch_current(void) {
  return current;
}

gnep_watch gnep_watch_set(gnep_watch watch) {
  gnep_watch before = current;
  current = watch;
  return before;
}

bool gnep_should_stop(void) {
  return current.should_stop && current.should_stop(current.context);
}

/* Freed by the waiter or, once abandoned, by the worker. */
typedef struct {
  void (*work)(void *);
  void (*discard)(void *);
  void *job;
  pthread_mutex_t lock;
  pthread_cond_t changed;
  bool done, abandoned;
} errand;

static void *run_errand(void *argument) {
  errand *mine = argument;
  mine->work(mine->job);
  pthread_mutex_lock(&mine->lock);
  mine->done = true;
  bool abandoned = mine->abandoned;
  pthread_cond_signal(&mine->changed);
  pthread_mutex_unlock(&mine->lock);
  if (abandoned) {
    mine->discard(mine->job);
    free(mine);
  }
  return NULL;
}

/* Waits a moment. Returns whether the work is done; if not, and `give_up` is set, the errand is abandoned. */
static bool look(errand *sent, bool give_up) {
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  until.tv_nsec += NANOSECONDS_BETWEEN_LOOKS;
  until.tv_sec += until.tv_nsec / NANOSECONDS;
  until.tv_nsec %= NANOSECONDS;
  pthread_mutex_lock(&sent->lock);
  if (!sent->done && !give_up)
    pthread_cond_timedwait(&sent->changed, &sent->lock, &until);
  bool done = sent->done;
  sent->abandoned = give_up && !done;
  pthread_mutex_unlock(&sent->lock);
  return done;
}

bool gnep_await(void (*work)(void *), void (*discard)(void *), void *job) {
  errand *sent = malloc(sizeof *sent);
  pthread_t thread;
  if (sent)
    *sent = (errand){work, discard, job, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, false, false};
  if (!sent || !gnep_start_thread(&thread, GNEP_THREAD_STACK, run_errand, sent)) {
    free(sent);
    work(job);
    return true;
  }
  for (bool give_up = false; !look(sent, give_up); give_up = gnep_should_stop())
    if (give_up) {
      pthread_detach(thread);
      return false;
    }
  pthread_join(thread, NULL);
  free(sent);
  return true;
}

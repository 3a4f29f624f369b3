/* Lets long work, however deep, ask whether the present call should stop. Each thread has its own watch. A
 * gnep_try starts with none and restores the one before, and the workers of gnep_parallel share their
 * caller's. */
#ifndef GNEP_WATCH_H
#define GNEP_WATCH_H

#include <stdbool.h>

typedef struct {
  bool (*should_stop)(void *context); /* NULL for never; once true, it stays true */
  void *context;
} gnep_watch;

gnep_watch gnep_watch_current(void);
/* Returns the watch that it replaces. */
gnep_watch gnep_watch_set(gnep_watch watch);
/* It costs a reading of the clock. */
bool gnep_should_stop(void);

/* Runs work(job), a call into a library that cannot be interrupted, on a stack of known size, and waits for
 * it unless the watch says to stop. Then it returns false, and the work goes on in a thread of its own, which
 * ends with discard(job). So the job owns all that the work touches, and the work does not throw. */
bool gnep_await(void (*work)(void *job), void (*discard)(void *job), void *job);

#endif

/* Running parts of a job side by side. */
#ifndef GNEP_THREADS_H
#define GNEP_THREADS_H

#include <pthread.h>
#include <stdbool.h>

enum { GNEP_MOST_THREADS = 64, GNEP_THREAD_STACK = 8 << 20 };

/* Starts every thread of ours, since the default stack follows `ulimit -s` and can be as small as 128 KiB.
 * False if it cannot. */
bool gnep_start_thread(pthread_t *thread, size_t stack, void *(*body)(void *), void *argument);

/* Calls body(context, worker) for each worker in [0, workers), the first on the calling thread, and waits for
 * all. Each worker needs a pool of its own. What one throws is thrown here afterwards. A worker for which no
 * thread can be started runs on the calling thread. */
void gnep_parallel(int workers, void (*body)(void *context, int worker), void *context);

/* Calls body(context, from, to) on parts that cover [0, count), for items that take a few nanoseconds each.
 */
void gnep_parallel_range(int threads, int count, void (*body)(void *context, int from, int to),
                         void *context);

/* The same for a body that returns a number: their sum, or the largest of them and 0. The parts depend on
 * `count` alone, so the result does not depend on `threads`. */
double gnep_parallel_sum(int threads, int count, double (*body)(void *context, int from, int to),
                         void *context);
double gnep_parallel_max(int threads, int count, double (*body)(void *context, int from, int to),
                         void *context);
void gnep_parallel_copy(int threads, double *to, const double *from, int count);

/* How many of `threads` are worth starting for `items`, if a thread pays from `grain` items. */
int gnep_workers(int threads, long items, long grain);

/* Where a worker's share of `items` begins; that of worker == workers is the end. */
static inline int gnep_share(int items, int worker, int workers) {
  return (int)((long)items * worker / workers);
}

#endif

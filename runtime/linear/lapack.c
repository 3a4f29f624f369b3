/* A call works on copies, which it keeps if it is abandoned. */
#include "runtime/linear/lapack.h"

#include "runtime/base/memory.h"
#include "runtime/base/watch.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

enum { LEAST_SIZE = 200, WORK_FOR_EACH_ROW = 64 };

/* Written once, then only read. */
static struct {
  void (*getrf)(const int *, const int *, double *, const int *, int *, int *);
  void (*potrf)(const char *, const int *, double *, const int *, int *, size_t);
  void (*syev)(const char *, const char *, const int *, double *, const int *, double *, double *,
               const int *, int *, size_t, size_t);
  int (*get_threads)(void);
  void (*set_threads)(int);
} lapack;

/* OpenBLAS has one count of threads for the process, so the host's is put back when our last call ends. */
static struct {
  pthread_mutex_t lock;
  int calls, threads_before;
} use = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void begin_use(void) {
  pthread_mutex_lock(&use.lock);
  if (use.calls++ == 0) {
    use.threads_before = lapack.get_threads();
    lapack.set_threads(1);
  }
  pthread_mutex_unlock(&use.lock);
}

static void end_use(void) {
  pthread_mutex_lock(&use.lock);
  if (--use.calls == 0)
    lapack.set_threads(use.threads_before);
  pthread_mutex_unlock(&use.lock);
}

/* The threads that were calling do not exist in a forked child. */
static void forget_other_threads(void) {
  pthread_mutex_init(&use.lock, NULL);
  use.calls = 0;
}

static void load(void) {
  if (!getauxval(AT_BASE)) /* a static program has no loader, and OpenBLAS crashes in it */
    return;
  void *library = dlopen("libopenblas.so.0", RTLD_NOW | RTLD_LOCAL);
  library = library ? library : dlopen("liblapack.so.3", RTLD_NOW | RTLD_LOCAL);
  if (!library)
    return;
  lapack.getrf = dlsym(library, "dgetrf_");
  lapack.potrf = dlsym(library, "dpotrf_");
  lapack.syev = dlsym(library, "dsyev_");
  lapack.get_threads = dlsym(library, "openblas_get_num_threads");
  lapack.set_threads = dlsym(library, "openblas_set_num_threads");
  pthread_atfork(NULL, NULL, forget_other_threads);
}

static _Thread_local bool is_missed;

bool gnep_lapack_was_missed(void) {
  bool was_missed = is_missed;
  is_missed = false;
  return was_missed;
}

bool gnep_lapack_takes(int n) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (n < LEAST_SIZE)
    return false;
  pthread_once(&once, load);
  bool is_there = lapack.getrf && lapack.potrf && lapack.syev;
  is_missed |= !is_there && getauxval(AT_BASE);
  return is_there;
}

/* One allocation: the matrix is followed by the values or the pivots, and then the workspace. */
typedef struct {
  gnep_lapack_routine routine;
  int n, info;
  double a[];
} call;

static void *after_matrix(call *made) {
  return made->a + (size_t)made->n * made->n;
}

static void run(void *argument) {
  call *made = argument;
  const int *n = &made->n;
  int length = WORK_FOR_EACH_ROW * *n;
  double *values = after_matrix(made);
  bool has_threads = lapack.get_threads && lapack.set_threads;
  if (has_threads)
    begin_use();
  if (made->routine == GNEP_LAPACK_LU)
    lapack.getrf(n, n, made->a, n, after_matrix(made), &made->info);
  else if (made->routine == GNEP_LAPACK_CHOLESKY)
    lapack.potrf("U", n, made->a, n, &made->info, 1);
  else
    lapack.syev("V", "U", n, made->a, n, values, values + *n, &length, &made->info, 1, 1);
  if (has_threads)
    end_use();
}

bool gnep_lapack_run(gnep_lapack_routine routine, double *a, int n, int *pivots, double *values) {
  size_t bytes = (size_t)n * n * sizeof *a;
  call *made = malloc(sizeof *made + bytes + (size_t)n * (1 + WORK_FOR_EACH_ROW) * sizeof *a);
  if (!made)
    gnep_throw(GNEP_THROWN_MEMORY);
  *made = (call){.routine = routine, .n = n};
  memcpy(made->a, a, bytes);
  if (!gnep_await(run, free, made))
    return false;
  memcpy(a, made->a, bytes);
  if (pivots)
    memcpy(pivots, after_matrix(made), n * sizeof *pivots);
  if (values)
    memcpy(values, after_matrix(made), n * sizeof *values);
  bool succeeded = made->info == 0;
  free(made);
  return succeeded;
}

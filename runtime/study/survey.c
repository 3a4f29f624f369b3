/* The work goes in waves: the workers run some rounds, each on a system of their own, and then the calling
 * thread files the outcomes in the order of their numbers. */
#include "runtime/study/survey.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"
#include "runtime/study/round.h"

/* After a halt, the points in hand may still be placed for this many seconds. */
static const double GRACE = 0.5;
/* How long the calling thread sleeps between its offers to cancel, while it waits for the others. */
enum { NAP_NANOSECONDS = 200000 };
/* In a small game a wave has several rounds for each worker, which evens out their times. */
enum { SMALL_GAME = 1000, ROUNDS_A_WORKER = 4 };

/* A control that halts some time after the survey's own. */
typedef struct {
  gnep_control control, *leader;
  double grace, noticed;
} follower;

typedef struct {
  gnep_finding *outcomes[GNEP_ROUND];
  int done;
} round_result;

typedef struct {
  const gnep_task *base;
  gnep_task workers[GNEP_MOST_THREADS];
  follower followers[GNEP_MOST_THREADS];
  pthread_mutex_t naming; /* the namer is not made for threads */
  int begin, end;
  int first_round, rounds; /* of this wave */
  round_result *results;
  atomic_int next, busy;
} crew;

static bool follow_leader(void *context, const char *stage, int iteration, double residual, const double *z) {
  (void)stage;
  (void)iteration;
  (void)residual;
  (void)z;
  follower *self = context;
  if (!gnep_halted(self->leader))
    return false;
  self->noticed = gnep_min(self->noticed, gnep_seconds());
  if (gnep_seconds() >= self->noticed + self->grace)
    self->control.halt = self->leader->halt;
  return false;
}

static gnep_control *follow(follower *self, gnep_control *leader, double grace) {
  *self = (follower){.control = {.tolerance = leader->tolerance,
                                 .gain_tolerance = leader->gain_tolerance,
                                 .deadline = leader->deadline + grace,
                                 .max_iterations = leader->max_iterations,
                                 .threads = 1,
                                 .seed = leader->seed,
                                 .certify = leader->certify,
                                 .observe = follow_leader,
                                 .context = self,
                                 .caller = pthread_self()},
                     .leader = leader,
                     .grace = grace,
                     .noticed = INFINITY};
  return &self->control;
}

typedef struct {
  const gnep_task *base;
  gnep_thing thing;
  int index;
  gnep_text *text;
} name_request;

static void write_name(void *context) {
  const name_request *asked = context;
  gnep_task_name(asked->base, asked->thing, asked->index, asked->text);
}

static void name_in_turn(void *context, gnep_thing thing, int index, gnep_text *text) {
  crew *all = context;
  pthread_mutex_lock(&all->naming);
  gnep_thrown thrown = gnep_try(write_name, &(name_request){all->base, thing, index, text});
  pthread_mutex_unlock(&all->naming);
  if (thrown)
    gnep_throw(thrown);
}

typedef struct {
  crew *all;
  int worker;
} shift;

static void run_rounds(void *context) {
  crew *all = ((shift *)context)->all;
  const gnep_task *own = &all->workers[((shift *)context)->worker];
  for (int r = all->next++; r < all->rounds && (r == 0 || !gnep_halted(own->control)); r = all->next++) {
    int first = (all->first_round + r) * GNEP_ROUND, left = all->end - first;
    all->results[r].done =
        gnep_run_round(own, first, left < GNEP_ROUND ? left : GNEP_ROUND, all->results[r].outcomes);
  }
}

/* The first worker is the calling thread, so it keeps offering the host to cancel until all are done. */
static void work(void *context, int worker) {
  crew *all = context;
  if (worker)
    all->workers[worker].control = follow(&all->followers[worker], all->base->control, 0);
  all->busy++;
  gnep_thrown thrown = gnep_try(run_rounds, &(shift){all, worker});
  all->busy--;
  if (thrown)
    gnep_throw(thrown);
  while (!worker && all->busy && !gnep_halted(all->base->control))
    nanosleep(&(struct timespec){0, NAP_NANOSECONDS}, NULL);
}

/* A verdict ranks above a failure, and failures rank by their residual. */
static bool is_closer(const gnep_task *a, const gnep_task *b) {
  if (gnep_end_is_verdict(a->end) || gnep_end_is_verdict(b->end))
    return a->end < b->end;
  return a->residual < b->residual;
}

static void file(gnep_census *census, gnep_finding *outcome, const gnep_control *control) {
  if (gnep_is_accepted(&outcome->task)) {
    gnep_system_reset_pivots(census->atlas.base.system);
    census->starts += gnep_atlas_add(&census->atlas, outcome);
    return;
  }
  census->starts += !control->halt || outcome->task.end != (gnep_end)control->halt;
  if (!census->closest || is_closer(&outcome->task, &census->closest->task)) {
    gnep_pool_free(census->closest ? census->closest->pool : NULL);
    gnep_pool_move(outcome->pool, census->atlas.base.pool);
    census->closest = outcome;
  }
}

/* A shard that begins inside a round repeats that round's earlier starts, but does not report them. */
static void run_wave(crew *all, int workers, gnep_census *census) {
  gnep_pool *pool = gnep_pool_new(all->base->pool);
  all->results = GNEP_NEW(pool, round_result, all->rounds);
  all->next = 0;
  for (int w = 0; w < workers; w++)
    all->workers[w].pool = gnep_pool_new(pool);
  gnep_parallel(workers, work, all);
  for (int r = 0; r < all->rounds; r++)
    for (int k = 0; k < all->results[r].done; k++)
      if ((all->first_round + r) * GNEP_ROUND + k >= all->begin)
        file(census, all->results[r].outcomes[k], all->base->control);
  gnep_pool_free(pool);
}

gnep_census gnep_take_census(const gnep_task *base, int begin, int end) {
  gnep_control *control = base->control;
  const gnep_system *system = base->system;
  gnep_census census = {.atlas = {.base = *base}};
  census.atlas.base.control = follow(GNEP_NEW(base->pool, follower, 1), control, GRACE);
  if (begin == end)
    return census;

  crew *all = GNEP_NEW(base->pool, crew, 1);
  all->base = base;
  all->begin = begin;
  all->end = end;
  all->first_round = begin / GNEP_ROUND;
  all->naming = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  int end_round = (end - 1) / GNEP_ROUND + 1;
  int workers = gnep_workers(control->threads, end_round - all->first_round, 1);
  int wave = workers * (workers > 1 && system->size < SMALL_GAME ? ROUNDS_A_WORKER : 1);
  control->threads /= workers;
  for (int w = 0; w < workers; w++) {
    all->workers[w] = *base;
    all->workers[w].namer = (gnep_namer){name_in_turn, all};
    if (w > 0)
      all->workers[w].system = gnep_system_new(gnep_pool_new(base->pool), system->game, system->general);
  }
  do {
    all->rounds = end_round - all->first_round < wave ? end_round - all->first_round : wave;
    run_wave(all, workers, &census);
    all->first_round += all->rounds;
  } while (all->first_round < end_round && !gnep_halted(control));
  gnep_atlas_finish(&census.atlas);
  return census;
}

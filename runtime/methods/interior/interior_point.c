/* The interior-point method's course: it steps along the path, widens a start that proves too tight, and
 * tries to finish on the exact active set once it is near. */
#include "runtime/base/numeric.h"
#include "runtime/methods/interior/interior.h"
#include "runtime/methods/registry.h"

enum {
  PATIENCE = 25,  /* iterations in which its distance from the solution must halve */
  LONG_CRAWL = 4, /* short steps in a row that show the start to be too near the bounds */
  MOST_WIDENINGS = 4,
  MOST_FINISHES = 2 /* a third would give the same point */
};
/* A step below the first calls for a shift. Steps below the second are a crawl. */
static const double SHORT_STEP = 0.03;
static const double CRAWLING_STEP = 0.1;
/* How many times further inside a new start lies. */
static const double WIDENING = 30;
/* From this scaled residual the barriers mostly tell which bounds hold. Each further try waits until the
 * residual is NEARER times smaller. */
static const double NEAR = 1e-5;
static const double NEARER = 10;
/* The shift's factor. A failed step raises it at once to where it matters; beyond HOPELESS it swamps the
 * matrix. */
static const double AFTER_FAILURE = 1e-2;
static const double FAILURE_GROWTH = 100;
static const double HOPELESS = 1e4;
/* A short step multiplies it by ADAPTATION within this range. Any other divides it, or from the least ends
 * it. */
static const double ADAPTATION = 10;
static const double LEAST_PROXIMAL = 1e-6;
static const double MOST_PROXIMAL = 10;

typedef struct {
  gnep_interior state;
  gnep_pace pace;
  double proximal; /* the shift, as a share of the residual; 0 while steps go well */
  double near;     /* the residual from which to try to finish */
  int crawl, widenings, finishes;
} course;

/* Steps, with ever larger shifts if it must. Returns the step's length, or 0 if none will do. */
static double advance(course *way) {
  gnep_run *run = way->state.run;
  while (way->proximal <= HOPELESS && !gnep_halted(run->control)) {
    double t = gnep_interior_step(&way->state, way->proximal * gnep_min(run->residual, 1));
    if (t == 0) {
      way->proximal = gnep_max(FAILURE_GROWTH * way->proximal, AFTER_FAILURE);
      continue;
    }
    if (t < SHORT_STEP)
      way->proximal = gnep_clip(ADAPTATION * way->proximal, LEAST_PROXIMAL, MOST_PROXIMAL);
    else
      way->proximal = way->proximal > LEAST_PROXIMAL ? way->proximal / ADAPTATION : 0;
    return t;
  }
  return 0;
}

static void widen_if_crawling(course *way, double t) {
  gnep_interior *state = &way->state;
  bool near_start = gnep_interior_mu(state, 0) > state->first_mu / WIDENING;
  way->crawl = t < CRAWLING_STEP && near_start ? way->crawl + 1 : 0;
  if (way->crawl < LONG_CRAWL || way->widenings == MOST_WIDENINGS)
    return;
  gnep_interior_widen(state, WIDENING);
  *way = (course){.state = *state, .near = NEAR, .widenings = way->widenings + 1};
}

/* The residual in the method's own scaling. */
static double residual_of(const gnep_interior *state) {
  double largest = state->error;
  GNEP_EACH_BARRIER(state, b) {
    largest =
        gnep_max(largest, gnep_min(b->gap / state->scale.unit[b->index], b->w / state->scale.norm[b->index]));
  }
  return largest;
}

/* Returns whether the run is over. A point that is exact in the method's own scaling, and that the run's
 * scaling has rejected before, is left for the judge to decide. */
static bool try_to_finish(course *way) {
  gnep_interior *state = &way->state;
  gnep_run *run = state->run;
  double residual = residual_of(state);
  if (!(residual < way->near))
    return false;
  way->near = residual / NEARER;
  if (!gnep_interior_finish(state))
    return false;
  if (gnep_run_offer(run, state->next))
    return true;
  if (++way->finishes < MOST_FINISHES)
    return false;
  gnep_copy(run->best, state->next, run->system->size);
  gnep_run_stop(run, GNEP_END_INACCURATE);
  return true;
}

void gnep_interior_point(gnep_run *run) {
  course way = {.state = {.run = run, .system = run->system, .z = run->z}, .near = NEAR};
  gnep_interior *state = &way.state;
  double **vectors[] = {&state->direction, &state->next, &state->d1, &state->d2, &state->miss, &state->spare};
  for (int v = 0; v < GNEP_LENGTH(vectors); v++)
    *vectors[v] = gnep_run_vector(run);

  gnep_interior_start(state);
  while (gnep_run_continue(run, state->z)) {
    if (try_to_finish(&way))
      return;
    double t = advance(&way);
    double distance = gnep_max(state->error, gnep_interior_mu(state, 0) / state->first_mu);
    if (t == 0 || gnep_pace_is_lost(&way.pace, distance, PATIENCE)) {
      gnep_run_stop(run, GNEP_END_STALLED);
      return;
    }
    widen_if_crawling(&way, t);
  }
  if (run->end == GNEP_END_STATIONARY && !(gnep_interior_finish(state) && gnep_run_offer(run, state->next)))
    gnep_run_polish(run, GNEP_POLISH_STEPS);
}

const gnep_method gnep_interior_point_method = {
    .name = "interior-point",
    .summary = "primal-dual path following; at its best on large, degenerate or nearly linear games",
    .accepts = "any smooth game",
    .max_iterations = 200,
    .iterate = gnep_interior_point};

#include "runtime/methods/players/followers.h"

#include "runtime/base/threads.h"
#include "runtime/game/derived.h"
#include "runtime/kit/scope.h"
#include "runtime/methods/subproblem.h"

enum { TERMS_WORTH_A_THREAD = 40 };

struct gnep_worker {
  gnep_pool *pool; /* cleared for each player */
  gnep_view *view;
  long evaluations, linearizations;
};

/* One player's problem. */
typedef struct {
  gnep_system *system;
  int *bodies; /* by constraint of the view */
  int *place;  /* for each entry of its z, that of the run's */
  double *z;
} problem;

gnep_followers gnep_followers_new(gnep_run *run, const gnep_prices *prices, gnep_following following) {
  const gnep_game *game = run->system->game;
  int workers =
      gnep_workers(gnep_workers(run->control->threads, game->players, 1), game->terms, TERMS_WORTH_A_THREAD);
  gnep_followers followers = {.run = run,
                              .prices = prices,
                              .following = following,
                              .damping = 1,
                              .next = gnep_run_vector(run),
                              .responses = GNEP_NEW(run->pool, gnep_response, game->players),
                              .workers = workers,
                              .worker = GNEP_NEW(run->pool, struct gnep_worker, workers)};
  const gnep_links *links = gnep_links_new(run->pool, game, true);
  for (int w = 0; w < workers; w++) {
    gnep_pool *own = gnep_pool_new(run->pool);
    followers.worker[w] =
        (struct gnep_worker){.pool = gnep_pool_new(own), .view = gnep_view_new(own, game, links)};
  }
  return followers;
}

static problem build(const gnep_followers *followers, gnep_pool *pool, const gnep_view *view) {
  const gnep_system *source = followers->run->system;
  gnep_part *part = gnep_part_new(pool);
  int most = view->count + view->constraints.count, size = 0;
  problem own = {NULL, GNEP_NEW(pool, int, view->constraints.count), GNEP_NEW(pool, int, most),
                 GNEP_NEW(pool, double, most)};
  int objective = gnep_part_add_view(part, view, gnep_part_add_player(part, view), own.bodies);
  part->game->objective.at[0] = objective;
  for (; size < view->count; size++)
    own.place[size] = view->first + size;
  for (int c = 0; c < view->constraints.count; c++) {
    int k = view->constraints.at[c];
    if (gnep_is_priced(followers->prices, k)) {
      gnep_add_priced(part->game, followers->prices, k, own.bodies[c], objective);
    } else {
      gnep_game_add_constraint(part->game, own.bodies[c], 0, source->game->constraints.at[k].equality);
      own.place[size++] = gnep_system_multiplier(source, k, view->player);
    }
  }
  gnep_game_finish(part->game);
  gnep_part_freeze(part, &source->values);
  own.system = gnep_system_new(pool, part->game, false);
  for (int i = 0; i < size; i++)
    own.z[i] = source->z[own.place[i]];
  return own;
}

static gnep_end solve(const gnep_followers *followers, gnep_pool *pool, const problem *own) {
  gnep_control *control = followers->run->control;
  gnep_system *system = own->system;
  if (followers->following == GNEP_FOLLOW_DOWNHILL && !gnep_game_has_given(system->game)) {
    gnep_end end = gnep_descend(pool, control, system, own->z);
    return end == GNEP_END_STALLED ? GNEP_END_STATIONARY : end; /* it has still gone downhill */
  }
  if (followers->proximal) {
    double *weight = GNEP_NEW(pool, double, system->size);
    for (int j = 0; j < system->variables; j++)
      weight[j] = followers->proximal[own->place[j]];
    system->proximal = weight;
    system->centre = GNEP_COPY(pool, own->z, system->size);
    gnep_system_forget(system);
  }
  double tolerance = gnep_run_inner_tolerance(followers->run);
  return gnep_solve_subproblem(pool, control, system, tolerance, own->z) ? GNEP_END_STATIONARY
                                                                         : GNEP_END_STALLED;
}

static void respond(gnep_followers *followers, struct gnep_worker *worker, int player) {
  const gnep_system *source = followers->run->system;
  const gnep_view *view = worker->view;
  gnep_response *response = &followers->responses[player];
  gnep_pool_clear(worker->pool);
  gnep_view_player(worker->view, player, true);
  problem own = build(followers, worker->pool, view);
  *response = (gnep_response){view->count ? solve(followers, worker->pool, &own) : GNEP_END_STATIONARY, 0, 0};
  worker->evaluations += own.system->evaluations;
  worker->linearizations += own.system->linearizations;
  if (response->end != GNEP_END_STATIONARY)
    return;
  for (int i = 0; i < own.system->size; i++) {
    double *next = &followers->next[own.place[i]];
    *next = followers->damping == 1 ? own.z[i] : *next + followers->damping * (own.z[i] - *next);
  }
  gnep_system_evaluate(own.system, own.z);
  for (int c = 0; c < view->constraints.count; c++) {
    int k = view->constraints.at[c];
    if (!gnep_is_priced(followers->prices, k))
      continue;
    double change =
        own.system->values.node[own.bodies[c]] - source->values.node[source->game->constraints.at[k].row];
    response->change += change * change;
    response->weighted_change += followers->prices->penalty[k] * change * change;
  }
}

static void respond_to_share(void *context, int worker) {
  gnep_followers *followers = context;
  int players = followers->run->system->game->players,
      end = gnep_share(players, worker + 1, followers->workers);
  for (int p = gnep_share(players, worker, followers->workers);
       p < end && !gnep_halted(followers->run->control); p++)
    respond(followers, &followers->worker[worker], p);
}

/* One evaluation of every player's problem is about the work of one of the game. */
static void charge(gnep_followers *followers) {
  gnep_system *system = followers->run->system;
  long evaluations = 0, linearizations = 0, players = system->game->players;
  for (struct gnep_worker *worker = followers->worker; worker < followers->worker + followers->workers;
       worker++) {
    evaluations += worker->evaluations;
    linearizations += worker->linearizations;
    worker->evaluations = worker->linearizations = 0;
  }
  system->evaluations += (evaluations + players - 1) / players;
  system->linearizations += (linearizations + players - 1) / players;
}

static gnep_end outcome(const gnep_followers *followers) {
  int players = followers->run->system->game->players, failures = 0;
  if (gnep_halted(followers->run->control))
    return (gnep_end)followers->run->control->halt;
  for (int p = 0; p < players; p++) {
    if (followers->responses[p].end == GNEP_END_UNBOUNDED)
      return GNEP_END_DIVERGED;
    failures += followers->responses[p].end != GNEP_END_STATIONARY;
  }
  gnep_run_count(followers->run, "failed_responses", failures);
  return failures < players ? GNEP_END_STATIONARY : GNEP_END_STALLED;
}

gnep_end gnep_followers_respond(gnep_followers *followers, bool in_turn) {
  gnep_run *run = followers->run;
  gnep_copy(followers->next, run->z, run->system->size);
  gnep_system_evaluate(run->system, run->z);
  if (!in_turn)
    gnep_parallel(followers->workers, respond_to_share, followers);
  for (int p = 0; in_turn && p < run->system->game->players && !gnep_halted(run->control); p++) {
    if (!gnep_system_evaluate(run->system, followers->next))
      return GNEP_END_UNDEFINED;
    respond(followers, followers->worker, p);
  }
  charge(followers);
  return outcome(followers);
}

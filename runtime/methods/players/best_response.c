/* Best responses: all players at once (Jacobi), or one after another (Gauss-Seidel).
 *
 * Players keep to their own constraints. Shared ones get a common price from an augmented Lagrangian, which
 * is revised whenever the responses have nearly settled. */
#include "runtime/kit/scope.h"
#include "runtime/methods/players/followers.h"

enum { DAMPING, STEP, STOP, EPSILON };

static const gnep_setting settings[] = {
    [DAMPING] = {"damping", "the share of the way to their response that a player goes", "1", NULL, GNEP_TINY,
                 1},
    [STEP] = {"step", "a player descends to a minimum, or solves their first-order conditions",
              "best-response", "best-response|stationary", 0, 0},
    [STOP] = GNEP_STOP_SETTING("|g| <= epsilon"),
    [EPSILON] = GNEP_EPSILON_SETTING("1e-4"),
};

/* Iterations without a better residual that end a run. */
enum { PATIENCE = 200 };
/* The penalty, relative to the scaling. It ties the responses together, and never rises above its start. */
static const gnep_strength STRENGTH = {.now = 1, .least = 0.02, .most = 1};

static void play(gnep_run *run, bool in_turn) {
  const double *setting = run->settings;
  gnep_system *system = run->system;
  gnep_clip_to_bounds(system, run->z);
  gnep_system_measure(system, run->z);
  gnep_prices prices = gnep_prices_new(run->pool, system, run->z, true, STRENGTH);
  gnep_followers followers = gnep_followers_new(run, &prices, (gnep_following)setting[STEP]);
  followers.damping = setting[DAMPING];
  gnep_record record = {0};

  run->own_rule = setting[STOP];
  while (gnep_run_continue(run, run->z) && !gnep_run_stalls(run, &record, PATIENCE) &&
         !gnep_run_meets_rule(run, gnep_free_gradient_length(system), setting[EPSILON])) {
    gnep_run_count(run, "price_updates", gnep_prices_revise(&prices, false));
    gnep_end end = gnep_followers_respond(&followers, in_turn);
    if (end != GNEP_END_STATIONARY) {
      gnep_run_stop(run, end);
      return;
    }
    gnep_copy(run->z, followers.next, system->size);
    gnep_prices_write(&prices, system, run->z);
  }
  gnep_run_land(run);
}

static void iterate_jacobi(gnep_run *run) {
  play(run, false);
}

static void iterate_gauss_seidel(gnep_run *run) {
  play(run, true);
}

static const char *refuse_turns(gnep_pool *pool, const gnep_system *system, const double *setting) {
  const char *reason = gnep_refuse_unowned(pool, system, setting);
  return reason ? reason : gnep_refuse_long_turns(pool, system, "jacobi");
}

const gnep_method gnep_jacobi_method = {.name = "jacobi",
                                        .summary = "all players respond at once to the others' last choices",
                                        .accepts = "any smooth game with no equation",
                                        GNEP_SETTINGS(settings),
                                        .max_iterations = 1000,
                                        .refuse = gnep_refuse_unowned,
                                        .iterate = iterate_jacobi};

const gnep_method gnep_gauss_seidel_method = {
    .name = "gauss-seidel",
    .summary = "players respond in turn, each to the latest choices",
    .accepts = "any smooth game of up to a few thousand players, with no equation",
    GNEP_SETTINGS(settings),
    .max_iterations = 1000,
    .refuse = refuse_turns,
    .iterate = iterate_gauss_seidel};

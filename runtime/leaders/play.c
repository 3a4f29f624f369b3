#include "runtime/leaders/play.h"

#include "runtime/leaders/joint.h"

enum { MOST_ROUNDS = 120, MOST_GLOBAL_ROUNDS = 6, MOST_STARTS = 4, MOST_LEAPS = 6 };
/* A gain is about the square of a move, so a round whose gains are this small has moved by 1e-7. */
static const double QUIET = 1e-14;
/* Two rounds have ended alike if no choice differs by more than this share. */
static const double ALIKE = 1e-7;

gnep_play *gnep_play_new(gnep_task *task) {
  gnep_play *play = GNEP_NEW(task->pool, gnep_play, 1);
  play->task = task;
  play->followers = gnep_subgame_new(task);
  play->length = task->system->size + play->followers->led;
  play->z = GNEP_NEW(task->pool, double, play->length);
  play->better = GNEP_NEW(task->pool, double, play->length);
  play->prices = GNEP_NEW(task->pool, double, task->system->game->constraints.count);
  gnep_copy(play->z, task->z, task->system->size);
  return play;
}

static void copy_prices(gnep_play *play, const gnep_leader *leader, gnep_round *round) {
  for (int k = 0; k < leader->mpec->limits.count; k++) {
    int constraint = leader->mpec->limits.at[k];
    int place = gnep_price_place(leader->written, constraint);
    double price = leader->best.z[place];
    round->prices_differ |= fabs(price - play->prices[constraint]) > ALIKE * fabs(price);
    play->prices[constraint] = fmax(price, play->prices[constraint]);
    play->z[place] = play->prices[constraint];
  }
  int first = leader->written->size + leader->first;
  gnep_copy(play->z + first, leader->best.z + first, leader->count);
}

static bool is_gain(const gnep_leader *leader, const gnep_prospect *before) {
  return gnep_beats(&leader->best, before, leader->control->tolerance);
}

static void note_gain(gnep_play *play, const gnep_leader *leader, const gnep_prospect *before, bool nearby,
                      gnep_round *round) {
  double gain = gnep_is_open(before) ? before->cost - leader->best.cost : INFINITY;
  if (gain > 0) {
    round->share = gnep_max(round->share, gain / gnep_max(before->size, leader->best.size));
    round->total_gain += gain;
  }
  bool outranks = round->gainer < 0 || (nearby == round->nearby ? gain > round->gain : nearby);
  if (!is_gain(leader, before) || !outranks)
    return;
  round->gainer = leader->player;
  round->gain = gain;
  round->nearby = nearby;
  gnep_copy(play->better, leader->best.z, play->length);
}

static void take_turn(gnep_play *play, gnep_leader *leader, gnep_turn_kind kind, gnep_round *round) {
  gnep_prospect before = play->has_reply ? gnep_appraise(leader, play->z) : (gnep_prospect){.cost = INFINITY};
  gnep_find_local_choice(leader, kind != GNEP_TURN_GLOBAL);
  bool nearby = is_gain(leader, &before);
  if (kind != GNEP_TURN_LOCAL)
    gnep_find_best_choice(leader);
  play->points += leader->points;
  round->proved += leader->proved;
  round->recedes = leader->recedes;
  if (leader->unbounded)
    round->unbounded = leader->player;
  if (!gnep_is_open(&leader->best)) {
    round->blocked = leader->player;
    round->surely_blocked = leader->proved;
    return;
  }
  if (!leader->best.settled && !leader->proved)
    round->unsettled = leader->player;
  round->held |= kind != GNEP_TURN_LOCAL && gnep_is_held_by_domain(leader);
  note_gain(play, leader, &before, nearby, round);
  bool is_alone = leader->written->game->leaders == 1;
  if (kind != GNEP_TURN_JUDGING && (kind == GNEP_TURN_LOCAL || is_alone || is_gain(leader, &before))) {
    gnep_copy(play->z, leader->best.z, play->length);
    play->has_reply = true;
  }
  if (kind != GNEP_TURN_JUDGING || !is_gain(leader, &before))
    copy_prices(play, leader, round);
}

gnep_round gnep_play_round(gnep_play *play, gnep_turn_kind kind) {
  gnep_round round = {.unbounded = -1, .blocked = -1, .unsettled = -1, .gainer = -1};
  gnep_control *control = &play->followers->control;
  gnep_fill(play->prices, NAN, play->task->system->game->constraints.count);
  for (int p = 0; p < play->task->system->game->leaders && round.unbounded < 0 && !gnep_halted(control);
       p++) {
    gnep_leader *leader = gnep_leader_new(play->task->pool, play->followers, p, play->z);
    take_turn(play, leader, kind, &round);
    gnep_pool_free(leader->pool);
  }
  return round;
}

static bool is_alike(const gnep_system *joint, const double *a, const double *b, int count) {
  for (int j = 0; j < count; j++)
    if (!(fabs(a[j] - b[j]) <= ALIKE * joint->unit[j]))
      return false;
  return true;
}

/* Best replies converge slowly, or spiral outward. On the right piece Newton's method does neither. A
 * solution beyond the piece's edge leads to the next piece. */
static bool leap(gnep_play *play) {
  gnep_system *written = play->task->system;
  gnep_pool *scratch = gnep_pool_new(play->task->pool);
  double *z = GNEP_COPY(scratch, play->z, play->length);
  bool lands = false;
  for (int leaps = 0; leaps < MOST_LEAPS && play->has_reply && !lands; leaps++) {
    double *u;
    const gnep_mpec *joint = gnep_solve_jointly(scratch, written, &play->followers->control, z, NULL, &u);
    if (!joint)
      break;
    gnep_copy(z, u, written->size);
    gnep_clip_to_bounds(written, z);
    if (!gnep_reply(play->followers, z))
      break;
    lands = is_alike(joint->system, z, u, written->size);
  }
  lands = lands && gnep_certify_reply(play->followers, z) == GNEP_REPLY_STANDS;
  if (lands)
    gnep_copy(play->z, z, play->length);
  gnep_pool_free(scratch);
  return lands;
}

/* A leader who is on a bound has many prices, so those of their turns may differ although a common one
 * exists. */
void gnep_agree_on_prices(gnep_play *play, gnep_round *round) {
  if (!round->prices_differ)
    return;
  gnep_system *written = play->task->system;
  gnep_pool *scratch = gnep_pool_new(play->task->pool);
  double *u;
  const gnep_mpec *joint = gnep_solve_jointly(scratch, written, &play->followers->control, play->z, NULL, &u);
  round->prices_differ = !joint || !is_alike(joint->system, play->z, u, written->variables);
  for (int k = 0; !round->prices_differ && k < joint->limits.count; k++)
    play->z[gnep_price_place(written, joint->limits.at[k])] = u[joint->system->variables + k];
  if (!round->prices_differ)
    gnep_copy(play->z + written->size, joint->system->F, play->followers->led);
  gnep_pool_free(scratch);
}

/* Adds the leaders' present choices to the history, and says whether they were in it. */
static bool has_recurred(const gnep_play *play, gnep_pool *pool, gnep_doubles *history) {
  int led = play->followers->led;
  bool recurred = false;
  for (const double *old = history->at; old < GNEP_PAST(*history) && !recurred; old += led) {
    recurred = true;
    for (int j = 0; j < led; j++)
      recurred &= fabs(old[j] - play->z[j]) <= ALIKE * fabs(old[j]);
  }
  for (int j = 0; j < led; j++)
    GNEP_PUSH(pool, *history, play->z[j]);
  return recurred;
}

static bool is_final(const gnep_play *play, const gnep_round *round) {
  return round->unbounded >= 0 || gnep_halted(&play->followers->control);
}

/* Local rounds until they are quiet, and then a global one; and again, if that moves somebody. Returns
 * whether the last round was global, and left the point as it was. */
static bool play_from_here(gnep_play *play, gnep_pool *pool, gnep_round *round) {
  gnep_doubles history = {0};
  GNEP_RESERVE(pool, history, 1);
  bool quiet = !play->has_reply;
  bool may_leap = true;
  for (int rounds = 0, global = 0; rounds < MOST_ROUNDS && global < MOST_GLOBAL_ROUNDS; rounds++) {
    *round = gnep_play_round(play, quiet ? GNEP_TURN_GLOBAL : GNEP_TURN_LOCAL);
    if (is_final(play, round) || (quiet && round->gainer < 0))
      return true;
    if (round->gainer >= 0 && has_recurred(play, pool, &history)) {
      play->cycles = true;
      return false;
    }
    global += quiet;
    may_leap &= !quiet || rounds == 0;
    quiet = !quiet && round->share <= QUIET;
    if ((may_leap || quiet) && leap(play))
      quiet = true;
  }
  return false;
}

static void start_afresh(gnep_play *play, int number) {
  for (int p = 0; p < play->task->system->game->leaders; p++) {
    gnep_leader *leader = gnep_leader_new(play->task->pool, play->followers, p, play->z);
    leader->random = gnep_random_stream(leader->control->seed + (uint64_t)number, (uint64_t)p);
    gnep_draw_choice(leader, (int)gnep_uniform(&leader->random, 0, 1000), play->z);
    gnep_pool_free(leader->pool);
  }
  play->has_reply = gnep_reply(play->followers, play->z);
}

gnep_round gnep_play_out(gnep_play *play) {
  gnep_system *written = play->task->system;
  gnep_clip_to_bounds(written, play->z);
  play->has_reply = gnep_reply(play->followers, play->z) || gnep_reply_thoroughly(play->followers, play->z);
  if (written->game->leaders == 1) {
    gnep_round round = gnep_play_round(play, GNEP_TURN_GLOBAL);
    round.gainer = -1;
    round.share = round.total_gain = 0;
    return round;
  }
  gnep_round round;
  for (int start = 0; start < MOST_STARTS; start++) {
    if (start)
      start_afresh(play, start);
    gnep_pool *scratch = gnep_pool_new(play->task->pool);
    bool rests = play_from_here(play, scratch, &round);
    gnep_pool_free(scratch);
    if (rests)
      gnep_agree_on_prices(play, &round);
    bool is_priced = written->general || !round.prices_differ;
    if (rests && (is_final(play, &round) || (round.blocked < 0 && round.unsettled < 0 && is_priced)))
      return round;
  }
  round = gnep_play_round(play, GNEP_TURN_JUDGING);
  gnep_agree_on_prices(play, &round);
  return round;
}

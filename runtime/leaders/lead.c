/* The verdict on a game with leaders. The followers are judged as any game is, with the leaders' choices
 * fixed; each leader by a round in which they found nothing better. */
#include "runtime/leaders/lead.h"

#include "runtime/leaders/play.h"
#include "runtime/solve/equations.h"
#include "runtime/solve/finish.h"

enum { MOST_LISTED = 6 };
/* Two points are the same if no variable differs by more than this share of the largest. */
static const double SAME = 1e-9;

static void conclude(gnep_task *task, gnep_end end, gnep_text *cause, const char *advice) {
  task->end = end;
  task->advice = advice;
  gnep_text_print(cause, "%s%s", *advice ? " " : "", advice);
  task->message = gnep_text_string(cause);
}

static gnep_text about_leader(const gnep_task *task, const char *before, int player, const char *after) {
  gnep_text text = {.pool = task->pool};
  gnep_text_add(&text, before);
  gnep_task_name(task, GNEP_THING_PLAYER, player, &text);
  gnep_text_add(&text, after);
  return text;
}

/* Returns how many of the variables in [begin, end) differ from the task's. */
static int list_moves(const gnep_task *task, const double *z, int begin, int end, const char *before,
                      gnep_text *text) {
  int listed = 0;
  for (int j = begin; j < end && listed <= MOST_LISTED; j++) {
    if (z[j] == task->z[j])
      continue;
    gnep_text_add(text, listed ? ", " : before);
    if (listed++ == MOST_LISTED) {
      gnep_text_add(text, "...");
    } else {
      gnep_task_name(task, GNEP_THING_VARIABLE, j, text);
      gnep_text_print(text, " = %.7g", z[j] + 0.0);
    }
  }
  return listed;
}

static void refute(const gnep_play *play, const gnep_round *round) {
  gnep_task *task = play->task;
  const int *first = task->system->game->first_variable.at + round->gainer;
  gnep_findings *findings = &task->findings;
  findings->made = true;
  findings->player = round->gainer;
  findings->gain = round->gain;
  findings->reply = play->better;
  findings->deviation = play->better + first[0];
  findings->unbounded = round->unbounded == round->gainer;
  gnep_text text = about_leader(task, "Leader ", round->gainer, "");
  gnep_text_print(&text, " gains %.6g", round->gain);
  bool moves = list_moves(task, play->better, first[0], first[1], " by choosing ", &text);
  list_moves(task, play->better, play->followers->led, task->system->variables,
             moves ? ", to which the followers reply with " : " from another equilibrium of the followers, ",
             &text);
  gnep_text_add(&text, findings->unbounded ? ", and their payoff has no bound." : ".");
  const char *advice = "";
  if (task->method && play->cycles)
    advice = "The leaders' best replies go round in a cycle, so the game may have no equilibrium in pure "
             "strategies.";
  else if (task->method)
    advice = "The leaders' best replies did not come to rest. Try another --start or --seed.";
  conclude(task, round->nearby ? GNEP_END_NOT_EQUILIBRIUM : GNEP_END_LOCAL_EQUILIBRIUM, &text, advice);
}

/* Names a constraint of the leader's that the point breaks. */
static bool name_breach(gnep_play *play, int player, gnep_text *text) {
  gnep_leader *leader = gnep_leader_new(play->task->pool, play->followers, player, play->z);
  gnep_prospect present = gnep_appraise(leader, play->z);
  gnep_pool_free(leader->pool);
  if (present.breach == 0)
    return false;
  const gnep_system *written = play->task->system;
  gnep_text_add(text, "The point breaks the constraint ");
  gnep_task_name(play->task, GNEP_THING_CONSTRAINT, present.broken, text);
  gnep_text_print(text, " by %.3g.",
                  fabs(written->values.node[written->game->constraints.at[present.broken].row]));
  return true;
}

static void explain_block(gnep_play *play, const gnep_round *round, const gnep_task *followers) {
  gnep_task *task = play->task;
  task->findings = (gnep_findings){.player = -1};
  bool is_proved = round->surely_blocked && task->system->game->leaders == 1;
  gnep_text text = about_leader(task, is_proved ? "Leader " : "No choice of leader ", round->blocked,
                                is_proved ? " has no choice" : " was found");
  gnep_text_add(&text, play->has_reply ? " that meets their constraints once the followers have replied. "
                                       : " at which the followers have an equilibrium. ");
  if (play->has_reply && !name_breach(play, round->blocked, &text))
    gnep_text_add(&text, "At this one their objective has no value, or the followers' reply does not stand.");
  else if (!play->has_reply)
    gnep_text_print(&text, "At this one: %s", followers->message);
  conclude(task, is_proved ? GNEP_END_INFEASIBLE : GNEP_END_STALLED, &text,
           is_proved || !play->has_reply ? ""
                                         : "Try another --start or --seed, and bounds on their variables.");
}

static void explain_halt(gnep_task *task, gnep_end end) {
  gnep_text text = {.pool = task->pool};
  if (end == GNEP_END_INTERRUPTED) {
    gnep_text_add(&text, "Interrupted; this is the best point so far.");
    conclude(task, end, &text, "");
    return;
  }
  gnep_text_add(&text, task->control->halt ? "The time ran out" : "The iteration limit was reached");
  gnep_text_add(&text, " before the leaders' search was over; this is the best point so far.");
  conclude(task, end, &text, task->control->halt ? "Raise --time-limit." : "Raise --max-iter.");
}

static void explain_unbounded(gnep_task *task, const gnep_round *round) {
  gnep_text text = about_leader(
      task, "The payoff of leader ", round->unbounded,
      round->recedes ? " keeps improving, by ever less, as their choice runs off to infinity."
                     : " has no bound: with the followers responding, they can always do better.");
  task->findings = (gnep_findings){.player = round->unbounded};
  conclude(task, GNEP_END_UNBOUNDED, &text,
           "Check the objective's sign, or bound their variables and the prices that they use.");
}

static gnep_end doubtful_end(const gnep_task *task) {
  return task->method ? GNEP_END_STALLED : GNEP_END_INACCURATE;
}

static void explain_unsettled(gnep_task *task, int player) {
  gnep_text text =
      about_leader(task, "The choice of leader ", player,
                   " could not be confirmed as a local optimum. It may be a limit that is not reached, "
                   "or lie where a follower is about to jump, which is confirmed only for a leader "
                   "with one or two variables.");
  conclude(task, doubtful_end(task), &text, "Bound their variables, or try another --start.");
}

/* For a point at which nobody was found able to gain. */
static void find_last_doubts(gnep_task *task, const gnep_round *round) {
  gnep_text text = {.pool = task->pool};
  gnep_text advice = {.pool = task->pool};
  if (round->held && gnep_advise_on_states(task, &advice)) {
    gnep_text_add(&text, "A bound that the followers do not heed stops the leaders here, and replies beyond "
                         "it were not tried.");
    conclude(task, doubtful_end(task), &text, gnep_text_string(&advice) + 1);
  } else if (round->prices_differ && task->method && !task->system->general) {
    gnep_text_add(
        &text,
        "No leader was found able to gain, but they put different prices on a constraint that they share.");
    conclude(task, GNEP_END_STALLED, &text, "--equilibrium=general accepts that.");
  }
}

/* Takes over the verdict on the followers, in the written numbers. */
static void adopt(gnep_play *play, const gnep_task *followers) {
  gnep_task *task = play->task;
  gnep_take_reply(play->followers, followers, play->z);
  gnep_copy(task->z, play->z, task->system->size);
  task->end = followers->end;
  task->residual = followers->residual;
  task->message = followers->message;
  task->advice = followers->advice;
  task->certify_seconds += followers->certify_seconds;
  task->findings = followers->findings;
  if (task->findings.player >= 0)
    task->findings.player += task->system->game->leaders;
}

/* For a task whose followers have been judged. */
static void judge_leaders(gnep_play *play, const gnep_round *round, const gnep_task *followers) {
  gnep_task *task = play->task;
  gnep_findings *findings = &task->findings;
  bool follows = task->end <= GNEP_END_STATIONARY;
  if (gnep_halted(&play->followers->control)) {
    *findings = (gnep_findings){.player = -1};
    explain_halt(task, (gnep_end)(gnep_halted(task->control) ? task->control->halt : GNEP_END_LIMIT));
    return;
  }
  findings->proved += round->proved;
  findings->searched += task->system->game->leaders - round->proved;
  findings->points += play->points;
  findings->total_gain += round->total_gain;
  findings->max_gain = gnep_max(findings->max_gain, round->share);
  bool has_gain = round->gainer >= 0 && round->gain < INFINITY;
  if (round->unbounded >= 0 && (task->method || round->gainer != round->unbounded))
    explain_unbounded(task, round);
  else if (round->blocked >= 0)
    explain_block(play, round, followers);
  else if (follows && has_gain)
    refute(play, round);
  else if (follows && (round->gainer >= 0 || round->unsettled >= 0))
    explain_unsettled(task, round->gainer >= 0 ? round->gainer : round->unsettled);
  else if (follows)
    find_last_doubts(task, round);
  if (task->end > GNEP_END_NOT_EQUILIBRIUM && follows)
    *findings = (gnep_findings){.player = task->end == GNEP_END_UNBOUNDED ? round->unbounded : -1};
}

static void finish(gnep_play *play) {
  gnep_task *task = play->task;
  gnep_system *written = task->system;
  gnep_copy(task->z, play->z, written->size);
  task->leader_slopes = play->z + written->size;
  task->evaluations = play->followers->system->evaluations;
  task->linearizations = play->followers->system->linearizations;
  gnep_system_forget(written);
  gnep_system_measure(written, task->z);
}

/* Solves the followers where they have no reply, for the sake of its message. */
static gnep_task *judge_followers(gnep_play *play) {
  gnep_task *followers = gnep_subgame_task(play->followers, play->task->pool, play->z);
  if (!play->has_reply) {
    gnep_task_solve(followers);
    return followers;
  }
  followers->method = NULL;
  followers->control = play->task->control;
  gnep_task_verify(followers, true);
  return followers;
}

void gnep_lead(gnep_task *task) {
  gnep_watch outer = gnep_task_watch(task);
  gnep_play *play = gnep_play_new(task);
  gnep_round round = gnep_play_out(play);
  gnep_task *followers = judge_followers(play);
  adopt(play, followers);
  judge_leaders(play, &round, followers);
  finish(play);
  GNEP_PUSH(task->pool, task->attempts, (gnep_attempt){"leaders", task->end, task->iterations});
  gnep_watch_set(outer);
}

/* A point is its variables. Where those leave the multipliers open, the leaders get the best of them. */
static void choose_multipliers(gnep_play *play) {
  const gnep_system *written = play->task->system;
  double largest = 0;
  for (int j = 0; j < written->variables; j++)
    largest = gnep_max(largest, fabs(play->z[j]));
  for (int p = 0; written->game->readings.count && p < written->game->leaders; p++) {
    gnep_leader *leader = gnep_leader_new(play->task->pool, play->followers, p, play->z);
    gnep_mpec_hold(leader->mpec, play->z, 0, 0);
    gnep_find_local_choice(leader, false);
    bool is_same = gnep_is_open(&leader->best);
    for (int j = 0; j < written->variables; j++)
      is_same &= fabs(leader->best.z[j] - play->z[j]) <= SAME * largest;
    const gnep_subgame *followers = play->followers;
    for (int i = followers->system->variables; is_same && i < followers->system->size; i++)
      play->z[followers->place[i]] = leader->best.z[followers->place[i]];
    gnep_pool_free(leader->pool);
  }
}

static bool breaks_a_leaders_limit(gnep_play *play) {
  gnep_task *task = play->task;
  const gnep_game *game = task->system->game;
  gnep_text text = {.pool = task->pool};
  for (int j = 0; j < play->followers->led && !text.bytes.count; j++) {
    double inside = gnep_clip(play->z[j], game->lower.at[j], game->upper.at[j]);
    if (gnep_is_on_bound(play->z[j], inside))
      continue;
    gnep_text_add(&text, "The point breaks the bound ");
    gnep_task_name(task, GNEP_THING_VARIABLE, j, &text);
    gnep_text_print(&text, ".%s by %.3g.", play->z[j] < inside ? "lower" : "upper",
                    fabs(play->z[j] - inside));
  }
  for (int p = 0; p < game->leaders && !text.bytes.count; p++)
    name_breach(play, p, &text);
  if (!text.bytes.count)
    return false;
  task->findings = (gnep_findings){.player = -1};
  conclude(task, GNEP_END_NOT_EQUILIBRIUM, &text, "");
  return true;
}

bool gnep_verify_leaders(gnep_task *task) {
  gnep_watch outer = gnep_task_watch(task);
  gnep_play *play = gnep_play_new(task);
  play->has_reply = true;
  gnep_task *followers = judge_followers(play);
  adopt(play, followers);
  bool is_common = followers->residual <= task->control->tolerance;
  if (task->end <= GNEP_END_STATIONARY) {
    choose_multipliers(play);
    if (!breaks_a_leaders_limit(play)) {
      gnep_round round = gnep_play_round(play, GNEP_TURN_JUDGING);
      gnep_agree_on_prices(play, &round);
      is_common &= !round.prices_differ;
      judge_leaders(play, &round, followers);
    }
  }
  finish(play);
  gnep_watch_set(outer);
  return is_common;
}

/* What a choice is worth to a leader, and which one is their best so far. */
#include "runtime/leaders/leader.h"

/* A variable's size is at least this share of its unit, since a solution leaves 1e-17 for 0. */
static const double LEAST_SIZE = 1e-4;
/* A constant adds to a row's size only by its rounding: at the usual tolerance, 1e-15 of it. */
static const double SHARE_OF_CONSTANT = 1e-7;
/* The steps that setting up and judging a solve count as. */
enum { OVERHEAD = 10 };

gnep_leader *gnep_leader_new(gnep_pool *pool, gnep_subgame *followers, int player, const double *z) {
  gnep_system *written = followers->whole->system;
  const int *first = written->game->first_variable.at + player;
  pool = gnep_pool_new(pool);
  gnep_leader *leader = GNEP_NEW(pool, gnep_leader, 1);
  *leader = (gnep_leader){.pool = pool,
                          .followers = followers,
                          .control = &followers->control,
                          .written = written,
                          .player = player,
                          .first = first[0],
                          .count = first[1] - first[0],
                          .length = written->size + followers->led,
                          .mpec = gnep_mpec_new(pool, written, player, NULL, false),
                          .random = gnep_random_stream(followers->control.seed, (uint64_t)player),
                          .sizes = GNEP_NEW(pool, double, gnep_game_nodes(written->game))};
  leader->best = (gnep_prospect){.z = GNEP_COPY(pool, z, leader->length), .cost = INFINITY};
  gnep_mpec_hold(leader->mpec, z, leader->first, leader->count);
  return leader;
}

/* As the judge has it, the distance from 0 or from a nearer bound. `unit` is by entry of z, or NULL. */
static double size_of(const gnep_system *written, const double *unit, int i) {
  double z = written->z[i];
  double room = gnep_min(fabs(z - written->lower[i]), fabs(z - written->upper[i]));
  return gnep_min(fabs(z), room) + LEAST_SIZE * gnep_max(fabs(z), unit ? unit[i] : 0);
}

static void find_sizes(const gnep_leader *leader, const double *unit) {
  const gnep_system *written = leader->written;
  const gnep_game *game = written->game;
  double *size = leader->sizes;
  for (int node = 0; node < gnep_game_nodes(game); node++)
    if (node >= game->variables)
      size[node] = SHARE_OF_CONSTANT * fabs(*gnep_game_offset(game, node));
    else
      size[node] = size_of(written, unit, node);
  for (int r = 0; r < game->readings.count; r++) {
    int i = gnep_system_reading(written, game->readings.at[r]);
    if (i >= 0)
      size[game->readings.at[r].row] = size_of(written, unit, i);
  }
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    size[term.row] += SHARE_OF_CONSTANT * fabs(written->values.term[t]);
    for (int k = 0; k < term.pattern->leaves; k++) {
      double part = fabs(written->values.gradient[term.slot + k]) * size[term.leaf[k]];
      size[term.row] += isfinite(part) ? part : 0;
    }
  }
}

static gnep_prospect appraise(const gnep_leader *leader, double *z, const double *unit) {
  gnep_system *written = leader->written;
  const gnep_mpec *mpec = leader->mpec;
  const double *node = written->values.node;
  gnep_system_evaluate(written, z);
  gnep_system_read(written);
  find_sizes(leader, unit);
  int objective = written->game->objective.at[leader->player];
  gnep_prospect prospect = {z, node[objective], leader->sizes[objective], 0, -1, false};
  for (int limit = 0; limit < mpec->limits.count; limit++) {
    int k = mpec->limits.at[limit];
    gnep_constraint constraint = written->game->constraints.at[k];
    double excess = constraint.equality ? fabs(node[constraint.row]) : node[constraint.row];
    excess -= k == leader->eased ? leader->easing : 0;
    if (excess <= leader->control->tolerance * leader->sizes[constraint.row])
      continue;
    double breach = isfinite(excess) ? excess / (excess + leader->sizes[constraint.row]) : 1;
    if (breach > prospect.breach) {
      prospect.breach = breach;
      prospect.broken = k;
    }
  }
  if (!isfinite(prospect.cost))
    prospect.cost = INFINITY;
  return prospect;
}

gnep_prospect gnep_appraise(gnep_leader *leader, double *z) {
  gnep_mpec *mpec = leader->mpec;
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  double *u = GNEP_NEW(scratch, double, mpec->system->size);
  gnep_mpec_raise(mpec, z, u);
  gnep_mpec_confine(mpec, NULL, u);
  bool has_units = isfinite(gnep_system_measure(mpec->system, u));
  gnep_pool_free(scratch);
  return appraise(leader, z, has_units ? mpec->system->unit : NULL);
}

void gnep_leader_spend(gnep_leader *leader, const gnep_system *system, double steps) {
  leader->work += steps * (system->size + system->game->terms);
}

gnep_prospect gnep_try_choice(gnep_leader *leader, double *z) {
  const gnep_game *game = leader->written->game;
  for (int j = leader->first; j < leader->first + leader->count; j++)
    z[j] = gnep_clip(z[j], game->lower.at[j], game->upper.at[j]);
  leader->points++;
  const gnep_system *system = leader->followers->system;
  long before = system->linearizations;
  bool has_reply = gnep_reply(leader->followers, z);
  gnep_leader_spend(leader, system, (double)(system->linearizations - before) + OVERHEAD);
  if (!has_reply)
    return (gnep_prospect){.z = z, .cost = INFINITY, .broken = -1};
  return appraise(leader, z, NULL);
}

bool gnep_beats(const gnep_prospect *a, const gnep_prospect *b, double share) {
  return gnep_is_open(a) && (!gnep_is_open(b) || a->cost < b->cost - share * gnep_max(a->size, b->size));
}

/* A local optimum is exact, while another choice may owe a little to the followers' tolerances. */
static bool displaces(const gnep_leader *leader, const gnep_prospect *prospect) {
  const gnep_prospect *best = &leader->best;
  double tolerance = leader->control->tolerance;
  if (prospect->settled && !best->settled)
    return gnep_is_open(prospect) && !gnep_beats(best, prospect, tolerance);
  return gnep_beats(prospect, best, best->settled ? tolerance : 0);
}

static void announce(const gnep_leader *leader) {
  const gnep_task *whole = leader->followers->whole;
  gnep_control *control = whole->control;
  if (!control->observe)
    return;
  control->stage = "leaders";
  control->last_call = gnep_seconds();
  control->last_residual = gnep_system_residual(leader->followers->system);
  if (control->observe(control->context, control->stage, whole->iterations, control->last_residual,
                       leader->best.z))
    control->halt = leader->control->halt = GNEP_END_INTERRUPTED;
}

void gnep_offer_prospect(gnep_leader *leader, gnep_prospect prospect) {
  if (!displaces(leader, &prospect))
    return;
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  prospect.z = GNEP_COPY(scratch, prospect.z, leader->length);
  gnep_standing standing = gnep_certify_reply(leader->followers, prospect.z);
  if (standing == GNEP_REPLY_MOVED)
    prospect = appraise(leader, prospect.z, NULL);
  if (standing != GNEP_REPLY_FAILS && displaces(leader, &prospect)) {
    gnep_copy(leader->best.z, prospect.z, leader->length);
    prospect.z = leader->best.z;
    leader->best = prospect;
    announce(leader);
  }
  gnep_pool_free(scratch);
}

gnep_end gnep_leader_minimise(gnep_leader *leader, gnep_mpec *mpec, gnep_approach approach, double *u) {
  gnep_task *whole = leader->followers->whole;
  if (whole->iterations == whole->control->max_iterations && !leader->control->halt)
    leader->control->halt = GNEP_END_LIMIT;
  if (gnep_halted(leader->control))
    return GNEP_END_STALLED;
  whole->iterations++;
  long before = mpec->system->linearizations;
  gnep_end end = gnep_mpec_minimise(mpec, leader->control, approach, u);
  gnep_leader_spend(leader, mpec->system, (double)(mpec->system->linearizations - before) + OVERHEAD);
  return end;
}

double gnep_leader_allow(const gnep_leader *leader, double budget) {
  return leader->work + budget / leader->written->game->leaders;
}

int gnep_leader_afford(const gnep_leader *leader, double budget, int least, int most) {
  const gnep_mpec *mpec = leader->mpec;
  double work = (double)(mpec->system->size + mpec->game->terms + 1) * leader->written->game->leaders;
  return (int)gnep_clip(budget / work, least, most);
}

/* The certificate for a game with anticipated variables.
 *
 * Where the equations can be solved once and for all, it is that of the same game written with lets. Where
 * they cannot, or where a let would lose its digits as an unstable state does, each player's own problem is
 * examined with the variables that they move as further choices and the equations as constraints. That has
 * more choices than they do, so a proof holds; and a choice is valued only after solving the equations again,
 * so a refutation holds too. */
#include "runtime/certificate/certify.h"
#include "runtime/certificate/examiner.h"
#include "runtime/game/explicit.h"
#include "runtime/kinks/lift.h"
#include "runtime/states/states.h"

/* A let must reproduce its variable to this many times the tolerance. */
static const double AGREEMENT = 100;

/* ---- One player, in the full space ---- */

struct gnep_follower {
  gnep_own_problem problem;
  double *completed;
};

const gnep_judgement *gnep_examiner_unfold(gnep_examiner *examiner, const gnep_view *view) {
  const gnep_system *whole = examiner->whole->system;
  gnep_pool *pool = examiner->pool;
  gnep_own_problem problem = gnep_own_problem_at(pool, view, &whole->values);
  gnep_system *system = gnep_system_new(pool, problem.game, false);
  double *z = GNEP_NEW(pool, double, system->size);
  double *price = z + system->variables;
  gnep_copy(z, problem.x, system->variables);
  for (int k = 0; k < view->constraints.count; k++) {
    int i = gnep_system_multiplier(whole, view->constraints.at[k], view->player);
    double body = -whole->F[i];
    *price++ = whole->z[i];
    if (fabs(body) <= gnep_allowance(examiner->whole, i))
      *gnep_game_offset(problem.game, problem.game->constraints.at[k].row) -= body;
  }
  for (int c = 0; c < view->conditions.count; c++, price++) {
    int equation = whole->game->constraints.count + view->conditions.at[c];
    int own = gnep_system_reading(whole, (gnep_reading){0, equation, view->player});
    int common = gnep_system_reading(whole, (gnep_reading){0, equation, GNEP_SHARED});
    *price = (own < 0 ? 0 : whole->z[own]) + (common < 0 || common == own ? 0 : whole->z[common]);
  }
  gnep_system_refresh(system, problem.game);
  examiner->follower = GNEP_NEW(pool, struct gnep_follower, 1);
  *examiner->follower = (struct gnep_follower){problem, GNEP_NEW(pool, double, system->variables)};
  return gnep_judge(pool, system, z, examiner->whole->tolerance);
}

static bool equations_hold(gnep_states *states, const double *y) {
  const double rounding = 1e-11; /* of their terms, after a sparse solve */
  gnep_states_load(states, y);
  return gnep_system_measure(states->system, states->z) <= rounding;
}

/* Linear equations have one solution, so one that is proposed may stand. It keeps its digits where solving
 * again would not. */
const double *gnep_examiner_complete(gnep_examiner *examiner, const double *y) {
  struct gnep_follower *follower = examiner->follower;
  if (!follower || y == follower->completed)
    return y;
  if (!memcmp(y, examiner->x, (size_t)examiner->choices * sizeof *y))
    return examiner->x;
  bool stands = follower->problem.is_linear && equations_hold(follower->problem.states, y);
  gnep_copy(follower->completed, stands ? y : examiner->x, examiner->count);
  gnep_copy(follower->completed, y, examiner->choices);
  if (!stands &&
      !gnep_states_follow(follower->problem.states, examiner->control, examiner->x, follower->completed))
    gnep_fill(follower->completed + examiner->choices, NAN, examiner->count - examiner->choices);
  return follower->completed;
}

/* ---- The game with lets ---- */

static double *translate_point(gnep_pool *pool, const gnep_system *from, const gnep_system *to) {
  int added = to->game->constraints.count - from->game->constraints.count;
  double *z = GNEP_NEW(pool, double, to->size);
  gnep_copy(z, from->z, from->variables);
  for (int m = 0; m < to->multipliers + to->adjoints; m++) {
    bool is_adjoint = m >= to->multipliers;
    if (!is_adjoint && to->constraint_of[m] >= from->game->constraints.count)
      continue;
    gnep_reading reading = {0, to->constraint_of[m] - (is_adjoint ? added : 0), to->player_of[m]};
    int i = gnep_system_reading(from, reading);
    if (i >= 0 && from->player_of[i - from->variables] == reading.player)
      z[to->variables + m] = from->z[i];
  }
  return z;
}

/* NULL if there is no such game, or its numbers are not those of the judged one. */
static const gnep_judgement *judge_with_lets(gnep_pool *pool, const gnep_judgement *judgement, bool bounded) {
  const gnep_system *source = judgement->system;
  gnep_explicit lets =
      gnep_game_made_explicit(pool, source->game, source->links->circles, &source->values, bounded);
  if (!lets.game)
    return NULL;
  gnep_system *system = gnep_system_new(pool, lets.game, source->general);
  const gnep_judgement *again =
      gnep_judge(pool, system, translate_point(pool, source, system), judgement->tolerance);
  if (!system->defined || (gnep_conditions_hold(judgement) && !gnep_conditions_hold(again)))
    return NULL;
  for (int j = gnep_game_owned(lets.game); j < system->variables; j++) {
    double error = lets.row_of[j] < 0 ? 0 : fabs(system->values.node[lets.row_of[j]] - source->z[j]);
    if (!(error <= AGREEMENT * judgement->tolerance * source->unit[j]))
      return NULL;
  }
  return again;
}

static bool has_domain(const gnep_system *system) {
  const gnep_game *game = system->game;
  for (int j = gnep_game_owned(game); j < game->variables; j++)
    if (gnep_system_is_anticipated(system, j) && (isfinite(game->lower.at[j]) || isfinite(game->upper.at[j])))
      return true;
  return false;
}

/* A proof needs no bounds on the lets, and may be spoilt by them. A refutation must keep to them. */
gnep_findings gnep_certify_anticipating(gnep_pool *pool, const gnep_judgement *judgement,
                                        gnep_control *control) {
  if (gnep_find_singular(pool, judgement->system) >= 0)
    return (gnep_findings){.end = GNEP_END_UNDEFINED, .player = -1};
  gnep_pool *scratch = gnep_pool_new(pool);
  const gnep_judgement *with_lets = judge_with_lets(scratch, judgement, false);
  gnep_findings findings = gnep_certify_players(pool, with_lets ? with_lets : judgement, control);
  if (with_lets && findings.player >= 0 && has_domain(judgement->system)) {
    gnep_pool_clear(scratch);
    with_lets = judge_with_lets(scratch, judgement, true);
    findings = gnep_certify_players(pool, with_lets ? with_lets : judgement, control);
  }
  if (with_lets && findings.end == GNEP_END_INACCURATE) /* an unstable let may have foiled the descent */
    findings = gnep_certify_players(pool, judgement, control);
  gnep_pool_free(scratch);
  /* On a kink in an equation the players share one slope, where with lets each may have their own. */
  if (findings.end == GNEP_END_EQUILIBRIUM && !gnep_conditions_hold(judgement) &&
      !gnep_has_kinks(judgement->system->game))
    findings.end = GNEP_END_INACCURATE;
  return findings;
}

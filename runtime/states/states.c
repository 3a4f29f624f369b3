#include "runtime/states/states.h"

#include "runtime/base/numeric.h"
#include "runtime/game/explicit.h"
#include "runtime/methods/subproblem.h"

/* Newton's method aims at rounding, and may stop a little short of it. */
static const double AIM = 1e-14, ENOUGH = 1e-11;
enum { MOST_ITERATIONS = 25, MOST_STAGES = 16, MOST_FAILURES = 3 };

static void copy_equations(gnep_states *states, const gnep_game *source, bool *wanted, int *copy) {
  gnep_game *game = states->game;
  GNEP_EACH_TERM_BACKWARD(source, t) {
    gnep_term term = gnep_game_term(source, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      wanted[term.leaf[k]] |= wanted[term.row];
  }
  for (int node = 0; node < gnep_game_nodes(source); node++) {
    if (!wanted[node] || copy[node] >= 0)
      continue;
    copy[node] = gnep_game_add_row(game, node < source->variables ? 0 : *gnep_game_offset(source, node));
    if (node < source->variables)
      GNEP_PUSH(states->pool, states->inputs, (gnep_origin){copy[node], node});
  }
  GNEP_EACH_TERM(source, t) {
    gnep_term term = gnep_game_term(source, t);
    if (!wanted[term.row])
      continue;
    int leaves[GNEP_MOST_LEAVES];
    for (int k = 0; k < term.pattern->leaves; k++)
      leaves[k] = copy[term.leaf[k]];
    gnep_game_add_term(game, gnep_game_table(game, term.pattern), copy[term.row], leaves, term.constant);
  }
}

gnep_states *gnep_states_new(gnep_pool *pool, const gnep_game *source, const gnep_condition *conditions,
                             int count) {
  int nodes = gnep_game_nodes(source);
  gnep_states *states = GNEP_NEW(pool, gnep_states, 1);
  *states = (gnep_states){.pool = pool, .game = gnep_game_new(pool), .variable = GNEP_NEW(pool, int, count)};
  bool *wanted = GNEP_NEW(pool, bool, nodes);
  int *copy = GNEP_NEW(pool, int, nodes);
  for (int node = 0; node < nodes; node++)
    copy[node] = -1;
  for (int c = 0; c < count; c++) {
    int j = conditions[c].variable;
    if (!conditions[c].anticipated)
      continue;
    copy[j] =
        gnep_game_add_unowned(states->game, source->lower.at[j], source->upper.at[j], source->start.at[j]);
    states->variable[copy[j]] = j;
    wanted[conditions[c].row] = true;
  }
  copy_equations(states, source, wanted, copy);
  for (int c = 0; c < count; c++)
    if (conditions[c].anticipated)
      gnep_game_add_condition(states->game, copy[conditions[c].row], copy[conditions[c].variable], true);
  gnep_game_finish(states->game);
  states->system = gnep_system_new(pool, states->game, false);
  states->z = GNEP_NEW(pool, double, states->system->size);
  return states;
}

static void set_inputs(gnep_states *states, const double *from, const double *to, double share) {
  for (int i = 0; i < states->inputs.count; i++) {
    int j = states->inputs.at[i].source;
    *gnep_game_offset(states->game, states->inputs.at[i].row) =
        share == 1 ? to[j] : from[j] + share * (to[j] - from[j]);
  }
  gnep_system_refresh(states->system, states->game);
}

void gnep_states_load(gnep_states *states, const double *x) {
  set_inputs(states, x, x, 1);
  for (int i = 0; i < states->game->variables; i++)
    states->z[i] = x[states->variable[i]];
}

void gnep_states_store(const gnep_states *states, double *x) {
  for (int i = 0; i < states->game->variables; i++)
    x[states->variable[i]] = states->z[i];
}

static bool converge(gnep_states *states, gnep_control *control) {
  gnep_run_inner(states->pool, control, states->system, gnep_projected_newton, AIM, MOST_ITERATIONS,
                 states->z);
  return gnep_system_measure(states->system, states->z) <= ENOUGH;
}

bool gnep_states_follow(gnep_states *states, gnep_control *control, const double *from, double *x) {
  double reached = 0;
  double step = 1;
  for (int stage = 0, failures = 0; reached < 1 && stage < MOST_STAGES && failures < MOST_FAILURES; stage++) {
    double share = gnep_min(1, reached + step);
    set_inputs(states, from, x, share);
    for (int i = 0; i < states->game->variables; i++)
      states->z[i] = x[states->variable[i]];
    if (converge(states, control)) {
      gnep_states_store(states, x);
      reached = share;
      step *= 2;
    } else {
      failures++;
      step /= 4;
    }
  }
  return reached == 1;
}

gnep_own_problem gnep_own_problem_at(gnep_pool *pool, const gnep_view *view, const gnep_values *at) {
  const gnep_game *source = view->game;
  int count = view->conditions.count;
  gnep_part *part = gnep_part_of_player(pool, view);
  gnep_part_freeze(part, at);
  gnep_own_problem own = {part->game, GNEP_NEW(pool, double, view->count + count), NULL, true};
  gnep_copy(own.x, at->node + view->first, view->count);
  gnep_condition *conditions = GNEP_NEW(pool, gnep_condition, count);
  for (int c = 0, last_head = -1; c < count; c++) {
    gnep_condition condition = source->conditions.at[view->conditions.at[c]];
    int row = own.game->constraints.at[view->constraints.count + c].row;
    int head = gnep_links_head(view->links, condition.row);
    conditions[c] = (gnep_condition){row, view->count + c, true};
    own.x[view->count + c] = at->node[condition.variable];
    *gnep_game_offset(own.game, row) -= at->node[condition.row];
    if (head != last_head)
      own.is_linear &= gnep_circle_is_linear(source, view->links->circles, head);
    last_head = head;
  }
  if (count)
    own.states = gnep_states_new(pool, own.game, conditions, count);
  return own;
}

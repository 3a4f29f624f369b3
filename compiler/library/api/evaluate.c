/* The game's functions and derivatives at any point, for those who bring their own solver. */
#include "compiler/library/api/internal.h"

#include "runtime/base/numeric.h"
#include "runtime/leaders/lead.h"
#include "runtime/solve/equations.h"
#include "runtime/states/states.h"

typedef struct {
  int which; /* a kind, a player, or whether to transpose */
  const double *point, *vector;
  double *first, *second; /* outputs */
} evaluation;

static gnep_system *system_at(gnep_model *model, const double *point, bool with_multipliers) {
  gnep_require(model, point, "the point");
  gnep_model_ready(model);
  double *z = GNEP_NEW(model->scratch, double, model->system->size);
  gnep_copy(z, point, with_multipliers ? model->system->size : model->system->variables);
  gnep_system_evaluate(model->system, z);
  return model->system;
}

static void require_player(gnep_model *model, int player) {
  if (player < 0 || player >= model->instance->players)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "there is no player number %d", player);
}

static void evaluate(gnep_model *model, void *context) {
  const evaluation *asked = context;
  if (asked->which != GNEP_PLAYERS && asked->which != GNEP_CONSTRAINTS && asked->which != GNEP_REPORTS)
    gnep_refuse(model, GNEP_ERROR_USAGE, NULL, "only players, constraints and reports can be evaluated");
  gnep_require(model, asked->first, "values");
  gnep_system *system = system_at(model, asked->point, false);
  if (asked->which == GNEP_REPORTS && system->game->readings.count) {
    gnep_fill(system->z + system->variables, NAN, system->size - system->variables);
    gnep_system_read(system);
    gnep_system_forget(system);
  }
  gnep_instance_values(model->instance, (gnep_kind)asked->which, system->values.node, asked->first);
}

gnep_error gnep_evaluate(gnep_model *model, gnep_kind kind, const double *x, double *values) {
  return gnep_call_model(model, evaluate, &(evaluation){(int)kind, x, NULL, values, NULL});
}

/* A player who owns every variable has the whole gradient as F. In their own problem what is given is frozen,
 * so its Jacobian is the Hessian. */
static void derivatives(gnep_model *model, void *context) {
  const evaluation *asked = context;
  const gnep_values *at = &system_at(model, asked->point, false)->values;
  require_player(model, asked->which);
  const gnep_game *source = model->instance->game;
  double sign =
      gnep_layout_property(model->instance, GNEP_PLAYERS, asked->which, GNEP_PROPERTY_MAXIMIZES) ? -1 : 1;
  gnep_game *game = gnep_game_new(model->scratch);
  gnep_game_add_player(game);
  for (int j = 0; j < source->variables; j++)
    gnep_game_add_variable(game, -INFINITY, INFINITY, 0);
  bool *wanted = GNEP_NEW(model->scratch, bool, gnep_game_nodes(source));
  wanted[source->objective.at[asked->which]] = true;
  int objective = gnep_game_copy_rows(game, source, wanted)[source->objective.at[asked->which]];
  game->objective.at[0] = objective;
  gnep_game_finish(game);

  gnep_values whole = gnep_values_new(model->scratch, game);
  gnep_values_compute(&whole, game, at->node);
  gnep_view *view = gnep_view_new(model->scratch, game, gnep_links_new(model->scratch, game, false));
  gnep_view_player(view, 0, false);
  gnep_part *part = gnep_part_of_player(model->scratch, view);
  gnep_part_freeze(part, &whole);
  gnep_system *system = gnep_system_new(model->scratch, part->game, false);
  gnep_system_evaluate(system, at->node);
  size_t n = source->variables;
  for (size_t j = 0; asked->first && j < n; j++)
    asked->first[j] = sign * system->F[j] + 0.0;
  if (!asked->second)
    return;
  gnep_system_linearize(system);
  gnep_system_dense(system, asked->second);
  for (size_t e = 0; e < n * n; e++)
    asked->second[e] = system->defined ? sign * asked->second[e] + 0.0 : NAN;
}

gnep_error gnep_evaluate_derivatives(gnep_model *model, int player, const double *x, double *gradient,
                                     double *hessian) {
  return gnep_call_model(model, derivatives, &(evaluation){player, x, NULL, gradient, hessian});
}

static void conditions(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_system *system = system_at(model, asked->point, true);
  if (asked->first)
    gnep_copy(asked->first, system->F, system->size);
  if (asked->second) {
    gnep_system_linearize(system);
    gnep_system_dense(system, asked->second);
  }
}

gnep_error gnep_evaluate_conditions(gnep_model *model, const double *z, double *F, double *jacobian) {
  return gnep_call_model(model, conditions, &(evaluation){0, z, NULL, F, jacobian});
}

static void multiply(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_require(model, asked->vector, "vector");
  gnep_require(model, asked->first, "product");
  gnep_system *system = system_at(model, asked->point, true);
  gnep_system_linearize(system);
  (asked->which ? gnep_system_multiply_transposed : gnep_system_multiply)(system, asked->vector,
                                                                          asked->first);
}

gnep_error gnep_evaluate_product(gnep_model *model, const double *z, int transposed, const double *vector,
                                 double *product) {
  return gnep_call_model(model, multiply, &(evaluation){transposed, z, vector, product, NULL});
}

static void judge(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_require(model, asked->first, "residual");
  *asked->first = gnep_system_measure(system_at(model, asked->point, true), asked->point);
}

gnep_error gnep_evaluate_residual(gnep_model *model, const double *z, double *residual) {
  return gnep_call_model(model, judge, &(evaluation){0, z, NULL, residual, NULL});
}

static void solve_equations(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_require(model, asked->point, "the point");
  gnep_require(model, asked->first, "solved");
  gnep_task *task = gnep_task_new(model, model->scratch, NULL);
  const gnep_system *system = task->system;
  gnep_copy(asked->first, asked->point, system->variables);
  if (gnep_solve_states(model->scratch, system->game, task->control, asked->first))
    return;
  for (int j = 0; j < system->variables; j++)
    if (gnep_system_is_anticipated(system, j))
      asked->first[j] = NAN;
}

gnep_error gnep_solve_equations(gnep_model *model, const double *x, double *solved) {
  return gnep_call_model(model, solve_equations, &(evaluation){0, x, NULL, solved, NULL});
}

static double own_cost(gnep_pool *pool, const gnep_game *own, const double *x) {
  gnep_values values = gnep_values_new(pool, own);
  gnep_values_compute(&values, own, x);
  return values.node[own->objective.at[0]];
}

static double as_written(const gnep_model *model, int player, double cost) {
  return gnep_layout_property(model->instance, GNEP_PLAYERS, player, GNEP_PROPERTY_MAXIMIZES) == 1 ? 0 - cost
                                                                                                   : cost;
}

static gnep_task *task_at(gnep_model *model, const double *x) {
  gnep_task *task = gnep_task_new(model, model->scratch, NULL);
  gnep_copy(task->z, x, task->system->variables);
  return task;
}

static void deviate(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_require(model, asked->vector, "choice");
  gnep_require(model, asked->first, "objective");
  const gnep_system *system = system_at(model, asked->point, false);
  require_player(model, asked->which);
  if (gnep_game_is_leader(system->game, asked->which)) {
    gnep_task *task = task_at(model, asked->point);
    const int *first = system->game->first_variable.at + asked->which;
    gnep_copy(task->z + first[0], asked->vector + first[0], first[1] - first[0]);
    *asked->first = as_written(model, asked->which, gnep_cost_to_leader(task, asked->which));
    return;
  }
  gnep_pool *pool = model->scratch;
  gnep_view *view = gnep_view_new(pool, system->game, system->links);
  gnep_view_player(view, asked->which, false);
  gnep_own_problem own = gnep_own_problem_at(pool, view, &system->values);
  double *moved = GNEP_COPY(pool, own.x, own.game->variables);
  gnep_copy(moved, asked->vector + view->first, view->count);
  double cost = system->values.node[system->game->objective.at[asked->which]];
  if (own.states && !gnep_states_follow(own.states, &(gnep_control){.deadline = INFINITY}, own.x, moved))
    cost = NAN;
  cost += own_cost(pool, own.game, moved) - own_cost(pool, own.game, own.x);
  *asked->first = as_written(model, asked->which, cost);
}

gnep_error gnep_evaluate_deviation(gnep_model *model, int player, const double *x, const double *choice,
                                   double *objective) {
  return gnep_call_model(model, deviate, &(evaluation){player, x, choice, objective, NULL});
}

static void respond(gnep_model *model, void *context) {
  const evaluation *asked = context;
  gnep_require(model, asked->first, "response");
  gnep_system *system = system_at(model, asked->point, false);
  require_player(model, asked->which);
  gnep_task *task = task_at(model, asked->point);
  gnep_copy(asked->first, asked->point, system->variables);
  const int *first = system->game->first_variable.at + asked->which;
  if (gnep_game_is_leader(system->game, asked->which)) {
    if (gnep_respond_as_leader(task, asked->which))
      gnep_copy(asked->first, task->z, system->variables);
    else
      gnep_fill(asked->first + first[0], NAN, first[1] - first[0]);
    return;
  }
  for (int j = first[0]; j < first[1]; j++)
    task->z[j] = gnep_clip(task->z[j], system->lower[j], system->upper[j]);
  gnep_solve_states(model->scratch, system->game, task->control, task->z);
  double *guess = GNEP_NEW(model->scratch, double, system->size);
  for (int k = 0; k < 20 && !gnep_system_evaluate(system, task->z);
       k++) { /* only their own choice may be repaired */
    gnep_random_start(system, task->control->seed, k, guess);
    gnep_copy(task->z + first[0], guess + first[0], first[1] - first[0]);
    gnep_solve_states(model->scratch, system->game, task->control, task->z);
  }
  if (isinf(gnep_system_measure(system, task->z)) ||
      gnep_respond(model->scratch, system, task->control, asked->which, asked->first) != GNEP_END_STATIONARY)
    gnep_fill(asked->first + first[0], NAN, first[1] - first[0]);
}

gnep_error gnep_best_response(gnep_model *model, int player, const double *x, double *response) {
  return gnep_call_model(model, respond, &(evaluation){player, x, NULL, response, NULL});
}

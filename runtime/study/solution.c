/* The derivative of a solution as the model has it. One on a kink or at a jump stays there, so it is
 * differentiated in the lifted game, where that is a condition like any other. */
#include "runtime/kinks/lifting.h"
#include "runtime/study/derivative.h"

/* Looser than any usual --tol, so that a solution is recognised; it is sharpened afterwards. */
static const double ON_KINK = 1e-7;

static int lifted_node(const gnep_lifting *lifting, int node) {
  int variables = lifting->written->variables;
  return node < variables ? node : node + lifting->system->variables - variables;
}

/* The written term whose weight or wall the lifted unknown is, or -1. */
static int term_behind(const gnep_lifting *lifting, int unknown) {
  const gnep_system *system = lifting->system;
  for (int k = 0; k < lifting->lifted.kinks.count && unknown >= 0; k++) {
    gnep_lifted_kink kink = lifting->lifted.kinks.at[k];
    if (unknown < system->variables ? kink.weight == unknown
                                    : kink.wall == system->constraint_of[unknown - system->variables])
      return kink.term;
  }
  return -1;
}

static gnep_derivative derive_lifted(gnep_pool *pool, gnep_lifting *lifting, int param,
                                     const int *bound_nodes) {
  const gnep_system *written = lifting->written;
  int *bounds = GNEP_NEW(pool, int, 2 * lifting->system->variables);
  for (int k = 0; k < 2 * lifting->system->variables; k++)
    bounds[k] = k < 2 * param ? lifted_node(lifting, bound_nodes[k]) : -1;
  gnep_derivative lifted = gnep_derive(pool, lifting->system, lifting->z, param, bounds);
  gnep_derivative found = {.z = GNEP_NEW(pool, double, written->size),
                           .node = GNEP_NEW(pool, double, gnep_game_nodes(written->game)),
                           .exists = lifted.exists,
                           .kink = -1,
                           .corner = -1,
                           .loose = -1,
                           .leaves_kink = lifted.exists ? term_behind(lifting, lifted.kink) : -1};
  for (int i = written->size - 1; i >= 0; i--) {
    found.z[i] = lifted.z[lifting->place[i]];
    found.kink = lifting->place[i] == lifted.kink ? i : found.kink;
    found.loose = lifted.exists && isnan(found.z[i]) ? i : found.loose;
  }
  for (int node = 0; node < gnep_game_nodes(written->game); node++)
    found.node[node] = lifted.node[lifted_node(lifting, node)];
  return found;
}

gnep_derivative gnep_derive_solution(gnep_pool *pool, gnep_system *system, double *z, int param,
                                     const int *bound_nodes) {
  gnep_control control = {.deadline = INFINITY};
  gnep_lifting *lifting =
      gnep_has_kinks(system->game) ? gnep_lifting_that_holds(pool, system, z, ON_KINK, false) : NULL;
  if (lifting) {
    gnep_sharpen(pool, &control, lifting->system, lifting->z);
    return derive_lifted(pool, lifting, param, bound_nodes);
  }
  gnep_sharpen(pool, &control, system, z);
  return gnep_derive(pool, system, z, param, bound_nodes);
}

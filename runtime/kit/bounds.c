#include "runtime/kit/bounds.h"

#include "runtime/base/numeric.h"
#include "runtime/base/threads.h"

/* The margin is this share of a variable's unit, and then of each margin that left the domain.  */
static const double MARGIN = 0.2;
enum { MOST_RETREATS = 12 };
/* The share of its terms by which a constraint may be broken: about what a subproblem's solve leaves.
 */
static const double BREACH = 1e-9;

typedef struct {
  const gnep_system *system;
  const double *from, *direction;
  double t, *to;
} projection;

static void project_part(void *context, int from, int to) {
  const projection *step = context;
  const gnep_system *system = step->system;
  const gnep_game *game = system->game;
  double *z = step->to;
  if (step->direction)
    gnep_advance(z + from, step->from + from, step->t, step->direction + from, to - from);
  for (int i = from; i < to; i++)
    z[i] = gnep_clip(z[i], system->lower[i], system->upper[i]);
  int first_unowned = gnep_game_owned(game);
  for (int j = from > first_unowned ? from : first_unowned; j < game->variables && j < to; j++)
    z[j] = gnep_clip(z[j], game->lower.at[j], game->upper.at[j]);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the parts write it
void gnep_project_step(const gnep_system *system, const double *from, double t, const double *direction,
                       double *to) {
  gnep_parallel_range(system->values.threads, system->size, project_part,
                      &(projection){system, from, direction, t, to});
}

void gnep_clip_to_bounds(const gnep_system *system, double *z) {
  gnep_project_step(system, NULL, 0, NULL, z);
}

void gnep_enter_interior(gnep_system *system, double *z, double *scratch) {

  gnep_clip_to_bounds(system, z);
  gnep_system_measure(system, z);
  for (int attempt = 1; attempt <= MOST_RETREATS; attempt++) {
    for (int i = 0; i < system->size; i++) {
      double room = gnep_min(system->unit[i], system->upper[i] - system->lower[i]);
      double margin = i < system->variables ? pow(MARGIN, attempt) * room : room / 2;
      scratch[i] = gnep_clip(z[i], system->lower[i] + margin, system->upper[i] - margin);
    }
    if (gnep_system_evaluate(system, scratch))
      break;
  }
  gnep_copy(z, scratch, system->size);
  gnep_system_measure(system, z);
}

bool gnep_meets_constraints(const gnep_system *system) {
  for (int i = system->variables; i < system->size; i++) {
    double excess = isinf(system->lower[i]) ? fabs(system->F[i]) : -system->F[i];
    if (excess > BREACH * system->norm[i])
      return false;
  }
  return true;
}

/* One step: Mehrotra's predictor and corrector, Gondzio's further corrections where a factorisation is dear,
 * and a nonmonotone line search that keeps them safe where F is far from linear. If the corrected direction
 * fails, the plain Newton direction toward the path is searched. */
#include "runtime/base/numeric.h"
#include "runtime/linear/sparse.h"
#include "runtime/methods/interior/interior.h"
#include "runtime/system/equilibrate.h"

/* Keeps the matrix regular where solutions or multipliers are not unique, and is too small to slow a step. */
static const double LEAST_SHIFT = 1e-10;
/* The share of the way to a bound that a step may go. */
static const double TO_BOUNDARY = 0.995;
/* The predictor only sets a target, while the corrector's errors are left for later steps to undo. */
static const double PREDICTOR_ACCURACY = 1e-3;
static const double CORRECTOR_ACCURACY = 1e-6;
/* The target, as a share of the present mu. The last is for the plain direction. */
static const double LEAST_TARGET = 1e-4;
static const double MOST_TARGET = 0.6;
static const double CAUTIOUS_TARGET = 0.1;
/* The target stays above this share of the bend. Were mu to outrun the errors that curvature leaves, the
 * iterates would stick to the wrong bounds. */
static const double BEND_SHARE = 0.3;
/* The corrected direction is dropped if it goes less than this share of the predictor's way, or of its own.
 */
static const double POOR_CORRECTION = 0.25;
/* The search along the plain direction gives up at this share of its longest step. */
static const double LEAST_STEP = 1e-4;
/* A further correction saves about a tenth of an iteration, and each one less than the last. */
enum { SOLVES_FOR_A_CORRECTION = 8, MOST_CORRECTIONS = 4 };
/* It looks at a step of AMBITION times the longest plus LEAST_AMBITION. As in Gondzio's rule, a product
 * strays if it is off the target by a factor of STRAY. */
static const double AMBITION = 1.3;
static const double LEAST_AMBITION = 0.2;
static const double STRAY = 10;

void gnep_interior_rescale(gnep_interior *state) {
  gnep_system *system = state->system;
  gnep_system_evaluate(system, state->z);
  gnep_system_linearize(system);
  for (int i = 0; i < system->size; i++)
    state->scale.unit[i] = gnep_max(state->first_unit[i], fabs(state->z[i]));
  gnep_measure_norms(system, state->scale);
}

void gnep_interior_shift(gnep_interior *state, double shift) {
  for (int i = 0; i < state->system->size; i++) {
    bool fixed = gnep_is_fixed(state->system, i);
    state->d1[i] = (fixed ? 1 : shift) / state->scale.unit[i];
    state->d2[i] = fixed ? 0 : 1 / state->scale.norm[i];
  }
}

static double gap_change(const gnep_interior *state, const gnep_barrier *b) {
  return b->sign * state->direction[b->index];
}

static double product_at(const gnep_interior *state, const gnep_barrier *b, double t) {
  return t == 0 ? b->gap * b->w : (b->gap + t * gap_change(state, b)) * (b->w + t * b->dw);
}

double gnep_interior_mu(const gnep_interior *state, double t) {
  double sum = 0;
  GNEP_EACH_BARRIER(state, b) {
    sum += product_at(state, b, t);
  }
  return state->barriers.count ? sum / state->barriers.count : 0;
}

/* Also sets `next`, `miss` and `error` for that point. */
static double merit_at(void *context, double t) {
  gnep_interior *state = context;
  gnep_system *system = state->system;
  gnep_project_step(system, state->z, t, state->direction, state->next);
  if (!gnep_system_evaluate(system, state->next))
    return INFINITY;
  double sum = 0;
  gnep_copy(state->miss, system->F, system->size);
  GNEP_EACH_BARRIER(state, b) {
    double off_path = (product_at(state, b, t) - state->target) / state->first_mu;
    state->miss[b->index] -= b->sign * (b->w + t * b->dw);
    sum += off_path * off_path;
  }
  double largest = 0;
  for (int i = 0; i < system->size; i++) {
    double miss = state->miss[i] * state->d2[i];
    largest = gnep_max(largest, fabs(miss));
    sum += miss * miss;
  }
  state->error = largest;
  return sum / 2;
}

static bool factor(gnep_interior *state, double shift) {
  gnep_system *system = state->system;
  gnep_interior_rescale(state);
  gnep_interior_shift(state, LEAST_SHIFT + shift);
  GNEP_EACH_BARRIER(state, b) {
    state->d1[b->index] += state->d2[b->index] * b->w / b->gap;
  }
  return gnep_system_factor_in(system, state->scale, state->d1, state->d2);
}

/* Sets the multipliers' directions. Returns the longest step that keeps them and the gaps positive. */
static double complete_direction(gnep_interior *state) {
  double fastest = DBL_MIN;
  GNEP_EACH_BARRIER(state, b) {
    double dg = gap_change(state, b);
    b->dw = (b->aim - b->w * dg) / b->gap - b->w;
    fastest = gnep_max(fastest, gnep_max(-dg / b->gap, -b->dw / b->w));
  }
  return 1 / fastest;
}

/* The Newton direction toward the barriers' aims. Returns its longest step, or 0 if there is no direction. */
static double find_direction(gnep_interior *state, double accuracy) {
  gnep_system *system = state->system;
  gnep_system_evaluate(system, state->z);
  for (int i = 0; i < system->size; i++)
    state->direction[i] = -system->F[i] * state->d2[i];
  GNEP_EACH_BARRIER(state, b) {
    state->direction[b->index] += state->d2[b->index] * b->sign * b->aim / b->gap;
  }
  return gnep_system_solve_to(system, accuracy, state->direction) ? complete_direction(state) : 0;
}

static double find_plain_direction(gnep_interior *state, double target, double accuracy) {
  state->target = target;
  GNEP_EACH_BARRIER(state, b) {
    b->aim = target;
  }
  return find_direction(state, accuracy);
}

/* Aims at the target less the product of the predictor's directions, which a step will add. */
static double find_corrected_direction(gnep_interior *state) {
  GNEP_EACH_BARRIER(state, b) {
    b->aim = state->target - gap_change(state, b) * b->dw;
  }
  return find_direction(state, CORRECTOR_ACCURACY);
}

/* Looks at a somewhat longer step, and aims to bring the products that would stray far from the target there
 * back toward it. Returns the new longest step; if that is no gain, the direction stays as it was. */
static double recentre(gnep_interior *state, double longest) {
  double t = gnep_min(1, AMBITION * longest + LEAST_AMBITION);
  gnep_copy(state->spare, state->direction, state->system->size);
  GNEP_EACH_BARRIER(state, b) {
    double product = product_at(state, b, t);
    b->last_aim = b->aim;
    b->aim += gnep_max(gnep_clip(product, state->target / STRAY, state->target * STRAY) - product,
                       -STRAY * state->target);
  }
  double longer = find_direction(state, CORRECTOR_ACCURACY);
  if (longer > longest)
    return longer;
  gnep_copy(state->direction, state->spare, state->system->size);
  GNEP_EACH_BARRIER(state, b) {
    b->aim = b->last_aim;
  }
  return complete_direction(state);
}

static double recentre_while_it_pays(gnep_interior *state, double longest) {
  double affordable = gnep_system_solves_per_factorisation(state->system) / SOLVES_FOR_A_CORRECTION;
  double before = 0;
  for (int k = 1; k <= gnep_min(affordable, MOST_CORRECTIONS) && before < longest && longest < 1; k++) {
    before = longest;
    longest = recentre(state, longest);
  }
  return longest;
}

/* Moves to `next`, which is a step of t away. `spare` holds the miss before it. */
static void accept(gnep_interior *state, double t) {
  double bend = 0;
  gnep_copy(state->z, state->next, state->system->size);
  GNEP_EACH_BARRIER(state, b) {
    b->gap += t * gap_change(state, b);
    b->w += t * b->dw;
    bend += fabs(state->miss[b->index] - (1 - t) * state->spare[b->index]) * b->gap;
  }
  state->bend = state->barriers.count ? bend / state->barriers.count : 0;
}

/* Searches along the direction, down to this share of the longest step. Returns the step taken, or 0. */
static double search(gnep_interior *state, double longest, double least_share) {
  if (longest == 0)
    return 0;
  double merit = merit_at(state, 0);
  double first = gnep_min(1, TO_BOUNDARY * longest);
  gnep_copy(state->spare, state->miss, state->system->size);
  gnep_line line = {.merit_at = merit_at,
                    .context = state,
                    .merit = merit,
                    .slope = -2 * merit,
                    .reference = gnep_history_reference(&state->history, merit),
                    .first = first,
                    .least = least_share * first};
  double t = gnep_backtrack(&line, GNEP_BACKTRACK_GEOMETRIC);
  if (t > 0) {
    gnep_history_add(&state->history, merit, merit_at(state, t));
    accept(state, t);
  }
  return t;
}

double gnep_interior_step(gnep_interior *state, double shift) {
  if (!factor(state, shift))
    return 0;
  if (state->barriers.count == 0)
    return search(state, find_plain_direction(state, 0, GNEP_FULL_ACCURACY), LEAST_STEP);
  double predicted = gnep_min(1, find_plain_direction(state, 0, PREDICTOR_ACCURACY));
  if (predicted == 0)
    return 0;

  /* Mehrotra's rule: the better a step toward 0 would do, the lower the target. */
  double mu = gnep_interior_mu(state, 0);
  double share = gnep_max(pow(gnep_interior_mu(state, predicted) / mu, 3), BEND_SHARE * state->bend / mu);
  state->target = mu * gnep_clip(share, LEAST_TARGET, MOST_TARGET);
  double longest = recentre_while_it_pays(state, find_corrected_direction(state));
  double t = longest < POOR_CORRECTION * predicted ? 0 : search(state, longest, POOR_CORRECTION);
  if (t > 0)
    return t;
  longest = find_plain_direction(state, gnep_max(state->target, CAUTIOUS_TARGET * mu), CORRECTOR_ACCURACY);
  return search(state, longest, LEAST_STEP);
}

/* A proof for a player who is not convex: their range is cut into boxes until each is infeasible, or has a
 * lower bound on its cost that is no lower than the present one.
 *
 * A box has three bounds: the cost's enclosure, and the mean-value forms of the cost and of the Lagrangian,
 * which is no larger wherever the constraints hold. Boxes around the present choice would have to shrink to
 * its rounding, so a neighbourhood in which the Lagrangian is convex is set aside first. */
#include "runtime/certificate/enclosure.h"

enum { MOST_VARIABLES = 8, LEAST_BOXES = 20 };

typedef struct {
  gnep_examiner *examiner;
  int n;
  gnep_enclosure *first_order;
  bool priced;                      /* some constraint has a multiplier */
  double target;                    /* a box is done if its cost is at least this, less what is excused */
  double floor;                     /* and in any case at least this */
  gnep_interval *near;              /* the convex neighbourhood, or NULL */
  gnep_interval *slope;             /* scratch, by variable */
  double *y;                        /* likewise */
  GNEP_VECTOR(gnep_interval) boxes; /* a queue, n entries each */
} division;

/* Entry e of the jet of the cost or, if `priced`, of the Lagrangian. */
static gnep_interval combined(const gnep_enclosure *enclosure, size_t e, bool priced) {
  const gnep_examiner *examiner = enclosure->examiner;
  gnep_interval sum = gnep_jet(enclosure, examiner->objective)[e];
  for (int k = 0; priced && k < examiner->constraint_count; k++) {
    gnep_own_constraint constraint = examiner->constraints[k];
    gnep_interval price = gnep_point(examiner->system->z[constraint.multiplier]);
    sum = gnep_outward_add(sum, gnep_outward_multiply(price, gnep_jet(enclosure, constraint.row)[e]));
  }
  return sum;
}

/* Whether the Lagrangian rises away from each bound that the choice is on, and is convex in the rest. */
static bool is_least_in(const division *state, gnep_enclosure *second_order, const gnep_interval *box) {
  const gnep_examiner *examiner = state->examiner;
  int n = state->n;
  gnep_enclose(second_order, box);
  if (second_order->regularity != GNEP_SMOOTH)
    return false;
  bool held[MOST_VARIABLES];
  gnep_interval hessian[MOST_VARIABLES * MOST_VARIABLES];
  for (int r = 0; r < n; r++) {
    gnep_interval slope = combined(second_order, 1 + r, true);
    held[r] = (examiner->x[r] == box[r].low && slope.low >= 0) ||
              (examiner->x[r] == box[r].high && slope.high <= 0);
    for (int c = 0; c <= r; c++)
      hessian[r * n + c] =
          held[r] || held[c] ? gnep_point(0) : combined(second_order, 1 + n + r * n + c, true);
  }
  return gnep_is_surely_semidefinite(hessian, n);
}

static gnep_interval *find_neighbourhood(const division *state) {
  enum { MOST_SHRINKINGS = 14 };
  gnep_examiner *examiner = state->examiner;
  if (!gnep_is_stationary(examiner) || examiner->bending != GNEP_AS_WRITTEN)
    return NULL;
  gnep_enclosure *second_order = gnep_enclosure_new(examiner, 2);
  gnep_interval *box = GNEP_NEW(examiner->pool, gnep_interval, state->n);
  for (int k = 0; k < MOST_SHRINKINGS; k++) {
    for (int j = 0; j < state->n; j++) {
      double radius = ldexp(gnep_examiner_span(examiner, j), -2 * k);
      box[j] = (gnep_interval){gnep_max(examiner->lower[j], examiner->x[j] - radius),
                               gnep_min(examiner->upper[j], examiner->x[j] + radius)};
    }
    if (is_least_in(state, second_order, box))
      return box;
  }
  return NULL;
}

static bool is_near(const division *state, const gnep_interval *box) {
  for (int j = 0; j < state->n; j++)
    if (!state->near || box[j].low < state->near[j].low || box[j].high > state->near[j].high)
      return false;
  return true;
}

static bool is_infeasible(const division *state) {
  const gnep_examiner *examiner = state->examiner;
  for (int k = 0; k < examiner->constraint_count; k++) {
    gnep_interval body = *gnep_jet(state->first_order, examiner->constraints[k].row);
    if (body.low > 0 || (examiner->constraints[k].equality && body.high < 0))
      return true;
  }
  return state->first_order->regularity == GNEP_NOWHERE;
}

static double distance_to(gnep_interval side, double x) {
  return fabs(gnep_clip(x, side.low, side.high) - x);
}

static bool is_within_a_hair(gnep_interval side) {
  return side.low >= -GNEP_HAIR && side.high <= GNEP_HAIR;
}

/* Whether there is a choice between the ends. Within a hair of 0, only 0 itself counts as one. */
static bool has_inside(gnep_interval side) {
  if (is_within_a_hair(side))
    return side.low < 0 && side.high > 0;
  return nextafter(side.low, INFINITY) < side.high;
}

/* Halfway; but halfway in orders of magnitude, counted from the present choice, if it spans many. */
static double middle_of(const division *state, gnep_interval side, int j) {
  const double many = 64;
  if (is_within_a_hair(side))
    return 0;
  double x = state->examiner->x[j];
  double nearest = gnep_max(distance_to(side, x), gnep_examiner_span(state->examiner, j));
  double farthest = gnep_max(side.high - x, x - side.low);
  if (farthest <= many * nearest)
    return side.low / 2 + side.high / 2;
  double distance = isinf(farthest) ? many * nearest : sqrt(nearest) * sqrt(farthest);
  return side.high - x >= x - side.low ? x + distance : x - distance;
}

/* The centre that makes the mean-value form's lower end highest (Baumann's). */
static double centre_of(const division *state, gnep_interval side, gnep_interval slope, int j) {
  double centre = (slope.high * side.low - slope.low * side.high) / (slope.high - slope.low);
  if (slope.low >= 0 || slope.high <= 0)
    centre = slope.low >= 0 ? side.low : side.high;
  return gnep_clip(isfinite(centre) ? centre : middle_of(state, side, j), side.low, side.high);
}

static double mean_value_bound(const division *state, const gnep_interval *box, bool priced) {
  gnep_interval change = gnep_point(0);
  for (int j = 0; j < state->n; j++) {
    state->slope[j] = combined(state->first_order, 1 + j, priced);
    state->y[j] = centre_of(state, box[j], state->slope[j], j);
    gnep_interval step = gnep_outward_add(box[j], gnep_point(-state->y[j]));
    change = gnep_outward_add(change, gnep_outward_multiply(state->slope[j], step));
  }
  if (state->first_order->regularity > GNEP_KINKED || isinf(change.low))
    return -INFINITY;
  gnep_enclose_cost_at(state->examiner, state->y);
  return gnep_outward_add(combined(state->examiner->enclosure, 0, priced), change).low;
}

static bool is_done(const division *state, const gnep_interval *box) {
  gnep_examiner *examiner = state->examiner;
  if (is_near(state, box))
    return true;
  gnep_enclose(state->first_order, box);
  if (is_infeasible(state))
    return true;
  for (int j = 0; j < state->n; j++)
    state->y[j] = distance_to(box[j], examiner->x[j]);
  double enough = state->target - gnep_excused_gain(examiner, state->y) - 2 * examiner->gain;
  enough = gnep_max(enough, state->floor);
  return combined(state->first_order, 0, false).low >= enough ||
         mean_value_bound(state, box, false) >= enough ||
         (state->priced && mean_value_bound(state, box, true) >= enough);
}

static double spread_of(gnep_interval slope, gnep_interval side) {
  return gnep_max(-slope.low, slope.high) * (side.high - side.low);
}

/* What a side adds to the uncertainty of the rows that are in doubt, each as a share of its whole. */
static double blame(const division *state, const gnep_interval *box, int side) {
  const gnep_examiner *examiner = state->examiner;
  double sum = 0;
  for (int k = -1; k < examiner->constraint_count; k++) {
    const gnep_interval *jet =
        gnep_jet(state->first_order, k < 0 ? examiner->objective : examiner->constraints[k].row);
    if (k >= 0 && jet->high <= 0)
      continue;
    double whole = 0;
    for (int j = 0; j < state->n; j++)
      whole += box[j].low < box[j].high ? spread_of(jet[1 + j], box[j]) : 0;
    sum += whole == 0 ? 0 : spread_of(jet[1 + side], box[side]) / whole;
  }
  return sum;
}

/* The side to cut, or -1 if none has an inside. Where slopes say nothing, it is the longest.
 */
static int side_to_cut(const division *state, const gnep_interval *box) {
  int chosen = -1;
  int longest = -1;
  double most_blame = 0;
  double most_length = 0;
  bool informed = state->first_order->regularity <= GNEP_KINKED;
  for (int j = 0; j < state->n; j++) {
    if (!has_inside(box[j]))
      continue;
    double length = (box[j].high - box[j].low) / gnep_max(gnep_examiner_span(state->examiner, j),
                                                          distance_to(box[j], state->examiner->x[j]));
    double share = blame(state, box, j);
    informed &= isfinite(share);
    if (share > most_blame) {
      most_blame = share;
      chosen = j;
    }
    if (longest < 0 || length > most_length) {
      most_length = length;
      longest = j;
    }
  }
  return informed && chosen >= 0 ? chosen : longest;
}

static void push(division *state, const gnep_interval *box, int side, gnep_interval part) {
  for (int j = 0; j < state->n; j++)
    GNEP_PUSH(state->examiner->pool, state->boxes, j == side ? part : box[j]);
}

/* Returns whether any is feasible. */
static bool offer_corners(const division *state, const gnep_interval *box) {
  bool feasible = false;
  for (int corner = 0; corner < 1 << state->n; corner++) {
    for (int j = 0; j < state->n; j++)
      state->y[j] = corner >> j & 1 ? box[j].high : box[j].low;
    feasible |= gnep_examiner_offer(state->examiner, state->y) < INFINITY;
  }
  return feasible;
}

/* Whether the corners of a box that has no inside speak for it. They do at a jump, since comparisons are made
 * in floating point, and where a pole is at 0 or on a bound. But a cusp, or the one point that a constraint
 * allows, may lie between two numbers. */
static bool corners_suffice(const division *state, const gnep_interval *box, bool feasible) {
  const gnep_examiner *examiner = state->examiner;
  bool is_present = true;
  bool is_gentle = true;
  bool is_on_edge = false;
  for (int j = 0; j < state->n; j++) {
    gnep_interval side = box[j];
    gnep_interval slope = combined(state->first_order, 1 + j, false);
    is_present &= gnep_is_on_bound(gnep_clip(examiner->x[j], side.low, side.high), examiner->x[j]);
    is_gentle &= isfinite(slope.high - slope.low);
    is_on_edge |=
        !isfinite(slope.high - slope.low) &&
        (is_within_a_hair(side) || side.low == examiner->lower[j] || side.high == examiner->upper[j]);
  }
  return is_present || is_on_edge || state->first_order->regularity == GNEP_BROKEN || (feasible && is_gentle);
}

/* False if the box can be neither cut nor dismissed, or reaches past all numbers. */
static bool cut(division *state, const gnep_interval *box) {
  int side = side_to_cut(state, box);
  if (side < 0)
    return corners_suffice(state, box, offer_corners(state, box));
  double middle = middle_of(state, box[side], side);
  push(state, box, side, (gnep_interval){box[side].low, middle});
  push(state, box, side, (gnep_interval){middle, box[side].high});
  return fabs(middle) < sqrt(DBL_MAX);
}

/* Boxes are taken oldest first, so that a better choice is met long before any corner is refined. */
bool gnep_prove_by_subdivision(gnep_examiner *examiner, double margin, double budget) {
  int n = examiner->count;
  if (n > MOST_VARIABLES || isinf(examiner->cost))
    return false;
  if (examiner->objective < 0)
    return true;
  division state = {.examiner = examiner,
                    .n = n,
                    .first_order = gnep_enclosure_new(examiner, 1),
                    .slope = GNEP_NEW(examiner->pool, gnep_interval, n),
                    .y = GNEP_NEW(examiner->pool, double, n)};
  double most_boxes = budget / (double)state.first_order->work;
  if (most_boxes < LEAST_BOXES)
    return false;
  for (int k = 0; k < examiner->constraint_count; k++)
    state.priced |= examiner->system->z[examiner->constraints[k].multiplier] != 0;
  gnep_interval present = gnep_enclose_cost_at(examiner, examiner->x);
  gnep_interval with_prices = combined(examiner->enclosure, 0, true);
  double rounding = gnep_max(present.high - present.low, with_prices.high - with_prices.low);
  if (!isfinite(rounding))
    return false;
  state.target = present.low - 2 * rounding - margin;
  /* A margin stands for a bound above 0, which excuses and rounding must not use up. */
  state.floor = margin > 0 ? examiner->cost - 1.5 * margin : -INFINITY;
  state.near = find_neighbourhood(&state);

  gnep_interval box[MOST_VARIABLES];
  for (int j = 0; j < n; j++)
    GNEP_PUSH(examiner->pool, state.boxes, (gnep_interval){examiner->lower[j], examiner->upper[j]});
  for (int taken = 0; taken * n < state.boxes.count; taken++) {
    if (taken > most_boxes || gnep_examiner_refuted(examiner) ||
        (taken % 64 == 0 && gnep_halted(examiner->control)))
      return false;
    memcpy(box, state.boxes.at + taken * n, (size_t)n * sizeof *box);
    if (is_done(&state, box))
      continue;
    gnep_offer_mended(examiner, state.y, -1);
    if (!cut(&state, box))
      return false;
  }
  return !gnep_examiner_refuted(examiner);
}

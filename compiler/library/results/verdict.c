/* The sentences of a text result: the verdict, which comes first, and the work that was done, which comes
 * last. */
#include "compiler/library/api/internal.h"
#include "compiler/library/results/result.h"

#include <math.h>
#include <string.h>

enum { MOST_MOVES_LISTED = 10, MOST_ATTEMPTS_LISTED = 8 };

static const char *const meanings[] = {
    [GNEP_STATIONARY] = "the optimality conditions hold; deviations were not tested",
    [GNEP_LOCAL_EQUILIBRIUM] = "no player gains by a small move, but one gains by a large one",
    [GNEP_NOT_EQUILIBRIUM] = "this point is not an equilibrium",
    [GNEP_INFEASIBLE] = "no point was found that meets the constraints",
    [GNEP_UNBOUNDED] = "a player has no best choice",
    [GNEP_UNDEFINED] = "an expression has no value",
    [GNEP_INACCURATE] = "the optimality conditions do not hold to the tolerance",
    [GNEP_STALLED] = "the method stopped making progress",
    [GNEP_DIVERGED] = "the iterates grew without limit",
    [GNEP_LIMIT] = "the iterations or the time ran out",
    [GNEP_INTERRUPTED] = "stopped on request",
    [GNEP_UNPROVED] = "the conditions hold, but the proof that was asked for is missing",
};

int gnep_count_leaders(const gnep_layout *layout) {
  int count = 0;
  while (gnep_layout_property(layout, GNEP_PLAYERS, count, GNEP_PROPERTY_LEADS) == 1)
    count++;
  return count;
}

int gnep_count_led(const gnep_layout *layout) {
  int count = 0;
  while (gnep_layout_property(layout, GNEP_PLAYERS, gnep_layout_owner(layout, GNEP_VARIABLES, count),
                              GNEP_PROPERTY_LEADS) == 1)
    count++;
  return count;
}

static void print_tally(gnep_stream *out, const gnep_result *result) {
  double players = gnep_layout_count(gnep_result_layout(result), GNEP_PLAYERS);
  double proved = gnep_result_figure(result, GNEP_FIGURE_PLAYERS_PROVED);
  double searched = gnep_result_figure(result, GNEP_FIGURE_PLAYERS_SEARCHED);
  double points = gnep_result_figure(result, GNEP_FIGURE_POINTS_SEARCHED);
  gnep_print(out, "Of %.0f player%s: %.0f proved, %.0f searched, %.0f neither (%.0f point%s tried).\n",
             players, gnep_plural(players), proved, searched, players - proved - searched, points,
             gnep_plural(points));
}

static void print_leaders_grounds(gnep_stream *out, const gnep_result *result) {
  if (gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED) {
    gnep_put(out, " (proved): no follower can do better, and no leader can in any case of their reply.\n");
    return;
  }
  gnep_put(
      out,
      " (searched, not proved): nobody was found able to do better, but a leader's optimum may be local.\n");
  print_tally(out, result);
}

static void print_grounds(gnep_stream *out, const gnep_result *result) {
  if (gnep_count_leaders(gnep_result_layout(result))) {
    print_leaders_grounds(out, result);
    return;
  }
  if (!gnep_layout_count(gnep_result_layout(result), GNEP_PLAYERS)) {
    gnep_put(out, " (proved): every equation holds as it must, and there is no player.\n");
    return;
  }
  if (gnep_result_certificate(result) == GNEP_CERTIFICATE_PROVED) {
    if (gnep_result_figure(result, GNEP_FIGURE_PLAYERS_SUBDIVIDED) > 0)
      gnep_put(
          out,
          " (proved): each player's best gain was bounded, by convexity or by subdividing their range.\n");
    else
      gnep_put(out, " (proved): every player's problem is convex, so no player can do better.\n");
    return;
  }
  gnep_put(out,
           " (searched, not proved): no player was found able to do better, but a search is no proof.\n");
  print_tally(out, result);
  double gain = gnep_result_figure(result, GNEP_FIGURE_MAX_GAIN);
  if (gain > 1e-10 && gain > 100 * gnep_result_figure(result, GNEP_FIGURE_RESIDUAL))
    gnep_print(out, "A gain of %.2g of what the move changes was found, and let pass by --gain-tol.\n", gain);
}

/* Of the `count` variables from `first`, with `heading` before them if any moves. */
static void print_moves(gnep_stream *out, gnep_exhibit *view, const char *heading, const double *moved,
                        int first, int count) {
  const double *values = gnep_result_values(view->result, GNEP_VARIABLES) + first;
  int moves = 0;
  for (int i = 0; i < count; i++)
    if (moved[i] != values[i] && moves++ < MOST_MOVES_LISTED) {
      gnep_print(out, "%s  ", moves == 1 ? heading : "");
      gnep_print_text(out, gnep_listing_name(&view->items, GNEP_VARIABLES, first + i));
      int digits = fabs(moved[i] - values[i]) < 1e-7 * fabs(moved[i]) ? 17 : 8;
      gnep_print(out, " from %.*g to %.*g\n", digits, values[i] + 0.0, digits, moved[i] + 0.0);
    }
  if (moves > MOST_MOVES_LISTED)
    gnep_print(out, "  and %d more, which --format=json lists\n", moves - MOST_MOVES_LISTED);
}

/* Returns whether there is one. */
static bool print_deviation(gnep_stream *out, gnep_exhibit *view) {
  int player = gnep_result_deviator(view->result);
  int first;
  int count;
  const double *deviation = gnep_result_deviation(view->result, &first, &count);
  if (player < 0 || !deviation)
    return false;
  const double *reply = gnep_result_reply(view->result);
  const double *values = gnep_result_values(view->result, GNEP_VARIABLES);
  bool stays = reply && !memcmp(deviation, values + first, (size_t)count * sizeof *values);
  gnep_put(out, reply ? "Leader " : "Player ");
  gnep_print_text(out, gnep_listing_name(&view->items, GNEP_PLAYERS, player));
  gnep_print(out, " gains %.8g %s\n", gnep_result_figure(view->result, GNEP_FIGURE_GAIN),
             stays ? "in another equilibrium of the followers" : "by moving");
  print_moves(out, view, "", deviation, first, count);
  int led = gnep_count_led(view->items.layout);
  if (reply)
    print_moves(out, view, stays ? "" : "to which the followers reply by moving\n", reply + led, led,
                gnep_layout_count(view->items.layout, GNEP_VARIABLES) - led);
  return true;
}

static void print_verification(gnep_stream *out, const gnep_result *result) {
  double variational = gnep_result_figure(result, GNEP_FIGURE_VARIATIONAL);
  if (gnep_is_solved(gnep_result_status(result)) && variational == 0)
    gnep_put(out, "It is not variational: the players put different prices on a shared constraint.\n");
  double gap = gnep_result_figure(result, GNEP_FIGURE_NI_GAP);
  if (!isnan(gap))
    gnep_print(out, "Nikaido-Isoda gap (the sum of the players' best gains): %.6g\n", gap + 0.0);
  gap = gnep_result_figure(result, GNEP_FIGURE_VI_GAP);
  if (!isnan(gap))
    gnep_print(out, "Regularised gap of the quasi-variational inequality: %.6g\n", gap + 0.0);
}

void gnep_print_verdict(gnep_stream *out, gnep_exhibit *view) {
  const gnep_result *result = view->result;
  gnep_status status = gnep_result_status(result);
  if (result->welfare) {
    gnep_print_planner_verdict(out, result);
    return;
  }
  if (status == GNEP_EQUILIBRIUM)
    gnep_paint(out, PAINT_GOOD);
  else
    gnep_paint(out, status == GNEP_STATIONARY ? PAINT_WARNING : PAINT_BAD);
  gnep_put(out, gnep_status_name(status));
  gnep_paint(out, PAINT_PLAIN);
  if (status == GNEP_EQUILIBRIUM)
    print_grounds(out, result);
  else
    gnep_print(out, ": %s.\n", meanings[status]);
  if (status == GNEP_UNPROVED)
    print_tally(out, result);
  const char *message = gnep_result_message(result);
  bool is_told = print_deviation(out, view) || !*message;
  gnep_print_paragraph(out, "", is_told ? gnep_result_advice(result) : message);
  if (gnep_is_verification(result))
    print_verification(out, result);
  else if (status > GNEP_NOT_EQUILIBRIUM && status != GNEP_UNPROVED)
    gnep_put(out, "\nThe best point reached, which is not known to be an equilibrium:\n");
}

static void print_attempts(gnep_stream *out, const gnep_result *result) {
  int count = gnep_result_attempt_count(result);
  for (int i = 0; i < count && count > 1; i++) {
    gnep_status status;
    int iterations;
    const char *method = gnep_result_attempt(result, i, &status, &iterations);
    if (i < MOST_ATTEMPTS_LISTED - 1 || i == count - 1)
      gnep_print(out, "  %d. %s: %s after %d iteration%s\n", i + 1, method, gnep_status_name(status),
                 iterations, gnep_plural(iterations));
    else if (i == MOST_ATTEMPTS_LISTED - 1)
      gnep_put(out, "  ...\n");
  }
}

void gnep_print_work(gnep_stream *out, const gnep_result *result) {
  const char *method = gnep_result_method(result);
  gnep_print(out, "\n%s", method);
  gnep_status status;
  int attempt_iterations;
  const char *only = gnep_result_attempt_count(result) == 1
                         ? gnep_result_attempt(result, 0, &status, &attempt_iterations)
                         : method;
  if (strcmp(only, method) != 0)
    gnep_print(out, " (%s)", only);
  double iterations = gnep_result_figure(result, GNEP_FIGURE_ITERATIONS), seconds = 0;
  double polish = gnep_result_figure(result, GNEP_FIGURE_POLISH_ITERATIONS);
  gnep_put(out, ": ");
  if (!gnep_is_verification(result))
    gnep_print(out, "%.0f iteration%s%s", iterations, gnep_plural(iterations), polish > 0 ? " " : ", ");
  if (polish > 0)
    gnep_print(out, "and %.0f to polish, ", polish);
  for (int figure = GNEP_FIGURE_COMPILE_SECONDS; figure <= GNEP_FIGURE_CERTIFY_SECONDS; figure++)
    seconds += fmax(0, gnep_result_figure(result, figure));
  gnep_print(out, "residual %.2g, %.3f s\n", gnep_result_figure(result, GNEP_FIGURE_RESIDUAL), seconds);
  print_attempts(out, result);
}

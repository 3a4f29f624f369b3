/* The plane of two players, against closed forms. */
#include "tests/report/figure.h"

/* In Harker's game, 2 x + 8/3 y = 34 and 2 y + 5/4 x = 97/4, within [0, 10] and x + y <= 15. */
static double first_response(double y) {
  return fmin(fmin(10, 15 - y), 17 - 4 * y / 3);
}

static double second_response(double x) {
  return fmin(fmin(10, 15 - x), 97.0 / 8 - 5 * x / 8);
}

static double harker_gap(double x, double y) {
  double u = first_response(y), v = second_response(x);
  return (x - u) * (x + u + 8 * y / 3 - 34) + (y - v) * (y + v + 5 * x / 4 - 97.0 / 4);
}

static double area_of(const drawing *region) {
  double twice = 0;
  for (int i = 0, first = 0; i < region->count; i++) {
    first = region->at[i].is_start ? i : first;
    vertex next = region->at[i + 1 == region->count || region->at[i + 1].is_start ? first : i + 1];
    twice += region->at[i].x * next.y - next.x * region->at[i].y;
  }
  return twice / 2;
}

Test(report_plane, best_responses_are_those_of_the_first_order_conditions) {
  figure plane = find_figure(PAGE(0, HARKER), PLANE);
  const drawing *one = read_ink(plane, "line s0");
  cr_assert_eq(one->strokes, 1);
  EXPECT_NEAR(one->least.y, 0, 0.01);
  EXPECT_NEAR(one->greatest.y, 10, 0.01);
  for (int i = 0; i < one->count; i++)
    EXPECT_NEAR(one->at[i].x, first_response(one->at[i].y), 0.02);
  expect_graph(read_ink(plane, "line s1"), second_response, 100, 0.02);
  expect_only_mark(plane, "dot equilibrium", 5, 9);
}

Test(report_plane, the_feasible_set_has_its_area_and_its_edge) {
  figure plane = find_figure(PAGE(0, HARKER), PLANE);
  EXPECT_NEAR(area_of(read_ink(plane, "area feasible")), 100 - 12.5, 0.2);
  const drawing *edge = read_ink(plane, "line boundary");
  cr_assert_gt(edge->count, 20);
  for (int i = 0; i < edge->count; i++)
    EXPECT_NEAR(edge->at[i].x + edge->at[i].y, 15, 0.02);
  gnep_scratch_write("disc.gnep", "player one { var x >= -2, <= 2; minimize (x - 1)^2; }\n"
                                  "player two { var y >= -2, <= 2; minimize (y - 1)^2; }\n"
                                  "shared x^2 + y^2 <= 3;");
  EXPECT_NEAR(area_of(read_ink(find_figure(PAGE(0, "disc.gnep"), PLANE), "area feasible")), 3 * M_PI, 0.05);
}

Test(report_plane, contours_lie_at_the_levels_of_the_gap_that_the_note_gives) {
  const char *page = PAGE(0, HARKER);
  figure plane = find_figure(page, PLANE), part = plane;
  char *levels = strstr(page, "The contours are at ") + strlen("The contours are at");
  int count = 0;
  for (; !count || *levels == ','; count++) {
    double level = strtod(levels + 1, &levels);
    part.begin = strstr(count ? part.end : plane.begin, "<path class=\"line merit\"") - 1;
    part.end = strstr(part.begin, "/>");
    const drawing *contour = read_ink(part, "line merit");
    cr_assert_gt(contour->count, 10);
    for (int i = 0; i < contour->count; i++) /* the gap is about the square of a distance */
      EXPECT_NEAR(sqrt(fabs(harker_gap(contour->at[i].x, contour->at[i].y))), sqrt(level), 0.15);
  }
  cr_assert_geq(count, 5);
}

Test(report_plane, the_path_runs_from_the_start_to_the_answer) {
  figure plane = find_figure(PAGE(0, HARKER, "--start", "x=1", "--start", "y=2"), PLANE);
  expect_only_mark(plane, "ring iterates", 1, 2);
  const drawing *path = read_ink(plane, "line iterates");
  EXPECT_NEAR(hypot(path->at->x - 1, path->at->y - 2), 0, 0.02);
  EXPECT_NEAR(hypot(path->at[path->count - 1].x - 5, path->at[path->count - 1].y - 9), 0, 0.03);
}

/* One's cost is concave, so they choose 1 while y < 0.3, and -1 beyond. */
Test(report_plane, a_response_that_jumps_is_broken_there) {
  gnep_scratch_write("jump.gnep", "player one { var x >= -1, <= 1; minimize -x^2 + x * (y - 0.3); }\n"
                                  "player two { var y >= -1, <= 1; minimize (y - x / 2)^2; }");
  const drawing *one = read_ink(find_figure(PAGE(1, "jump.gnep"), PLANE), "line s0");
  cr_assert_eq(one->strokes, 2);
  for (int i = 0, stroke = 0; i < one->count; i++) {
    stroke += one->at[i].is_start;
    EXPECT_NEAR(one->at[i].x, stroke == 1 ? 1 : -1, 0.01);
    if (stroke == 2 && one->at[i].is_start)
      EXPECT_NEAR(fabs(one->at[i].y - 0.3) + fabs(one->at[i - 1].y - 0.3), 0, 0.01);
  }
}

/* Against q = 1/2 every mixture is as good. */
Test(report_plane, a_jump_along_which_the_player_is_indifferent_is_drawn) {
  const drawing *even = read_ink(find_figure(PAGE(0, EDGE("matching-pennies")), PLANE), "line s0");
  cr_assert_eq(even->strokes, 1);
  EXPECT_NEAR(even->greatest.x - even->least.x, 1, 0.005);
  for (int i = 1; i < even->count; i++)
    if (fabs(even->at[i].x - even->at[i - 1].x) > 0.005)
      EXPECT_NEAR(fabs(even->at[i].y - 0.5) + fabs(even->at[i - 1].y - 0.5), 0, 0.005);
}

Test(report_plane, a_response_that_is_only_steep_is_whole) {
  gnep_scratch_write("steep.gnep", "player one { var x >= -1, <= 1; minimize (x - tanh(500 * y))^2; }\n"
                                   "player two { var y >= -1, <= 1; minimize (y - 0.5)^2; }");
  const drawing *one = read_ink(find_figure(PAGE(0, "steep.gnep"), PLANE), "line s0");
  cr_assert_eq(one->strokes, 1);
  EXPECT_NEAR(one->greatest.x - one->least.x, 2, 0.02);
}

Test(report_plane, every_equilibrium_of_a_survey_is_marked) {
  const drawing *dots =
      read_ink(find_figure(PAGE(0, EDGE("five-equilibria"), "--starts=200"), PLANE), "dot equilibrium");
  cr_assert_eq(dots->count, 5);
  for (int i = 0; i < 5; i++)
    EXPECT_NEAR(hypot(dots->at[i].x - (i - 2), dots->at[i].y - (i - 2)), 0, 0.01);
}

static double rest_of_the_budget(double x) {
  return 1 - x;
}

Test(report_plane, a_continuum_is_a_line_from_end_to_end) {
  figure plane = find_figure(PAGE(0, FACCHINEI, "--equilibrium=general", "--starts=50"), PLANE);
  const drawing *line = read_ink(plane, "line continuum");
  expect_graph(line, rest_of_the_budget, 2, 0.01);
  cr_assert_eq(line->strokes, 1);
  EXPECT_NEAR(line->least.x, 0.5, 0.01);
  EXPECT_NEAR(line->greatest.x, 1, 0.01);
  cr_assert_eq(read_ink(plane, "dot equilibrium")->count, 0);
}

Test(report_plane, an_infeasible_game_shows_its_bounds_apart_from_its_constraint) {
  const char *page = PAGE(1, EDGE("infeasible"));
  EXPECT_CONTAINS(page, "verdict bad");
  figure plane = find_figure(page, PLANE);
  cr_assert_eq(read_ink(plane, "area feasible")->count + read_ink(plane, "dot equilibrium")->count, 0);
  const drawing *bounds = read_ink(plane, "area infeasible");
  EXPECT_NEAR(hypot(bounds->least.x - 1, bounds->least.y - 1), 0, 0.01);
  expect_graph(read_ink(plane, "line boundary"), rest_of_the_budget, 10, 0.01);
}

/* The slope 4 - y - x loses 2 at x = 2, so the reply rests there for y from 0 to 2. */
Test(report_plane, a_best_response_rests_on_a_kink) {
  gnep_scratch_write("kink.gnep",
                     "player one { var x >= 0, <= 4; maximize (4 - y) * x - x^2 / 2 - 2 * max(x - 2, 0); }\n"
                     "player two { var y >= 0, <= 4; minimize (y - x / 2)^2; }");
  figure plane = find_figure(PAGE(0, "kink.gnep"), PLANE);
  const drawing *one = read_ink(plane, "line s0");
  cr_assert_eq(one->strokes, 1);
  for (int i = 0; i < one->count; i++)
    EXPECT_NEAR(one->at[i].x, fmin(2, 4 - one->at[i].y), 0.02);
  expect_only_mark(plane, "dot equilibrium", 2, 1);
}

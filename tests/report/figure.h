/* Reads a figure of the page as a person would: positions are turned into values by the axes' tick labels. */
#ifndef GNEP_TESTS_REPORT_FIGURE_H
#define GNEP_TESTS_REPORT_FIGURE_H

#include "tests/cli/games.h"

#include <stdio.h>
#include <stdlib.h>

#define HARKER "models/papers/harker.gnep"
#define EDGE(name) ("tests/models/edge/" name ".gnep")
#define PLANE "An equilibrium lies on both curves"

static inline const char *page_after(const gnep_run *run, int code) {
  EXPECT_EXIT(run, code);
  const char *page = gnep_scratch_read("page.html");
  cr_assert_not_null(page);
  EXPECT_CONTAINS(page, "</html>");
  return page;
}

/* The page of a command that exits with this code. */
#define PAGE(code, ...) page_after(GNEPC(__VA_ARGS__, "--report=page.html"), code)

typedef struct {
  double origin, unit; /* value = origin + unit * position */
} ruler;

typedef struct {
  const char *begin, *end; /* of its SVG */
  ruler x, y;
} figure;

/* From the first and last ticks. An axis of powers, such as 1e-8, is read as their logarithms. */
static inline ruler read_ruler(figure in, const char *tick, const char *coordinate, bool is_logarithmic) {
  double positions[2] = {NAN, NAN}, values[2] = {NAN, NAN};
  int which = 0;
  for (const char *at = in.begin; (at = strstr(at + 1, tick)) && at < in.end; which = 1) {
    positions[which] = number_after(at, coordinate);
    values[which] = is_logarithmic ? log10(number_after(at, ">")) : number_after(at, ">");
  }
  double unit = (values[1] - values[0]) / (positions[1] - positions[0]);
  return (ruler){values[0] - unit * positions[0], unit};
}

static inline figure find_figure(const char *page, const char *caption) {
  char tagged[200];
  snprintf(tagged, sizeof tagged, "<figcaption>%s</figcaption>", caption);
  figure found = {.begin = strstr(page, tagged)};
  cr_assert_not_null(found.begin, "no figure is called '%s'", caption);
  found.end = strstr(found.begin, "</svg>");
  const char *residual = strstr(found.begin, ">residual</text>");
  found.x = read_ruler(found, "<text class=\"x\"", " x=\"", false);
  found.y = read_ruler(found, "<text class=\"y\"", " y=\"", residual && residual < found.end);
  return found;
}

enum { MOST_VERTICES = 4000 };

typedef struct {
  double x, y;
  bool is_start; /* of a stroke */
} vertex;

typedef struct {
  int count, strokes;
  vertex at[MOST_VERTICES];
  vertex least, greatest;
} drawing;

/* The vertices of every path in this ink; a mark has one. Valid until the next call. */
static inline const drawing *read_ink(figure in, const char *ink) {
  static drawing all;
  all = (drawing){.least = {INFINITY, INFINITY, false}, .greatest = {-INFINITY, -INFINITY, false}};
  char opening[100];
  int length = snprintf(opening, sizeof opening, "<path class=\"%s\" d=\"", ink);
  for (const char *path = in.begin; (path = strstr(path + 1, opening)) && path < in.end;)
    for (char *at = (char *)path + length; *at == 'M' || *at == 'L'; at += *at == 'Z') {
      cr_assert_lt(all.count, MOST_VERTICES);
      vertex next = {.is_start = *at == 'M'};
      next.x = in.x.origin + in.x.unit * strtod(at + 1, &at);
      next.y = in.y.origin + in.y.unit * strtod(at, &at);
      all.at[all.count++] = next;
      all.strokes += next.is_start;
      all.least = (vertex){fmin(all.least.x, next.x), fmin(all.least.y, next.y), false};
      all.greatest = (vertex){fmax(all.greatest.x, next.x), fmax(all.greatest.y, next.y), false};
    }
  return &all;
}

/* Every vertex has y = curve(x), and there are at least `least` of them. */
static inline void expect_graph(const drawing *drawn, double (*curve)(double), int least, double tolerance) {
  cr_assert_geq(drawn->count, least);
  for (int i = 0; i < drawn->count; i++)
    EXPECT_NEAR(drawn->at[i].y, curve(drawn->at[i].x), tolerance);
}

static inline void expect_only_mark(figure in, const char *ink, double x, double y) {
  const drawing *marks = read_ink(in, ink);
  cr_assert_eq(marks->count, 1, "%d marks of '%s'", marks->count, ink);
  EXPECT_NEAR(marks->at->x, x, 0.3 * fabs(in.x.unit));
  EXPECT_NEAR(marks->at->y, y, 0.3 * fabs(in.y.unit));
}

#endif

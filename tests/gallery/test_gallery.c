/* Runs every model under models/, and compares what the command prints with the answers in its comments.
 * docs/gallery.md describes their form. */
#include "tests/support/command.h"

#include <glob.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ARGUMENTS = 16 };

static double value_of(const json_t *result, const char *name) {
  static const char *const sections[] = {"variables", "multipliers", "reports", "objectives"};
  double value = NAN;
  for (size_t s = 0; s < sizeof sections / sizeof *sections && isnan(value); s++)
    value = gnep_json_number(result, sections[s], name);
  return value;
}

/* "name = 1.5", "name = 0.5..1" or "status = word". */
static bool fact_holds(const json_t *result, char *fact) {
  char *value = strstr(fact, " = ");
  cr_assert_not_null(value, "'%s' is not of the form name = value", fact);
  *value = '\0';
  value += 3;
  const char *name = fact + strspn(fact, " ");
  if (!strcmp(name, "status"))
    return !strcmp(gnep_json_text(result, NULL, "status"), value);
  char *dots = strstr(value, "..");
  double low = strtod(value, NULL), high = dots ? strtod(dots + 2, NULL) : low,
         actual = value_of(result, name);
  return actual >= low - 1e-7 - 1e-5 * fabs(low) && actual <= high + 1e-7 + 1e-5 * fabs(high);
}

static bool point_holds(const json_t *result, const char *point) {
  char *facts = strdup(point), *rest = facts;
  bool holds = strstr(point, "status = ") || !strcmp(gnep_json_text(result, NULL, "status"), "equilibrium");
  for (char *fact = strsep(&rest, ";"); fact; fact = strsep(&rest, ";"))
    holds &= fact_holds(result, fact);
  free(facts);
  return holds;
}

/* With --starts, the points are all the equilibria, in any order. */
static bool answer_holds(const json_t *output, char *points) {
  const json_t *equilibria = json_object_get(output, "equilibria");
  if (!equilibria)
    return point_holds(output, points);
  size_t found = 0, listed = 0;
  for (const char *point = strsep(&points, "|"); point; point = strsep(&points, "|"), listed++)
    for (size_t e = 0; e < json_array_size(equilibria); e++)
      found += point_holds(json_array_get(equilibria, e), point);
  return found == listed && listed == json_array_size(equilibria);
}

/* `line` is what follows "# Answer". */
static void check_answer(const char *path, char *line) {
  const char *arguments[MOST_ARGUMENTS] = {"gnepc", path, "--format=json", "--threads=1"};
  char *points = strstr(line, ": "), *asked = strdup(line);
  cr_assert_not_null(points, "%s: an answer has no colon", path);
  *points++ = '\0';
  int count = 4;
  for (const char *word = strsep(&line, " "); word && count < MOST_ARGUMENTS - 1; word = strsep(&line, " "))
    if (*word && strcmp(word, "with") != 0)
      arguments[count++] = word;
  const gnep_run *run = gnep_run_command(NULL, arguments);
  cr_expect(answer_holds(run->json, points), "%s: Answer%s\n%.1500s%s", path, asked, run->out, run->err);
  cr_expect_str_empty(run->err, "%s: %s", path, run->err);
  free(asked);
}

static void check_model(const char *path) {
  char *text = strdup(gnep_scratch_read(path)), *rest = text;
  cr_expect(!strncmp(text, "# ", 2) && strstr(text, "\n# Source: "), "%s has no story or no source", path);
  for (char *joint = strstr(text, "\n#   "); joint; joint = strstr(joint, "\n#   "))
    joint[0] = joint[1] = ' ';
  int answers = 0;
  for (char *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n"))
    if (!strncmp(line, "# Answer", 8)) {
      check_answer(path, line + 8);
      answers++;
    }
  cr_expect_gt(answers, 0, "%s has no answer", path);
  free(text);
}

Test(gallery, every_model_is_listed_and_gives_its_answers) {
  glob_t models;
  cr_assert_eq(glob("models/*/*.gnep", 0, NULL, &models), 0);
  const char *page = gnep_scratch_read("docs/gallery.md");
  cr_assert_not_null(page);
  for (size_t m = 0; m < models.gl_pathc; m++) {
    cr_expect(strstr(page, models.gl_pathv[m]), "docs/gallery.md does not list %s", models.gl_pathv[m]);
    check_model(models.gl_pathv[m]);
  }
  globfree(&models);
}

Test(gallery, a_wrong_answer_is_noticed) {
  const json_t *output = GNEPC("models/papers/duopoly.gnep", "--format=json")->json;
  cr_expect(point_holds(output, "q[1] = 5.33333; q[2] = 5..6"));
  static const char *const wrong[] = {"q[1] = 5.334", "q[1] = 5.33333; q[2] = 4..5", "q[3] = 0",
                                      "status = infeasible"};
  for (size_t w = 0; w < sizeof wrong / sizeof *wrong; w++)
    cr_expect_not(point_holds(output, wrong[w]), "%s", wrong[w]);
}

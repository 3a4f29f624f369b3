/* Many starts on games whose equilibria are all known. */
#include "tests/support/game.h"

#include <string.h>

static gnep_survey *survey_with(gnep_model *model, const gnep_options *options, int starts, int shard,
                                int shards) {
  gnep_survey *survey = NULL;
  cr_assert_eq(gnep_survey_run(model, options, starts, shard, shards, &survey), GNEP_OK, "%s",
               gnep_model_error(model));
  return survey;
}

/* Frees the model, which a survey outlives. */
static gnep_survey *survey_of(gnep_model *model, gnep_concept concept, int starts) {
  gnep_model_set_concept(model, concept);
  gnep_survey *survey = survey_with(model, NULL, starts, 0, 1);
  gnep_model_free(model);
  cr_expect_eq(gnep_survey_starts(survey), starts);
  int hits = 0;
  for (int e = 0; e < gnep_survey_count(survey); e++) {
    hits += gnep_survey_hits(survey, e);
    cr_expect_gt(gnep_survey_hits(survey, e), 0);
    cr_expect_eq(gnep_survey_sample_count(survey, e) > 1, gnep_survey_dimension(survey, e) > 0);
    for (int s = 0; s < gnep_survey_sample_count(survey, e); s++)
      EXPECT_STATUS(gnep_survey_sample(survey, e, s), GNEP_EQUILIBRIUM);
  }
  cr_expect_leq(hits, starts);
  return survey;
}

static const double *point(const gnep_survey *survey, int entry, int sample) {
  return gnep_result_values(gnep_survey_sample(survey, entry, sample), GNEP_VARIABLES);
}

/* Entries are sorted by their variables. */
static void expect_points(gnep_survey *survey, int count, const double expected[][2], double tolerance) {
  cr_assert_eq(gnep_survey_count(survey), count);
  cr_expect_null(gnep_survey_failure(survey));
  for (int e = 0; e < count; e++) {
    cr_expect_eq(gnep_survey_dimension(survey, e), 0);
    EXPECT_CLOSE(point(survey, e, 0)[0], expected[e][0], tolerance);
    EXPECT_CLOSE(point(survey, e, 0)[1], expected[e][1], tolerance);
  }
  gnep_survey_free(survey);
}

/* The samples lie on y = height + slope x, and cover x from `low` to `high` with no wide gap. */
static void expect_segment(const gnep_survey *survey, int entry, double height, double slope, double low,
                           double high) {
  cr_assert_eq(gnep_survey_dimension(survey, entry), 1);
  int samples = gnep_survey_sample_count(survey, entry);
  for (int s = 0; s < samples; s++) {
    const double *x = point(survey, entry, s);
    EXPECT_CLOSE(x[1], height + slope * x[0], 1e-7);
    cr_expect(s == 0 || x[0] - point(survey, entry, s - 1)[0] <= 0.5 * (high - low));
  }
  EXPECT_CLOSE((point(survey, entry, 0)[0] - low) / (high - low), 0, 0.01);
  EXPECT_CLOSE((point(survey, entry, samples - 1)[0] - low) / (high - low), 1, 0.01);
}

static const double four[][2] = {{-2, 3}, {0, 1}, {1, 0}, {2, -2}};

Test(survey, degenerate_equilibria_are_still_isolated) {
  expect_points(survey_of(compile_path("models/papers/four-equilibria.gnep"), GNEP_VARIATIONAL, 200), 4, four,
                1e-6);
  expect_points(survey_of(compile_path("tests/models/edge/five-equilibria.gnep"), GNEP_VARIATIONAL, 200), 5,
                (const double[][2]){{-2, -2}, {-1, -1}, {0, 0}, {1, 1}, {2, 2}}, 1e-8);
  expect_points(survey_of(compile_text("player one { var x; minimize x^4 - 4 * x^3 + 6 * x^2 - 4 * x; }\n"
                                       "player two { var y; minimize (y - x)^2; }"),
                          GNEP_VARIATIONAL, 100),
                1, (const double[][2]){{1, 1}}, 1e-3);
}

Test(survey, close_equilibria_are_told_apart) {
  expect_points(survey_of(compile_text("player one { var x; minimize (x - y)^2; }\n"
                                       "player two { var y; minimize (y - x - (x - 1) * (x - 1.0005))^2; }"),
                          GNEP_VARIATIONAL, 50),
                2, (const double[][2]){{1, 1}, {1.0005, 1.0005}}, 1e-7);
}

Test(survey, multipliers_that_are_not_unique_make_no_continuum) {
  expect_points(survey_of(compile_path("tests/models/edge/redundant.gnep"), GNEP_VARIATIONAL, 50), 1,
                (const double[][2]){{1.5, 0.5}}, 1e-8);
}

Test(survey, a_stationary_point_does_not_count) {
  expect_points(survey_of(compile_path("models/papers/cubic.gnep"), GNEP_VARIATIONAL, 40), 1,
                (const double[][2]){{0, 0}}, 1e-8);
  gnep_survey *survey = survey_of(compile_path("models/papers/no-equilibrium.gnep"), GNEP_VARIATIONAL, 20);
  cr_expect_eq(gnep_survey_count(survey), 0);
  EXPECT_STATUS(gnep_survey_failure(survey), GNEP_NOT_EQUILIBRIUM);
  cr_expect(strstr(gnep_result_message(gnep_survey_failure(survey)), "Player two"));
  gnep_survey_free(survey);
}

Test(survey, five_equilibria_of_problem_a3) {
  gnep_survey *survey = survey_of(compile_path("models/library/fk-a3.gnep"), GNEP_VARIATIONAL, 200);
  cr_expect_geq(gnep_survey_count(survey), 5);
  for (int e = 1; e < gnep_survey_count(survey); e++)
    cr_expect_gt(point(survey, e, 0)[0], point(survey, e - 1, 0)[0] + 1e-3);
  gnep_survey_free(survey);
}

/* Newton's method alone takes every start in the box to the root at 0. */
Test(survey, deflation_finds_what_no_start_is_near) {
  static const char text[] = "player one { var x; minimize (x - y)^2; }\n"
                             "player two { var y; minimize (y - x - x * (1 - x / 1000))^2; }";
  expect_points(survey_of(compile_text(text), GNEP_VARIATIONAL, 40), 2,
                (const double[][2]){{0, 0}, {1000, 1000}}, 1e-7);
}

Test(survey, a_segment_is_one_entry) {
  gnep_survey *survey = survey_of(compile_path("models/papers/facchinei.gnep"), GNEP_GENERAL, 200);
  cr_assert_eq(gnep_survey_count(survey), 1);
  expect_segment(survey, 0, 1, -1, 0.5, 1);
  gnep_survey_free(survey);
  survey = survey_of(compile_path("models/papers/facchinei.gnep"), GNEP_GENERAL, 1);
  expect_segment(survey, 0, 1, -1, 0.5, 1);
  gnep_survey_free(survey);
  survey = survey_of(compile_path("models/library/fk-a8.gnep"), GNEP_VARIATIONAL, 100);
  cr_assert_eq(gnep_survey_count(survey), 1);
  expect_segment(survey, 0, 1, -1, 0.5, 2.0 / 3);
  gnep_survey_free(survey);
}

Test(survey, harker_has_a_point_and_a_segment) {
  gnep_survey *survey = survey_of(compile_path("models/papers/harker.gnep"), GNEP_GENERAL, 200);
  cr_assert_eq(gnep_survey_count(survey), 2);
  cr_expect_eq(gnep_survey_dimension(survey, 0), 0);
  EXPECT_CLOSE(point(survey, 0, 0)[0], 5, 1e-8);
  expect_segment(survey, 1, 15, -1, 9, 10);
  gnep_survey_free(survey);
}

Test(survey, a_gap_makes_two_segments) {
  gnep_survey *survey =
      survey_of(compile_text("player one { var x >= -3, <= 3; minimize max(0, 0.04 - x^2)^2; }\n"
                             "player two { var y; minimize (x - y)^2; }"),
                GNEP_VARIATIONAL, 60);
  cr_assert_eq(gnep_survey_count(survey), 2);
  expect_segment(survey, 0, 0, 1, -3, -0.2);
  expect_segment(survey, 1, 0, 1, 0.2, 3);
  gnep_survey_free(survey);
}

Test(survey, curved_crossing_and_wide_continua) {
  static const struct {
    const char *text;
    int dimension;
  } cases[] = {
      {"player one { var x; maximize x; } player two { var y; maximize y; } shared x^2 + y^2 <= 1;", 1},
      {"player p[i in 1..2] { var x[i]; minimize (x[1]^2 + x[2]^2 - 1)^2; }", 1},
      {"player p[i in 1..2] { var x[i] >= -1, <= 1; minimize x[1]^2 * x[2]^2; }", 1},
      {"player p[i in 1..2] { var x[i]; minimize (x[i] - 100)^2; } shared x[1] + x[2] <= 199.9;", 1},
      {"player p[i in 1..3] { var x[i] >= 0; maximize x[i]; } shared x[1] + 2 * x[2] + 3 * x[3] <= 1;", 2},
      {"player p[i in 1..12] { var g[i] >= 0; maximize 5 * log(1 + sum(g[j] for j in 1..12)) - g[i]; }", 11}};
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    gnep_survey *survey = survey_of(compile_text(cases[c].text), GNEP_GENERAL, 80);
    cr_expect_eq(gnep_survey_count(survey), 1, "%s", cases[c].text);
    cr_expect_eq(gnep_survey_dimension(survey, 0), cases[c].dimension, "%s", cases[c].text);
    gnep_survey_free(survey);
  }
}

/* Each player wants more than the limits leave, so the equilibria are the whole outer surface of a polytope.
 * At its corners the multipliers of the players who get nothing can be as large as they like. */
Test(survey, corners_belong_to_their_continuum) {
  static const char text[] =
      "param N = 2; param k = 1;\n"
      "player p[i in 1..N] { var x[i] >= 0; minimize (x[i] - 9 - sin(k * i))^2; }\n"
      "shared [r in 1..3]: sum((1.2 + sin(k + 5 * r * i^2)) * x[i] for i in 1..N) <= 2;";
  for (int k = 0; k < 24; k++) {
    gnep_model *model = compile_text(text);
    int players = 2 + k % 4;
    gnep_model_set_param(model, "N", players);
    gnep_model_set_param(model, "k", k);
    gnep_survey *survey = survey_of(model, GNEP_GENERAL, 60);
    cr_expect_eq(gnep_survey_count(survey), 1, "k = %d", k);
    cr_expect_eq(gnep_survey_dimension(survey, 0), players - 1, "k = %d", k);
    gnep_survey_free(survey);
  }
}

static void expect_identical(const gnep_survey *a, const gnep_survey *b, int variables) {
  cr_assert_eq(gnep_survey_count(a), gnep_survey_count(b));
  for (int e = 0; e < gnep_survey_count(a); e++) {
    cr_expect_eq(gnep_survey_hits(a, e), gnep_survey_hits(b, e));
    cr_assert_eq(gnep_survey_sample_count(a, e), gnep_survey_sample_count(b, e));
    for (int s = 0; s < gnep_survey_sample_count(a, e); s++)
      cr_expect_arr_eq(point(a, e, s), point(b, e, s), (size_t)variables * sizeof(double));
  }
}

Test(survey, threads_change_nothing) {
  static const char *const paths[] = {"models/library/fk-a3.gnep", "models/papers/river-basin.gnep",
                                      "models/scale/regions.gnep"};
  for (int p = 0; p < 3; p++) {
    gnep_model *model = compile_path(paths[p]);
    gnep_model_set_concept(model, GNEP_GENERAL);
    gnep_options *options = options_for(NULL, NULL);
    if (p == 2) /* large enough for the sparse solver */
      cr_assert_eq(gnep_model_set_param(model, "N", 20), GNEP_OK);
    gnep_survey *alone = survey_with(model, options, 30, 0, 1);
    gnep_options_set(options, GNEP_OPTION_THREADS, 3);
    gnep_survey *together = survey_with(model, options, 30, 0, 1);
    cr_expect_gt(gnep_survey_count(alone), 0);
    expect_identical(alone, together, gnep_layout_count(gnep_model_layout(model), GNEP_VARIABLES));
    gnep_survey_free(alone);
    gnep_survey_free(together);
    gnep_options_free(options);
    gnep_model_free(model);
  }
}

Test(survey, shards_add_up_to_the_whole) {
  gnep_model *model = compile_path("models/papers/four-equilibria.gnep");
  gnep_survey *whole = survey_with(model, NULL, 100, 0, 1);
  int hits[4] = {0}, starts = 0;
  for (int shard = 0; shard < 7; shard++) {
    gnep_survey *part = survey_with(model, NULL, 100, shard, 7);
    starts += gnep_survey_starts(part);
    for (int e = 0; e < gnep_survey_count(part); e++)
      for (int k = 0; k < 4; k++)
        hits[k] += is_near(point(part, e, 0)[0], four[k][0], 1e-6) ? gnep_survey_hits(part, e) : 0;
    gnep_survey_free(part);
  }
  cr_expect_eq(starts, 100);
  for (int k = 0; k < 4; k++)
    cr_expect_eq(hits[k], gnep_survey_hits(whole, k));
  expect_points(whole, 4, four, 1e-6);
  gnep_survey *idle = survey_with(model, NULL, 1, 0, 2);
  cr_expect(gnep_survey_starts(idle) == 0 && gnep_survey_count(idle) == 0);
  gnep_survey_free(idle);
  gnep_model_free(model);
}

Test(survey, the_method_the_tolerance_and_the_first_start_are_the_options) {
  gnep_model *model = compile_path("tests/models/edge/five-equilibria.gnep");
  gnep_options *options = options_for("interior-point", NULL);
  gnep_options_set(options, GNEP_OPTION_TOLERANCE, 1e-4);
  gnep_survey *survey = survey_with(model, options, 200, 0, 1);
  cr_expect_eq(gnep_survey_count(survey), 5);
  cr_expect_str_eq(gnep_result_method(gnep_survey_sample(survey, 1, 0)), "interior-point");
  gnep_survey_free(survey);
  gnep_options_set_method(options, "auto");
  gnep_options_start_at(options, GNEP_VARIABLES, NULL, -1);
  expect_points(survey_with(model, options, 1, 0, 1), 1, (const double[][2]){{-1, -1}}, 1e-8);
  gnep_options_free(options);
  gnep_model_free(model);
}

static int cancel_late(const gnep_progress *progress, void *calls) {
  (void)progress;
  return ++*(int *)calls > 500;
}

Test(survey, a_halt_keeps_what_was_found) {
  gnep_model *model = compile_path("models/papers/facchinei.gnep");
  gnep_model_set_concept(model, GNEP_GENERAL);
  for (int threads = 1; threads <= 2; threads++) {
    gnep_options *options = options_for(NULL, NULL);
    int calls = 0;
    gnep_options_set(options, GNEP_OPTION_THREADS, threads);
    gnep_options_set_callback(options, cancel_late, &calls);
    gnep_survey *survey = survey_with(model, options, 100000000, 0, 1);
    cr_expect(gnep_survey_starts(survey) > 0 && gnep_survey_starts(survey) < 100000000);
    cr_expect(gnep_survey_count(survey) == 1 && gnep_survey_dimension(survey, 0) == 1);
    gnep_survey_free(survey);
    gnep_options_set(options, GNEP_OPTION_TIME_LIMIT, 1e-9);
    gnep_options_set_callback(options, NULL, NULL);
    survey = survey_with(model, options, 100000000, 0, 1);
    cr_assert_eq(gnep_survey_count(survey), 0);
    EXPECT_STATUS(gnep_survey_failure(survey), GNEP_LIMIT);
    gnep_survey_free(survey);
    gnep_options_free(options);
  }
  gnep_model_free(model);
}

Test(survey, a_sample_can_be_a_warm_start_after_the_survey_is_gone) {
  gnep_model *model = compile_path("models/papers/four-equilibria.gnep");
  gnep_survey *survey = survey_with(model, NULL, 100, 0, 1);
  gnep_options *options = options_for(NULL, NULL);
  gnep_options_start_from(options, gnep_survey_sample(survey, 3, 0));
  gnep_survey_free(survey);
  gnep_result *result = solve_with(model, options);
  EXPECT_CLOSE(value_named(result, "y"), -2, 1e-8);
  gnep_result_free(result);
  gnep_options_free(options);
  gnep_model_free(model);
}

Test(survey, bad_requests_are_refused) {
  gnep_model *model = compile_path("models/papers/duopoly.gnep");
  static const int cases[][3] = {{0, 0, 1}, {-3, 0, 1}, {5, 1, 1}, {5, -1, 2}, {5, 0, 0}};
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    gnep_survey *survey = NULL;
    cr_expect_eq(gnep_survey_run(model, NULL, cases[c][0], cases[c][1], cases[c][2], &survey),
                 GNEP_ERROR_USAGE);
    cr_expect(!survey && strstr(gnep_model_error(model), c < 2 ? "at least one start" : "no shard"));
  }
  gnep_model_free(model);
}

/* A survey in each format. None of them claims that the list is complete. */
#include "compiler/library/results/survey.h"

#include "compiler/library/results/result.h"
#include "compiler/library/write/grid.h"

enum { MOST_LISTED = 30, MOST_SAMPLES_LISTED = 6, MOST_SAMPLE_ROWS = 40 };

static void print_sample_rows(gnep_grid *grid, gnep_listing *items, gnep_kind kind, const gnep_survey *survey,
                              int index, int samples) {
  for (int i = -1, rows = 0; gnep_listing_next(items, kind, &i); rows++) {
    bool is_cut = rows == MOST_SAMPLE_ROWS && !items->is_filtered;
    const char *heading = rows ? "" : gnep_kind_name(kind);
    gnep_grid_text(grid, is_cut ? "..." : heading);
    gnep_grid_text(grid, is_cut ? "" : gnep_listing_name(items, kind, i));
    for (int column = 0; column < samples && !is_cut; column++) {
      int spread = column * (gnep_survey_sample_count(survey, index) - 1) / (samples - 1);
      gnep_grid_value(grid, (gnep_facet){gnep_survey_sample(survey, index, spread), NULL}, kind, i);
    }
    gnep_grid_end_row(grid);
    if (is_cut)
      break;
  }
}

/* The points of a continuum, side by side. */
static void print_samples(gnep_stream *out, gnep_listing *items, const gnep_survey *survey, int index) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS, GNEP_MULTIPLIERS, GNEP_REPORTS};
  int samples = gnep_survey_sample_count(survey, index);
  samples = samples < MOST_SAMPLES_LISTED ? samples : MOST_SAMPLES_LISTED;
  gnep_put_char(out, '\n');
  for (gnep_grid grid = gnep_grid_of(out, "llrrrrrr"); gnep_grid_pass(&grid);) {
    grid.is_headings = true;
    gnep_grid_text(&grid, "");
    gnep_grid_text(&grid, "");
    for (int column = 0; column < samples; column++)
      gnep_grid_format(&grid, "sample %d", column + 1);
    gnep_grid_end_row(&grid);
    for (int i = 0; i < GNEP_LENGTH(kinds); i++)
      print_sample_rows(&grid, items, kinds[i], survey, index, samples);
  }
}

static void print_entry(gnep_stream *out, const gnep_survey *survey, int index, const gnep_names *show) {
  int hits = gnep_survey_hits(survey, index), dimension = gnep_survey_dimension(survey, index);
  gnep_print_title(out);
  gnep_paint(out, PAINT_BOLD);
  if (dimension)
    gnep_print(out, "%d. A continuum of dimension %d", index + 1, dimension);
  else
    gnep_print(out, "%d. An isolated point", index + 1);
  gnep_paint(out, PAINT_PLAIN);
  gnep_print(out, ", reached from %d start%s\n", hits, gnep_plural(hits));
  gnep_exhibit view = gnep_exhibit_of(out->pool, gnep_survey_sample(survey, index, 0), show);
  gnep_print_verdict(out, &view);
  if (gnep_survey_sample_count(survey, index) > 1)
    print_samples(out, &view.items, survey, index);
  else
    gnep_print_point(out, &view);
}

void gnep_print_survey_summary(gnep_stream *out, const gnep_survey *survey, bool is_partial) {
  int count = gnep_survey_count(survey), starts = gnep_survey_starts(survey), continua = 0;
  for (int i = 0; i < count; i++)
    continua += gnep_survey_dimension(survey, i) > 0;
  const gnep_result *first = count ? gnep_survey_sample(survey, 0, 0) : NULL;
  bool is_untested = first && gnep_result_status(first) == GNEP_STATIONARY;
  const char *one = is_untested ? "stationary point" : "equilibrium",
             *many = is_untested ? "stationary points" : "equilibria";
  gnep_print(out, "%d start%s%s found ", starts, gnep_plural(starts),
             is_partial ? ", until interrupted," : "");
  if (count > continua)
    gnep_print(out, "%d isolated %s%s", count - continua, count - continua == 1 ? one : many,
               continua ? " and " : "");
  if (continua)
    gnep_print(out, "%d %s of %s", continua, continua == 1 ? "continuum" : "continua", many);
  gnep_put(out, count ? ". There may be others.\n" : "no equilibrium. There may still be one.\n");
}

void gnep_print_survey_entries(gnep_stream *out, const gnep_survey *survey, const gnep_names *show) {
  int count = gnep_survey_count(survey);
  for (int i = 0; i < count && i < MOST_LISTED; i++)
    print_entry(out, survey, i, show);
  if (count > MOST_LISTED)
    gnep_print(out, "\n--format=csv or --format=json lists the other %d.\n", count - MOST_LISTED);
  if (gnep_survey_failure(survey)) {
    gnep_put(out, "\nThe run that came closest:\n");
    gnep_exhibit view = gnep_exhibit_of(out->pool, gnep_survey_failure(survey), show);
    gnep_print_result(out, &view);
  }
}

const gnep_result *gnep_survey_lead(const gnep_survey *survey) {
  return gnep_survey_count(survey) ? gnep_survey_sample(survey, 0, 0) : gnep_survey_failure(survey);
}

static void json_result(gnep_json *json, const gnep_result *result, const gnep_names *show) {
  gnep_exhibit view = gnep_exhibit_of(json->out->pool, result, show);
  gnep_result_json(json, &view);
}

static void json_entry(gnep_json *json, const gnep_survey *survey, int index, const gnep_names *show) {
  int dimension = gnep_survey_dimension(survey, index);
  gnep_json_begin(json);
  gnep_json_figure(json, "count", gnep_survey_hits(survey, index));
  gnep_json_boolean(json, "isolated", !dimension);
  gnep_json_figure(json, "dimension", dimension);
  json_result(json, gnep_survey_sample(survey, index, 0), show);
  if (dimension) {
    gnep_json_open(json, "samples", '[');
    for (int sample = 0; sample < gnep_survey_sample_count(survey, index); sample++) {
      gnep_json_begin(json);
      json_result(json, gnep_survey_sample(survey, index, sample), show);
      gnep_json_close(json, '}');
    }
    gnep_json_close(json, ']');
  }
  gnep_json_close(json, '}');
}

/* The document is itself a result, the first or the closest, so that whatever reads one result can read it.
 */
static void as_json(gnep_stream *out, const gnep_survey *survey, const gnep_names *show) {
  const gnep_result *lead = gnep_survey_lead(survey);
  gnep_json json = {.out = out};
  gnep_json_begin(&json);
  if (lead)
    json_result(&json, lead, show);
  gnep_json_figure(&json, "starts", gnep_survey_starts(survey));
  gnep_json_open(&json, "equilibria", '[');
  for (int i = 0; i < gnep_survey_count(survey); i++)
    json_entry(&json, survey, i, show);
  gnep_json_close(&json, ']');
  gnep_json_close(&json, '}');
}

static void csv_result(gnep_result_rows *rows, const gnep_result *result, const gnep_names *show) {
  gnep_exhibit view = gnep_exhibit_of(rows->csv.out->pool, result, show);
  gnep_result_csv(rows, &view);
}

/* Entries and samples count from 1. A run that found nothing is entry 0. */
static void as_csv(gnep_stream *out, const gnep_survey *survey, const gnep_names *show) {
  double lead[2] = {0, 1};
  gnep_result_rows rows = {.csv = {.out = out}, .lead = lead, .lead_count = GNEP_LENGTH(lead)};
  gnep_csv_headings(&rows.csv, "equilibrium,sample");
  gnep_result_csv_headings(&rows);
  if (gnep_survey_failure(survey))
    csv_result(&rows, gnep_survey_failure(survey), show);
  for (int i = 0; i < gnep_survey_count(survey); i++)
    for (int sample = 0; sample < gnep_survey_sample_count(survey, i); sample++) {
      lead[0] = i + 1;
      lead[1] = sample + 1;
      gnep_result_csv_row(&rows, "result", "count", NULL, gnep_survey_hits(survey, i));
      gnep_result_csv_row(&rows, "result", "dimension", NULL, gnep_survey_dimension(survey, i));
      csv_result(&rows, gnep_survey_sample(survey, i, sample), show);
    }
}

void gnep_print_survey(gnep_stream *out, const gnep_survey *survey, const gnep_names *show, bool is_partial) {
  if (out->format == GNEP_FORMAT_JSON) {
    as_json(out, survey, show);
  } else if (out->format == GNEP_FORMAT_CSV) {
    as_csv(out, survey, show);
  } else {
    gnep_print_survey_summary(out, survey, is_partial);
    gnep_print_survey_entries(out, survey, show);
  }
}

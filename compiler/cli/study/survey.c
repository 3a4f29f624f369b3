/* Runs a survey, and prints it in each format. None of them claims that the list is complete. */
#include "compiler/cli/study/survey.h"

#include "compiler/cli/result/result.h"
#include "compiler/cli/signals.h"
#include "compiler/cli/write/grid.h"

enum { MOST_LISTED = 30, MOST_SAMPLES_LISTED = 6, MOST_SAMPLE_ROWS = 40 };

static void print_sample_rows(cli_grid *grid, cli_items *items, gnep_kind kind, const gnep_survey *survey,
                              int index, int samples) {
  for (int i = -1, rows = 0; gnep_cli_next(items, kind, &i); rows++) {
    bool is_cut = rows == MOST_SAMPLE_ROWS && !items->is_filtered;
    gnep_cli_grid_text(grid, is_cut ? "..." : rows ? "" : gnep_cli_kind_name(kind));
    gnep_cli_grid_text(grid, is_cut ? "" : gnep_cli_name(items, kind, i));
    for (int column = 0; column < samples && !is_cut; column++) {
      int spread = column * (gnep_survey_sample_count(survey, index) - 1) / (samples - 1);
      gnep_cli_grid_value(grid, (cli_source){gnep_survey_sample(survey, index, spread), NULL}, kind, i);
    }
    gnep_cli_grid_end_row(grid);
    if (is_cut)
      break;
  }
}

/* The points of a continuum, side by side. */
static void print_samples(FILE *out, cli_format format, cli_items *items, const gnep_survey *survey,
                          int index) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS, GNEP_MULTIPLIERS, GNEP_REPORTS};
  int samples = gnep_survey_sample_count(survey, index);
  samples = samples < MOST_SAMPLES_LISTED ? samples : MOST_SAMPLES_LISTED;
  fputc('\n', out);
  for (cli_grid grid = gnep_cli_grid_in(format, out, "llrrrrrr"); gnep_cli_grid_pass(&grid);) {
    grid.is_headings = true;
    gnep_cli_grid_text(&grid, "");
    gnep_cli_grid_text(&grid, "");
    for (int column = 0; column < samples; column++)
      gnep_cli_grid_format(&grid, "sample %d", column + 1);
    gnep_cli_grid_end_row(&grid);
    for (int i = 0; i < LENGTH(kinds); i++)
      print_sample_rows(&grid, items, kinds[i], survey, index, samples);
  }
}

static void print_entry(FILE *out, cli_format format, const gnep_survey *survey, int index,
                        const cli_list *show) {
  int hits = gnep_survey_hits(survey, index), dimension = gnep_survey_dimension(survey, index);
  gnep_cli_print_title(out, format);
  gnep_cli_paint(out, PAINT_BOLD);
  if (dimension)
    fprintf(out, "%d. A continuum of dimension %d", index + 1, dimension);
  else
    fprintf(out, "%d. An isolated point", index + 1);
  gnep_cli_paint(out, PAINT_PLAIN);
  fprintf(out, ", reached from %d start%s\n", hits, gnep_cli_plural(hits));
  cli_view view = gnep_cli_view(gnep_survey_sample(survey, index, 0), show);
  gnep_cli_print_verdict(out, &view);
  if (gnep_survey_sample_count(survey, index) > 1)
    print_samples(out, format, &view.items, survey, index);
  else
    gnep_cli_print_point(out, format, &view);
  gnep_cli_view_free(&view);
}

void gnep_cli_print_survey_summary(FILE *out, const gnep_survey *survey) {
  int count = gnep_survey_count(survey), starts = gnep_survey_starts(survey), continua = 0;
  for (int i = 0; i < count; i++)
    continua += gnep_survey_dimension(survey, i) > 0;
  const gnep_result *first = count ? gnep_survey_sample(survey, 0, 0) : NULL;
  bool is_untested = first && gnep_result_status(first) == GNEP_STATIONARY;
  const char *one = is_untested ? "stationary point" : "equilibrium",
             *many = is_untested ? "stationary points" : "equilibria";
  fprintf(out, "%d start%s%s found ", starts, gnep_cli_plural(starts),
          gnep_cli_interrupted() ? ", until interrupted," : "");
  if (count > continua)
    fprintf(out, "%d isolated %s%s", count - continua, count - continua == 1 ? one : many,
            continua ? " and " : "");
  if (continua)
    fprintf(out, "%d %s of %s", continua, continua == 1 ? "continuum" : "continua", many);
  fputs(count ? ". There may be others.\n" : "no equilibrium. There may still be one.\n", out);
}

void gnep_cli_print_survey_entries(FILE *out, cli_format format, const gnep_survey *survey,
                                   const cli_list *show) {
  int count = gnep_survey_count(survey);
  for (int i = 0; i < count && i < MOST_LISTED; i++)
    print_entry(out, format, survey, i, show);
  if (count > MOST_LISTED)
    fprintf(out, "\n--format=csv or --format=json lists the other %d.\n", count - MOST_LISTED);
  if (gnep_survey_failure(survey)) {
    fputs("\nThe run that came closest:\n", out);
    cli_view view = gnep_cli_view(gnep_survey_failure(survey), show);
    gnep_cli_write_result(out, format, &view);
    gnep_cli_view_free(&view);
  }
}

static void as_text(FILE *out, const gnep_survey *survey, const cli_list *show) {
  gnep_cli_print_survey_summary(out, survey);
  gnep_cli_print_survey_entries(out, FORMAT_TEXT, survey, show);
}

const gnep_result *gnep_cli_survey_lead(const gnep_survey *survey) {
  return gnep_survey_count(survey) ? gnep_survey_sample(survey, 0, 0) : gnep_survey_failure(survey);
}

static void json_result(cli_json *json, const gnep_result *result, const cli_list *show) {
  cli_view view = gnep_cli_view(result, show);
  gnep_cli_result_json(json, &view);
  gnep_cli_view_free(&view);
}

static void json_entry(cli_json *json, const gnep_survey *survey, int index, const cli_list *show) {
  int dimension = gnep_survey_dimension(survey, index);
  gnep_cli_json_begin(json);
  gnep_cli_json_number(json, "count", gnep_survey_hits(survey, index));
  gnep_cli_json_boolean(json, "isolated", !dimension);
  gnep_cli_json_number(json, "dimension", dimension);
  json_result(json, gnep_survey_sample(survey, index, 0), show);
  if (dimension) {
    gnep_cli_json_open(json, "samples", '[');
    for (int sample = 0; sample < gnep_survey_sample_count(survey, index); sample++) {
      gnep_cli_json_begin(json);
      json_result(json, gnep_survey_sample(survey, index, sample), show);
      gnep_cli_json_close(json, '}');
    }
    gnep_cli_json_close(json, ']');
  }
  gnep_cli_json_close(json, '}');
}

/* The document is itself a result, the first or the closest, so that whatever reads one result can read it.
 */
static void as_json(FILE *out, const gnep_survey *survey, const cli_list *show) {
  const gnep_result *lead = gnep_cli_survey_lead(survey);
  cli_json json = {.out = out};
  gnep_cli_json_begin(&json);
  if (lead)
    json_result(&json, lead, show);
  gnep_cli_json_number(&json, "starts", gnep_survey_starts(survey));
  gnep_cli_json_open(&json, "equilibria", '[');
  for (int i = 0; i < gnep_survey_count(survey); i++)
    json_entry(&json, survey, i, show);
  gnep_cli_json_close(&json, ']');
  gnep_cli_json_close(&json, '}');
}

static void csv_result(cli_result_rows *rows, const gnep_result *result, const cli_list *show) {
  cli_view view = gnep_cli_view(result, show);
  gnep_cli_result_csv(rows, &view);
  gnep_cli_view_free(&view);
}

/* Entries and samples count from 1. A run that found nothing is entry 0. */
static void as_csv(FILE *out, const gnep_survey *survey, const cli_list *show) {
  double lead[2] = {0, 1};
  cli_result_rows rows = {.csv = {.out = out}, .lead = lead, .lead_count = LENGTH(lead)};
  gnep_cli_csv_headings(&rows.csv, "equilibrium,sample");
  gnep_cli_result_csv_headings(&rows);
  if (gnep_survey_failure(survey))
    csv_result(&rows, gnep_survey_failure(survey), show);
  for (int i = 0; i < gnep_survey_count(survey); i++)
    for (int sample = 0; sample < gnep_survey_sample_count(survey, i); sample++) {
      lead[0] = i + 1, lead[1] = sample + 1;
      gnep_cli_result_csv_row(&rows, "result", "count", NULL, gnep_survey_hits(survey, i));
      gnep_cli_result_csv_row(&rows, "result", "dimension", NULL, gnep_survey_dimension(survey, i));
      csv_result(&rows, gnep_survey_sample(survey, i, sample), show);
    }
}

cli_exit gnep_cli_survey(const cli_session *session, gnep_survey **survey) {
  const cli_request *request = session->request;
  *survey = NULL;
  gnep_cli_set_solving(true);
  gnep_error error = gnep_survey_run(session->model, session->options, (int)request->start_count,
                                     request->shard.part, request->shard.parts, survey);
  gnep_cli_watch_end(session->watch);
  if (error) {
    gnep_cli_succeeded(session->model, error);
    return EXIT_FAULT;
  }
  session->output->incomplete = gnep_cli_interrupted();
  (request->format == FORMAT_JSON  ? as_json
   : request->format == FORMAT_CSV ? as_csv
                                   : as_text)(session->output->stream, *survey, &request->show);
  bool solved = false;
  for (int i = 0; i < gnep_survey_count(*survey); i++)
    solved |= gnep_cli_is_solved(gnep_result_status(gnep_survey_sample(*survey, i, 0)));
  return solved && !session->output->incomplete ? EXIT_SOLVED : EXIT_UNSOLVED;
}

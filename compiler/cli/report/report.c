/* Puts each kind of page together. Its sentences and tables are those of the text output. */
#include "compiler/cli/report/sections.h"
#include "compiler/cli/study/survey.h"

#include <stdlib.h>
#include <string.h>

void gnep_cli_figures_begin(FILE *out, const char *class, const char *heading, const char *note) {
  if (heading)
    gnep_cli_html_element(out, "h2", "%s", heading);
  if (note)
    gnep_cli_html_element(out, "p class=\"note\"", "%s", note);
  fprintf(out, "<div class=\"%s\">\n", class);
}

void gnep_cli_figures_end(FILE *out) {
  fputs("</div>\n", out);
}

/* As a shell would read it back. */
static void write_argument(FILE *out, const char *argument) {
  bool is_plain = *argument && !strpbrk(argument, " \t\n\"'`$&|;<>()[]{}*?!#~\\");
  fputs(is_plain ? " " : " '", out);
  for (; *argument; argument++)
    gnep_cli_html_text(out, *argument == '\'' ? "'\\''" : (char[]){*argument, '\0'});
  fputs(is_plain ? "" : "'", out);
}

/* NULL if no page was asked for. The result is sent on its way first. */
static FILE *begin_page(const cli_session *session) {
  if (!session->report)
    return NULL;
  fflush(session->output->stream);
  session->report->incomplete = session->output->incomplete;
  FILE *out = session->report->stream;
  const char *path = gnep_cli_file_name(session->request->model), *slash = strrchr(path, '/');
  gnep_cli_html_begin(out, slash ? slash + 1 : path);
  fputs("<p class=\"command\">gnepc", out);
  for (char **argument = session->request->arguments; *argument; argument++)
    write_argument(out, *argument);
  fputs("</p>\n", out);
  if (session->report->incomplete)
    gnep_cli_html_element(out, "div class=\"verdict unsure\"",
                          "The study was interrupted; this is only a part of it.");
  return out;
}

static FILE *begin_verdict(cli_draft *draft) {
  gnep_cli_print_title(gnep_cli_draft_open(draft), FORMAT_CELLS);
  return draft->stream;
}

/* `mood` is "good", "unsure" or "bad". */
static void write_verdict(FILE *out, const char *mood, cli_draft *draft) {
  fprintf(out, "<div class=\"verdict %s\">\n", mood);
  gnep_cli_html_cells(out, draft);
  fputs("</div>\n", out);
}

static const char *mood_of(const gnep_result *result) {
  gnep_status status = gnep_result_status(result);
  return status == GNEP_EQUILIBRIUM ? "good" : status == GNEP_STATIONARY ? "unsure" : "bad";
}

static const char *mood_of_study(const cli_session *session, int solved, int count) {
  return !solved ? "bad" : solved < count || !session->request->certify ? "unsure" : "good";
}

static double tolerance_of(const cli_session *session) {
  return gnep_options_get(session->options, GNEP_OPTION_TOLERANCE);
}

static void plot_derivatives(FILE *out, cli_view *view, int derivative, gnep_kind kind) {
  const double *values = gnep_cli_values(gnep_cli_source(view, derivative), kind);
  cli_bars bars = {0};
  for (int i = -1; values && bars.count < MOST_BARS && gnep_cli_next(&view->items, kind, &i);)
    gnep_cli_bars_add(&bars, gnep_cli_name(&view->items, kind, i), values[i], false);
  char *title =
      gnep_cli_format("d(%s)/d(%s)", gnep_cli_kind_name(kind), view->derivatives.at[derivative].param);
  char *note = gnep_cli_format("The first %d of %d.", bars.count, gnep_cli_shown_count(&view->items, kind));
  gnep_cli_bars_draw(out, &bars, title, bars.count < gnep_cli_shown_count(&view->items, kind) ? note : NULL);
  free(note);
  free(title);
}

static void section_sensitivities(FILE *out, cli_view *view) {
  if (!view->derivatives.count || !view->derivatives.at->values)
    return;
  gnep_cli_figures_begin(out, "figures pairs", "Sensitivities",
                         "How the decisions and objectives change for each unit of a param.");
  for (int i = 0; i < view->derivatives.count; i++) {
    plot_derivatives(out, view, i, GNEP_VARIABLES);
    plot_derivatives(out, view, i, GNEP_PLAYERS);
  }
  gnep_cli_figures_end(out);
}

static void section_work(const cli_scene *scene, double tolerance) {
  cli_draft draft;
  gnep_cli_html_element(scene->out, "h2", "The solve");
  gnep_cli_print_work(gnep_cli_draft_open(&draft), scene->view->result);
  gnep_cli_html_cells(scene->out, &draft);
  cli_trail parts[2];
  int count = gnep_cli_trail_parts(scene->trail, parts);
  cli_span span = EMPTY_SPAN;
  for (int i = 0; i < count; i++)
    gnep_cli_residual_span(&parts[i], &span);
  gnep_cli_figures_begin(scene->out, "figures pairs", NULL, NULL);
  for (int i = 0; i < count; i++) {
    const char *title = count == 1 ? "Residual by iteration"
                        : i        ? "Residual in the last run"
                                   : "Residual in the first runs";
    gnep_cli_plot_residuals(scene->out, title, &parts[i], span, tolerance);
  }
  gnep_cli_figures_end(scene->out);
}

void gnep_cli_report_result(const cli_session *session, cli_view *view, const cli_trail *trail) {
  cli_scene scene = {begin_page(session), session->model, view, session->request->verify ? NULL : trail,
                     NULL};
  if (!scene.out)
    return;
  cli_draft draft;
  gnep_cli_print_verdict(begin_verdict(&draft), view);
  write_verdict(scene.out, mood_of(view->result), &draft);
  gnep_cli_print_point(gnep_cli_draft_open(&draft), FORMAT_CELLS, view);
  gnep_cli_html_cells(scene.out, &draft);
  gnep_cli_section_spread(&scene);
  section_sensitivities(scene.out, view);
  gnep_cli_section_plane(&scene);
  gnep_cli_section_payoffs(&scene);
  section_work(&scene, tolerance_of(session));
  gnep_cli_html_end(scene.out);
}

void gnep_cli_report_survey(const cli_session *session, const gnep_survey *survey) {
  cli_scene scene = {begin_page(session), session->model, NULL, NULL, survey};
  if (!scene.out)
    return;
  const gnep_result *lead = gnep_cli_survey_lead(survey);
  cli_draft draft;
  gnep_cli_print_survey_summary(begin_verdict(&draft), survey);
  write_verdict(scene.out, lead ? mood_of(lead) : "bad", &draft);
  if (lead) {
    cli_view view = gnep_cli_view(lead, &session->request->show);
    scene.view = &view;
    gnep_cli_section_plane(&scene);
    gnep_cli_html_element(scene.out, "h2", "What was found");
    gnep_cli_print_survey_entries(gnep_cli_draft_open(&draft), FORMAT_CELLS, survey, &session->request->show);
    gnep_cli_html_cells(scene.out, &draft);
    gnep_cli_section_payoffs(&scene);
    gnep_cli_view_free(&view);
  }
  gnep_cli_html_end(scene.out);
}

void gnep_cli_report_sweep(const cli_session *session, const cli_sweep *sweep) {
  FILE *out = begin_page(session);
  if (!out)
    return;
  int solved = 0;
  for (int i = 0; i < sweep->row_count; i++)
    solved += sweep->rows[i].is_solved;
  cli_draft draft;
  gnep_cli_sweep_print_tally(begin_verdict(&draft), sweep);
  write_verdict(out, mood_of_study(session, solved, sweep->row_count), &draft);
  gnep_cli_section_curves(out, sweep, &session->request->sensitivities);
  gnep_cli_section_cases(out, sweep);
  gnep_cli_html_end(out);
}

static void section_effort(FILE *out, const cli_comparison *comparison) {
  cli_bars first = {0}, second = {0};
  for (const cli_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (!row->trial_count)
      continue;
    bool is_tally = comparison->starts, has_failed = !is_tally && !row->solved;
    gnep_cli_bars_add(&first, row->method,
                      is_tally ? 100.0 * row->solved / row->trial_count : row->trials->iterations,
                      has_failed);
    gnep_cli_bars_add(&second, row->method, is_tally ? row->median : row->trials->residual_evaluations,
                      !row->solved);
  }
  gnep_cli_figures_begin(out, "figures pairs", "Effort", NULL);
  gnep_cli_bars_draw(out, &first, comparison->starts ? "Starts solved, per cent" : "Iterations", NULL);
  gnep_cli_bars_draw(out, &second, comparison->starts ? "Median iterations of those" : "Evaluations of F",
                     NULL);
  gnep_cli_figures_end(out);
}

static void section_convergence(FILE *out, const cli_comparison *comparison, double tolerance) {
  const cli_method_row *end = comparison->rows + comparison->row_count;
  cli_span span = EMPTY_SPAN;
  for (const cli_method_row *row = comparison->rows; row < end; row++)
    gnep_cli_residual_span(&row->trail, &span);
  gnep_cli_figures_begin(out, "figures",
                         comparison->starts ? "Convergence from the first start" : "Convergence",
                         "The residuals share a scale; the iterations do not.");
  for (const cli_method_row *row = comparison->rows; row < end; row++) {
    cli_trail parts[2];
    int count = row->trial_count ? gnep_cli_trail_parts(&row->trail, parts) : 0;
    if (!count)
      continue;
    char *title =
        gnep_cli_format("%s: %s%s", row->method, row->trials->status, count > 1 ? " (last run)" : "");
    gnep_cli_plot_residuals(out, title, &parts[count - 1], span, tolerance);
    free(title);
  }
  gnep_cli_figures_end(out);
}

void gnep_cli_report_comparison(const cli_session *session, const cli_comparison *comparison) {
  FILE *out = begin_page(session);
  if (!out)
    return;
  int run = 0, solved = 0;
  for (int i = 0; i < comparison->row_count; i++)
    run += comparison->rows[i].trial_count > 0, solved += comparison->rows[i].solved > 0;
  cli_draft draft;
  fprintf(begin_verdict(&draft), "%d of %d method%s solved the game%s.\n", solved, run, gnep_cli_plural(run),
          comparison->starts ? " from at least one start" : "");
  write_verdict(out, mood_of_study(session, solved, run), &draft);
  gnep_cli_print_comparison(gnep_cli_draft_open(&draft), FORMAT_CELLS, comparison);
  gnep_cli_html_cells(out, &draft);
  if (run) {
    section_effort(out, comparison);
    section_convergence(out, comparison, tolerance_of(session));
  }
  gnep_cli_html_end(out);
}

/* Puts each kind of page together. Its sentences and tables are those of the text output. */
#include "compiler/library/api/internal.h"
#include "compiler/library/report/sections.h"
#include "compiler/library/results/survey.h"

#include <string.h>

void gnep_figures_begin(gnep_stream *out, const char *class, const char *heading, const char *note) {
  if (heading)
    gnep_html_element(out, "h2", "%s", heading);
  if (note)
    gnep_html_element(out, "p class=\"note\"", "%s", note);
  gnep_print(out, "<div class=\"%s\">\n", class);
}

void gnep_figures_end(gnep_stream *out) {
  gnep_put(out, "</div>\n");
}

/* NULL if no page was asked for. The output is sent on its way first. */
static gnep_stream *begin_page(const gnep_session *session) {
  gnep_stream *out = session->page;
  if (!out)
    return NULL;
  if (session->out)
    gnep_flush(session->out);
  gnep_html_begin(out, session->report->title ? session->report->title : "Equilibrium");
  if (session->report->caption)
    gnep_html_element(out, "p class=\"command\"", "%s", session->report->caption);
  if (session->is_partial)
    gnep_html_element(out, "div class=\"verdict unsure\"",
                      "The study was interrupted; this is only a part of it.");
  return out;
}

static gnep_stream *begin_verdict(gnep_stream *draft, const gnep_stream *out) {
  gnep_print_title(gnep_draft_open(draft, out));
  return draft;
}

/* `mood` is "good", "unsure" or "bad". */
static void write_verdict(gnep_stream *out, const char *mood, gnep_stream *draft) {
  gnep_print(out, "<div class=\"verdict %s\">\n", mood);
  gnep_html_cells(out, draft);
  gnep_put(out, "</div>\n");
}

static const char *mood_of(const gnep_result *result) {
  switch (gnep_result_status(result)) {
  case GNEP_EQUILIBRIUM: return "good";
  case GNEP_STATIONARY: return "unsure";
  default: return "bad";
  }
}

static const char *mood_of_study(const gnep_session *session, int solved, int count) {
  if (!solved)
    return "bad";
  return solved < count || !gnep_options_get(session->options, GNEP_OPTION_CERTIFY) ? "unsure" : "good";
}

/* A shared constraint that binds leaves other equilibria, which a reader may take to have been ruled out. */
static void note_concept(gnep_stream *out, const gnep_layout *layout) {
  bool shares = false;
  for (int k = 0; layout && k < layout->game->constraints.count && !shares; k++)
    shares = layout->game->constraints.at[k].player == GNEP_SHARED;
  if (shares && !layout->general && layout->players > 1)
    gnep_html_element(
        out, "p class=\"note\"",
        "Only variational equilibria were sought, in which all players pay one price for a shared "
        "constraint. There may be others; --equilibrium=general seeks those too.");
}

/* Figures come before tables that would bury them. */
static void section_values(const gnep_scene *scene) {
  enum { ROWS_OF_A_SCREEN = 25 };
  const gnep_listing *items = &scene->view->items;
  bool is_long =
      gnep_listing_count(items, GNEP_VARIABLES) + gnep_listing_count(items, GNEP_REPORTS) > ROWS_OF_A_SCREEN;
  if (is_long && gnep_section_indexed(scene))
    gnep_html_element(scene->out, "h2", "The numbers");
  gnep_stream draft;
  gnep_print_point(gnep_draft_open(&draft, scene->out), scene->view);
  gnep_html_cells(scene->out, &draft);
  if (!is_long)
    gnep_section_indexed(scene);
}

static void section_planner(const gnep_scene *scene) {
  const gnep_result *planner = gnep_result_planner(scene->view->result);
  if (!planner)
    return;
  gnep_stream draft;
  gnep_html_element(scene->out, "h2", "The planner's benchmark");
  gnep_print_planner_verdict(gnep_draft_open(&draft, scene->out), planner);
  write_verdict(scene->out, mood_of(planner), &draft);
  gnep_print_planner_point(gnep_draft_open(&draft, scene->out), scene->view);
  gnep_html_cells(scene->out, &draft);
}

static void plot_derivatives(gnep_stream *out, gnep_exhibit *view, int derivative, gnep_kind kind) {
  const double *values = gnep_facet_shown_values(out->pool, gnep_facet_of(view, derivative), kind);
  gnep_bars bars = {.pool = out->pool};
  for (int i = -1; values && bars.count < MOST_BARS && gnep_listing_next(&view->items, kind, &i);)
    gnep_bars_add(&bars, gnep_listing_name(&view->items, kind, i), values[i], false);
  const char *title =
      gnep_format(out->pool, "d(%s)/d(%s)", gnep_kind_name(kind), view->derivatives.at[derivative].param);
  const char *note =
      gnep_format(out->pool, "The first %d of %d.", bars.count, gnep_listing_count(&view->items, kind));
  gnep_bars_draw(out, &bars, title, bars.count < gnep_listing_count(&view->items, kind) ? note : NULL);
}

static void section_sensitivities(gnep_stream *out, gnep_exhibit *view) {
  if (!view->derivatives.count || !view->derivatives.at->values)
    return;
  gnep_figures_begin(out, "figures pairs", "Sensitivities",
                     "How the decisions and objectives change for each unit of a param.");
  for (int i = 0; i < view->derivatives.count; i++) {
    plot_derivatives(out, view, i, GNEP_VARIABLES);
    plot_derivatives(out, view, i, GNEP_PLAYERS);
  }
  gnep_figures_end(out);
}

static void section_work(const gnep_scene *scene) {
  gnep_stream draft;
  gnep_html_element(scene->out, "h2", "The solve");
  gnep_print_work(gnep_draft_open(&draft, scene->out), scene->view->result);
  gnep_html_cells(scene->out, &draft);
  gnep_trail parts[2];
  int count = gnep_trail_parts(scene->trail, parts);
  gnep_extent span = EMPTY_SPAN;
  for (int i = 0; i < count; i++)
    gnep_residual_span(&parts[i], &span);
  gnep_figures_begin(scene->out, "figures pairs", NULL, NULL);
  for (int i = 0; i < count; i++) {
    const char *of_part = i ? "Residual in the last run" : "Residual in the first runs";
    const char *title = count == 1 ? "Residual by iteration" : of_part;
    gnep_plot_residuals(scene->out, title, &parts[i], span, parts[i].tolerance);
  }
  gnep_figures_end(scene->out);
}

void gnep_report_result(const gnep_session *session, gnep_exhibit *view) {
  gnep_scene scene = {begin_page(session), session->model, view, &view->result->trail, NULL};
  if (!scene.out)
    return;
  gnep_stream draft;
  gnep_print_verdict(begin_verdict(&draft, session->page), view);
  write_verdict(scene.out, mood_of(view->result), &draft);
  if (!gnep_is_verification(view->result) && !view->result->welfare)
    note_concept(scene.out, view->items.layout);
  section_values(&scene);
  gnep_section_spread(&scene);
  section_planner(&scene);
  section_sensitivities(scene.out, view);
  if (!view->result->welfare) { /* a planner's point is no answer to deviations */
    gnep_section_plane(&scene);
    gnep_section_payoffs(&scene);
  }
  section_work(&scene);
  gnep_html_end(scene.out);
}

void gnep_report_survey(const gnep_session *session, const gnep_survey *survey) {
  gnep_scene scene = {begin_page(session), session->model, NULL, NULL, survey};
  if (!scene.out)
    return;
  const gnep_result *lead = gnep_survey_lead(survey);
  gnep_stream draft;
  gnep_print_survey_summary(begin_verdict(&draft, session->page), survey, session->is_partial);
  write_verdict(scene.out, lead ? mood_of(lead) : "bad", &draft);
  if (lead) {
    gnep_exhibit view = gnep_exhibit_of(session->pool, lead, session->show);
    scene.view = &view;
    note_concept(scene.out, view.items.layout);
    gnep_section_plane(&scene);
    gnep_html_element(scene.out, "h2", "What was found");
    gnep_print_survey_entries(gnep_draft_open(&draft, scene.out), survey, session->show);
    gnep_html_cells(scene.out, &draft);
    gnep_section_payoffs(&scene);
  }
  gnep_html_end(scene.out);
}

void gnep_report_sweep(const gnep_session *session, const gnep_sweep *sweep) {
  gnep_stream *out = begin_page(session);
  if (!out)
    return;
  gnep_stream draft;
  gnep_sweep_print_tally(begin_verdict(&draft, session->page), sweep);
  write_verdict(out, mood_of_study(session, sweep->solved, sweep->rows.count), &draft);
  note_concept(out, gnep_model_layout(session->model));
  gnep_section_curves(out, sweep, &session->study->sensitivities);
  gnep_section_cases(out, sweep);
  gnep_html_end(out);
}

static void section_effort(gnep_stream *out, const gnep_method_table *comparison) {
  gnep_bars first = {.pool = out->pool}, second = {.pool = out->pool};
  for (const gnep_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (!row->trials.count)
      continue;
    bool is_tally = comparison->starts, has_failed = !is_tally && !row->solved;
    gnep_bars_add(&first, row->method,
                  is_tally ? 100.0 * row->solved / row->trials.count : row->trials.at->iterations,
                  has_failed);
    gnep_bars_add(&second, row->method, is_tally ? row->median : row->trials.at->residual_evaluations,
                  !row->solved);
  }
  gnep_figures_begin(out, "figures pairs", "Effort", NULL);
  gnep_bars_draw(out, &first, comparison->starts ? "Starts solved, per cent" : "Iterations", NULL);
  gnep_bars_draw(out, &second, comparison->starts ? "Median iterations of those" : "Evaluations of F", NULL);
  gnep_figures_end(out);
}

static void section_convergence(gnep_stream *out, const gnep_method_table *comparison) {
  const gnep_method_row *end = comparison->rows + comparison->row_count;
  gnep_extent span = EMPTY_SPAN;
  for (const gnep_method_row *row = comparison->rows; row < end; row++)
    gnep_residual_span(&row->trail, &span);
  gnep_figures_begin(out, "figures", comparison->starts ? "Convergence from the first start" : "Convergence",
                     "The residuals share a scale; the iterations do not.");
  for (const gnep_method_row *row = comparison->rows; row < end; row++) {
    gnep_trail parts[2];
    int count = row->trials.count ? gnep_trail_parts(&row->trail, parts) : 0;
    if (!count)
      continue;
    const char *title = gnep_format(out->pool, "%s: %s%s", row->method, row->trials.at->status,
                                    count > 1 ? " (last run)" : "");
    gnep_plot_residuals(out, title, &parts[count - 1], span, row->trail.tolerance);
  }
  gnep_figures_end(out);
}

void gnep_report_comparison(const gnep_session *session, const gnep_method_table *comparison) {
  gnep_stream *out = begin_page(session);
  if (!out)
    return;
  int run = comparison->run, solved = comparison->solved;
  gnep_stream draft;
  gnep_print(begin_verdict(&draft, session->page), "%d of %d method%s solved the game%s.\n", solved, run,
             gnep_plural(run), comparison->starts ? " from at least one start" : "");
  write_verdict(out, mood_of_study(session, solved, run), &draft);
  note_concept(out, gnep_model_layout(session->model));
  gnep_print_comparison(gnep_draft_open(&draft, out), comparison);
  gnep_html_cells(out, &draft);
  if (run) {
    section_effort(out, comparison);
    section_convergence(out, comparison);
  }
  gnep_html_end(out);
}

/* The parts of a page. A section writes its own heading, or nothing if it does not apply. */
#ifndef GNEP_CLI_SECTIONS_H
#define GNEP_CLI_SECTIONS_H

#include "compiler/cli/report/plot.h"
#include "compiler/cli/report/report.h"

/* A result, in the game that it belongs to. */
typedef struct {
  FILE *out;
  gnep_model *model;
  cli_view *view;
  const cli_trail *trail;    /* may be NULL */
  const gnep_survey *survey; /* may be NULL; otherwise the result is its first */
} cli_scene;

/* A heading and a note, unless they are NULL, and the start of a grid of figures of this class. */
void gnep_cli_figures_begin(FILE *out, const char *class, const char *heading, const char *note);
void gnep_cli_figures_end(FILE *out);

void gnep_cli_section_spread(const cli_scene *scene);
void gnep_cli_section_plane(const cli_scene *scene);
void gnep_cli_section_payoffs(const cli_scene *scene);
void gnep_cli_section_curves(FILE *out, const cli_sweep *sweep, const cli_list *sensitivities);
void gnep_cli_section_cases(FILE *out, const cli_sweep *sweep);

/* Widens the span to the logarithms of the trail's residuals. */
void gnep_cli_residual_span(const cli_trail *trail, cli_span *span);
void gnep_cli_plot_residuals(FILE *out, const char *title, const cli_trail *trail, cli_span span,
                             double tolerance);

/* ---- For the plots that evaluate the game ---- */

/* The values of a variable worth showing: around its solutions and deviations, and within its bounds. */
cli_span gnep_cli_window(const cli_scene *scene, int variable);
cli_span gnep_cli_bounds(const cli_scene *scene, int variable);
/* The ink and the legend's words for the result's point. */
const char *gnep_cli_point_ink(const gnep_result *result);
const char *gnep_cli_point_words(const gnep_result *result);
/* The variable's value in the deviation that refutes the result; NaN if it is not part of one. */
double gnep_cli_deviation_of(const gnep_result *result, int variable);
/* A copy of z = (x, multipliers), with the multipliers or with zeros for them. The caller frees it. */
double *gnep_cli_point_of(const gnep_result *result, bool with_multipliers);
/* Those that come before the equations. */
int gnep_cli_count_constraints(const gnep_layout *layout);
/* Whether some variable is anticipated. */
bool gnep_cli_anticipates(const gnep_layout *layout);
/* Moves the anticipated variables in x to where the others take them, starting from the result's. */
void gnep_cli_follow(const cli_scene *scene, double *x);
/* Whether the payoff of the variable's owner moves with it in a way that they ignore, because of given(...).
 */
bool gnep_cli_takes_as_given(const cli_scene *scene, int variable, cli_span window);

#endif

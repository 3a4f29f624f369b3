/* The parts of a page. A section writes its own heading, or nothing if it does not apply. */
#ifndef GNEP_SECTIONS_H
#define GNEP_SECTIONS_H

#include "compiler/library/report/plot.h"
#include "compiler/library/report/report.h"
#include "compiler/library/results/calls.h"

/* A result, in the game that it belongs to. */
typedef struct {
  gnep_stream *out;
  gnep_model *model; /* may be NULL */
  gnep_exhibit *view;
  const gnep_trail *trail;   /* may be NULL */
  const gnep_survey *survey; /* may be NULL; otherwise the result is its first */
} gnep_scene;

/* A heading and a note, unless they are NULL, and the start of a grid of figures of this class. */
void gnep_figures_begin(gnep_stream *out, const char *class, const char *heading, const char *note);
void gnep_figures_end(gnep_stream *out);

/* Returns whether it drew anything. */
bool gnep_section_indexed(const gnep_scene *scene);
void gnep_section_spread(const gnep_scene *scene);
void gnep_section_plane(const gnep_scene *scene);
void gnep_section_payoffs(const gnep_scene *scene);
void gnep_section_curves(gnep_stream *out, const gnep_sweep *sweep, const gnep_names *sensitivities);
void gnep_section_cases(gnep_stream *out, const gnep_sweep *sweep);

/* Widens the span to the logarithms of the trail's residuals. */
void gnep_residual_span(const gnep_trail *trail, gnep_extent *span);
void gnep_plot_residuals(gnep_stream *out, const char *title, const gnep_trail *trail, gnep_extent span,
                         double tolerance);

/* ---- For the plots that evaluate the game ---- */

/* The values of a variable worth showing: around its solutions and deviations, and within its bounds. */
gnep_extent gnep_scene_window(const gnep_scene *scene, int variable);
gnep_extent gnep_scene_bounds(const gnep_scene *scene, int variable);
/* The ink and the legend's words for the result's point. */
const char *gnep_point_ink(const gnep_result *result);
const char *gnep_point_words(const gnep_result *result);
/* The variable's value in the deviation that refutes the result; NaN if it is not part of one. */
double gnep_deviation_of(const gnep_result *result, int variable);
/* A copy of the result's z = (x, multipliers), with the multipliers or with zeros for them. */
double *gnep_point_of(const gnep_scene *scene, bool with_multipliers);
/* Those that come before the equations. */
int gnep_count_constraints(const gnep_layout *layout);
/* Whether some variable is anticipated. */
bool gnep_layout_anticipates(const gnep_layout *layout);
/* Moves the anticipated variables in x to where the others take them, starting from the result's. */
void gnep_scene_follow(const gnep_scene *scene, double *x);
/* Whether the payoff of the variable's owner moves with it in a way that they ignore, because of given(...).
 */
bool gnep_takes_as_given(const gnep_scene *scene, int variable, gnep_extent window);

#endif

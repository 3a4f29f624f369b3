/* For a family with too many items to list, their values from least to greatest. */
#include "compiler/library/report/sections.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ITEMS = 101, STEPS = 200, MOST_FIGURES_OF_A_KIND = 4 };

static void plot_family(const gnep_scene *scene, gnep_kind kind, const gnep_family *family) {
  const gnep_layout *layout = scene->view->items.layout;
  const double *values =
      gnep_facet_shown_values(scene->out->pool, gnep_facet_of(scene->view, FACET_RESULT), kind);
  double *sorted = gnep_alloc(scene->out->pool, family->count, sizeof *sorted);
  int count = 0;
  gnep_plot plot = {.out = scene->out,
                    .kind = "spread",
                    .x = {.title = "percentile", .span = {0, 100}},
                    .y.span = EMPTY_SPAN};
  for (int i = 0; i < gnep_layout_count(layout, kind); i++)
    if (!isnan(values[i]) && !strcmp(gnep_layout_family(layout, kind, i), family->name))
      gnep_extent_add(&plot.y.span, sorted[count++] = values[i]);
  qsort(sorted, count, sizeof *sorted, gnep_by_size);
  gnep_plot_begin(&plot, "%s %s (%d values)", gnep_kind_noun(kind), family->name, count);
  gnep_path_begin(&plot, "line s0");
  for (long i = 0; i <= STEPS && count; i++)
    gnep_path_to(&plot, 100.0 * (double)i / STEPS, sorted[(i * (count - 1) + STEPS / 2) / STEPS]);
  gnep_path_end(&plot);
  gnep_plot_end(&plot, NULL);
}

void gnep_section_spread(const gnep_scene *scene) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS};
  bool has_begun = false;
  for (const gnep_kind *kind = kinds; kind < kinds + GNEP_LENGTH(kinds); kind++) {
    gnep_family families[MOST_FAMILIES];
    int count = gnep_families(scene->view->items.layout, *kind,
                              gnep_result_values(scene->view->result, *kind), families);
    for (int i = 0, figures = 0; i < count && i < MOST_FAMILIES - 1 && figures < MOST_FIGURES_OF_A_KIND;
         i++) {
      if (families[i].numbers < LEAST_ITEMS)
        continue;
      if (!has_begun)
        gnep_figures_begin(scene->out, "figures pairs", "From least to greatest", NULL);
      plot_family(scene, *kind, &families[i]);
      has_begun = true;
      figures++;
    }
  }
  if (has_begun)
    gnep_figures_end(scene->out);
}

/* For a family with too many items to list, their values from least to greatest. */
#include "compiler/cli/report/sections.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_ITEMS = 101, STEPS = 200, MOST_FIGURES_OF_A_KIND = 4 };

static void plot_family(const cli_scene *scene, gnep_kind kind, const cli_family *family) {
  const gnep_layout *layout = scene->view->items.layout;
  const double *values = gnep_result_values(scene->view->result, kind);
  double *sorted = gnep_cli_zeroed(family->count, sizeof *sorted);
  int count = 0;
  cli_plot plot = {.out = scene->out,
                   .kind = "spread",
                   .x = {.title = "percentile", .span = {0, 100}},
                   .y.span = EMPTY_SPAN};
  for (int i = 0; i < gnep_layout_count(layout, kind); i++)
    if (!isnan(values[i]) && !strcmp(gnep_layout_family(layout, kind, i), family->name))
      gnep_cli_span_add(&plot.y.span, sorted[count++] = values[i]);
  qsort(sorted, count, sizeof *sorted, gnep_cli_by_size);
  gnep_cli_plot_begin(&plot, "%s %s (%d values)", gnep_cli_kind_noun(kind), family->name, count);
  gnep_cli_path_begin(&plot, "line s0");
  for (long i = 0; i <= STEPS && count; i++)
    gnep_cli_path_to(&plot, 100.0 * (double)i / STEPS, sorted[(i * (count - 1) + STEPS / 2) / STEPS]);
  gnep_cli_path_end(&plot);
  gnep_cli_plot_end(&plot, NULL);
  free(sorted);
}

void gnep_cli_section_spread(const cli_scene *scene) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS};
  bool has_begun = false;
  for (const gnep_kind *kind = kinds; kind < kinds + LENGTH(kinds); kind++) {
    cli_family families[MOST_FAMILIES];
    int count = gnep_cli_families(scene->view->items.layout, *kind,
                                  gnep_result_values(scene->view->result, *kind), families);
    for (int i = 0, figures = 0; i < count && i < MOST_FAMILIES - 1 && figures < MOST_FIGURES_OF_A_KIND;
         i++) {
      if (families[i].numbers < LEAST_ITEMS)
        continue;
      if (!has_begun)
        gnep_cli_figures_begin(scene->out, "figures pairs", "From least to greatest", NULL);
      plot_family(scene, *kind, &families[i]);
      has_begun = true, figures++;
    }
  }
  if (has_begun)
    gnep_cli_figures_end(scene->out);
}

/* A host of release 1.1.0: a study, written to an output. With a cap of c the leader sells min(c, 45). */
#include <gnep.h>
#include <stdio.h>
#include <string.h>

static const char text[] = "param cap = 100;"
                           "leader first { var x >= 0, <= cap; maximize (90 - x - y) * x; }"
                           "player second { var y >= 0; maximize (90 - x - y) * y; }";

int main(void) {
  gnep_model *model = gnep_model_new();
  gnep_study *study = gnep_study_new();
  gnep_output *table = gnep_output_new(GNEP_FORMAT_TEXT, NULL, NULL);
  gnep_study_sweep_range(study, "cap", 30, 50, 2);
  if (gnep_model_compile_string(model, "duopoly.gnep", text, strlen(text)) ||
      gnep_study_run(model, NULL, study, table, NULL, NULL)) {
    fputs(gnep_model_error(model), stderr);
    return 1;
  }
  fputs(gnep_output_text(table, NULL), stdout);
  gnep_output_free(table);
  gnep_study_free(study);
  gnep_model_free(model);
  return 0;
}

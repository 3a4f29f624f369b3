#include "runtime/kit/method.h"

#include "runtime/base/text.h"

#include <math.h>
#include <string.h>

bool gnep_setting_parse(const gnep_setting *setting, const char *text, double *value) {
  if (setting->choices) {
    *value = 0;
    for (const char *choice = setting->choices;; ++*value) {
      size_t length = strcspn(choice, "|");
      if (strlen(text) == length && !strncmp(choice, text, length))
        return true;
      if (!choice[length])
        return false;
      choice += length + 1;
    }
  }
  *value = NAN;
  if (!strcmp(text, "auto"))
    return !strcmp(setting->standard, "auto");
  return gnep_parse_number(text, value) && *value >= setting->least && *value <= setting->most;
}

double *gnep_method_defaults(gnep_pool *pool, const gnep_method *method) {
  double *values = GNEP_NEW(pool, double, method->setting_count);
  for (int s = 0; s < method->setting_count; s++)
    gnep_setting_parse(&method->settings[s], method->settings[s].standard, &values[s]);
  return values;
}

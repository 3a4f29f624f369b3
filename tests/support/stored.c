#include "tests/support/stored.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int expect_stored_messages(const char *path, const char *(*report)(const char *model)) {
  char *text = NULL;
  size_t room = 0;
  FILE *file = fopen(path, "r");
  cr_assert(file && getdelim(&text, &room, '\0', file) > 0, "cannot read %s", path);
  fclose(file);
  int cases = 0;
  for (char *title = strstr(text, "\n=== "), *next; title; title = next, cases++) {
    char *model = strchr(title + 1, '\n') + 1, *rule = strstr(model, "\n---\n") + 1,
         *stored = rule + strlen("---\n");
    next = strstr(stored - 1, "\n=== ");
    size_t length = next ? (size_t)(next + 1 - stored) : strlen(stored);
    *rule = '\0';
    const char *reported = report(model);
    cr_expect(*reported && strlen(reported) == length && !strncmp(reported, stored, length), "%s%s",
              title + 1, reported);
  }
  free(text);
  return cases;
}

/* Names in which * stands for any one subscript: u[1,*], firm[*].plant. */
#include "compiler/library/results/listing.h"

#include <string.h>

typedef struct {
  const char *begin, *end; /* without its quotes and the spaces around it */
  bool is_any;
} subscript;

/* Steps *at to the comma or the bracket after the subscript, or to the end of a malformed name. */
static subscript read_subscript(const char **at) {
  const char *begin = *at + strspn(*at, " "), *end = begin;
  if (*begin == '"') {
    for (end++; *end && (*end != '"' || end[1] == '"');)
      end += *end == '"' ? 2 : 1;
    *at = *end ? end + 1 + strspn(end + 1, " ") : end;
    return (subscript){begin + 1, end, false};
  }
  end = *at = begin + strcspn(begin, ",]");
  while (end > begin && end[-1] == ' ')
    end--;
  return (subscript){begin, end, end == begin + 1 && *begin == '*'};
}

const char *gnep_match_wildcards(const char *pattern, const char *name) {
  while (*pattern) {
    char mark = *pattern++;
    if (mark != *name++)
      return NULL;
    if (mark != '[' && mark != ',')
      continue;
    subscript wanted = read_subscript(&pattern), found = read_subscript(&name);
    size_t length = wanted.end - wanted.begin;
    if (!wanted.is_any &&
        ((size_t)(found.end - found.begin) != length || memcmp(wanted.begin, found.begin, length) != 0))
      return NULL;
  }
  return name;
}

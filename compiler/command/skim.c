/* Each reader returns whether it found what it reads, and may leave the cursor anywhere if not. */
#include "compiler/command/skim.h"

#include "compiler/command/messages.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 1000 };

typedef struct {
  const char *at, *end;
} cursor;

static bool skip_one(cursor *c, const char *choices) {
  for (; c->at < c->end && *choices; choices++)
    if (*c->at == *choices) {
      c->at++;
      return true;
    }
  return false;
}

static bool skip_mark(cursor *c, char mark) {
  while (skip_one(c, " \n\r\t"))
    continue;
  return skip_one(c, (char[]){mark, '\0'});
}

static bool skip_digits(cursor *c) {
  const char *first = c->at;
  while (c->at < c->end && *c->at >= '0' && *c->at <= '9')
    c->at++;
  return c->at > first;
}

static bool skip_number(cursor *c) {
  skip_one(c, "-");
  if (!skip_one(c, "0") && !skip_digits(c))
    return false;
  if (skip_one(c, ".") && !skip_digits(c))
    return false;
  if (!skip_one(c, "eE"))
    return true;
  skip_one(c, "+-");
  return skip_digits(c);
}

/* A name and its colon. Of the escapes it knows only those of a quote and a backslash. */
static bool read_name(cursor *c, char name[LONGEST_NAME]) {
  int length = 0;
  if (!skip_mark(c, '"'))
    return false;
  while (c->at < c->end && *c->at != '"' && (unsigned char)*c->at >= ' ' && length + 1 < LONGEST_NAME) {
    if (*c->at++ == '\\' && !skip_one(c, "\"\\"))
      return false;
    name[length++] = c->at[-1];
  }
  name[length] = '\0';
  return skip_one(c, "\"") && skip_mark(c, ':');
}

static bool read_value(cursor *c, const char **number) {
  *number = NULL;
  if (skip_mark(c, 'n'))
    return skip_one(c, "u") && skip_one(c, "l") && skip_one(c, "l");
  *number = c->at;
  return skip_number(c);
}

/* The members after an opening brace, and the closing one. `take` may be NULL. */
static bool read_members(cursor *c, const char *section, cli_member_taker take, void *context) {
  char name[LONGEST_NAME];
  const char *number;
  do {
    if (!read_name(c, name) || !read_value(c, &number) || (take && !take(context, section, name, number)))
      return false;
  } while (skip_mark(c, ','));
  return skip_mark(c, '}');
}

/* To the comma or brace that ends a member of the outermost object. */
static void skip_value(cursor *c) {
  bool quoted = false;
  for (int depth = 0; c->at < c->end && (quoted || depth > 0 || (*c->at != ',' && *c->at != '}')); c->at++) {
    char each = *c->at;
    if (quoted && each == '\\' && c->at + 1 < c->end)
      c->at++;
    else if (each == '"')
      quoted = !quoted;
    else if (!quoted)
      depth += (each == '{' || each == '[') - (each == '}' || each == ']');
  }
}

char *gnep_cli_skim(const char *text, size_t *length, cli_member_taker take, void *context) {
  char *rest = gnep_cli_zeroed(*length + 1, 1);
  char *kept = rest;
  const char *uncopied = text;
  cursor c = {text, text + *length};
  char section[LONGEST_NAME];
  for (bool more = skip_mark(&c, '{'); more && read_name(&c, section); more = skip_mark(&c, ',')) {
    cursor members = c;
    bool is_object = skip_mark(&members, '{');
    cursor after = members;
    if (!is_object || !read_members(&after, section, NULL, NULL)) {
      skip_value(&c);
      continue;
    }
    kept = mempcpy(kept, uncopied, members.at - uncopied);
    if (!read_members(&members, section, take, context)) {
      free(rest);
      return NULL;
    }
    uncopied = after.at - 1;
    c = after;
  }
  kept = mempcpy(kept, uncopied, c.end - uncopied);
  *length = kept - rest;
  return rest;
}

/* Follows docs/tutorial.md and the README as a reader would. A block after "as `NAME`:" is saved under that
 * name. In a console block, each command must print the lines below it, where "..." stands for any lines. */
#include "tests/support/command.h"

#include <stdbool.h>
#include <stdlib.h>

static const char *next_line(const char *text) {
  text += strcspn(text, "\n");
  return text + (*text != '\0');
}

/* The width of the columns does not count, nor does rounding in a number. */
static bool same_line(const char *shown, const char *printed) {
  for (;;) {
    shown += strspn(shown, " ");
    printed += strspn(printed, " ");
    size_t length = strcspn(shown, " \n"), other = strcspn(printed, " \n");
    if (!length || !other)
      return length == other;
    char *end = NULL, *other_end = NULL;
    bool near = fabs(strtod(shown, &end) - strtod(printed, &other_end)) <= 1e-7;
    if (!(near && end == shown + length && other_end == printed + other) &&
        (length != other || strncmp(shown, printed, length) != 0))
      return false;
    shown += length;
    printed += other;
  }
}

/* `shown` ends at the next command. */
static bool matches(const char *shown, const char *printed) {
  if (!*shown || *shown == '$')
    return !*printed;
  if (!strncmp(shown, "...\n", 4))
    return matches(next_line(shown), printed) || (*printed && matches(shown, next_line(printed)));
  return *printed && same_line(shown, printed) && matches(next_line(shown), next_line(printed));
}

static int run_commands(const char *block) {
  int count = 0;
  for (const char *line = block; *line; line = next_line(line))
    if (*line == '$') {
      const gnep_run *run = gnep_run_shell("%.*s", (int)strcspn(line + 2, "\n"), line + 2);
      cr_expect(matches(next_line(line), run->out), "%s\nprinted:\n%s%s", line, run->out, run->err);
      count++;
    }
  return count;
}

static void save_file(char *prose, const char *block) {
  char *end = prose + strlen(prose) - strlen("`:\n");
  cr_assert_str_eq(end, "`:\n", "a block has no file name: %s", block);
  *end = '\0';
  gnep_scratch_write(strrchr(prose, '`') + 1, block);
}

/* Returns how many commands it ran. Blocks marked sh are for the reader alone. */
static int follow(const char *text) {
  char *page = strdup(text), *prose = page;
  int commands = 0;
  for (char *fence = strstr(prose, "\n```"); fence; fence = strstr(prose, "\n```")) {
    char *block = strchr(fence + 1, '\n') + 1, *close = strstr(block, "```");
    bool console = !strncmp(fence, "\n```console", 11), shell = !strncmp(fence, "\n```sh", 6);
    *fence = *close = '\0';
    if (console)
      commands += run_commands(block);
    else if (!shell)
      save_file(prose, block);
    prose = close + 3;
  }
  free(page);
  return commands;
}

Test(tutorial, every_command_prints_what_is_shown) {
  cr_expect_geq(follow(gnep_scratch_read("docs/tutorial.md")), 8);
}

Test(tutorial, so_does_the_readme) {
  cr_expect_eq(follow(gnep_run_shell("cat \"$GNEP_ROOT/README.md\"")->out), 1);
}

Test(tutorial, a_wrong_figure_is_noticed) {
  cr_expect(matches("...\nq  0\n...\n", "head\nq 1e-20\n"));
  cr_expect_not(matches("...\nq 0.3\n...\n", "head\nq 0.31\n"));
  cr_expect_not(matches("q 1\n", "q 1\nmore\n"));
  cr_expect_not(matches("q 1 2\n", "q 1\n"));
  cr_expect_not(matches("q[a] 1\n", "q[b] 1\n"));
}

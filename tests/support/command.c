/* Child processes and the scratch folder. Criterion gives each test a process, so the state here is one
 * test's. */
#include "tests/support/command.h"

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { HANG_SECONDS = 300 }; /* a command that hangs is killed, and fails its test */

static char folder[4096], root[4096];
static void **owned;
static size_t owned_count;
static json_t *documents;

static void *own(void *memory) {
  void **longer = reallocarray(owned, owned_count + 1, sizeof *owned);
  if (!memory || !longer)
    abort();
  owned = longer;
  return owned[owned_count++] = memory;
}

static char *join(const char *first, char separator, const char *second) {
  char *text;
  return own(asprintf(&text, "%s%c%s", first, separator, second) < 0 ? NULL : text);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
  (void)status;
  (void)type;
  (void)place;
  remove(path);
  return 0;
}

static void clean_up(void) {
  nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
  while (owned_count)
    free(owned[--owned_count]);
  free(owned);
  json_decref(documents);
}

static void make_folder(void) {
  const char *parent = getenv("TMPDIR"), *linked[] = {"models", "tests", "docs"};
  snprintf(folder, sizeof folder, "%s/gnep-test-XXXXXX", parent && *parent == '/' ? parent : "/tmp");
  cr_assert(mkdtemp(folder) && getcwd(root, sizeof root));
  documents = json_array();
  atexit(clean_up);
  for (size_t i = 0; i < sizeof linked / sizeof *linked; i++)
    cr_assert(!symlink(join(root, '/', linked[i]), join(folder, '/', linked[i])));
}

const char *gnep_scratch_path(const char *name) {
  if (!*folder)
    make_folder();
  return join(folder, '/', name);
}

void gnep_scratch_write(const char *name, const char *text) {
  FILE *file = fopen(gnep_scratch_path(name), "w");
  cr_assert(file && fputs(text, file) >= 0 && !fclose(file), "cannot write %s", name);
}

const char *gnep_scratch_read(const char *name) {
  FILE *file = fopen(gnep_scratch_path(name), "r");
  if (!file)
    return NULL;
  fseek(file, 0, SEEK_END);
  size_t size = ftell(file);
  rewind(file);
  char *text = own(calloc(size + 1, 1));
  text[fread(text, 1, size, file)] = '\0';
  fclose(file);
  return text;
}

static _Noreturn void become(const char *const *arguments, const char *path) {
  const char *streams[] = {".in", ".out", ".err"};
  if (chdir(folder) || setenv("PATH", path, 1) || setenv("GNEP_ROOT", root, 1))
    _exit(127);
  for (int stream = 0; stream < 3; stream++)
    dup2(open(streams[stream], (stream ? O_WRONLY | O_APPEND : O_RDONLY) | O_CLOEXEC), stream);
  signal(SIGINT, SIG_DFL); /* a test run in the background inherits them ignored */
  signal(SIGPIPE, SIG_DFL);
  alarm(HANG_SECONDS);
  execvp(arguments[0], (char *const *)arguments);
  perror(arguments[0]);
  _exit(127);
}

gnep_run *gnep_run_start(const char *input, const char *const *arguments) {
  gnep_scratch_write(".in", input ? input : "");
  gnep_scratch_write(".out", "");
  gnep_scratch_write(".err", "");
  const char *build = getenv("GNEP_BUILD"), *inherited = getenv("PATH");
  const char *path =
      join(build ? build : join(root, '/', "build"), ':', inherited ? inherited : "/usr/bin:/bin");
  gnep_run *run = own(calloc(1, sizeof *run));
  run->process = fork();
  if (!run->process)
    become(arguments, path);
  cr_assert(run->process > 0);
  return run;
}

bool gnep_run_has_ended(const gnep_run *run) {
  siginfo_t ending = {0};
  return waitid(P_PID, run->process, &ending, WEXITED | WNOHANG | WNOWAIT) || ending.si_pid;
}

static json_t *parse(const char *text, size_t length) {
  json_t *document = json_loadb(text, length, JSON_REJECT_DUPLICATES, NULL);
  if (document)
    json_array_append_new(documents, document);
  return document;
}

static json_t *parse_lines(const char *text) {
  json_t *lines = parse("[]", 2);
  for (size_t length; *text; text += length + (text[length] == '\n')) {
    length = strcspn(text, "\n");
    if (json_array_append(lines, parse(text, length)))
      return NULL;
  }
  return lines;
}

const gnep_run *gnep_run_finish(gnep_run *run) {
  int status = 0;
  cr_assert(waitpid(run->process, &status, 0) == run->process);
  run->code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  const char *out = gnep_scratch_read(".out"), *err = gnep_scratch_read(".err");
  run->out = out ? out : "";
  run->err = err ? err : "";
  run->json = parse(run->out, strlen(run->out));
  run->lines = parse_lines(run->out);
  cr_assert(!strstr(run->err, "Sanitizer") && !strstr(run->err, "runtime error:"), "%s", run->err);
  return run;
}

const gnep_run *gnep_run_command(const char *input, const char *const *arguments) {
  return gnep_run_finish(gnep_run_start(input, arguments));
}

const gnep_run *gnep_run_shell(const char *format, ...) {
  char *line;
  va_list values;
  va_start(values, format);
  int length = vasprintf(&line, format, values);
  va_end(values);
  const char *arguments[] = {"bash", "-o", "pipefail", "-c", own(length < 0 ? NULL : line), NULL};
  return gnep_run_command(NULL, arguments);
}

static const json_t *member(const json_t *object, const char *section, const char *key) {
  return json_object_get(section ? json_object_get(object, section) : object, key);
}

double gnep_json_number(const json_t *object, const char *section, const char *key) {
  const json_t *value = member(object, section, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *gnep_json_text(const json_t *object, const char *section, const char *key) {
  const json_t *value = member(object, section, key);
  return json_is_string(value) ? json_string_value(value) : "(absent)";
}

void gnep_expect_exit(const gnep_run *run, int code, const char *file, int line) {
  cr_assert(run->code == code, "%s:%d: exit code %d, not %d\n%.2000s%.2000s", file, line, run->code, code,
            run->out, run->err);
}

void gnep_expect_contains(const char *text, const char *part, bool wanted, const char *file, int line) {
  cr_assert(text && (strstr(text, part) != NULL) == wanted, "%s:%d: '%s' %s\n%.4000s", file, line, part,
            wanted ? "is missing from" : "should not be in", text ? text : "(no text)");
}

void gnep_expect_near(double value, double expected, double tolerance, const char *file, int line) {
  cr_assert(fabs(value - expected) <= tolerance, "%s:%d: %.17g is not within %g of %.17g", file, line, value,
            tolerance, expected);
}

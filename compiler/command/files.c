/* Input and output files. Output goes to a temporary file beside its target, and is renamed once it is on
 * disk. */
#include "compiler/command/files.h"

#include "compiler/command/messages.h"
#include "compiler/command/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_INPUT_BYTES = 1 << 30 };

const char *gnep_cli_file_name(const char *path) {
  return strcmp(path, "-") ? path : "<stdin>";
}

/* Returns NULL with errno set. */
static char *read_stream(FILE *stream, size_t *length) {
  char *bytes = NULL;
  *length = 0;
  for (size_t capacity = 1 << 14; capacity <= MOST_INPUT_BYTES; capacity *= 2) {
    bytes = gnep_cli_need(realloc(bytes, capacity));
    *length += fread(bytes + *length, 1, capacity - *length, stream);
    if (ferror(stream))
      break;
    if (*length < capacity)
      return bytes;
    errno = EFBIG;
  }
  free(bytes);
  return NULL;
}

char *gnep_cli_read_file(const char *path, size_t *length) {
  FILE *stream = strcmp(path, "-") ? fopen(path, "rb") : stdin;
  char *bytes = stream ? read_stream(stream, length) : NULL;
  if (!bytes)
    gnep_cli_error("cannot read '%s': %s", gnep_cli_file_name(path), strerror(errno));
  if (stream && stream != stdin)
    fclose(stream);
  return bytes;
}

static bool is_same(const struct stat *one, const struct stat *other) {
  return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

bool gnep_cli_same_file(const char *one, const char *other) {
  struct stat first, second;
  return !stat(one, &first) && !stat(other, &second) && S_ISREG(first.st_mode) && is_same(&first, &second);
}

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

/* Where a chain of links ends, whether or not a file is there. NULL if it leads to an open descriptor, as
 * /dev/stdout and /dev/fd/3 do, or does not end. */
static char *follow_links(const char *path) {
  char *current = gnep_cli_format("%s", path), link[PATH_MAX];
  for (int depth = 0; depth < MOST_LINKS; depth++) {
    struct stat status, processes;
    ssize_t length = readlink(current, link, sizeof link);
    if (length <= 0 || lstat(current, &status))
      return current;
    if (!lstat("/proc/self", &processes) && processes.st_dev == status.st_dev)
      break;
    char *next =
        gnep_cli_format("%.*s%.*s", *link == '/' ? 0 : folder_length(current), current, (int)length, link);
    free(current);
    current = next;
  }
  free(current);
  return NULL;
}

static mode_t new_file_mode(void) {
  mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

/* Returns a descriptor, or -1 with errno set. */
static int make_temporary(cli_output *output, char *path) {
  gnep_cli_spare_file(output->temporary);
  free(output->temporary);
  output->temporary = path;
  gnep_cli_doom_file(path); /* first, so that no signal finds the file made and not doomed */
  return mkostemp(path, O_CLOEXEC);
}

/* `old` describes the file to be replaced, or is NULL. Returns NULL with errno set. */
static FILE *open_temporary(cli_output *output, const struct stat *old) {
  if (old && access(output->target, W_OK))
    return NULL;
  int folder = folder_length(output->target);
  int descriptor = make_temporary(output, gnep_cli_format("%.*s.gnepc-XXXXXX", folder, output->target));
  if (descriptor < 0 && old && (errno == EACCES || errno == EROFS)) { /* only the file may be written */
    const char *elsewhere = getenv("TMPDIR");
    descriptor = make_temporary(output, gnep_cli_format("%s/.gnepc-XXXXXX", elsewhere ? elsewhere : "/tmp"));
  }
  if (descriptor < 0)
    return NULL;
  /* Only root may give a file away, and some file systems have no modes: neither is a reason to lose a
   * result. */
  if (old && fchown(descriptor, old->st_uid, old->st_gid))
    (void)!fchown(descriptor, (uid_t)-1, old->st_gid);
  fchmod(descriptor, old ? old->st_mode & 0777 : new_file_mode());
  return gnep_cli_need(fdopen(descriptor, "w"));
}

static bool fail(cli_output *output) {
  if (errno != EPIPE) /* the reader has seen enough, as `head` has */
    gnep_cli_error("cannot write %s%s%s: %s", output->name ? "'" : "",
                   output->name ? output->name : "to standard output", output->name ? "'" : "",
                   strerror(errno));
  gnep_cli_output_discard(output);
  return false;
}

/* If the caller closed a standard stream, the next file opened would take its number, and its messages.
 * Read-only, the stand-in still fails every write. */
static void plug_closed_streams(void) {
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
      return;
}

bool gnep_cli_output_open(cli_output *output, const char *path) {
  plug_closed_streams();
  *output = (cli_output){.stream = stdout};
  if (!path || !strcmp(path, "-"))
    return true;
  struct stat old, standard;
  bool exists = !stat(path, &old);
  if (exists && !fstat(STDOUT_FILENO, &standard) && is_same(&old, &standard))
    return true;
  output->name = path;
  if (!exists && errno != ENOENT)
    return fail(output);
  output->target = !exists || S_ISREG(old.st_mode) ? follow_links(path) : NULL;
  output->stream = output->target ? open_temporary(output, exists ? &old : NULL) : fopen(path, "ae");
  return output->stream || fail(output);
}

static bool stat_folder(const char *path, struct stat *status) {
  char *folder = gnep_cli_format("%.*s.", folder_length(path), path);
  bool found = !stat(folder, status);
  free(folder);
  return found;
}

bool gnep_cli_outputs_clash(const cli_output *one, const cli_output *other) {
  if (!one->target || !other->target)
    return one->stream == other->stream;
  struct stat first, second;
  return !strcmp(one->target + folder_length(one->target), other->target + folder_length(other->target)) &&
         stat_folder(one->target, &first) && stat_folder(other->target, &second) && is_same(&first, &second);
}

/* Returns false with errno set. */
static bool copy_into(const char *source, const char *target) {
  FILE *from = fopen(source, "rbe"), *to = from ? fopen(target, "wbe") : NULL;
  char block[BUFSIZ];
  bool is_whole = to;
  while (is_whole && !feof(from)) {
    size_t size = fread(block, 1, sizeof block, from);
    is_whole = !ferror(from) && fwrite(block, 1, size, to) == size;
  }
  is_whole = is_whole && !fflush(to) && (!fsync(fileno(to)) || errno == EINVAL);
  int cause = errno;
  if (from)
    fclose(from);
  if (to)
    fclose(to);
  errno = cause;
  return is_whole;
}

/* A file that is mounted in its place cannot be replaced, only written. That is not done at a stroke, so the
 * temporary file outlives anything that goes wrong. */
static bool write_in_place(cli_output *output, const char *destination) {
  gnep_cli_spare_file(output->temporary);
  if (copy_into(output->temporary, destination))
    return !unlink(output->temporary);
  int cause = errno;
  gnep_cli_warning("the result is kept in '%s'", output->temporary);
  free(output->temporary);
  output->temporary = NULL;
  errno = cause;
  return false;
}

static bool put_in_place(cli_output *output) {
  char *destination = gnep_cli_format("%s%s", output->target, output->incomplete ? ".partial" : "");
  bool is_placed = !rename(output->temporary, destination);
  if (!is_placed && (errno == EBUSY || errno == EXDEV || errno == EPERM))
    is_placed = write_in_place(output, destination);
  if (is_placed && output->incomplete)
    gnep_cli_warning("'%s' is left as it was; the results so far are in '%s'", output->name, destination);
  free(destination);
  return is_placed;
}

bool gnep_cli_output_commit(cli_output *output) {
  FILE *stream = output->stream;
  if (ferror(stream)) { /* the cause is long gone from errno: write once more to learn it */
    errno = EIO;
    fputc('\n', stream);
    fflush(stream);
    return fail(output);
  }
  if (fflush(stream) || (output->temporary && fsync(fileno(stream)) && errno != EINVAL))
    return fail(output);
  output->stream = NULL;
  if ((stream != stdout && fclose(stream)) || (output->temporary && !put_in_place(output)))
    return fail(output);
  gnep_cli_spare_file(output->temporary);
  free(output->temporary);
  free(output->target);
  return true;
}

void gnep_cli_output_discard(cli_output *output) {
  if (output->stream && output->stream != stdout)
    fclose(output->stream);
  if (output->temporary)
    unlink(output->temporary);
  gnep_cli_spare_file(output->temporary);
  free(output->temporary);
  free(output->target);
}

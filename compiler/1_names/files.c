#include "compiler/1_names/files.h"

#include "runtime/base/numeric.h"
#include "runtime/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

gnep_files gnep_files_new(gnep_pool *pool) {
  return (gnep_files){.pool = pool, .supplied = {.pool = pool}, .opened = {.pool = gnep_pool_new(pool)}};
}

static gnep_file *copy_file(gnep_pool *pool, gnep_file file) {
  gnep_file *copy = GNEP_NEW(pool, gnep_file, 1);
  *copy = (gnep_file){gnep_string_copy(pool, file.name), gnep_string_copy(pool, file.identity),
                      GNEP_COPY(pool, file.bytes, file.length), file.length, pool};
  return copy;
}

void gnep_files_supply(gnep_files *files, const char *name, const char *bytes, size_t length) {
  void **slot = gnep_dictionary_slot(&files->supplied, name);
  const gnep_file *old = *slot;
  *slot = copy_file(gnep_pool_new(files->pool), (gnep_file){name, name, bytes, length, NULL});
  gnep_pool_free(old ? old->pool : NULL);
}

void gnep_files_recall(gnep_files *files, const char *path, const char *bytes, size_t length) {
  const char *real = gnep_real_path(files->opened.pool, path);
  gnep_file *file = copy_file(files->opened.pool, (gnep_file){path, real ? real : path, bytes, length, NULL});
  *gnep_dictionary_slot(&files->opened, path) = file;
}

void gnep_files_copy(gnep_files *to, const gnep_files *from) {
  to->confined = from->confined;
  to->encoding = from->encoding ? gnep_string_copy(to->pool, from->encoding) : NULL;
  to->folder = from->folder ? gnep_string_copy(to->pool, from->folder) : NULL;
  for (int w = 0; w < from->supplied.words.count; w++) {
    const gnep_file *file = from->supplied.words.at[w].value;
    if (file)
      gnep_files_supply(to, file->name, file->bytes, file->length);
  }
  for (int w = 0; w < from->opened.words.count; w++) {
    const gnep_file *file = from->opened.words.at[w].value;
    if (file)
      *gnep_dictionary_slot(&to->opened, file->name) = copy_file(to->opened.pool, *file);
  }
}

void gnep_files_forget(gnep_files *files) {
  gnep_pool_clear(files->opened.pool);
  files->opened = (gnep_dictionary){.pool = files->opened.pool};
}

const char *gnep_real_path(gnep_pool *pool, const char *path) {
  char real[PATH_MAX];
  return realpath(path, real) ? gnep_string_copy(pool, real) : NULL;
}

static void close_descriptor(void *descriptor) {
  if (*(int *)descriptor >= 0)
    close(*(int *)descriptor);
}

/* In English whatever the host's locale, like every other message. */
static const char *reason(int error) {
  const char *text = strerrordesc_np(error);
  return text ? text : "unknown error";
}

/* Returns NULL, or why it failed. */
static const char *read_all(gnep_pool *pool, gnep_pool *scratch, const char *path, bool may_be_pipe,
                            gnep_file *file) {
  int *descriptor = GNEP_NEW(scratch, int, 1);
  *descriptor = -1;
  gnep_pool_defer(scratch, close_descriptor, descriptor);
  struct stat status;
  *descriptor = open(path, O_RDONLY | O_CLOEXEC | (may_be_pipe ? 0 : O_NONBLOCK));
  if (*descriptor < 0 || fstat(*descriptor, &status))
    return reason(errno);
  if (!S_ISREG(status.st_mode) && (!may_be_pipe || S_ISDIR(status.st_mode)))
    return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
  GNEP_VECTOR(char) bytes = {0};
  while (status.st_size <= GNEP_MOST_FILE_BYTES && bytes.count <= GNEP_MOST_FILE_BYTES) {
    GNEP_RESERVE(pool, bytes, bytes.count ? 1 : status.st_size + 4096);
    ssize_t got =
        read(*descriptor, bytes.at + bytes.count, (size_t)gnep_min(bytes.capacity - bytes.count, 1 << 24));
    if (got < 0 && errno != EINTR)
      return reason(errno);
    if (got == 0) {
      file->bytes = bytes.at;
      file->length = (size_t)bytes.count;
      return NULL;
    }
    bytes.count += got > 0 ? (int)got : 0;
  }
  return "it is larger than the limit of 256 MiB";
}

_Noreturn static void refuse(gnep_pool *scratch, const char *path, const char *why, gnep_span where,
                             gnep_notes *notes) {
  gnep_note_add(notes, true, where, gnep_format(scratch, "cannot read '%s': %s", path, why), NULL);
  gnep_pool_free(scratch);
  gnep_throw(GNEP_THROWN_FAULT);
}

static gnep_file read_file(gnep_pool *pool, const char *path, const char *real, bool may_be_pipe,
                           gnep_span where, gnep_notes *notes) {
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_file file = {gnep_string_copy(pool, path), real ? real : gnep_string_copy(pool, path), NULL, 0, NULL};
  const char *why = read_all(pool, scratch, may_be_pipe ? path : file.identity, may_be_pipe, &file);
  if (why)
    refuse(scratch, path, why, where, notes);
  gnep_pool_free(scratch);
  return file;
}

gnep_file gnep_files_read_model(gnep_pool *pool, const char *path, gnep_notes *notes) {
  return read_file(pool, path, gnep_real_path(pool, path), true, (gnep_span){0}, notes);
}

/* A model's text is composed when it is read, but a file's name on disk may be decomposed. */
static const char *real_path_in_any_form(gnep_pool *pool, const char *folder, const char *name) {
  const char *real = gnep_real_path(pool, gnep_format(pool, "%s%s", folder, name));
  utf8proc_int32_t letters[PATH_MAX];
  utf8proc_ssize_t count = real ? -1
                                : utf8proc_decompose((const utf8proc_uint8_t *)name, 0, letters, PATH_MAX - 1,
                                                     UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE);
  if (count < 0 || count >= PATH_MAX || utf8proc_reencode(letters, count, 0) < 0)
    return real;
  return gnep_real_path(pool, gnep_format(pool, "%s%s", folder, (const char *)letters));
}

static bool is_allowed(const gnep_files *files, const char *real) {
  if (!files->confined || !files->folder || !real)
    return !files->confined;
  size_t length = strlen(files->folder);
  return !strncmp(real, files->folder, length) && (length == 1 || real[length] == '/');
}

const gnep_file *gnep_files_open(gnep_files *files, const char *name, gnep_span where, gnep_notes *notes) {
  const gnep_file *known = gnep_dictionary_get(&files->supplied, name);
  if (known)
    return known;
  gnep_pool *pool = files->opened.pool, *scratch = gnep_pool_new(pool);
  const char *beside = where.source->name, *slash = strrchr(beside, '/');
  int folder = *name == '/' || !slash ? 0 : (int)(slash + 1 - beside);
  const char *path = gnep_format(scratch, "%.*s%s", folder, beside, name);
  known = gnep_dictionary_get(&files->opened, path);
  if (!known) {
    const char *real = real_path_in_any_form(pool, gnep_format(scratch, "%.*s", folder, beside), name);
    if (!is_allowed(files, real)) /* one message whether it exists or not, so that a model cannot probe */
      refuse(scratch, path,
             files->folder ? "there is no such file in the folder that this model may read"
                           : "this model may not read files",
             where, notes);
    gnep_file file = read_file(pool, path, real, false, where, notes);
    known = GNEP_COPY(pool, &file, 1);
    *gnep_dictionary_slot(&files->opened, path) = (void *)known;
  }
  gnep_pool_free(scratch);
  return known;
}

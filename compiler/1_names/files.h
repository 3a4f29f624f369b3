/* The one door through which a model reaches files. Each file is read once, so a study sees the same data
 * throughout. */
#ifndef GNEP_FILES_H
#define GNEP_FILES_H

#include "compiler/1_names/dictionary.h"
#include "lang/diagnostics.h"

enum { GNEP_MOST_FILE_BYTES = 256 << 20 };

typedef struct {
  const char *name;     /* as shown in diagnostics */
  const char *identity; /* the same for all ways to name one file */
  const char *bytes;
  size_t length;
  gnep_pool *pool; /* of a supplied file, which may be replaced */
} gnep_file;

typedef struct {
  gnep_pool *pool;
  gnep_dictionary supplied, opened; /* of gnep_file, by the name written and by path */
  bool confined;
  const char *folder;   /* if confined: the real path of the folder allowed, or NULL */
  const char *encoding; /* of the files that are not Unicode, as iconv names it; or NULL */
} gnep_files;

gnep_files gnep_files_new(gnep_pool *pool);
void gnep_files_supply(gnep_files *files, const char *name, const char *bytes, size_t length);
/* Takes the bytes as those that were read from this path. */
void gnep_files_recall(gnep_files *files, const char *path, const char *bytes, size_t length);
/* Copies the rules and every file known so far. */
void gnep_files_copy(gnep_files *to, const gnep_files *from);
/* Makes the next reads go to the disk again. */
void gnep_files_forget(gnep_files *files);

/* The file that a statement at `where` names. A failure is noted and thrown. */
const gnep_file *gnep_files_open(gnep_files *files, const char *name, gnep_span where, gnep_notes *notes);
/* The model itself, which the host chose: it may lie anywhere, and may be a pipe. */
gnep_file gnep_files_read_model(gnep_pool *pool, const char *path, gnep_notes *notes);
bool gnep_is_encoding(const char *name);
/* The file, with its bytes in UTF-8 if they are in the encoding named. A failure is noted and thrown. */
gnep_file gnep_files_recode(const gnep_files *files, gnep_pool *pool, const gnep_file *file,
                            gnep_notes *notes);
/* The real path, or NULL if there is no such file. */
const char *gnep_real_path(gnep_pool *pool, const char *path);

#endif

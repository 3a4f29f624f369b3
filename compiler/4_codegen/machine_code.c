/* libtcc is written to be a program: it keeps global state, exits on failure, and assumes that pages are 4
 * KiB and may be writable and executable at once. So the Makefile sends its calls for memory, protection and
 * exit to the functions here, and each compile is as a fresh process to it: its globals start at 0, and all
 * that it allocated is freed afterwards, however it ended. */
#include "compiler/4_codegen/machine_code.h"

#include "runtime/base/text.h"

#include <errno.h>
#include <libtcc.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* The largest page of any kernel that Debian runs on. */
enum { LARGEST_PAGE = 1 << 16, HEADER = 16 };

/* Pages of their own, for what libtcc allocates while it links: one such block is the code. */
typedef struct mapping {
  gnep_pool *pool;
  char *whole, *pages;
  size_t length; /* of `pages`; the whole has a page more, to align them */
  struct mapping *next;
} mapping;

typedef struct {
  gnep_pool *pool;
  const char *source;
  const gnep_link_list *imports;
  gnep_link_list *exports;
  bool linking;
  mapping *mappings;
  char complaint[200];
} compilation;

/* The lock guards libtcc's globals, and `present`. */
static pthread_mutex_t libtcc_lock = PTHREAD_MUTEX_INITIALIZER;
static compilation *present;

/* ---- What libtcc takes for libc ---- */

extern __attribute__((visibility("hidden"))) char gnep_tcc_globals[], gnep_tcc_globals_end[];
FILE *gnep_tcc_stdout, *gnep_tcc_stderr;
char **gnep_tcc_environ;

static void unmap(void *object) {
  const mapping *block = object;
  if (block->whole != MAP_FAILED)
    munmap(block->whole, block->length + LARGEST_PAGE);
}

static char *map_pages(size_t size) {
  gnep_pool *pool = gnep_pool_new(present->pool);
  mapping *block = GNEP_NEW(pool, mapping, 1);
  *block = (mapping){pool, MAP_FAILED, NULL, (size / LARGEST_PAGE + 1) * LARGEST_PAGE, present->mappings};
  gnep_pool_defer(pool, unmap, block);
  block->whole =
      mmap(NULL, block->length + LARGEST_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block->whole == MAP_FAILED)
    gnep_throw(GNEP_THROWN_MEMORY);
  block->pages = block->whole + -(uintptr_t)block->whole % LARGEST_PAGE;
  present->mappings = block;
  return block->pages;
}

/* A block begins with its size. */
void *gnep_tcc_malloc(size_t size) {
  char *block = present->linking ? map_pages(HEADER + size) : gnep_alloc(present->pool, HEADER + size, 1);
  memcpy(block, &size, sizeof size);
  return block + HEADER;
}

void *gnep_tcc_calloc(size_t count, size_t size) {
  return gnep_tcc_malloc(count * size);
}

void *gnep_tcc_realloc(void *old, size_t size) {
  size_t held = 0;
  if (old)
    memcpy(&held, (char *)old - HEADER, sizeof held);
  if (old && size <= held)
    return old;
  void *block = gnep_tcc_malloc(size);
  return old ? memcpy(block, old, held) : block;
}

/* Stands for free, mprotect, and the semaphore that a failure or a fork would leave held. */
int gnep_tcc_nothing(void) {
  return 0;
}

_Noreturn void gnep_tcc_exit(int code) {
  (void)code;
  gnep_throw(GNEP_THROWN_FAULT);
}

/* ---- Compiling ---- */

static void complain(void *context, const char *message) {
  compilation *job = context;
  if (!job->complaint[0])
    snprintf(job->complaint, sizeof job->complaint, "%s", message);
}

static bool relocate(TCCState *state) {
#ifdef TCC_RELOCATE_AUTO
  return tcc_relocate(state, TCC_RELOCATE_AUTO) >= 0;
#else
  return tcc_relocate(state) >= 0;
#endif
}

static void compile(void *context) {
  compilation *job = present = context;
  memset(gnep_tcc_globals, 0, (uintptr_t)gnep_tcc_globals_end - (uintptr_t)gnep_tcc_globals);
  gnep_tcc_stdout = stdout;
  gnep_tcc_stderr = stderr;
  TCCState *state = tcc_new();
  tcc_set_error_func(state, job, complain);
  tcc_set_options(state, "-nostdlib -nostdinc -Werror");
  tcc_set_output_type(state, TCC_OUTPUT_MEMORY);
  if (tcc_compile_string(state, job->source) < 0)
    gnep_throw(GNEP_THROWN_FAULT);
  for (int i = 0; i < job->imports->count; i++)
    tcc_add_symbol(state, job->imports->at[i].name, job->imports->at[i].address);
  job->linking = true;
  if (!relocate(state))
    gnep_throw(GNEP_THROWN_FAULT);
  for (int e = 0; e < job->exports->count; e++)
    job->exports->at[e].address = tcc_get_symbol(state, job->exports->at[e].name);
}

/* The thread that held the lock does not exist in a child, and no compile relies on the one before. */
static void unlock_in_child(void) {
  pthread_mutex_init(&libtcc_lock, NULL);
}

__attribute__((constructor)) static void prepare_for_forks(void) {
  pthread_atfork(NULL, NULL, unlock_in_child);
}

static mapping *mapping_of(const compilation *job, const void *address) {
  mapping *block = job->mappings;
  while (block && (uintptr_t)address - (uintptr_t)block->pages >= block->length)
    block = block->next;
  return block;
}

const char *gnep_make_machine_code(gnep_pool *owner, gnep_pool *scratch, const char *source,
                                   const gnep_link_list *imports, gnep_link_list *exports) {
  compilation job = {
      .pool = gnep_pool_new(scratch), .source = source, .imports = imports, .exports = exports};
  pthread_mutex_lock(&libtcc_lock);
  gnep_thrown thrown = gnep_try(compile, &job);
  present = NULL;
  pthread_mutex_unlock(&libtcc_lock);
  if (thrown == GNEP_THROWN_MEMORY)
    gnep_throw(thrown);
  mapping *code = thrown ? NULL : mapping_of(&job, exports->at[0].address);
  if (!code)
    return gnep_format(scratch, "libtcc could not compile the model: %s", job.complaint);
  if (mprotect(code->pages, code->length, PROT_READ | PROT_EXEC) != 0)
    return gnep_format(
        scratch,
        "the model is compiled to machine code, and this process may not make memory executable (%s), "
        "as under systemd's MemoryDenyWriteExecute or an SELinux policy",
        strerror(errno));
  gnep_pool_move(code->pool, owner);
  gnep_pool_free(job.pool);
  return NULL;
}

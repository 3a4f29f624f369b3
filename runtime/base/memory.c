/* Pools: small requests are cut from slabs, large ones are blocks of their own in a doubly linked list. */
#include "runtime/base/memory.h"

#include "runtime/base/watch.h"

#include <limits.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Under AddressSanitizer every request is a block of its own, so that overruns are seen. */
#if defined(__SANITIZE_ADDRESS__) || defined(GNEP_EXACT_BLOCKS)
enum { SMALL = 0 };
#else
enum { SMALL = 1024 };
#endif
enum { SLAB = 16384, ALIGNMENT = 16, PAGE = 4096, HUGE_BLOCK = 4 << 20 };

enum { ANY_PAGE = 65536 }; /* a multiple of every system's page */

typedef struct block {
  struct block *previous, *next;
} block;

typedef struct action {
  void (*release)(void *);
  void *object;
  struct action *next;
} action;

struct gnep_pool {
  gnep_pool *parent, *children, *previous, *next;
  block blocks; /* the head of a ring */
  block *slab;
  size_t used; /* bytes of the slab */
  action *actions;
};

typedef struct catcher {
  jmp_buf target;
  volatile gnep_thrown what;
} catcher;

static _Thread_local catcher *innermost;

gnep_thrown gnep_try(void (*body)(void *), void *context) {
  catcher here, *outer = innermost;
  here.what = GNEP_THROWN_NOTHING;
  innermost = &here;
  const gnep_watch outer_watch = gnep_watch_set((gnep_watch){0});
  if (!setjmp(here.target))
    body(context);
  innermost = outer;
  gnep_watch_set(outer_watch);
  return here.what;
}

void gnep_throw(gnep_thrown what) {
  innermost->what = what;
  longjmp(innermost->target, 1);
}

static void *checked(void *memory) {
  if (!memory)
    gnep_throw(GNEP_THROWN_MEMORY);
  return memory;
}

void gnep_pool_move(gnep_pool *pool, gnep_pool *parent) {
  if (pool->previous)
    pool->previous->next = pool->next;
  else if (pool->parent)
    pool->parent->children = pool->next;
  if (pool->next)
    pool->next->previous = pool->previous;
  pool->parent = parent;
  pool->previous = NULL;
  pool->next = parent ? parent->children : NULL;
  if (pool->next)
    pool->next->previous = pool;
  if (parent)
    parent->children = pool;
}

gnep_pool *gnep_pool_new(gnep_pool *parent) {
  gnep_pool *pool = checked(calloc(1, sizeof *pool));
  pool->blocks = (block){&pool->blocks, &pool->blocks};
  gnep_pool_move(pool, parent);
  return pool;
}

static void *attach(gnep_pool *pool, block *head) {
  *head = (block){&pool->blocks, pool->blocks.next};
  head->next->previous = head->previous->next = head;
  return head + 1;
}

void gnep_pool_clear(gnep_pool *pool) {
  for (action *each = pool->actions; each; each = each->next)
    each->release(each->object);
  pool->actions = NULL;
  for (gnep_pool *child = pool->children, *next; child; child = next) {
    next = child->next;
    gnep_pool_free(child);
  }
  for (block *each = pool->blocks.next, *next; each != &pool->blocks; each = next) {
    next = each->next;
    if (each != pool->slab)
      free(each);
  }
  pool->blocks = (block){&pool->blocks, &pool->blocks};
  pool->used = 0;
  if (pool->slab)
    attach(pool, pool->slab);
}

void gnep_pool_free(gnep_pool *pool) {
  if (!pool)
    return;
  pool->slab = NULL;
  gnep_pool_clear(pool);
  gnep_pool_move(pool, NULL);
  free(pool);
}

void gnep_pool_defer(gnep_pool *pool, void (*release)(void *), void *object) {
  action *added = GNEP_NEW(pool, action, 1);
  *added = (action){release, object, pool->actions};
  pool->actions = added;
}

static size_t bytes_for(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
    gnep_throw(GNEP_THROWN_MEMORY);
  return bytes;
}

/* Faulting in small pages would take a large part of a large game's time. The advice covers whole pages, so
 * that it does not split the block's mapping, which realloc could then no longer move. */
static void prefer_huge_pages(block *head, size_t bytes) {
  size_t before = (uintptr_t)head % PAGE;
  if (bytes >= HUGE_BLOCK)
    madvise((char *)head - before, before + sizeof(block) + bytes + ALIGNMENT, MADV_HUGEPAGE);
}

void gnep_vacate(void *items, size_t count, size_t size) {
  size_t bytes = count * size;
  size_t before = ANY_PAGE - (uintptr_t)items % ANY_PAGE;
  if (items && bytes >= HUGE_BLOCK)
    madvise((char *)items + before, (bytes - before) / ANY_PAGE * ANY_PAGE, MADV_DONTNEED);
}

void *gnep_alloc(gnep_pool *pool, size_t count, size_t size) {
  size_t bytes = bytes_for(count, size);
  if (bytes + 1 > SMALL) {
    block *head = checked(calloc(1, sizeof(block) + bytes));
    prefer_huge_pages(head, bytes);
    return attach(pool, head);
  }
  bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (!pool->slab || pool->used + bytes > SLAB) {
    pool->slab = checked(malloc(sizeof(block) + SLAB));
    attach(pool, pool->slab);
    pool->used = 0;
  }
  char *start = (char *)(pool->slab + 1) + pool->used;
  pool->used += bytes;
  return memset(start, 0, bytes);
}

void *gnep_duplicate(gnep_pool *pool, const void *items, size_t count, size_t size) {
  void *copy = gnep_alloc(pool, count, size);
  return count ? memcpy(copy, items, count * size) : copy;
}

char *gnep_string_copy(gnep_pool *pool, const char *text) {
  return gnep_duplicate(pool, text, strlen(text) + 1, 1);
}

void *gnep_grow(gnep_pool *pool, void *items, int *capacity, size_t needed, size_t size) {
  size_t held = (size_t)*capacity, count = held ? 2 * held : 4;
  if (needed > INT_MAX)
    gnep_throw(GNEP_THROWN_MEMORY);
  count = count < needed || count > INT_MAX ? needed : count;
  size_t bytes = bytes_for(count, size);
  if (items && held * size + 1 > SMALL) {
    block *head = checked(realloc((block *)items - 1, sizeof(block) + bytes));
    head->next->previous = head->previous->next = head;
    prefer_huge_pages(head, bytes);
    items = head + 1;
  } else {
    void *larger = gnep_alloc(pool, count, size);
    if (items && SMALL > 0)
      memcpy(larger, items, held * size);
    items = larger;
  }
  *capacity = (int)count;
  return items;
}

/* Memory in pools, and the way out when there is none.
 *
 * A pool owns its blocks, its child pools and its clean-up actions; freeing it frees them all. Allocation
 * never returns NULL: it throws to the innermost gnep_try of this thread. Every entry to the library is such
 * a try, and frees the pool of the failed call, so no code in between checks or unwinds. A throw never
 * crosses a host's frames. One thread uses a pool at a time. */
#ifndef GNEP_MEMORY_H
#define GNEP_MEMORY_H

#include <stddef.h>

typedef struct gnep_pool gnep_pool;

typedef enum {
  GNEP_THROWN_NOTHING,
  GNEP_THROWN_MEMORY,
  GNEP_THROWN_FAULT /* bad input; the thrower has already recorded a diagnostic */
} gnep_thrown;

gnep_thrown gnep_try(void (*body)(void *), void *context);
_Noreturn void gnep_throw(gnep_thrown what);

/* `parent` may be NULL. */
gnep_pool *gnep_pool_new(gnep_pool *parent);
void gnep_pool_free(gnep_pool *pool);
/* Frees what the pool holds, and keeps the pool and one slab for reuse. */
void gnep_pool_clear(gnep_pool *pool);
/* Hands `pool` to another parent, or to none. */
void gnep_pool_move(gnep_pool *pool, gnep_pool *parent);
/* Runs release(object) before the pool's memory goes. Register it first, then acquire the resource. */
void gnep_pool_defer(gnep_pool *pool, void (*release)(void *), void *object);

/* `count` zeroed items. */
__attribute__((returns_nonnull)) void *gnep_alloc(gnep_pool *pool, size_t count, size_t size);
__attribute__((returns_nonnull)) void *gnep_duplicate(gnep_pool *pool, const void *items, size_t count,
                                                      size_t size);
char *gnep_string_copy(gnep_pool *pool, const char *text);
/* Enlarges an array of *capacity items that came from this function (or is NULL) to hold `needed`. New items
 * are not zeroed. */
__attribute__((returns_nonnull)) void *gnep_grow(gnep_pool *pool, void *items, int *capacity, size_t needed,
                                                 size_t size);

/* Gives a large array's pages back to the system until they are next used. Its contents are lost. */
void gnep_vacate(void *items, size_t count, size_t size);

#define GNEP_NEW(pool, type, count) ((type *)gnep_alloc(pool, (size_t)(count), sizeof(type)))
#define GNEP_COPY(pool, items, count) gnep_duplicate(pool, items, (size_t)(count), sizeof *(items))
#define GNEP_LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* A growing array; zero is its empty state. */
#define GNEP_VECTOR(type)                                                                                    \
  struct {                                                                                                   \
    type *at; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */                           \
    int count, capacity;                                                                                     \
  }
/* One past the last element. An empty vector may have no address, to which C allows nothing to be added. */
#define GNEP_PAST(vector) ((vector).count ? (vector).at + (vector).count : (vector).at)
#define GNEP_RESERVE(pool, vector, extra)                                                                    \
  ((size_t)(vector).count + (size_t)(extra) > (size_t)(vector).capacity || !(vector).at                      \
       ? (void)((vector).at = gnep_grow(pool, (vector).at, &(vector).capacity,                               \
                                        (size_t)(vector).count + (size_t)(extra), sizeof *(vector).at))      \
       : (void)0)
/* The value must not itself change the vector. */
#define GNEP_PUSH(pool, vector, ...)                                                                         \
  (GNEP_RESERVE(pool, vector, 1), (vector).at[(vector).count] = (__VA_ARGS__), (void)(vector).count++)

typedef GNEP_VECTOR(int) gnep_ints;
typedef GNEP_VECTOR(double) gnep_doubles;

#endif

/* A pool as the allocator that lang/ asks for. */
#ifndef GNEP_POOL_ALLOCATOR_H
#define GNEP_POOL_ALLOCATOR_H

#include "lang/source.h"
#include "runtime/base/memory.h"

static inline void *gnep_pool_take(void *pool, size_t bytes) {
  return gnep_alloc(pool, 1, bytes);
}

static inline gnep_allocator gnep_pool_allocator(gnep_pool *pool) {
  return (gnep_allocator){gnep_pool_take, pool};
}

#endif

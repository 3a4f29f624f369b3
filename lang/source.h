/* Source text and positions in it. */
#ifndef GNEP_SOURCE_H
#define GNEP_SOURCE_H

#include <stddef.h>

/* Where lang/ gets its memory. `take` returns zeroed bytes that live as long as the owner. When it has none
 * it does not return (it jumps out), so lang/ holds nothing else that would need to be released while calling
 * it. */
typedef struct {
  void *(*take)(void *owner, size_t bytes);
  void *owner;
} gnep_allocator;

/* UTF-8 in normal form C, with "\n" line ends and a terminator after `length` bytes. */
typedef struct {
  const char *name; /* as shown in diagnostics */
  const char *text;
  int length;
} gnep_source;

/* Byte offsets, end exclusive. With no source, a span points nowhere. */
typedef struct {
  const gnep_source *source;
  int begin, end;
} gnep_span;

#endif

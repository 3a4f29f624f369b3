/* The standard library's modules, built into the binary by compiler/1_names/embed_stdlib.sh. */
#ifndef GNEP_STDLIB_H
#define GNEP_STDLIB_H

typedef struct {
  const char *name, *text;
} gnep_standard_module;

/* Ends with a NULL name. */
extern const gnep_standard_module gnep_standard_modules[];

#endif

/* Large libraries are loaded at first use, and gnepc works without them. */
#ifndef GNEP_LIBRARY_H
#define GNEP_LIBRARY_H

#include <dlfcn.h>
#include <stddef.h>
#include <sys/auxv.h>

/* A handle for dlsym, or NULL. A static program has no loader, and a library may crash in it. */
static inline void *gnep_load_library(const char *name) {
  return getauxval(AT_BASE) ? dlopen(name, RTLD_NOW | RTLD_LOCAL) : NULL;
}

#endif

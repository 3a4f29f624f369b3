/* C text to machine code in memory, by libtcc. The code is linked to nothing but the functions given. */
#ifndef GNEP_MACHINE_CODE_H
#define GNEP_MACHINE_CODE_H

#include "runtime/base/memory.h"

typedef struct {
  const char *name;
  const void *address;
} gnep_link;

typedef GNEP_VECTOR(gnep_link) gnep_link_list;

/* Compiles `source`, which may call the `imports`, and sets the address of each of the `exports`, of which
 * there is at least one. The code lasts as long as `owner`. Returns NULL, or what went wrong, in `scratch`.
 */
const char *gnep_make_machine_code(gnep_pool *owner, gnep_pool *scratch, const char *source,
                                   const gnep_link_list *imports, gnep_link_list *exports);

#endif

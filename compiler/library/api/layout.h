/* Look-ups for the library's own use. */
#ifndef GNEP_API_LAYOUT_H
#define GNEP_API_LAYOUT_H

#include "gnep.h"

/* As gnep_layout_find, but a lack of memory is thrown, and so is never taken for an unknown name. */
int gnep_layout_look_up(const gnep_layout *layout, gnep_kind kind, const char *name);

#endif

/* What the machine allows this process. */
#ifndef GNEP_MACHINE_H
#define GNEP_MACHINE_H

/* Bytes: the least of its resource limits, its container's limit, and the machine's memory with swap. */
double gnep_memory_allowed(void);

#endif

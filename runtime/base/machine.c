/* A limit that cannot be read counts as none. */
#include "runtime/base/machine.h"

#include "runtime/base/numeric.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

static double resource_limit(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY ? INFINITY : (double)limit.rlim_cur;
}

static double limit_in_file(const char *path) {
  char text[32] = "";
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return INFINITY;
  double bytes = read(file, text, sizeof text - 1) > 0 ? (double)strtoull(text, NULL, 10) : 0;
  close(file);
  return bytes > 0 ? bytes : INFINITY;
}

double gnep_memory_allowed(void) {
  struct sysinfo machine;
  double least = gnep_min(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
  if (sysinfo(&machine))
    return least;
  double container = gnep_min(limit_in_file("/sys/fs/cgroup/memory.max"),
                              limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
  double memory = gnep_min(container, (double)machine.totalram * machine.mem_unit);
  return gnep_min(least, memory + (double)machine.totalswap * machine.mem_unit);
}

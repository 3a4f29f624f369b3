/* Preloaded, it protects memory as a kernel with 64 KiB pages does. */
#include <errno.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAGE = 1 << 16 };

int mprotect(void *address, size_t length, int protection) {
  if ((uintptr_t)address % PAGE == 0)
    return (int)syscall(SYS_mprotect, address, (length + PAGE - 1) / PAGE * PAGE, protection);
  errno = EINVAL;
  return -1;
}

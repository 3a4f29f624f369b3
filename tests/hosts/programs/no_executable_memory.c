/* Preloaded, it refuses executable memory, as the kernel does under MemoryDenyWriteExecute. */
#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

int mprotect(void *address, size_t length, int protection) {
  if (!(protection & PROT_EXEC))
    return (int)syscall(SYS_mprotect, address, length, protection);
  errno = EACCES;
  return -1;
}

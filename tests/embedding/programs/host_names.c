/* Linked beside the example: a host whose globals have the names of libtcc's and of the library's own inner
 * functions. It fails at exit if any was touched. */
#include <unistd.h>

int g = 1, tok = 2, file = 3, next = 4, tcc_new = 5, gnep_alloc = 6, gnep_yylex = 7;

__attribute__((destructor)) static void check(void) {
  if (g != 1 || tok != 2 || file != 3 || next != 4 || tcc_new != 5 || gnep_alloc != 6 || gnep_yylex != 7)
    _exit(1);
}

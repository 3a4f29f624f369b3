/* Compiling in hosts that libtcc was not written for. */
#include "compiler/4_codegen/machine_code.h"
#include "tests/embedding/fixture.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const MODEL = "player p { var x; minimize (x - 2)^2 + exp(-x^2) / 9; }";

static const gnep_run *with_preloaded(const char *mock, const char *command) {
  gnep_scratch_write("m.gnep", MODEL);
  return gnep_run_shell(
      "gcc -shared -fPIC tests/hosts/programs/%s.c -o mock.so && export LD_PRELOAD=./mock.so && %s", mock,
      command);
}

Test(machine_code, forbidden_memory_is_an_error_that_the_host_survives, .init = skip_under_sanitizers) {
  const gnep_run *run = with_preloaded("no_executable_memory", "gnepc m.gnep");
  EXPECT_EXIT(run, 2);
  EXPECT_CONTAINS(run->err, "may not make memory executable");
}

Test(machine_code, pages_may_be_large, .init = skip_under_sanitizers) {
  EXPECT_EXIT(with_preloaded("large_pages", "for k in $(seq 20); do gnepc m.gnep || exit 1; done"), 0);
}

Test(machine_code, a_failed_compile_leaves_the_next_one_unharmed) {
  gnep_pool *pool = gnep_pool_new(NULL);
  const gnep_link_list imports = {0};
  gnep_link_list exports = {0};
  GNEP_PUSH(pool, exports, (gnep_link){"f", NULL});
  EXPECT_CONTAINS(gnep_make_machine_code(pool, pool, "int f(void) { return 1 +; }", &imports, &exports),
                  "expected");
  EXPECT_CONTAINS(
      gnep_make_machine_code(pool, pool, "int g(void); int f(void) { return g(); }", &imports, &exports),
      "'g'");
  cr_assert_null(gnep_make_machine_code(pool, pool, "int f(void) { return 6 * 7; }", &imports, &exports));
  cr_expect_eq(((int (*)(void))exports.at[0].address)(), 42);
  gnep_pool_free(pool);
}

/* Nearly all its time is spent inside libtcc. */
static void *compile_until_told(void *stop) {
  gnep_pool *pool = gnep_pool_new(NULL);
  while (!*(atomic_bool *)stop) {
    gnep_link_list exports = {0};
    GNEP_PUSH(pool, exports, (gnep_link){"f", NULL});
    gnep_make_machine_code(pool, pool, "int f(void) { return 1; }", &(gnep_link_list){0}, &exports);
    gnep_pool_clear(pool);
  }
  gnep_pool_free(pool);
  return NULL;
}

Test(machine_code, a_child_forked_during_a_compile_can_compile, .init = skip_under_sanitizers) {
  atomic_bool stop = false;
  pthread_t busy;
  cr_assert_eq(pthread_create(&busy, NULL, compile_until_told, &stop), 0);
  for (int k = 0; k < 20; k++) {
    usleep(2000);
    pid_t child = fork();
    if (child == 0) {
      alarm(20);
      _exit(gnep_result_status(solve_text(MODEL)) != GNEP_EQUILIBRIUM);
    }
    int status = -1;
    waitpid(child, &status, 0);
    cr_assert_eq(status, 0);
  }
  stop = true;
  pthread_join(busy, NULL);
}

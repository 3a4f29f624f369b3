/* Installing with pip, into a fresh environment of Debian's Python, and using what it installed. */
#include "tests/embedding/fixture.h"

TestSuite(pip, .init = skip_under_sanitizers);

/* From another folder, with nothing but the environment on the PATH. */
#define USE_ENVIRONMENT                                                                                      \
  "mkdir elsewhere; cp game.gnep elsewhere; cd elsewhere; bare=\"env -i PATH=${PWD%/*}/env/bin\"\n"          \
  "$bare python -c 'import gnep; assert abs(gnep.load(\"game.gnep\", cap=9).solve()[\"q[1]\"] - 6) < "       \
  "1e-6'\n"                                                                                                  \
  "$bare gnepc game.gnep --format=json"

static void expect_cournot(const gnep_run *run) {
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[1]"), 7, 1e-6);
}

/* Unoptimised, because the optimised build is the one that runs this test. */
Test(pip, from_the_address_of_a_repository) {
  gnep_scratch_write("game.gnep", COURNOT);
  expect_cournot(script("clone_to clone; new_environment --system-site-packages\n"
                        "CFLAGS=-O0 pip_install \"git+file://$PWD/clone#egg=gnepc[pandas]\"\n"
                        "rm -rf clone\n" USE_ENVIRONMENT));
}

Test(pip, the_wheel_needs_nothing_but_libc) {
  gnep_scratch_write("game.gnep", COURNOT);
  expect_cournot(script("new_environment; install_wheel\n" USE_ENVIRONMENT));
  const gnep_run *run = script("readelf -d env/bin/gnepc env/lib/*/site-packages/gnep/libgnep.so.1 >linked\n"
                               "grep NEEDED linked | grep -v ld-linux | grep -o '\\[.*' | sort -u");
  cr_expect_str_eq(run->out, "[libc.so.6]\n[libm.so.6]\n");
  run = script("env/bin/python -c 'import gnep; gnep.load(\"game.gnep\").solve().to_pandas()'");
  EXPECT_CONTAINS(run->err, "this needs numpy, which is optional");
}

Test(pip, without_the_large_libraries_it_solves_and_says_what_would_be_faster) {
  const gnep_run *run =
      script("new_environment; install_wheel; mkdir broken; touch broken/lib{openblas.so.0,lapack.so.3}\n"
             "export LD_LIBRARY_PATH=$PWD/broken\n"
             "env/bin/gnepc models/scale/dense.gnep --set N=250 --format=json\n"
             "env/bin/python -c 'import gnep; assert gnep.load(\"models/scale/dense.gnep\", N=250).solve()'\n"
             "env/bin/gnepc models/papers/duopoly.gnep 2>small >/dev/null; test ! -s small");
  EXPECT_EXIT(run, 0);
  cr_expect_str_eq(gnep_json_text(run->json, NULL, "status"), "equilibrium");
  EXPECT_CONTAINS(run->err, "gnepc: warning: this game would be solved faster with OpenBLAS");
  EXPECT_CONTAINS(run->err, "ModelWarning: this game would be solved faster with OpenBLAS");
}

Test(pip, a_missing_build_tool_is_named) {
  const gnep_run *run = script("new_environment; mkdir tools\n"
                               "for tool in make cc ld objcopy flex; do ln -s /usr/bin/$tool tools; done\n"
                               "PATH=$PWD/tools pip_install \"$GNEP_ROOT\"");
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->err, "gnepc cannot be built without: bison.");
  EXPECT_CONTAINS(run->err, "apt-get install bison");
}

Test(pip, the_installed_package_in_a_notebook) {
  gnep_scratch_write("cournot.gnep", COURNOT);
  gnep_scratch_write("from-table.gnep", COURNOT_FROM_TABLE);
  const gnep_run *run =
      script("new_environment --system-site-packages; install_wheel; PATH=$PWD/env/bin:$PATH\n"
             "export PYTHONDONTWRITEBYTECODE=1\n"
             "python -m unittest discover -s tests/embedding/notebook\n"
             "block python.md pycon >page.txt; grep -q '>>>' page.txt\n"
             "python -m doctest page.txt >&2");
  EXPECT_EXIT(run, 0);
  EXPECT_LACKS(run->err, "Ran 0 tests");
  EXPECT_LACKS(run->err, "Exception ignored");
}

/* Runs the Python module's tests, and the manual's examples. */
#include "tests/embedding/fixture.h"

TestSuite(python, .init = skip_under_sanitizers);

#define WITH_MODULE                                                                                          \
  "export PYTHONPATH=$GNEP_ROOT/compiler/python GNEP_LIBRARY=$GNEP_BUILD/libgnep.so.1 "                      \
  "PYTHONDONTWRITEBYTECODE=1\n"

Test(python, the_module) {
  gnep_scratch_write("cournot.gnep", COURNOT);
  gnep_scratch_write("from-table.gnep", COURNOT_FROM_TABLE);
  const gnep_run *run = script(WITH_MODULE "python3 -X dev -m unittest discover -s tests/embedding/python");
  EXPECT_EXIT(run, 0);
  EXPECT_LACKS(run->err, "Ran 0 tests");
  EXPECT_LACKS(run->err, "Exception ignored");
}

Test(python, the_example_of_the_embedding_page) {
  const gnep_run *run = script(WITH_MODULE "block embedding.md python | python3 -");
  EXPECT_EXIT(run, 0);
  cr_expect_str_not_empty(run->out);
  cr_expect_str_eq(run->out, script("block embedding.md text")->out);
}

Test(python, it_finds_the_library_of_a_checkout_and_explains_a_missing_one) {
  const gnep_run *run =
      script("mkdir compiler build; cp -r \"$GNEP_ROOT/compiler/python\" compiler\n"
             "cp \"$GNEP_BUILD/libgnep.so.1\" build; export PYTHONPATH=compiler/python\n"
             "python3 -c 'import gnep; print(gnep.__version__, open(\"/proc/self/maps\").read())' "
             "| grep -e libgnep -e '^[0-9]*\\.'\n"
             "GNEP_LIBRARY=./absent.so python3 -c 'import gnep'");
  EXPECT_CONTAINS(run->out, GNEP_VERSION);
  EXPECT_CONTAINS(run->out, "/build/libgnep.so.1");
  EXPECT_CONTAINS(run->err, "ImportError: cannot load libgnep: ./absent.so");
}

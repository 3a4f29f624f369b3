/* Mistakes that need names or data to be seen, against their stored messages. */
#include "tests/support/command.h"
#include "tests/support/stored.h"

static const char *checked(const char *model) {
  gnep_scratch_write("m.gnep", model);
  const gnep_run *run = GNEPC("m.gnep", "--check");
  EXPECT_EXIT(run, strstr(run->err, "error:") ? 2 : 0);
  return run->err;
}

Test(faults, get_their_stored_messages) {
  gnep_scratch_write("t.csv", "k,group,v\n1,a,10\n2,a,20\n");
  gnep_scratch_write("a.gnep", "import \"b.gnep\";\n");
  gnep_scratch_write("b.gnep", "import \"a.gnep\";\n");
  cr_assert_geq(expect_stored_messages("tests/compiler/mistakes.txt", checked), 50);
}

Test(faults, in_a_param_from_outside_are_named) {
  static const char *const cases[][2] = {{"cpa=1", "did you mean 'cap'?"},
                                         {"c[9]=1", "param 'c' has no element 'c[9]'"},
                                         {"q=1", "'q' is not a param"},
                                         {"cap=1,5", "'1,5', given for 'cap', is not a number"}};
  for (int k = 0; k < 4; k++) {
    const gnep_run *run = GNEPC("models/library/fk-a16.gnep", "--set", cases[k][0]);
    EXPECT_EXIT(run, 2);
    EXPECT_CONTAINS(run->err, cases[k][1]);
  }
}

/* The model's text is composed when it is read; a Mac may have stored the file's name decomposed. */
Test(files, are_found_beside_the_statement_under_any_spelling) {
  EXPECT_EXIT(gnep_run_shell("mkdir -p 'my models/données'"), 0);
  gnep_scratch_write("my models/m.gnep",
                     "import \"données/data.gnep\"; player p { var x; minimize (x - a)^2; }");
  gnep_scratch_write("my models/données/data.gnep", "param a = read(\"cafe\u0301.csv\", \"a\");");
  gnep_scratch_write("my models/données/cafe\u0301.csv", "a\n2.5\n");
  const gnep_run *run = GNEPC("my models/m.gnep", "--format=json");
  EXPECT_EXIT(run, 0);
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "x"), 2.5, 1e-12);
}

Test(files, that_are_no_files_are_refused_without_waiting) {
  EXPECT_EXIT(gnep_run_shell("mkfifo pipe.csv && mkdir folder.csv"), 0);
  EXPECT_CONTAINS(checked("set S = read(\"pipe.csv\", \"a\"); player p { var x; minimize x^2; }"),
                  "not a regular file");
  EXPECT_CONTAINS(checked("set S = read(\"folder.csv\", \"a\"); player p { var x; minimize x^2; }"),
                  "it is a folder");
}

/* Installing, packaging, and building against what was installed. Nothing is put outside the scratch folder.
 */
#include "tests/embedding/fixture.h"

TestSuite(install, .init = skip_under_sanitizers);

static void expect_cournot(const gnep_run *run) {
  EXPECT_EXIT(run, 0);
  cr_expect_str_eq(gnep_json_text(run->json, NULL, "status"), "equilibrium");
  EXPECT_NEAR(gnep_json_number(run->json, "variables", "q[1]"), 7, 1e-6);
}

/* Unoptimised, because the optimised build is the one that runs this test. */
Test(install, from_a_clone_into_an_empty_prefix) {
  gnep_scratch_write("game.gnep", COURNOT);
  expect_cournot(script("clone_to clone; make -s -C clone install CFLAGS=-O0 PREFIX=\"$PWD/prefix\" >&2\n"
                        "rm -rf clone; use \"$PWD/prefix\""));
}

Test(install, from_the_package) {
  gnep_scratch_write("game.gnep", COURNOT);
  const char *dpkg = "PATH=$PATH:/usr/sbin:/sbin dpkg --root=\"$PWD/root\" --log=/dev/null "
                     "--force-not-root,script-chrootless,depends";
  EXPECT_EXIT(script("rm -f \"$GNEP_BUILD\"/*.deb; make_here deb; cp \"$GNEP_BUILD\"/gnepc_" GNEP_VERSION
                     "_*.deb gnepc.deb\n"
                     "mkdir -p root/var/lib/dpkg/{updates,info}; touch root/var/lib/dpkg/status"),
              0);
  const gnep_run *run = script("dpkg-deb -f gnepc.deb Depends");
  EXPECT_CONTAINS(run->out, "libklu");
  EXPECT_CONTAINS(run->out, "liblapack");
  EXPECT_LACKS(run->out, "tcc");
  EXPECT_LACKS(run->out, "-dev");
  EXPECT_EXIT(script("dpkg-checkbuilddeps -I -d \"$(dpkg-deb -f gnepc.deb Depends)\" "
                     "<(printf 'Source: a0\\n\\nPackage: a0\\nArchitecture: any\\n')"),
              0);
  EXPECT_EXIT(gnep_run_shell("%s --install gnepc.deb", dpkg), 0);
  expect_cournot(script("use \"$PWD/root/usr\""));
  EXPECT_EXIT(gnep_run_shell("%s --remove gnepc && test ! -e root/usr", dpkg), 0);
}

Test(install, staging_and_uninstalling) {
  const gnep_run *run = script("make_here install DESTDIR=\"$PWD/a stage\" PREFIX=/opt/games\n"
                               "cd 'a stage/opt/games'; cat lib/pkgconfig/gnep.pc; find -L . -type f");
  EXPECT_EXIT(run, 0);
  const char *parts[] = {"prefix=/opt/games\n", "bin/gnepc\n",    "include/gnep.h\n",  "lib/libgnep.a\n",
                         "lib/libgnep.so\n",    "man1/gnepc.1\n", "completions/gnepc", "gnep/libgnep.so.1\n",
                         "syntax/gnep.vim\n",   "embedding.md\n", "harker.gnep\n"};
  for (size_t p = 0; p < sizeof parts / sizeof *parts; p++)
    EXPECT_CONTAINS(run->out, parts[p]);
  EXPECT_LACKS(run->out, "a stage");
  run = script("touch 'a stage/opt/games/share/gnepc/models/mine.gnep'\n"
               "make_here uninstall DESTDIR=\"$PWD/a stage\" PREFIX=/opt/games; find 'a stage' ! -type d");
  EXPECT_EXIT(run, 0);
  cr_expect_str_eq(run->out, "a stage/opt/games/share/gnepc/models/mine.gnep\n");
}

Test(install, the_c_example_builds_as_the_manual_says_beside_a_hosts_own_names) {
  EXPECT_EXIT(
      script("make_here install PREFIX=\"$PWD/prefix\"\n"
             "export PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig\n"
             "block embedding.md c | cat - tests/embedding/programs/host_names.c >example.c\n"
             "eval \"$(block embedding.md sh)\"\n"
             "cc -std=c99 -pedantic -Wall -Wextra -Werror -c example.c $(pkg-config --cflags gnep)\n"
             "block embedding.md c >example.cpp\n"
             "g++ -pedantic -Wall -Wextra -Werror example.cpp $(pkg-config --cflags --libs gnep) -o c++\n"
             "for program in shared static c++; do\n"
             "  ./$program >printed; block embedding.md text | diff - printed\n"
             "done; test \"$(wc -l <printed)\" = 3"),
      0);
  EXPECT_CONTAINS(script("readelf -d shared")->out, "[libgnep.so.1]");
  EXPECT_LACKS(script("readelf -d static")->out, "libgnep");
}

Test(install, a_static_program_solves_a_game_large_enough_for_lapack) {
  gnep_scratch_write("dense.c", "#include <gnep.h>\nint main(void) {\n"
                                "  gnep_model *model = gnep_model_new();\n  gnep_result *result;\n"
                                "  return gnep_model_set_param(model, \"N\", 300) ||\n"
                                "         gnep_model_compile_file(model, \"models/scale/dense.gnep\") ||\n"
                                "         gnep_solve(model, 0, &result) || gnep_result_status(result);\n}\n");
  EXPECT_EXIT(script("make_here install PREFIX=\"$PWD/prefix\"; export PKG_CONFIG_PATH=prefix/lib/pkgconfig\n"
                     "cc dense.c -static $(pkg-config --static --cflags --libs gnep) && ./a.out"),
              0);
}

Test(install, the_libraries_export_the_header_and_nothing_else) {
  const gnep_run *run = script(
      "cc -E -P \"$GNEP_ROOT/compiler/gnep.h\" | grep -oE '\\bgnep_[a-z_]+\\(' | tr -d '(' | sort >header\n"
      "nm -D --defined-only -j \"$GNEP_BUILD/libgnep.so\" | sort | diff header -\n"
      "nm -g --defined-only -j \"$GNEP_BUILD/libgnep.a\" | sort | diff header -\n"
      "cat header; readelf -d \"$GNEP_BUILD/libgnep.so\" \"$GNEP_BUILD/gnepc\"");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "gnep_solve\n");
  EXPECT_CONTAINS(run->out, "soname: [libgnep.so.1]");
  EXPECT_LACKS(run->out, "library: [libgnep");
  EXPECT_LACKS(run->out, "TEXTREL");
}

Test(install, every_function_of_the_header_takes_null) {
  const gnep_run *run = script(
      "cc -E -P \"$GNEP_ROOT/compiler/gnep.h\" | tr -d '\\n' | grep -oE '\\bgnep_[a-z_]+\\([^()]*\\);' |\n"
      "  sed -E 's/\\(void\\)/()/; s/([(,])[^,()]+/\\10/g' >calls\n"
      "{ echo '#include \"gnep.h\"'; echo 'int main(void) {'; cat calls; echo '}'; } >nulls.c\n"
      "cc -I\"$GNEP_ROOT/compiler\" nulls.c -L\"$GNEP_BUILD\" -lgnep -o nulls\n"
      "LD_LIBRARY_PATH=$GNEP_BUILD ./nulls; cat calls");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "gnep_result_value(0,0,0);\n");
}

Test(install, the_man_page_has_every_option_method_and_setting) {
  const gnep_run *run = script(
      "LC_ALL=C MANWIDTH=300 man --warnings -l \"$GNEP_BUILD/gnepc.1\" >page\n"
      "{ gnepc --help | grep -oE -- '--[a-z-]+' | grep -vx -- --name\n"
      "  gnepc --list-methods | grep -oE -- '^[^ :]+|-o [^ ]+'; } >words\n"
      "while read -r word; do grep -qE -- \"^ +(-., )?${word//+/.}\" page || echo \"$word\"; done <words");
  EXPECT_EXIT(run, 0);
  cr_expect_str_empty(run->out, "missing: %s", run->out);
  cr_expect_str_empty(run->err, "%s", run->err);
  EXPECT_CONTAINS(gnep_scratch_read("words"), "--equilibrium\n");
  EXPECT_CONTAINS(gnep_scratch_read("words"), "interior-point\n");
  EXPECT_EXIT(script("sed -n '/^ *param cap/,/^ *shared/p' page >duopoly.gnep; $(grep 'gnepc duopoly' page)"),
              0);
}

Test(install, completion_offers_options_values_params_and_files) {
  const char *cases[][2] = {{"--equi", "--equilibrium="},
                            {"--equilibrium=", "variational general"},
                            {"--format j", "json"},
                            {"--method=interior-p", "interior-point"},
                            {"--compare=auto,interior-p", "auto,interior-point"},
                            {"--method levenberg-marquardt -o ph", "phi="},
                            {"models/papers/duopoly.gnep --set ", "d= cost= rho="},
                            {"--trace models/papers/traff", "models/papers/traffic.gnep"},
                            {"--scenarios=models/papers/traffic-l", "models/papers/traffic-links.csv"},
                            {"--tol=", ""}};
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    const gnep_run *run = gnep_run_shell(SHELL_FUNCTIONS "printf %%s \"$(offered 'gnepc %s')\"", cases[c][0]);
    cr_expect_str_eq(run->out, cases[c][1], "'%s' gave '%s' %s", cases[c][0], run->out, run->err);
  }
  EXPECT_EXIT(script("diff <(offered 'gnepc --' | tr -d = | tr ' ' '\\n' | sort) "
                     "<(gnepc --help | grep -oE -- '--[a-z-]+' | grep -vx -- --name | sort -u)"),
              0);
}

/* Pages as headless Chromium lays them out, measured by inspect.html. $CHROMIUM names another browser of its
 * family. */
#include "tests/report/figure.h"

#include <unistd.h>

#define SCRIPT "<script>alert(1)</script>"
#define IMAGE "</text></svg><img src=x onerror=alert(1)>&lt;"

static const json_t *inspect(const char *pages) {
  const gnep_run *run = gnep_run_shell(
      "cp tests/report/inspect.html . && HOME=$PWD \"${CHROMIUM:-chromium}\" --headless --disable-gpu "
      "--disable-quic "
      "--no-first-run --disable-background-networking --disable-component-update --disable-sync %s "
      "--user-data-dir=profile --allow-file-access-from-files --dump-dom \"file://$PWD/inspect.html#%s\" "
      "| sed -n 's/^FOUND //p' | base64 -d",
      geteuid() == 0 ? "--no-sandbox" : "", pages);
  EXPECT_EXIT(run, 0);
  cr_assert_not_null(run->json, "the browser measured nothing: %s", run->err);
  return run->json;
}

static void expect_readable(const json_t *seen) {
  const char *page = gnep_json_text(seen, NULL, "page"), *device = gnep_json_text(seen, NULL, "device");
  cr_expect(gnep_json_number(seen, NULL, "figures") >= 2, "%s", page);
  cr_expect(gnep_json_number(seen, NULL, "foreign") == 0, "%s", page);
  cr_expect(gnep_json_number(seen, NULL, "fetched") == 0, "%s", page);
  cr_expect(gnep_json_number(seen, NULL, "overflow") <= 0, "%s is wider than a %s", page, device);
  cr_expect(gnep_json_number(seen, NULL, "smallest_label") >= 9, "%s has labels of %g px on %s", page,
            gnep_json_number(seen, NULL, "smallest_label"), device);
  cr_expect_str_empty(gnep_json_text(seen, NULL, "misplaced"), "%s on %s: %s", page, device,
                      gnep_json_text(seen, NULL, "misplaced"));
}

Test(report_browser, pages_fit_a_phone_and_a_sheet_of_paper) {
  EXPECT_EXIT(GNEPC(HARKER, "--report=one.html"), 0);
  EXPECT_EXIT(GNEPC(EDGE("five-equilibria"), "--starts=200", "--report=survey.html"), 0);
  EXPECT_EXIT(GNEPC("models/library/fk-a16.gnep", "--sweep", "cap=50:250:21", "--report=sweep.html"), 0);
  EXPECT_EXIT(GNEPC("models/library/fk-a16.gnep", "--sensitivity=cap", "--report=derivatives.html"), 0);
  EXPECT_EXIT(GNEPC(HARKER, "--compare=auto,newton,jacobi", "--report=methods.html"), 0);
  EXPECT_EXIT(GNEPC(EDGE("infeasible"), "--report=failed.html"), 1);
  EXPECT_EXIT(GNEPC(EDGE("units"), "--report=units.html"), 0);
  const json_t *all =
      inspect("one.html,survey.html,sweep.html,derivatives.html,methods.html,failed.html,units.html");
  cr_assert_eq(json_array_size(all), 14);
  for (size_t i = 0; i < json_array_size(all); i++) {
    const json_t *seen = json_array_get(all, i);
    expect_readable(seen);
    cr_expect(gnep_json_number(seen, NULL, "curves") >= 4);
    if (!strcmp(gnep_json_text(seen, NULL, "device"), "paper"))
      cr_expect(gnep_json_number(seen, NULL, "scrolling_tables") == 0, "%s",
                gnep_json_text(seen, NULL, "page"));
  }
}

Test(report_browser, names_from_a_model_or_a_table_stay_text) {
  gnep_scratch_write("firms.csv", "firm,size\n" SCRIPT ",1\n" IMAGE ",2\n");
  gnep_scratch_write("cases.csv", "scenario,a\n" SCRIPT ",10\n" IMAGE ",12\n");
  gnep_scratch_write("<i>.gnep",
                     "set F = read(\"firms.csv\", \"firm\"); param a = 10; param note = \"<i>noted</i>\";\n"
                     "player firm[f in F] { var q[f] >= 0; maximize (a - sum(q[g] for g in F)) * q[f];\n"
                     "  subject to plant: q[f] <= 5; }\nreport note;");
  gnep_scratch_write("refuted.gnep", "set F = read(\"firms.csv\", \"firm\");\n"
                                     "player p[f in F] { var x[f] >= -1, <= 2; minimize -x[f]^2; }");
  EXPECT_EXIT(GNEPC("<i>.gnep", "--sensitivity=a", "--report=one.html"), 0);
  EXPECT_EXIT(GNEPC("<i>.gnep", "--starts=3", "--report=survey.html"), 0);
  EXPECT_EXIT(GNEPC("<i>.gnep", "--sweep", "a=5:10:3", "--report=sweep.html"), 0);
  EXPECT_EXIT(GNEPC("<i>.gnep", "--scenarios=cases.csv", "--report=bars.html"), 0);
  EXPECT_EXIT(GNEPC("<i>.gnep", "--scenarios=cases.csv", "--sweep", "note=1:2:2", "--report=rounds.html"), 0);
  EXPECT_EXIT(GNEPC("refuted.gnep", "--method=newton", "--report=refuted.html"), 1);
  const json_t *all = inspect("one.html,survey.html,sweep.html,bars.html,rounds.html,refuted.html");
  cr_assert_eq(json_array_size(all), 12);
  for (size_t i = 0; i < json_array_size(all); i++) {
    expect_readable(json_array_get(all, i));
    EXPECT_CONTAINS(gnep_json_text(json_array_get(all, i), NULL, "text"), SCRIPT);
    EXPECT_CONTAINS(gnep_json_text(json_array_get(all, i), NULL, "text"), IMAGE);
  }
  EXPECT_CONTAINS(gnep_json_text(json_array_get(all, 0), NULL, "text"), "<i>noted</i>");
}

Test(report_browser, long_names_leave_the_values_in_view) {
  gnep_scratch_write(
      "m.gnep", "set F = {\"Northern_Regional_Transmission_and_Distribution_Holding_Company_Limited\",\n"
                "         \"Southern Regional Transmission and Distribution Holding Company Limited\"};\n"
                "player firm[f in F] { var q[f, t in 1..6] >= 0;\n"
                "  maximize sum((t - sum(q[g, t] for g in F)) * q[f, t] for t in 1..6); }\n"
                "report total[f in F] = sum(q[f, t] for t in 1..6);");
  EXPECT_EXIT(GNEPC("m.gnep", "--planner", "--report=long.html"), 0);
  const json_t *all = inspect("long.html");
  cr_assert_eq(json_array_size(all), 2);
  for (size_t i = 0; i < json_array_size(all); i++) {
    expect_readable(json_array_get(all, i));
    EXPECT_NEAR(gnep_json_number(json_array_get(all, i), NULL, "scrolling_tables"), 0, 0);
  }
}

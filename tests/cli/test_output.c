/* Output files, failed writes and signals: a good file is never damaged, and a lost result is never a
 * success. */
#include "tests/cli/games.h"

#include <signal.h>
#include <unistd.h>

static bool has_temporary_file(void) {
  return *gnep_run_shell("find . -name '.gnepc-*'")->out;
}

static void expect_old_file_intact(void) {
  cr_assert_str_eq(gnep_scratch_read("out.csv"), "old\n");
  cr_assert_not(has_temporary_file());
}

Test(cli_output, a_file_is_replaced_and_keeps_its_permissions) {
  const gnep_run *run =
      gnep_run_shell("seq 9999 >out; chmod 640 out; umask 022; gnepc " DUOPOLY " --output=out && "
                     "gnepc " DUOPOLY " --output=new && stat -c %%a out new");
  cr_assert_str_eq(run->out, "640\n644\n");
  EXPECT_CONTAINS(gnep_scratch_read("out"), "equilibrium");
  EXPECT_LACKS(gnep_scratch_read("out"), "\n9999\n");
  cr_assert_not(has_temporary_file());
}

Test(cli_output, the_ending_chooses_the_format_unless_one_is_given) {
  EXPECT_EXIT(GNEPC(DUOPOLY, "--output=a.CSV"), 0);
  EXPECT_CONTAINS(gnep_scratch_read("a.CSV"), "kind,name,value");
  EXPECT_EXIT(GNEPC(DUOPOLY, "--output=a.csv", "--format=json"), 0);
  EXPECT_CONTAINS(gnep_scratch_read("a.csv"), "\"format\": 1");
  EXPECT_FAULT("would not be a workbook", DUOPOLY, "--output=a.xlsx");
}

Test(cli_output, links_are_followed_and_stay_links) {
  EXPECT_EXIT(gnep_run_shell("mkdir in; ln -s real in/near; ln -s in/near far; gnepc " DUOPOLY
                             " --output=far && "
                             "gnepc " FACCHINEI " --output=far && test -L far -a -L in/near"),
              0);
  EXPECT_CONTAINS(gnep_scratch_read("in/real"), "budget");
  EXPECT_EXIT(gnep_run_shell("ln -s loop loop; gnepc " DUOPOLY " --output=loop"), 2);
}

Test(cli_output, streams_and_pipes_are_written_in_place) {
  const gnep_run *run = gnep_run_shell("echo before; gnepc " DUOPOLY " --output=/dev/stdout; echo after");
  EXPECT_CONTAINS(run->out, "before\nequilibrium");
  EXPECT_CONTAINS(run->out, "\nafter\n");
  EXPECT_EXIT(gnep_run_shell("echo before >log; gnepc " DUOPOLY " --output=/dev/fd/3 3>>log"), 0);
  EXPECT_CONTAINS(gnep_scratch_read("log"), "before\nequilibrium");
  run = gnep_run_shell("mkfifo pipe; cat pipe & gnepc " DUOPOLY " --output=pipe; wait; test -p pipe");
  EXPECT_EXIT(run, 0);
  EXPECT_CONTAINS(run->out, "equilibrium");
}

Test(cli_output, a_fault_leaves_the_old_file) {
  gnep_scratch_write("out.csv", "old\n");
  EXPECT_FAULT("cots", DUOPOLY, "--set", "cots=1", "--output=out.csv");
  expect_old_file_intact();
}

Test(cli_output, a_write_that_fails_halfway_leaves_the_old_file) {
  gnep_scratch_write("out.csv", "old\n");
  const char *studies[] = {MARKET, DUOPOLY " --sweep d=10:20:1e8"};
  for (int i = 0; i < 2; i++) {
    const gnep_run *run = gnep_run_shell("ulimit -f 4; gnepc %s --output=out.csv", studies[i]);
    EXPECT_EXIT(run, 2);
    EXPECT_CONTAINS(run->err, "cannot write 'out.csv': File too large");
    expect_old_file_intact();
  }
}

Test(cli_output, places_that_cannot_be_written_are_refused) {
  write_cournot();
  EXPECT_FAULT("cannot write 'absent/out': No such file", DUOPOLY, "--output=absent/out");
  EXPECT_FAULT("Is a directory", DUOPOLY, "--output=.");
  EXPECT_FAULT("would overwrite", "game.gnep", "--output=./game.gnep");
  EXPECT_CONTAINS(gnep_scratch_read("game.gnep"), "player");
}

Test(cli_output, a_full_disk_or_a_closed_stream_is_a_fault) {
  const char *commands[] = {DUOPOLY, MARKET " --format=json", "--version", DUOPOLY " --check",
                            DUOPOLY " --emit=c"};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
    const gnep_run *run = gnep_run_shell("gnepc %s >/dev/full", commands[i]);
    EXPECT_EXIT(run, 2);
    EXPECT_CONTAINS(run->err, "No space left");
  }
  EXPECT_EXIT(gnep_run_shell("gnepc " DUOPOLY " >&-"), 2);
}

Test(cli_output, with_standard_error_closed_no_message_lands_in_the_file) {
  EXPECT_EXIT(gnep_run_shell("gnepc " DUOPOLY " --trace --output=out.json 2>&-"), 0);
  cr_assert_not_null(gnep_run_shell("cat out.json")->json);
}

Test(cli_output, a_closed_pipe_ends_a_study_quietly_and_not_as_a_success) {
  const gnep_run *run = gnep_run_shell("gnepc " DUOPOLY " --sweep d=10:20:1e8 --format=json | head -n 2");
  EXPECT_EXIT(run, 2);
  cr_assert_eq(json_array_size(run->lines), 2);
  cr_assert_str_empty(run->err);
}

/* Sends the signal once the command has written a trace. */
static const gnep_run *signal_when_tracing(const char *line, int number) {
  gnep_run *run = gnep_run_start(NULL, (const char *const[]){"bash", "-c", line, NULL});
  while (count_lines(gnep_scratch_read(".err")) < 2 && !gnep_run_has_ended(run))
    usleep(1000);
  kill(run->process, number);
  return gnep_run_finish(run);
}

Test(cli_output, ctrl_c_gives_the_best_point_so_far) {
  const gnep_run *run =
      signal_when_tracing("exec gnepc " MARKET " --set N=100000 --trace --format=json --show=price", SIGINT);
  EXPECT_EXIT(run, 1);
  cr_assert_str_eq(gnep_json_text(run->json, NULL, "status"), "interrupted");
  cr_assert(gnep_json_number(run->json, "reports", "price") > 0);
}

Test(cli_output, an_interrupted_study_goes_beside_the_old_file) {
  gnep_scratch_write("out.csv", "old\n");
  const gnep_run *run =
      signal_when_tracing("exec gnepc " DUOPOLY " --sweep d=10:20:1e8 --trace --output=out.csv", SIGINT);
  EXPECT_EXIT(run, 1);
  EXPECT_CONTAINS(run->err, "out.csv.partial");
  EXPECT_CONTAINS(gnep_scratch_read("out.csv.partial"), "\n1,10,");
  expect_old_file_intact();
}

Test(cli_output, a_terminated_study_leaves_nothing_behind) {
  gnep_scratch_write("out.csv", "old\n");
  EXPECT_EXIT(
      signal_when_tracing("exec gnepc " DUOPOLY " --sweep d=10:20:1e8 --trace --output=out.csv", SIGTERM),
      128 + SIGTERM);
  expect_old_file_intact();
}

/* Opening the pipe waits until the command is reading its start, which never arrives. */
Test(cli_output, ctrl_c_before_solving_ends_the_command_at_once) {
  gnep_scratch_write("out.csv", "old\n");
  EXPECT_EXIT(gnep_run_shell("mkfifo point"), 0);
  gnep_run *run = gnep_run_start(
      NULL, (const char *const[]){"gnepc", DUOPOLY, "--start-from=point", "--output=out.csv", NULL});
  FILE *writer = fopen(gnep_scratch_path("point"), "w");
  cr_assert_not_null(writer);
  kill(run->process, SIGINT);
  EXPECT_EXIT(gnep_run_finish(run), 128 + SIGINT);
  fclose(writer);
  expect_old_file_intact();
}

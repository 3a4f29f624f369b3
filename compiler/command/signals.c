/* Signal handlers, and the command's only global state. */
#include "compiler/command/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { MOST_OUTPUTS = 2 };
/* `timeout` signals a command and then its group, so signals closer than this are one press. */
enum { ECHO_MILLISECONDS = 100 };

static atomic_bool is_solving, is_interrupted;
static atomic_long first_press; /* in milliseconds; 0 before it */
static const char *_Atomic doomed[MOST_OUTPUTS];

static void remove_doomed_files(void) {
  for (int i = 0; i < MOST_OUTPUTS; i++) {
    const char *path = doomed[i];
    if (path)
      unlink(path);
  }
}

static void die(int number) {
  remove_doomed_files();
  signal(number, SIG_DFL);
  raise(number);
}

static void on_interrupt(int number) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  long now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000, first = 0;
  if (is_solving && atomic_compare_exchange_strong(&first_press, &first, now))
    is_interrupted = true;
  else if (!first_press || now - first_press > ECHO_MILLISECONDS)
    die(number);
}

/* A signal that the caller ignores, as nohup does, stays ignored. */
static void handle(int number, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART}, before;
  if (!sigaction(number, NULL, &before) && before.sa_handler != SIG_IGN)
    sigaction(number, &action, NULL);
}

void gnep_cli_catch_signals(void) {
  handle(SIGINT, on_interrupt);
  handle(SIGTERM, die);
  handle(SIGHUP, die);
  handle(SIGPIPE, SIG_IGN); /* these two become failed writes */
  handle(SIGXFSZ, SIG_IGN);
  atexit(remove_doomed_files);
}

void gnep_cli_set_solving(bool solving) {
  is_solving = solving;
}
bool gnep_cli_interrupted(void) {
  return is_interrupted;
}

static void replace_doomed(const char *before, const char *after) {
  for (int i = 0; i < MOST_OUTPUTS; i++)
    if (doomed[i] == before) {
      doomed[i] = after;
      return;
    }
}

void gnep_cli_doom_file(const char *path) {
  replace_doomed(NULL, path);
}
void gnep_cli_spare_file(const char *path) {
  replace_doomed(path, NULL);
}

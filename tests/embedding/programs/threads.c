/* Eight threads compile and solve at once, each with models of its own, while all read one set of options and
 * one result. With an argument it also races on a counter, to show that the detector is watching. */
#include "gnep.h"
#include "tests/embedding/cournot.h"

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>

enum { THREADS = 8, ROUNDS = 2 };

static gnep_options *shared_options;
static gnep_result *shared_result;
static pthread_barrier_t barrier;
static bool races;
static int unguarded;

typedef struct {
  pthread_t thread;
  gnep_model *clone;
  int number, correct;
} worker;

static bool solves(gnep_model *model, const gnep_options *options, double expected) {
  gnep_result *result;
  bool correct = !gnep_solve(model, options, &result) && gnep_result_status(result) == GNEP_EQUILIBRIUM &&
                 fabs(gnep_result_value(result, GNEP_VARIABLES, "q[1]") - expected) < 1e-6;
  gnep_result_free(result);
  return correct;
}

/* The second round is large enough for the sparse solver. */
static bool compiles_and_solves(int firms) {
  gnep_model *model = gnep_model_new();
  bool correct = gnep_model_compile_string(model, NULL, BYTES("param = 1.5;")) == GNEP_ERROR_MODEL &&
                 !gnep_model_set_param(model, "N", firms) && !gnep_model_set_param(model, "cost", 2) &&
                 !gnep_model_compile_string(model, NULL, BYTES(COURNOT)) &&
                 solves(model, NULL, 18.0 / (firms + 1));
  gnep_model_free(model);
  return correct;
}

static void *work(void *context) {
  worker *self = context;
  pthread_barrier_wait(&barrier);
  if (races)
    unguarded++;
  for (int round = 0; round < ROUNDS; round++) {
    double cap = 4 + self->number * 0.5 + round;
    self->correct += compiles_and_solves(2 + self->number + 200 * round) &&
                     !gnep_model_set_param(self->clone, "cap", cap) &&
                     solves(self->clone, shared_options, (cap + 3) / 2) &&
                     fabs(gnep_result_value(shared_result, GNEP_VARIABLES, "q[2]") - 4) < 1e-6;
  }
  gnep_model_free(self->clone);
  return NULL;
}

int main(int count, char **arguments) {
  (void)arguments;
  races = count > 1;
  worker workers[THREADS] = {0};
  gnep_model *model = gnep_model_new();
  shared_options = gnep_options_new();
  if (gnep_model_compile_string(model, NULL, BYTES(COURNOT)) || gnep_solve(model, NULL, &shared_result) ||
      gnep_options_start_from(shared_options, shared_result) || pthread_barrier_init(&barrier, NULL, THREADS))
    return 1;
  for (int w = 0; w < THREADS; w++) {
    workers[w].number = w;
    if (gnep_model_clone(model, &workers[w].clone) ||
        pthread_create(&workers[w].thread, NULL, work, &workers[w]))
      return 1;
  }
  int correct = 0;
  for (int w = 0; w < THREADS; w++) {
    pthread_join(workers[w].thread, NULL);
    correct += workers[w].correct;
  }
  gnep_options_free(shared_options);
  gnep_result_free(shared_result);
  gnep_model_free(model);
  printf("%d of %d correct\n", correct, THREADS * ROUNDS);
  return correct != THREADS * ROUNDS;
}

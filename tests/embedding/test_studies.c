/* Studies and outputs through gnep.h. */
#include "tests/embedding/fixture.h"

static gnep_model *cournot(void) {
  gnep_model *model = gnep_model_new();
  MUST(model, gnep_model_compile_string(model, "cournot.gnep", BYTES(COURNOT)));
  return model;
}

typedef struct {
  gnep_study *receiver;
  int calls, stop_at;
} courier;

static int carry(const gnep_study_progress *progress, void *context) {
  courier *self = context;
  const gnep_result *result = gnep_study_progress_result(progress);
  if (!result)
    return 0;
  char bytes[4000];
  size_t length = gnep_result_save(result, bytes, sizeof bytes);
  cr_assert_leq(length, sizeof bytes);
  cr_assert(!gnep_study_supply(self->receiver, gnep_study_progress_solve(progress), bytes, length));
  return ++self->calls == self->stop_at;
}

static gnep_study *over_caps(void) {
  gnep_study *study = gnep_study_new();
  cr_assert(!gnep_study_sweep_range(study, "cap", 7.5, 9.5, 5));
  return study;
}

Test(api_studies, shards_make_one_output_and_leave_the_model_alone) {
  gnep_model *model = cournot();
  gnep_study *part = over_caps();
  courier post = {.receiver = over_caps()};
  gnep_study_set_callback(part, carry, &post);
  gnep_study_set(part, GNEP_STUDY_SHARDS, 2);
  for (int shard = 0; shard < 2; shard++) {
    gnep_study_set(part, GNEP_STUDY_SHARD, shard);
    MUST(model, gnep_study_run(model, NULL, part, NULL, NULL, NULL));
  }
  gnep_options *unable = gnep_options_new(); /* so nothing is solved again */
  gnep_options_set(unable, GNEP_OPTION_MAX_ITERATIONS, 0);
  gnep_output *output = gnep_output_new(GNEP_FORMAT_MARKDOWN, NULL, NULL);
  gnep_output_show(output, "q[1]");
  gnep_study_end end;
  MUST(model, gnep_study_run(model, unable, post.receiver, output, NULL, &end));
  cr_assert_eq(end, GNEP_STUDY_SOLVED);
  EXPECT_CONTAINS(gnep_output_text(output, NULL), "| 7.5 | equilibrium | 5.25 |\n| 8 | equilibrium | 5.5 |");
  expect_solution(model, "q[1]", 7);
  gnep_output_free(output);
  gnep_options_free(unable);
  gnep_study_free(post.receiver);
  gnep_study_free(part);
  gnep_model_free(model);
}

static int refuse_bytes(const char *bytes, size_t length, void *calls) {
  (void)bytes;
  (void)length;
  return ++*(int *)calls;
}

Test(api_studies, a_callback_or_a_writer_ends_a_study) {
  gnep_model *model = cournot();
  gnep_study *study = over_caps();
  courier post = {.receiver = over_caps(), .stop_at = 2};
  gnep_study_set_callback(study, carry, &post);
  gnep_study_end end;
  MUST(model, gnep_study_run(model, NULL, study, NULL, NULL, &end));
  cr_assert(end == GNEP_STUDY_INTERRUPTED && post.calls == 2);
  int writes = 0;
  gnep_output *output = gnep_output_new(GNEP_FORMAT_CSV, refuse_bytes, &writes);
  EXPECT_REFUSAL(model, gnep_study_run(model, NULL, study, output, NULL, NULL), GNEP_ERROR_WRITE, "written");
  cr_assert(writes == 1 && post.calls == 2);
  gnep_output_free(output);
  gnep_study_free(post.receiver);
  gnep_study_free(study);
  gnep_model_free(model);
}

Test(api_studies, a_model_waits_for_its_data) {
  gnep_model *model = gnep_model_new();
  EXPECT_REFUSAL(model,
                 gnep_model_compile_string(model, NULL, BYTES("set Firms; param cost[Firms];" COURNOT_FIRMS)),
                 GNEP_ERROR_INCOMPLETE, "'Firms'");
  MUST(model, gnep_model_set_data(model, "Firms", (const double[]){NAN, 7}, 2, 1, "north", sizeof "north"));
  EXPECT_REFUSAL(model, gnep_model_update(model), GNEP_ERROR_INCOMPLETE, "'cost'");
  const double rows[] = {7, 5, NAN, 2};
  EXPECT_REFUSAL(model, gnep_model_set_data(model, "cost", rows, 2, 2, "a\0b", 4), GNEP_ERROR_USAGE,
                 "each NaN");
  MUST(model, gnep_model_set_data(model, "cost", rows, 2, 2, "north", sizeof "north"));
  expect_solution(model, "q[north]", 7);
  gnep_model_free(model);
}

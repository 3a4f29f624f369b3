# make fuzz   libFuzzer with sanitizers on each reader, for FUZZ_SECONDS each; FUZZERS=model picks some.
# An input that fails is saved in build/fuzz/. Once the fault is mended, keep it in tests/fuzz/found/READER/.

FUZZERS ?= model table start
FUZZ_SECONDS ?= 600
POINT_FILE_OBJECTS := $(call objects,$(addprefix compiler/command/,point_file.c skim.c messages.c))

.PHONY: fuzz run-fuzz

fuzz:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) clang libclang-rt-14-dev
	@+$(SUBMAKE) run-fuzz CC=clang BUILD=$(BUILD)/fuzz CFLAGS='-O1 -g -DGNEP_EXACT_BLOCKS -DGNEP_MOST_STEPS=2e5' \
	  SANITIZE='-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'

run-fuzz: $(addprefix run-fuzz-,$(FUZZERS))

$(addprefix $(BUILD)/fuzz-,$(FUZZERS)): $(BUILD)/fuzz-%: tests/fuzz/entry.c tests/fuzz/targets.h $(POINT_FILE_OBJECTS) $(LIBRARY_OBJECTS)
	@$(CC) $(ALL_CFLAGS) $(WARNINGS) -fsanitize=fuzzer -DFEED=feed_$* $(filter-out %.h,$^) $(COMMAND_LIBS) $(LIBRARY_LIBS) -o $@

$(addprefix run-fuzz-,$(FUZZERS)): run-fuzz-%: $(BUILD)/fuzz-%
	@mkdir -p $(BUILD)/corpus-$*
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=2000 -print_final_stats=1 -artifact_prefix=$(BUILD)/$*- \
	  $(if $(filter model,$*),-dict=tests/fuzz/words.dict) $(BUILD)/corpus-$* \
	  $(if $(filter model,$*),models stdlib tests/models,tests/fuzz/seeds/$*) $(wildcard tests/fuzz/found/$*)

# The tests replay the seeds and what was found.
$(BUILD)/gnep-tests: $(POINT_FILE_OBJECTS)

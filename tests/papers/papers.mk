# make papers   reruns the papers' experiments, and prints our figures beside theirs; PAPER=bfgs picks one

.PHONY: papers run-papers

papers: setup
	@+$(SUBMAKE) run-papers

run-papers: $(BUILD)/papers
	@$< $(PAPER)

$(BUILD)/papers: $(call objects,$(wildcard tests/papers/*.c)) $(LIBRARY_OBJECTS)
	@echo "  LINK  $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBRARY_LIBS) -o $@

# The tests build it, so that it cannot fall behind the library.
TEST_PRODUCTS += $(BUILD)/papers

# make robustness   the default method from ten starts on each game; MORE='a.gnep ...' adds games, ARGS passes options

# These have no equilibrium, or are not convex.
NOT_FOR_ROBUSTNESS := $(addprefix models/papers/,cubic.gnep no-equilibrium.gnep facility-line.gnep facility-plane.gnep)
ROBUSTNESS_GAMES = $(filter-out $(NOT_FOR_ROBUSTNESS),$(sort $(wildcard models/papers/*.gnep models/library/*.gnep)))

.PHONY: robustness run-robustness

robustness: setup
	@+$(SUBMAKE) run-robustness

run-robustness: $(BUILD)/robustness
	@$< $(ARGS) $(ROBUSTNESS_GAMES) $(MORE)

$(BUILD)/robustness: $(BUILD)/tests/bench/robustness.o $(LIBRARY_OBJECTS)
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBRARY_LIBS) -o $@

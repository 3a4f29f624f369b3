# make bench        times the scale games, the floor and the peers; DATA=folder adds Sioux Falls
# make robustness   the default method from ten starts on each game; MORE='a.gnep ...' adds games, ARGS passes options

# These have no equilibrium, or are not convex.
NOT_FOR_ROBUSTNESS := $(addprefix models/papers/,cubic.gnep no-equilibrium.gnep facility-line.gnep facility-plane.gnep)
ROBUSTNESS_GAMES = $(filter-out $(NOT_FOR_ROBUSTNESS),$(sort $(wildcard models/papers/*.gnep models/library/*.gnep)))

.PHONY: bench run-bench robustness run-robustness

INCLUDES += -isystem /usr/include/siconos
DATA ?= $(wildcard ../shared/data)

bench:
	@compiler/packages.sh install $(BUILD_PACKAGES) python3 time libsiconos-numerics-dev r-cran-nleqslv
	@+$(SUBMAKE) run-bench

run-bench: $(addprefix $(BUILD)/,gnepc market_by_hand peer_siconos resolves empty)
	@/usr/bin/python3 -B tests/bench/bench.py $(BUILD) $(DATA)

$(BUILD)/market_by_hand: tests/bench/market_by_hand.c
	$(CC) -O2 $(WARNINGS) $< -lm -o $@

$(BUILD)/peer_siconos: tests/bench/peer_siconos.c
	$(CC) -O2 $(WARNINGS) $(INCLUDES) $< -lsiconos_numerics -lm -o $@

$(BUILD)/empty:
	@mkdir -p $(@D)
	echo 'int main(void) { return 0; }' | $(CC) -O2 -x c - -o $@

robustness: setup
	@+$(SUBMAKE) run-robustness

run-robustness: $(BUILD)/robustness
	@$< $(ARGS) $(ROBUSTNESS_GAMES) $(MORE)

$(BUILD)/robustness $(BUILD)/resolves: $(BUILD)/%: $(BUILD)/tests/bench/%.o $(LIBRARY_OBJECTS)
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBRARY_LIBS) -o $@

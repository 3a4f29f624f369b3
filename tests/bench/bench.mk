# make bench        both of the next two; DATA=folder has the public tables, and SLOW=1 adds the largest roads
# make bench-scale      times the scale games, the floor and the dense peers
# make bench-networks   times the sparse games beside Ipopt
# make bench-series     times a Series of a million elements into Python's model and out again
# make robustness   the default method from ten starts on each game; MORE='a.gnep ...' adds games, ARGS passes options

# These have no equilibrium, or are not convex.
NOT_FOR_ROBUSTNESS := $(addprefix models/papers/,cubic.gnep no-equilibrium.gnep facility-line.gnep facility-plane.gnep)
ROBUSTNESS_GAMES = $(filter-out $(NOT_FOR_ROBUSTNESS),$(sort $(wildcard models/papers/*.gnep models/library/*.gnep)))

.PHONY: bench bench-scale bench-networks bench-series run-bench robustness run-robustness

INCLUDES += -isystem /usr/include/siconos
BENCH_PYTHON := OPENBLAS_NUM_THREADS=1 /usr/bin/python3 -B
DATA ?= $(wildcard ../shared/data)

bench:
	@+$(MAKE) --no-print-directory bench-networks
	@+$(MAKE) --no-print-directory bench-scale

bench-scale:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) python3 time libsiconos-numerics-dev r-cran-nleqslv
	@+$(SUBMAKE) run-bench

run-bench: $(addprefix $(BUILD)/,gnepc market_by_hand peer_siconos resolves empty)
	@$(BENCH_PYTHON) tests/bench/bench.py $(BUILD) $(DATA)

bench-networks:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) python3-scipy time coinor-libipopt-dev
	@+$(SUBMAKE) $(BUILD)/gnepc
	@$(BENCH_PYTHON) tests/bench/networks.py $(BUILD) $(if $(DATA),--data=$(DATA)) $(if $(SLOW),--slow)

bench-series:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) python3-pandas
	@+$(SUBMAKE) products
	@PYTHONPATH=compiler/python GNEP_LIBRARY=$(BUILD)/libgnep.so $(BENCH_PYTHON) tests/bench/series.py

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

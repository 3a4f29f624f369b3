# make          build/gnepc and the libraries; installs nothing
# make demo     installs missing packages, builds, and solves a model
# make test     installs missing packages, and runs the tests; ONLY='suite/*' picks some
# make lint     clang-format, clang-tidy, flake8 and mypy; FILES='a.c b.c' picks some
# make sanitize the tests under AddressSanitizer and UBSan
# make clang    builds everything with clang too, and solves a model
# Further targets are in the *.mk files beside what they build.

BUILD ?= build
CFLAGS ?= -O3 -g
SANITIZE ?=
JOBS := $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
SUBMAKE = $(MAKE) --no-print-directory $(JOBS)

BUILD_PACKAGES := gcc libc6-dev binutils flex bison libtcc-dev libsuitesparse-dev libopenblas-dev libjansson-dev \
                  libutf8proc-dev
TEST_PACKAGES := libcriterion-dev
LINT_PACKAGES := clang-format clang-tidy flake8 mypy

INCLUDES = -D_GNU_SOURCE -I. -Icompiler -I$(BUILD) -isystem /usr/include/suitesparse
WARNINGS := -Wall -Wextra -Werror -Wshadow -Wstrict-prototypes
ALL_CFLAGS = -std=gnu11 -pthread -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno $(INCLUDES) $(CFLAGS) \
             $(SANITIZE)
LIBRARY_LIBS := -lklu -lamd -lbtf -lutf8proc -lm -pthread
COMMAND_LIBS := -ljansson

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
COMMAND_SOURCES := $(call sources,compiler/command)
LIBRARY_SOURCES := $(filter-out $(COMMAND_SOURCES),$(call sources,lang runtime compiler))
TEST_SOURCES := $(call sources,tests/support) $(sort $(shell find tests -name 'test_*.c'))
GENERATED_OBJECTS := $(BUILD)/lang/parser.o $(BUILD)/lang/scanner.o $(BUILD)/stdlib.o
GENERATED_HEADERS := $(BUILD)/lang/parser.h $(BUILD)/lang/scanner.h
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_SOURCES)) $(GENERATED_OBJECTS) $(BUILD)/libtcc.o

# An included file adds to these.
PRODUCTS := $(BUILD)/gnepc
TEST_PRODUCTS := $(BUILD)/gnepc $(BUILD)/gnep-tests

.PHONY: all products setup demo test run-tests sanitize clang lint run-lint format clean
.DELETE_ON_ERROR:

all:
	@compiler/packaging/packages.sh check $(BUILD_PACKAGES)
	@+$(SUBMAKE) products

include $(sort $(wildcard compiler/*/*.mk tests/*/*.mk))

products: $(PRODUCTS)
	@:

setup:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES)

demo: setup
	@+$(SUBMAKE) products
	$(BUILD)/gnepc models/papers/harker.gnep --method=bfgs-mwwp

test:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@+$(SUBMAKE) run-tests

run-tests: $(TEST_PRODUCTS)
	GNEP_BUILD=$(abspath $(BUILD)) $(BUILD)/gnep-tests $(if $(ONLY),--filter='$(ONLY)') --tap=$(BUILD)/tests.tap
	@grep '^ok' $(BUILD)/tests.tap | grep -qv SKIP || { echo 'No test ran.' >&2; exit 1; }

sanitize:
	@+$(SUBMAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g' \
	  SANITIZE='-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer'

clang:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) $(TEST_PACKAGES) clang
	@+$(SUBMAKE) demo $(BUILD)/clang/gnep-tests BUILD=$(BUILD)/clang CC=clang CFLAGS=-O0

FILES ?= $(sort $(shell find lang runtime compiler tests -name '*.[ch]' -o -name '*.py'))
PYTHON_FILES = $(filter %.py,$(FILES))
PYTHON_SOURCES = $(filter-out tests/%,$(PYTHON_FILES))

lint:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	@+$(SUBMAKE) run-lint

run-lint: $(addprefix tidy/,$(filter %.c,$(FILES)))
	@clang-format --dry-run -Werror $(filter %.c %.h,$(FILES)) </dev/null
	$(if $(PYTHON_FILES),/usr/bin/flake8 --max-line-length=110 $(PYTHON_FILES))
	$(if $(PYTHON_SOURCES),/usr/bin/mypy --strict --cache-dir=$(BUILD)/mypy $(PYTHON_SOURCES))

tidy/%: $(GENERATED_HEADERS)
	@clang-tidy --quiet $* -- -std=gnu11 -fno-caret-diagnostics $(INCLUDES)

format:
	clang-format -i $(filter %.c %.h,$(FILES))

clean:
	rm -rf $(BUILD)

$(BUILD)/%.o: %.c | $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(CC) $(ALL_CFLAGS) $(WARNINGS) -MMD -MP -c $< -o $@

$(GENERATED_OBJECTS): %.o: %.c | $(GENERATED_HEADERS)
	@echo "  CC    $<"
	@$(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/lang/parser.c $(BUILD)/lang/parser.h &: lang/parser.y
	@mkdir -p $(@D)
	bison -Wall -Werror --header=$(BUILD)/lang/parser.h -o $(BUILD)/lang/parser.c $<

$(BUILD)/lang/scanner.c $(BUILD)/lang/scanner.h &: lang/scanner.l
	@mkdir -p $(@D)
	flex --header-file=$(BUILD)/lang/scanner.h -o $(BUILD)/lang/scanner.c $<

$(BUILD)/stdlib.c: compiler/1_names/embed_stdlib.sh $(wildcard stdlib/*.gnep)
	@mkdir -p $(@D)
	$^ >$@

# Debian's libtcc.a exports hundreds of short names, and takes the process for its own. Merging it into one object lets
# us hide the names, mark its globals, and send some of its uses of libc to compiler/4_codegen/machine_code.c.
$(BUILD)/libtcc.o: Makefile
	@mkdir -p $(@D)
	@echo "  MERGE $@"
	@ld -r -d --whole-archive $(shell $(CC) -print-file-name=libtcc.a) -o $@
	@objcopy --wildcard --keep-global-symbol='tcc_*' $@
	@objcopy $(foreach name,stdout stderr environ malloc calloc realloc exit,--redefine-sym $(name)=gnep_tcc_$(name)) \
	  --add-symbol gnep_tcc_globals=.bss:0,global \
	  --add-symbol gnep_tcc_globals_end=.bss:$$(size -A $@ | awk '$$1 == ".bss" { print $$2 }'),global $@
	@for name in free mprotect sem_init sem_wait sem_post; do objcopy --redefine-sym $$name=gnep_tcc_nothing $@; done

$(BUILD)/gnepc: $(call objects,$(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	@echo "  LINK  $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(COMMAND_LIBS) $(LIBRARY_LIBS) -o $@

$(BUILD)/gnep-tests: $(call objects,$(TEST_SOURCES)) $(LIBRARY_OBJECTS)
	@echo "  LINK  $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ -lcriterion -ljansson $(LIBRARY_LIBS) -o $@

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)

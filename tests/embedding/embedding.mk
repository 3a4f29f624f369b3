# What the tests of the libraries, the Python module, the installation and the editors' files need.

TEST_PACKAGES += locales pkgconf git g++ make python3 valgrind vim man-db libonig-dev $(DEB_PACKAGES)
TEST_PACKAGES += $(WHEEL_PACKAGES) python3-setuptools python3-pandas python3-distributed
TEST_PRODUCTS += $(BUILD)/gnep-allocations

# These serve tests that do not run again under a sanitizer.
ifeq ($(SANITIZE),)
TEST_PRODUCTS += $(PRODUCTS) $(BUILD)/gnep-threads wheel-parts
endif

EMBEDDING_PROGRAMS := $(BUILD)/tests/embedding/programs

# The pools again, with a block for each request, taken from an allocator that the test can make fail.
$(EMBEDDING_PROGRAMS)/memory.o: runtime/base/memory.c runtime/base/memory.h
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) -DGNEP_EXACT_BLOCKS -c $< -o $@
	@objcopy $(foreach name,malloc calloc realloc free,--redefine-sym $(name)=failing_$(name)) $@

$(BUILD)/gnep-allocations: $(EMBEDDING_PROGRAMS)/allocations.o $(EMBEDDING_PROGRAMS)/memory.o \
                           $(filter-out %/runtime/base/memory.o,$(LIBRARY_OBJECTS))
	@echo "  LINK  $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBRARY_LIBS) -lsuitesparseconfig -o $@

$(BUILD)/gnep-threads: $(EMBEDDING_PROGRAMS)/threads.o $(BUILD)/libgnep.a
	@echo "  LINK  $@"
	@$(CC) $(SANITIZE) $(LDFLAGS) $^ $(LIBRARY_LIBS) -o $@

$(BUILD)/gnep-tests: private LIBRARY_LIBS += -lonig

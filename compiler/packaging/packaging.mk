# make install   the command, libraries, header, Python module and the rest, under $(DESTDIR)$(PREFIX)
# make uninstall removes them; give it the same variables
# make wheel     installs missing packages, and builds a wheel for pip in $(WHEELDIR)
# make deb       installs missing packages, and builds a Debian package in $(BUILD)

PREFIX ?= /usr/local
DESTDIR ?=
LIBDIR ?= $(PREFIX)/lib
PYTHON ?= python3
PYTHONDIR ?=
WHEELDIR ?= $(BUILD)
DEB_MAINTAINER ?= The gnepc project

VERSION := $(shell sed -n 's/^.define GNEP_VERSION "\(.*\)"/\1/p' compiler/gnep.h)
SONAME := libgnep.so.$(firstword $(subst ., ,$(VERSION)))
DEB_PACKAGES := dpkg-dev
WHEEL_PACKAGES := python3-pip

PRODUCTS += $(BUILD)/libgnep.a $(BUILD)/libgnep.so $(BUILD)/gnepc.1

# The whole library as one object in which only what gnep.h declares is global, so that even a static link meets no
# name of ours or of libtcc's.
$(BUILD)/libgnep.o: $(LIBRARY_OBJECTS)
	@echo "  MERGE $@"
	@ld -r -d $^ -o $@
	@objcopy --localize-hidden --wildcard --keep-global-symbol='gnep_*' $@

$(BUILD)/libgnep.a: $(BUILD)/libgnep.o
	@rm -f $@
	@$(AR) rcsD $@ $<

SHARED_FLAGS = -shared -Wl,-soname,$(SONAME) -Wl,-z,defs,-z,text,-z,noexecstack \
               -Wl,--version-script=compiler/packaging/exports.map

$(BUILD)/$(SONAME): $(BUILD)/libgnep.o compiler/packaging/exports.map
	@echo "  LINK  $@"
	@$(CC) $(SHARED_FLAGS) $(SANITIZE) $(LDFLAGS) $< $(LIBRARY_LIBS) -o $@

# For a wheel, which needs no library but libc.
LIBC_LIBS := -lm -pthread
BUNDLED_LIBS = -Wl,-Bstatic $(filter-out $(LIBC_LIBS),$(LIBRARY_LIBS)) -lcolamd -lsuitesparseconfig -Wl,-Bdynamic \
               $(LIBC_LIBS)

$(BUILD)/wheel/$(SONAME): $(BUILD)/libgnep.o compiler/packaging/exports.map
	@mkdir -p $(@D)
	@echo "  LINK  $@"
	@$(CC) $(SHARED_FLAGS) -s $(LDFLAGS) $< $(BUNDLED_LIBS) -o $@

$(BUILD)/wheel/gnepc: $(call objects,$(COMMAND_SOURCES)) $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	@echo "  LINK  $@"
	@$(CC) -s $(LDFLAGS) $^ -Wl,-Bstatic $(COMMAND_LIBS) $(BUNDLED_LIBS) -o $@

wheel-parts: $(BUILD)/wheel/$(SONAME) $(BUILD)/wheel/gnepc
	@:

$(BUILD)/libgnep.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

$(BUILD)/gnepc.1: compiler/packaging/manual.sh compiler/packaging/gnepc.1.in $(BUILD)/gnepc
	@$^ $(VERSION) >$@

PACKAGING_VARIABLES = BUILD='$(BUILD)' VERSION=$(VERSION) PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' \
                      LIBDIR='$(LIBDIR)' PYTHON='$(PYTHON)' PYTHONDIR='$(PYTHONDIR)'

.PHONY: install uninstall deb wheel wheel-parts

install: all
	@$(PACKAGING_VARIABLES) compiler/packaging/install.sh install

uninstall:
	@$(PACKAGING_VARIABLES) compiler/packaging/install.sh uninstall

deb:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) $(DEB_PACKAGES)
	@+$(SUBMAKE) products
	@$(PACKAGING_VARIABLES) compiler/packaging/deb.sh '$(DEB_MAINTAINER)'

wheel:
	@compiler/packaging/packages.sh install $(BUILD_PACKAGES) $(WHEEL_PACKAGES)
	BUILD='$(BUILD)' $(PYTHON) -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir='$(WHEELDIR)' .

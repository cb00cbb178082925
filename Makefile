BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
OBJCOPY ?= objcopy

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

VERSION = $(shell sed -n 's/^.define SHOCKCERT_VERSION "\(.*\)"/\1/p' include/shockcert.h)
SONAME = libshockcert.so.0

# gcc 11 and 12 mistake an fmpq_t or an arb_t for its first member in the two stringop warnings.
WARNINGS = -Wall -Wextra -Wconversion \
	-Wno-unknown-warning-option -Wno-stringop-overflow -Wno-stringop-overread
PROJECT_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -fPIC -fno-semantic-interposition \
	-ffp-contract=off -Isrc -Iinclude $(WARNINGS)
LIBS = $(shell cat $(BUILD)/libs)

SOURCES := $(sort $(shell find src -name "*.c"))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/catalogue_data.o
MAIN := $(filter %/cli/main.o,$(OBJECTS))
CHECK_MAIN := $(BUILD)/src/trusted/check.o
TRUSTED := $(filter $(BUILD)/src/trusted/%,$(OBJECTS)) $(BUILD)/catalogue_data.o
API := $(filter $(BUILD)/src/tools/api/%,$(OBJECTS))
SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c) tests/fuzz/targets.c)
TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/*/test_*.c)))
TEST_SCRIPTS := $(sort $(wildcard tests/*/test_*.sh tests/*/test_*.py))
CATALOGUE := $(sort $(wildcard data/*/*.shock))

# Installs the missing packages of a group, then builds on all cores.
prepare = +@CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' scripts/packages.sh install $(1) && \
	$(MAKE) --no-print-directory -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS)) $(2)

all: $(BUILD)/shockcert $(BUILD)/shockcert-check $(BUILD)/libshockcert.a $(BUILD)/libshockcert.so

# ---- Program and libraries

$(BUILD)/libs:
	@mkdir -p $(@D)
	@CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' scripts/packages.sh require build
	@CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' LDFLAGS='$(LDFLAGS)' scripts/find-libs.sh > $@

$(BUILD)/%.o: %.c $(if $(PRECOMPILE),$(BUILD)/numbers.h.gch) | $(BUILD)/libs
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(if $(filter tests/%,$<),-Itests) $(CPPFLAGS) $(CFLAGS) \
		$(if $(PRECOMPILE),-include $(BUILD)/numbers.h) -MMD -MP -c $< -o $@

# With PRECOMPILE=1 the compiler reads FLINT's headers once. That hides a missing #include.
$(BUILD)/numbers.h.gch: src/trusted/base/numbers.h | $(BUILD)/libs
	echo '#include "trusted/base/numbers.h"' > $(BUILD)/numbers.h
	$(CC) $(PROJECT_CFLAGS) $(CPPFLAGS) $(CFLAGS) -c -x c-header $(BUILD)/numbers.h -o $@

$(BUILD)/catalogue_data.o: scripts/embed-catalogue.sh $(CATALOGUE) | $(BUILD)/libs
	sh $^ > $(BUILD)/catalogue_data.c
	$(CC) $(PROJECT_CFLAGS) $(CPPFLAGS) $(CFLAGS) -c $(BUILD)/catalogue_data.c -o $@

$(BUILD)/internal.a: $(filter-out $(MAIN) $(CHECK_MAIN),$(OBJECTS))
$(BUILD)/support.a: $(SUPPORT)
$(BUILD)/libshockcert.a: $(BUILD)/libshockcert.o
$(BUILD)/%.a:
	@mkdir -p $(@D) && rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/shockcert: $(MAIN) $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# Every trusted object and no other, so that a call to the search, to keys or to libsodium cannot link.
$(BUILD)/shockcert-check: $(TRUSTED)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(filter-out -lsodium -pthread,$(LIBS)) -o $@

$(CHECK_MAIN): include/shockcert.h
$(CHECK_MAIN): PROJECT_CFLAGS += -DCHECK_VERSION='"$(VERSION)"'

# One object with all that the API needs and every other name local, so that neither library can
# clash with its user's symbols.
$(BUILD)/libshockcert.o: $(API) $(BUILD)/internal.a
	$(CC) -r -nostdlib $^ -o $@
	$(OBJCOPY) --wildcard --keep-global-symbol='shockcert_*' $@

$(BUILD)/$(SONAME): $(BUILD)/libshockcert.o
	$(CC) -shared -Wl,-soname,$(SONAME) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/libshockcert.so: $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

# ---- Demo, tests, benchmarks

$(TESTS): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lcmocka $(LIBS) -o $@

$(BUILD)/tests/bench/bench: $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/bench/*.c))
$(BUILD)/tests/bench/%: $(BUILD)/tests/bench/%.o $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(BUILD)/internal.a $(LIBS) -o $@

test-programs: all $(TESTS)

# The scripts take longest, so they start first and both cores stay busy to the end.
check:
	$(call prepare,test,test-programs)
	@scripts/run-tests.sh $(BUILD) $(TEST_SCRIPTS) $(TESTS)

demo:
	$(call prepare,build,all)
	@scripts/demo.sh $(BUILD)

bench: all
	@BUILD=$(BUILD) SHOCKCERT=$(abspath $(BUILD))/shockcert scripts/bench.sh

lint:
	@scripts/lint.sh

lint-flags:
	@echo $(PROJECT_CFLAGS) -Itests -Werror

# ---- Installation and packages

DOCDIR = $(DATADIR)/doc/shockcert
CHECKERDIR = $(DATADIR)/shockcert
DOCS := $(wildcard README.md docs/*.* docs/*/*.* proofs/*.shock proofs/*.cert)

$(BUILD)/shockcert.1: scripts/packaging/manual.sh $(BUILD)/shockcert
	$^ $(VERSION) > $@

install: all $(BUILD)/shockcert.1
	install -D -m 755 $(BUILD)/shockcert "$(DESTDIR)$(BINDIR)/shockcert"
	install -D -m 755 $(BUILD)/shockcert-check "$(DESTDIR)$(BINDIR)/shockcert-check"
	install -D -m 644 include/shockcert.h "$(DESTDIR)$(INCLUDEDIR)/shockcert.h"
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -m 644 $(BUILD)/libshockcert.a $(BUILD)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libshockcert.so"
	scripts/packaging/pkg-config.sh "$(PREFIX)" "$(LIBDIR)" "$(INCLUDEDIR)" "$(VERSION)" "$(LIBS)" | \
		install -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/shockcert.pc"
	install -D -m 644 $(BUILD)/shockcert.1 "$(DESTDIR)$(DATADIR)/man/man1/shockcert.1"
	install -D -m 644 scripts/packaging/shockcert-check.1 \
		"$(DESTDIR)$(DATADIR)/man/man1/shockcert-check.1"
	install -D -m 644 scripts/packaging/completion.bash \
		"$(DESTDIR)$(DATADIR)/bash-completion/completions/shockcert"
	install -D -m 755 scripts/recheck.py "$(DESTDIR)$(CHECKERDIR)/recheck.py"
	install -D -m 644 -t "$(DESTDIR)$(CHECKERDIR)/second_checker" scripts/second_checker/*.py
	rm -f "$(DESTDIR)$(BINDIR)/shockcert-recheck"
	ln -sr "$(DESTDIR)$(CHECKERDIR)/recheck.py" "$(DESTDIR)$(BINDIR)/shockcert-recheck"
	@for file in $(DOCS); do install -D -m 644 $$file "$(DESTDIR)$(DOCDIR)/$$file" || exit; done

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/shockcert" "$(DESTDIR)$(BINDIR)/shockcert-recheck" \
		"$(DESTDIR)$(BINDIR)/shockcert-check" "$(DESTDIR)$(DATADIR)/man/man1/shockcert-check.1" \
		"$(DESTDIR)$(CHECKERDIR)/recheck.py" "$(DESTDIR)$(INCLUDEDIR)/shockcert.h" \
		$(foreach name,libshockcert.a libshockcert.so $(SONAME),"$(DESTDIR)$(LIBDIR)/$(name)") \
		"$(DESTDIR)$(LIBDIR)/pkgconfig/shockcert.pc" "$(DESTDIR)$(DATADIR)/man/man1/shockcert.1" \
		"$(DESTDIR)$(DATADIR)/bash-completion/completions/shockcert"
	rm -rf "$(DESTDIR)$(DOCDIR)" "$(DESTDIR)$(CHECKERDIR)/second_checker"
	rmdir "$(DESTDIR)$(CHECKERDIR)" 2>/dev/null || true

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=shockcert-$(VERSION)/ -o $(BUILD)/shockcert-$(VERSION).tar.gz HEAD

deb: all
	+scripts/packaging/deb.sh $(BUILD) $(VERSION)

clean:
	rm -rf $(BUILD)

.PHONY: all test-programs check demo bench lint lint-flags install uninstall dist deb clean
.DELETE_ON_ERROR:
-include $(wildcard $(OBJECTS:.o=.d) $(SUPPORT:.o=.d) $(TESTS:=.d))

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wconversion
PROJECT_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -fPIC -ffp-contract=off -Isrc -Iinclude $(WARNINGS)
LIBS = -lflint-arb -lflint -lmpfr -lgmp -lsodium -ljansson -lm -pthread

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/catalogue_data.o
MAIN := $(filter %/cli/main.o,$(OBJECTS))
SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/*/test_*.c)))
CATALOGUE := $(sort $(wildcard data/*/*.shock))

all: $(BUILD)/internal.a $(if $(MAIN),$(BUILD)/shockcert)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(if $(filter tests/%,$<),-Itests) $(CPPFLAGS) $(CFLAGS) -MMD -c $< -o $@

$(BUILD)/catalogue_data.o: scripts/embed-catalogue.sh $(CATALOGUE)
	@mkdir -p $(@D)
	sh $^ > $(BUILD)/catalogue_data.c
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) -c $(BUILD)/catalogue_data.c -o $@

$(BUILD)/internal.a: $(filter-out $(MAIN),$(OBJECTS))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/shockcert: $(MAIN) $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/support.a: $(SUPPORT)
	@rm -f $@
	@$(AR) rcs $@ $^

$(TESTS): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lcmocka $(LIBS) -o $@

check: all $(TESTS)
	@for test in $(TESTS); do SHOCKCERT=$(abspath $(BUILD))/shockcert $$test || exit 1; done

lint-flags:
	@echo $(PROJECT_CFLAGS) -Itests -Werror

clean:
	rm -rf $(BUILD)

.PHONY: all check clean
-include $(OBJECTS:.o=.d) $(SUPPORT:.o=.d) $(TESTS:=.d)

# The tests: bats for the tools, and seeded property tests in C for common/.

# Each tests/property/NAME.c is a program; the files in tests/support/ serve them all.
PROPERTY_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/property/*.c)))

# GLPK=no leaves out the outside judge, for a build that cannot link it.
ifndef GLPK
GLPK := $(shell $(CC) $(CPPFLAGS) -E -include glpk.h -x c /dev/null >/dev/null 2>&1 \
	&& echo yes || echo no)
endif
ifeq ($(GLPK),yes)
LANGUAGE += -DHAVE_GLPK
GLPK_LIBS := -lglpk
endif

$(BUILD)/libsupport.a: $(call objects_of,tests/support)
	@rm -f $@
	$(call step,archive)$(AR) rcs $@ $^

$(PROPERTY_TESTS): %: %.o $(BUILD)/libsupport.a $(COMMON)
	$(call step,link)$(LINK) -o $@ $^ $(LIBS) $(GLPK_LIBS) $(LDLIBS)

$(BUILD)/tests/property/allocation: private LIBS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc

.PHONY: test run-tests test-sanitized test-threads test-zlib

# TESTS picks some: make test TESTS='tests/place.bats tests/property/names.c'
TESTS ?= $(sort $(wildcard tests/property/*.c)) $(sort $(wildcard tests/*.bats))
CHOSEN_TESTS = $(patsubst %.c,$(BUILD)/%,$(TESTS))

# These build or install for themselves, so another build of the tools would not change them.
SELF_BUILDING_TESTS := $(addprefix tests/,install.bats embed.bats paper.bats make.bats)

test: ## run the tests
	$(NEED) $(TEST_PACKAGES)
	@$(MAKE) $(JOBS) -s run-tests

run-tests: tools $$(CHOSEN_TESTS)
	@BIN='$(abspath $(BIN))' RUNNER='$(RUNNER)' tests/run $(CHOSEN_TESTS)

# $(call test_variant,NAME,VARIABLES) runs the tests on another build, in a folder of its own.
test_variant = $(MAKE) $(JOBS) -s run-tests BUILD=$(BUILD)/$1 BIN=$(BUILD)/$1/bin \
	TESTS='$(filter-out $(SELF_BUILDING_TESTS),$(TESTS))' $2

test-sanitized: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	$(NEED) $(TEST_PACKAGES)
	@SANITIZED=1 ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 $(call test_variant,sanitized,\
		ASSERTIONS=yes CFLAGS='-O1 -g -fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all')

test-threads: ## run the tests of threads under ThreadSanitizer
	$(NEED) $(TEST_PACKAGES)
	@SANITIZED=1 $(call test_variant,threads,CFLAGS='-O1 -g -fsanitize=thread' \
		TESTS='tests/threads.bats tests/property/api.c')

test-zlib: ## run the tests on a build without ISA-L
	$(NEED) $(TEST_PACKAGES)
	@$(call test_variant,zlib,ISAL=no)

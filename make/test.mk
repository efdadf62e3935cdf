# The tests: bats for the tools, and seeded property tests in C for common/.

# Each tests/property/NAME.c is a program; the files in tests/support/ serve them all.
PROPERTY_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/property/*.c)))

# GLPK=no leaves out the outside judge, for a build that cannot link it.
ifndef GLPK
GLPK := $(call has_header,glpk.h)
endif
ifeq ($(GLPK),yes)
GLPK_FLAGS := -DHAVE_GLPK
GLPK_LIBS := -lglpk
endif

# Only these hear of GLPK, so installing it rebuilds nothing of the product.
$(PROPERTY_TESTS:=.o): OWN_FLAGS = $(GLPK_FLAGS)
$(PROPERTY_TESTS:=.o): $(BUILD)/tests/flags

$(BUILD)/tests/flags: FORCE
	$(call record,$(GLPK_FLAGS))

$(BUILD)/libsupport.a: $(call objects_of,tests/support)
	@rm -f $@
	$(call step,archive)$(AR) rcs $@ $^

$(PROPERTY_TESTS): %: %.o $(BUILD)/libsupport.a $(COMMON)
	$(call step,link)$(LINK) -o $@ $^ $(LIBS) $(GLPK_LIBS) $(LDLIBS)

$(BUILD)/tests/property/allocation: private LIBS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc

.PHONY: test test-all run-tests test-sanitized test-threads test-zlib

# TESTS picks some: make test TESTS='tests/place.bats tests/property/names.c'
TESTS ?= $(sort $(wildcard tests/property/*.c)) $(sort $(wildcard tests/*.bats))
CHOSEN_TESTS = $(patsubst %.c,$(BUILD)/%,$(TESTS))

# These build or install for themselves, so another build of the tools would not change them.
SELF_BUILDING_TESTS := $(addprefix tests/,install.bats embed.bats paper.bats study.bats make.bats)

# A bats test that is slow, or needs more than TEST_PACKAGES, has the tag test-all. It then runs in
# make test only if TESTS names its file.
ALL_FILES := $(filter file,$(origin TESTS))
NAMES_TAGGED = $(if $(ALL_FILES),,$(shell grep -l '_tags=.*test-all' $(TESTS) /dev/null))

# Unless the user chose flags, those that compile sooner. make test-all tests the usual ones.
QUICK_BUILD := $(if $(filter file,$(origin CFLAGS)),CFLAGS=-O1)

test: ## test the tools and the library, with assertions on
	$(NEED) $(if $(NAMES_TAGGED),$(ALL_TEST_PACKAGES),$(TEST_PACKAGES))
	@$(MAKE) $(JOBS) -s tools
	@LIGHT=$(ALL_FILES) $(MAKE) $(JOBS) -s run-tests BUILD=$(BUILD)/checked \
		BIN=$(BUILD)/checked/bin ASSERTIONS=yes $(QUICK_BUILD)

test-all: ## run every test on the tools in bin/, also those that need Python or servers
	$(NEED) $(ALL_TEST_PACKAGES)
	@$(MAKE) $(JOBS) -s run-tests

run-tests: tools $$(CHOSEN_TESTS)
	@BIN='$(abspath $(BIN))' RUNNER='$(RUNNER)' tests/run $(CHOSEN_TESTS)

# $(call test_variant,NAME,VARIABLES) runs the tests on another build, in a folder of its own.
test_variant = $(MAKE) $(JOBS) -s run-tests BUILD=$(BUILD)/$1 BIN=$(BUILD)/$1/bin \
	TESTS='$(filter-out $(SELF_BUILDING_TESTS),$(TESTS))' $2

test-sanitized: ## run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	$(NEED) $(ALL_TEST_PACKAGES)
	@SANITIZED=1 ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 $(call test_variant,sanitized,\
		ASSERTIONS=yes CFLAGS='-O1 -g -fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all')

test-threads: ## run the tests of threads under ThreadSanitizer
	$(NEED) $(TEST_PACKAGES)
	@SANITIZED=1 $(call test_variant,threads,CFLAGS='-O1 -g -fsanitize=thread' \
		TESTS='tests/threads.bats tests/property/api.c')

test-zlib: ## run the tests on a build without ISA-L
	$(NEED) $(ALL_TEST_PACKAGES)
	@$(call test_variant,zlib,ISAL=no)

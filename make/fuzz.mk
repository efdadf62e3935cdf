# libFuzzer, with ASan and UBSan, on every parser. FUZZERS picks some: make fuzz FUZZERS=forms

FUZZERS ?= $(basename $(notdir $(sort $(wildcard tests/fuzz/*.c))))
FUZZ_SECONDS ?= 300
FUZZ_PACKAGES := $(BUILD_PACKAGES) clang libclang-rt-dev
FUZZ_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*.c))
FUZZ_FLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
	-DBLOCK_SIZE=256

.PHONY: fuzz fuzz-quick fuzz-programs build-fuzzers

# $(call run_fuzzers,FOLDER,OPTIONS)
run_fuzzers = for fuzzer in $(FUZZERS); do PATH='$(abspath $(BIN))':"$$PATH" \
	tests/fuzz/run $(BUILD)/fuzz/tests/fuzz/$$fuzzer $(BUILD)/fuzz/$1/$$fuzzer $2 || exit; done

fuzz: build-fuzzers ## run each fuzzer for five minutes, on from where it last stopped
	@$(call run_fuzzers,corpus,-max_total_time=$(FUZZ_SECONDS))

fuzz-quick: build-fuzzers ## run each fuzzer briefly, from a fixed seed
	@rm -rf $(BUILD)/fuzz/quick
	@$(call run_fuzzers,quick,-seed=1 -runs=10000)

build-fuzzers:
	$(NEED) $(FUZZ_PACKAGES)
	@$(MAKE) $(JOBS) -s tools
	@$(MAKE) $(JOBS) -s fuzz-programs BUILD=$(BUILD)/fuzz CC=clang ASSERTIONS=yes \
		CFLAGS='$(FUZZ_FLAGS)'

fuzz-programs: $(FUZZERS:%=$(BUILD)/tests/fuzz/%)

# From an archive of a tool, the linker takes just the parsers.
$(TOOLS:%=$(BUILD)/%.a): $(BUILD)/%.a: $$(filter-out $(BUILD)/$$*/main.o,$$(call objects_of,$$*))
	@rm -f $@
	$(call step,archive)$(AR) rcs $@ $^

$(BUILD)/tests/fuzz/dumps: $(BUILD)/place.a $(BUILD)/genqueries.a
$(BUILD)/tests/fuzz/plans: $(BUILD)/gcpa.a
$(BUILD)/tests/fuzz/results: $(BUILD)/evaluate.a

$(FUZZ_PROGRAMS): %: %.o $(BUILD)/tests/support/feed.o $(COMMON)
	$(call step,link)$(LINK) -fsanitize=fuzzer -o $@ $(filter-out $(COMMON),$^) $(COMMON) \
		$(LIBS) $(LDLIBS)

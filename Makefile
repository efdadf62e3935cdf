# Builds the six tools into bin/ and the library into build/. Installs nothing.
# The other targets are in make/; `make help` lists them.

BUILD ?= build
BIN ?= bin
CFLAGS ?= -O2 -g

# $(call accepts,FLAGS) is yes if the compiler takes them, and otherwise no.
accepts = $(shell $(CC) $1 -E -x c /dev/null >/dev/null 2>&1 && echo yes || echo no)
has_header = $(call accepts,$(CPPFLAGS) -include $1)
known_flags = $(foreach flag,$1,$(if $(filter yes,$(call accepts,-Werror $(flag))),$(flag)))

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wundef -Wno-missing-field-initializers
# Newer Clangs would warn at each enum constant that meets a double.
WARNINGS += $(patsubst -W%,-Wno-%,$(call known_flags,-Wenum-float-conversion))

# POSIX is enough. With more, the tools use Linux's nameless files, larger pipes and huge pages.
FEATURES := -D_GNU_SOURCE
# Without contraction, floating point gives the same bits on every CPU.
LANGUAGE := -std=c11 $(FEATURES) -D_FILE_OFFSET_BITS=64 -I. -ffp-contract=off -pthread
LIBS := -lz -lm

# make test, the sanitized tests and the fuzzers check the assertions.
ifneq ($(ASSERTIONS),yes)
RELEASE := -DNDEBUG
endif

# ISAL=no builds with zlib alone.
ifndef ISAL
ISAL := $(call has_header,isa-l/igzip_lib.h)
endif
ifeq ($(ISAL),yes)
LANGUAGE += -DHAVE_ISAL
LIBS += -lisal
else
UNBUILT := common/io/codec_isal.c
endif

CPU := $(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null)))
KERNELS_x86_64 := avx2 avx512
KERNELS_aarch64 := neon
KERNELS_arm64 := neon
KERNELS := scalar $(KERNELS_$(CPU))
FLAGS_scalar := -fno-tree-vectorize
FLAGS_avx2 := -mavx2 -mbmi -mbmi2
FLAGS_avx512 := $(FLAGS_avx2) -mavx512f -mavx512dq

# At -O3, GCC would turn the conditional moves of the hot loops back into branches. And gathering a
# few stores into a vector costs more than it saves.
TUNING := $(call known_flags,-fno-semantic-interposition -fno-tree-slp-vectorize -fno-split-paths)

COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -fPIC $(TUNING) $(RELEASE) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)

TOOLS := genqueries place cluster gcpa rtroute evaluate
PROGRAMS := $(TOOLS:%=$(BIN)/%)

objects_of = $(patsubst %.c,$(BUILD)/%.o,$(sort $(wildcard $1/*.c $1/*/*.c $1/*/*/*.c)))
CLI_OBJECTS := $(call objects_of,common/cli)
KERNEL_OBJECTS := $(KERNELS:%=$(BUILD)/common/cover/simd/kernel-%.o)
LIBRARY_OBJECTS := $(KERNEL_OBJECTS) $(filter-out $(CLI_OBJECTS) $(BUILD)/common/cover/simd/kernel.o \
	$(UNBUILT:%.c=$(BUILD)/%.o),$(call objects_of,common))

# All of common/, for the programs of this project.
COMMON := $(BUILD)/libcommon.a

.PHONY: all tools clean help FORCE
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:
MAKEFLAGS += --no-print-directory

all: tools
tools: $(PROGRAMS)

$(PROGRAMS): $(BIN)/%: $$(call objects_of,$$*) $(COMMON)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -o $@ $^ $(LIBS) $(LDLIBS)

$(COMMON): $(LIBRARY_OBJECTS) $(CLI_OBJECTS)
	@rm -f $@
	$(call step,archive)$(AR) rcs $@ $^

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call step,compile)$(COMPILE) $(OWN_FLAGS) -MMD -MP -c -o $@ $<

$(KERNEL_OBJECTS): $(BUILD)/common/cover/simd/kernel-%.o: common/cover/simd/kernel.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call step,compile)$(COMPILE) -DKERNEL_$* $(FLAGS_$*) -MMD -MP -c -o $@ $<

# Changes when the compiler or its flags do, and then everything is rebuilt.
$(BUILD)/flags: FORCE
	$(call record,$(COMPILE) $(LINK) $(LIBS) $(LDLIBS))

# $(call quoted,TEXT) is one word for the shell, whatever characters it holds.
quoted = '$(subst ','\'',$1)'

# $(call record,TEXT) writes the target, unless it holds that text already.
record = @mkdir -p $(@D); printf '%s\n' $(call quoted,$1) >$@.$$$$; \
	if cmp -s $@.$$$$ $@; then rm $@.$$$$; else mv $@.$$$$ $@; fi

# V=1 shows whole commands.
step = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '$1 $@';) )

clean: ## remove all that make has made
	rm -rf $(BUILD) $(BIN) results

help: ## list these targets
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1:/p' Makefile make/*.mk | awk -F: '{printf "  %-16s%s\n", $$1, $$2}'

include $(sort $(wildcard make/*.mk))
-include $(wildcard $(addprefix $(BUILD)/,*/*.d */*/*.d */*/*/*.d */*/*/*/*.d))

# libminspan, static and shared: the public interface, and what it needs of common/.

VERSION := $(shell sed -n 's/.*define MINSPAN_VERSION "\(.*\)"/\1/p' common/minspan.h)
SONAME := libminspan.so.$(firstword $(subst ., ,$(VERSION)))

# It takes objcopy and a linker for ELF, which a Mac lacks. LIBRARY=no builds and installs the tools
# alone.
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
ifndef LIBRARY
LIBRARY := $(shell $(CC) -dM -E -x c /dev/null 2>/dev/null | grep -q __ELF__ && \
	$(OBJCOPY) --version >/dev/null 2>&1 && echo yes || echo no)
endif

.PHONY: library

ifeq ($(LIBRARY),yes)
all: library
else
all:
	@echo 'minspan: built the tools without the library, which needs objcopy and ELF' >&2
endif

library: $(addprefix $(BUILD)/,libminspan.a libminspan.so.$(VERSION) $(SONAME) libminspan.so)

# Under -flto, GCC would leave its own bytecode, whose symbols objcopy cannot reach.
MACHINE_CODE = $(if $(filter yes,$(call accepts,-flinker-output=nolto-rel)),-flinker-output=nolto-rel)

# The internal functions have no prefix. Once they are linked to each other they can be made local,
# so that none meets a name in the user's program. The archive gives only the files that are used.
$(BUILD)/minspan.o: $(call objects_of,common/api) $(COMMON)
	$(call step,link)$(CC) $(filter-out -fsanitize% -fprofile% --coverage,$(CFLAGS)) -fPIC \
		$(if $(filter -flto%,$(CFLAGS)),$(MACHINE_CODE)) -r -nostdlib -o $@ $^
	@$(OBJCOPY) --wildcard --keep-global-symbol='minspan_*' $@

$(BUILD)/libminspan.a: $(BUILD)/minspan.o
	@rm -f $@
	$(call step,archive)$(AR) rcs $@ $^

$(BUILD)/libminspan.so.$(VERSION): $(BUILD)/minspan.o
	$(call step,link)$(LINK) -shared -Wl,-soname,$(SONAME) -o $@ $^ $(LIBS) $(LDLIBS)

$(BUILD)/$(SONAME) $(BUILD)/libminspan.so: $(BUILD)/libminspan.so.$(VERSION)
	@ln -sf $(<F) $@

# The tools on musl, with nothing declared but POSIX.1-2008, getopt_long and zlib.

MUSL_ZLIB := $(BUILD)/musl/zlib

.PHONY: test-musl

# Debian has no zlib for musl, but its static one calls only what musl has too. The links keep the
# compiler from glibc's files, which lie beside zlib's.
test-musl: ## run the light tests of the tools on a build with musl and POSIX alone
	$(NEED) $(TEST_PACKAGES) musl-tools
	@mkdir -p $(MUSL_ZLIB)
	@ln -sf /usr/include/zlib.h /usr/include/zconf.h "$$($(CC) -print-file-name=libz.a)" $(MUSL_ZLIB)
	@LIGHT=yes MUSL=yes $(call test_variant,musl,CC=musl-gcc ISAL=no GLPK=no \
		FEATURES=-D_POSIX_C_SOURCE=200809L CFLAGS='-O2 -Werror' \
		CPPFLAGS='-isystem $(MUSL_ZLIB)' LDFLAGS='-L$(MUSL_ZLIB)' \
		TESTS='$(filter-out %.c $(SELF_BUILDING_TESTS),$(TESTS))')

# The Debian packages that each target needs. A target runs $(NEED) and then a second make, since
# what was installed changes what the build finds.

NEED = @NO_INSTALL='$(NO_INSTALL)' scripts/need
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

BUILD_PACKAGES := gcc libc6-dev binutils zlib1g-dev libisal-dev
TEST_PACKAGES := $(BUILD_PACKAGES) bats python3 jq mawk libglpk-dev g++ git pkg-config mandoc parallel \
	memcached libmemcached-dev
LINT_PACKAGES := $(TEST_PACKAGES) clang clang-format clang-tidy shellcheck

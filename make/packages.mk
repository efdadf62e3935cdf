# The Debian packages that each target needs. A target runs $(NEED) and then a second make, since
# what was installed changes what the build finds.

NEED = @NO_INSTALL='$(NO_INSTALL)' scripts/need
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

BUILD_PACKAGES := gcc libc6-dev binutils zlib1g-dev libisal-dev
TEST_PACKAGES := $(BUILD_PACKAGES) bats jq mawk pkg-config
ALL_TEST_PACKAGES := $(TEST_PACKAGES) python3 python3-matplotlib libglpk-dev g++ git mandoc parallel \
	memcached libmemcached-dev
LINT_PACKAGES := $(ALL_TEST_PACKAGES) clang clang-format clang-tidy shellcheck

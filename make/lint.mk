# Formatting, static analysis, and every warning of two compilers as an error.

sources = $(shell find . \( -name .git -o -name build -o -name bin -o -name results \) -prune \
	-o -type f \( $1 \) -print | cut -c3- | sort)
C_FILES = $(call sources,-name '*.[ch]')
SHELL_FILES = $(shell grep -lE '^\#!.*\b(sh|bash|bats)$$' $(call sources,-perm -u+x) /dev/null) \
	$(call sources,-name '*.bats' -o -name '*.bash' -o -name '*.sh')
PYTHON_FILES = $(call sources,-name '*.py')

.PHONY: lint lint-format lint-shell lint-python lint-tidy lint-warnings format

lint: ## run the linters and the strict compilers
	$(NEED) $(LINT_PACKAGES) $(if $(PYTHON_FILES),flake8 mypy)
	@$(MAKE) $(JOBS) -s lint-format lint-shell lint-python lint-tidy lint-warnings

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-shell:
	shellcheck --external-sources $(sort $(SHELL_FILES))

lint-python:
	$(if $(PYTHON_FILES),flake8 --max-line-length 100 $(PYTHON_FILES))
	$(if $(PYTHON_FILES),mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy \
		$(filter-out tests/%,$(PYTHON_FILES)))

# One file: make tidy/place/main.c
lint-tidy:
	$(MAKE) $(addprefix tidy/,$(filter-out $(UNBUILT),$(filter %.c,$(C_FILES))))

tidy/%.c: FORCE
	@found=$$(clang-tidy --quiet $*.c -- $(LANGUAGE) $(GLPK_FLAGS) $(WARNINGS) -Icommon 2>&1) \
		|| { echo "$$found"; exit 1; }

lint-warnings:
	$(MAKE) tools CC=gcc CFLAGS='-O2 -Werror' BUILD=$(BUILD)/strict-gcc BIN=$(BUILD)/strict-gcc/bin
	$(MAKE) tools CC=clang CFLAGS='-O0 -Werror' BUILD=$(BUILD)/strict-clang \
		BIN=$(BUILD)/strict-clang/bin

format: ## lay out the C files as the linter wants them
	clang-format -i $(C_FILES)

# The paper's evaluation. Its driver is experiments/paper/__main__.py.

# Debian's Python modules belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)

PAPER_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard experiments/paper/probes/*.c))
PAPER_PACKAGES := $(BUILD_PACKAGES) python3-matplotlib dict-gcide wordnet-base python3-xapian \
	python3-sklearn libopenblas0-pthread
TEST_PACKAGES += python3-matplotlib

PAPER_GOALS := $(filter-out paper-programs,$(filter paper paper-%,$(MAKECMDGOALS)))
PAPER_FLAGS = $(filter -j%,$(MAKEFLAGS)) $(if $(V),-v) \
	$(if $(findstring s,$(firstword -$(MAKEFLAGS))),-s)

.PHONY: paper $(PAPER_GOALS) run-paper paper-programs

paper: ## reproduce the paper's evaluation as results/report.html; QUICK=1 runs it small
paper-large: ## the same, with histories of up to eight million searches
paper-docs: ## refresh docs/paper.md and docs/spans.svg from such a run on real searches
ifneq ($(filter paper-docs,$(PAPER_GOALS)),)
export TOPICS ?= $(or $(SHARED),../shared/data)/search/mq-topics.tsv.gz
endif

# One run serves all the goals, so that two of them cannot work on the same files at once.
$(sort paper $(PAPER_GOALS)): run-paper
	@:

run-paper:
	$(NEED) $(PAPER_PACKAGES)
	@$(MAKE) $(JOBS) -s paper-programs
	@BIN='$(BIN)' BUILD='$(BUILD)' $(PYTHON) -B -m experiments.paper \
		$(or $(PAPER_GOALS:paper-%=%),paper) $(PAPER_FLAGS)

paper-programs: tools $(PAPER_PROGRAMS)

$(PAPER_PROGRAMS): %: %.o $(BUILD)/genqueries/graph.o $(COMMON)
	$(call step,link)$(LINK) -o $@ $^ $(LIBS) $(LDLIBS)

# The generator's files come after the library on the command line, so it is named once more.
$(BUILD)/tests/property/generator: $(BUILD)/genqueries/generator.o $(BUILD)/genqueries/graph.o
$(BUILD)/tests/property/generator: private LIBS += $(COMMON)

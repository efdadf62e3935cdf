# The paper's evaluation, and a study of your own log. Their driver is experiments/paper/__main__.py.

# Debian's Python modules belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)

PAPER_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard experiments/paper/probes/*.c))
PAPER_PACKAGES := $(BUILD_PACKAGES) python3-matplotlib dict-gcide wordnet-base python3-xapian \
	python3-sklearn libopenblas0-pthread

PAPER_GOALS := $(filter-out paper-programs,$(filter paper paper-%,$(MAKECMDGOALS)))

# $(call drive,GOALS,TARGETS) runs the driver. It may refuse a variable only if make has no other
# target than these, which the variable might be meant for.
drive = @BIN='$(BIN)' BUILD='$(BUILD)' $(PYTHON) -B -m experiments.paper $1 \
	$(filter -j%,$(MAKEFLAGS)) $(if $(V),-v) $(if $(findstring s,$(firstword -$(MAKEFLAGS))),-s) \
	$(if $(filter-out $2 all tools clean,$(MAKECMDGOALS)),,--given $(GIVEN_VARIABLES))

# The variables on the command line, but for those of the build and those that all targets take.
GIVEN_VARIABLES = $(filter-out AR ASSERTIONS BIN BUILD CC CFLAGS CPPFLAGS FEATURES GLPK ISAL \
	LDFLAGS LDLIBS LIBRARY NO_INSTALL OBJCOPY PATH PYTHON QUICK RESULTS SHARED SHELL V,\
	$(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(if $(value $(name)),$(name)))))

# These have no driver that could refuse the user's files and stages, so make does it for them.
ifeq ($(filter-out demo bench opensearch,$(or $(MAKECMDGOALS),all)),)
UNHONOURED := $(filter $(if $(filter demo,$(MAKECMDGOALS)),,QUERIES) PLACEMENT ZONES SIZES \
	CAPACITIES LIMITS READ_FLAGS GENERATOR PLACER CLUSTERER PLANNER ROUTER,$(GIVEN_VARIABLES))
$(if $(UNHONOURED),$(error $(UNHONOURED) would have no effect here; see make study and make paper))
endif

.PHONY: paper $(PAPER_GOALS) run-paper paper-programs study

paper: ## reproduce the paper's evaluation as results/report.html; QUICK=1 runs it small
paper-large: ## the same, with histories of up to eight million searches
paper-docs: ## refresh docs/paper.md and docs/spans.svg from a full run on real searches
ifneq ($(filter paper-docs,$(PAPER_GOALS)),)
export TOPICS ?= $(or $(SHARED),../shared/data)/search/mq-topics.tsv.gz
endif

# One run serves all the goals, so that two of them cannot work on the same files at once.
$(sort paper $(PAPER_GOALS)): run-paper
	@:

run-paper:
	$(NEED) $(PAPER_PACKAGES)
	@$(MAKE) $(JOBS) -s paper-programs
	$(call drive,$(or $(PAPER_GOALS:paper-%=%),paper),$(PAPER_GOALS))

study: ## what your own log would gain, as results/study/report.html: QUERIES=LOG [PLACEMENT=MAP]
	$(NEED) $(BUILD_PACKAGES) python3-matplotlib
	@$(MAKE) $(JOBS) -s tools
	$(call drive,study,study)

paper-programs: tools $(PAPER_PROGRAMS)

$(PAPER_PROGRAMS): %: %.o $(BUILD)/genqueries/graph.o $(COMMON)
	$(call step,link)$(LINK) -o $@ $^ $(LIBS) $(LDLIBS)

# The generator's files come after the library on the command line, so it is named once more.
$(BUILD)/tests/property/generator: $(addprefix $(BUILD)/genqueries/,generator.o graph.o drift.o)
$(BUILD)/tests/property/generator: private LIBS += $(COMMON)

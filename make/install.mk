# Installation, and the source tarball. docs/install.md describes the variables.

# Each folder has two names. GNU's, in lower case, counts on the command line only, and then wins.
PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
datarootdir = $(prefix)/share
BINDIR ?= $(exec_prefix)/bin
bindir = $(BINDIR)
LIBDIR ?= $(exec_prefix)/lib
libdir = $(LIBDIR)
INCLUDEDIR ?= $(prefix)/include
includedir = $(INCLUDEDIR)
DATADIR ?= $(datarootdir)
datadir = $(DATADIR)
MANDIR ?= $(DATADIR)/man
mandir = $(MANDIR)

INSTALL_SETTINGS = PREFIX=$(call quoted,$(prefix)) BINDIR=$(call quoted,$(bindir)) \
	LIBDIR=$(call quoted,$(libdir)) INCLUDEDIR=$(call quoted,$(includedir)) \
	DATADIR=$(call quoted,$(datadir)) MANDIR=$(call quoted,$(mandir)) \
	$(call settings,DESTDIR PROGRAM_PREFIX BIN BUILD TOOLS LIBRARY VERSION SONAME LIBS)

# $(call settings,NAMES) hands variables to a script.
settings = $(foreach name,$1,$(name)=$(call quoted,$($(name))))

.PHONY: install uninstall dist

install: all ## install the tools, the library and the man pages under PREFIX
	@$(INSTALL_SETTINGS) scripts/install

uninstall: ## remove what make install put under PREFIX
	@$(INSTALL_SETTINGS) scripts/install --remove

dist: ## pack the sources into minspan-VERSION.tar.gz
	@scripts/dist minspan-$(VERSION)

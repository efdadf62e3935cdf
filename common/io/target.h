/* Where output goes. A regular file is written aside, and takes its name only once it is whole. */
#pragma once

#include "common/base/error.h"

#include <limits.h>
#include <stddef.h>

struct target {
    struct position whole; /* the file, for messages */
    int fd;
    bool regular, terminal;
    char path[PATH_MAX];  /* the file to replace; empty when writing straight through */
    char draft[PATH_MAX]; /* the file to remove if the writer dies; empty while there is none */
};

/* NULL or "-" is standard output. The path must outlive the target. */
MUST_CHECK bool target_open(struct target *target, const char *path, struct error *error);
MUST_CHECK bool target_write(struct target *target, const void *bytes, size_t size,
                             struct error *error);
MUST_CHECK bool target_commit(struct target *target, struct error *error);

/* Keeps the old file and removes the draft. Safe in a signal handler. */
void target_abandon(const struct target *target);

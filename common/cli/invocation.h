/* The tool that is running, and the values of the common options. For the files of cli/ only. */
#pragma once

#include "common/cli/tool.h"
#include "common/reader/reader.h"

struct invocation {
    const struct tool *tool;
    const char *output;
    bool quiet, plain, level_given;
    uint64_t level;
    struct reading reading;
};

extern struct invocation invocation;

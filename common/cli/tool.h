/* How a tool describes itself, and how it may end. */
#pragma once

#include "common/cli/options.h"

enum status { STATUS_DONE, STATUS_FAILED, STATUS_USAGE, STATUS_UNSERVED };

/* Each trait brings its options. */
enum trait {
    READS_QUERIES = 1,     /* --columns, --input, --sep, --header */
    WRITES_RECORDS = 2,    /* --plain, -z; other tools write a report, which is plain text */
    USES_SEED = 4,         /* --seed */
    ANSWERS_EACH_LINE = 8, /* under --input lines, it takes empty queries */
};

struct tool {
    const char *name;
    const char *operands; /* for the usage line; NULL if the tool takes none */
    const char *summary;
    const char *example; /* whole lines, indented by two spaces */
    const struct option_row *options;
    unsigned traits;
};

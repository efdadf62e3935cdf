/* What the user asked for. */
#pragma once

#include "common/cli/cli.h"
#include "evaluate/print/table.h"

struct input {
    struct name name;
    bool labelled;
    const char *paths[2]; /* one, as cli_open wants it */
};

struct job {
    struct input *inputs;
    size_t input_count;
    enum format format;
    const struct placement *placement; /* NULL if the report can do without */
    bool load;

    /* Why the tool fails once its report is out; empty if every route was valid. */
    struct error fault;
};

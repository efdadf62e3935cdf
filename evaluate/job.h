/* What the user asked for. */
#pragma once

#include "common/cli/cli.h"
#include "evaluate/print/table.h"

struct input {
    struct name name;
    bool labelled;
    const char *paths[2];              /* one, as cli_open wants it */
    const struct placement *placement; /* NULL if none was given */
};

struct job {
    struct input *inputs;
    size_t input_count;
    enum format format;
    uint64_t quorum;
    bool quorum_given, load, all_pairs;

    /* Why the tool fails once its report is out; empty if every route was valid. */
    struct error fault;
};

/* Fills in the inputs, and points each at the one of `placements` that its -p will be loaded into.
 * There is one for each of `placement_paths`. */
void job_set_inputs(struct job *job, struct arguments arguments,
                    const struct repeats *placement_paths, const struct placement *placements);

/* For messages. */
const char *input_file(const struct input *input);

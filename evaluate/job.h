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
    struct repeats placement_paths;
    struct placement *placements; /* one for each path */
    const char *down;             /* a list of machines, or NULL */
    enum format format;
    uint64_t quorum;
    bool quorum_given, load, all_pairs;

    /* Why the tool fails once its report is out; empty if every route was valid. */
    struct error fault;
};

/* Fills in the inputs, and points each at its placement, which is still empty. */
void job_set_inputs(struct job *job, struct arguments arguments);

/* Leaves out the machines that are down. */
void job_load_placements(struct job *job);

/* For messages. */
const char *input_file(const struct input *input);

/* The command line: the options that the tools have in common, --help and --version. */
#pragma once

#include "common/cli/tool.h"
#include "common/formats/names.h"

struct arguments {
    const char *const *files; /* ends with NULL; holds "-" if the user named none */
    size_t file_count;        /* how many the user named */
    uint64_t seed;
};

struct arguments cli_parse(const struct tool *tool, int argc, char **argv);

/* Refuses a missing placement, and standard input given for two things. `plan` may be NULL. */
void cli_check_inputs(const char *placement, const char *plan, const char *const *files);

/* Refuses an -o that is the file at `path`, under any name. cli_parse does so for each option that
 * takes a FILE and is not `replaceable`. `path` may be NULL. */
void cli_protect(const char *path);

/* Adds the names of a list with commas, in which a name may be padded, or quoted as in CSV. */
void cli_parse_list(const char *list, struct names *names);

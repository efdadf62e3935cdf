/* Reading, for callers that stop at the first failure. */
#pragma once

#include "common/reader/load.h"

/* The `bool` functions return false at the end. */
struct reader *cli_open(const char *const *paths, enum kind kind);
bool cli_read_block(struct reader *reader, struct block *block);
bool cli_read_line(struct reader *reader, struct line *line);
bool cli_read_record(struct reader *reader, struct record *record);
void cli_load_queries(struct queries *queries, const char *const *paths);

/* Its items then help to tell the form of queries, so it must outlast their reading. */
void cli_load_placement(struct placement *placement, const char *path);

/* A placement by the columns that --columns names, if it was given. */
void cli_import_table(struct placement *placement, const char *const *paths);

/* A table such as KIND_ZONES, whose records are a name, and its value in the second field.
 * `known` are the names that the caller expects, or NULL. */
struct reader *cli_open_table(const char *const *paths, enum kind kind, const struct names *known);

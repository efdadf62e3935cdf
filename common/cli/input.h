/* Reading, for callers that stop at the first failure. */
#pragma once

#include "common/reader/load.h"

/* The `bool` functions return false at the end. */
struct reader *cli_open(const char *const *paths, enum kind kind);
bool cli_read_block(struct reader *reader, struct block *block);
bool cli_read_line(struct reader *reader, struct line *line);
bool cli_read_record(struct reader *reader, struct record *record);
void cli_load_queries(struct queries *queries, const char *const *paths);
void cli_load_placement(struct placement *placement, const char *path);

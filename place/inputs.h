/* Gathers a request from the files and lists that the options name. These fail with a message. */
#pragma once

#include "common/placement/placement.h"
#include "place/strategy/request.h"
#include "place/tables.h"

/* Owns all that `request` points to. Zero it, and fill it in the order of these functions. */
struct inputs {
    struct request request;
    struct placement from;
    struct names items, machines;
    struct lists start, history;
    uint32_t *zones;
    uint64_t *sizes, *capacities;
};

/* From nothing: the machines m0, m1 and so on, and the items 0 to `count` - 1 or those of queries.
 */
void number_machines(struct inputs *inputs, size_t count);
void number_items(struct inputs *inputs, size_t count);
void collect_items(struct inputs *inputs, const char *const *paths);

/* Or from a placement. `add` and `drain` are lists of machines, or NULL. */
void load_start(struct inputs *inputs, const char *path, const char *add, const char *drain);

/* The path may be NULL here. */
void load_history(struct inputs *inputs, const char *path);
void load_tables(struct inputs *inputs, struct table_paths paths);

void inputs_free(struct inputs *inputs);

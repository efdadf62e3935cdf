/* The tables of zones, sizes and capacities. These fail with a message, and their results are to be
 * freed. Rows for other names are passed over. With `hint`, a note says so and suggests --add. */
#pragma once

#include "common/formats/names.h"

/* As the options name them; NULL for those that were not given. */
struct table_paths {
    const char *zones, *sizes, *capacities, *limits;
};

/* The zone of each machine. Zones are numbered in the order of their first machines. With a `path`
 * of NULL, each machine is a zone of its own. */
uint32_t *read_zones(const char *path, const struct names *machines, bool hint);

/* The size of each item, in a unit that keeps every sum exact. An item whose list in `replicas` is
 * empty needs none; `replicas` may be NULL. */
uint64_t *read_sizes(const char *path, const struct names *items, const struct lists *replicas);

/* The capacity of each machine, in such a unit too. None is 0. Only the first `needed` machines
 * must have one, and the others then get the mean of those. */
uint64_t *read_capacities(const char *path, const struct names *machines, size_t needed, bool hint);

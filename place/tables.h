/* The tables of zones and of sizes. These fail with a message, and their results are to be freed.
 * Rows for other names are passed over. */
#pragma once

#include "common/formats/names.h"

/* The zone of each machine. Zones are numbered in the order of their first machines. With a `path`
 * of NULL, each machine is a zone of its own. */
uint32_t *read_zones(const char *path, const struct names *machines);

/* The size of each item, in a unit that keeps every sum exact. An item whose list in `replicas` is
 * empty needs none; `replicas` may be NULL. */
uint64_t *read_sizes(const char *path, const struct names *items, const struct lists *replicas);

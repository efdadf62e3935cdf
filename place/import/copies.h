/* The rows of _cat/shards, each a copy of a shard. They are kept until the dump ends, since a row
 * may show that an earlier one is wrong, or that searches do not go to it. */
#pragma once

#include "place/import/dump.h"

/* What a row says. A cell that the table lacks is empty. */
struct copy_row {
    struct name index, node, address, node_id;
    bool primary, search_replica, readable;
    bool node_ends_line; /* so a remark would pass for a part of its name */
    uint32_t table;      /* how many headers came before it */
};

/* Start from a zeroed one. */
struct copies {
    struct copy *readable;
    size_t count, capacity;
    struct shard *shards; /* by item */
    size_t shard_count, shard_capacity;
    struct node *nodes; /* by name */
    size_t node_capacity;
    struct names indices, node_names, identities;
    struct names with_search_replicas; /* indices */
};

/* Adds a copy of the dump's last item, from its present line. */
MUST_CHECK bool copies_add(struct copies *copies, struct dump *dump, const struct copy_row *row);

/* Checks the rows against each other, and gives each item its replicas. */
MUST_CHECK bool copies_finish(struct copies *copies, struct dump *dump);

void copies_free(struct copies *copies);

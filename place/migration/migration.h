/* The moves that turn one placement into another. */
#pragma once

#include "common/formats/names.h"

struct move {
    uint32_t item;
    uint32_t from, to; /* NO_ID for an added replica, and for a dropped one */
};

struct migration {
    struct names items, machines; /* of both placements; the old one's come first */
    size_t old_items;
    struct lists old, new; /* the machines of each item, in ascending order */
    uint32_t *zones;       /* of each machine */

    struct move *moves; /* in the order of their items */
    size_t count, capacity;
};

/* Fails with a message. `zones_path` may be NULL. Made in their order, an item's moves never leave
 * it in fewer zones than it has at both ends. */
struct migration migration_load(const char *old_path, const char *new_path, const char *zones_path);

void migration_free(struct migration *migration);

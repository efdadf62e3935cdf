/* All that routing needs of an item, in half a cache line. */
#pragma once

#include "common/base/bits.h"
#include "common/base/lists.h"

/* Up to this many replicas lie in the digest itself. */
enum { NEAR_REPLICAS = 3 };

struct digest {
    uint64_t salt; /* the hash of the item's name */
    uint64_t mask; /* bit m % 64 for each replica m; with over 64 machines, maybe others too */
    union {
        struct {
            uint32_t count;
            uint32_t near[NEAR_REPLICAS]; /* the last is repeated to fill the array */
        };
        struct {
            uint32_t same_count;
            const uint32_t *far; /* if there are more */
        };
    };
};

/* In ascending order. */
static inline struct list digest_replicas(const struct digest *digest)
{
    return (struct list){digest->count <= NEAR_REPLICAS ? digest->near : digest->far,
                         digest->count};
}

/* `near` says that there are no more than NEAR_REPLICAS. Where that is a constant, a loop over
 * these has a fixed length. A replica may then repeat. */
static ALWAYS_INLINE struct list padded_replicas(const struct digest *item, bool near)
{
    return near ? (struct list){item->near, NEAR_REPLICAS} : digest_replicas(item);
}

/* A list of more than NEAR_REPLICAS must outlive the digest. */
static inline void set_replicas(struct digest *digest, struct list replicas)
{
    digest->mask = bits_of(replicas.ids, replicas.count);
    digest->count = (uint32_t)replicas.count;
    if (replicas.count > NEAR_REPLICAS)
        digest->far = replicas.ids;
    else if (replicas.count)
        for (size_t i = 0; i < NEAR_REPLICAS; i++)
            digest->near[i] = replicas.ids[MIN(i, replicas.count - 1)];
}

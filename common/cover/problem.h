/* One query as a set cover problem, for any number of machines. */
#pragma once

#include "common/base/limits.h"
#include "common/base/random.h"
#include "common/placement/placement.h"

struct item {
    struct list replicas; /* those that may be used, in ascending order; never empty */
    uint64_t salt;
    uint32_t id;
    uint32_t extra; /* it is read from this many machines more than one; less than its replicas */
};

/* With all its replicas, which may be none. */
static inline struct item item_of(const struct placement *placement, uint32_t id)
{
    return (struct item){replicas_of(placement, id), digest_of(placement, id)->salt, id};
}

/* No cover may depend on the order of the items, or favour a machine for its id. So whatever is
 * left to chance follows from `key`, through the ranks below. */
struct problem {
    const struct item *items;
    size_t count;
    uint64_t key;
};

static inline size_t replicas_in(const struct problem *problem)
{
    size_t replicas = 0;
    for (size_t item = 0; item < problem->count; item++)
        replicas += problem->items[item].replicas.count;
    return replicas;
}

/* The caller provides `machines`, with room for one more than the items have replicas, or than
 * there are machines. They come in no particular order. */
struct cover {
    uint32_t *machines;
    size_t span;
    size_t bound; /* no cover is smaller than this */
};

/* `salts` is the sum of the salts of the query's items. */
static inline uint64_t query_key(uint64_t seed, uint64_t salts)
{
    return mix(salts + seed * GOLDEN);
}

/* Each query ranks the machines, and its items, in a random order of its own. Highest first. */
static inline uint64_t machine_rank(uint64_t key, uint32_t machine)
{
    return draw(key, machine);
}

/* A machine's rank, cut short so that the word also holds the machine and has room above for a
 * count, which then decides first. */
enum { MACHINE_BITS = 20, MERIT_BITS = 44 };
_Static_assert(MAX_MACHINES < 1 << MACHINE_BITS, "a machine fits in its merit");

static inline uint64_t machine_merit(uint64_t key, uint32_t machine)
{
    return machine_rank(key, machine) >> (64 - MERIT_BITS + MACHINE_BITS) << MACHINE_BITS | machine;
}

static inline uint32_t machine_of_merit(uint64_t merit)
{
    return (uint32_t)(merit % bit(MACHINE_BITS));
}

static inline uint64_t item_rank(uint64_t key, uint64_t salt)
{
    return (key ^ salt) * GOLDEN;
}

/* Each item of a query ranks its replicas in an order of its own, too. */
static inline uint64_t replica_rank(uint64_t key, uint64_t salt, uint32_t machine)
{
    return draw(item_rank(key, salt), machine);
}

/* With a salt of 0, every item ranks the machines alike. */
static inline uint32_t top_replica(uint64_t key, uint64_t salt, struct list replicas)
{
    uint32_t top = 0;
    uint64_t top_rank = 0;
    for (size_t i = 0; i < replicas.count; i++) {
        uint64_t rank = replica_rank(key, salt, replicas.ids[i]);
        top = rank >= top_rank ? replicas.ids[i] : top;
        top_rank = MAX(rank, top_rank);
    }
    return top;
}

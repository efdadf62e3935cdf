/* A table from a cluster and an item to a word that is not 0. Zeroed, it is empty. */
#pragma once

#include "common/base/bits.h"
#include "common/base/compiler.h"
#include "common/base/random.h"

enum { PAIR_SLOTS = 4 };

/* One cache line. It fills from the front, and then overflows into the next. */
struct pair_bucket {
    uint64_t keys[PAIR_SLOTS], values[PAIR_SLOTS];
};

struct pairs {
    struct pair_bucket *buckets;
    size_t count;
    unsigned bits;
};

static inline uint64_t pair_key(uint32_t cluster, uint32_t item)
{
    return (uint64_t)cluster << 32 | item;
}

static inline size_t pair_home(const struct pairs *pairs, uint64_t key)
{
    return key * GOLDEN >> (64 - pairs->bits);
}

/* 0 if the pair is not there. The table must have been reserved. */
static inline uint64_t pairs_get(const struct pairs *pairs, uint32_t cluster, uint32_t item)
{
    uint64_t key = pair_key(cluster, item), value = 0;
    for (size_t at = pair_home(pairs, key);; at = (at + 1) & (bit(pairs->bits) - 1)) {
        const struct pair_bucket *bucket = &pairs->buckets[at];
        /* From the back, since the key of an empty slot is a key too. */
#pragma GCC unroll 4
        for (size_t i = 1; i <= PAIR_SLOTS; i++)
            value =
                choose(bucket->keys[PAIR_SLOTS - i] == key, bucket->values[PAIR_SLOTS - i], value);
        if (__builtin_expect(opaque(value | !bucket->values[PAIR_SLOTS - 1]) != 0, 1))
            return value;
    }
}

/* Needs room. Keeps the old value if the pair is there. */
void pairs_put(struct pairs *pairs, uint32_t cluster, uint32_t item, uint64_t value);

MUST_CHECK bool pairs_reserve(struct pairs *pairs, size_t more);
void pairs_free(struct pairs *pairs);

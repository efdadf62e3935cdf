#include "common/gcpa/pairs.h"

#include "common/base/array.h"

#include <stdlib.h>

static void insert(struct pairs *pairs, uint64_t key, uint64_t value)
{
    size_t at = pair_home(pairs, key), used = 0;
    while (pairs->buckets[at].values[PAIR_SLOTS - 1])
        at = (at + 1) & (bit(pairs->bits) - 1);
    struct pair_bucket *bucket = &pairs->buckets[at];
    for (size_t i = 0; i < PAIR_SLOTS; i++)
        used += bucket->values[i] != 0;
    bucket->keys[used] = key;
    bucket->values[used] = value;
    pairs->count++;
}

void pairs_put(struct pairs *pairs, uint32_t cluster, uint32_t item, uint64_t value)
{
    if (!pairs_get(pairs, cluster, item))
        insert(pairs, pair_key(cluster, item), value);
}

/* The table stays under half full. */
bool pairs_reserve(struct pairs *pairs, size_t more)
{
    unsigned bits = bit_length((pairs->count + more) * 2 / PAIR_SLOTS | 1);
    if (bits <= pairs->bits)
        return true;
    struct pairs larger = {table_allocate(bit(bits), sizeof *larger.buckets), 0, bits};
    if (!larger.buckets)
        return false;
    for (size_t at = 0; pairs->buckets && at < bit(pairs->bits); at++)
        for (size_t i = 0; i < PAIR_SLOTS && pairs->buckets[at].values[i]; i++)
            insert(&larger, pairs->buckets[at].keys[i], pairs->buckets[at].values[i]);
    free(pairs->buckets);
    *pairs = larger;
    return true;
}

void pairs_free(struct pairs *pairs)
{
    free(pairs->buckets);
    *pairs = (struct pairs){0};
}

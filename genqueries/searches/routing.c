#include "genqueries/searches/routing.h"

#include "common/io/utf8.h"

/* Austin Appleby's MurmurHash3 of 32 bits, with the seed 0, fed two bytes at a time. */
struct murmur {
    uint32_t hash, block, units;
};

static uint32_t rotate(uint32_t word, int bits)
{
    return word << bits | word >> (32 - bits);
}

static uint32_t scramble(uint32_t block)
{
    return rotate(block * 0xcc9e2d51, 15) * 0x1b873593;
}

static void add_unit(struct murmur *state, uint32_t unit)
{
    if (state->units++ % 2 == 0) {
        state->block = unit;
        return;
    }
    state->hash = rotate(state->hash ^ scramble(state->block | unit << 16), 13) * 5 + 0xe6546b64;
    state->block = 0;
}

/* The server hashes the value as Java holds it: in UTF-16, the low byte first. */
static uint32_t hash_of(struct name value)
{
    struct murmur state = {0};
    for (size_t i = 0, size; i < value.size; i += MAX(size, 1)) {
        uint32_t code;
        size = utf8_read(value.text + i, value.size - i, &code);
        if (code > 0xffff)
            add_unit(&state, 0xd800 + ((code - 0x10000) >> 10));
        add_unit(&state, code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
    }
    uint32_t hash = state.hash ^ scramble(state.block) ^ 2 * state.units;
    hash = (hash ^ hash >> 16) * 0x85ebca6b;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35;
    return hash ^ hash >> 16;
}

/* An index is hashed as if its shards had been split in two as often as 1024 shards allow, and at
 * least once. */
struct routing default_routing(uint32_t shard_count)
{
    uint32_t slots = 2 * shard_count;
    while (slots && slots <= 1024 / 2)
        slots *= 2;
    return (struct routing){slots, 1};
}

uint32_t shard_of_routing(struct name value, uint32_t offset, struct routing routing,
                          uint32_t shard_count)
{
    int64_t hash = (int32_t)(hash_of(value) + offset), slots = routing.slots;
    return (uint32_t)((hash % slots + slots) % slots / (slots / shard_count));
}

/* Seeded hashing and random numbers, in integers so that every platform agrees. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define GOLDEN UINT64_C(0x9e3779b97f4a7c15)

/* A bijection in which each input bit flips about half of the output (Stafford's constants). */
static inline uint64_t mix(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

/* The `index`th random word of `key`. Also the way to derive one seed from another. */
static inline uint64_t draw(uint64_t key, uint64_t index)
{
    return mix(key + (index + 1) * GOLDEN);
}

/* Maps a random word to [0, bound). */
static inline uint64_t scale(uint64_t word, uint64_t bound)
{
    return (uint64_t)((__uint128_t)word * bound >> 64);
}

struct random {
    uint64_t key, drawn;
};

/* Each `purpose` gets a sequence of its own from one seed. */
static inline struct random random_start(uint64_t seed, uint64_t purpose)
{
    return (struct random){.key = draw(mix(seed), purpose)};
}

static inline uint64_t random_word(struct random *random)
{
    return draw(random->key, random->drawn++);
}

static inline uint32_t random_below(struct random *random, size_t bound)
{
    return (uint32_t)scale(random_word(random), bound);
}

static inline void random_shuffle(struct random *random, uint32_t *ids, size_t count)
{
    for (; count > 1; count--) {
        uint32_t other = random_below(random, count), last = ids[count - 1];
        ids[count - 1] = ids[other];
        ids[other] = last;
    }
}

/* Fills `order` with the numbers below `count`, shuffled. A word serves for eight steps: what the
 * product of one step leaves in its low half is as good as fresh. */
static inline void random_order(uint64_t key, uint32_t *order, size_t count)
{
    uint64_t word = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i % 8 == 0)
            word = draw(~key, i);
        uint64_t other = scale(word, i + 1);
        word *= i + 1;
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
}

/* A core is a cover problem on up to 64 machines: each item is the mask of its replicas. */
#pragma once

#include "common/base/bits.h"
#include "common/base/random.h"
#include "common/cover/arena.h"

enum { MASK_BITS = 64, MAX_LANES = 8, NO_CORE_SPAN = MASK_BITS + 1 };

/* The most items that the counters of a kernel can count. */
enum { MAX_PLANES = 13, MAX_MASKS = (1 << MAX_PLANES) - 1 };

/* Up to this many items, no preparation of a core pays for itself. */
enum { FEW_ITEMS = 40 };

/* Nothing that a technique finds depends on the order of the items. Ties go by the order of the
 * bits, which must therefore be random. */
struct core {
    uint64_t *items; /* see core_room */
    size_t count;
    uint64_t machines; /* those that hold an item, */
    size_t size;       /* and how many they are */
    size_t density;    /* the sum of density_of its items, or 0 if they are few */
    uint64_t key;
    bool tabulated; /* its conflicts are in the kernel's space */

    /* Techniques look for covers below `span`, and put each that they find here. */
    uint64_t best; /* 0 until then */
    size_t span;
};

/* Where a copy may start after so many items, and after the empty masks that end them. */
static inline uint64_t *after_masks(uint64_t *items, size_t count)
{
    return items + (count / MAX_LANES + 2) * MAX_LANES;
}

/* Room for so many items in whole vectors, and after them for copies. Each of those is at most
 * three quarters as long as the last, and two more may follow it. */
static inline uint64_t *core_room(struct arena *arena, size_t count)
{
    enum { MAX_COPIES = 2 * MAX_PLANES };
    uint64_t *room =
        ALLOCATE(arena, uint64_t, 4 * count + (size_t)(MAX_COPIES + 3) * 2 * MAX_LANES);
    return room ? room + -(uintptr_t)room / sizeof *room % MAX_LANES : NULL;
}

static inline void improve_core(struct core *core, uint64_t cover)
{
    core->best = cover;
    core->span = count_bits(cover);
}

/* How far an item with so many replicas goes to make a core dense. */
static inline size_t density_of(size_t replicas)
{
    static const uint8_t densities[] = {0, 0, 18, 9, 4, 0};
    return densities[MIN(replicas, LENGTH(densities) - 1)];
}

/* Whether its items have about two replicas each. */
static inline bool is_graph(const struct core *core)
{
    return 2 * core->density > (density_of(2) + density_of(3)) * core->count;
}

/* So many machines are in a smallest cover that it is quicker to search for those that are not.
 * With three replicas, that starts at 64 items on 24 machines and at 280 on 50. */
static inline bool is_dense(const struct core *core)
{
    return core->density > core->size * core->size || core->count > MAX_MASKS;
}

/* From about four items a machine, a proof takes long enough to find a good cover first. */
static inline bool is_crowded(const struct core *core)
{
    return is_dense(core) || core->density > 4 * density_of(3) * core->size;
}

/* The ticks for which a walk saves the proof more than it costs. */
static inline int64_t useful_walk(const struct core *core)
{
    int64_t beyond = MAX((int64_t)core->size - 14, 0);
    return beyond * beyond * beyond * (is_graph(core) ? 1 : 4);
}

/* Of a small budget it takes a third, or as long as the textbook greedy would if that is more. */
static inline int64_t first_walk(const struct core *core, int64_t left)
{
    enum { GREEDY_TICKS = 100 };
    return MIN(useful_walk(core), MAX(left / 3, MIN(GREEDY_TICKS * (int64_t)core->count, left)));
}

/* The proof of a crowded core takes several times as long as the walk. Any other may need no
 * branch, and so no work. */
static inline bool may_prove(const struct core *core, int64_t left)
{
    return !is_crowded(core) || left > 2 * useful_walk(core);
}

/* The shuffle is a butterfly network. In stage s, the key says which bits trade places with those
 * 2^s above them. */
enum { SHUFFLE_STAGES = 6 };

static ALWAYS_INLINE uint64_t traders(uint64_t key, size_t stage)
{
    uint64_t product = key * (draw(1, stage) | 1);
    return (product ^ product >> 32) & UINT64_MAX / (bit(bit(stage)) + 1);
}

/* A macro, since it serves words and vectors. */
#define TRADED(x, traders, stage)                                                       \
    (((x) & ~((traders) | (traders) << bit(stage))) | ((x) & (traders)) << bit(stage) | \
     ((x) >> bit(stage) & (traders)))

static inline uint64_t unshuffled(uint64_t key, uint64_t machines)
{
#pragma GCC unroll 6
    for (size_t stage = SHUFFLE_STAGES; stage--;)
        machines = TRADED(machines, traders(key, stage), stage);
    return machines;
}

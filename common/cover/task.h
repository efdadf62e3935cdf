/* A query on its way through the router, and the route that it gets. */
#pragma once

#include "common/cover/problem.h"

struct route {
    size_t first; /* where its cover starts in the `machines` of its routes */
    uint32_t span;
    uint32_t bound;   /* no cover is smaller than this */
    uint32_t overrun; /* how many items more than the rules' cap the replicas force on a machine */
    bool proven;      /* an algorithm that looks for a smallest cover has met the bound */
    bool unserved;    /* some item is unknown, or has too few live replicas */
};

/* The routes of a batch of queries. Zeroed, it holds none. */
struct routes {
    struct route *each;
    uint32_t *machines;
    size_t used, capacity, machines_capacity;
};

/* In ascending order. */
static inline struct list cover_of(const struct routes *routes, size_t q)
{
    return (struct list){routes->machines + routes->each[q].first, routes->each[q].span};
}

/* A query whose replicas are looked up, and have passed the rules. */
struct task {
    const struct digest *items; /* those that can be served, each with its usable replicas */
    const uint32_t *ids;        /* of those items */
    uint32_t count;
    uint32_t width; /* the most replicas of an item, or NEAR_REPLICAS if that is more */
    uint64_t key;   /* see struct problem */
    struct route *route;
    uint32_t
        least; /* the fewest replicas of an item, where some item has more than NEAR_REPLICAS */
};

struct tasks {
    const struct task *each;
    size_t count;
    size_t items; /* they have no more than this between them */
    struct routes *routes;
};

/* Loops that are unrolled write up to this many machines past the end of a cover. */
enum { COVER_SLACK = 16 };

/* list_bits for a cover. Writing too many costs less than a mispredicted branch. */
static ALWAYS_INLINE size_t list_mask(uint64_t mask, uint32_t *members)
{
    size_t count = count_bits(mask);
    do {

#pragma GCC unroll 10
        for (size_t i = 0; i < 10; i++) {
            *members++ = (uint32_t)opaque(first_bit_or_any(mask));
            mask = opaque(all_but_first(mask));
        }
    } while (mask);
    return count;
}

MUST_CHECK static inline bool reserve_covers(struct routes *routes, size_t machines)
{
    return RESERVE(routes->machines, routes->machines_capacity,
                   routes->used + machines + COVER_SLACK);
}

/* Where the next cover is to be written. */
static inline uint32_t *next_cover(const struct routes *routes)
{
    return routes->machines + routes->used;
}

/* Gives a route the machines that were written there, in ascending order. */
static inline void keep_cover(struct routes *routes, struct route *route, size_t span, bool proven)
{
    route->first = routes->used;
    route->span = (uint32_t)span;
    route->bound = (uint32_t)(proven ? span : span > 0);
    route->proven = proven;
    routes->used += span;
}

/* The same for machines in any order. */
static inline void keep_unsorted_cover(struct routes *routes, struct route *route, size_t span,
                                       bool proven)
{
    sort_ids(next_cover(routes), span);
    keep_cover(routes, route, span, proven);
}

/* The same for a mask. */
static ALWAYS_INLINE void keep_mask(struct routes *routes, struct route *route, uint64_t cover,
                                    bool proven)
{
    keep_cover(routes, route, list_mask(cover, next_cover(routes)), proven);
}

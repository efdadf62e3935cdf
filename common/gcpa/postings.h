/* The index of a clustering: for each item, a posting for each cluster in which it is common.
 *
 * Items are ranked, the one with the most postings first, and a query meets each cluster at the
 * rarest item that they share. So a posting may assume that the query has none of the cluster's
 * rarer items. That, and a sketch of the hotter ones, mostly rules the cluster out unseen. */
#pragma once

#include "common/base/bits.h"
#include "common/gcpa/cluster.h"

/* Bounds are rounded down to eighths of a bit. Each item in which a query differs from a cluster
 * of one costs two bits, so the bounds of such a cluster are exact. */
#define BOUND_UNIT (ENTROPY_ONE / 8)
enum { TWO_BITS = 2 * ENTROPY_ONE / BOUND_UNIT };

enum { MAX_BASE = UINT8_MAX, MAX_FIELD = 63 };

/* Lower bounds on the growth of size × entropy, in units. Each field stops at its largest value. */
struct growth_bounds {
    unsigned base : 8;        /* for any query */
    unsigned per_foreign : 6; /* more, for each item of the query that the cluster has not posted */
    unsigned per_lacked : 6;  /* more, for each of the hotter items that the query lacks */
    unsigned hotter : 6;      /* how many of the cluster's posted items rank before this one */
    unsigned version : 6;     /* of the cluster's postings */
};

struct posting {
    uint64_t signature; /* has the signature_of each hotter item */
    uint32_t cluster;
    struct growth_bounds bounds;
};

enum { POSTINGS_PER_LINE = 64 / sizeof(struct posting) };

/* Postings, oldest first. */
struct bucket {
    struct posting *postings;
    uint32_t count, capacity;
    struct growth_bounds bounds; /* as weak as any of theirs */
};

/* A hot item has a grid of buckets, so that a query can pass over most of them whole. A row is for
 * one value of `hotter`. A pair of columns is for a range of TWO_BITS in `base`: the first for
 * clusters of one, the second for the rest, whose bounds are weaker. The last row and pair take all
 * that lies beyond. */
enum { GRID_ROWS = 12, GRID_COLUMNS = 10 };

static inline int64_t least_growth_in_column(size_t column)
{
    return (int64_t)(column / 2) * TWO_BITS * BOUND_UNIT;
}

struct item_postings {
    uint32_t rank;                /* UNRANKED if it had next to no postings at the last ranking */
    uint32_t count, ranked_count; /* of postings: now, and at the last ranking */
    struct bucket *grid;          /* NULL unless the item is hot */
    struct bucket bucket;         /* of any other item */
};

#define UNRANKED UINT32_MAX

/* Zeroed, it is empty. */
struct postings {
    struct item_postings *items;
    uint8_t *versions; /* for each cluster */
    size_t item_count, cluster_count;
    size_t count;
    bool misranked; /* some item has far more postings than its rank suggests */
};

/* A posting that is not current stays until its bucket needs the room. Once in many versions it
 * passes for current again, which costs only time. */
static inline bool is_current(const struct postings *postings, const struct posting *posting)
{
    return posting->bounds.version == postings->versions[posting->cluster];
}

static inline const struct item_postings *postings_of(const struct postings *postings,
                                                      uint32_t item)
{
    static const struct item_postings none = {.rank = UNRANKED};
    return item < postings->item_count ? &postings->items[item] : &none;
}

static inline void postings_prefetch_end(const struct postings *postings, uint32_t item)
{
    const struct bucket *bucket = &postings_of(postings, item)->bucket;
    if (bucket->postings)
        __builtin_prefetch(bucket->postings + bucket->count);
}

/* Sorts the hottest item first. The item is in the low half. */
static inline uint64_t rank_key(const struct postings *postings, uint32_t item)
{
    return (uint64_t)postings_of(postings, item)->rank << 32 | item;
}

/* The hottest items have a bit each, since they would set a shared one almost everywhere. */
static inline uint64_t signature_of(uint64_t key)
{
    enum { OWN_BITS = 16 };
    uint64_t rank = key >> 32;
    return bit(rank < OWN_BITS ? rank : OWN_BITS + scale(key * GOLDEN, 64 - OWN_BITS));
}

/* Those that return bool return false if memory ran out. */

/* Makes room for the postings of this cluster, for items up to this one. */
MUST_CHECK bool postings_reach(struct postings *postings, uint32_t cluster, uint32_t item);

/* Gives the posting its cluster's version. */
MUST_CHECK bool postings_add(struct postings *postings, uint32_t item, struct posting posting);

/* Takes back all the postings of a cluster, which are those of its `posted` members. */
void postings_retire(struct postings *postings, uint32_t id, const struct cluster *cluster);

/* Ranks the items by their postings, and drops those. */
MUST_CHECK bool postings_rank(struct postings *postings);

void postings_free(struct postings *postings);

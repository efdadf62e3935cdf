/* The index of a clustering: for each item, a posting for each cluster in which it is common.
 *
 * Items are ranked, the one with the most postings first, and a query meets each cluster at the
 * rarest item that they share. So a posting may assume that the query has none of the cluster's
 * rarer items. That, and a sketch of the hotter ones, mostly rules the cluster out unseen. */
#pragma once

#include "common/base/bits.h"
#include "common/base/compiler.h"
#include "common/base/random.h"

/* Costs are rounded down to units, of which entropy_step(1) has this many. That is what each item
 * costs in which a query differs from a cluster of one, whose bounds are thus exact. */
enum { UNITS_PER_STEP = 16 };

/* Lower bounds on the growth of size × entropy, in units. All four stop at UINT8_MAX. */
struct bounds {
    uint8_t base;        /* for any query */
    uint8_t per_foreign; /* more, for each item of the query that is not indexed for the cluster */
    uint8_t per_lacked;  /* more, for each of the hotter items that the query lacks */
    uint8_t hotter;      /* how many of the cluster's indexed items rank before this one */
};

struct posting {
    uint64_t signature; /* has the signature_of each hotter item */
    uint32_t cluster;
    struct bounds bounds;
};

/* Postings, oldest first. */
struct bucket {
    struct posting *postings;
    uint32_t count, capacity;
    struct bounds bounds; /* as weak as any of theirs */
};

/* A hot item has a grid of buckets, by `hotter` and then by `base`, so that a query can pass over
 * most of them whole. The last row and the last column take all that lies beyond. */
enum { GRID_ROWS = 12, GRID_COLUMNS = 12 };

struct item_postings {
    uint32_t rank;                /* UNRANKED if it had next to no postings at the last ranking */
    uint32_t count, ranked_count; /* of postings: now, and at the last ranking */
    struct bucket *grid;          /* NULL unless the item is hot */
    struct bucket bucket;         /* of any other item */
};

#define UNRANKED UINT32_MAX

/* Zeroed, it is empty. A posting that is out of date stays until the next ranking. */
struct postings {
    struct item_postings *items;
    size_t item_count;
    size_t live, stale;
    bool misranked; /* some item has far more postings than its rank suggests */
};

/* Sorts the hottest item first. The item is in the low half. */
static inline uint64_t rank_key(const struct postings *postings, uint32_t item)
{
    uint32_t rank = item < postings->item_count ? postings->items[item].rank : UNRANKED;
    return (uint64_t)rank << 32 | item;
}

/* The hottest items have a bit each, since they would set a shared one almost everywhere. */
static inline uint64_t signature_of(uint64_t key)
{
    enum { OWN_BITS = 16 };
    uint64_t rank = key >> 32;
    return bit(rank < OWN_BITS ? rank : OWN_BITS + scale(key * GOLDEN, 64 - OWN_BITS));
}

/* Those that return bool return false if memory ran out. */

MUST_CHECK bool postings_reach(struct postings *postings, uint32_t item);

/* Where a posting of the item belongs. The item must have been reached. */
struct bucket *bucket_for(const struct postings *postings, uint32_t item, struct bounds bounds);

MUST_CHECK bool postings_add(struct postings *postings, uint32_t item, struct posting posting);

/* Drops all postings, and ranks the items by their `count`, which the caller may have corrected. */
MUST_CHECK bool postings_rank(struct postings *postings);

void postings_free(struct postings *postings);

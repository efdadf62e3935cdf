#include "common/gcpa/postings.h"

#include "common/base/array.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { GRID = GRID_ROWS * GRID_COLUMNS };

/* How many postings earn an item a rank, and a grid. */
enum { RANKED_FROM = 3, HOT_FROM = 4096 };

/* A ranking lasts until some item has this many times the postings that it had then. */
enum { RANKING_LASTS = 8 };

/* To add a posting costs about as much as to look at this many. */
enum { POSTING_COST = 64 };

bool postings_reach(struct postings *postings, uint32_t cluster, uint32_t item)
{
    size_t items = postings->item_count, clusters = postings->cluster_count;
    if (!RESERVE(postings->items, postings->item_count, (size_t)item + 1))
        return false;
    for (; items < postings->item_count; items++)
        postings->items[items] = (struct item_postings){.rank = UNRANKED};
    if (!RESERVE(postings->versions, postings->cluster_count, (size_t)cluster + 1))
        return false;
    memset(postings->versions + clusters, 0, postings->cluster_count - clusters);
    return true;
}

static struct bucket *bucket_for(struct item_postings *own, struct growth_bounds bounds)
{
    if (!own->grid)
        return &own->bucket;
    bool single = bounds.per_foreign == TWO_BITS && bounds.per_lacked >= TWO_BITS;
    int column = MIN(bounds.base / TWO_BITS, GRID_COLUMNS / 2 - 1) * 2 + !single;
    return &own->grid[column * GRID_ROWS + MIN(bounds.hotter, GRID_ROWS - 1)];
}

static struct growth_bounds weaker(struct growth_bounds a, struct growth_bounds b)
{
    if (b.base < a.base)
        a.base = b.base;
    if (b.per_foreign < a.per_foreign)
        a.per_foreign = b.per_foreign;
    if (b.per_lacked < a.per_lacked)
        a.per_lacked = b.per_lacked;
    if (b.hotter != a.hotter)
        a.per_lacked = 0;
    if (b.hotter > a.hotter)
        a.hotter = b.hotter;
    return a;
}

/* An item that has outgrown its rank by n postings has cost about n² looks at them. It is time to
 * rank again once that is as much as posting everything anew. */
static bool has_outgrown_rank(const struct postings *postings, const struct item_postings *own)
{
    uint64_t expected = RANKING_LASTS * (uint64_t)own->ranked_count;
    uint64_t excess = own->count > expected ? own->count - expected : 0;
    return excess * excess > POSTING_COST * (postings->count + postings->item_count);
}

/* Drops the postings that are not current, and leaves room for as many again as are left. */
static bool make_room(const struct postings *postings, struct bucket *bucket)
{
    uint32_t kept = 0;
    for (size_t i = 0; i < bucket->count; i++) {
        bucket->postings[kept] = bucket->postings[i];
        kept += is_current(postings, &bucket->postings[i]);
    }
    bucket->count = kept;
    size_t capacity = MIN((size_t)kept * 2 + 3, UINT32_MAX);
    if (capacity <= bucket->capacity)
        return true;
    struct posting *larger = realloc(bucket->postings, capacity * sizeof *larger);
    if (!larger)
        return false;
    bucket->postings = larger;
    bucket->capacity = (uint32_t)capacity;
    return kept < capacity;
}

static bool append(const struct postings *postings, struct item_postings *own,
                   struct posting posting)
{
    struct bucket *bucket = bucket_for(own, posting.bounds);
    if (bucket->count == bucket->capacity && !make_room(postings, bucket))
        return false;
    bucket->bounds = bucket->count ? weaker(bucket->bounds, posting.bounds) : posting.bounds;
    bucket->postings[bucket->count++] = posting;
    return true;
}

static bool spread_over_grid(const struct postings *postings, struct item_postings *own)
{
    own->grid = calloc(GRID, sizeof *own->grid);
    if (!own->grid)
        return false;
    for (size_t i = 0; i < own->bucket.count; i++)
        if (!append(postings, own, own->bucket.postings[i]))
            return false;
    free(own->bucket.postings);
    own->bucket = (struct bucket){0};
    return true;
}

bool postings_add(struct postings *postings, uint32_t item, struct posting posting)
{
    assert(item < postings->item_count && posting.cluster < postings->cluster_count);
    struct item_postings *own = &postings->items[item];
    posting.bounds.version = (unsigned)postings->versions[posting.cluster] & MAX_FIELD;
    if (!append(postings, own, posting))
        return false;
    postings->count++;
    own->count++;
    postings->misranked |= has_outgrown_rank(postings, own);
    return own->bucket.count < HOT_FROM || spread_over_grid(postings, own);
}

void postings_retire(struct postings *postings, uint32_t id, const struct cluster *cluster)
{
    postings->versions[id] = (postings->versions[id] + 1) & MAX_FIELD;
    for (size_t at = 0; at < cluster->slot_count; at++) {
        if (!cluster->members[at].posted)
            continue;
        assert(postings->items[cluster->members[at].item].count);
        postings->items[cluster->members[at].item].count--;
        postings->count--;
    }
}

static void free_buckets(struct item_postings *own)
{
    for (size_t i = 0; own->grid && i < GRID; i++)
        free(own->grid[i].postings);
    free(own->grid);
    free(own->bucket.postings);
}

bool postings_rank(struct postings *postings)
{
    uint64_t *order = malloc((postings->item_count + 1) * sizeof *order);
    if (!order)
        return false;
    size_t ranked = 0;
    for (size_t item = 0; item < postings->item_count; item++) {
        struct item_postings *own = &postings->items[item];
        uint32_t count = own->count;
        free_buckets(own);
        *own = (struct item_postings){.rank = UNRANKED, .ranked_count = count};
        if (count >= RANKED_FROM)
            order[ranked++] = (uint64_t)~count << 32 | item;
    }
    sort_words(order, ranked);
    for (uint32_t rank = 0; rank < ranked; rank++)
        postings->items[(uint32_t)order[rank]].rank = rank;
    free(order);
    postings->count = 0;
    return true;
}

void postings_free(struct postings *postings)
{
    for (size_t item = 0; item < postings->item_count; item++)
        free_buckets(&postings->items[item]);
    free(postings->items);
    free(postings->versions);
    *postings = (struct postings){0};
}

#include "common/plan/postings.h"

#include "common/base/array.h"

#include <assert.h>
#include <stdlib.h>

enum { GRID = GRID_ROWS * GRID_COLUMNS };

/* How many postings earn an item a rank, and a grid. */
enum { RANKED_FROM = 3, HOT_FROM = 1024 };

/* A ranking lasts until some item has this many times the postings that it had then. */
enum { RANKING_LASTS = 8 };

/* Posting costs about as much as looking at this many postings. */
enum { POSTING_COST = 64 };

bool postings_reach(struct postings *postings, uint32_t item)
{
    size_t old = postings->item_count;
    if (!RESERVE(postings->items, postings->item_count, (size_t)item + 1))
        return false;
    for (size_t i = old; i < postings->item_count; i++)
        postings->items[i] = (struct item_postings){.rank = UNRANKED};
    return true;
}

struct bucket *bucket_for(const struct postings *postings, uint32_t item, struct bounds bounds)
{
    assert(item < postings->item_count);
    struct item_postings *own = &postings->items[item];
    size_t row = MIN(bounds.hotter, GRID_ROWS - 1);
    size_t column = MIN(bounds.base / UNITS_PER_STEP, GRID_COLUMNS - 1);
    return own->grid ? &own->grid[row * GRID_COLUMNS + column] : &own->bucket;
}

static struct bounds weaker(struct bounds a, struct bounds b)
{
    return (struct bounds){MIN(a.base, b.base), MIN(a.per_foreign, b.per_foreign), 0,
                           MAX(a.hotter, b.hotter)};
}

/* An item that has outgrown its rank by n postings has cost about n² looks at them. It is time to
 * rank again once that is as much as posting everything anew. */
static bool has_outgrown_rank(const struct postings *postings, const struct item_postings *own)
{
    uint64_t expected = RANKING_LASTS * (uint64_t)own->ranked_count;
    uint64_t excess = own->count > expected ? own->count - expected : 0;
    return excess * excess > POSTING_COST * (postings->live + postings->item_count);
}

static bool append(struct bucket *bucket, struct posting posting)
{
    if (bucket->count == bucket->capacity) {
        size_t capacity = (size_t)bucket->capacity * 3 / 2 + 2;
        struct posting *larger =
            capacity > UINT32_MAX ? NULL : realloc(bucket->postings, capacity * sizeof *larger);
        if (!larger)
            return false;
        bucket->postings = larger;
        bucket->capacity = (uint32_t)capacity;
    }
    bucket->bounds = weaker(bucket->count ? bucket->bounds : posting.bounds, posting.bounds);
    bucket->postings[bucket->count++] = posting;
    return true;
}

static bool spread_over_grid(struct postings *postings, uint32_t item)
{
    struct item_postings *own = &postings->items[item];
    own->grid = calloc(GRID, sizeof *own->grid);
    if (!own->grid)
        return false;
    for (size_t i = 0; i < own->bucket.count; i++) {
        struct posting posting = own->bucket.postings[i];
        if (!append(bucket_for(postings, item, posting.bounds), posting))
            return false;
    }
    free(own->bucket.postings);
    own->bucket = (struct bucket){0};
    return true;
}

bool postings_add(struct postings *postings, uint32_t item, struct posting posting)
{
    struct item_postings *own = &postings->items[item];
    if (!append(bucket_for(postings, item, posting.bounds), posting))
        return false;
    postings->live++;
    own->count++;
    postings->misranked |= has_outgrown_rank(postings, own);
    return own->bucket.count < HOT_FROM || spread_over_grid(postings, item);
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
    sort_distinct_words(order, ranked);
    for (uint32_t rank = 0; rank < ranked; rank++)
        postings->items[(uint32_t)order[rank]].rank = rank;
    free(order);
    *postings = (struct postings){postings->items, postings->item_count};
    return true;
}

void postings_free(struct postings *postings)
{
    for (size_t item = 0; item < postings->item_count; item++)
        free_buckets(&postings->items[item]);
    free(postings->items);
    *postings = (struct postings){0};
}

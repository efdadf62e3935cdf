/* Candidates come from the postings of the query's items, rarest first. A query that needs t common
 * items can leave out its t - 1 hottest, since an eligible cluster has one of the others too. */
#include "common/plan/simple_entropy.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A longer query fills a signature. It leaves out fewer items instead, and looks at a cluster only
 * after meeting it several times: once more for each NEEDED_PER_HIT items that it needs. */
enum { SHORT_QUERY = 24, NEEDED_PER_HIT = 6 };

/* Steps are looks at a posting. These mostly miss the cache, and count as several. */
enum { LOOKUP_STEPS = 4, BUCKET_STEPS = 32 };

struct search {
    const struct clustering *clustering;
    struct chooser *chooser;
    struct list query;
    size_t needed;     /* common items */
    size_t early_hits; /* how often a cluster is met before it is looked at */
    size_t candidate_count;
    uint64_t steps_left;
    bool cut_short;

    size_t hotter;      /* how many of the query's items rank before the one at hand */
    uint64_t signature; /* of those */
    size_t may_lack;    /* how many of those an eligible cluster may lack */

    uint32_t best;
    int64_t least; /* its growth */
};

/* Also counts the query's items that are common in the cluster. */
static int64_t growth_of(const struct clustering *clustering, const struct cluster *cluster,
                         struct list query, size_t *common)
{
    int64_t growth = cluster->miss_cost;
    *common = 0;
    for (size_t i = 0; i < query.count; i++) {
        uint32_t depth = member_of(cluster, query.ids[i])->depth;
        growth += hit_cost(&clustering->steps, cluster->size, depth);
        *common += is_common(clustering, depth, cluster->size);
    }
    return growth;
}

int64_t entropy_growth(const struct clustering *clustering, uint32_t id, struct list query)
{
    size_t common;
    return growth_of(clustering, &clustering->clusters[id], query, &common);
}

static void take_steps(struct search *search, size_t steps)
{
    search->cut_short |= steps > search->steps_left;
    search->steps_left -= MIN(steps, search->steps_left);
}

static bool improves(const struct search *search, uint32_t id, int64_t growth)
{
    return growth < search->least || (growth == search->least && id < search->best);
}

static void consider(struct search *search, uint32_t id)
{
    const struct cluster *cluster = &search->clustering->clusters[id];
    if (is_full(search->clustering, cluster))
        return;
    size_t common;
    int64_t growth = growth_of(search->clustering, cluster, search->query, &common);
    if (common >= search->needed && improves(search, id, growth)) {
        search->best = id;
        search->least = growth;
    }
}

/* Whether a cluster with these bounds may be eligible and the best so far, if the query has at most
 * `shared` of its hotter items. */
static inline bool is_promising(const struct search *search, uint32_t id, struct bounds bounds,
                                size_t shared)
{
    if (bounds.hotter < UINT8_MAX)
        shared = MIN(shared, bounds.hotter);
    if (shared + 1 + search->early_hits < search->needed)
        return false;
    size_t units = bounds.base + bounds.per_foreign * (search->query.count - 1 - shared) +
                   bounds.per_lacked * (bounds.hotter - MIN(shared, bounds.hotter));
    return search->early_hits ||
           improves(search, id, (int64_t)units * search->clustering->steps.at[1] / UNITS_PER_STEP);
}

/* The first posting whose signature lacks at most `may_lack` bits of this one, or `end`. */
static ALWAYS_INLINE const struct posting *skip_unlike(const struct posting *posting,
                                                       const struct posting *end,
                                                       uint64_t signature, size_t may_lack)
{
    for (; posting < end; posting++) {
        uint64_t lacking = signature & ~posting->signature;
        for (size_t i = 0; i < may_lack; i++)
            lacking &= lacking - 1;
        if (!lacking)
            break;
    }
    return posting;
}

/* The longest buckets are those of the hottest items, where a cluster may lack the least. */
static const struct posting *next_alike(const struct posting *posting, const struct posting *end,
                                        uint64_t signature, size_t may_lack)
{
    switch (may_lack) {
    case 0:
        return skip_unlike(posting, end, signature, 0);
    case 1:
        return skip_unlike(posting, end, signature, 1);
    case 2:
        return skip_unlike(posting, end, signature, 2);
    default:
        while (posting < end && count_bits(signature & ~posting->signature) > may_lack)
            posting++;
        return posting;
    }
}

/* Looks up what the signature only suggests, the item that is most likely to be missing first. */
static bool has_hotter_items(struct search *search, uint32_t id)
{
    const struct cluster *cluster = &search->clustering->clusters[id];
    size_t lacking = 0, left = search->hotter;
    while (left && lacking <= search->may_lack)
        lacking += !member_of(cluster, (uint32_t)search->chooser->keys[--left])->indexed;
    take_steps(search, LOOKUP_STEPS * (search->hotter - left));
    return lacking <= search->may_lack;
}

static void meet_cluster(struct search *search, uint32_t id)
{
    struct chooser *chooser = search->chooser;
    uint32_t hits = chooser->hits[id]++;
    chooser->candidates[search->candidate_count] = id;
    search->candidate_count += !hits;
    if (hits == search->early_hits && has_hotter_items(search, id)) {
        take_steps(search, LOOKUP_STEPS * search->query.count);
        consider(search, id);
    }
}

/* If steps run short, the newest postings are the ones that are looked at. */
static void search_bucket(struct search *search, const struct bucket *bucket)
{
    if (!bucket->count || !is_promising(search, 0, bucket->bounds, search->hotter))
        return;
    const struct posting *end = bucket->postings + bucket->count;
    for (const struct posting *at = end - MIN(bucket->count, search->steps_left);
         !search->cut_short &&
         (at = next_alike(at, end, search->signature, search->may_lack)) < end;
         at++) {
        size_t lacking = count_bits(search->signature & ~at->signature);
        if (is_promising(search, at->cluster, at->bounds, search->hotter - lacking))
            meet_cluster(search, at->cluster);
    }
    take_steps(search, BUCKET_STEPS + bucket->count);
}

/* The cheapest column first, which finds a good cluster early. */
static void search_grid(struct search *search, const struct bucket *grid)
{
    size_t first_row = MIN(search->needed - 1 - search->early_hits, GRID_ROWS - 1);
    for (size_t column = 0; column < GRID_COLUMNS && !search->cut_short; column++) {
        if (!search->early_hits &&
            !improves(search, 0, (int64_t)column * search->clustering->steps.at[1]))
            return;
        for (size_t row = first_row; row < GRID_ROWS; row++)
            __builtin_prefetch(grid[row * GRID_COLUMNS + column].postings);
        for (size_t row = first_row; row < GRID_ROWS; row++)
            search_bucket(search, &grid[row * GRID_COLUMNS + column]);
    }
}

static void search_index(struct search *search)
{
    const struct postings *postings = &search->clustering->postings;
    struct chooser *chooser = search->chooser;
    size_t count = search->query.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t item = search->query.ids[i];
        chooser->keys[i] = rank_key(postings, item);
        if (item < postings->item_count)
            __builtin_prefetch(postings->items[item].bucket.postings);
    }
    sort_distinct_words(chooser->keys, count);
    chooser->signatures[0] = 0;
    for (size_t i = 0; i < count; i++)
        chooser->signatures[i + 1] = chooser->signatures[i] | signature_of(chooser->keys[i]);

    search->early_hits = count > SHORT_QUERY ? search->needed / NEEDED_PER_HIT : 0;
    for (size_t i = count; i + search->early_hits >= search->needed && !search->cut_short; i--) {
        uint32_t item = (uint32_t)chooser->keys[i - 1];
        search->hotter = i - 1;
        search->signature = chooser->signatures[i - 1];
        search->may_lack = i + search->early_hits - search->needed;
        if (item >= postings->item_count)
            continue;
        if (postings->items[item].grid)
            search_grid(search, postings->items[item].grid);
        else
            search_bucket(search, &postings->items[item].bucket);
    }
    for (size_t i = 0; i < search->candidate_count; i++)
        chooser->hits[chooser->candidates[i]] = 0;
}

static bool reserve(struct chooser *chooser, size_t clusters, size_t items)
{
    size_t old = chooser->hits_capacity;
    if (!RESERVE(chooser->hits, chooser->hits_capacity, clusters + 1))
        return false;
    memset(chooser->hits + old, 0, (chooser->hits_capacity - old) * sizeof *chooser->hits);
    return RESERVE(chooser->candidates, chooser->candidates_capacity, clusters + 1) &&
           RESERVE(chooser->keys, chooser->keys_capacity, items) &&
           RESERVE(chooser->signatures, chooser->signatures_capacity, items + 1);
}

bool choose_cluster(const struct clustering *clustering, struct chooser *chooser, struct list query,
                    uint32_t *cluster)
{
    if (!reserve(chooser, clustering->count, query.count))
        return false;
    struct search search = {clustering, chooser, query, .best = NO_CLUSTER, .least = INT64_MAX};
    while (query.count && (double)search.needed / (double)query.count < clustering->theta2)
        search.needed++;
    if (!chooser->max_steps ||
        __builtin_mul_overflow(chooser->max_steps, query.count, &search.steps_left))
        search.steps_left = UINT64_MAX;

    if (search.needed && uses_index(clustering))
        search_index(&search);
    else
        for (uint32_t id = clustering->first_open; id < clustering->count; id++)
            consider(&search, id);
    chooser->cut_short += search.cut_short;
    *cluster = search.best;
    return true;
}

bool simple_entropy(struct clustering *clustering, struct chooser *chooser, struct list query,
                    uint32_t *cluster)
{
    if (!choose_cluster(clustering, chooser, query, cluster))
        return false;
    if (*cluster == NO_CLUSTER)
        *cluster = (uint32_t)clustering->count;
    return clustering_add(clustering, *cluster, 1, query, NULL);
}

void chooser_free(struct chooser *chooser)
{
    free(chooser->hits);
    free(chooser->candidates);
    free(chooser->keys);
    free(chooser->signatures);
    *chooser = (struct chooser){0};
}

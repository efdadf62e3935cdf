/* Candidates come from the postings of the query's items, rarest first. A query that needs t common
 * items can leave out its t - 1 hottest, since an eligible cluster has one of the others too. A
 * candidate must pass its posting's signature, then its bounds, then a look at its items. */
#include "common/gcpa/simple_entropy.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A longer query fills a signature. It leaves out fewer items instead, and looks at a cluster only
 * after meeting it several times: once more for each NEEDED_PER_HIT items that it needs. */
enum { SHORT_QUERY = 24, NEEDED_PER_HIT = 6 };

/* What a look-up in a cluster costs, and a miss of the cache, against a look at a posting. */
enum { LOOKUP_STEPS = 4, MISS_STEPS = 32 };

/* How many items ahead their buckets are asked for, and how many postings of each. */
enum { LOOK_AHEAD = 6, FIRST_POSTINGS = 16 };

enum { RECENT_QUERIES = 1 << 19 };

/* The cluster that a query joined last. A repeat tries it first, which bounds the search from its
 * start, and keeps a repeat that runs out of steps from starting a second cluster. */
struct recent_query {
    uint32_t tag, cluster;
};

struct cluster_search {
    const struct clustering *clustering;
    struct chooser *chooser;
    struct list query;
    size_t needed;     /* common items */
    size_t early_hits; /* how often a cluster is met before it is looked at */
    size_t candidate_count;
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

static void spend(struct cluster_search *search, size_t steps)
{
    search->cut_short |= steps > search->chooser->steps_left;
    search->chooser->steps_left -= MIN(steps, search->chooser->steps_left);
}

static bool improves(const struct cluster_search *search, uint32_t id, int64_t growth)
{
    return growth < search->least || (growth == search->least && id < search->best);
}

static void consider(struct cluster_search *search, uint32_t id)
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

/* Whether a cluster with these bounds may be eligible and the best so far, if it lacks this many
 * of the query's hotter items. After early hits it has rarer items, so the costs do not hold. */
static inline bool is_promising(const struct cluster_search *search, uint32_t id,
                                struct growth_bounds bounds, size_t lacking)
{
    size_t shared = search->hotter - lacking;
    if (bounds.hotter < MAX_FIELD)
        shared = MIN(shared, bounds.hotter);
    if (search->hotter - shared > search->may_lack)
        return false;
    size_t units = bounds.base + bounds.per_foreign * (search->query.count - 1 - shared) +
                   bounds.per_lacked * (bounds.hotter - MIN(shared, bounds.hotter));
    return search->early_hits || improves(search, id, (int64_t)units * BOUND_UNIT);
}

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

/* The first posting whose signature lacks at most `may_lack` bits of this one, or `end`. The
 * longest buckets are those of the hottest items, where a cluster may lack the least. */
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
static bool has_hotter_items(struct cluster_search *search, uint32_t id)
{
    const struct cluster *cluster = &search->clustering->clusters[id];
    size_t lacking = 0, left = search->hotter;
    while (left && lacking <= search->may_lack)
        lacking += !member_of(cluster, (uint32_t)search->chooser->keys[--left])->posted;
    spend(search, MISS_STEPS + LOOKUP_STEPS * (search->hotter - left));
    return lacking <= search->may_lack;
}

static inline void meet_cluster(struct cluster_search *search, uint32_t id)
{
    struct chooser *chooser = search->chooser;
    uint32_t hits = chooser->hits[id]++;
    chooser->candidates[search->candidate_count] = id;
    search->candidate_count += !hits;
    if (hits == search->early_hits && id != search->best && has_hotter_items(search, id)) {
        spend(search, LOOKUP_STEPS * search->query.count);
        consider(search, id);
    }
}

static void meet_promising(struct cluster_search *search, const struct posting *at,
                           const struct posting *end, struct growth_bounds weakest)
{
    size_t may_lack = search->may_lack;
    while (!is_promising(search, 0, weakest, may_lack))
        may_lack--;
    for (; (at = next_alike(at, end, search->signature, may_lack)) < end && !search->cut_short;
         at++)
        if (is_promising(search, at->cluster, at->bounds,
                         count_bits(search->signature & ~at->signature)) &&
            is_current(&search->clustering->postings, at))
            meet_cluster(search, at->cluster);
}

/* If steps run short, it is the newest postings that are looked at. */
static void search_bucket(struct cluster_search *search, const struct bucket *bucket)
{
    const struct posting *end = bucket->postings + bucket->count;
    const struct posting *at = end - MIN(bucket->count, search->chooser->steps_left);
    if (search->hotter < MAX_FIELD) {
        meet_promising(search, at, end, bucket->bounds);
    } else {
        for (; at < end && !search->cut_short; at++)
            if (is_current(&search->clustering->postings, at))
                meet_cluster(search, at->cluster);
    }
    spend(search, MISS_STEPS + bucket->count);
}

static inline void try_bucket(struct cluster_search *search, const struct bucket *bucket)
{
    if (bucket->count && is_promising(search, 0, bucket->bounds, 0))
        search_bucket(search, bucket);
}

static void prefetch_bucket(const struct bucket *bucket)
{
    for (size_t i = 0; i < MIN(bucket->count, FIRST_POSTINGS); i += POSTINGS_PER_LINE)
        __builtin_prefetch(&bucket->postings[i]);
}

/* The cheapest column first, which finds a good cluster early. */
static void search_grid(struct cluster_search *search, const struct bucket *grid)
{
    size_t first_row = MIN(search->hotter - search->may_lack, GRID_ROWS - 1);
    for (size_t column = 0; column < GRID_COLUMNS && !search->cut_short; column++) {
        if (!search->early_hits && !improves(search, 0, least_growth_in_column(column)))
            return;
        const struct bucket *rows = &grid[column * GRID_ROWS];
        for (size_t row = first_row; row < GRID_ROWS; row++)
            prefetch_bucket(&rows[row]);
        for (size_t row = first_row; row < GRID_ROWS; row++)
            try_bucket(search, &rows[row]);
    }
}

static void rank_items(struct chooser *chooser, const struct postings *postings, struct list query)
{
    for (size_t i = 0; i < query.count; i++)
        chooser->keys[i] = rank_key(postings, query.ids[i]);
    sort_words(chooser->keys, query.count);
    chooser->signatures[0] = 0;
    for (size_t i = 1; i < query.count; i++)
        chooser->signatures[i] = chooser->signatures[i - 1] | signature_of(chooser->keys[i - 1]);
}

static void search_index(struct cluster_search *search)
{
    const struct postings *postings = &search->clustering->postings;
    struct chooser *chooser = search->chooser;
    rank_items(chooser, postings, search->query);
    search->early_hits = search->query.count > SHORT_QUERY ? search->needed / NEEDED_PER_HIT : 0;
    size_t left_out = search->needed - 1 - search->early_hits;
    for (size_t i = search->query.count, fetched = i; i-- > left_out && !search->cut_short;) {
        while (fetched > left_out && fetched + LOOK_AHEAD > i)
            prefetch_bucket(&postings_of(postings, (uint32_t)chooser->keys[--fetched])->bucket);
        search->hotter = i;
        search->signature = chooser->signatures[i];
        search->may_lack = i - left_out;
        const struct item_postings *own = postings_of(postings, (uint32_t)chooser->keys[i]);
        if (own->grid)
            search_grid(search, own->grid);
        else
            try_bucket(search, &own->bucket);
    }
    assert(search->candidate_count <= search->clustering->count);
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
           RESERVE(chooser->signatures, chooser->signatures_capacity, items);
}

void chooser_earn(struct chooser *chooser, size_t items)
{
    uint64_t earned;
    if (!chooser->steps_per_item ||
        __builtin_mul_overflow(chooser->steps_per_item, items, &earned) ||
        __builtin_add_overflow(chooser->steps_left, earned, &chooser->steps_left))
        chooser->steps_left = UINT64_MAX;
}

/* `hint` is a cluster to try first, or NO_CLUSTER. */
static bool choose_with_hint(const struct clustering *clustering, struct chooser *chooser,
                             struct list query, uint32_t hint, uint32_t *cluster)
{
    if (!reserve(chooser, clustering->count, query.count))
        return false;
    struct cluster_search search = {clustering, chooser, query, .best = NO_CLUSTER,
                                    .least = INT64_MAX};
    while (query.count && (double)search.needed / (double)query.count < clustering->theta2)
        search.needed++;
    chooser_earn(chooser, query.count);

    if (hint < clustering->count)
        consider(&search, hint);
    if (search.needed && uses_index(clustering))
        search_index(&search);
    else
        for (uint32_t id = clustering->first_open; id < clustering->count; id++)
            consider(&search, id);
    chooser->cut_short += search.cut_short;
    *cluster = search.best;
    return true;
}

bool choose_cluster(const struct clustering *clustering, struct chooser *chooser, struct list query,
                    uint32_t *cluster)
{
    return choose_with_hint(clustering, chooser, query, NO_CLUSTER, cluster);
}

bool simple_entropy(struct clustering *clustering, struct chooser *chooser, struct list query,
                    uint32_t *cluster)
{
    if (!chooser->recent)
        chooser->recent = table_allocate(RECENT_QUERIES, sizeof *chooser->recent);
    if (!chooser->recent)
        return false;
    uint64_t hash = 0;
    for (size_t i = 0; i < query.count; i++)
        hash += draw(0, query.ids[i]);
    struct recent_query *recent = &chooser->recent[scale(hash, RECENT_QUERIES)];

    uint32_t tag = (uint32_t)hash, hint = recent->tag == tag ? recent->cluster : NO_CLUSTER;
    if (!choose_with_hint(clustering, chooser, query, hint, cluster))
        return false;
    if (*cluster == NO_CLUSTER)
        *cluster = (uint32_t)clustering->count;
    *recent = (struct recent_query){tag, *cluster};
    return clustering_add(clustering, *cluster, 1, query, NULL);
}

void chooser_free(struct chooser *chooser)
{
    free(chooser->recent);
    free(chooser->hits);
    free(chooser->candidates);
    free(chooser->keys);
    free(chooser->signatures);
    *chooser = (struct chooser){0};
}

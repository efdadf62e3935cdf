/* Keeps the index true as clusters grow. A cluster's postings are made to hold whatever its next
 * few queries are. It is posted anew after those, or when another item becomes common. */
#include "common/plan/clustering.h"

#include <assert.h>
#include <stdlib.h>

/* Postings hold until the cluster has grown by one part in this many. */
enum { SLACK_PARTS = 8 };

/* Steps are rounded, so a difference of two can rise by this much where it should fall. */
enum { ROUNDING = 2 };

/* Above one half too, so that an item that is not indexed never has a negative hit_cost. */
static bool needs_index(const struct clustering *clustering, uint32_t depth, uint32_t size)
{
    return depth > size / 2 || (depth && is_common(clustering, depth, size));
}

static uint8_t in_units(const struct steps *steps, int64_t cost)
{
    int64_t step = step_of(steps, 1);
    return (uint8_t)(MIN(MAX(cost, 0), UINT8_MAX * step / UNITS_PER_STEP + 1) * UNITS_PER_STEP /
                     step);
}

/* The least that an item adds to the growth until the cluster's postings expire. */
struct least_growth {
    int64_t with, without;
};

static struct least_growth least_growth(const struct steps *steps, const struct cluster *cluster,
                                        uint32_t depth)
{
    uint32_t last = cluster->indexed_until, more = last - cluster->size;
    int64_t rounding = more ? ROUNDING : 0;
    return (struct least_growth){growth_with(steps, last, depth + more) - rounding,
                                 growth_without(steps, last, depth) - rounding};
}

/* Without this, a query that is often repeated would wade through all the clusters it has filled.
 * It takes effect only if it frees half of the bucket, which pays for the pass. */
static void drop_full_clusters(const struct clustering *clustering, struct bucket *bucket)
{
    uint32_t open = 0;
    for (size_t i = 0; i < bucket->count; i++)
        open += !is_full(clustering, &clustering->clusters[bucket->postings[i].cluster]);
    if (open > bucket->count / 2)
        return;
    for (size_t from = 0, to = 0; to < open; from++)
        if (!is_full(clustering, &clustering->clusters[bucket->postings[from].cluster]))
            bucket->postings[to++] = bucket->postings[from];
    bucket->count = open;
}

static bool post(struct clustering *clustering, uint32_t item, struct posting posting)
{
    struct bucket *bucket = bucket_for(&clustering->postings, item, posting.bounds);
    if (clustering->max_size && bucket->count == bucket->capacity)
        drop_full_clusters(clustering, bucket);
    return postings_add(&clustering->postings, item, posting);
}

/* `base` starts as the growth for a query that lacks every item. Going from the hottest item to
 * the rarest, each in turn becomes one that the query may have. */
static bool post_cluster(struct clustering *clustering, uint32_t id)
{
    const struct steps *steps = &clustering->steps;
    struct cluster *cluster = &clustering->clusters[id];
    uint32_t more = MIN(cluster->size / SLACK_PARTS, UINT32_MAX - 1 - cluster->size), deepest = 0;
    cluster->indexed_until = cluster->size + more;
    if (!RESERVE(clustering->keys, clustering->keys_capacity, cluster->member_count))
        return false;

    size_t count = 0;
    int64_t base = 0, per_lacked = INT64_MAX;
    for (size_t at = 0; at < cluster->slot_count; at++) {
        struct member *member = &cluster->members[at];
        if (!member->depth)
            continue;
        base += least_growth(steps, cluster, member->depth).without;
        member->indexed = needs_index(clustering, member->depth, cluster->size);
        if (!member->indexed)
            deepest = MAX(deepest, member->depth);
        else if (postings_reach(&clustering->postings, member->item))
            clustering->keys[count++] = rank_key(&clustering->postings, member->item);
        else
            return false;
    }
    sort_distinct_words(clustering->keys, count);

    struct posting posting = {.cluster = id};
    posting.bounds.per_foreign =
        in_units(steps, hit_cost(steps, cluster->indexed_until, deepest + more));
    for (size_t i = 0; i < count; i++) {
        uint32_t item = (uint32_t)clustering->keys[i];
        struct least_growth least = least_growth(steps, cluster, member_of(cluster, item)->depth);
        posting.bounds.base = in_units(steps, base - least.without + least.with);
        posting.bounds.per_lacked = in_units(steps, per_lacked);
        posting.bounds.hotter = (uint8_t)MIN(i, UINT8_MAX);
        if (!post(clustering, item, posting))
            return false;
        int64_t saved = MAX(least.without - least.with, 0);
        base -= saved;
        per_lacked = MIN(per_lacked, saved);
        posting.signature |= signature_of(clustering->keys[i]);
    }
    return true;
}

/* Leaves the postings where they are, but no longer counts them. */
static void retire_postings(struct postings *postings, struct cluster *cluster)
{
    for (size_t at = 0; cluster->indexed_until && at < cluster->slot_count; at++) {
        if (!cluster->members[at].indexed)
            continue;
        assert(postings->live && postings->items[cluster->members[at].item].count);
        postings->items[cluster->members[at].item].count--;
        postings->live--;
        postings->stale++;
    }
    cluster->indexed_until = 0;
}

static bool postings_hold(const struct clustering *clustering, const struct cluster *cluster,
                          struct list added)
{
    if (cluster->size > cluster->indexed_until || is_full(clustering, cluster))
        return false;
    for (size_t i = 0; i < added.count; i++) {
        const struct member *member = member_of(cluster, added.ids[i]);
        if (!member->indexed && needs_index(clustering, member->depth, cluster->size))
            return false;
    }
    return true;
}

static bool rebuild_index(struct clustering *clustering)
{
    if (!postings_rank(&clustering->postings))
        return false;
    for (uint32_t id = clustering->first_open; id < clustering->count; id++)
        if (!is_full(clustering, &clustering->clusters[id]) && !post_cluster(clustering, id))
            return false;
    clustering->postings.misranked = false;
    return true;
}

static bool update_index(struct clustering *clustering, uint32_t id, struct list added)
{
    struct postings *postings = &clustering->postings;
    struct cluster *cluster = &clustering->clusters[id];
    if (postings_hold(clustering, cluster, added))
        return true;
    retire_postings(postings, cluster);
    if (!is_full(clustering, cluster) && !post_cluster(clustering, id))
        return false;
    bool cluttered = postings->stale > postings->live + postings->item_count + clustering->count;
    return !(cluttered || postings->misranked) || rebuild_index(clustering);
}

bool clustering_add(struct clustering *clustering, uint32_t id, uint32_t queries, struct list items,
                    const uint32_t *depths)
{
    assert(id <= clustering->count && queries);
    if (id == NO_CLUSTER || !RESERVE(clustering->clusters, clustering->capacity, (size_t)id + 1))
        return false;
    if (id == clustering->count)
        clustering->clusters[clustering->count++] = (struct cluster){0};
    struct cluster *cluster = &clustering->clusters[id];
    if (!steps_reach(&clustering->steps, cluster->size + queries) ||
        !cluster_add(cluster, &clustering->steps, queries, items, depths))
        return false;
    while (clustering->first_open < clustering->count &&
           is_full(clustering, &clustering->clusters[clustering->first_open]))
        clustering->first_open++;
    return !uses_index(clustering) || update_index(clustering, id, items);
}

void clustering_free(struct clustering *clustering)
{
    for (size_t i = 0; i < clustering->count; i++)
        cluster_free(&clustering->clusters[i]);
    free(clustering->clusters);
    free(clustering->steps.at);
    free(clustering->keys);
    postings_free(&clustering->postings);
    *clustering = (struct clustering){0};
}

/* Keeps the index true as clusters grow. A cluster's postings are made to hold whatever its next
 * few queries are. It is posted anew after those, or when another item becomes common. */
#include "common/gcpa/clustering.h"

#include <assert.h>
#include <stdlib.h>

/* Postings hold until the cluster has grown by one part in this many. */
enum { SLACK_PARTS = 8 };

/* entropy_step rounds, so a difference of two can rise by this much where it should fall. */
enum { ROUNDING = 2 };

/* Above one half too, so that an item that is not posted never has a negative hit_cost. */
static bool needs_posting(const struct clustering *clustering, uint32_t depth, uint32_t size)
{
    return depth > size / 2 || (depth && is_common(clustering, depth, size));
}

static unsigned in_units(int64_t cost, unsigned most)
{
    return (unsigned)MIN(MAX(cost, 0) / BOUND_UNIT, most);
}

/* The least that an item adds to the growth until the cluster's postings expire. */
struct least_growth {
    int64_t with, without;
};

static struct least_growth least_growth(const struct entropy_steps *steps,
                                        const struct cluster *cluster, uint32_t depth)
{
    uint32_t last = cluster->posted_until, more = last - cluster->size;
    int64_t rounding = more ? ROUNDING : 0;
    return (struct least_growth){growth_with(steps, last, depth + more) - rounding,
                                 growth_without(steps, last, depth) - rounding};
}

/* Marks the members that get a posting, and lists their rank keys. Starts the bounds as they are
 * for a query that lacks every item. */
static size_t pick_members(struct clustering *clustering, struct cluster *cluster, int64_t *base,
                           int64_t *per_foreign)
{
    size_t count = 0;
    uint32_t deepest = 0;
    *base = 0;
    for (size_t at = 0; at < cluster->slot_count; at++) {
        struct member *member = &cluster->members[at];
        if (!member->depth)
            continue;
        *base += least_growth(&clustering->steps, cluster, member->depth).without;
        member->posted = needs_posting(clustering, member->depth, cluster->size);
        if (member->posted)
            clustering->keys[count++] = rank_key(&clustering->postings, member->item);
        else
            deepest = MAX(deepest, member->depth);
    }
    uint32_t more = cluster->posted_until - cluster->size;
    *per_foreign = hit_cost(&clustering->steps, cluster->posted_until, deepest + more);
    return count;
}

/* From the hottest item to the rarest, each in turn becomes one that the query may have. */
static bool post_cluster(struct clustering *clustering, uint32_t id)
{
    struct cluster *cluster = &clustering->clusters[id];
    if (!RESERVE(clustering->keys, clustering->keys_capacity, cluster->member_count))
        return false;
    cluster->posted_until =
        cluster->size + MIN(cluster->size / SLACK_PARTS, UINT32_MAX - 1 - cluster->size);
    int64_t base, per_foreign, per_lacked = INT64_MAX;
    size_t count = pick_members(clustering, cluster, &base, &per_foreign);
    for (size_t i = 0; i < count; i++)
        postings_prefetch_end(&clustering->postings, (uint32_t)clustering->keys[i]);
    sort_words(clustering->keys, count);

    struct posting posting = {.cluster = id};
    posting.bounds.per_foreign = in_units(per_foreign, MAX_FIELD) & MAX_FIELD;
    for (size_t i = 0; i < count; i++) {
        uint32_t item = (uint32_t)clustering->keys[i];
        struct least_growth least =
            least_growth(&clustering->steps, cluster, member_of(cluster, item)->depth);
        posting.bounds.base = in_units(base - least.without + least.with, MAX_BASE) & MAX_BASE;
        posting.bounds.per_lacked = in_units(per_lacked, MAX_FIELD) & MAX_FIELD;
        posting.bounds.hotter = MIN(i, MAX_FIELD) & MAX_FIELD;
        if (!postings_add(&clustering->postings, item, posting))
            return false;
        int64_t saved = MAX(least.without - least.with, 0);
        base -= saved;
        per_lacked = MIN(per_lacked, saved);
        posting.signature |= signature_of(clustering->keys[i]);
    }
    return true;
}

static bool postings_hold(const struct clustering *clustering, const struct cluster *cluster,
                          struct list added)
{
    if (cluster->size > cluster->posted_until || is_full(clustering, cluster))
        return false;
    for (size_t i = 0; i < added.count; i++) {
        const struct member *member = member_of(cluster, added.ids[i]);
        if (!member->posted && needs_posting(clustering, member->depth, cluster->size))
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
    uint32_t last_item = 0;
    for (size_t i = 0; i < added.count; i++)
        last_item = MAX(last_item, added.ids[i]);
    if (!postings_reach(postings, id, last_item))
        return false;
    if (postings_hold(clustering, cluster, added))
        return true;
    postings_retire(postings, id, cluster);
    return (is_full(clustering, cluster) || post_cluster(clustering, id)) &&
           (!postings->misranked || rebuild_index(clustering));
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
    if (!entropy_steps_reach(&clustering->steps, cluster->size + queries) ||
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

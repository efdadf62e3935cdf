#include "place/workload/clustering.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* Under a draft, a machine holds at least this many clusters. */
enum { MIN_PARTS = 10 };

struct proposal {
    float strength;
    uint32_t from, to;
};

struct item_clustering item_clustering_new(const struct demand *demand, const struct draft *draft,
                                           struct random *random)
{
    struct item_clustering clustering = {
        .items = demand->items,
        .clusters = cli_allocate(demand->items, sizeof(struct item_cluster)),
        .draft = draft,
        .proposals = cli_allocate(demand->items, sizeof(struct proposal)),
        .neighbours = cli_allocate(demand->items, sizeof(uint32_t)),
        .random = random,
    };
    for (uint32_t item = 0; item < demand->items; item++)
        clustering.clusters[item] =
            (struct item_cluster){.head = item,
                                  .size = 1,
                                  .data = draft ? size_of(draft->rules, item) : 0,
                                  .load = demand->loads[item]};
    return clustering;
}

void item_clustering_free(struct item_clustering *clustering)
{
    free(clustering->clusters);
    free(clustering->proposals);
    free(clustering->neighbours);
}

static bool may_merge(const struct item_clustering *clustering, uint32_t a, uint32_t b)
{
    const struct draft *draft = clustering->draft;
    if (!draft)
        return true;
    struct list left = draft_replicas(draft, a), right = draft_replicas(draft, b);
    bool same = left.count == right.count;
    for (size_t k = 0; same && k < left.count; k++)
        same = list_has(right, left.ids[k]);
    return same && clustering->clusters[a].data + clustering->clusters[b].data <=
                       draft->rooms[left.ids[0]].cap / MIN_PARTS;
}

/* The items of a draft may be clusters already, so their data counts. Chance gives each cycle of
 * the search other clusters to move. */
static float vary(struct item_clustering *clustering, float tie, uint32_t a, uint32_t b)
{
    const struct item_cluster *clusters = clustering->clusters;
    float data = (float)MAX(clusters[a].data, 1) * (float)MAX(clusters[b].data, 1);
    return tie / data * (float)(1000 + random_below(clustering->random, 300));
}

static struct proposal propose(struct item_clustering *clustering, const struct lists *queries,
                               struct list mentions, uint32_t from)
{
    struct item_cluster *clusters = clustering->clusters;
    size_t count = 0;
    for (size_t i = 0; i < mentions.count; i++) {
        struct list query = list_at(queries, mentions.ids[i]);
        float share = 1 / (float)(query.count - 1);
        for (size_t j = 0; j < query.count; j++) {
            if (clusters[query.ids[j]].tie == 0)
                clustering->neighbours[count++] = query.ids[j];
            clusters[query.ids[j]].tie += share;
        }
    }

    /* Shuffled, or equal ties would all go to one neighbour. */
    random_shuffle(clustering->random, clustering->neighbours, count);
    struct proposal best = {.from = from};
    for (size_t i = 0; i < count; i++) {
        uint32_t to = clustering->neighbours[i];
        float strength = clusters[to].tie / ((float)clusters[from].size * (float)clusters[to].size);
        if (clustering->draft)
            strength = vary(clustering, clusters[to].tie, from, to);
        if (to != from && strength > best.strength && may_merge(clustering, from, to))
            best = (struct proposal){strength, from, to};
        clusters[to].tie = 0;
    }
    return best;
}

static int strongest_first(const void *a, const void *b)
{
    const struct proposal *left = a, *right = b;
    if (left->strength != right->strength)
        return left->strength > right->strength ? -1 : 1;
    return (left->from > right->from) - (left->from < right->from);
}

static void merge(struct item_cluster *clusters, uint32_t head, uint32_t other, uint32_t round)
{
    clusters[head].size += clusters[other].size;
    clusters[head].data += clusters[other].data;
    clusters[head].load += clusters[other].load;
    clusters[other].head = head;
    clusters[head].round = clusters[other].round = round;
}

/* Only the stronger half of the proposals is granted: the rest may find better partners later. */
void merge_round(struct item_clustering *clustering, const struct lists *queries, uint32_t round)
{
    struct item_cluster *clusters = clustering->clusters;
    struct proposal *proposals = clustering->proposals;
    struct lists mentions = {0};
    cli_check_memory(lists_invert(queries, clustering->items, &mentions));
    size_t count = 0;
    for (uint32_t from = 0; from < clustering->items; from++)
        if (list_at(&mentions, from).count)
            proposals[count++] = propose(clustering, queries, list_at(&mentions, from), from);
    lists_free(&mentions);

    qsort(proposals, count, sizeof *proposals, strongest_first);
    for (size_t i = 0; i < count / 2 && proposals[i].strength > 0; i++) {
        uint32_t from = proposals[i].from, head = clusters[proposals[i].to].head;
        if (clusters[from].round != round && may_merge(clustering, from, head))
            merge(clusters, head, from, round);
    }
}

struct lists contract(const struct item_cluster *clusters, const struct lists *queries)
{
    struct lists contracted = {0};
    for (size_t q = 0; q < queries->count; q++) {
        struct list query = list_at(queries, q);
        uint32_t heads[MAX_PIECE];
        size_t count = 0;
        for (size_t i = 0; i < query.count; i++) {
            size_t at = 0;
            heads[count] = clusters[query.ids[i]].head;
            while (heads[at] != heads[count])
                at++;
            count += at == count;
        }
        if (count > 1)
            cli_check_memory(lists_add(&contracted, (struct list){heads, count}));
    }
    return contracted;
}

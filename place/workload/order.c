/* Agglomerative clustering by average linkage, with many merges in each round. The clusters that
 * are left go on the line, and the rounds are then undone: the parts of a cluster take its place,
 * each on the side where its neighbours are. A cluster is named by one of its items. */
#include "place/workload/order.h"

#include "common/cli/cli.h"

#include <stdlib.h>

/* As a share of the mean rate. */
static const double NEGLIGIBLE = 0.01;

struct cluster {
    uint32_t head; /* the cluster that took this one in; itself until then */
    uint32_t size;
    double load;
    uint32_t round; /* the last in which it merged */
    uint32_t rank;  /* where its head stands in the line */
    float tie;      /* to the cluster that is looking for a partner */
    float pull;     /* towards the end of the line, less that towards the start */
};

struct proposal {
    float strength;
    uint32_t from, to;
};

struct clustering {
    const struct demand *demand;
    struct cluster *clusters;
    struct proposal *proposals;
    uint32_t *neighbours;
    struct random *random;
    uint32_t *line; /* of clusters */
    size_t length;
};

static struct proposal propose(struct clustering *clustering, const struct lists *queries,
                               struct list mentions, uint32_t from)
{
    struct cluster *clusters = clustering->clusters;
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
        if (to != from && strength > best.strength)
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

static void merge(struct cluster *clusters, uint32_t head, uint32_t other, uint32_t round)
{
    clusters[head].size += clusters[other].size;
    clusters[head].load += clusters[other].load;
    clusters[other].head = head;
    clusters[head].round = clusters[other].round = round;
}

/* Only the stronger half of the proposals is granted: the rest may find better partners later. */
static void merge_round(struct clustering *clustering, const struct lists *queries, uint32_t round)
{
    struct cluster *clusters = clustering->clusters;
    struct proposal *proposals = clustering->proposals;
    struct lists mentions = {0};
    cli_check_memory(lists_invert(queries, clustering->demand->items, &mentions));
    size_t count = 0;
    for (uint32_t from = 0; from < clustering->demand->items; from++)
        if (list_at(&mentions, from).count)
            proposals[count++] = propose(clustering, queries, list_at(&mentions, from), from);
    lists_free(&mentions);

    qsort(proposals, count, sizeof *proposals, strongest_first);
    for (size_t i = 0; i < count / 2; i++)
        if (clusters[proposals[i].from].round != round)
            merge(clusters, clusters[proposals[i].to].head, proposals[i].from, round);
}

/* The queries as sets of clusters, without those that lie within one. */
static struct lists contract(const struct cluster *clusters, const struct lists *queries)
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

/* Items that the history never saw tend to come together, so they stay together, at the end of the
 * line. If they are hardly expected at all, they are of more use as filler between hot clusters.
 * Returns how many items were not set aside. */
static size_t set_aside_unseen(struct cluster *clusters, const struct demand *demand,
                               uint32_t *line)
{
    size_t end = demand->items;
    if (demand->unseen_rate < NEGLIGIBLE * demand->total_rate / (double)demand->items)
        return end;
    for (uint32_t item = 0; item < demand->items; item++) {
        if (demand->loads[item] == 0) {
            clusters[item].head = NO_ID;
            line[--end] = item;
        }
    }
    return end;
}

/* No query joins the clusters that are left, so their order is free. Hot ones and cold ones take
 * turns, in such a way that the load so far stays near its share. */
static void interleave(struct clustering *clustering)
{
    const struct demand *demand = clustering->demand;
    const struct cluster *clusters = clustering->clusters;
    size_t lined_up = set_aside_unseen(clustering->clusters, demand, clustering->line);
    double mean_load = demand->total_load / (double)MAX(lined_up, 1);

    uint32_t *heads = clustering->neighbours; /* hot ones from the front, cold from the back */
    size_t hot = 0, cold = demand->items;
    for (uint32_t item = 0; item < demand->items; item++)
        if (clusters[item].head == item)
            heads[clusters[item].load > mean_load * clusters[item].size ? hot++ : --cold] = item;

    double excess = 0;
    while (hot || cold < demand->items) {
        bool take_hot = hot && (excess <= 0 || cold == demand->items);
        uint32_t head = take_hot ? heads[--hot] : heads[cold++];
        excess += clusters[head].load - mean_load * clusters[head].size;
        clustering->line[clustering->length++] = head;
    }
}

/* Adds the clusters that were taken in during `round` to the line, with the ranks of their
 * heads. */
static void split_round(struct clustering *clustering, uint32_t round)
{
    struct cluster *clusters = clustering->clusters;
    for (uint32_t rank = 0; rank < clustering->length; rank++) {
        clusters[clustering->line[rank]].rank = rank;
        clusters[clustering->line[rank]].pull = 0;
    }
    for (uint32_t item = 0; item < clustering->demand->items; item++) {
        struct cluster *part = &clusters[item];
        if (part->round == round && part->head != item) {
            clusters[part->head].size -= part->size;
            part->rank = clusters[part->head].rank;
            part->head = item;
            clustering->line[clustering->length++] = item;
        }
    }
}

static void add_pulls(struct cluster *clusters, struct list query)
{
    for (size_t i = 0; i < query.count; i++) {
        struct cluster *cluster = &clusters[query.ids[i]];
        int balance = 0;
        for (size_t j = 0; j < query.count; j++) {
            uint32_t rank = clusters[query.ids[j]].rank;
            balance += (rank > cluster->rank) - (rank < cluster->rank);
        }
        cluster->pull += (float)balance / (float)((query.count - 1) * cluster->size);
    }
}

static int by_rank_and_pull(const void *a, const void *b, void *all)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    const struct cluster *clusters = all;
    if (clusters[left].rank != clusters[right].rank)
        return clusters[left].rank < clusters[right].rank ? -1 : 1;
    if (clusters[left].pull != clusters[right].pull)
        return clusters[left].pull < clusters[right].pull ? -1 : 1;
    return (left > right) - (left < right);
}

/* Each round merges a good share of the clusters that `queries` name, so few are needed. */
static void line_up(struct clustering *clustering, const struct lists *queries, uint32_t round)
{
    if (!queries->count) {
        interleave(clustering);
        return;
    }
    cli_progress("rounds of clustering", round, 0);
    merge_round(clustering, queries, round);
    struct lists contracted = contract(clustering->clusters, queries);
    line_up(clustering, &contracted, round + 1);
    lists_free(&contracted);

    split_round(clustering, round);
    for (size_t q = 0; q < queries->count; q++)
        add_pulls(clustering->clusters, list_at(queries, q));
    qsort_r(clustering->line, clustering->length, sizeof *clustering->line, by_rank_and_pull,
            clustering->clusters);
}

static void order_items(const struct demand *demand, struct random *random, uint32_t *line)
{
    struct clustering clustering = {
        .demand = demand,
        .clusters = cli_allocate(demand->items, sizeof(struct cluster)),
        .proposals = cli_allocate(demand->items, sizeof(struct proposal)),
        .neighbours = cli_allocate(demand->items, sizeof(uint32_t)),
        .random = random,
        .line = line,
    };
    for (uint32_t item = 0; item < demand->items; item++)
        clustering.clusters[item] =
            (struct cluster){.head = item, .size = 1, .load = demand->loads[item]};
    line_up(&clustering, &demand->queries, 1);
    free(clustering.clusters);
    free(clustering.proposals);
    free(clustering.neighbours);
}

/* The machines in such an order that the zones take turns. */
static uint32_t *order_machines(const struct rules *rules)
{
    uint64_t *keys = cli_allocate(rules->machines, sizeof *keys);
    uint32_t *turns = cli_allocate(rules->zone_count, sizeof *turns);
    uint32_t *machines = cli_allocate(rules->machines, sizeof *machines);
    for (size_t machine = 0; machine < rules->machines; machine++) {
        uint64_t zone = rules->zones[machine], turn = turns[zone]++;
        keys[machine] = (turn * rules->zone_count + zone) * rules->machines + machine;
    }
    sort_distinct_words(keys, rules->machines);
    for (size_t i = 0; i < rules->machines; i++)
        machines[i] = (uint32_t)(keys[i] % rules->machines);
    free(keys);
    free(turns);
    return machines;
}

/* Cuts the line into a stretch for each machine, and puts each stretch on its own machine and the
 * next ones. So machines overlap, and neighbours across a cut still share all but one. */
struct lists lay_out(const struct rules *rules, const struct demand *demand, struct random *random)
{
    uint32_t *line = cli_allocate(rules->items, sizeof *line), *machines = order_machines(rules);
    order_items(demand, random, line);
    struct lists replicas = {0};
    cli_check_memory(lists_reserve(&replicas, rules->items, rules->items * rules->replicas));
    __uint128_t total = 0, before = 0;
    for (size_t item = 0; item < rules->items; item++) {
        lists_extend(&replicas, rules->replicas);
        total += size_of(rules, item);
    }
    for (size_t i = 0; i < rules->items; before += size_of(rules, line[i++])) {
        size_t stretch = total ? (size_t)(before * rules->machines / total) : i;
        for (size_t k = 0; k < rules->replicas; k++)
            replicas.ids[line[i] * rules->replicas + k] = machines[(stretch + k) % rules->machines];
    }
    free(line);
    free(machines);
    return replicas;
}

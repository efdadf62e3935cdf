/* The items are clustered until no query joins two clusters. Those go on the line, and the rounds
 * are then undone: the parts of a cluster take its place. */
#include "place/workload/order.h"

#include "common/cli/cli.h"
#include "place/workload/clustering.h"

#include <stdlib.h>

/* As a share of the mean rate. */
static const double NEGLIGIBLE = 0.01;

/* The clusters on the line. */
struct ordering {
    const struct demand *demand;
    struct item_clustering clustering;
    uint32_t *line;
    size_t length;
};

/* Items that the history never saw tend to come together, so they stay together, at the end of the
 * line. If they are hardly expected at all, they are of more use as filler between hot clusters.
 * Returns how many items were not set aside. */
static size_t set_aside_unseen(struct item_cluster *clusters, const struct demand *demand,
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
static void interleave(struct ordering *order)
{
    const struct demand *demand = order->demand;
    const struct item_cluster *clusters = order->clustering.clusters;
    size_t lined_up = set_aside_unseen(order->clustering.clusters, demand, order->line);
    double mean_load = demand->total_load / (double)MAX(lined_up, 1);

    uint32_t *heads =
        order->clustering.neighbours; /* hot ones from the front, cold from the back */
    size_t hot = 0, cold = demand->items;
    for (uint32_t item = 0; item < demand->items; item++)
        if (clusters[item].head == item)
            heads[clusters[item].load > mean_load * clusters[item].size ? hot++ : --cold] = item;

    double excess = 0;
    while (hot || cold < demand->items) {
        bool take_hot = hot && (excess <= 0 || cold == demand->items);
        uint32_t head = take_hot ? heads[--hot] : heads[cold++];
        excess += clusters[head].load - mean_load * clusters[head].size;
        order->line[order->length++] = head;
    }
}

static int by_rank(uint32_t left, uint32_t right, const void *all)
{
    const struct item_cluster *clusters = all;
    return (clusters[left].rank > clusters[right].rank) -
           (clusters[left].rank < clusters[right].rank);
}

/* Puts the clusters that were taken in during `round` on the line, beside their heads. */
static void split_round(struct ordering *order, uint32_t round)
{
    struct item_cluster *clusters = order->clustering.clusters;
    for (uint32_t rank = 0; rank < order->length; rank++)
        clusters[order->line[rank]].rank = rank;
    for (uint32_t item = 0; item < order->demand->items; item++) {
        struct item_cluster *part = &clusters[item];
        if (part->round == round && part->head != item) {
            part->rank = clusters[part->head].rank;
            part->head = item;
            order->line[order->length++] = item;
        }
    }
    sort_ids_by(order->line, order->length, by_rank, clusters);
}

/* Each round merges a good share of the clusters that the queries name, so few are needed. */
static void order_items(const struct demand *demand, struct random *random, uint32_t *line)
{
    struct ordering order = {demand, item_clustering_new(demand, NULL, random), line};
    struct lists contracted = {0};
    uint32_t rounds = 0;
    for (const struct lists *queries = &demand->queries; queries->count; queries = &contracted) {
        merge_round(&order.clustering, queries, ++rounds);
        struct lists next = contract(order.clustering.clusters, queries);
        lists_free(&contracted);
        contracted = next;
        cli_progress("rounds of clustering", rounds, 0);
    }
    interleave(&order);
    for (; rounds; rounds--)
        split_round(&order, rounds);
    lists_free(&contracted);
    item_clustering_free(&order.clustering);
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
    sort_words(keys, rules->machines);
    for (size_t i = 0; i < rules->machines; i++)
        machines[i] = (uint32_t)(keys[i] % rules->machines);
    free(keys);
    free(turns);
    return machines;
}

/* Cuts the line into a stretch for each machine, by its capacity, and puts each stretch on its own
 * machine and the next ones. So machines overlap, and neighbours across a cut still share all but
 * one. */
struct lists lay_out(const struct rules *rules, const struct demand *demand, struct random *random)
{
    uint32_t *line = cli_allocate(rules->items, sizeof *line), *machines = order_machines(rules);
    order_items(demand, random, line);
    struct lists replicas = {0};
    cli_check_memory(lists_reserve(&replicas, rules->items, rules->items * rules->replicas));
    __uint128_t total = 0, before = 0, capacity = 0, passed = 0;
    for (size_t machine = 0; machine < rules->machines; machine++)
        capacity += capacity_of(rules, machine);
    for (size_t item = 0; item < rules->items; item++) {
        lists_extend(&replicas, rules->replicas);
        total += size_of(rules, item);
    }
    for (size_t i = 0, stretch = 0; i < rules->items; before += size_of(rules, line[i++])) {
        while (stretch + 1 < rules->machines &&
               (passed + capacity_of(rules, machines[stretch])) * total <= before * capacity)
            passed += capacity_of(rules, machines[stretch++]);
        for (size_t k = 0; k < rules->replicas; k++)
            replicas.ids[line[i] * rules->replicas + k] = machines[(stretch + k) % rules->machines];
    }
    free(line);
    free(machines);
    return replicas;
}

/* The items are clustered until no query joins two clusters. Those go on the line, and the rounds
 * are then undone: the parts of a cluster take its place, each on the side where its neighbours
 * are. */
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

/* Adds the clusters that were taken in during `round` to the line, with the ranks of their
 * heads. */
static void split_round(struct ordering *order, uint32_t round)
{
    struct item_cluster *clusters = order->clustering.clusters;
    for (uint32_t rank = 0; rank < order->length; rank++) {
        clusters[order->line[rank]].rank = rank;
        clusters[order->line[rank]].pull = 0;
    }
    for (uint32_t item = 0; item < order->demand->items; item++) {
        struct item_cluster *part = &clusters[item];
        if (part->round == round && part->head != item) {
            clusters[part->head].size -= part->size;
            part->rank = clusters[part->head].rank;
            part->head = item;
            order->line[order->length++] = item;
        }
    }
}

static void add_pulls(struct item_cluster *clusters, struct list query)
{
    for (size_t i = 0; i < query.count; i++) {
        struct item_cluster *cluster = &clusters[query.ids[i]];
        int balance = 0;
        for (size_t j = 0; j < query.count; j++) {
            uint32_t rank = clusters[query.ids[j]].rank;
            balance += (rank > cluster->rank) - (rank < cluster->rank);
        }
        cluster->pull += (float)balance / (float)((query.count - 1) * cluster->size);
    }
}

static int by_rank_and_pull(uint32_t left, uint32_t right, const void *all)
{
    const struct item_cluster *clusters = all;
    if (clusters[left].rank != clusters[right].rank)
        return clusters[left].rank < clusters[right].rank ? -1 : 1;
    return (clusters[left].pull > clusters[right].pull) -
           (clusters[left].pull < clusters[right].pull);
}

/* Each round merges a good share of the clusters that `queries` name, so few are needed. */
static void line_up(struct ordering *order, const struct lists *queries, uint32_t round)
{
    if (!queries->count) {
        interleave(order);
        return;
    }
    cli_progress("rounds of clustering", round, 0);
    merge_round(&order->clustering, queries, round);
    struct lists contracted = contract(order->clustering.clusters, queries);
    line_up(order, &contracted, round + 1);
    lists_free(&contracted);

    split_round(order, round);
    for (size_t q = 0; q < queries->count; q++)
        add_pulls(order->clustering.clusters, list_at(queries, q));
    sort_ids_by(order->line, order->length, by_rank_and_pull, order->clustering.clusters);
}

static void order_items(const struct demand *demand, struct random *random, uint32_t *line)
{
    struct ordering order = {demand, item_clustering_new(demand, NULL, random), line};
    line_up(&order, &demand->queries, 1);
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

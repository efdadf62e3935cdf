#include "place/workload/traffic.h"

#include "common/cli/cli.h"

#include <stdlib.h>

enum { MAX_SIDE = 1024, MAX_SAMPLE = 2000 };

/* How much of the older surveys is kept at each new one. */
static const float MEMORY = 0.7F;

static struct item_pool pool_by_rate(const struct demand *demand)
{
    size_t count = demand->queries.total + demand->items;
    struct item_pool pool = {cli_allocate(count, sizeof *pool.items), count};
    double step = demand->total_rate / (double)count, reached = demand->rates[0];
    uint32_t item = 0;
    for (size_t i = 0; i < count; i++) {
        while (reached < ((double)i + 0.5) * step && item + 1 < demand->items)
            reached += demand->rates[++item];
        pool.items[i] = item;
    }
    return pool;
}

static struct item_pool pool_of_items_seen(const struct demand *demand, size_t times)
{
    struct item_pool pool = {cli_allocate(demand->items, sizeof *pool.items)};
    for (uint32_t item = 0; item < demand->items; item++)
        if (times_seen(demand, item) == times)
            pool.items[pool.count++] = item;
    return pool;
}

static uint32_t pick(struct item_pool pool, struct random *random)
{
    return pool.items[random_below(random, pool.count)];
}

struct traffic traffic_new(const struct demand *demand, size_t machines)
{
    struct traffic traffic = {
        .demand = demand,
        .by_rate = pool_by_rate(demand),
        .unseen = pool_of_items_seen(demand, 0),
        .seen_once = pool_of_items_seen(demand, 1),
        .side = 1,
    };
    while (traffic.side < MIN(machines, MAX_SIDE))
        traffic.side *= 2;
    for (enum item_kind kind = 0; kind < ITEM_KINDS; kind++)
        traffic.both_free[kind] = cli_allocate(traffic.side * traffic.side, sizeof(float));
    return traffic;
}

void traffic_free(struct traffic *traffic)
{
    free(traffic->by_rate.items);
    free(traffic->unseen.items);
    free(traffic->seen_once.items);
    for (enum item_kind kind = 0; kind < ITEM_KINDS; kind++)
        free(traffic->both_free[kind]);
}

/* A past query that waits for its last item. Half of the others are drawn afresh, since the future
 * has combinations that the history lacks. */
static struct list sample_query(const struct traffic *traffic, struct random *random,
                                uint32_t *items)
{
    const struct lists *queries = &traffic->demand->queries;
    struct list past = list_at(queries, random_below(random, queries->count));
    for (size_t i = 0; i + 1 < past.count; i++)
        items[i] = random_below(random, 2) ? pick(traffic->by_rate, random) : past.ids[i];
    return (struct list){items, past.count - 1};
}

/* A past query that waits for an item seen only there, as it would look if it were not in the
 * history: then its other such items would be unseen too. */
static struct list sample_first_mention(const struct traffic *traffic, struct random *random,
                                        uint32_t *items)
{
    const struct demand *demand = traffic->demand;
    uint32_t newcomer = pick(traffic->seen_once, random);
    struct list past = list_at(&demand->queries, list_at(&demand->mentions, newcomer).ids[0]);
    size_t count = 0;
    for (size_t i = 0; i < past.count; i++) {
        uint32_t item = past.ids[i];
        if (item != newcomer)
            items[count++] = times_seen(demand, item) == 1 ? pick(traffic->unseen, random) : item;
    }
    return (struct list){items, count};
}

static void count_pairs(struct traffic *traffic, enum item_kind kind, struct cover_finder *finder,
                        struct list query, float weight)
{
    struct holder *holders = finder->holders;
    size_t all = find_free_machines(finder, query), count = 0;
    for (size_t i = 0; i < all; i++)
        if (holders[i].free_for >> query.count & 1)
            holders[count++] = holders[i];
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            *both_free(traffic, kind, holders[i].machine, holders[j].machine) += weight;
}

void traffic_survey(struct traffic *traffic, struct cover_finder *finder)
{
    const struct lists *queries = &traffic->demand->queries;
    for (enum item_kind kind = 0; kind < ITEM_KINDS; kind++)
        for (size_t i = 0; i < traffic->side * traffic->side; i++)
            traffic->both_free[kind][i] *= MEMORY;

    uint32_t items[MAX_PIECE];
    size_t sample = MIN(queries->count, MAX_SAMPLE);
    for (size_t i = 0; i < sample; i++) {
        float weight = (1 - MEMORY) / (float)sample;
        if (traffic->unseen.count && traffic->seen_once.count)
            count_pairs(traffic, UNSEEN_ITEMS, finder,
                        sample_first_mention(traffic, finder->random, items), weight);

        /* An item is in a query with a chance that follows the query's length. */
        struct list query = sample_query(traffic, finder->random, items);
        weight *= (float)((query.count + 1) * queries->count) / (float)queries->total;
        count_pairs(traffic, SEEN_ITEMS, finder, query, weight);
    }
}

#include "place/workload/traffic.h"

#include "common/cli/cli.h"

#include <stdlib.h>

enum { MAX_SIDE = 1024, MAX_SAMPLE = 2000 };

/* How much of the older surveys is kept at each new one. */
static const float MEMORY = 0.7F;

static struct urn urn_by_rate(const struct demand *demand)
{
    size_t count = demand->queries.total + demand->items;
    struct urn urn = {cli_allocate(count, sizeof *urn.items), count};
    double step = demand->total_rate / (double)count, reached = demand->rates[0];
    uint32_t item = 0;
    for (size_t i = 0; i < count; i++) {
        while (reached < ((double)i + 0.5) * step && item + 1 < demand->items)
            reached += demand->rates[++item];
        urn.items[i] = item;
    }
    return urn;
}

static struct urn urn_of_items_seen(const struct demand *demand, size_t times)
{
    struct urn urn = {cli_allocate(demand->items, sizeof *urn.items)};
    for (uint32_t item = 0; item < demand->items; item++)
        if (times_seen(demand, item) == times)
            urn.items[urn.count++] = item;
    return urn;
}

static uint32_t pick(struct urn urn, struct random *random)
{
    return urn.items[random_below(random, urn.count)];
}

struct traffic traffic_new(const struct demand *demand, size_t machines)
{
    struct traffic traffic = {
        .demand = demand,
        .by_rate = urn_by_rate(demand),
        .unseen = urn_of_items_seen(demand, 0),
        .seen_once = urn_of_items_seen(demand, 1),
        .side = 1,
    };
    while (traffic.side < MIN(machines, MAX_SIDE))
        traffic.side *= 2;
    for (enum audience audience = 0; audience < AUDIENCES; audience++)
        traffic.both_free[audience] = cli_allocate(traffic.side * traffic.side, sizeof(float));
    return traffic;
}

void traffic_free(struct traffic *traffic)
{
    free(traffic->by_rate.items);
    free(traffic->unseen.items);
    free(traffic->seen_once.items);
    for (enum audience audience = 0; audience < AUDIENCES; audience++)
        free(traffic->both_free[audience]);
}

/* A past query that waits for its last item. Half of the others are drawn afresh, since the future
 * has combinations that the history lacks. */
static struct list imagine_query(const struct traffic *traffic, struct random *random,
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
static struct list imagine_debut(const struct traffic *traffic, struct random *random,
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

static void count_pairs(struct traffic *traffic, enum audience audience,
                        struct offer_finder *finder, struct list query, float weight)
{
    struct offer *offers = finder->offers;
    size_t all = find_offers(finder, query), count = 0;
    for (size_t i = 0; i < all; i++)
        if (offers[i].free_for >> query.count & 1)
            offers[count++] = offers[i];
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            *both_free(traffic, audience, offers[i].machine, offers[j].machine) += weight;
}

void traffic_survey(struct traffic *traffic, struct offer_finder *finder)
{
    const struct lists *queries = &traffic->demand->queries;
    for (enum audience audience = 0; audience < AUDIENCES; audience++)
        for (size_t i = 0; i < traffic->side * traffic->side; i++)
            traffic->both_free[audience][i] *= MEMORY;

    uint32_t items[MAX_PIECE];
    size_t sample = MIN(queries->count, MAX_SAMPLE);
    for (size_t i = 0; i < sample; i++) {
        float weight = (1 - MEMORY) / (float)sample;
        if (traffic->unseen.count && traffic->seen_once.count)
            count_pairs(traffic, UNSEEN_ITEMS, finder,
                        imagine_debut(traffic, finder->random, items), weight);

        /* An item is in a query with a chance that follows the query's length. */
        struct list query = imagine_query(traffic, finder->random, items);
        weight *= (float)((query.count + 1) * queries->count) / (float)queries->total;
        count_pairs(traffic, SEEN_ITEMS, finder, query, weight);
    }
}

#include "place/workload/demand.h"

#include "common/cli/cli.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ODDS = 20 };

static size_t piece_count(struct list query)
{
    return query.count < 2 ? 0 : (query.count + MAX_PIECE - 1) / MAX_PIECE;
}

static void deal_queries(struct demand *demand, const struct lists *queries, struct random *random)
{
    uint32_t *items = cli_allocate(demand->items, sizeof *items);
    size_t most_pieces = queries->count + queries->total / MAX_PIECE;
    demand->weights = cli_allocate(most_pieces, sizeof *demand->weights);
    for (size_t q = 0; q < queries->count; q++) {
        struct list query = list_at(queries, q);
        memcpy(items, query.ids, query.count * sizeof *items);
        random_shuffle(random, items, query.count);

        size_t pieces = piece_count(query);
        for (size_t piece = 0; piece < pieces; piece++) {
            size_t first = query.count * piece / pieces, end = query.count * (piece + 1) / pieces;
            demand->weights[demand->queries.count] = 1 / (float)pieces;
            cli_check_memory(
                lists_add(&demand->queries, (struct list){items + first, end - first}));
        }
    }
    free(items);
}

static void index_mentions(struct demand *demand)
{
    struct lists mentions = {0};
    cli_check_memory(lists_invert(&demand->queries, demand->items, &mentions));
    demand->mentions = mentions;
    demand->positions = cli_allocate(demand->queries.total, sizeof *demand->positions);
    size_t *met = cli_allocate(demand->items, sizeof *met);
    for (size_t q = 0; q < demand->queries.count; q++) {
        struct list query = list_at(&demand->queries, q);
        for (size_t i = 0; i < query.count; i++) {
            uint32_t item = query.ids[i];
            demand->positions[demand->mentions.first[item] + met[item]++] = (uint8_t)i;
        }
    }
    free(met);
}

static void share_out_load(struct demand *demand, const struct lists *queries)
{
    demand->loads = cli_allocate(demand->items, sizeof *demand->loads);
    demand->reads = cli_allocate(demand->items, sizeof *demand->reads);
    for (size_t q = 0; q < queries->count; q++) {
        struct list query = list_at(queries, q);
        for (size_t i = 0; i < query.count; i++) {
            demand->loads[query.ids[i]] += 1 / (float)query.count;
            demand->reads[query.ids[i]]++;
        }
    }
    demand->total_load = (double)queries->count;
}

/* After Good and Turing, the items never seen will together come as often as those seen once did.
 * None is expected more than once, though, and none is ruled out. */
static void forecast_rates(struct demand *demand)
{
    size_t unseen = 0, seen_once = 0;
    for (size_t item = 0; item < demand->items; item++) {
        unseen += times_seen(demand, item) == 0;
        seen_once += times_seen(demand, item) == 1;
    }
    demand->unseen_rate = seen_once < unseen ? (float)(seen_once + 1) / (float)unseen : 1;

    demand->rates = cli_allocate(demand->items, sizeof *demand->rates);
    for (size_t item = 0; item < demand->items; item++) {
        struct list mentions = list_at(&demand->mentions, item);
        double rate = mentions.count ? 0 : demand->unseen_rate;
        for (size_t i = 0; i < mentions.count; i++)
            rate += demand->weights[mentions.ids[i]];
        demand->rates[item] = (float)rate;
        demand->reads[item] = MAX(demand->reads[item], (float)rate);
        demand->total_rate += rate;
    }
}

/* The share of a's items that are in b, not counting `item`, which is in a. */
static double overlap(struct list a, struct list b, size_t item)
{
    size_t common = 0;
    for (size_t i = 0; i < a.count; i++)
        for (size_t j = 0; j < b.count; j++)
            common += a.ids[i] == b.ids[j] && a.ids[i] != item;
    return (double)common / (double)(a.count - 1);
}

/* An item's loyalty is the share of its companions that come with it again, beyond what chance
 * brings. In Pólya's urn, a second draw repeats the first with probability 1 / (1 + prior_weight).
 */
static void estimate_prior_weight(struct demand *demand, struct random *random)
{
    const struct lists *queries = &demand->queries;
    double again = 0, by_chance = 0, possible = 0;
    for (size_t item = 0; item < demand->items; item++) {
        struct list mentions = list_at(&demand->mentions, item);
        if (mentions.count < 2 || !queries->count)
            continue;
        size_t i = random_below(random, mentions.count - 1);
        struct list query = list_at(queries, mentions.ids[i]);
        double chance =
            overlap(query, list_at(queries, random_below(random, queries->count)), item);
        again += overlap(query, list_at(queries, mentions.ids[i + 1]), item) - chance;
        by_chance += chance;
        possible += 1 - chance;
    }

    /* The margin bounds the prior weight, since queries may share machines without sharing items.
     */
    const double margin = 0.1;
    double loyalty = again > 0 && possible > 0 ? MIN(again / possible, 1) : 0;
    demand->prior_weight = (float)((1 - loyalty) / (loyalty + margin));
    demand->chance_odds = (float)(by_chance / (MAX(again, 0) + by_chance / MAX_ODDS + 1));
}

struct demand demand_new(const struct lists *queries, size_t items, struct random *random)
{
    struct demand demand = {.items = items};
    deal_queries(&demand, queries, random);
    index_mentions(&demand);
    share_out_load(&demand, queries);
    forecast_rates(&demand);
    estimate_prior_weight(&demand, random);
    return demand;
}

void demand_free(struct demand *demand)
{
    lists_free(&demand->queries);
    lists_free(&demand->mentions);
    free(demand->weights);
    free(demand->positions);
    free(demand->rates);
    free(demand->loads);
    free(demand->reads);
}

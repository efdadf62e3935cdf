#include "place/workload/load_prices.h"

#include "common/cli/cli.h"

#include <math.h>
#include <stdlib.h>

enum { STEEPNESS = 6 };

/* An aim lies below its limit, since loads swing about it and later spans are longer. */
static const double HEADROOM = 0.95;

/* In machines of span for each mention. */
static const double FIRST_LEVEL = 0.3, LOWEST_LEVEL = 0.01, HIGHEST_LEVEL = 10;

/* In one adjustment: the part of a gap that max_mentions rises by, and the most that a level falls.
 */
static const double EASING = 0.4, FASTEST_FALL = 0.1;

/* An idle machine says little about what it could take: once it holds items that are read together,
 * it serves all their reads. So under a limit on reads its usage counts as at least this, and it
 * fills up by steps. */
static const double LEAST_USAGE = 0.8;

/* No placement does better than to split the hottest item's queries evenly among its replicas, or
 * all reads evenly among the machines. */
static double least_share(const struct load_prices *prices, enum load load)
{
    const struct request *request = prices->request;
    const struct rules *rules = &request->rules;
    double most = 0;
    for (size_t item = 0; item < rules->items; item++) {
        size_t replicas = rules->spare > 0 ? rules->machines : replicas_due(rules, item);
        most = MAX(most, replicas ? mentions_of(prices, item, replicas) : 0);
    }
    return load == REQUESTS
               ? most / (double)request->history->count
               : MAX(most / (double)request->history->total, 1 / (double)rules->machines);
}

struct load_prices load_prices_new(const struct request *request, const struct demand *demand,
                                   const struct draft *draft)
{
    const struct rules *rules = draft->rules;
    struct load_prices prices = {request,
                                 demand,
                                 draft,
                                 limits_load(rules),
                                 request->rules.max_load[READS] != NO_LIMIT,
                                 .machines =
                                     cli_allocate(rules->machines, sizeof *prices.machines)};
    for (enum load load = 0; load < LOADS; load++) {
        double limit = request->rules.max_load[load];
        double least = limit == NO_LIMIT ? INFINITY : least_share(&prices, load);
        prices.aims[load] = MAX(HEADROOM * limit, least);
    }
    for (size_t machine = 0; machine < rules->machines; machine++)
        prices.machines[machine].price = (struct price){FIRST_LEVEL, LOWEST_LEVEL, STEEPNESS};
    return prices;
}

void load_prices_free(struct load_prices *prices)
{
    free(prices->machines);
}

/* A price tightens at once and eases slowly, since a few hot items can draw most queries to one
 * machine within a sweep. Any machine may have `safe` mentions. */
static void correct(struct load_price *load, double safe, double least_usage, double pace)
{
    double usage = MAX(load->usage, least_usage);
    double most = usage > 0 ? MAX(safe, load->mentions / usage) : safe;
    if (load->max_mentions > 0 && most > load->max_mentions)
        most = load->max_mentions + pace * EASING * (most - load->max_mentions);
    load->max_mentions = most;

    double step = clamp(STEEPNESS * (load->usage - 1), -FASTEST_FALL, 1);
    load->price.level = clamp(load->price.level * (1 + pace * step), LOWEST_LEVEL, HIGHEST_LEVEL);
}

struct measure load_prices_adjust(struct load_prices *prices, double pace)
{
    const struct rules *rules = prices->draft->rules;
    struct shares *shares = cli_allocate(rules->with_drained, sizeof *shares);
    struct measure measured = measure_draft(prices->request, prices->draft, shares);
    for (size_t machine = 0; machine < rules->machines; machine++) {
        prices->machines[machine].mentions = 0;
        prices->machines[machine].usage = MAX(shares[machine].of[REQUESTS] / prices->aims[REQUESTS],
                                              shares[machine].of[READS] / prices->aims[READS]);
    }
    for (size_t item = 0; item < rules->items; item++) {
        struct list machines = draft_replicas(prices->draft, item);
        for (size_t k = 0; k < machines.count; k++)
            prices->machines[machines.ids[k]].mentions += mentions_of(prices, item, machines.count);
    }

    /* A mention is at most one request. It is at most a read for each of its item's replicas, of
     * which there are usually three. */
    const struct lists *history = prices->request->history;
    double safe = MIN(prices->aims[REQUESTS] * (double)history->count,
                      prices->aims[READS] * (double)history->total / 3);
    for (size_t machine = 0; machine < rules->machines; machine++)
        correct(&prices->machines[machine], safe, prices->counts_reads ? LEAST_USAGE : 0, pace);
    free(shares);
    return measured;
}

void load_prices_raise(struct load_prices *prices)
{
    for (size_t machine = 0; machine < prices->draft->rules->machines; machine++)
        prices->machines[machine].price.level *= prices->machines[machine].usage > 1 ? 2 : 1;
}

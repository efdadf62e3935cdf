/* The price of load on each machine, under --max-share and --max-reads.
 *
 * Only routing tells a machine's load, and that is too slow for each step. So each replica counts
 * for an equal part of its item's mentions, and routing the history now and then says how many such
 * mentions each machine can take. */
#pragma once

#include "place/workload/demand.h"
#include "place/workload/measure.h"
#include "place/workload/price.h"

struct load_prices {
    const struct request *request;
    const struct demand *demand;
    const struct draft *draft;
    bool active;        /* some load has a limit */
    bool counts_reads;  /* reads have one */
    double aims[LOADS]; /* the shares that no machine should pass */

    struct load_price {
        struct price price;
        double mentions, max_mentions;
        double usage; /* the larger of its two loads, each over its aim, when last routed */
    } * machines;
};

struct load_prices load_prices_new(const struct request *request, const struct demand *demand,
                                   const struct draft *draft);
void load_prices_free(struct load_prices *prices);

/* Routes the history, and corrects the prices at a pace from 0 to 1. */
struct measure load_prices_adjust(struct load_prices *prices, double pace);

/* Doubles the prices of the machines that are past an aim. */
void load_prices_raise(struct load_prices *prices);

/* Of one of the item's `replicas`. A long query is few requests, but many reads. */
static inline double mentions_of(const struct load_prices *prices, size_t item, size_t replicas)
{
    const struct demand *demand = prices->demand;
    float mentions =
        prices->counts_reads ? demand->reads[item] : MAX(demand->rates[item], demand->loads[item]);
    return mentions / (double)replicas;
}

static inline double price_of_load(const struct load_prices *prices, uint32_t machine,
                                   double mentions)
{
    const struct load_price *load = &prices->machines[machine];
    return prices->active
               ? price_of(&load->price, mentions, load->mentions - mentions / 2, load->max_mentions)
               : 0;
}

/* The price of a machine's share of the queries, under a limit on it.
 *
 * Only routing tells the share, and that is too slow for each step. So each replica counts for an
 * equal part of its item's mentions, and routing the history now and then says how many such
 * mentions each machine can bear. */
#pragma once

#include "place/workload/demand.h"
#include "place/workload/measure.h"
#include "place/workload/price.h"

struct tolls {
    const struct request *request;
    const struct demand *demand;
    const struct draft *draft;
    struct toll {
        struct price price;
        double mentions, bearable;
        double usage;
    } * machines;
    struct shares *shares;
    double aims[LOADS];
    bool active;
};

struct tolls tolls_new(const struct request *request, const struct demand *demand,
                       const struct draft *draft);
void tolls_free(struct tolls *tolls);

/* If there are tolls, routes the history and corrects the prices at a pace from 0 to 1. */
void tolls_adjust(struct tolls *tolls, double pace);

/* These two go by the shares of the last adjustment, and are about machines past the aim. */
void tolls_raise(struct tolls *tolls);
bool is_on_busy_machine(const struct tolls *tolls, uint32_t item);

/* Of one of the item's `replicas`. */
static inline double mentions_of(const struct demand *demand, size_t item, size_t replicas)
{
    return MAX(demand->rates[item], demand->loads[item]) / (double)replicas;
}

static inline double toll_for(const struct tolls *tolls, uint32_t machine, double mentions)
{
    const struct toll *toll = &tolls->machines[machine];
    return !tolls->active
               ? 0
               : price_of(&toll->price, mentions, toll->mentions - mentions / 2, toll->bearable);
}

/* What a replica costs, in machines of span: the prices of all that a draft has a limit on. */
#pragma once

#include "place/workload/load_prices.h"

struct costs {
    const struct demand *demand;
    const struct draft *draft;
    double per_size; /* one over the mean size of a replica */

    struct machine_price {
        struct price room;
        double next_item; /* the price of room for an item of the mean size */
        double load;      /* the sum of its replicas' loads */
    } * machines;
    double per_load; /* what a replica pays for its own load times its machine's */

    struct price moves, spare;
    struct load_prices loads;
};

struct costs costs_new(const struct request *request, const struct demand *demand,
                       const struct draft *draft);
void costs_free(struct costs *costs);

/* Says that the draft has gained (1) or lost (-1) one of the item's `replicas` on the machine. */
void costs_count(struct costs *costs, uint32_t item, size_t replicas, uint32_t machine, int change);

/* Lets every price but those of load follow its demand, at a pace from 0 to 1. */
void costs_adjust(struct costs *costs, unsigned steepness, double pace);

/* Multiplies the price of each limit that is passed. */
void costs_raise(struct costs *costs, double factor);

/* These are for one more replica of the item. The first is due on any machine, the second on one
 * that did not hold the item at the start. */
double cost_on_machine(const struct costs *costs, uint32_t item, uint32_t machine);
double cost_of_move(const struct costs *costs, uint32_t item);

/* What is due besides if it is a spare one: the storage, less the load that it takes off the
 * others.
 */
double cost_of_spare(const struct costs *costs, uint32_t item);

/* A workload that changes: as the queries go by, items trade their places in the model. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { DRIFT_PERIOD = 10000 }; /* queries */

/* How far the trading has come. */
struct drift {
    uint64_t items, key;
    uint64_t sweeps, seats_passed; /* see drift.c */
};

/* The state at query `number`, if `share` of the items, from 0 to 1, trade places in each period.
 * The time taken does not depend on `number`. */
struct drift drift_at(uint64_t items, double share, uint64_t seed, uint64_t number);

/* Replaces each place by the item that has it. At first item i has place i, and no two places ever
 * have the same item. */
void drift_apply(struct drift drift, uint32_t *places, size_t count);

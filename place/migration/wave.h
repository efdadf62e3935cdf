/* Chooses the moves of a migration that are safe to make next. */
#pragma once

#include "place/migration/migration.h"
#include "place/rules/limits.h"

struct wave_rules {
    uint64_t width;        /* the most moves into, and out of, a machine; 0 for all moves at once */
    const uint64_t *sizes; /* of each item; NULL if all are alike */
    const struct limits *limits;
};

/* Leaves only the moves of the next wave, in an order in which they can be made. There is at least
 * one if there were any. A note tells of each rule that had to give way for that. */
void keep_next_wave(struct migration *migration, struct wave_rules rules);

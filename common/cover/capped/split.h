/* Which machines of a cover each item is read from. */
#pragma once

#include "common/cover/engine.h"

/* Gives each read of the task an index into the cover, so that the busiest machine has the fewest
 * that it can. An item's reads come together. Which machines those are does not depend on the order
 * of the items or of the cover. */
MUST_CHECK bool split_items(struct engine *engine, const struct task *task, struct list cover,
                            uint32_t *places);

/* The same for a problem. The cover must hold 1 + extra replicas of each item. */
MUST_CHECK bool split_evenly(struct engine *engine, const struct problem *problem,
                             struct list cover, uint32_t *places);

/* Puts each item on the replica that it ranks highest in the cover. */
void place_by_rank(const struct task *task, struct list cover, uint32_t *places);

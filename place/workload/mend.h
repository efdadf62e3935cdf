/* The moves that the rules force, and as few as can be found. The search starts from their result,
 * and falls back on it. */
#pragma once

#include "place/rules/draft.h"

/* The items in the order in which they move: the largest first, and of those the rarest. */
uint32_t *order_for_moving(const struct rules *rules, const float *rates);

/* Drops the replicas on machines that are drained or banned, and those that are not due. */
void drop_misplaced(struct draft *draft);

/* Gives each item its replicas, in zones that are as even as the limits allow, and brings every
 * machine within its limits. It may fail at any of these, and pass the limit on moves. `persist`
 * tries longer, but changes nothing where it is not needed. */
void mend(struct draft *draft, const uint32_t *order, bool persist);

/* Spends what is left of the moves on the fair share of added machines. With `relieve`, also on
 * machines that are excused for having started too full. The fullest machines give first. */
void even_out(struct draft *draft, const uint32_t *order, bool relieve);

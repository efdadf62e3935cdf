/* The moves that the rules force, and as few as can be found. The search starts from their result,
 * and falls back on it. */
#pragma once

#include "place/workload/demand.h"
#include "place/workload/draft.h"

/* Empties drained machines, spreads each item over the zones, and brings every machine within its
 * limit, whatever the limit on moves. Of equal items the rarest move. False if some machine is
 * still overfull; `persist` tries longer, but changes nothing where it is not needed. */
bool mend(struct draft *draft, const struct demand *demand, bool persist);

/* Spends what is left of the moves on the fair share of added machines. With `relieve`, also on
 * machines that are excused for having started too full. The fullest machines give first. */
void even_out(struct draft *draft, const struct demand *demand, bool relieve);

/* Branch and bound, for any number of machines. */
#pragma once

#include "common/cover/engine.h"
#include "common/cover/exact/instance.h"

/* Looks for covers smaller than `best`, and puts each that it finds there. Returns whether the
 * search was complete, which proves `best`. Each machine must be its own name. */
bool branch_and_bound(struct engine *engine, const struct instance *instance,
                      struct attempt attempt, struct best_cover *best);

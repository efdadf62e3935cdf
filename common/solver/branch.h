/* Branch and bound, for any number of machines. */
#pragma once

#include "common/solver/instance.h"

/* Looks for covers smaller than `best`, and puts each that it finds there. Returns whether the
 * search was complete, which proves `best`. Each machine must be its own name. */
bool branch_and_bound(const struct instance *instance, struct arena *arena, struct attempt attempt,
                      struct best_cover *best);

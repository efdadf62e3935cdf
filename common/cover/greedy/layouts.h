/* Greedy and pruning for any tasks, each in its own layout. */
#pragma once

#include "common/cover/engine.h"

/* `steps` are of `enum greedy_step`. Without STEP_TAKE, the tasks have routes already. It ignores
 * quorums and caps. */
MUST_CHECK bool take_and_prune(struct engine *engine, struct tasks tasks, unsigned steps);

/* The search goes by estimates, so some of its moves save no span on the history. */
#pragma once

#include "place/rules/draft.h"
#include "place/workload/demand.h"

/* Takes back each move that saves no span on the history, unless the rules need it. Those of items
 * that the history names stay if `keep_named`. */
void undo_gainless_moves(const struct demand *demand, struct draft *draft, bool keep_named);

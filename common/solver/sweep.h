/* Solves rings, chains and other instances in which each machine that is taken forces the next, in
 * linear time. It honours quorums, and needs no budget. */
#pragma once

#include "common/solver/instance.h"

/* Returns whether it found a smallest cover. `cover` then has the numbers of its machines, in the
 * arena. It stops early at a span of `bound`, which no cover may be below. */
bool sweep(const struct instance *instance, size_t bound, struct arena *arena, struct cover *cover);
